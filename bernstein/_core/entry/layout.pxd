cimport cython
cimport numpy as cnp


@cython.final
cdef class Layout:
    cdef readonly tuple batch, space
    cdef tuple others  # both together
    cdef readonly Py_ssize_t axis

    cpdef Layout for_segments(self)
    cpdef vectors(self, cnp.ndarray values, tuple shape)
    cdef stacked_vectors(self, cnp.ndarray values, tuple shape)
    cpdef scalars(self, cnp.ndarray values, tuple shape)
    cpdef float_or_vectors(self, cnp.ndarray values, tuple shape)
    cpdef float_or_scalars(self, cnp.ndarray values, tuple shape)
