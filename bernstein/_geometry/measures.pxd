cimport numpy as cnp

from bernstein._core.pieces cimport Pieces
from bernstein._geometry.frames.regular cimport FrameQuery

cdef cnp.ndarray frames(Pieces pieces, cnp.ndarray t, extrapolate, FrameQuery query)
cpdef tuple lengths(Pieces pieces, cnp.ndarray a, cnp.ndarray b, double rtol)
cpdef tuple parameters_at(Pieces pieces, cnp.ndarray s)
cpdef tuple areas(Pieces pieces)
cpdef cnp.ndarray bounding_boxes(Pieces pieces)
cdef int fill_boxes(Pieces pieces, double* lower, double* upper) except -1
