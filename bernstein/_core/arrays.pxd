# numpy's arrays, as compiled code reads and makes them.

cimport numpy as cnp

from bernstein._core.toolkit.curves cimport Curves


cdef inline bint is_plain_array(value) noexcept:
    """Whether `value` is an ndarray of native, aligned, C-contiguous float64."""
    return (
        type(value) is cnp.ndarray and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(value)
    )


cdef inline cnp.ndarray contiguous(array, int dtype):
    """A contiguous array of this dtype, which is `array` itself if that is one."""
    if type(array) is cnp.ndarray and cnp.PyArray_TYPE(array) == dtype:
        if cnp.PyArray_ISCARRAY_RO(array):
            return array
    return cnp.PyArray_FROM_OTF(array, dtype, cnp.NPY_ARRAY_IN_ARRAY)


cdef inline cnp.ndarray new_floats(
    int ndim, Py_ssize_t a, Py_ssize_t b=0, Py_ssize_t c=0, Py_ssize_t d=0
):
    """An uninitialised array whose shape is the first `ndim` of (a, b, c, d)."""
    cdef cnp.npy_intp[4] shape = [a, b, c, d]
    return cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)


cdef inline double* floats_of(cnp.ndarray array) noexcept nogil:
    return <double*>array.data


cdef inline Curves view_of(
    cnp.ndarray points, cnp.ndarray weights, cnp.ndarray breaks
) noexcept:
    """Of the three plain arrays of a `Pieces`."""
    cdef Curves curves = Curves(
        floats_of(points), NULL, floats_of(breaks), points.shape[0] - 1,
        points.shape[1], points.shape[2], points.shape[3],
    )
    if weights is not None:
        curves.weights = floats_of(weights)
    return curves


cdef inline tuple shape_of(cnp.ndarray array):
    return (<object>array).shape if array.ndim else ()
