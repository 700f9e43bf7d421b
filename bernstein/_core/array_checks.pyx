"""Quick looks at the processor and at arrays, where numpy's overhead would dominate."""

cimport numpy as cnp
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.sequence cimport PySequence_Fast_GET_ITEM, PySequence_Fast_GET_SIZE
from libc.float cimport DBL_MAX, DBL_MIN

from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, cpu_has_avx2, cpu_has_avx512, either, lane, less, load, save, splat,
)

cnp.import_array()

cdef enum:
    DEEPEST_NESTING = 4


def supports_avx2():
    return cpu_has_avx2()


def supports_avx512():
    return cpu_has_avx512()


def is_plain(value):
    return is_plain_array(value)


def all_finite(cnp.ndarray array):
    """Whether a contiguous float64 array holds no NaN and no infinity."""
    return are_finite(<const double*>array.data, cnp.PyArray_SIZE(array))


def finite_copy(cnp.ndarray array):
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


def all_positive(cnp.ndarray array):
    """Whether every entry of a contiguous float64 array is above zero."""
    return are_positive(<const double*>array.data, cnp.PyArray_SIZE(array))


def from_builtins(value):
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
    # Ragged lists can suggest a far larger size than they have.
    if size > 1e7 or not (isinstance(first, float) or type(first) is int):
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
