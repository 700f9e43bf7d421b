cimport cython
cimport numpy as cnp


@cython.final
cdef class Pieces:
    cdef readonly object points, weights, breaks
    cdef readonly Py_ssize_t degree, segments, members, dim
    # The arrays' memory, which only the maker of new pieces may write to. Coordinate x
    # of point k is point_data[((k * segments + segment) * members + member) * dim + x],
    # and its weight is weight_data[(k * segments + segment) * members + member].
    cdef double* point_data
    cdef double* weight_data  # NULL for a polynomial curve
    cdef const double* break_data
    # Untyped, so that a module that reads pieces does not depend on evaluation.
    cdef object _evaluator
    # The tree that `project` searches on a long curve, made on first use.
    cdef object search_tree

    cdef void hold(self, cnp.ndarray points, weights, cnp.ndarray breaks) noexcept
    cpdef Pieces lock(self)
    cpdef bint fits_doubles(self) noexcept
    cpdef evaluator(self)


# Pieces on `breaks`, a contiguous float64 array, with points and weights to be filled.
cdef Pieces empty_pieces(
    Py_ssize_t degree, Py_ssize_t members, Py_ssize_t dim, bint rational, breaks
)

# `Pieces(points, weights, breaks)` for arrays known to be contiguous float64.
cdef Pieces pieces_from(points, weights, breaks)
