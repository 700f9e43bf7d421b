"""Checks of arguments. Each error names the argument, what it was and what would do."""

import math
import numbers
import operator
import os
import reprlib
import sys
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from bernstein._core.array_checks import (
    all_finite,
    all_positive,
    finite_copy,
    from_builtins,
    is_plain,
)
from bernstein._core.pieces import Floats

Curve = TypeVar("Curve")

MAX_DEGREE = 1_000_000
MAX_ORDER = 1_000

_KIND_NAMES = {"c": "complex numbers", "U": "text", "S": "text", "T": "text"}


def real_array(value: Any, name: str) -> np.ndarray[Any, Any]:
    """`value` as an array of some real dtype. An array of one is not copied."""
    if type(value) is not np.ndarray:
        value = _computed(value)
        if _has_masked_entries(value):
            raise ValueError(f"{name} has masked entries; fill or remove them first")
        try:
            value = np.asarray(value)
        except ValueError as error:
            raise ValueError(
                f"{name} is ragged; it must be a rectangular array of real numbers"
            ) from error
    array: np.ndarray[Any, Any] = value
    kind = array.dtype.kind
    if kind in "fiub":
        return array
    if kind == "O":
        return _from_objects(array, name)
    found = _KIND_NAMES.get(kind, f"values of dtype {array.dtype}")
    raise TypeError(f"{name} must hold real numbers, got {found}")


def float_array(value: Any, name: str) -> Floats:
    """`value` as aligned, C-contiguous float64, which may be the caller's own array."""
    if is_plain(value):
        return value
    array = from_builtins(value)
    if array is not None:
        return array
    return np.require(real_array(value, name), np.float64, ["C", "A", "E"])


def finite_array(value: Any, name: str) -> Floats:
    """A C-contiguous float64 copy of `value`, all of it finite."""
    if is_plain(value) and (copy := finite_copy(value)) is not None:
        return copy
    array = from_builtins(value)
    if array is None:
        array = real_array(value, name).astype(np.float64, order="C")
    if not all_finite(array):
        raise ValueError(f"{name} must be finite, got {_first(array, np.isfinite)}")
    return array


def positive_array(value: Any, name: str) -> Floats:
    """As `finite_array`, with every entry above zero."""
    array = finite_array(value, name)
    if not all_positive(array):
        found = _first(array, lambda entries: entries > 0)
        raise ValueError(f"{name} must be positive, got {found}")
    return array


def finite_number(value: Any, name: str) -> float:
    """`value` as one finite float."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, float) and math.isfinite(value):  # as numpy's float64
        return float(value)
    if type(value) is int and -(2**63) < value < 2**63:
        return float(value)
    array = finite_array(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, got shape {array.shape}")
    return float(array)


def positive_number(value: Any, name: str) -> float:
    number = finite_number(value, name)
    if not number > 0:
        raise ValueError(f"{name} must be positive, got {number}")
    return number


def integer(value: Any, name: str) -> int:
    """`value` as an int. A float must be whole: 1.5 is never read as 1."""
    if type(value) is int:
        return value
    if not isinstance(value, bool | np.bool_):
        try:
            return operator.index(value)
        except TypeError:
            if isinstance(value, numbers.Real):
                if math.isfinite(value) and value == math.floor(value):
                    return operator.index(math.floor(value))
                raise ValueError(f"{name} must be an integer, got {value}") from None
    raise TypeError(f"{name} must be an integer, got {reprlib.repr(value)}")


def count(value: Any, name: str, limit: int | None = None) -> int:
    """`value` as an int in ``0..limit``."""
    number = value if type(value) is int else integer(value, name)
    if number < 0:
        raise ValueError(f"{name} must be a non-negative integer, got {number}")
    if limit is not None and number > limit:
        raise ValueError(f"{name} must be at most {limit:,}, got {number:,}")
    return number


def coordinate(value: Any, name: str, dim: int) -> int:
    """`value` as the number of a coordinate; negative ones count from the last."""
    number = integer(value, name)
    if not -dim <= number < dim:
        raise ValueError(f"{name} must be in 0..{dim - 1}, got {number}")
    return number % dim


def flag(value: Any, name: str) -> bool:
    """`value` as a bool. Other truthy objects, such as "no", are refused."""
    if value is True or value is False:
        return value
    if isinstance(value, int | np.integer | np.bool_) and value in (0, 1):
        return bool(value)
    raise ValueError(f"{name} must be True or False, got {reprlib.repr(value)}")


def extrapolation(value: Any, *, allow_periodic: bool) -> bool | str:
    """`value` as True, False, "constant" or, for piecewise curves, "periodic"."""
    if value is True or value is False:
        return value
    if isinstance(value, str):
        if value == "constant" or (allow_periodic and value == "periodic"):
            return str(value)
    elif isinstance(value, int | np.integer | np.bool_) and value in (0, 1):
        return bool(value)
    choices = "True or False, or 'constant'" + " or 'periodic'" * allow_periodic
    raise ValueError(f"extrapolate must be {choices}, got {reprlib.repr(value)}")


def thread_count(workers: Any) -> int:
    """As in `scipy.fft`: -1 is all usable cores, -2 all but one, and None is 1."""
    number = 1 if workers is None else integer(workers, "workers")
    if number > 0:
        return min(number, sys.maxsize)
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    if not -cores <= number < 0:
        raise ValueError(
            f"workers must be positive, or in {-cores}..-1 to count back from the "
            f"{cores} usable cores, got {number}"
        )
    return cores + 1 + number


def output(out: Any, shape: tuple[int, ...]) -> None:
    """Check that `out` can take a result of this shape."""
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a numpy array, got {type(out).__name__}")
    if out.dtype != np.float64:
        raise TypeError(f"out must have dtype float64, got {out.dtype}")
    if out.shape != shape:
        raise ValueError(f"out must have shape {shape}, got {out.shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; it must be writeable")


def domain(value: Any, name: str = "domain") -> Floats:
    """`value` as the array ``[start, end]`` of a non-empty interval."""
    ends = finite_array(value, name)
    if ends.shape != (2,):
        raise ValueError(f"{name} must be a pair (start, end), got shape {ends.shape}")
    start, end = ends.tolist()
    if not start < end:
        raise ValueError(f"{name} must have start < end, got ({start}, {end})")
    if not sys.float_info.min <= end - start <= sys.float_info.max:
        raise ValueError(
            f"{name} must have a width between 2.3e-308 and 1.7e308, "
            f"got ({start}, {end})"
        )
    return ends


def degree_of(point_count: int, name: str) -> int:
    """The degree of a curve with this many control points."""
    if point_count == 0:
        raise ValueError(f"{name} is empty; at least one is needed")
    if point_count - 1 > MAX_DEGREE:
        raise ValueError(
            f"{name} gives degree {point_count - 1:,}; the limit is {MAX_DEGREE:,}"
        )
    return point_count - 1


def degree_limit(degree: int, limit: int, what: str) -> None:
    """For operations that are quadratic or worse."""
    if degree > limit:
        raise ValueError(f"{what} is limited to degree {limit:,}, got {degree:,}")


def one_curve(batch: tuple[int, ...], what: str) -> None:
    """For results whose size varies from curve to curve."""
    if batch:
        raise ValueError(
            f"{what} needs one curve, got a batch of shape {batch}; iterate over the "
            "batch, as in `for curve in batch`"
        )


def curve_list(curves: Any, kind: type[Curve]) -> list[Curve]:
    """One curve, or an iterable of them, as a list."""
    is_one = isinstance(curves, kind) or not isinstance(curves, Iterable)
    items = [curves] if is_one else list(curves)
    for item in items:
        if not isinstance(item, kind):
            raise TypeError(f"curves must hold curves, got {type(item).__name__}")
    return items


def _computed(value: Any) -> Any:
    """The value of a Dask array, since np.asarray would drop a mask inside it."""
    is_lazy = isinstance(value, getattr(sys.modules.get("dask.array"), "Array", ()))
    return value.compute() if is_lazy else value


def _has_masked_entries(value: Any, depth: int = 0) -> bool:
    value = _computed(value)
    # numpy.ma loads lazily, and without it there are no masked arrays.
    masked = sys.modules.get("numpy.ma")
    if masked is None:
        return False
    if isinstance(value, masked.MaskedArray):
        return bool(masked.is_masked(value))
    # np.asarray drops the masks of arrays in a list. It refuses deeper nesting itself.
    if isinstance(value, list | tuple) and depth < 8:
        return not set(map(type, value)) <= {float, int} and any(
            _has_masked_entries(item, depth + 1) for item in value
        )
    return False


def _from_objects(array: np.ndarray[Any, Any], name: str) -> Floats:
    for item in array.flat:
        if not isinstance(item, numbers.Real | Decimal):
            raise TypeError(f"{name} must hold real numbers, got {reprlib.repr(item)}")
    try:
        return array.astype(np.float64)
    except OverflowError as error:
        raise ValueError(
            f"{name} holds a number too large for a double; it must be below 1.8e308"
        ) from error


def _first(array: Floats, is_good: Any) -> str:
    """The first entry that fails `is_good`, and where it is."""
    index = tuple(np.argwhere(~is_good(array))[0].tolist())
    return f"{array[index]} at index {index}" if index else f"{array}"
