cimport numpy as cnp

from bernstein._core.pieces cimport Pieces

cpdef tuple project(Pieces pieces, cnp.ndarray queries)
cpdef cnp.ndarray inflections(Pieces pieces)
cpdef cnp.ndarray flatten(Pieces pieces, double tolerance)
