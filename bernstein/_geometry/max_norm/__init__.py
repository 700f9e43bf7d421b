"""The greatest norm of a curve or of a derivative."""
