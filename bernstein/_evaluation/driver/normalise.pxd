from bernstein._evaluation.driver.structs cimport Curves


cdef class NormalisedCurves:
    cdef Curves curves
    cdef readonly object points, weights, breaks
    cdef readonly int spread_bits, closeness_bits
    cdef readonly Py_ssize_t vanishing_order
    cdef void* memory

    cpdef tuple traits(self, Py_ssize_t top)
    cdef int _measure_cancellation(self, Py_ssize_t top, int* bits) except -1
    cdef void _survey_points(self, double* origin, double* low, int* exponent) noexcept
    cdef void _survey_weights(self, double* low, double* high, int* exponent) noexcept
