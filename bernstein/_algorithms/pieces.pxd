from bernstein._algorithms.evaluator cimport Evaluator


cdef class Pieces:
    cdef readonly object points, weights, breaks
    cdef readonly Py_ssize_t degree, segments, members, dim
    cdef Evaluator _evaluator

    cpdef Evaluator evaluator(self)
