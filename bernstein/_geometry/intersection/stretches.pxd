# Spans joined into connected stretches of contact.
#
# A stretch branches where a curve doubles back. So it is divided into strands, along
# which the two curves keep one heading, and each strand may be an overlap.

from libc.stdlib cimport qsort

from bernstein._core.workspace cimport spend, take, take_indices
from bernstein._geometry.intersection.bounded_arc cimport separation
from bernstein._geometry.intersection.monotone_arcs cimport (
    ArcChain, Place, last_point, net_at, way_between,
)
from bernstein._geometry.intersection.spans cimport (
    Comparison, Contact, ContactSpan, adjoin, append_span, clear_span, include_contact,
    span_at, way_to_span,
)


cdef enum:
    STRETCH = 0
    STRAND = 1
    # Arcs far shorter than the tolerance give spans that all adjoin each other. Above
    # this many, the sweep leaves out those that it can spare.
    CROWD = 32


cdef struct SpanLinks:
    # Two union-find forests, in which each root is the least index of its set.
    Py_ssize_t parents[2]
    Py_ssize_t next_in_strand  # -1 at the end
    bint is_point  # for the root of a stretch


cdef struct SpanStart:
    Py_ssize_t arc
    double way
    Py_ssize_t second_arc, index


cdef inline Py_ssize_t root_of(
    SpanLinks* links, int forest, Py_ssize_t index
) noexcept nogil:
    cdef Py_ssize_t parent = links[index].parents[forest]
    while parent != index:
        links[index].parents[forest] = links[parent].parents[forest]
        index, parent = parent, links[parent].parents[forest]
    return index


cdef inline void unite(
    SpanLinks* links, int forest, Py_ssize_t i, Py_ssize_t j
) noexcept nogil:
    i, j = root_of(links, forest, i), root_of(links, forest, j)
    links[max(i, j)].parents[forest] = min(i, j)


cdef inline int compare_starts(const void* left, const void* right) noexcept nogil:
    cdef const SpanStart* p = <const SpanStart*>left
    cdef const SpanStart* q = <const SpanStart*>right
    if p.arc != q.arc:
        return 1 if p.arc > q.arc else -1
    if p.way != q.way:
        return 1 if p.way > q.way else -1
    return (p.second_arc > q.second_arc) - (p.second_arc < q.second_arc)


cdef inline bint is_closed(const Comparison* c, Py_ssize_t side) noexcept nogil:
    cdef const ArcChain* chain = c.chains[side]
    return chain.arcs.count > 1 and (
        separation(net_at(chain, 0), last_point(chain)) <= c.tolerance
    )


cdef inline bint is_last(const ArcChain* chain, const Place* place) noexcept nogil:
    return place.u == 1 and place.arc == chain.arcs.count - 1


cdef inline bint wrap_to_start(const Comparison* c, Contact* contact) noexcept nogil:
    """Move a contact from the end of a closed curve to its start, if it is at one."""
    cdef bint moved = False
    cdef Py_ssize_t side
    for side in range(2):
        if is_last(c.chains[side], &contact.on[side]) and is_closed(c, side):
            contact.on[side], moved = Place(0, 0, 0), True
    if moved and c.chains[0] == c.chains[1]:
        contact.on[0], contact.on[1] = contact.on[1], contact.on[0]
    return moved


cdef inline bint ends_in(
    const Comparison* c, const ContactSpan* span, const ContactSpan* other
) noexcept nogil:
    """Whether either end of a span adjoins another.

    A long span holds only one diagonal of the rectangle of its ways. Where a curve runs
    three times along a line, two rectangles touch at corners that are no contacts.
    """
    cdef ContactSpan corner = span[0]
    cdef Py_ssize_t end
    for end in range(2):
        corner.low[0] = corner.high[0] = span.high[0] if end else span.low[0]
        corner.low[1] = corner.high[1] = (
            span.high[1] if end == (span.heading > 0) else span.low[1]
        )
        if adjoin(c, &corner, other):
            return True
    return False


cdef inline bint stands_for(
    const Comparison* c, const ContactSpan* earlier, const ContactSpan* span
) noexcept nogil:
    """Whether all that touches a span also adjoins one that starts earlier."""
    cdef const ArcChain* chain
    cdef Py_ssize_t side, start, end
    for side in range(2):
        chain = c.chains[side]
        start, end = earlier.best.on[side].arc, span.best.on[side].arc
        if c.slack / 4 < max(
            way_between(chain, start, earlier.high[side], end, span.high[side]),
            way_between(chain, end, span.low[side], start, earlier.low[side]),
        ):
            return False
    return True


cdef inline bint link_pair(
    const Comparison* c, SpanLinks* links, Py_ssize_t i, Py_ssize_t j
) noexcept nogil:
    """Join two spans if they adjoin. Return whether that put them in one strand."""
    cdef const ContactSpan* p = span_at(c, i)
    cdef const ContactSpan* q = span_at(c, j)
    if not adjoin(c, p, q):
        return False
    unite(links, STRETCH, i, j)
    if p.heading * q.heading > 0 and (ends_in(c, p, q) or ends_in(c, q, p)):
        unite(links, STRAND, i, j)
        return True
    return False


cdef inline int sweep_spans(Comparison* c, SpanLinks* links) except -1 nogil:
    """Join the spans that adjoin, in the order of their starts on the first curve."""
    cdef SpanStart* starts = <SpanStart*>take(c.work, c.spans.count, sizeof(SpanStart))
    cdef Py_ssize_t* active = take_indices(c.work, c.spans.count)
    cdef Py_ssize_t active_count = 0, stand_in = 0, kept, i, j, index
    cdef const ContactSpan* span
    for i in range(c.spans.count):
        span = span_at(c, i)
        starts[i] = SpanStart(span.best.on[0].arc, span.low[0], span.best.on[1].arc, i)
    qsort(starts, c.spans.count, sizeof(SpanStart), compare_starts)
    for i in range(c.spans.count):
        index = starts[i].index
        span = span_at(c, index)
        spend(c.work, 50)
        # In a crowd, the span that stood for the last one mostly stands for this too.
        if (
            active_count > CROWD and stands_for(c, span_at(c, stand_in), span)
            and link_pair(c, links, index, stand_in)
        ):
            continue
        spend(c.work, 20 * active_count)
        kept, stand_in = 0, index
        for j in range(active_count):
            if way_to_span(c, 0, span_at(c, active[j]), span) > c.slack:
                continue
            if (
                link_pair(c, links, index, active[j]) and active_count > CROWD
                and stands_for(c, span_at(c, active[j]), span)
            ):
                stand_in = active[j]
            active[kept] = active[j]
            kept += 1
        active[kept], active_count = index, kept + (stand_in == index)
    return 0


cdef inline SpanLinks* link_spans(Comparison* c) except NULL nogil:
    """The stretch and the strand of each span."""
    cdef Py_ssize_t found = c.spans.count, i, j
    cdef ContactSpan image
    cdef Contact contact
    cdef const ContactSpan* span
    # The ends of a closed curve are one place. So a contact at its end gets an image at
    # its start, with no heading, in the same stretch.
    cdef Py_ssize_t* originals = take_indices(c.work, 3 * found)
    for i in range(found):
        for j in range(3):
            span = span_at(c, i)
            contact = span.first if j == 0 else span.last if j == 1 else span.best
            if wrap_to_start(c, &contact):
                clear_span(&image)
                include_contact(c, &image, &contact)
                originals[c.spans.count - found] = i
                append_span(c, &image)

    cdef SpanLinks* links = <SpanLinks*>take(c.work, c.spans.count, sizeof(SpanLinks))
    for i in range(c.spans.count):
        links[i].parents[STRETCH] = i if i < found else originals[i - found]
        links[i].parents[STRAND], links[i].next_in_strand = i, -1
        links[i].is_point = True
    sweep_spans(c, links)
    for i in range(c.spans.count):
        j = root_of(links, STRAND, i)
        if j != i:
            links[i].next_in_strand = links[j].next_in_strand
            links[j].next_in_strand = i
    return links
