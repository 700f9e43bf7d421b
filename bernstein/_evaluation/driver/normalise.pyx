"""Surveys curves: the exact shifts and scalings that bring them into a safe range, and
the facts that decide the precision in which they are evaluated."""

cimport cython
cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, ceil, fabs, ilogb, log2

from bernstein._core.arrays cimport contiguous, floats_of, new_floats, view_of
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, take_doubles,
)
from bernstein._evaluation.auto.precise cimport limits
from bernstein._evaluation.auto.precise.limits cimport CancellationSearch, can_measure
from bernstein._evaluation.driver.structs cimport ELEVATED_FROM

from bernstein._core.instruction_set import kernel

cnp.import_array()

cdef enum:
    # Columns within 2^±60, and weights centred within 2^±8, need no scaling.
    TAME_POINT_BITS = 60
    TAME_WEIGHT_BITS = 8
    # More cancellation than any kernel of fixed precision accepts.
    UNMEASURABLE_BITS = 1024
    # Redoing one curve in this many costs about as much as all of them in doubles.
    FEW_HARD = 128

# For error_model.py.
DOUBLE_BITS, HEAD_BITS = limits.DOUBLE_BITS, limits.HEAD_BITS
SAMPLED_SPREAD_BITS, LONGEST_CHAIN = limits.SAMPLED_SPREAD_BITS, limits.LONGEST_CHAIN

cdef double[2] UNIT_INTERVAL = [0, 1]


@cython.final
cdef class NormalisedCurves:
    """The arrays of `Pieces` with an origin and an exponent for each column.

    Attributes
    ----------
    spread_bits : int
        log2 of the largest ratio of two weights of one curve, rounded up.
    closeness_bits : int
        -log2 of the least relative spread among curves with unequal weights.
    vanishing_order : int
        All derivatives above it are exactly zero; -1 if there is no such order.
    """

    def __init__(
        self, cnp.ndarray points not None, cnp.ndarray weights,
        cnp.ndarray breaks not None,
    ):
        cdef Py_ssize_t count = points.shape[1] * points.shape[2]
        cdef Py_ssize_t columns = count * points.shape[3]
        cdef cnp.npy_intp exponents = columns + count
        # From a pickle's out-of-band buffers, they can arrive at any address.
        points = contiguous(points, cnp.NPY_DOUBLE)
        breaks = contiguous(breaks, cnp.NPY_DOUBLE)
        if weights is not None:
            weights = contiguous(weights, cnp.NPY_DOUBLE)
        self.points, self.weights, self.breaks = points, weights, breaks
        self.curves = view_of(points, weights, breaks)
        self.origins = new_floats(1, columns)
        self.exponents = cnp.PyArray_SimpleNew(1, &exponents, cnp.NPY_INT)
        self.vanishing_order = self.survey.true_degree = true_degree(&self.curves)
        cdef double* low
        cdef double* high
        cdef Workspace work
        open_workspace(&work)
        try:
            low, high = take_doubles(&work, columns), take_doubles(&work, columns)
            self._survey_points(low, high)
            if self.curves.weights != NULL:
                self._survey_weights(low, high)
        finally:
            close_workspace(&work)

    @staticmethod
    def basis(Py_ssize_t degree):
        """The curve whose coordinates are the Bernstein polynomials themselves."""
        cdef NormalisedCurves self = NormalisedCurves.__new__(NormalisedCurves)
        self.vanishing_order = self.survey.true_degree = degree
        self.curves = Curves(NULL, NULL, &UNIT_INTERVAL[0], degree, 1, 1, degree + 1)
        return self

    cpdef tuple traits(self, Py_ssize_t top):
        """The fields of `error_model.CurveTraits`, for orders up to `top`."""
        cdef const Curves* curves = &self.curves
        cdef int bits[2]
        cdef bint few_are_hard = False
        bits[0] = bits[1] = 0
        if curves.weights != NULL and top > 0:
            few_are_hard = self._measure_cancellation(top, bits)
        return (
            curves.degree, curves.weights != NULL, self.spread_bits, bits[0], bits[1],
            few_are_hard, curves.degree - self.survey.true_degree,
        )

    cdef int _measure_cancellation(self, Py_ssize_t top, int* bits) except -1:
        """Set log2 of the worst of all curves, for both kinds of error of the test.

        Returns whether few of the curves, or none, cancel too much for doubles.
        """
        cdef const Curves* curves = &self.curves
        cdef Py_ssize_t n = curves.degree, count = curves.segments * curves.members
        cdef Py_ssize_t hard, kind
        cdef double worst[2]
        bits[0] = bits[1] = UNMEASURABLE_BITS
        if not can_measure(n, top, self.spread_bits, self.closeness_bits):
            return 0
        cdef CancellationSearch search = <CancellationSearch>PyCapsule_GetPointer(
            kernel("_evaluation.auto.precise.scaled_sums").SEARCH, "CancellationSearch"
        )
        hard = search(
            curves, &self.survey, 0, count, top, self.spread_bits, worst, NULL
        )
        for kind in range(2):
            if worst[kind] < INFINITY:
                bits[kind] = ilogb(worst[kind]) // 2 + 1
        return hard * FEW_HARD <= count

    cdef void _survey_points(self, double* low, double* high) noexcept:
        cdef const Curves* curves = &self.curves
        cdef Survey* survey = &self.survey
        cdef Py_ssize_t columns = curves.segments * curves.members * curves.dim, c
        cdef double* origin = floats_of(self.origins)
        cdef int* exponent = <int*>self.exponents.data
        cdef double first, size
        extremes(curves.points, curves.degree + 1, columns, low, high)
        for c in range(columns):
            # Within a factor of two of W_0, subtracting it is exact (Sterbenz). Any
            # other column is at most three times as far from zero as it is wide.
            first = curves.points[c]
            origin[c] = 0
            if min(0.5 * first, 2 * first) <= low[c] and first != 0:
                if high[c] <= max(0.5 * first, 2 * first):
                    origin[c] = first
                    survey.origin = origin
            size = max(fabs(low[c] - origin[c]), fabs(high[c] - origin[c]))
            exponent[c] = 0
            if size != 0 and not 0.5 ** TAME_POINT_BITS < size < 2.0 ** TAME_POINT_BITS:
                exponent[c] = ilogb(size)
                survey.exponent = exponent

    cdef void _survey_weights(self, double* low, double* high) noexcept:
        cdef const Curves* curves = &self.curves
        cdef Survey* survey = &self.survey
        cdef Py_ssize_t count = curves.segments * curves.members, c
        cdef int* exponent = <int*>self.exponents.data + count * curves.dim
        cdef double spread = 0, closest = 1
        extremes(curves.weights, curves.degree + 1, count, low, high)
        for c in range(count):
            exponent[c] = (ilogb(low[c]) + ilogb(high[c])) // 2
            if -TAME_WEIGHT_BITS <= exponent[c] <= TAME_WEIGHT_BITS:
                exponent[c] = 0
            if low[c] < high[c]:
                self.vanishing_order, survey.true_degree = -1, curves.degree
                spread = max(spread, log2(high[c]) - log2(low[c]))
                closest = min(closest, (high[c] - low[c]) / high[c])
        survey.weight_exponent = exponent
        self.spread_bits = <int>ceil(spread)
        self.closeness_bits = -ilogb(closest)


cdef void extremes(
    const double* values, Py_ssize_t rows, Py_ssize_t columns, double* low, double* high
) noexcept:
    cdef Py_ssize_t j, c
    for c in range(columns):
        low[c] = high[c] = values[c]
    for j in range(1, rows):
        for c in range(columns):
            low[c] = min(low[c], values[j * columns + c])
            high[c] = max(high[c], values[j * columns + c])


cdef Py_ssize_t true_degree(const Curves* curves) noexcept:
    """The degree, or less if the points are exactly those of an elevated curve.

    Without this, high derivatives of the line 0, 1, ..., n, and its values outside the
    domain, would be rounding noise: small beside their scale, but huge beside them.
    """
    cdef Py_ssize_t columns = curves.segments * curves.members * curves.dim
    cdef Py_ssize_t found = 0, c, j, k
    cdef double latest[ELEVATED_FROM + 1]  # the last difference of each order
    cdef double value, difference, part
    for c in range(columns):
        for j in range(curves.degree + 1):
            value = curves.points[j * columns + c]
            for k in range(min(j, ELEVATED_FROM + 1)):
                difference = value - latest[k]
                part = difference - value
                if (value - (difference - part)) - (latest[k] + part) != 0:
                    return curves.degree  # the subtraction rounded
                latest[k], value = value, difference
                if value != 0:
                    found = max(found, k + 1)
            if found > ELEVATED_FROM or found == curves.degree:
                return curves.degree
            if j <= ELEVATED_FROM:
                latest[j] = value
    return found
