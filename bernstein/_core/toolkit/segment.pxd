# One segment of one curve, on [0, 1], of size about 1 and starting at the origin.
#
# Geometry works in these coordinates, so that neither offset nor scale costs it digits
# or range. Every scaling is by a power of two, and so is exact.

from libc.math cimport fabs
from libc.string cimport memset

from bernstein._core.numbers.exponents cimport (
    copy_around_one, exponent_above, scaled_difference, two_to,
)
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.workspace cimport Workspace, take_doubles


cdef struct UnitSegment:
    Py_ssize_t degree, dim
    # The control points W are origin + unit * points.
    double* points  # (degree + 1, dim); with the weights behind them, a net
    double* origin  # (dim,)
    double unit, inverse_unit
    double* weights  # (degree + 1,), with 1 midway between their extremes; or NULL
    # The derivative is H / w², where w is the denominator, or 1. H has degree n - 1
    # without weights and 2n - 2 with them. `find_hodograph` fills it.
    double* hodograph  # (hodograph_degree + 1, dim)
    Py_ssize_t hodograph_degree


cdef inline Py_ssize_t net_size(const Curves* curves) noexcept nogil:
    """The doubles of one segment's points and weights."""
    return (curves.degree + 1) * (curves.dim + (curves.weights != NULL))


cdef inline int reserve_segment(
    Workspace* work, UnitSegment* s, const Curves* curves
) except -1 nogil:
    """Make room for any one segment of these curves."""
    cdef Py_ssize_t n = curves.degree, d = curves.dim
    cdef Py_ssize_t m = max(n - 1 if curves.weights == NULL else 2 * n - 2, 0)
    s.degree, s.dim, s.hodograph_degree = n, d, m
    s.points, s.origin = take_doubles(work, net_size(curves)), take_doubles(work, d)
    s.weights = NULL if curves.weights == NULL else s.points + (n + 1) * d
    s.hodograph = take_doubles(work, (m + 1) * d)
    return 0


cdef inline void load_segment(
    UnitSegment* s, const Curves* curves, Py_ssize_t segment, Py_ssize_t member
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
    UnitSegment* s, const Curves* curves, Py_ssize_t segment, Py_ssize_t member,
    const double* origin, int exponent,
) noexcept nogil:
    """Load it as (W - origin) / 2^exponent, a frame that other segments can share."""
    cdef Py_ssize_t x
    s.unit, s.inverse_unit = two_to(exponent), two_to(-exponent)
    for x in range(s.dim):
        s.origin[x] = origin[x]
    read_net(s.points, curves, s.dim, segment, member, origin, s.inverse_unit)


cdef inline void read_net(
    double* net, const Curves* curves, Py_ssize_t d, Py_ssize_t segment,
    Py_ssize_t member, const double* origin, double scale,
) noexcept nogil:
    """Write (W - origin) * scale, and then any weights, with 1 midway between their
    extremes. `d` is the dimension, which the caller may know as a constant."""
    cdef const double* first = control_point(curves, 0, segment, member)
    cdef Py_ssize_t n = curves.degree, count = curves.segments * curves.members, j, x
    for j in range(n + 1):
        for x in range(d):
            net[j * d + x] = scaled_difference(
                first[j * count * d + x], origin[x], scale
            )
    if curves.weights != NULL:
        first = curves.weights + segment * curves.members + member
        copy_around_one(net + (n + 1) * d, first, count, n + 1)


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
