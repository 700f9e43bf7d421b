# Whether two planar paths cross, where each is a cubic or a run of the polyline.
#
# Either lies in the convex hull of four points. Pairs are halved until a line separates
# their hulls.

from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy

from bernstein._core.stack cimport Stack, peek, pop, push, push_copy
from bernstein._core.toolkit.subdivision cimport split
from bernstein._core.toolkit.vectors cimport (
    dot, planar_cross, same_point, squared_distance,
)
from bernstein._core.workspace cimport spend
from bernstein._fitting.cubics.polyline cimport Polyline, point_of, set_heading


cdef enum:
    # Two tests a halving, for 16 halvings of each path. Paths that so many cannot
    # separate run side by side, and count as crossing.
    MOST_SEPARATIONS = 64


cdef struct Hull:
    double points[8]  # the first and the last are in line with the path's chord
    Py_ssize_t low, high  # the points of the polyline that the path follows
    bint is_cubic


cdef struct HullPair:
    Hull hulls[2]


cdef inline Hull hull_of_cubic(
    const double* net, Py_ssize_t low, Py_ssize_t high
) noexcept nogil:
    cdef Hull hull
    memcpy(hull.points, net, sizeof(hull.points))
    hull.low, hull.high, hull.is_cubic = low, high, True
    return hull


cdef inline Hull hull_of_chord(
    const double* start, const double* end, Py_ssize_t low, Py_ssize_t high
) noexcept nogil:
    cdef double net[8]
    cdef int x
    for x in range(2):
        net[x] = net[2 + x] = start[x]
        net[4 + x] = net[6 + x] = end[x]
    return hull_of_cubic(net, low, high)


cdef inline Hull hull_of_points(
    const Polyline* line, Py_ssize_t low, Py_ssize_t high
) noexcept nogil:
    """A path of a given length lies in the ellipse that has its ends as foci. This is
    the rectangle round that."""
    cdef const double* a = point_of(line, low)
    cdef const double* b = point_of(line, high)
    cdef Hull hull = hull_of_chord(a, b, low, high)
    hull.is_cubic = False
    if high == low + 1:
        return hull
    cdef double[2] along
    cdef double chord = set_heading(along, a, b, 2)
    cdef double major = (line.along[high] - line.along[low]) / 2
    cdef double minor = sqrt(max(major * major - chord * chord / 4, 0)), ahead, left
    cdef int k
    if chord == 0:  # the ellipse is a circle, and any direction will do
        along[0] = 1
    for k in range(4):
        ahead, left = -major if k < 2 else major, minor if 0 < k < 3 else -minor
        hull.points[2 * k] = (a[0] + b[0]) / 2 + ahead * along[0] - left * along[1]
        hull.points[2 * k + 1] = (a[1] + b[1]) / 2 + ahead * along[1] + left * along[0]
    return hull


cdef inline double clearance(const HullPair* pair, double x, double y) noexcept nogil:
    """How far the second hull lies beyond the first along this vector, or before it."""
    cdef double[2] low = [INFINITY, INFINITY]
    cdef double[2] high = [-INFINITY, -INFINITY]
    cdef double height
    cdef int side, k
    for side in range(2):
        for k in range(4):
            height = x * pair.hulls[side].points[2 * k]
            height += y * pair.hulls[side].points[2 * k + 1]
            low[side], high[side] = min(low[side], height), max(high[side], height)
    return max(low[1] - high[0], low[0] - high[1])


cdef inline bint are_separated(const HullPair* pair) noexcept nogil:
    """Across either chord, or along their bisector. Paths of which one goes on from
    the other may share that point."""
    cdef double chords[2][2]
    cdef int side
    for side in range(2):
        set_heading(
            chords[side], &pair.hulls[side].points[0], &pair.hulls[side].points[6], 2
        )
    cdef double x = chords[0][0] + chords[1][0], y = chords[0][1] + chords[1][1]
    if same_point(pair.hulls[0].points + 6, pair.hulls[1].points, 2) or (
        same_point(pair.hulls[1].points + 6, pair.hulls[0].points, 2)
    ):
        return (x != 0 or y != 0) and clearance(pair, x, y) >= 0
    if dot(chords[0], chords[1], 2) < 0:
        x, y = chords[0][0] - chords[1][0], chords[0][1] - chords[1][1]
    return (
        clearance(pair, x, y) > 0
        or clearance(pair, -chords[0][1], chords[0][0]) > 0
        or clearance(pair, -chords[1][1], chords[1][0]) > 0
    )


cdef inline bint cross_clearly(const HullPair* pair) noexcept nogil:
    """Whether each path goes from one side of the other's strip to the other side."""
    cdef const Hull* hull
    cdef double[2] chord
    cdef double low, high, start, end
    cdef int side, k
    for side in range(2):
        hull = &pair.hulls[side]
        if not hull.is_cubic and hull.high > hull.low + 1:
            return False  # the corners of its rectangle are not its ends
        for k in range(2):
            chord[k] = hull.points[6 + k] - hull.points[k]
        low, high = INFINITY, -INFINITY
        for k in range(4):
            start = planar_cross(chord, &hull.points[2 * k])
            low, high = min(low, start), max(high, start)
        start = planar_cross(chord, &pair.hulls[1 - side].points[0])
        end = planar_cross(chord, &pair.hulls[1 - side].points[6])
        if not (min(start, end) < low and max(start, end) > high):
            return False
    return True


cdef inline double size_to_halve(const Hull* hull) noexcept nogil:
    """Negative for a single gap, which stays whole."""
    if not hull.is_cubic and hull.high == hull.low + 1:
        return -1
    return max(
        squared_distance(hull.points, hull.points + 4, 2),
        squared_distance(hull.points + 2, hull.points + 6, 2),
    )


cdef inline int halve_larger(Stack* pairs, const Polyline* line) except -1 nogil:
    """Replace the top pair by two. Returns 0 if it is two single gaps."""
    cdef HullPair* second = <HullPair*>peek(pairs, 0)
    cdef int side = size_to_halve(second.hulls + 1) > size_to_halve(second.hulls)
    cdef Hull whole = second.hulls[side]
    if size_to_halve(&whole) < 0:
        return 0
    cdef HullPair* first = <HullPair*>push_copy(pairs)
    cdef Py_ssize_t middle = (whole.low + whole.high) // 2
    second = <HullPair*>peek(pairs, 1)
    if whole.is_cubic:
        split(second.hulls[side].points, first.hulls[side].points, 3, 2, 0.5, 0.5)
    else:
        first.hulls[side] = hull_of_points(line, whole.low, middle)
        second.hulls[side] = hull_of_points(line, middle, whole.high)
    return 1


cdef inline int paths_cross(
    Stack* pairs, const Polyline* line, HullPair whole
) except -1 nogil:
    """For a cubic and any other path."""
    pairs.count = 0
    (<HullPair*>push(pairs))[0] = whole
    for _ in range(MOST_SEPARATIONS):
        if are_separated(<HullPair*>peek(pairs, 0)):
            pop(pairs)
        elif cross_clearly(<HullPair*>peek(pairs, 0)):
            break
        else:
            halve_larger(pairs, line)
        if pairs.count == 0:
            return False
    return True


cdef inline int points_cross(
    Stack* pairs, const Polyline* line, const Hull* hulls
) except -1 nogil:
    """Whether the polyline meets itself where these two paths follow it. They follow it
    loosely, so a quarter as many points beyond each end are taken too."""
    cdef Py_ssize_t margin, low, side
    pairs.count = 0
    cdef HullPair* pair = <HullPair*>push(pairs)
    for side in range(2):
        margin = 1 + (hulls[side].high - hulls[side].low) // 4
        low = max(hulls[side].low - margin, 0)
        pair.hulls[side] = hull_of_points(
            line, low, min(hulls[side].high + margin, line.last)
        )
    while pairs.count:
        spend(pairs.work, 100)
        pair = <HullPair*>peek(pairs, 0)
        if not are_separated(pair):
            if halve_larger(pairs, line):
                continue
            if pair.hulls[0].low != pair.hulls[1].low:
                return True
        pop(pairs)
    return False


cdef inline int is_false_crossing(
    Stack* pairs, const Polyline* line, Hull first, Hull second
) except -1 nogil:
    """Whether two paths cross although their points do not."""
    cdef HullPair pair
    pair.hulls[0], pair.hulls[1] = first, second
    return paths_cross(pairs, line, pair) and not points_cross(pairs, line, pair.hulls)
