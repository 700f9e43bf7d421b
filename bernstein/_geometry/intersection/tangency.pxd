# The point of a touch, from a place near it.
#
# Over the common tangent, the gap between the curves is a series Σ g_k x^k. At a
# contact of order k it stays below δ over a stretch of δ^(1/k), but its derivative of
# order k - 1 has a simple root there, which Newton's method finds to full accuracy.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, pow, sqrt

from bernstein._core.toolkit.nets cimport (
    NetShape, evaluate_net, numerator_of, weights_of,
)
from bernstein._core.toolkit.values cimport divide_series, value_at
from bernstein._core.toolkit.vectors cimport dot, planar_cross
from bernstein._geometry.intersection.bounded_arc cimport along, separation
from bernstein._geometry.intersection.monotone_arcs cimport net_at, on_segment
from bernstein._geometry.intersection.spans cimport Comparison, Contact


cdef enum:
    TERMS = 13  # enough for contact of order 12
    TOUCH_STEPS = 10


cdef inline void expand_net(
    const NetShape* shape, const double* net, double u, double* series, double* room
) noexcept nogil:
    """The Taylor coefficients at u, (TERMS, 2). `room` holds degree + 1 doubles."""
    cdef double weight[TERMS]
    cdef Py_ssize_t n = shape.degree, x, k, j
    cdef double term
    for x in range(2 + shape.rational):
        for j in range(n + 1):
            room[j] = (
                numerator_of(shape, net)[2 * j + x] if x < 2
                else weights_of(shape, net)[j]
            )
        for k in range(TERMS):
            term = value_at(room, 1, n - k, u) if k <= n else 0
            if x < 2:
                series[2 * k + x] = term
            else:
                weight[k] = term
            for j in range(n - k):
                room[j] = (room[j + 1] - room[j]) * (n - k) / (k + 1)
    if shape.rational:
        for x in range(2):
            divide_series(series + x, 2, weight, TERMS)


cdef inline void add_graph(
    const double* series, const double* tangent, double sign, double* graph
) noexcept nogil:
    """Add the series of the height over the tangent, in the distance along it."""
    cdef double height[TERMS]
    cdef double power[TERMS]  # the series of that distance to the k
    cdef double term
    cdef Py_ssize_t k, i, j
    for k in range(TERMS):
        height[k], power[k] = planar_cross(tangent, series + 2 * k), k == 0
    for k in range(TERMS):
        term = height[k] / power[k]
        graph[k] += sign * term
        for i in range(TERMS - 1, k - 1, -1):
            height[i] -= term * power[i]
            power[i] = 0
            for j in range(k, i):
                power[i] += power[j] * dot(tangent, series + 2 * (i - j), 2)


cdef inline void refine_touch(
    const Comparison* c, Contact* contact, double* room
) noexcept nogil:
    """Improve its parameters, which may then lie beyond their arcs. They stay as they
    are where the curves are not smooth."""
    cdef double series[2][2 * TERMS]
    cdef double gap[TERMS]
    cdef double tangent[2]
    cdef const double* nets[2]
    cdef double* p = series[0]
    cdef double* q = series[1]
    cdef Contact trial = contact[0]
    cdef double speed, extent, linear_extent, shortest, step = INFINITY
    cdef Py_ssize_t side, k, order
    for _ in range(TOUCH_STEPS):
        for side in range(2):
            if not 0 <= on_segment(c.chains[side], &trial.on[side]) <= 1:
                return
            nets[side] = net_at(c.chains[side], trial.on[side].arc)
            expand_net(
                &c.chains[side].shape, nets[side], trial.on[side].u, series[side], room
            )
        if not separation(p, q) <= c.reach:
            return
        contact[0] = trial
        if fabs(step) <= DBL_EPSILON:
            return
        speed = sqrt(dot(p + 2, p + 2, 2))
        for k in range(2):
            tangent[k], q[k], p[k] = p[2 + k] / speed, q[k] - p[k], 0
        for k in range(TERMS):
            gap[k] = 0
        add_graph(q, tangent, 1, gap)
        add_graph(p, tangent, -1, gap)
        # The term that first outgrows the reach gives the order of the contact.
        # It must beat the linear term by a margin. Otherwise the gap leaves the reach
        # between this crossing and the next, and they are not one contact.
        order, shortest = 1, 16 * c.reach / fabs(gap[1])
        linear_extent = shortest
        for k in range(2, TERMS):
            extent = pow(16 * c.reach / fabs(gap[k]), 1.0 / k)
            if extent < min(shortest, linear_extent / (2 if k == 2 else 4)):
                order, shortest = k, extent
        if order == 1 and fabs(gap[0]) <= DBL_EPSILON:
            return  # a plain crossing, about which further steps would only wander
        step = -gap[order - 1] / (order * gap[order])
        if not fabs(step) <= 2 * shortest:
            return
        trial.on[0].u += step / speed
        trial.on[1].u += step / dot(tangent, q + 2, 2)
        # The second curve follows, to the foot of the first.
        evaluate_net(&c.chains[0].shape, nets[0], trial.on[0].u, p)
        for _ in range(3):
            evaluate_net(&c.chains[1].shape, nets[1], trial.on[1].u, q)
            trial.on[1].u += along(q + 2, q, p) / dot(q + 2, q + 2, 2)
