"""Few cubics with a continuous tangent, within a tolerance of a list of points.

Each cubic starts where the last one ends, in its direction, and is made as long as it
can be, with a free far end. That end serves only the points behind it, so it is a poor
place to go on from. The cubic is therefore cut back, to where it has seen points on
both sides. Only if the next cubic gets further from the uncut end, as at a kink, is it
kept whole. A cubic costs a few passes over its own points, so the time is linear.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, fabs, isnan, sin, sqrt
from libc.string cimport memcpy, memset

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.stack cimport push_many, stack_of, stack_of_rows, to_ndarray
from bernstein._core.toolkit.rounding cimport POINT_ROUNDINGS
from bernstein._core.toolkit.subdivision cimport split
from bernstein._core.toolkit.vectors cimport largest_entry, squared_distance
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, take_doubles,
)
from bernstein._fitting.cubics.course cimport Course
from bernstein._fitting.cubics.crossings cimport HullPair
from bernstein._fitting.cubics.cubic_fit cimport MOST_AXES, MOST_TARGETS, CubicFit
from bernstein._fitting.cubics.longest_cubic cimport (
    FEW_POINTS, LENGTH_PARTS, NEIGHBOURS, Chain, Cubic, bridge_gap, is_kink, is_vertex,
    lengthen, likely_end, remember, try_cubic,
)
from bernstein._fitting.cubics.polyline cimport (
    Polyline, find_corners, load_polyline, point_of, reserve_polyline, set_heading,
)
from bernstein._fitting.cubics.sampled_cubic cimport find_sampled_cubic, middle_of_loop
from bernstein._fitting.cubics.tuning cimport FAINTEST_HANDLE, KEPT_SHARE

cnp.import_array()

# As a share of the largest coordinate. Rounding then takes a part of the tolerance.
cdef double FINEST_TOLERANCE = 1e-13

# Points within this share of the tolerance count as one, which costs 0.3% of it.
cdef double REPEAT_SHARE = 1.0 / 1024
# The last cubic needs a chord of this share of the tolerance to have a direction.
cdef double SHORTEST_CHORD = 1e-4


cdef void start_at(Chain* chain, const double* point, Py_ssize_t first) noexcept nogil:
    memcpy(chain.fit.net, point, chain.line.dim * sizeof(double))
    chain.span.first, chain.span.overlap, chain.kink_at_start = first, -1, False


cdef void skip_crowd(Chain* chain) noexcept nogil:
    """Pass over the points that the start itself is close enough to."""
    cdef Polyline* line = &chain.line
    cdef Py_ssize_t i = chain.span.first
    cdef double distance2
    while True:
        distance2 = squared_distance(chain.fit.net, point_of(line, i), line.dim)
        if distance2 > chain.fit.tolerance2 or i == chain.stop:
            break
        i += 1
    if i > chain.span.first and distance2 < SHORTEST_CHORD**2 * chain.fit.tolerance2:
        i -= 1
    chain.span.first = i


cdef int write_cubic(
    Chain* chain, const double* net, Py_ssize_t start, Py_ssize_t end
) except -1 nogil:
    """In the caller's coordinates. `start` and `end` are points to hit, or -1."""
    cdef Polyline* line = &chain.line
    cdef Py_ssize_t dim = line.dim, size = dim * sizeof(double), k, x
    cdef double* out = <double*>push_many(&chain.points, 4)
    remember(chain, net)
    if start == 0:
        chain.opening = chain.recent[0]
    for k in range(4):
        for x in range(dim):
            out[k * dim + x] = line.origin[x] + net[k * dim + x] / line.scale
    if start >= 0:
        memcpy(out, chain.given + line.source[start] * dim, size)
    if end >= 0:
        memcpy(out + 3 * dim, chain.given + line.source[end] * dim, size)
    return 0


cdef int follow_from_cut(Chain* chain) except -1 nogil:
    """Whether a cubic gets on from the current one, if that is cut back."""
    cdef Cubic* current = &chain.current
    cdef Py_ssize_t dim = chain.line.dim, first = current.first, end = current.end + 1
    cdef double* remainder = chain.remainder
    memcpy(remainder, current.net, 4 * dim * sizeof(double))
    split(remainder, chain.cut_back, 3, dim, KEPT_SHARE, 1 - KEPT_SHARE)
    while current.parameters[first] <= KEPT_SHARE:
        first += 1
    start_at(chain, remainder, first)
    skip_crowd(chain)
    chain.span.overlap, chain.span.earlier = current.end, current.parameters
    set_heading(chain.tangent, chain.cut_back + 2 * dim, chain.cut_back + 3 * dim, dim)
    remember(chain, chain.cut_back)
    if not is_vertex(&chain.line, current.end):
        end = likely_end(chain, current.end)
    return lengthen(chain, current.end, end)


cdef void start_at_end(Chain* chain) noexcept nogil:
    """Go on from the uncut end of the current cubic."""
    cdef Cubic* current = &chain.current
    cdef Py_ssize_t dim = chain.line.dim
    start_at(chain, current.net + 3 * dim, current.end + 1)
    skip_crowd(chain)
    set_heading(chain.tangent, current.net + 2 * dim, current.net + 3 * dim, dim)
    remember(chain, current.net)
    chain.kink_at_start = is_kink(&chain.line, current.end, 1, chain.tangent)


cdef int follow_current(Chain* chain) except -1 nogil:
    """Find the following cubic, and cut the current one back to its start."""
    cdef Py_ssize_t end = chain.current.end, reached
    # A cubic through few points has no noise to average, so it is rarely worth cutting.
    cdef bint is_short = chain.stride < FEW_POINTS
    chain.fit.tangents[0] = chain.tangent
    if is_short:
        start_at_end(chain)
        if lengthen(chain, end, likely_end(chain, end)):
            return 0
    if not follow_from_cut(chain):
        start_at_end(chain)
        if is_short or not lengthen(chain, end, likely_end(chain, end)):
            bridge_gap(chain)
        return 0
    reached = chain.following.end
    if not is_short and reached < chain.stop:
        start_at_end(chain)
        reached = min(reached + (reached - end) // LENGTH_PARTS, chain.stop - 1)
        if lengthen(chain, reached, reached + 1):
            return 0
    memcpy(chain.current.net, chain.cut_back, 4 * chain.line.dim * sizeof(double))
    return 0


cdef void make_room_for_current(Chain* chain) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(NEIGHBOURS - 1, 0, -1):
        chain.recent[i] = chain.recent[i - 1]
    chain.recent_count = min(chain.recent_count + 1, NEIGHBOURS)


cdef int write_sampled_cubic(Chain* chain, Py_ssize_t start) except -1 nogil:
    """In two parts if it has a loop."""
    cdef double* net = chain.fit.net
    cdef double middle = middle_of_loop(&chain.fit)
    chain.current.first, chain.current.end = start + 1, chain.stop
    if not isnan(middle):
        split(net, chain.cut_back, 3, chain.line.dim, middle, 1 - middle)
        make_room_for_current(chain)
        write_cubic(chain, chain.cut_back, start, -1)
        start = -1
    make_room_for_current(chain)
    return write_cubic(chain, net, start, chain.stop)


cdef int fit_run(Chain* chain, Py_ssize_t start) except -1 nogil:
    """The cubics from one corner or end to the next."""
    cdef Polyline* line = &chain.line
    cdef Py_ssize_t stop = chain.stop
    cdef const double* net
    if stop - start >= FEW_POINTS and line.is_corner[stop]:
        if find_sampled_cubic(&chain.fit, line, start, stop):
            return write_sampled_cubic(chain, start)
    start_at(chain, point_of(line, start), start + 1)
    chain.fit.tangents[0] = NULL
    if not try_cubic(chain, stop):
        if not lengthen(chain, start, min(likely_end(chain, start), stop - 1)):
            bridge_gap(chain)
    if start == 0:
        net = chain.following.net
        set_heading(chain.seam_tangent, net, net + line.dim, line.dim)
    while True:
        chain.current, chain.following = chain.following, chain.current
        make_room_for_current(chain)
        if chain.current.end == stop:
            return write_cubic(chain, chain.current.net, start, stop)
        chain.stride = chain.current.end - chain.current.first
        follow_current(chain)
        write_cubic(chain, chain.current.net, start, -1)
        start = -1


cdef int reserve_chain(Chain* chain, Py_ssize_t count) except -1 nogil:
    cdef CubicFit* fit = &chain.fit
    cdef Py_ssize_t dim = chain.line.dim, k
    cdef Workspace* work = chain.work
    fit.dim = dim
    fit.net, fit.saved_net = take_doubles(work, 4 * dim), take_doubles(work, 4 * dim)
    fit.powers, fit.gradients = take_doubles(work, 3 * dim), take_doubles(work, 3 * dim)
    fit.axes = take_doubles(work, MOST_AXES * dim)
    for k in range(MOST_TARGETS):
        fit.targets[k].point = take_doubles(work, dim)
        fit.targets[k].miss = take_doubles(work, dim)
        fit.targets[k].velocity = take_doubles(work, dim)
    chain.current.first = chain.current.end = 0
    chain.current.net = take_doubles(work, 4 * dim)
    chain.following.net = take_doubles(work, 4 * dim)
    chain.cut_back = take_doubles(work, 4 * dim)
    chain.remainder = take_doubles(work, 4 * dim)
    chain.tangent, chain.seam_tangent = take_doubles(work, dim), take_doubles(work, dim)
    memset(chain.seam_tangent, 0, dim * sizeof(double))
    chain.current.parameters = take_doubles(work, count + 1)
    chain.following.parameters = take_doubles(work, count + 1)
    chain.span.parameters, chain.span.cut = take_doubles(work, count + 1), KEPT_SHARE
    chain.points = stack_of_rows(work, dim)
    chain.course = Course(
        take_doubles(work, dim), take_doubles(work, dim), take_doubles(work, dim)
    )
    chain.pairs, chain.recent_count = stack_of(work, sizeof(HullPair)), 0
    return reserve_polyline(work, &chain.line, count)


cdef int load_points(
    Chain* chain, Py_ssize_t count, double largest, double tolerance, double angle
) except -1 nogil:
    """Load the polyline at a size of about 1, from its first corner if it has one."""
    cdef Polyline* line = &chain.line
    cdef Py_ssize_t dim = line.dim, first = 0, i, x
    cdef const double* given = chain.given
    cdef double extent = 0, repeat
    for i in range(count):
        for x in range(dim):
            extent = max(extent, fabs(given[i * dim + x] / 2 - given[x] / 2))
    line.origin, line.scale = chain.given, two_to(-exponent_above(extent))
    tolerance = min(tolerance * line.scale, 8 * sqrt(dim))  # which holds all points
    # Merging repeated points, and rounding, are paid from the tolerance.
    repeat = min(tolerance, 1) * REPEAT_SHARE
    line.tolerance = tolerance - 3 * repeat - min(
        POINT_ROUNDINGS * DBL_EPSILON * sqrt(dim) * (largest * line.scale),
        tolerance / 2,
    )
    while True:
        load_polyline(chain.work, line, chain.given, count, first, repeat)
        if line.last == 0:
            return 0
        find_corners(chain.work, line, angle)
        i = 0
        while i < line.last and not line.is_corner[i]:
            i += 1
        if first or i == 0 or i == line.last:
            break
        first = line.source[i]
    if first:
        line.is_corner[0] = line.is_corner[line.last] = True
    return 0


cdef int fit_chain(Chain* chain) except -1 nogil:
    cdef Polyline* line = &chain.line
    cdef Py_ssize_t start = 0
    if line.last == 0:  # all points are one
        memset(chain.fit.net, 0, 4 * line.dim * sizeof(double))
        return write_cubic(chain, chain.fit.net, 0, 0)
    chain.stride, chain.fit.tolerance2 = line.last // 4, line.tolerance**2
    chain.next_long_guess = 0
    while start < line.last:
        chain.stop = start + 1
        while chain.stop < line.last and not line.is_corner[chain.stop]:
            chain.stop += 1
        fit_run(chain, start)
        start = chain.stop
    return 0


def fit_cubics(cnp.ndarray points, double tolerance, bint closed, double corner_angle):
    """Control points as rows, four for each cubic, for plain points (count, dim)."""
    cdef Workspace work
    cdef Chain chain
    cdef Py_ssize_t count = points.shape[0]
    chain.work, chain.given = &work, <const double*>points.data
    chain.line.dim, chain.line.closed = points.shape[1], closed
    cdef double largest = largest_entry(chain.given, cnp.PyArray_SIZE(points))
    if tolerance < FINEST_TOLERANCE * largest:
        raise ValueError(
            f"tolerance must be at least {FINEST_TOLERANCE} times the largest "
            f"coordinate, which is {largest}; got {tolerance}"
        )
    # No tangent is continuous where the points turn straight back.
    cdef double angle = 2 * sin(min(corner_angle, M_PI - FAINTEST_HANDLE) / 2)
    open_workspace(&work)
    try:
        reserve_chain(&chain, count)
        load_points(&chain, count, largest, tolerance, angle)
        fit_chain(&chain)
        return to_ndarray(&chain.points, 2)
    finally:
        close_workspace(&work)
