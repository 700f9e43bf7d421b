cimport numpy as cnp

from bernstein._core.pieces cimport Pieces


cpdef cnp.ndarray from_builtins(value)
cpdef cnp.ndarray float_array(value, name)
cpdef cnp.ndarray finite_array(value, name)
cpdef cnp.ndarray in_domain(value, name, Pieces pieces)
cpdef double finite_number(value, name) except? -1
cpdef double positive_number(value, name) except -1
cpdef count(value, name, limit=*)
cdef tuple point_array(value, tuple space)
cdef tuple limits_in_domain(a, b, Pieces pieces)
cpdef int degree_limit(degree, limit, what) except -1
cpdef int one_curve(tuple batch, what) except -1
