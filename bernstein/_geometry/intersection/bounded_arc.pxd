# A part of a monotone arc, with the bounds that tell whether it can meet another.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt

from bernstein._core.toolkit.nets cimport NetShape, evaluate_net
from bernstein._core.toolkit.newton cimport NewtonSearch, newton_step, start_newton
from bernstein._core.toolkit.vectors cimport dot


cdef extern from * nogil:
    # Newton's last step along an arc. It leaves its square times the second derivative,
    # which the arc's weights can make a million times its size.
    const double ARC_STEP "1e-12"


cdef struct BoundedArc:
    const NetShape* shape
    double* net
    double start, width  # its interval on the monotone arc
    int ranks[2]  # of its ends as landmarks
    double noise  # lengths below this are lost in rounding
    # `survey` fills the rest.
    double low[2]
    double high[2]
    double size  # the longer side of the box
    double chord[2]  # a unit vector
    double chord_length
    double below, above  # the strip about the chord
    double spread  # the tangent of the widest angle between the chord and an edge


cdef struct Foot:
    # The point of an arc that is nearest to a point close by.
    double u
    double point[2]
    double tangent[2]  # a unit vector


cdef inline double separation(const double* p, const double* q) noexcept nogil:
    return sqrt((p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]))


cdef inline double along(
    const double* direction, const double* start, const double* point
) noexcept nogil:
    return direction[0] * (point[0] - start[0]) + direction[1] * (point[1] - start[1])


cdef inline double across(
    const double* direction, const double* start, const double* point
) noexcept nogil:
    return direction[0] * (point[1] - start[1]) - direction[1] * (point[0] - start[0])


cdef inline const double* end_of(const BoundedArc* arc, Py_ssize_t end) noexcept nogil:
    return arc.net + 2 * arc.shape.degree * end


cdef inline void survey(BoundedArc* arc) noexcept nogil:
    cdef const double* p = arc.net
    cdef const double* end = end_of(arc, 1)
    cdef double length = separation(p, end), height, last_height = 0, rise, run
    cdef double steepest_rise = 0, steepest_run = 1
    cdef Py_ssize_t k, x
    for x in range(2):
        arc.chord[x] = (end[x] - p[x]) / length if length > 0 else x
        arc.low[x], arc.high[x] = min(p[x], end[x]), max(p[x], end[x])
    arc.size = max(arc.high[0] - arc.low[0], arc.high[1] - arc.low[1])
    arc.chord_length, arc.below, arc.above = length, 0, 0
    for k in range(1, arc.shape.degree + 1):
        height = across(arc.chord, p, p + 2 * k)
        arc.below, arc.above = min(arc.below, height), max(arc.above, height)
        # An edge that is mere rounding, as at a cusp, has no direction.
        rise = fabs(height - last_height) - arc.noise
        run = along(arc.chord, p + 2 * k - 2, p + 2 * k) + arc.noise
        if run <= 0:
            steepest_rise = INFINITY
        elif rise * steepest_run > steepest_rise * run:
            steepest_rise, steepest_run = rise, run
        last_height = height
    arc.spread = steepest_rise / steepest_run


cdef inline bint boxes_apart(
    const double* low, const double* high, const BoundedArc* arc, double reach
) noexcept nogil:
    return max(
        low[0] - arc.high[0], arc.low[0] - high[0],
        low[1] - arc.high[1], arc.low[1] - high[1],
    ) > reach


cdef inline bint outside_strip(
    const BoundedArc* arc, const double* points, Py_ssize_t count, double reach
) noexcept nogil:
    cdef double low = INFINITY, high = -INFINITY, height
    cdef Py_ssize_t k
    for k in range(count):
        height = across(arc.chord, arc.net, points + 2 * k)
        low, high = min(low, height), max(high, height)
    return low > arc.above + reach or high < arc.below - reach


cdef inline bint apart(
    const BoundedArc* a, const BoundedArc* b, double reach
) noexcept nogil:
    """Whether the bounds show that the arcs are further apart than `reach`."""
    return (
        boxes_apart(a.low, a.high, b, reach)
        or outside_strip(a, b.net, b.shape.degree + 1, reach)
        or outside_strip(b, a.net, a.shape.degree + 1, reach)
    )


cdef inline void find_end(
    const BoundedArc* arc, Py_ssize_t end, Foot* foot
) noexcept nogil:
    """An end as a foot. Its tangent looks past retracted handles."""
    cdef const double* point = end_of(arc, end)
    cdef Py_ssize_t inwards = 1 - 2 * end, k, x
    cdef double length
    foot.u = end
    for x in range(2):
        foot.point[x], foot.tangent[x] = point[x], arc.chord[x]
    for k in range(1, arc.shape.degree):
        length = separation(point, point + 2 * k * inwards)
        if length > 16 * arc.noise:
            for x in range(2):
                foot.tangent[x] = (
                    inwards * (point[2 * k * inwards + x] - point[x]) / length
                )
            return


cdef inline void find_foot(
    const BoundedArc* arc, const double* point, Foot* foot
) noexcept nogil:
    cdef double there[4]
    cdef double lead[2]  # how far each end is ahead of the point
    cdef double speed, ahead
    cdef bint searching = True
    cdef Py_ssize_t x
    for x in range(2):
        find_end(arc, x, foot)
        lead[x] = along(foot.tangent, point, foot.point)
        if (lead[x] <= 0 if x else lead[x] >= 0):
            return
    cdef double guess = lead[0] / (lead[0] - lead[1])
    cdef NewtonSearch search = start_newton(0, 1, guess, ARC_STEP)
    while True:
        evaluate_net(arc.shape, arc.net, search.t, there)
        # Where the velocity is lost in rounding, the chord gives the direction.
        for x in range(2):
            there[2 + x] += arc.noise * arc.chord[x]
        speed = sqrt(dot(there + 2, there + 2, 2))
        ahead = along(there + 2, point, there)
        if not searching or fabs(ahead) <= 0.5 * DBL_EPSILON * speed:
            break
        searching = newton_step(&search, ahead, speed * speed)
    foot.u = search.t
    for x in range(2):
        foot.point[x] = there[x]
        foot.tangent[x] = there[2 + x] / speed if speed > 0 else arc.chord[x]
