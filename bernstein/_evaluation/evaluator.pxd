from bernstein._evaluation.driver.prepared cimport PreparedStage
from bernstein._evaluation.driver.structs cimport Curves, Extrapolation, Job


cdef class Evaluator:
    cdef Curves curves  # as they were given, with no origins or exponents
    cdef object points, weights, breaks
    cdef object normalised  # the NormalisedCurves, once a stage has needed them
    cdef dict first_stages  # by kind of call
    cdef PreparedStage latest
    cdef Py_ssize_t budget, cached

    cdef PreparedStage route(
        self, method, Py_ssize_t first, Py_ssize_t last, bint taylor
    )
    cdef int run(self, PreparedStage first, Job* job, Py_ssize_t workers) except -1


cdef inline Extrapolation extrapolation_of(object setting) except *:
    if setting is True:
        return Extrapolation.EXTRAPOLATION
    if setting is False:
        return Extrapolation.NO_EXTRAPOLATION
    return Extrapolation.CONSTANT if setting == "constant" else Extrapolation.PERIODIC
