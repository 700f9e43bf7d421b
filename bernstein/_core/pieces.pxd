cimport cython
cimport numpy as cnp

from bernstein._core.toolkit.curves cimport Curves


@cython.final
cdef class Pieces:
    cdef readonly object points, weights, breaks
    cdef readonly Py_ssize_t degree, segments, members, dim
    cdef Curves curves  # the same, for compiled loops
    cdef double known_spread  # 0 until `weight_spread` has been asked for

    # What is made on first use and then kept. Its types belong to the folders above.
    cdef object evaluator, search_tree

    cdef void hold(self, cnp.ndarray points, weights, cnp.ndarray breaks) noexcept
    cpdef Pieces lock(self)
    cpdef bint fits_doubles(self) noexcept
    cpdef double weight_spread(self) noexcept


# Pieces on `breaks`, a contiguous float64 array, with points and weights to be filled.
cdef Pieces empty_pieces(
    Py_ssize_t degree, Py_ssize_t members, Py_ssize_t dim, bint rational, breaks
)

# `Pieces(points, weights, breaks)` for arrays known to be contiguous float64.
cdef Pieces pieces_from(points, weights, breaks)


cdef inline double* points_to_fill(Pieces pieces) noexcept nogil:
    """Only the maker of new pieces may write to their arrays."""
    return <double*>pieces.curves.points


cdef inline double* weights_to_fill(Pieces pieces) noexcept nogil:
    return <double*>pieces.curves.weights
