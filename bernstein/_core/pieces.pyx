"""The one form in which every algorithm sees every kind of curve."""

cimport cython
cimport numpy as cnp
from libc.string cimport memset

from bernstein._core.array_checks cimport are_finite, are_positive, contiguous
from bernstein._evaluation.driver.structs cimport Job
from bernstein._evaluation.evaluator cimport Evaluator, extrapolation_of

import numpy as np
from numpy.typing import NDArray

from bernstein._evaluation.evaluator import basis_evaluator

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
        self.point_data, self.break_data = <double*>points.data, <double*>breaks.data
        self.weight_data = NULL
        if weights is not None:
            self.weight_data = <double*>(<cnp.ndarray>weights).data

    @staticmethod
    def basis(Py_ssize_t degree):
        """The curve whose coordinates are the basis; its one method is "basis"."""
        cdef Pieces self = Pieces.__new__(Pieces)
        self.degree, self.segments, self.members, self.dim = degree, 1, 1, degree + 1
        self._evaluator = basis_evaluator(degree, (0.0, 1.0))
        return self

    def __reduce__(self):
        return Pieces, (self.points, self.weights, self.breaks)

    cpdef Pieces lock(self):
        """Make the arrays, and those that they are views of, read-only."""
        make_read_only(self.points)
        make_read_only(self.weights)
        make_read_only(self.breaks)
        return self

    cpdef bint fits_doubles(self) noexcept:
        """Whether all points and weights are finite, and the weights above zero."""
        cdef Py_ssize_t count = (self.degree + 1) * self.segments * self.members
        return are_finite(self.point_data, count * self.dim) and (
            self.weight_data == NULL
            or are_finite(self.weight_data, count)
            and are_positive(self.weight_data, count)
        )

    def member(self, Py_ssize_t index):
        """One curve of the batch."""
        own = slice(index, index + 1)
        weights = None if self.weights is None else self.weights[:, :, own]
        return Pieces(self.points[:, :, own], weights, self.breaks)

    cpdef evaluator(self):
        # Two threads may each build one; they are equal, and either may stay.
        if self._evaluator is None:
            self._evaluator = Evaluator(self.points, self.weights, self.breaks)
        return self._evaluator

    def evaluate(
        self, t, Py_ssize_t first=0, last=None, extrapolate=True, *, bint taylor=False,
        method="auto", segment=None, member=None,
    ):
        """Derivatives of orders ``first..last`` at the 1-D parameters `t`.

        The result has shape (orders, len(t), members, dim). With `member`, each
        parameter belongs to one curve of the batch and the members axis is absent.
        With `segment`, each parameter is evaluated on that segment, which gives
        one-sided limits at a break. Overflow is not warned about here.
        """
        cdef Py_ssize_t final = first if last is None else last
        cdef cnp.ndarray parameters = contiguous(t, cnp.NPY_DOUBLE)
        cdef cnp.npy_intp shape[4]
        cdef Job job
        memset(&job, 0, sizeof(Job))
        job.t, job.count = <const double*>parameters.data, cnp.PyArray_SIZE(parameters)
        job.extrapolation = extrapolation_of(extrapolate)
        if segment is not None:
            segment = contiguous(segment, cnp.NPY_INTP)
            job.segment = <const Py_ssize_t*>cnp.PyArray_DATA(segment)
        if member is not None:
            member = contiguous(member, cnp.NPY_INTP)
            job.member, job.paired = <const Py_ssize_t*>cnp.PyArray_DATA(member), True
        shape[0], shape[1], shape[3] = final - first + 1, job.count, self.dim
        shape[2] = self.dim if job.paired else self.members
        out = cnp.PyArray_SimpleNew(4 - job.paired, shape, cnp.NPY_DOUBLE)
        job.out = <double*>cnp.PyArray_DATA(out)
        job.inner = self.dim * (1 if job.paired else self.members)
        job.order_stride = job.count * job.inner
        cdef Evaluator evaluator = self.evaluator()
        evaluator.run(evaluator.route(method, first, final, taylor), &job, 1)
        return out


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


cdef void make_read_only(array) noexcept:
    while cnp.PyArray_Check(array):
        cnp.PyArray_CLEARFLAGS(<cnp.ndarray>array, cnp.NPY_ARRAY_WRITEABLE)
        array = cnp.get_array_base(<cnp.ndarray>array)
