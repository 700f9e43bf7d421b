"""All intersections of two planar curves, or of one with itself.

Each pair of monotone arcs that come close is halved until its parts are apart, or cross
at a clear angle, or are nearly straight and run side by side.
"""

cimport numpy as cnp
from libc.math cimport sqrt
from libc.stdlib cimport qsort

from bernstein._algebra.roots.turns cimport turning_room
from bernstein._core.toolkit.nets cimport (
    NetShape, SharedFrame, cut_net, find_frame, load_net, view_arrays,
)
from bernstein._core.toolkit.segment cimport CurveArrays, parameter_of, power_of_two
from bernstein._core.toolkit.vectors cimport dot
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, close_workspace, empty_array, extend, give_back,
    open_workspace, spend, take_doubles, to_ndarray,
)
from bernstein._geometry.interpolant cimport FIT_DEGREE, WIDEST_SAMPLED
from bernstein._geometry.intersection.bounded_arc cimport (
    BoundedArc, apart, end_of, survey,
)
from bernstein._geometry.intersection.close_pairs cimport (
    ArcGroup, ClosePairs, PairBlock, is_single, may_meet, next_block, start_close_pairs,
)
from bernstein._geometry.intersection.crossings cimport (
    are_transversal, find_crossing, find_end_contacts,
)
from bernstein._geometry.intersection.fat_arc cimport FatArc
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


cdef bint is_straight(
    const Comparison* c, const BoundedArc* part, Py_ssize_t side
) noexcept nogil:
    """Whether samples can stand for it: its tangent stays within 7° of its chord."""
    cdef const MonotoneArc* arc = arc_at(c.chains[side], c.arcs[side])
    return part.spread <= 0.125 and (
        part.width * (arc.high - arc.low) * part.shape.degree <= WIDEST_SAMPLED
    )


cdef bint is_point(const Comparison* c, const BoundedArc* part) noexcept nogil:
    return part.size <= c.rounding or part.width <= power_of_two(-DEEPEST)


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


cdef int search_parts(
    Comparison* c, const BoundedArc* a, const BoundedArc* b, double* room
) except -1 nogil:
    """`room` holds two nets for each halving that is still to come."""
    if continues_ahead(c, a, b) or apart(a, b, c.reach):
        return 0
    cdef bint a_simple = is_point(c, a) or is_straight(c, a, 0)
    cdef bint b_simple = is_point(c, b) or is_straight(c, b, 1)
    if settle(c, a, b, a_simple, b_simple):
        return 0
    # Halving a simple part below the reach would make pairs that all stay in contact.
    cdef bint halve_a = a.size >= b.size
    if a_simple != b_simple and (a.size if a_simple else b.size) <= 4 * c.reach:
        halve_a = b_simple
    if is_point(c, a if halve_a else b):
        halve_a = not halve_a
    cdef const BoundedArc* whole = a if halve_a else b
    cdef Py_ssize_t size = whole.shape.size, side
    cdef BoundedArc half
    spend(c.work, 100 + size * whole.shape.degree)
    cut_net(whole.shape, whole.net, 0.5, room, room + size)
    half.shape, half.noise, half.width = whole.shape, whole.noise, 0.5 * whole.width
    for side in range(2):
        half.net, half.start = room + side * size, whole.start + side * half.width
        half.ranks[side], half.ranks[1 - side] = whole.ranks[side], 0
        survey(&half)
        if halve_a:
            search_parts(c, &half, b, room + 2 * size)
        else:
            search_parts(c, a, &half, room + 2 * size)
    return 0


cdef int search_pair(Comparison* c, double* room) except -1 nogil:
    """Record the spans of the two arcs in `c.arcs`."""
    cdef BoundedArc wholes[2]
    cdef const ArcChain* chain
    cdef Py_ssize_t side, index
    for side in range(2):
        chain, index = c.chains[side], c.arcs[side]
        wholes[side].shape, wholes[side].net = &chain.shape, net_at(chain, index)
        wholes[side].start, wholes[side].width = 0, 1
        wholes[side].ranks = arc_at(chain, index).ranks
        wholes[side].noise = c.rounding / 4
        survey(wholes + side)
    spend(c.work, 100 + 10 * (wholes[0].shape.size + wholes[1].shape.size))
    c.first_of_pair = c.count
    return search_parts(c, wholes, wholes + 1, room)


cdef int search_arcs(
    Comparison* c, Py_ssize_t most_spans, double* room
) except -1 nogil:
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
                search_pair(c, room)
                if c.count > most_spans:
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
    const Comparison* c, const CurveArrays* curves, const Contact* contact,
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


cdef int report(
    Comparison* c, const CurveArrays* curves, double* room, GrowingArray* params,
    GrowingArray* points, GrowingArray* intervals,
) except -1 nogil:
    """Fill the three fields of `Intersections`, each sorted."""
    cdef GrowingArray meetings = empty_array(), overlaps = empty_array()
    judge_stretches(c, &meetings, &overlaps)
    cdef Py_ssize_t size = sizeof(Contact) // sizeof(double), count, i, x
    cdef const NetShape* shape = &c.chains[0].shape
    cdef Contact* contact = <Contact*>overlaps.values
    cdef double* row
    cdef double u
    for i in range(overlaps.size // (2 * size)):
        row = extend(c.work, intervals, 4)
        for x in range(4):
            row[x] = parameter_at(c, curves, contact + 2 * i + x % 2, x // 2)
    if intervals.size:
        qsort(intervals.values, intervals.size // 4, 4 * sizeof(double), compare_rows)

    # Points come from the curve as it was given, so that its ends are exact.
    cdef double zero[2]
    cdef SharedFrame unmoved
    zero[0], zero[1], unmoved.origin, unmoved.exponent = 0, 0, zero, 0
    count = meetings.size // size
    cdef double* rows = take_doubles(c.work, 4 * count)
    for i in range(count):
        contact, row = <Contact*>meetings.values + i, rows + 4 * i
        spend(c.work, 100 + shape.size * shape.degree)
        # Two crossings within one stretch have sines of about √reach.
        if (contact.rank == 0 or contact.gap > c.tolerance) and (
            contact.sine < max(1e-3, 8 * sqrt(c.reach))
        ):
            refine_touch(c, contact, room)
        load_net(
            shape, room, curves, arc_at(c.chains[0], contact.on[0].arc).segment, 0,
            &unmoved,
        )
        u = on_segment(c.chains[0], contact.on)
        cut_net(shape, room, u, room + shape.size, room)
        for x in range(2):
            row[x], row[2 + x] = parameter_at(c, curves, contact, x), room[x]
    qsort(rows, count, 4 * sizeof(double), compare_rows)
    extend(c.work, params, 2 * count)
    extend(c.work, points, 2 * count)
    for i in range(count):
        for x in range(2):
            params.values[2 * i + x] = rows[4 * i + x]
            points.values[2 * i + x] = rows[4 * i + 2 + x]
    return 0


def intersections(tuple first, tuple second, double tolerance, Py_ssize_t most_spans):
    """The fields of `Intersections`.

    Each curve is the points, weights and breaks of a `Pieces` with one planar member.
    `second` is None for the first curve with itself.
    """
    cdef bint is_self = second is None
    cdef CurveArrays curves[2]
    curves[0], curves[1] = view_arrays(first), view_arrays(first if is_self else second)
    cdef Py_ssize_t members[2]
    cdef double origin[2]
    cdef SharedFrame frame
    members[0], members[1], frame.origin = 0, 0, origin
    find_frame(&frame, curves, members)

    cdef Workspace work
    cdef ArcChain chains[2]
    cdef Comparison c
    c.work, c.spans, c.count = &work, empty_array(), 0
    c.chains[0], c.chains[1] = chains, chains + 1 - is_self
    c.rounding = min(frame.arithmetic_error + frame.data_error, 1e-3)
    # No two points of the frame are 32 apart.
    c.tolerance = max(min(tolerance * power_of_two(-frame.exponent), 32), c.rounding)
    c.reach = c.tolerance + c.rounding
    c.slack = 2 * c.reach

    cdef GrowingArray params = empty_array(), points = params, intervals = params
    cdef Py_ssize_t degree = max(curves[0].degree, curves[1].degree), side
    cdef double* room
    cdef cnp.npy_intp shape[3]
    cdef cnp.ndarray overlaps
    open_workspace(&work)
    try:
        c.root_room = take_doubles(&work, turning_room(max(2 * degree, FIT_DEGREE)))
        for side in range(2 - is_self):
            cut_into_arcs(
                &work, chains + side, curves + side, &frame, c.rounding, c.root_room
            )
        room = take_doubles(
            &work, 2 * DEEPEST * (c.chains[0].shape.size + c.chains[1].shape.size)
        )
        # If all pairs of points are in contact, the curves are one place.
        if c.tolerance < frame.diagonal:
            search_arcs(&c, most_spans, room)
        elif not is_self:
            record_starts(&c)
        if c.count <= most_spans:
            report(&c, curves, room, &params, &points, &intervals)
            found = to_ndarray(&work, &params, 2), to_ndarray(&work, &points, 2)
            shape[0], shape[1], shape[2] = intervals.size // 4, 2, 2
            overlaps = cnp.PyArray_SimpleNew(3, shape, cnp.NPY_DOUBLE)
            for side in range(intervals.size):
                (<double*>overlaps.data)[side] = intervals.values[side]
            return found[0], found[1], overlaps
    finally:
        close_workspace(&work)
    raise ValueError(
        f"more than {most_spans:,} pairs of segments are in contact; split the curves, "
        "or lower the tolerance"
    )
