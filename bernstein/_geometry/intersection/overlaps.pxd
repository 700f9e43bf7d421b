# Which stretches of contact are overlaps, and which are points.

from libc.math cimport INFINITY
from libc.stdlib cimport qsort

from bernstein._core.stack cimport Stack, item_at, push
from bernstein._core.workspace cimport spend
from bernstein._geometry.intersection.monotone_arcs cimport (
    ArcChain, Place, arc_at, last_point, net_at, taxicab, way_between,
)
from bernstein._geometry.intersection.spans cimport (
    Comparison, Contact, ContactSpan, is_better, is_earlier, push_outwards, span_at,
    way_from,
)
from bernstein._geometry.intersection.stretches cimport (
    STRAND, STRETCH, SpanLinks, is_closed, is_last, link_spans, root_of,
)


cdef enum:
    # Within rounding, it takes about twice this order to fill an eighth of a segment.
    FLAT_ORDER = 7
    # An overlap is longer than the contact of a crossing at a sine of 1/4, and than
    # this many roundings.
    OVERLAP_TOLERANCES = 8
    OVERLAP_ROUNDINGS = 256
    # A touch covers less than one part in so many of a segment.
    TOUCH_PARTS = 8
    # An overlap ends at a landmark if contact goes on for less than one part in so
    # many.
    LANDMARK_PARTS = 100


cdef inline bint is_trivial(
    const Comparison* c, const ContactSpan* span
) noexcept nogil:
    """Whether it holds a place of a curve in contact with that same place."""
    return c.chains[0] == c.chains[1] and c.slack >= way_between(
        c.chains[0], span.best.on[0].arc, span.high[0], span.best.on[1].arc, span.low[1]
    )


cdef inline double strand_extent(
    const Comparison* c, const SpanLinks* links, Py_ssize_t strand
) noexcept nogil:
    """The width plus the height of the box round its arcs of the first curve."""
    cdef const ArcChain* chain = c.chains[0]
    cdef const double* net
    cdef double extent = 0, low, high
    cdef Py_ssize_t last = 2 * chain.shape.degree, x, index
    for x in range(2):
        low, high, index = INFINITY, -INFINITY, strand
        while index >= 0:
            net = net_at(chain, span_at(c, index).best.on[0].arc) + x
            low, high = min(low, net[0], net[last]), max(high, net[0], net[last])
            index = links[index].next_in_strand
        extent += high - low
    return extent


cdef inline bint is_jitter(
    const Comparison* c, const SpanLinks* links, Py_ssize_t strand, const Contact* ends
) noexcept nogil:
    """Whether a strand owes its length to noise below the tolerance.

    A noisy curve goes a long way within a small box. Its backward steps also make a
    strand of their own, which as a whole moves against its heading.
    """
    cdef double travel = way_between(
        c.chains[1], ends[0].on[1].arc, ends[0].on[1].way, ends[1].on[1].arc,
        ends[1].on[1].way,
    )
    return (travel if span_at(c, strand).heading > 0 else -travel) <= c.slack or (
        strand_extent(c, links, strand) <= OVERLAP_TOLERANCES * c.tolerance
    )


cdef inline bint is_flat_touch(
    const Comparison* c, const Contact* ends, double length
) noexcept nogil:
    """Whether a long strand within rounding is a contact of high order.

    A gap that grows as x^k outgrows the reach with a slope of k reach / x. That between
    a curve and its rounded copy does so more gently. By Bézout's theorem k is at most
    the product of the degrees, so a far steeper end is a corner.
    """
    cdef double most = c.chains[0].shape.degree * c.chains[1].shape.degree, order
    cdef Py_ssize_t end
    for end in range(2):
        order = ends[end].sine * (0.5 * length) / c.reach
        if not (ends[end].rank or FLAT_ORDER < order < 2 * most):
            return False
    return c.tolerance == c.rounding


cdef inline bint find_overlap(
    const Comparison* c, const SpanLinks* links, Py_ssize_t strand, Contact* ends
) noexcept nogil:
    """Whether a strand is an overlap. If so, `ends` gets its first and last contact.

    Curves that merely cross or touch stay in contact for a while too. But an exact
    overlap runs from one landmark to another. So a strand counts if most of it does, or
    if it covers_place more of a segment than a touch would.
    """
    cdef const ContactSpan* span = span_at(c, strand)
    cdef const Contact* contact
    cdef Contact landmarks[2]  # the first and the last
    cdef double lengths[2]  # of the longest segment that it meets on each curve
    cdef double least_gap = span.best.gap
    cdef Py_ssize_t index = strand, side, end
    ends[0], ends[1] = span.first, span.last
    landmarks[0].rank = landmarks[1].rank = 0
    lengths[0] = lengths[1] = 0
    while index >= 0:
        span, index = span_at(c, index), links[index].next_in_strand
        if span.heading > 0 and is_trivial(c, span):
            return False
        least_gap = min(least_gap, span.best.gap)
        for side in range(2):
            lengths[side] = max(
                lengths[side],
                arc_at(c.chains[side], span.best.on[side].arc).segment_length,
            )
            contact = &span.last if side else &span.first
            push_outwards(c, ends + side, contact, side)
            if contact.rank:
                for end in range(2):
                    if landmarks[end].rank == 0:
                        landmarks[end] = contact[0]
                    push_outwards(c, landmarks + end, contact, end)

    cdef double segment = min(lengths[0], lengths[1])
    cdef double shortest = max(
        OVERLAP_TOLERANCES * c.tolerance, OVERLAP_ROUNDINGS * c.rounding
    )
    cdef double length = way_from(c, ends, ends + 1)
    cdef double core = way_from(c, landmarks, landmarks + 1) if landmarks[0].rank else 0
    if least_gap > c.tolerance or length <= shortest:
        return False
    if is_jitter(c, links, strand, ends):
        return False
    if core <= shortest:
        return length > segment / TOUCH_PARTS and not is_flat_touch(c, ends, length)
    # Curves that part smoothly at a landmark stay in contact a little beyond it.
    cdef double beyond = max(segment / LANDMARK_PARTS, shortest)
    if way_from(c, ends, landmarks) <= beyond:
        ends[0] = landmarks[0]
    if way_from(c, landmarks + 1, ends + 1) <= beyond:
        ends[1] = landmarks[1]
    return 2 * core >= length or length > segment / TOUCH_PARTS


cdef inline void snap_to_ends(const Comparison* c, Contact* contact) noexcept nogil:
    """Carry the end of an overlap across first or last segments of no length."""
    cdef const ArcChain* chain
    cdef Place* place
    cdef Place last
    cdef Py_ssize_t side
    for side in range(2):
        chain, place = c.chains[side], &contact.on[side]
        last = Place(chain.arcs.count - 1, 1, 0)
        last.way = taxicab(net_at(chain, last.arc), last_point(chain))
        if way_between(chain, 0, 0, place.arc, place.way) <= c.rounding:
            place[0] = Place(0, 0, 0)
        elif way_between(chain, place.arc, place.way, last.arc, last.way) <= c.rounding:
            place[0] = last


cdef inline bint covers_place(
    const Comparison* c, const Contact* ends, const Contact* point, Py_ssize_t side
) noexcept nogil:
    """Whether an overlap covers_place the point's place on one of the curves."""
    cdef const ArcChain* chain = c.chains[side]
    cdef const Place* place = &point.on[side]
    cdef double ways[2]
    cdef Py_ssize_t end
    for end in range(2):
        if place.arc == 0 and place.u == 0 and is_closed(c, side) and is_last(
            chain, &ends[end].on[side]
        ):
            return True
        ways[end] = way_between(
            chain, place.arc, place.way, ends[end].on[side].arc, ends[end].on[side].way
        )
    return min(ways[0], ways[1]) <= c.slack and max(ways[0], ways[1]) >= -c.slack


cdef inline int compare_contacts(const void* p, const void* q) noexcept nogil:
    return is_earlier(<Contact*>q, <Contact*>p) - is_earlier(<Contact*>p, <Contact*>q)


cdef inline int drop_covered(
    Comparison* c, Stack* points, const Stack* overlaps
) except -1 nogil:
    """Drop the points that lie within an overlap on both curves, as where a loop and
    its copy cross."""
    cdef Py_ssize_t count = points.count, kept = 0, overlap, first, last, i
    cdef Contact* found = <Contact*>points.items
    cdef const Contact* ends
    qsort(found, count, sizeof(Contact), compare_contacts)
    for overlap in range(overlaps.count):
        ends = <const Contact*>item_at(overlaps, overlap)
        first, last = 0, 0 if is_last(c.chains[0], ends[1].on) else count
        while first < last:
            i = (first + last) // 2
            if way_from(c, found + i, ends) > c.slack:
                first = i + 1
            else:
                last = i
        for i in range(first, count):
            if way_from(c, ends + 1, found + i) > c.slack:
                break
            spend(c.work, 20)
            if covers_place(c, ends, found + i, 0) and (
                covers_place(c, ends, found + i, 1)
            ):
                found[i].gap = INFINITY
    for i in range(count):
        if found[i].gap != INFINITY:
            found[kept] = found[i]
            kept += 1
    points.count = kept
    return 0


cdef inline int judge_stretches(
    Comparison* c, Stack* points, Stack* overlaps
) except -1 nogil:
    """Push a `Contact` for each point, and a pair of them for each overlap."""
    cdef SpanLinks* links = link_spans(c)
    cdef Py_ssize_t i, root, end
    cdef Contact ends[2]
    cdef Contact* room
    for i in range(c.spans.count):
        spend(c.work, 100)
        root = root_of(links, STRETCH, i)
        if is_trivial(c, span_at(c, i)):
            links[root].is_point = False
        if links[i].parents[STRAND] == i and find_overlap(c, links, i, ends):
            links[root].is_point = False
            room = <Contact*>push(overlaps)
            for end in range(2):
                room[end] = ends[end]
                snap_to_ends(c, room + end)
    for i in range(c.spans.count):
        root = root_of(links, STRETCH, i)
        if is_better(c, &span_at(c, i).best, &span_at(c, root).best):
            span_at(c, root).best = span_at(c, i).best
    for i in range(c.spans.count):
        if links[i].parents[STRETCH] == i and links[i].is_point and (
            span_at(c, i).best.gap <= c.tolerance
        ):
            (<Contact*>push(points))[0] = span_at(c, i).best
    if points.count and overlaps.count:
        drop_covered(c, points, overlaps)
    return 0
