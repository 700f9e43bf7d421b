cimport numpy as cnp

from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.driver.prepared cimport PreparedStage
from bernstein._evaluation.driver.structs cimport Job


cdef class Evaluator:
    cdef Curves curves  # as they were given
    cdef object points, weights, breaks
    cdef object normalised  # the NormalisedCurves, once a stage has needed them
    cdef dict first_stages  # by kind of call
    cdef PreparedStage latest
    cdef Py_ssize_t budget, cached

    cdef PreparedStage route(
        self, method, Py_ssize_t first, Py_ssize_t last, bint taylor
    )
    cdef int run(self, PreparedStage first, Job* job, Py_ssize_t workers) except -1


cpdef Evaluator evaluator_of(Pieces pieces)
cpdef cnp.ndarray evaluate(
    Pieces pieces, t, Py_ssize_t first=*, last=*, extrapolate=*, segment=*, member=*
)
