from bernstein._core.pieces cimport Pieces

cdef list split_at(Pieces pieces, list cuts)
cpdef Pieces restrict(Pieces pieces, double a, double b)
cpdef bint covers(Pieces pieces, double a, double b)
