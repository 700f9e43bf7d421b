# The contacts of two arcs that have no direction in common.
#
# They cross at most once. If they do not, they are closest at an end of one of them.

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from bernstein._core.toolkit.nets cimport evaluate_net
from bernstein._core.toolkit.newton cimport LAST_STEP
from bernstein._core.toolkit.vectors cimport norm, planar_cross
from bernstein._geometry.intersection.bounded_arc cimport (
    BoundedArc, Foot, across, boxes_apart, end_of, find_end, find_foot, outside_strip,
    separation,
)
from bernstein._geometry.intersection.spans cimport Comparison, Contact, set_place


cdef enum:
    CROSSING_STEPS = 12


cdef inline bint are_transversal(
    const BoundedArc* a, const BoundedArc* b, double reach
) noexcept nogil:
    """Whether all their tangents differ, by so much that any contact is short.

    At an angle θ contact lasts for 2 reach / sin θ. That must be too short for an
    overlap, 8 reaches, or else a negligible part of the arcs.
    """
    cdef double least_sine = fabs(planar_cross(a.chord, b.chord)) - a.spread - b.spread
    return least_sine > 0.25 or least_sine * min(a.size, b.size) > 1024 * reach


cdef inline bint find_crossing(
    const Comparison* c, const BoundedArc* a, const BoundedArc* b, Contact* contact
) noexcept nogil:
    """Newton's method from where the chords cross. Failure proves nothing."""
    cdef double p[4]
    cdef double q[4]
    cdef double turn = planar_cross(a.chord, b.chord), du, dv
    cdef double u = across(b.chord, b.net, a.net) / (turn * a.chord_length)
    cdef double v = -across(a.chord, a.net, b.net) / (turn * b.chord_length)
    cdef Py_ssize_t x
    # An end may be a halt, from which the iteration could not move.
    u, v = min(max(u, 0.05), 0.95), min(max(v, 0.05), 0.95)
    for _ in range(CROSSING_STEPS):
        evaluate_net(a.shape, a.net, u, p)
        evaluate_net(b.shape, b.net, v, q)
        turn = planar_cross(p + 2, q + 2)
        du, dv = across(q + 2, q, p) / turn, across(p + 2, q, p) / turn
        u, v = u + du, v + dv
        if not (-0.25 < u < 1.25 and -0.25 < v < 1.25):
            return False
        # Either the next step would be this one's square, or only rounding is left.
        if fabs(du) + fabs(dv) < LAST_STEP or (
            fabs(p[0] - q[0]) + fabs(p[1] - q[1]) < 2 * DBL_EPSILON
        ):
            if min(u, v) < 0 or max(u, v) > 1:
                return False
            for x in range(2):
                p[x] += du * p[2 + x]
            contact.gap, contact.rank = 0, 0
            contact.sine = fabs(turn) / (norm(p + 2, 2) * norm(q + 2, 2))
            set_place(c, contact, 0, a, u, p)
            set_place(c, contact, 1, b, v, p)
            return True
    return False


cdef inline Py_ssize_t find_end_contacts(
    const Comparison* c, const BoundedArc* a, const BoundedArc* b, Contact* contacts
) noexcept nogil:
    """Write the ends of either arc that are within reach of the other: up to four."""
    cdef const BoundedArc* own
    cdef const BoundedArc* other
    cdef const double* point
    cdef Contact* contact = contacts
    cdef Foot foot
    cdef Py_ssize_t side, end
    for side in range(2):
        own, other = (b if side else a), (a if side else b)
        for end in range(2):
            point = end_of(own, end)
            if boxes_apart(point, point, other, c.reach) or outside_strip(
                other, point, 1, c.reach
            ):
                continue
            if not (own.ranks[end] and meets_landmark(c, other, point, &foot)):
                find_foot(other, point, &foot)
            contact.gap = separation(point, foot.point)
            if contact.gap <= c.reach:
                contact.sine, contact.rank = 0, 0
                set_place(c, contact, side, own, end, point)
                set_place(c, contact, 1 - side, other, foot.u, foot.point)
                contact += 1
    return contact - contacts


cdef inline bint meets_landmark(
    const Comparison* c, const BoundedArc* arc, const double* point, Foot* foot
) noexcept nogil:
    """A landmark that meets another does so exactly, whatever lies nearer."""
    cdef double to_start = separation(point, arc.net)
    cdef double to_end = separation(point, end_of(arc, 1))
    cdef bint at_end = to_end < to_start
    if (to_end if at_end else to_start) > c.tolerance or not arc.ranks[at_end]:
        return False
    find_end(arc, at_end, foot)
    return True
