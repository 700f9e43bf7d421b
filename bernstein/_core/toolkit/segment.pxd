# One segment of one curve, on [0, 1], of size about 1 and starting at the origin.
#
# Geometry works in these coordinates, so that neither offset nor scale costs it digits
# or range. Every scaling is by a power of two, and so is exact.

from libc.float cimport DBL_EPSILON, DBL_MAX, DBL_MIN
from libc.math cimport fabs
from libc.string cimport memset

from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, times_two_to,
)
from bernstein._core.workspace cimport Workspace, take_doubles


cdef struct CurveArrays:
    const double* points  # (degree + 1, segments, members, dim)
    const double* weights  # (degree + 1, segments, members), or NULL
    const double* breaks  # (segments + 1,)
    Py_ssize_t degree, segments, members, dim


cdef struct UnitSegment:
    Py_ssize_t degree, dim
    # The control points W are origin + unit * points.
    double* points  # (degree + 1, dim)
    double* origin  # (dim,)
    double unit, inverse_unit
    double* weights  # (degree + 1,), with 1 midway between their extremes; or NULL
    # The derivative is H / w², where w is the denominator, or 1. H has degree n - 1
    # without weights and 2n - 2 with them. `find_hodograph` fills it.
    double* hodograph  # (hodograph_degree + 1, dim)
    Py_ssize_t hodograph_degree


cdef inline int exponent_above(double size) noexcept nogil:
    """The e with 2^(e - 1) <= |size| < 2^e, clipped so that 2^-e is a normal double."""
    return min(binary_exponent(size), 1022) if fabs(size) >= DBL_MIN else -1022


cdef inline double power_of_two(int exponent) noexcept nogil:
    return times_two_to(1, exponent)


cdef inline double scaled_difference(double a, double b, double scale) noexcept nogil:
    """(a - b) * scale, also where a - b would overflow."""
    cdef double difference = a - b
    if fabs(difference) <= DBL_MAX:
        return difference * scale
    return a * scale - b * scale


cdef inline const double* control_point(
    const CurveArrays* curves, Py_ssize_t j, Py_ssize_t segment, Py_ssize_t member
) noexcept nogil:
    return curves.points + curves.dim * (
        (j * curves.segments + segment) * curves.members + member
    )


cdef inline int reserve_segment(
    Workspace* work, UnitSegment* s, const CurveArrays* curves
) except -1 nogil:
    """Make room for any one segment of these curves."""
    cdef Py_ssize_t n = curves.degree, d = curves.dim
    cdef Py_ssize_t m = max(n - 1 if curves.weights == NULL else 2 * n - 2, 0)
    s.degree, s.dim, s.hodograph_degree = n, d, m
    s.points = take_doubles(work, (n + m + 3) * d + n + 1)
    s.origin = s.points + (n + 1) * d
    s.hodograph = s.origin + d
    s.weights = NULL if curves.weights == NULL else s.hodograph + (m + 1) * d
    return 0


cdef inline void load_segment(
    UnitSegment* s, const CurveArrays* curves, Py_ssize_t segment, Py_ssize_t member
) noexcept nogil:
    """Load it about its first point, with its largest coordinate in [1/2, 1).

    Only at the ends of the range of doubles is that from 2^-52 to 8.
    """
    cdef const double* first = control_point(curves, 0, segment, member)
    cdef Py_ssize_t step = curves.segments * curves.members * s.dim, j, x
    cdef double size = 0
    for j in range(1, s.degree + 1):
        for x in range(s.dim):
            size = max(size, fabs(first[j * step + x] - first[x]))
    load_segment_about(
        s, curves, segment, member, first, exponent_above(size) if size > 0 else 0
    )


cdef inline void load_segment_about(
    UnitSegment* s, const CurveArrays* curves, Py_ssize_t segment, Py_ssize_t member,
    const double* origin, int exponent,
) noexcept nogil:
    """Load it as (W - origin) / 2^exponent, a frame that other segments can share."""
    cdef const double* first = control_point(curves, 0, segment, member)
    cdef const double* weights
    cdef Py_ssize_t count = curves.segments * curves.members, d = s.dim, j, x
    cdef double scale = power_of_two(-exponent)
    s.unit, s.inverse_unit = power_of_two(exponent), scale
    for x in range(d):
        s.origin[x] = origin[x]
    for j in range(s.degree + 1):
        for x in range(d):
            s.points[j * d + x] = scaled_difference(
                first[j * count * d + x], origin[x], scale
            )
    if s.weights != NULL:
        weights = curves.weights + segment * curves.members + member
        copy_around_one(s.weights, weights, count, s.degree + 1)


cdef inline void find_hodograph(UnitSegment* s) noexcept nogil:
    """Points are subtracted before anything else, so equal ones give exact zeros."""
    cdef Py_ssize_t i
    if s.degree == 0:
        memset(s.hodograph, 0, s.dim * sizeof(double))
    elif s.weights == NULL:
        for i in range(s.degree * s.dim):
            s.hodograph[i] = s.degree * (s.points[i + s.dim] - s.points[i])
    else:
        sum_over_pairs(s, DIFFERENCE, s.hodograph)


cdef enum PairTerm:
    DIFFERENCE  # W_j - W_i, which sums to N'w - Nw' for the numerator N
    ABSOLUTE_DIFFERENCE  # what that sum would be if none of its terms cancelled
    CROSS_PRODUCT  # W_i × W_j, one number, which sums to N × N'


cdef inline void sum_over_pairs(
    const UnitSegment* s, PairTerm term, double* out
) noexcept nogil:
    """Σ over i < j of (j - i) ω_i ω_j term(W_i, W_j) B_i B_j / (t (1 - t)).

    The result has degree 2n - 2. Its coefficient k gathers the pairs with i + j - 1 = k
    in shares proportional to (j - i) C(n, i) C(n, j). The curve with W_j = j and unit
    weights has derivative n, so the shares times j - i add up to n. That fixes them
    without a binomial that could overflow.
    """
    cdef Py_ssize_t n = s.degree, d = s.dim, i, j, k, x
    cdef Py_ssize_t columns = 1 if term == CROSS_PRODUCT else d
    cdef const double* p = s.points
    cdef double binomials, total, factor, step
    for k in range(2 * n - 1):
        for x in range(columns):
            out[x] = 0
        i, j, binomials, total = k // 2, k + 1 - k // 2, 1, 0
        while True:
            total += (j - i) * (j - i) * binomials
            factor = (j - i) * binomials * s.weights[i] * s.weights[j]
            if term == CROSS_PRODUCT:
                out[0] += factor * (p[2 * i] * p[2 * j + 1] - p[2 * i + 1] * p[2 * j])
            else:
                for x in range(d):
                    step = p[j * d + x] - p[i * d + x]
                    out[x] += factor * (step if term == DIFFERENCE else fabs(step))
            if i == 0 or j == n:
                break
            binomials *= <double>(i * (n - j)) / ((n - i + 1) * (j + 1))
            i, j = i - 1, j + 1
        for x in range(columns):
            out[x] *= n / total
        out += columns


cdef inline double grain(const UnitSegment* s) noexcept nogil:
    """How far rounding to doubles may have moved one of `points`."""
    cdef double reach = 0
    cdef Py_ssize_t x
    for x in range(s.dim):
        reach = max(reach, fabs(s.origin[x]))
    return min(DBL_EPSILON * (1 + reach * s.inverse_unit), 1)


cdef inline double parameter_of(
    const double* breaks, Py_ssize_t segment, double u
) noexcept nogil:
    """The curve's t at u in [0, 1] of a segment, whose ends come out exactly."""
    cdef double start = breaks[segment], end = breaks[segment + 1]
    return start + u * (end - start) if u <= 0.5 else end - (1 - u) * (end - start)


cdef inline Py_ssize_t segment_at(
    const double* breaks, Py_ssize_t segments, double t
) noexcept nogil:
    """The segment of t, as evaluation picks it: at a break, the one that starts."""
    cdef Py_ssize_t low = 0, half
    while segments > 1:
        half = segments // 2
        low += half if breaks[low + half] <= t else 0
        segments -= half
    return low
