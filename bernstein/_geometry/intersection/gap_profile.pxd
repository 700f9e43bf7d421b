# The contacts of two nearly straight arcs that run side by side.
#
# The signed distance from a(s) to b is a smooth function of s. An interpolant finds its
# extremes, and between those it is monotone. So the work is the same whether the arcs
# are far apart, a rounding apart, or one curve in two parametrisations.

from libc.float cimport DBL_EPSILON
from libc.math cimport copysign, fabs, sqrt

from bernstein._core.stack cimport peek, pop, push_double
from bernstein._core.toolkit.nets cimport evaluate_net
from bernstein._core.toolkit.newton cimport NewtonSearch, newton_step, start_newton
from bernstein._core.toolkit.vectors cimport dot, planar_cross
from bernstein._core.workspace cimport spend
from bernstein._geometry.interpolant cimport (
    FIT_DEGREE, MOST_BISECTIONS, Interpolant, chebyshev_point, extremes_of, interpolate,
)
from bernstein._geometry.intersection.bounded_arc cimport (
    ARC_STEP, BoundedArc, Foot, across, along, end_of, find_end, find_foot, separation,
)
from bernstein._geometry.intersection.spans cimport (
    Comparison, Contact, ContactSpan, clear_span, include_contact, record_span,
    set_place,
)


cdef struct GapSample:
    double s
    double on_a[4]  # the point and the velocity
    Foot foot
    double gap  # positive if the point is to the left of b


cdef inline void sample_gap(
    const BoundedArc* a, const BoundedArc* b, double s, GapSample* sample
) noexcept nogil:
    sample.s = s
    evaluate_net(a.shape, a.net, s, sample.on_a)
    find_foot(b, sample.on_a, &sample.foot)
    sample.gap = across(sample.foot.tangent, sample.foot.point, sample.on_a)
    # Near a cusp the foot can stop at an end of b, short of being abreast.
    if not 0 < sample.foot.u < 1 and (
        fabs(along(sample.foot.tangent, sample.foot.point, sample.on_a)) > 4 * b.noise
    ):
        sample.gap = copysign(separation(sample.foot.point, sample.on_a), sample.gap)


cdef inline double abreast_of_end(
    const BoundedArc* a, const BoundedArc* b, Py_ssize_t end, double heading
) noexcept nogil:
    """Where a passes the normal at an end of b; 0 or 1 if it does not."""
    cdef Foot foot
    cdef double there[4]
    cdef double ahead
    find_end(b, end, &foot)
    cdef double before = heading * along(foot.tangent, foot.point, a.net)
    cdef double after = heading * along(foot.tangent, foot.point, end_of(a, 1))
    if before >= 0 or after <= 0:
        return 0 if before >= 0 else 1
    cdef NewtonSearch search = start_newton(0, 1, before / (before - after), ARC_STEP)
    while True:
        evaluate_net(a.shape, a.net, search.t, there)
        ahead = heading * along(foot.tangent, foot.point, there)
        if fabs(ahead) <= 0.5 * DBL_EPSILON or not newton_step(
            &search, ahead, heading * dot(foot.tangent, there + 2, 2)
        ):
            return search.t


cdef inline void solve_for_gap(
    const BoundedArc* a, const BoundedArc* b, const GapSample* p, const GapSample* q,
    double level, GapSample* found,
) noexcept nogil:
    """The sample between p and q whose gap is `level`, which lies between theirs."""
    cdef double rising = copysign(1, q.gap - p.gap)
    cdef double guess = p.s + (q.s - p.s) * ((level - p.gap) / (q.gap - p.gap))
    cdef NewtonSearch search = start_newton(p.s, q.s, guess, 1e-12 * (q.s - p.s))
    cdef bint searching = True
    while True:
        sample_gap(a, b, search.t, found)
        if not searching or fabs(found.gap - level) <= DBL_EPSILON / 16:
            return
        searching = newton_step(
            &search, rising * (found.gap - level),
            rising * planar_cross(found.foot.tangent, found.on_a + 2),
        )


cdef inline int record_between(
    Comparison* c, const BoundedArc* a, const BoundedArc* b, const GapSample* p,
    const GapSample* q,
) except -1 nogil:
    """Record the contact between two samples, where the gap is monotone."""
    cdef GapSample sample
    cdef Contact contact
    cdef ContactSpan span
    cdef Py_ssize_t task
    if min(p.gap, q.gap) > c.reach or max(p.gap, q.gap) < -c.reach:
        return 0
    clear_span(&span)
    for task in range(3 if p.gap * q.gap < 0 else 2):  # the two ends, and a crossing
        sample = q[0] if task else p[0]
        contact.gap = 0 if task == 2 else min(fabs(sample.gap), c.reach)
        if contact.gap < fabs(sample.gap):
            solve_for_gap(a, b, p, q, copysign(contact.gap, sample.gap), &sample)
            if fabs(sample.gap) > contact.gap + c.rounding:  # the gap jumps there
                continue
        contact.sine, contact.rank = 0, 0
        if task == 2 or contact.gap == c.reach:
            contact.sine = fabs(planar_cross(sample.foot.tangent, sample.on_a + 2)) / (
                sqrt(dot(sample.on_a + 2, sample.on_a + 2, 2)) + a.noise
            )
        set_place(c, &contact, 0, a, sample.s, sample.on_a)
        set_place(c, &contact, 1, b, sample.foot.u, sample.foot.point)
        include_contact(c, &span, &contact)
    return record_span(c, &span, a, b)


cdef inline int record_side_by_side(
    Comparison* c, const BoundedArc* a, const BoundedArc* b
) except -1 nogil:
    """Record all contact where the arcs are abreast of each other."""
    cdef bint forwards = dot(a.chord, b.chord, 2) > 0
    cdef double heading = 1 if forwards else -1, low, high
    cdef double gaps[FIT_DEGREE + 1]
    cdef double turns[FIT_DEGREE]
    cdef GapSample samples[FIT_DEGREE + 1]
    cdef Interpolant fit
    cdef Py_ssize_t j, count
    low = abreast_of_end(a, b, not forwards, heading)
    c.ends.count = 0
    push_double(&c.ends, abreast_of_end(a, b, forwards, heading))
    while c.ends.count:
        high = (<double*>peek(&c.ends, 0))[0]
        if not low < high:
            break
        spend(c.work, 200 * (a.shape.size + b.shape.size))
        for j in range(FIT_DEGREE + 1):
            sample_gap(a, b, chebyshev_point(j, low, high), samples + j)
            gaps[j] = samples[j].gap
        interpolate(&fit, gaps)
        if max(fit.least, -fit.most) <= c.reach + 4 * fit.error:
            # The gap need not be smooth on a scale below its own size.
            if (
                fit.error > a.noise + 1e-6 * c.tolerance
                and separation(samples[0].on_a, samples[FIT_DEGREE].on_a) > c.reach / 4
                and c.ends.count <= MOST_BISECTIONS and low < 0.5 * (low + high) < high
            ):
                push_double(&c.ends, 0.5 * (low + high))
                continue
            count = extremes_of(&fit, turns, c.root_room)
            for j in range(count):
                sample_gap(a, b, low + turns[j] * (high - low), samples + j + 1)
            samples[count + 1] = samples[FIT_DEGREE]
            for j in range(count + 1):
                record_between(c, a, b, samples + j, samples + j + 1)
        low = (<double*>pop(&c.ends))[0]
    return 0
