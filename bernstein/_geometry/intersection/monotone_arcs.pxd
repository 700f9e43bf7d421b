# A planar curve cut into arcs along which both coordinates are monotone.
#
# Such an arc has no cusp, loop or reversal inside. Its taxicab length up to a point,
# |Δx| + |Δy|, can be read from the point alone. That length is called the way here.
# It tells whether two places are close along the curve, which parameters cannot do
# where the curve halts, as at a retracted handle.

from libc.math cimport fabs
from libc.string cimport memcpy

from bernstein._algebra.roots.turns cimport TurnSearch, reserve_turns, turning_points
from bernstein._core.stack cimport (
    Stack, item_at, peek, pop, push, reserve_items, stack_of, stack_of_rows,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.nets cimport (
    NetShape, SharedFrame, as_segment, cut_net, load_net, net_weight_ratio,
    shape_of_nets,
)
from bernstein._core.toolkit.segment cimport UnitSegment, find_hodograph
from bernstein._core.toolkit.vectors cimport sort_few
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef enum:
    # The ranks of landmarks: the places where an exact overlap can start or stop. An
    # end outranks two joints together.
    HALT = 1
    JOINT = 2
    CURVE_END = 8
    # A segment whose weights differ by more is halved first. Otherwise it could make
    # a whole turn between two neighbouring doubles.
    WIDEST_WEIGHTS = 1024


cdef extern from * nogil:
    # A handle of this share of an arc turns it within 1e-12, which makes a cusp in
    # effect.
    const double HALTING_HANDLE "1e-06"


cdef struct MonotoneArc:
    # Its net follows it in memory.
    Py_ssize_t segment
    double low, high  # its interval on the segment
    # The way to its start, in two parts since a long curve needs more digits.
    double way, way_tail
    double segment_length
    Py_ssize_t run  # shared by consecutive arcs that are monotone as a whole
    int ranks[2]  # of its two ends; 0 for a plain cut


cdef struct ArcChain:
    NetShape shape
    Stack arcs  # of MonotoneArc
    int run_signs[2]  # which way x and y go in the last run; 0 if not yet known


cdef struct Cutting:
    # What cutting a net at its turns needs.
    TurnSearch search
    double* hodograph
    double* turns  # of both coordinates
    double* left
    double* right


cdef struct Place:
    Py_ssize_t arc
    double u, way  # both from the start of the arc


cdef inline MonotoneArc* arc_at(const ArcChain* chain, Py_ssize_t index) noexcept nogil:
    return <MonotoneArc*>item_at(&chain.arcs, index)


cdef inline MonotoneArc* last_arc(const ArcChain* chain) noexcept nogil:
    return <MonotoneArc*>peek(&chain.arcs, 0)


cdef inline double* net_at(const ArcChain* chain, Py_ssize_t index) noexcept nogil:
    return <double*>(arc_at(chain, index) + 1)


cdef inline const double* last_point(const ArcChain* chain) noexcept nogil:
    return net_at(chain, chain.arcs.count - 1) + 2 * chain.shape.degree


cdef inline double taxicab(const double* p, const double* q) noexcept nogil:
    return fabs(p[0] - q[0]) + fabs(p[1] - q[1])


cdef inline double way_between(
    const ArcChain* chain, Py_ssize_t start_arc, double start_way, Py_ssize_t end_arc,
    double end_way,
) noexcept nogil:
    """Negative if the end comes before the start."""
    cdef const MonotoneArc* start = arc_at(chain, start_arc)
    cdef const MonotoneArc* end = arc_at(chain, end_arc)
    return (
        (end.way - start.way) + (end_way - start_way) + (end.way_tail - start.way_tail)
    )


cdef inline double on_segment(const ArcChain* chain, const Place* place) noexcept nogil:
    """The segment's own parameter, exact at the ends of the arc."""
    cdef const MonotoneArc* arc = arc_at(chain, place.arc)
    if place.u <= 0.5:
        return arc.low + place.u * (arc.high - arc.low)
    return arc.high - (1 - place.u) * (arc.high - arc.low)


cdef inline double net_extent(const double* net, Py_ssize_t degree) noexcept nogil:
    cdef double extent = 0
    cdef Py_ssize_t k
    for k in range(1, degree + 1):
        extent = max(extent, taxicab(net, net + 2 * k))
    return extent


cdef inline int append_arc(
    ArcChain* chain, const double* net, Py_ssize_t segment, double low, double high,
    double rounding,
) except -1 nogil:
    cdef MonotoneArc* arc = <MonotoneArc*>push(&chain.arcs)
    cdef const MonotoneArc* before
    cdef const double* joint
    cdef const double* end = net + 2 * chain.shape.degree
    cdef double length = taxicab(net, end), jump = 0, step, taken
    cdef int signs[2]
    cdef Py_ssize_t x
    memcpy(arc + 1, net, chain.shape.size * sizeof(double))
    arc.segment, arc.low, arc.high, arc.segment_length = segment, low, high, length
    arc.ranks[0] = HALT if taxicab(net, net + 2) <= HALTING_HANDLE * length else 0
    arc.ranks[1] = HALT if taxicab(end, end - 2) <= HALTING_HANDLE * length else 0
    arc.way, arc.way_tail, arc.run = 0, 0, 0
    if chain.arcs.count > 1:
        before = <MonotoneArc*>peek(&chain.arcs, 1)
        joint = <const double*>(before + 1) + 2 * chain.shape.degree
        jump = taxicab(joint, net)
        step = taxicab(<const double*>(before + 1), joint) + jump
        arc.way, arc.run = before.way + step, before.run
        taken = arc.way - before.way
        arc.way_tail = before.way_tail + (
            (before.way - (arc.way - taken)) + (step - taken)
        )
    for x in range(2):
        signs[x] = (end[x] > net[x]) - (end[x] < net[x])
    if jump > rounding or min(
        signs[0] * chain.run_signs[0], signs[1] * chain.run_signs[1]
    ) < 0:
        arc.run += 1
        chain.run_signs[0] = chain.run_signs[1] = 0
    for x in range(2):
        if signs[x]:
            chain.run_signs[x] = signs[x]
    return 0


cdef inline int append_between_turns(
    Workspace* work, ArcChain* chain, double* net, Py_ssize_t segment, double low,
    double high, double rounding, const Cutting* room,
) except -1 nogil:
    """Append the arcs of a net, and use it up."""
    cdef const NetShape* shape = &chain.shape
    cdef double* left = room.left
    cdef double* right = room.right
    cdef UnitSegment view = as_segment(shape, net, room.hodograph)
    cdef Py_ssize_t n = shape.degree, count = 0, x, k
    cdef double* turns = room.turns
    cdef double done = 0, start = low, cut
    find_hodograph(&view)
    for x in range(2):
        k = turning_points(&room.search, &view, x)
        memcpy(turns + count, room.search.places, k * sizeof(double))
        count += k
    sort_few(turns, count)
    for k in range(count):
        spend(work, shape.size * n)
        if not done < turns[k] < 1:
            continue
        cut_net(shape, net, (turns[k] - done) / (1 - done), left, right)
        # At a cusp both coordinates turn, a rounding apart. One cut will do, and none
        # where the cusp is an end.
        if min(net_extent(left, n), net_extent(right, n)) > rounding:
            done, cut = turns[k], low + turns[k] * (high - low)
            append_arc(chain, left, segment, start, cut, rounding)
            memcpy(net, right, shape.size * sizeof(double))
            start = cut
    return append_arc(chain, net, segment, start, high, rounding)


cdef inline int cut_into_arcs(
    Workspace* work, ArcChain* chain, const Curves* curve,
    const SharedFrame* frame, double rounding,
) except -1 nogil:
    cdef NetShape shape = shape_of_nets(curve)
    cdef Py_ssize_t n = shape.degree, segment, first, index
    cdef Py_ssize_t m = (n - 1) * (1 + shape.rational)  # the hodograph's degree
    cdef double* net = take_doubles(work, shape.size)
    # Right halves: a net, and where it ends.
    cdef Stack waiting = stack_of_rows(work, shape.size + 1)
    cdef double* half
    cdef double low, high, length
    cdef Cutting room
    reserve_turns(work, &room.search, m)
    room.hodograph = take_doubles(work, 2 * (m + 1))
    room.turns = take_doubles(work, 2 * m)
    room.left = take_doubles(work, shape.size)
    room.right = take_doubles(work, shape.size)
    chain.shape = shape
    chain.arcs = stack_of(work, sizeof(MonotoneArc) + shape.size * sizeof(double))
    chain.run_signs[0] = chain.run_signs[1] = 0
    # Room for two arcs a segment spares a long curve the copying of a growing stack.
    reserve_items(&chain.arcs, 2 * curve.segments)
    for segment in range(curve.segments):
        load_net(&shape, net, curve, segment, 0, frame)
        if 0 < segment < curve.segments - 1 and (
            net_extent(net, n) + taxicab(net, last_point(chain)) == 0
        ):
            continue  # a repeated point
        first, low, high = chain.arcs.count, 0, 1
        while True:
            spend(work, 100 + 4 * shape.size * n)
            if net_weight_ratio(&shape, net) > WIDEST_WEIGHTS:
                half = <double*>push(&waiting)
                cut_net(&shape, net, 0.5, room.left, half)
                memcpy(net, room.left, shape.size * sizeof(double))
                half[shape.size], high = high, 0.5 * (low + high)
                continue
            # Beside a heavy weight the curve rests for many halvings, and turns a
            # corner there. The last arc before the rest stands for all of them.
            if waiting.count and chain.arcs.count > first and (
                net_extent(net, n) + taxicab(net, last_point(chain)) <= rounding
            ):
                last_arc(chain).ranks[1] = HALT
            else:
                append_between_turns(
                    work, chain, net, segment, low, high, rounding, &room
                )
            if waiting.count == 0:
                break
            half = <double*>pop(&waiting)
            memcpy(net, half, shape.size * sizeof(double))
            low, high = high, half[shape.size]
        length = 0
        for index in range(first, chain.arcs.count):
            length += arc_at(chain, index).segment_length
        for index in range(first, chain.arcs.count):
            arc_at(chain, index).segment_length = length
        arc_at(chain, first).ranks[0] = last_arc(chain).ranks[1] = JOINT
    arc_at(chain, 0).ranks[0] = last_arc(chain).ranks[1] = CURVE_END
    return 0
