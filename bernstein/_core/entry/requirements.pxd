cimport numpy as cnp

from bernstein._core.entry.layout cimport Layout
from bernstein._core.pieces cimport Pieces


cdef enum:
    ANY_DIM = -1
    # Roots, halving and the hodograph of a rational curve are quadratic in the degree.
    MAX_QUERY_DEGREE = 1_000


cpdef Pieces pieces_for(
    curve, query, int least_dim=*, int most_dim=*, Py_ssize_t highest_degree=*
)
cpdef Pieces one_to_search(curve, query, int least_dim=*, int most_dim=*)
cdef int warn_unless(bint sound, cnp.ndarray result, query) except -1


cdef inline Layout layout_of(curve):
    return <Layout?>curve._layout
