cimport numpy as cnp


cdef inline bint is_plain_array(value) noexcept:
    """Whether `value` is an ndarray of native, aligned, C-contiguous float64."""
    return (
        type(value) is cnp.ndarray and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(value)
    )


cdef inline cnp.ndarray as_doubles(values):
    """A contiguous float64 array, which is `values` itself if that is one."""
    if is_plain_array(values):
        return values
    return cnp.PyArray_FROM_OTF(values, cnp.NPY_DOUBLE, cnp.NPY_ARRAY_IN_ARRAY)
