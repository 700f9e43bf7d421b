"""The one form in which every algorithm sees every kind of curve."""

cimport cython
cimport numpy as cnp

from bernstein._core.arrays cimport contiguous, view_of
from bernstein._core.toolkit.vectors cimport are_finite, are_positive, weight_ratio

import numpy as np
from numpy.typing import NDArray

cnp.import_array()

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


# Nothing that it holds refers back to it, so the cycle collector need not follow it.
@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Pieces:
    """A batch of piecewise curves. A plain Bézier curve has one segment.

    The arrays are C-contiguous float64 and are never written to.

    Attributes
    ----------
    points : ndarray, shape (degree + 1, segments, members, dim)
    weights : ndarray, shape (degree + 1, segments, members), or None if polynomial
    breaks : ndarray, shape (segments + 1,), increasing
    """

    def __init__(self, points, weights, breaks):
        self.hold(
            contiguous(points, cnp.NPY_DOUBLE),
            None if weights is None else contiguous(weights, cnp.NPY_DOUBLE),
            contiguous(breaks, cnp.NPY_DOUBLE),
        )

    cdef void hold(self, cnp.ndarray points, weights, cnp.ndarray breaks) noexcept:
        self.points, self.weights, self.breaks = points, weights, breaks
        self.degree, self.segments = points.shape[0] - 1, points.shape[1]
        self.members, self.dim = points.shape[2], points.shape[3]
        self.curves = view_of(points, <cnp.ndarray>weights, breaks)

    cpdef Pieces lock(self):
        """Make the arrays read-only."""
        make_read_only(self.points)
        make_read_only(self.weights)
        make_read_only(self.breaks)
        return self

    cpdef bint fits_doubles(self) noexcept:
        """Whether all points and weights are finite, and the weights above zero."""
        cdef Py_ssize_t count = (self.degree + 1) * self.segments * self.members
        return are_finite(self.curves.points, count * self.dim) and (
            self.curves.weights == NULL
            or are_finite(self.curves.weights, count)
            and are_positive(self.curves.weights, count)
        )

    cpdef double weight_spread(self) noexcept:
        """The largest ratio of two weights of one segment; 1 without weights."""
        cdef Py_ssize_t count = self.segments * self.members, i
        if self.known_spread == 0:
            self.known_spread = 1
            if self.curves.weights != NULL:
                for i in range(count):
                    self.known_spread = max(self.known_spread, weight_ratio(
                        self.curves.weights + i, count, self.degree + 1
                    ))
        return self.known_spread

    def member(self, Py_ssize_t index):
        """One curve of the batch."""
        own = slice(index, index + 1)
        weights = None if self.weights is None else self.weights[:, :, own]
        return Pieces(self.points[:, :, own], weights, self.breaks)


cdef Pieces pieces_from(points, weights, breaks):
    cdef Pieces pieces = Pieces.__new__(Pieces)
    pieces.hold(<cnp.ndarray>points, weights, <cnp.ndarray>breaks)
    return pieces


cdef Pieces empty_pieces(
    Py_ssize_t degree, Py_ssize_t members, Py_ssize_t dim, bint rational, breaks
):
    cdef Py_ssize_t segments = (<cnp.ndarray>breaks).shape[0] - 1
    cdef cnp.npy_intp[4] shape = [degree + 1, segments, members, dim]
    return pieces_from(
        cnp.PyArray_SimpleNew(4, shape, cnp.NPY_DOUBLE),
        cnp.PyArray_SimpleNew(3, shape, cnp.NPY_DOUBLE) if rational else None,
        breaks,
    )


cpdef void make_read_only(array) noexcept:
    """A view could be made writeable again unless its owner were read-only too."""
    while cnp.PyArray_Check(array):
        cnp.PyArray_CLEARFLAGS(<cnp.ndarray>array, cnp.NPY_ARRAY_WRITEABLE)
        array = cnp.get_array_base(<cnp.ndarray>array)
