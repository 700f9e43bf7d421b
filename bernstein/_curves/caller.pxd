cimport numpy as cnp

from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.driver.prepared cimport PreparedStage
from bernstein._evaluation.driver.structs cimport Job
from bernstein._evaluation.evaluator cimport Evaluator


cdef struct Request:
    Py_ssize_t first, last
    bint stacked, taylor


cdef class Caller:
    cdef Evaluator evaluator
    cdef const Curves* curves
    cdef object layout, extrapolate
    cdef bint allow_periodic
    cdef tuple batch, space, others
    cdef Py_ssize_t axis, inner

    cpdef value(self, t, nu, extrapolate, method, paired, workers, out)
    cpdef derivatives(
        self, t, order, bint taylor, extrapolate, method, paired, workers, out
    )
    cdef call(self, t, Request request, extrapolate, method, paired, workers, out)
    cdef tuple pair(self, cnp.ndarray t)
    cdef cnp.ndarray result_for(self, cnp.ndarray t, Request* request, bint paired, out)
    cdef int run_in_pieces(
        self, PreparedStage stage, Job* job, Py_ssize_t threads, t, members
    ) except -1
    cdef lazily(self, t, Request request, extrapolate, method, threads)
