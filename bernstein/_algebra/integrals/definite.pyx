"""Definite integrals between any limits, with each way to extrapolate."""

cimport numpy as cnp
from libc.math cimport INFINITY, NAN, fmod, round
from libc.string cimport memset

from bernstein._algebra.integrals.segment_sums cimport (
    SegmentSums, add_integral, sum_segments,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport (
    CONSTANT, EXTRAPOLATION, PERIODIC, Curves, Extrapolation, extrapolation_of,
)
from bernstein._core.toolkit.vectors cimport add_multiple, are_finite
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace

cnp.import_array()


cdef struct Limits:
    const double* a
    const double* b
    Py_ssize_t count
    double low, high  # the least and the greatest of them all


cdef void read_limits(Limits* limits, a, b, double* pair) noexcept:
    """From two floats, which go to `pair`, or two contiguous float64 vectors."""
    cdef Py_ssize_t i
    if type(a) is float:
        pair[0], pair[1] = a, b
        limits.a, limits.b, limits.count = pair, pair + 1, 1
    else:
        limits.a, limits.b = <double*>cnp.PyArray_DATA(a), <double*>cnp.PyArray_DATA(b)
        limits.count = cnp.PyArray_SIZE(a)
    limits.low, limits.high = INFINITY, -INFINITY
    for i in range(limits.count):
        limits.low = min(limits.low, limits.a[i], limits.b[i])
        limits.high = max(limits.high, limits.a[i], limits.b[i])


def leaves_domain(Pieces pieces not None, a, b):
    """Whether a limit is outside the domain."""
    cdef double[2] pair
    cdef Limits limits
    read_limits(&limits, a, b, pair)
    return limits.low < pieces.curves.breaks[0] or (
        limits.high > pieces.curves.breaks[pieces.segments]
    )


def integrals(Pieces pieces not None, a, b, extrapolate):
    """The integrals from a to b, as (limits, members, dim), and whether all exist.

    One does not if it overflows or crosses a pole. The limits are two finite floats, or
    two contiguous float64 vectors of one length.
    """
    cdef double[2] pair
    cdef Limits limits
    read_limits(&limits, a, b, pair)
    cdef cnp.npy_intp[3] shape = [limits.count, pieces.members, pieces.dim]
    cdef cnp.ndarray result = cnp.PyArray_SimpleNew(3, shape, cnp.NPY_DOUBLE)
    cdef Py_ssize_t columns = pieces.members * pieces.dim, i, c
    cdef SegmentSums sums
    sums.curves, sums.columns = pieces.curves, columns
    cdef double start = sums.curves.breaks[0], end = sums.curves.breaks[pieces.segments]
    cdef double low, high, sign
    cdef Extrapolation beyond = extrapolation_of(extrapolate)
    cdef bint fits = True
    cdef double* out = <double*>result.data
    cdef Workspace work
    if limits.count * columns == 0:
        return result, True
    if beyond == PERIODIC and (limits.low < start or limits.high > end):
        limits.low, limits.high = start, end
    memset(out, 0, limits.count * columns * sizeof(double))
    open_workspace(&work)
    try:
        sum_segments(&work, &sums, limits.low, limits.high)
        for i in range(limits.count):
            out = <double*>result.data + i * columns
            low, high = min(limits.a[i], limits.b[i]), max(limits.a[i], limits.b[i])
            sign = 1 if limits.a[i] <= limits.b[i] else -1
            if beyond == EXTRAPOLATION or (start <= low and high <= end):
                add_integral(&work, &sums, low, high, sign, out)
            elif beyond == PERIODIC:
                add_periodic(&work, &sums, low, high, sign, out)
            elif beyond == CONSTANT:
                add_held(&work, &sums, low, high, sign, out)
            else:
                for c in range(columns):
                    out[c] = NAN
                continue
            fits &= are_finite(out, columns)
    finally:
        close_workspace(&work)
    return result, fits


cdef int add_periodic(
    Workspace* work, SegmentSums* sums, double a, double b, double sign, double* out
) except -1 nogil:
    cdef const Curves* curves = &sums.curves
    cdef double start = curves.breaks[0], end = curves.breaks[curves.segments]
    cdef double periods = -fold(&a, start, end)
    periods += fold(&b, start, end)
    if periods == 0:
        return add_integral(work, sums, a, b, sign, out)
    add_integral(work, sums, a, end, sign, out)
    add_integral(work, sums, start, end, sign * (periods - 1), out)
    return add_integral(work, sums, start, b, sign, out)


cdef double fold(double* t, double start, double end) noexcept nogil:
    """Move t into the domain by whole periods, and return their number."""
    cdef double period = end - start, rest = fmod(t[0] - start, period), periods
    if rest < 0:
        rest += period
    periods = round((t[0] - start - rest) / period)
    t[0] = min(start + rest, end)
    return periods


cdef int add_held(
    Workspace* work, SegmentSums* sums, double a, double b, double sign, double* out
) except -1 nogil:
    cdef const Curves* curves = &sums.curves
    cdef double start = curves.breaks[0], end = curves.breaks[curves.segments]
    cdef Py_ssize_t columns = sums.columns
    cdef Py_ssize_t last = ((curves.degree + 1) * curves.segments - 1) * columns
    if a < start:
        add_multiple(out, curves.points, sign * (min(b, start) - a), columns)
    if b > end:
        add_multiple(out, curves.points + last, sign * (b - max(a, end)), columns)
    return add_integral(work, sums, max(a, start), min(b, end), sign, out)
