# Contacts, and the spans of unbroken contact that they form on one pair of arcs.

from libc.math cimport INFINITY, fabs

from bernstein._core.stack cimport Stack, push
from bernstein._core.toolkit.vectors cimport dot
from bernstein._core.workspace cimport Workspace
from bernstein._geometry.intersection.bounded_arc cimport BoundedArc
from bernstein._geometry.intersection.monotone_arcs cimport (
    ArcChain, Place, net_at, taxicab, way_between,
)


cdef struct Contact:
    Place on[2]  # the first curve and the second
    double gap
    float sine  # of the angle, where the curves cross or part; otherwise 0
    int rank  # that of both places as landmarks, added


cdef struct ContactSpan:
    # The ways that it covers, on the arcs that its contacts name.
    double low[2]
    double high[2]
    Contact first, last  # along the first curve
    Contact best  # the one to report, if the span is part of a point
    double heading  # positive if the curves run the same way, negative if opposite


cdef struct Comparison:
    Workspace* work
    const ArcChain* chains[2]  # the same one twice, for a curve with itself
    double rounding, tolerance  # the second is at least the first
    # Contact needs a gap within the tolerance, and then lasts while the gap is within
    # `reach`, one rounding more. So noise cannot break a stretch into fragments.
    double reach
    # Places that are no further apart along a curve are one place: twice the reach.
    double slack
    Stack spans  # of ContactSpan
    Py_ssize_t arcs[2]  # the pair that is being searched
    Py_ssize_t first_of_pair  # its first span
    Stack pairs  # of its parts that wait
    Stack ends  # of the intervals that wait, where two parts run side by side
    double* root_room


cdef inline ContactSpan* span_at(const Comparison* c, Py_ssize_t index) noexcept nogil:
    return <ContactSpan*>c.spans.items + index


cdef inline void set_place(
    const Comparison* c, Contact* contact, Py_ssize_t side, const BoundedArc* arc,
    double u, const double* point,
) noexcept nogil:
    """Fill one side of a contact, whose rank starts at 0."""
    cdef Py_ssize_t index = c.arcs[side]
    contact.on[side] = Place(
        index, arc.start + u * arc.width, taxicab(net_at(c.chains[side], index), point)
    )
    contact.rank += arc.ranks[0] if u == 0 else arc.ranks[1] if u == 1 else 0


cdef inline double way_from(
    const Comparison* c, const Contact* start, const Contact* end
) noexcept nogil:
    """Along the first curve."""
    return way_between(
        c.chains[0], start.on[0].arc, start.on[0].way, end.on[0].arc, end.on[0].way
    )


cdef inline bint is_earlier(const Contact* p, const Contact* q) noexcept nogil:
    cdef Py_ssize_t side
    for side in range(2):
        if p.on[side].arc != q.on[side].arc:
            return p.on[side].arc < q.on[side].arc
        if p.on[side].u != q.on[side].u:
            return p.on[side].u < q.on[side].u
    return False


cdef inline void push_outwards(
    const Comparison* c, Contact* end, const Contact* new, bint is_last
) noexcept nogil:
    """Move an end of a stretch out to `new`. At one place, the higher rank wins."""
    if new.rank != end.rank and fabs(way_from(c, end, new)) <= c.slack:
        if new.rank > end.rank:
            end[0] = new[0]
    elif is_earlier(end, new) if is_last else is_earlier(new, end):
        end[0] = new[0]


cdef inline bint is_better(
    const Comparison* c, const Contact* new, const Contact* old
) noexcept nogil:
    """A landmark stands for a point of contact; failing that, the closest place."""
    cdef int new_rank = new.rank if new.gap <= c.tolerance else 0
    cdef int old_rank = old.rank if old.gap <= c.tolerance else 0
    if new_rank != old_rank:
        return new_rank > old_rank
    if new.gap != old.gap and (new_rank == 0 or max(new.gap, old.gap) > c.rounding):
        return new.gap < old.gap
    if new_rank == 0 and new.sine != old.sine:
        return new.sine > old.sine
    return is_earlier(new, old)


cdef inline void clear_span(ContactSpan* span) noexcept nogil:
    span.low[0] = span.low[1] = INFINITY
    span.high[0] = span.high[1] = -INFINITY
    span.heading = 0


cdef inline bint is_empty(const ContactSpan* span) noexcept nogil:
    return span.low[0] > span.high[0]


cdef inline void include_contact(
    const Comparison* c, ContactSpan* span, const Contact* contact
) noexcept nogil:
    cdef Py_ssize_t side
    if is_empty(span):
        span.first = span.last = span.best = contact[0]
    else:
        push_outwards(c, &span.first, contact, False)
        push_outwards(c, &span.last, contact, True)
        if is_better(c, contact, &span.best):
            span.best = contact[0]
    for side in range(2):
        span.low[side] = min(span.low[side], contact.on[side].way)
        span.high[side] = max(span.high[side], contact.on[side].way)


cdef inline double way_to_span(
    const Comparison* c, Py_ssize_t side, const ContactSpan* start,
    const ContactSpan* end
) noexcept nogil:
    """From where one span stops on a curve to where another starts."""
    return way_between(
        c.chains[side], start.best.on[side].arc, start.high[side],
        end.best.on[side].arc, end.low[side],
    )


cdef inline bint adjoin(
    const Comparison* c, const ContactSpan* p, const ContactSpan* q
) noexcept nogil:
    cdef Py_ssize_t side
    for side in range(2):
        if max(way_to_span(c, side, p, q), way_to_span(c, side, q, p)) > c.slack:
            return False
    return True


cdef inline int append_span(Comparison* c, const ContactSpan* span) except -1 nogil:
    (<ContactSpan*>push(&c.spans))[0] = span[0]
    return 0


cdef inline int record_span(
    Comparison* c, ContactSpan* span, const BoundedArc* a, const BoundedArc* b
) except -1 nogil:
    """Keep a span between these parts, with one that it adjoins if there is one."""
    cdef ContactSpan* old
    cdef Py_ssize_t index, side
    if is_empty(span):
        return 0
    span.heading = dot(a.chord, b.chord, 2) * (span.high[0] - span.low[0] + c.rounding)
    for index in range(c.spans.count - 1, c.first_of_pair - 1, -1):
        old = span_at(c, index)
        if adjoin(c, old, span):
            push_outwards(c, &old.first, &span.first, False)
            push_outwards(c, &old.last, &span.last, True)
            if is_better(c, &span.best, &old.best):
                old.best = span.best
            for side in range(2):
                old.low[side] = min(old.low[side], span.low[side])
                old.high[side] = max(old.high[side], span.high[side])
            old.heading += span.heading
            return 0
    return append_span(c, span)
