"""The end of an error message, which says what the user may have meant."""

import datetime
from collections.abc import Iterable

import numpy as np

_MOMENTS = np.datetime64 | datetime.date
_DURATIONS = np.timedelta64 | datetime.timedelta


def instead_of_number(item: object, name: str) -> str:
    """For something that stands where a real number should."""
    in_days = "/ np.timedelta64(1, 'D')"
    if isinstance(item, _MOMENTS):
        return (
            "; convert dates to the time since a start, for example in days by "
            f"({name} - start) {in_days}"
        )
    if isinstance(item, _DURATIONS):
        return f"; convert durations to numbers, for example days by {name} {in_days}"
    if hasattr(item, "to_timestamp"):  # a period of pandas
        return "; convert periods to dates by to_timestamp(), and those to numbers"
    if not hasattr(item, "taylor"):  # which every curve and polynomial here has
        return ""
    if name == "t":
        return "; to put one function into another, use compose"
    return "; to join curves use PiecewiseBezier.from_curves, and for a batch, stack"


def nearest_name(given: object, names: Iterable[str]) -> str:
    """For a misspelt choice."""
    from difflib import get_close_matches  # only an error is worth its import

    close = get_close_matches(given.lower(), names, 1) if isinstance(given, str) else []
    return f". Did you mean {close[0]!r}?" if close and close[0] != given else ""
