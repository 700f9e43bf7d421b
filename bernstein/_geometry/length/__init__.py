"""Arc length and its inverse."""
