cimport numpy as cnp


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


cdef inline cnp.ndarray empty_vector(cnp.npy_intp size):
    return cnp.PyArray_SimpleNew(1, &size, cnp.NPY_DOUBLE)


cdef inline bint are_finite(const double* values, Py_ssize_t count) noexcept nogil:
    # x - x is 0 if x is finite and NaN otherwise. With no branch, this vectorises.
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t group, i
    for group in range(count // 4):
        for i in range(4):
            sums[i] += values[4 * group + i] - values[4 * group + i]
    for i in range(count - count % 4, count):
        sums[0] += values[i] - values[i]
    return sums[0] + sums[1] + sums[2] + sums[3] == 0


cdef inline bint are_positive(const double* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        if not values[i] > 0:
            return False
    return True
