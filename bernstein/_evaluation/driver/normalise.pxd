cimport numpy as cnp

from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.driver.structs cimport Survey


cdef class NormalisedCurves:
    cdef Curves curves
    cdef Survey survey
    cdef object points, weights, breaks
    cdef int spread_bits, closeness_bits
    cdef Py_ssize_t vanishing_order
    cdef cnp.ndarray origins, exponents  # what the survey points to

    cpdef tuple traits(self, Py_ssize_t top)
    cdef int _measure_cancellation(self, Py_ssize_t top, int* bits) except -1
    cdef void _survey_points(self, double* low, double* high) noexcept
    cdef void _survey_weights(self, double* low, double* high) noexcept
