# The one rule for what rounding can do to the control points of a curve, by which every
# query decides "zero or not?". docs/accuracy.rst derives it.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from bernstein._core.numbers.exponents cimport largest_magnitude
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment cimport (
    ABSOLUTE_DIFFERENCE, UnitSegment, find_hodograph, sum_over_pairs,
)
from bernstein._core.toolkit.vectors cimport largest_entry, norm, reverse_rows


cdef enum:
    # Two computed points that should agree may differ by this many eps of the largest
    # coordinate that went into them.
    POINT_ROUNDINGS = 16
    # Coordinates that are more than this many times as large as all those near a
    # segment did not go into it. So the tail of a density is not taken for noise, while
    # a circle of 4,000 arcs still touches an axis.
    FURTHEST_INFLUENCE = 1 << 14
    # A tail that falls more gently than this from joint to joint is safe by the above.
    STEEP_FALL = 100
    MOST_END_GAIN = 1 << 16  # see `end_gain`
cdef extern from * nogil:
    # Far from the origin, a few roundings can be the whole of a short curve. No more
    # than this share of its size, about a dot of a drawing, is put down to rounding.
    const double VISIBLE_SHARE "0.001"


cdef struct Extent:
    # Of some control points: their largest coordinate, and their box's longest side.
    double reach, size


cdef inline Extent extent_of_segments(
    const Curves* curves, Py_ssize_t member, Py_ssize_t first, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t step = curves.members * curves.dim, i, j, x
    cdef const double* row
    cdef Extent extent = Extent(0, 0)
    cdef double low, high
    for x in range(curves.dim):
        low, high = INFINITY, -INFINITY
        for j in range(curves.degree + 1):
            row = control_point(curves, j, first, member) + x
            for i in range(stop - first):
                low, high = min(low, row[i * step]), max(high, row[i * step])
        extent = Extent(max(extent.reach, -low, high), max(extent.size, high - low))
    return extent


cdef inline Extent extent_of(const Curves* curves, Py_ssize_t member) noexcept nogil:
    return extent_of_segments(curves, member, 0, curves.segments)


cdef inline double rounding_of(Extent extent) noexcept nogil:
    """By how much rounding may have moved a coordinate of these points."""
    cdef double rounding = POINT_ROUNDINGS * DBL_EPSILON * extent.reach
    return min(rounding, VISIBLE_SHARE * extent.size)


cdef inline double rounding_near(
    const Curves* curves, Py_ssize_t member, Py_ssize_t segment, Extent whole
) noexcept nogil:
    """The same for one segment of a curve whose extent is `whole`."""
    cdef double near = fabs(control_point(curves, 0, segment, member)[0])
    if curves.segments > 1 and FURTHEST_INFLUENCE * near < whole.reach:
        if is_steep_tail(curves, member, segment):
            whole.reach = extent_of_segments(curves, member, segment, segment + 1).reach
        else:
            near = extent_of_segments(
                curves, member, max(segment - 1, 0), min(segment + 2, curves.segments)
            ).reach
            whole.reach = min(whole.reach, FURTHEST_INFLUENCE * near)
    return rounding_of(whole)


cdef inline bint is_steep_tail(
    const Curves* curves, Py_ssize_t member, Py_ssize_t segment
) noexcept nogil:
    """Whether the curve falls steeply towards the origin up to a segment, along it, and
    beyond it, in either direction. Noise does not go on falling."""
    cdef double[4] joints
    cdef Py_ssize_t i, at
    for i in range(4):
        at, joints[i] = segment - 1 + i, 0
        if 0 <= at < curves.segments:
            joints[i] = largest_entry(control_point(curves, 0, at, member), curves.dim)
        elif at == curves.segments:
            joints[i] = largest_entry(
                control_point(curves, curves.degree, at - 1, member), curves.dim
            )
    if joints[1] < joints[2]:
        reverse_rows(joints, 4, 1)
    return (
        joints[0] > STEEP_FALL * joints[1] and joints[1] > STEEP_FALL * joints[2] > 0
        and joints[2] > joints[3]
    )


cdef inline double rounding_across(
    const UnitSegment* s, double rounding, Extent whole
) noexcept nogil:
    """How much of the rounding can bend a planar segment. A timestamp as x hardly bends
    a graph that runs along x. One eps of it stays, as the curve may be turned."""
    cdef double reach = 0, other
    cdef Py_ssize_t x
    for x in range(2):
        other = largest_magnitude(s.points + 1 - x, 2, s.degree + 1)
        reach = max(reach, (fabs(s.origin[x]) + whole.size) * min(2 * other, 1))
    return rounding * min(max(reach / whole.reach, 1.0 / POINT_ROUNDINGS), 1)


cdef inline double rounding_at_level(double rounding, double level) noexcept nogil:
    """Whoever asks for a tiny level means that level, and not zero."""
    return min(rounding, VISIBLE_SHARE * fabs(level)) if level != 0 else rounding


cdef inline bint is_one_point(
    const Curves* curves, Py_ssize_t member, Py_ssize_t segment, double rounding
) noexcept nogil:
    return extent_of_segments(curves, member, segment, segment + 1).size <= rounding


cdef inline double end_gain(double width) noexcept nogil:
    """How many times the usual rounding a handle at an end of the domain may have.

    A clamped spline comes from equations for its values and for its end slopes. The
    latter are smaller by the width of a span, and pivoting loses that factor. In those
    of scipy the error is about the widest span in eps, and levels off below 2^20 eps.
    """
    return min(max(width / 4, 1), MOST_END_GAIN)


cdef inline double settle_halts(
    UnitSegment* s, const Curves* curves, Py_ssize_t segment, double rounding
) noexcept nogil:
    """Move the control points that only rounding keeps from an end onto that end, so
    that the curve halts there exactly. Returns the longest move."""
    cdef double width = curves.breaks[segment + 1] - curves.breaks[segment], limit, gap
    cdef Py_ssize_t n = s.degree, d = s.dim, side, k, x
    cdef const double* end
    cdef double* point
    cdef double moved = 0
    for side in range(2):
        end, limit = s.points + side * n * d, rounding * s.inverse_unit
        if segment == side * (curves.segments - 1):
            limit *= end_gain(width)
        for k in range(1, n):
            point, gap = s.points + (n - k if side else k) * d, 0
            for x in range(d):
                gap = max(gap, fabs(point[x] - end[x]))
            if gap > min(limit, VISIBLE_SHARE):
                break
            memcpy(point, end, d * sizeof(double))
            moved = max(moved, gap)
    return moved


cdef inline void find_hodograph_noise(
    const UnitSegment* s, double rounding, double* room, double* noise
) noexcept nogil:
    """By how much rounding may have moved each coefficient of H. `room` holds as many
    doubles as the segment has control points.

    H sums differences of points with positive factors. So the bound is the hodograph
    of a coordinate that rises by one rounding from each point to the next.
    """
    cdef UnitSegment ramp = s[0]
    cdef Py_ssize_t k
    ramp.dim, ramp.points, ramp.hodograph = 1, room, noise
    for k in range(s.degree + 1):
        room[k] = k * min(rounding * s.inverse_unit, 1)
    find_hodograph(&ramp)


cdef inline void find_hodograph_sizes(
    const UnitSegment* s, double* sizes
) noexcept nogil:
    """The length of each coefficient of H if none of its terms cancelled.

    `sizes` needs as much room as the hodograph, which must have been found.
    """
    cdef const double* rows = s.hodograph
    cdef Py_ssize_t k
    if s.weights != NULL and s.degree > 0:
        sum_over_pairs(s, ABSOLUTE_DIFFERENCE, sizes)
        rows = sizes
    for k in range(s.hodograph_degree + 1):
        sizes[k] = norm(rows + k * s.dim, s.dim)
