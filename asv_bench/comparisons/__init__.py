"""Comparisons with other libraries and with the paper. See ``__main__``."""
