cimport numpy as cnp


cdef inline bint is_plain_array(value) noexcept:
    """Whether `value` is an ndarray of native, aligned, C-contiguous float64."""
    return (
        type(value) is cnp.ndarray and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(value)
    )
