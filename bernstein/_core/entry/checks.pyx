"""Checks of arguments. Each error names the argument, what it was and what would do.

They are compiled, and test for the usual types first, since the same steps in Python
would cost several times as much as a query on one cubic.
"""

cimport numpy as cnp
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.sequence cimport PySequence_Fast_GET_ITEM, PySequence_Fast_GET_SIZE
from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport isfinite

from bernstein._core.arrays cimport floats_of, is_plain_array, shape_of
from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, either, lane, less, load, save, splat,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.vectors cimport are_finite, are_positive

import math
import numbers
import operator
import os
import reprlib
import sys
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from bernstein._core.entry.remedies import instead_of_number

cnp.import_array()

cdef enum:
    # Lists that are nested more deeply are left to numpy. So are longer ones, since
    # ragged lists can suggest a far larger size than they have.
    DEEPEST_NESTING = 4
    MOST_BUILTINS = 10_000_000


MAX_DEGREE = 1_000_000
MAX_ORDER = 1_000

_KIND_NAMES = {"c": "complex numbers", "U": "text", "S": "text", "T": "text"}


def real_array(value, name):
    """`value` as an array of some real dtype. An array of one is not copied."""
    if type(value) is not np.ndarray:
        value = _from_pandas(_computed(value))
        if _has_masked_entries(value):
            raise ValueError(f"{name} has masked entries; fill or remove them first")
        try:
            value = np.asarray(value)
        except ValueError as error:
            raise ValueError(
                f"{name} is ragged; it must be a rectangular array of real numbers"
            ) from error
    array = value
    kind = array.dtype.kind
    if kind in "fiub":
        return array
    if kind == "O":
        return _from_objects(array, name)
    found = _KIND_NAMES.get(kind, f"values of dtype {array.dtype}")
    remedy = instead_of_number(array.flat[0], name) if array.size else ""
    raise TypeError(f"{name} must hold real numbers, got {found}{remedy}")


cpdef cnp.ndarray float_array(value, name):
    """`value` as aligned, C-contiguous float64, which may be the caller's own array."""
    if is_plain_array(value):
        return value
    array = from_builtins(value)
    if array is not None:
        return array
    return np.require(real_array(value, name), np.float64, ["C", "A", "E"])


cpdef cnp.ndarray finite_array(value, name):
    """A C-contiguous float64 copy of `value`, all of it finite."""
    cdef cnp.ndarray array
    if is_plain_array(value):
        array = finite_copy(value)
        if array is not None:
            return array
    array = from_builtins(value)
    if array is None:
        array = real_array(value, name).astype(np.float64, order="C")
    if not are_finite(floats_of(array), cnp.PyArray_SIZE(array)):
        found = _first(array, np.isfinite(array))
        raise ValueError(f"{name} must be finite, got {found}")
    return array


def positive_array(value, name):
    """As `finite_array`, with every entry above zero."""
    cdef cnp.ndarray array = finite_array(value, name)
    if not are_positive(floats_of(array), cnp.PyArray_SIZE(array)):
        found = _first(array, np.greater(array, 0))
        raise ValueError(f"{name} must be positive, got {found}")
    return array


cpdef double finite_number(value, name) except? -1:
    """`value` as one finite float."""
    cdef double number
    if read_numbers(value, NULL, 0, &number) != NULL and isfinite(number):
        return number
    array = finite_array(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, got shape {np.shape(array)}")
    return float(array)


cpdef double positive_number(value, name) except -1:
    cdef double number = finite_number(value, name)
    if not number > 0:
        raise ValueError(f"{name} must be positive, got {number}")
    return number


def integer(value, name):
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


cpdef count(value, name, limit=None):
    """`value` as an int in ``0..limit``."""
    number = value if type(value) is int else integer(value, name)
    if number < 0:
        raise ValueError(f"{name} must be a non-negative integer, got {number}")
    if limit is not None and number > limit:
        raise ValueError(f"{name} must be at most {limit:,}, got {number:,}")
    return number


def coordinate(value, name, dim):
    """`value` as the number of a coordinate; negative ones count from the last."""
    number = integer(value, name)
    if not -dim <= number < dim:
        raise ValueError(f"{name} must be in 0..{dim - 1}, got {number}")
    return number % dim


def flag(value, name):
    """`value` as a bool. Other truthy objects, such as "no", are refused."""
    if value is True or value is False:
        return value
    if isinstance(value, int | np.integer | np.bool_) and value in (0, 1):
        return bool(value)
    raise ValueError(f"{name} must be True or False, got {reprlib.repr(value)}")


def extrapolation(value, *, allow_periodic):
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


def thread_count(workers):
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


def output(out, shape):
    """Check that `out` can take a result of this shape."""
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a numpy array, got {type(out).__name__}")
    if out.dtype != np.float64:
        raise TypeError(f"out must have dtype float64, got {out.dtype}")
    if out.shape != shape:
        raise ValueError(f"out must have shape {shape}, got {out.shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; it must be writeable")


def domain(value, name='domain'):
    """`value` as the array ``[start, end]`` of a non-empty interval."""
    cdef object ends = finite_array(value, name)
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


cdef tuple point_array(value, tuple space):
    """The argument `points`, and its shape less the axis `space`, if there is one."""
    cdef cnp.ndarray points = float_array(value, "points")
    cdef tuple shape = shape_of(points)
    cdef Py_ssize_t leading = points.ndim - len(space)
    if leading < 0 or space and points.shape[leading] != <Py_ssize_t>space[0]:
        raise ValueError(f"points must have shape (..., {space[0]}), got {shape}")
    return points, shape[:leading]


cpdef cnp.ndarray in_domain(value, name, Pieces pieces):
    """Parameters, each of which is in the domain or NaN."""
    cdef const double* breaks = pieces.curves.breaks
    cdef double start = breaks[0], end = breaks[pieces.segments]
    cdef cnp.ndarray t = float_array(value, name)
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(t)):
        if floats_of(t)[i] < start or floats_of(t)[i] > end:
            raise ValueError(
                f"{name} must be in the domain [{start}, {end}], got {floats_of(t)[i]}"
            )
    return t


cdef tuple limits_in_domain(a, b, Pieces pieces):
    """`a` and `b` in the domain, broadcast, and their shape. None stands for an end of
    the domain, and stays None if both are."""
    if a is None and b is None:
        return None, None, ()
    cdef const double* breaks = pieces.curves.breaks
    a = in_domain(breaks[0] if a is None else a, "a", pieces)
    b = in_domain(breaks[pieces.segments] if b is None else b, "b", pieces)
    if not cnp.PyArray_SAMESHAPE(a, b):
        try:
            a, b = map(np.ascontiguousarray, np.broadcast_arrays(a, b))
        except ValueError:
            raise ValueError(
                f"a and b must broadcast together, got shapes {a.shape} and {b.shape}"
            ) from None
    return a, b, a.shape


def degree_of(point_count, name):
    """The degree of a curve with this many control points."""
    if point_count == 0:
        raise ValueError(f"{name} is empty; at least one is needed")
    if point_count - 1 > MAX_DEGREE:
        raise ValueError(
            f"{name} gives degree {point_count - 1:,}; the limit is {MAX_DEGREE:,}"
        )
    return point_count - 1


cpdef int degree_limit(degree, limit, what) except -1:
    """For operations that are quadratic or worse."""
    if degree > limit:
        raise ValueError(f"{what} is limited to degree {limit:,}, got {degree:,}")
    return 0


cpdef int one_curve(tuple batch, what) except -1:
    """For results whose size varies from curve to curve."""
    if batch:
        raise ValueError(
            f"{what} needs one curve, got a batch of shape {batch}; iterate over the "
            "batch, as in `for curve in batch`"
        )
    return 0


def curve_list(curves, kind):
    """One curve, or an iterable of them, as a list."""
    is_one = isinstance(curves, kind) or not isinstance(curves, Iterable)
    items = [curves] if is_one else list(curves)
    for item in items:
        if not isinstance(item, kind):
            raise TypeError(f"curves must hold curves, got {type(item).__name__}")
    return items


def _computed(value):
    """The value of a Dask array, since np.asarray would drop a mask inside it."""
    is_lazy = isinstance(value, getattr(sys.modules.get("dask.array"), "Array", ()))
    return value.compute() if is_lazy else value


def _from_pandas(value):
    """The numbers of a frame, which np.asarray may box one by one, with NaN for NA."""
    if isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ())):
        if all(dtype.kind in "fiub" for dtype in value.dtypes):
            return value.to_numpy(np.float64, na_value=np.nan)
    return value


def _has_masked_entries(value, depth=0):
    value = _computed(value)
    # numpy.ma loads lazily, and without it there are no masked arrays.
    masked = sys.modules.get("numpy.ma")
    if masked is None:
        return False
    if isinstance(value, masked.MaskedArray):
        return bool(masked.is_masked(value))
    # np.asarray drops the masks of arrays in a list. It refuses deeper nesting itself.
    if isinstance(value, list | tuple) and depth < 8:
        if not set(map(type, value)) <= {float, int}:
            for item in value:
                if _has_masked_entries(item, depth + 1):
                    return True
    return False


def _from_objects(array, name):
    gap = getattr(sys.modules.get("pandas"), "NA", np.nan)
    items = [np.nan if item is gap else item for item in array.flat]
    for item in items:
        if not isinstance(item, numbers.Real | Decimal):
            raise TypeError(
                f"{name} must hold real numbers, got {reprlib.repr(item)}"
                + instead_of_number(item, name)
            )
    try:
        return np.array(items, np.float64).reshape(array.shape)
    except OverflowError as error:
        raise ValueError(
            f"{name} holds a number too large for a double; it must be below 1.8e308"
        ) from error


def _first(array, is_good):
    """The first entry at which `is_good` is false, and where it is."""
    index = tuple(np.argwhere(~is_good)[0].tolist())
    return f"{array[index]} at index {index}" if index else f"{array}"


cdef cnp.ndarray finite_copy(cnp.ndarray array):
    """A copy of a contiguous float64 array, or None if it is not all finite."""
    cdef cnp.ndarray copy = cnp.PyArray_SimpleNew(
        array.ndim, array.shape, cnp.NPY_DOUBLE
    )
    cdef const double* values = <const double*>array.data
    cdef double* out = <double*>copy.data
    cdef Py_ssize_t count = cnp.PyArray_SIZE(array), done = count - count % WIDTH, v
    # One pass, since a long spline does not fit the cache. x - x is 0 or NaN.
    cdef lane x, zeros = splat(0)
    for v in range(count // WIDTH):
        x = load(values + v * WIDTH)
        save(out + v * WIDTH, x)
        zeros = either(zeros, x - x)
    for v in range(done, count):
        out[v] = values[v]
    if are_finite(<double*>&zeros, WIDTH) and are_finite(out + done, count - done):
        return copy
    return None


cpdef cnp.ndarray from_builtins(value):
    """A float64 array of a float or an int, or of nested lists and tuples of them.

    Anything else, such as ragged or empty lists, gives None and is left to numpy.
    """
    cdef cnp.npy_intp[DEEPEST_NESTING] shape
    cdef int ndim = 0
    cdef double size = 1
    first = value
    while type(first) is list or type(first) is tuple:
        if ndim == DEEPEST_NESTING or PySequence_Fast_GET_SIZE(first) == 0:
            return None
        shape[ndim] = PySequence_Fast_GET_SIZE(first)
        size *= shape[ndim]
        first = <object>PySequence_Fast_GET_ITEM(first, 0)
        ndim += 1
    if size > MOST_BUILTINS or not (isinstance(first, float) or type(first) is int):
        return None
    cdef cnp.ndarray array = cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)
    if read_numbers(value, shape, ndim, <double*>array.data) == NULL:
        return None
    return array


cdef double* read_numbers(
    value, const cnp.npy_intp* shape, int ndim, double* out
) noexcept:
    """The place after the numbers written, or NULL if `value` is not of this shape."""
    cdef Py_ssize_t i
    cdef int overflow = 0
    if ndim == 0:
        if isinstance(value, float):
            out[0] = PyFloat_AS_DOUBLE(value)
        elif type(value) is int:
            out[0] = PyLong_AsLongLongAndOverflow(value, &overflow)
        else:
            return NULL
        return NULL if overflow else out + 1
    if type(value) is not list and type(value) is not tuple:
        return NULL
    if PySequence_Fast_GET_SIZE(value) != shape[0]:
        return NULL
    for i in range(shape[0]):
        out = read_numbers(
            <object>PySequence_Fast_GET_ITEM(value, i), shape + 1, ndim - 1, out
        )
        if out == NULL:
            break
    return out


def are_usable_breaks(cnp.ndarray array):
    """Whether a vector of finite float64 rises in normal steps, by a finite sum."""
    cdef const double* x = <const double*>array.data
    cdef Py_ssize_t last = array.shape[0] - 1, i
    cdef lane steps, wrong = splat(0)
    for i in range(last // WIDTH):
        steps = load(x + i * WIDTH + 1) - load(x + i * WIDTH)
        wrong = either(wrong, less(steps, splat(DBL_MIN)))
    for i in range(last - last % WIDTH, last):
        if x[i + 1] - x[i] < DBL_MIN:
            return False
    return not any_set(wrong) and x[last] - x[0] <= DBL_MAX
