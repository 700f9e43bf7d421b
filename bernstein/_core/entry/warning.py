"""Warnings that point at the user's code, however deep in the package they arise."""

import sys
import warnings


def warn_caller(message: str) -> None:
    """Give a RuntimeWarning at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("bernstein."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)
