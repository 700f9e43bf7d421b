"""All intersections of two planar curves, or of one with itself.

Each pair of monotone arcs that come close is halved until its parts are apart, or cross
at a clear angle, or are nearly straight and run side by side.
"""

cimport numpy as cnp
from libc.math cimport sqrt
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from bernstein._algebra.roots.isolation cimport root_room_size
from bernstein._core.entry.checks cimport finite_number
from bernstein._core.entry.requirements cimport one_to_search
from bernstein._core.numbers.exponents cimport two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport (
    Stack, item_at, peek, pop, push, push_copy, stack_of, stack_of_rows, to_ndarray,
)
from bernstein._core.toolkit.curves cimport Curves, parameter_of
from bernstein._core.toolkit.nets cimport (
    NetShape, SharedFrame, cut_net, find_frame, load_net,
)
from bernstein._core.toolkit.rounding cimport VISIBLE_SHARE
from bernstein._core.toolkit.vectors cimport dot
from bernstein._core.workspace cimport (
    Workspace, close_workspace, give_back, open_workspace, spend, take_doubles,
)
from bernstein._geometry.interpolant cimport FIT_DEGREE, WIDEST_SAMPLED
from bernstein._geometry.intersection.bounded_arc cimport (
    BoundedArc, apart, end_of, survey,
)
from bernstein._geometry.intersection.close_pairs cimport (
    ArcGroup, ClosePairs, FatArc, PairBlock, is_single, may_meet, next_block,
    start_close_pairs,
)
from bernstein._geometry.intersection.crossings cimport (
    are_transversal, find_crossing, find_end_contacts,
)
from bernstein._geometry.intersection.gap_profile cimport record_side_by_side
from bernstein._geometry.intersection.monotone_arcs cimport (
    CURVE_END, ArcChain, MonotoneArc, Place, arc_at, cut_into_arcs, net_at, on_segment,
    taxicab,
)
from bernstein._geometry.intersection.overlaps cimport judge_stretches
from bernstein._geometry.intersection.spans cimport (
    Comparison, Contact, ContactSpan, append_span, clear_span, include_contact,
    record_span,
)
from bernstein._geometry.intersection.tangency cimport refine_touch

cnp.import_array()

cdef enum:
    # Halvings of one arc. Fewer bring it down to a rounding, at any weights and degree.
    DEEPEST = 72


cdef extern from * nogil:
    # The tangent of 7°.
    const double STRAIGHT_SPREAD "0.125"


cdef bint is_straight(
    const Comparison* c, const BoundedArc* part, Py_ssize_t side
) noexcept nogil:
    """Whether samples can stand for it: its tangent stays near its chord."""
    cdef const MonotoneArc* arc = arc_at(c.chains[side], c.arcs[side])
    return part.spread <= STRAIGHT_SPREAD and (
        part.width * (arc.high - arc.low) * part.shape.degree <= WIDEST_SAMPLED
    )


cdef bint is_point(const Comparison* c, const BoundedArc* part) noexcept nogil:
    return part.size <= c.rounding or part.width <= two_to(-DEEPEST)


cdef bint continues_ahead(
    const Comparison* c, const BoundedArc* a, const BoundedArc* b
) noexcept nogil:
    """Whether b follows a on one curve, and together they turn by less than a right
    angle. Such parts meet only at their joint."""
    return (
        c.chains[0] == c.chains[1] and c.arcs[0] + 1 == c.arcs[1]
        and b.start == 0 and a.start + a.width == 1
        and dot(a.chord, b.chord, 2) > a.spread + b.spread
        and taxicab(end_of(a, 1), b.net) <= c.rounding
    )


cdef int settle(
    Comparison* c, const BoundedArc* a, const BoundedArc* b, bint a_simple,
    bint b_simple,
) except -1 nogil:
    """Record the contacts of two parts and return 1, or return 0 to have them halved.

    A part is simple if it is straight or a point.
    """
    cdef bint has_point = is_point(c, a) or is_point(c, b)
    cdef bint transversal = not has_point and are_transversal(a, b, c.reach)
    if not (transversal or a_simple and b_simple):
        return 0
    cdef Contact contacts[5]
    cdef ContactSpan span
    cdef Py_ssize_t count = find_end_contacts(c, a, b, contacts), i
    cdef bint crossed = False
    if transversal:
        for i in range(count):
            crossed |= contacts[i].gap <= c.rounding
        if find_crossing(c, a, b, contacts + count):
            count += 1
        elif not (crossed or apart(a, b, 0)):
            return 0
    clear_span(&span)
    for i in range(count):
        include_contact(c, &span, contacts + i)
        if i + 1 == count or not (transversal or has_point):
            record_span(c, &span, a, b)
            clear_span(&span)
    if not (transversal or has_point):
        record_side_by_side(c, a, b)
    return 1


cdef struct ArcPair:
    # The nets of both parts follow it in memory.
    BoundedArc parts[2]


cdef inline ArcPair* pair_at(Comparison* c, Py_ssize_t depth) noexcept nogil:
    """As `peek`, with the parts pointed to where their nets are now."""
    cdef ArcPair* pair = <ArcPair*>peek(&c.pairs, depth)
    pair.parts[0].net = <double*>(pair + 1)
    pair.parts[1].net = pair.parts[0].net + c.chains[0].shape.size
    return pair


cdef int side_to_halve(
    Comparison* c, const BoundedArc* a, const BoundedArc* b
) except -2 nogil:
    """0 for a and 1 for b; or -1 if they are apart, or their contacts are recorded."""
    if continues_ahead(c, a, b) or apart(a, b, c.reach):
        return -1
    cdef bint a_simple = is_point(c, a) or is_straight(c, a, 0)
    cdef bint b_simple = is_point(c, b) or is_straight(c, b, 1)
    if settle(c, a, b, a_simple, b_simple):
        return -1
    # Halving a simple part below the reach would make pairs that all stay in contact.
    cdef bint halve_a = a.size >= b.size
    if a_simple != b_simple and (a.size if a_simple else b.size) <= 4 * c.reach:
        halve_a = b_simple
    if is_point(c, a if halve_a else b):
        halve_a = not halve_a
    return 0 if halve_a else 1


cdef int halve_part(Comparison* c, Py_ssize_t side) except -1 nogil:
    """Replace the top pair by two, of which that with the first half lies on top."""
    cdef BoundedArc* halves[2]
    cdef Py_ssize_t half
    push_copy(&c.pairs)
    for half in range(2):
        halves[half] = &pair_at(c, half).parts[side]
    cdef const NetShape* shape = halves[0].shape
    spend(c.work, 100 + shape.size * shape.degree)
    cut_net(shape, halves[1].net, 0.5, halves[0].net, halves[1].net)
    for half in range(2):
        halves[half].width *= 0.5
        halves[half].start += half * halves[half].width
        halves[half].ranks[1 - half] = 0
        survey(halves[half])
    return 0


cdef int search_pair(Comparison* c) except -1 nogil:
    """Record the spans of the two arcs in `c.arcs`."""
    cdef const ArcChain* chain
    cdef BoundedArc* whole
    cdef Py_ssize_t side
    push(&c.pairs)
    cdef ArcPair* pair = pair_at(c, 0)
    for side in range(2):
        chain, whole = c.chains[side], &pair.parts[side]
        memcpy(
            whole.net, net_at(chain, c.arcs[side]), chain.shape.size * sizeof(double)
        )
        whole.shape, whole.start, whole.width = &chain.shape, 0, 1
        whole.ranks, whole.noise = arc_at(chain, c.arcs[side]).ranks, c.rounding / 4
        survey(whole)
    spend(c.work, 100 + c.pairs.item_size)
    c.first_of_pair = c.spans.count
    while c.pairs.count:
        pair = pair_at(c, 0)
        side = side_to_halve(c, &pair.parts[0], &pair.parts[1])
        if side < 0:
            pop(&c.pairs)
        else:
            halve_part(c, side)
    return 0


cdef int search_arcs(Comparison* c, Py_ssize_t most_spans) except -1 nogil:
    """Record the spans of all pairs of arcs, or stop when they are too many."""
    cdef bint is_self = c.chains[0] == c.chains[1]
    cdef ClosePairs pairs
    cdef PairBlock block = PairBlock(ArcGroup(NULL, 0), ArcGroup(NULL, 0))
    cdef const FatArc* a
    cdef const FatArc* b
    cdef Py_ssize_t i, j
    start_close_pairs(c.work, &pairs, c.chains, c.reach, c.rounding)
    while next_block(&pairs, &block):
        spend(c.work, 4 * block.first.count * block.second.count)
        for i in range(block.first.count):
            for j in range(i + 1 if is_single(&block) else 0, block.second.count):
                a, b = block.first.arcs + i, block.second.arcs + j
                if is_self and a.run == b.run or not may_meet(&pairs, a, b):
                    continue
                if is_self and a.index > b.index:
                    a, b = b, a
                c.arcs[0], c.arcs[1] = a.index, b.index
                search_pair(c)
                if c.spans.count > most_spans:
                    return 0
    give_back(c.work, pairs.arcs)
    return 0


cdef int record_starts(Comparison* c) except -1 nogil:
    """Record a single contact, between the starts of the two curves."""
    cdef ContactSpan span
    cdef Contact starts
    starts.on[0] = starts.on[1] = Place(0, 0, 0)
    starts.gap, starts.sine, starts.rank = 0, 0, 2 * CURVE_END
    clear_span(&span)
    include_contact(c, &span, &starts)
    return append_span(c, &span)


cdef double parameter_at(
    const Comparison* c, const Curves* curves, const Contact* contact,
    Py_ssize_t side,
) noexcept nogil:
    return parameter_of(
        curves[side].breaks, arc_at(c.chains[side], contact.on[side].arc).segment,
        on_segment(c.chains[side], &contact.on[side]),
    )


cdef int compare_rows(const void* left, const void* right) noexcept nogil:
    cdef const double* p = <const double*>left
    cdef const double* q = <const double*>right
    cdef Py_ssize_t i = 0
    while i < 3 and p[i] == q[i]:
        i += 1
    return (p[i] > q[i]) - (p[i] < q[i])


cdef int list_results(
    Comparison* c, const Curves* curves, Stack* params, Stack* points, Stack* intervals
) except -1 nogil:
    """Fill the three fields of `Intersections`, each sorted."""
    cdef Stack meetings = stack_of(c.work, sizeof(Contact))
    cdef Stack overlaps = stack_of(c.work, 2 * sizeof(Contact))
    judge_stretches(c, &meetings, &overlaps)
    cdef const NetShape* shape = &c.chains[0].shape
    cdef Contact* contact
    cdef double* row
    cdef Py_ssize_t i, x
    for i in range(overlaps.count):
        contact, row = <Contact*>item_at(&overlaps, i), <double*>push(intervals)
        for x in range(4):
            row[x] = parameter_at(c, curves, contact + x % 2, x // 2)
    if intervals.count:
        qsort(intervals.items, intervals.count, intervals.item_size, compare_rows)
    # Points come from the curve as it was given, so that its ends are exact.
    cdef double zero[2]
    cdef SharedFrame unmoved
    zero[0], zero[1], unmoved.origin, unmoved.exponent = 0, 0, zero, 0
    cdef double* rows = take_doubles(c.work, 4 * meetings.count)
    cdef double* net = take_doubles(c.work, shape.size)
    cdef double* before = take_doubles(c.work, shape.size)
    cdef double* column = take_doubles(
        c.work, max(shape.degree, c.chains[1].shape.degree) + 1
    )
    for i in range(meetings.count):
        contact, row = <Contact*>item_at(&meetings, i), rows + 4 * i
        spend(c.work, 100 + shape.size * shape.degree)
        # Two crossings within one stretch have sines of about √reach.
        if (contact.rank == 0 or contact.gap > c.tolerance) and (
            contact.sine < max(1e-3, 8 * sqrt(c.reach))
        ):
            refine_touch(c, contact, column)
        load_net(
            shape, net, curves, arc_at(c.chains[0], contact.on[0].arc).segment, 0,
            &unmoved,
        )
        cut_net(shape, net, on_segment(c.chains[0], contact.on), before, net)
        for x in range(2):
            row[x], row[2 + x] = parameter_at(c, curves, contact, x), net[x]
    qsort(rows, meetings.count, 4 * sizeof(double), compare_rows)
    for i in range(meetings.count):
        memcpy(push(params), rows + 4 * i, params.item_size)
        memcpy(push(points), rows + 4 * i + 2, points.item_size)
    return 0


def intersections(curve, other, given_tolerance, Py_ssize_t most_spans):
    """The fields of `Intersections`. `other` is None for the curve with itself."""
    cdef bint is_self = other is None
    query = "self_intersections" if is_self else "intersect"
    cdef Pieces first = one_to_search(curve, query, 2, 2)
    cdef Pieces second = first if is_self else one_to_search(other, query, 2, 2)
    cdef double tolerance = 0
    if given_tolerance is not None:
        tolerance = finite_number(given_tolerance, "tolerance")
    if tolerance < 0:
        raise ValueError(f"tolerance must not be negative, got {tolerance}")
    cdef Curves curves[2]
    curves[0], curves[1] = first.curves, second.curves
    cdef Py_ssize_t members[2]
    cdef double origin[2]
    cdef SharedFrame frame
    members[0], members[1], frame.origin = 0, 0, origin
    find_frame(&frame, curves, members)

    cdef Workspace work
    cdef ArcChain chains[2]
    cdef Comparison c
    c.work, c.spans = &work, stack_of(&work, sizeof(ContactSpan))
    c.ends = stack_of_rows(&work, 1)
    c.chains[0], c.chains[1] = chains, chains + 1 - is_self
    c.rounding = min(frame.arithmetic_error + frame.data_error, VISIBLE_SHARE)
    # No two points of the frame are 32 apart.
    c.tolerance = max(min(tolerance * two_to(-frame.exponent), 32), c.rounding)
    c.reach = c.tolerance + c.rounding
    c.slack = 2 * c.reach

    cdef Stack params = stack_of_rows(&work, 2), points = params
    cdef Stack intervals = stack_of_rows(&work, 4)
    cdef Py_ssize_t side, nets
    cdef cnp.npy_intp[3] shape = [-1, 2, 2]
    cdef cnp.PyArray_Dims pairs_of_rows
    pairs_of_rows.ptr, pairs_of_rows.len = shape, 3
    open_workspace(&work)
    try:
        c.root_room = take_doubles(&work, root_room_size(FIT_DEGREE))
        for side in range(2 - is_self):
            cut_into_arcs(&work, chains + side, curves + side, &frame, c.rounding)
        nets = c.chains[0].shape.size + c.chains[1].shape.size
        c.pairs = stack_of(&work, sizeof(ArcPair) + nets * sizeof(double))
        # If all pairs of points are in contact, the curves are one place.
        if c.tolerance < frame.diagonal:
            search_arcs(&c, most_spans)
        elif not is_self:
            record_starts(&c)
        if c.spans.count <= most_spans:
            list_results(&c, curves, &params, &points, &intervals)
            overlaps = to_ndarray(&intervals, 1)
            return to_ndarray(&params, 2), to_ndarray(&points, 2), cnp.PyArray_Newshape(
                overlaps, &pairs_of_rows, cnp.NPY_CORDER
            )
    finally:
        close_workspace(&work)
    raise ValueError(
        f"more than {most_spans:,} pairs of segments are in contact; split the curves, "
        "or lower the tolerance"
    )
