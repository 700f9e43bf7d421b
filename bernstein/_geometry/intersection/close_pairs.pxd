# The pairs of arcs that may be in contact, found by dividing them as quicksort does.
#
# A divider is a line along an axis, or the shell of one of the arcs. Arcs on opposite
# sides of it cannot meet, so a block of pairs falls into smaller blocks. A tree of
# boxes is slower on long arcs that lie closely nested, as each box meets many others.

from bernstein._core.stack cimport Stack, pop, push, stack_of
from bernstein._core.workspace cimport Workspace, spend, take
from bernstein._geometry.intersection.monotone_arcs cimport ArcChain, arc_at, net_at
from bernstein._geometry.shell cimport (
    HeightRange, Shell, ShellRoom, fit_shell, heights_near, reserve_shell_room,
)


cdef enum:
    # A block with no more pairs than this for each of its arcs is not divided.
    PAIRS_PER_ARC = 12
    # Dividers are tried on this many arcs of each group, at most.
    MOST_TRIED = 200
    # The parts of a group that has been sorted by a divider.
    BELOW = 0
    ABOVE = 1
    ACROSS = 2


cdef struct FatArc:
    Py_ssize_t index, run  # of its monotone arc
    double low[2]
    double high[2]
    Shell shell  # only if the search `has_bands`
    double middle_and_normal[4]


cdef struct ArcGroup:
    FatArc* arcs
    Py_ssize_t count


cdef struct PairBlock:
    # Each arc of one group with each of the other, or the pairs within a single group.
    ArcGroup first, second


cdef struct Divider:
    # The strip in which a height is within limits. The height is the coordinate `axis`,
    # or that of `base` if the axis is 2.
    int axis
    HeightRange limits
    const FatArc* base


cdef struct ClosePairs:
    Workspace* work
    double reach
    FatArc* arcs
    bint has_bands
    Stack waiting  # of PairBlock


cdef inline int side_of_range(HeightRange heights, HeightRange limits) noexcept nogil:
    """-1 if all the heights are below the limits, 1 if above, and otherwise 0."""
    return (heights.lowest > limits.highest) - (heights.highest < limits.lowest)


cdef inline bint is_single(const PairBlock* block) noexcept nogil:
    return block.first.arcs == block.second.arcs


cdef inline bint is_small(const PairBlock* block) noexcept nogil:
    return block.first.count * block.second.count <= PAIRS_PER_ARC * (
        block.first.count + block.second.count
    )


cdef inline ArcGroup subgroup(
    ArcGroup group, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    return ArcGroup(group.arcs + start, stop - start)


cdef inline int push_block(
    ClosePairs* pairs, ArcGroup first, ArcGroup second
) except -1 nogil:
    if first.count and second.count:
        (<PairBlock*>push(&pairs.waiting))[0] = PairBlock(first, second)
    return 0


cdef inline int start_close_pairs(
    Workspace* work, ClosePairs* pairs, const ArcChain** chains, double reach,
    double rounding,
) except -1 nogil:
    """`chains` holds the same chain twice for a curve with itself."""
    cdef bint is_self = chains[0] == chains[1]
    cdef Py_ssize_t second_start = 0 if is_self else chains[0].arcs.count, side, n, i, x
    pairs.work, pairs.reach = work, reach
    pairs.waiting = stack_of(work, sizeof(PairBlock))
    pairs.arcs = <FatArc*>take(
        work, second_start + chains[1].arcs.count, sizeof(FatArc)
    )
    cdef PairBlock whole = PairBlock(
        ArcGroup(pairs.arcs, chains[0].arcs.count),
        ArcGroup(pairs.arcs + second_start, chains[1].arcs.count),
    )
    pairs.has_bands = not is_small(&whole)
    cdef FatArc* arc = pairs.arcs
    cdef const double* net
    cdef ShellRoom room = ShellRoom(NULL, NULL, NULL, NULL, NULL, NULL)
    for side in range(2 - is_self):
        n = chains[side].shape.degree
        if pairs.has_bands:
            reserve_shell_room(work, &room, &chains[side].shape)
        for i in range(chains[side].arcs.count):
            net = net_at(chains[side], i)
            arc.index, arc.run = i, arc_at(chains[side], i).run
            for x in range(2):
                arc.low[x] = min(net[x], net[2 * n + x])
                arc.high[x] = max(net[x], net[2 * n + x])
            if pairs.has_bands:
                spend(work, 100 + 50 * n)
                fit_shell(&arc.shell, &chains[side].shape, net, rounding, &room, 2)
            arc += 1
    return push_block(pairs, whole.first, whole.second)


cdef inline bint boxes_meet(
    const FatArc* a, const FatArc* b, double reach
) noexcept nogil:
    return max(
        max(a.low[0] - b.high[0], b.low[0] - a.high[0]),
        max(a.low[1] - b.high[1], b.low[1] - a.high[1]),
    ) <= reach


cdef inline bint may_meet(
    const ClosePairs* pairs, const FatArc* a, const FatArc* b
) noexcept nogil:
    return boxes_meet(a, b, pairs.reach) and not (
        pairs.has_bands and side_of_range(
            heights_near(&a.shell, &b.shell, pairs.reach, 2), a.shell.band
        )
    )


cdef inline HeightRange heights_of(
    const Divider* divider, const FatArc* arc, double reach
) noexcept nogil:
    """The range of the divider's height within `reach` of the arc."""
    if divider.axis == 2:
        return heights_near(&divider.base.shell, &arc.shell, reach, 2)
    return HeightRange(arc.low[divider.axis] - reach, arc.high[divider.axis] + reach)


cdef inline int side_of_divider(
    const Divider* divider, const FatArc* arc, double reach
) noexcept nogil:
    return side_of_range(heights_of(divider, arc, reach), divider.limits)


cdef inline FatArc* drawn_from(ArcGroup group, Py_ssize_t draw) noexcept nogil:
    """Steps of the golden ratio spread evenly, and match no period of a curve."""
    return group.arcs + (
        (<unsigned long long>(draw + 1) * 40503 & 0xFFFF) * group.count >> 16
    )


cdef inline double merit_of(
    const Divider* divider, const PairBlock* block, Py_ssize_t tried, double reach
) noexcept nogil:
    """From a sample of each group: the pairs that it parts, marked down for the arcs
    that it cuts, which must be compared with both sides."""
    cdef Py_ssize_t counts[2][3]  # below, across and above
    cdef ArcGroup group
    cdef Py_ssize_t side, i
    for side in range(2 - is_single(block)):
        group = block.second if side else block.first
        counts[side][0] = counts[side][1] = counts[side][2] = 0
        for i in range(tried):
            counts[side][1 + side_of_divider(divider, drawn_from(group, i), reach)] += 1
    cdef const Py_ssize_t* p = counts[0]
    cdef const Py_ssize_t* q = counts[1 - is_single(block)]
    return (p[0] * q[2] + p[2] * q[0]) / (0.125 * tried + p[1] + q[1])


cdef inline Divider choose_divider(const PairBlock* block, double reach) noexcept nogil:
    """The best of a line along each axis and some bands. A large block repays a longer
    search, since a poor division of it is felt in all its parts."""
    cdef Py_ssize_t size = block.first.count + block.second.count, attempt, i
    cdef Py_ssize_t tried = min(6 + size // 64, <Py_ssize_t>MOST_TRIED)
    cdef Divider trial = Divider(0, HeightRange(0, 0), block.first.arcs), best = trial
    cdef const FatArc* arc
    cdef double most = 0, merit, level
    for attempt in range(4 + tried // 10):
        trial.axis, level = min(attempt, 2), 0
        if attempt < 2:
            for i in range(tried):
                arc = drawn_from(block.second if i % 2 else block.first, i)
                level += (arc.low[attempt] + arc.high[attempt]) * (0.5 / tried)
            trial.limits = HeightRange(level, level)
        else:
            trial.base = drawn_from(
                block.second if attempt % 2 else block.first, tried + attempt
            )
            trial.limits = trial.base.shell.band
        merit = merit_of(&trial, block, tried, reach)
        if merit >= most:
            most, best = merit, trial
    return best


cdef inline void sort_by_side(
    ArcGroup group, const Divider* divider, double reach, ArcGroup* sides
) noexcept nogil:
    """Reorder a group into its arcs below the divider, above it, and across it."""
    cdef FatArc* arcs = group.arcs
    cdef Py_ssize_t below = 0, seen = 0, clear = group.count
    cdef int side
    while seen < clear:
        side = side_of_divider(divider, arcs + seen, reach)
        if side == 0:
            clear -= 1
            arcs[seen], arcs[clear] = arcs[clear], arcs[seen]
            continue
        if side < 0:
            if below < seen:
                arcs[seen], arcs[below] = arcs[below], arcs[seen]
            below += 1
        seen += 1
    sides[BELOW] = subgroup(group, 0, below)
    sides[ABOVE] = subgroup(group, below, clear)
    sides[ACROSS] = subgroup(group, clear, group.count)


cdef inline int push_halves(ClosePairs* pairs, const PairBlock* block) except -1 nogil:
    """Halve the larger group, wherever its arcs lie."""
    cdef bint halve_first = block.first.count >= block.second.count
    cdef ArcGroup larger = block.first if halve_first else block.second, half
    cdef ArcGroup front = subgroup(larger, 0, larger.count // 2)
    cdef ArcGroup back = subgroup(larger, front.count, larger.count)
    cdef Py_ssize_t side
    for side in range(2):
        half = back if side else front
        if is_single(block):
            push_block(pairs, half, half)
        elif halve_first:
            push_block(pairs, half, block.second)
        else:
            push_block(pairs, block.first, half)
    return push_block(pairs, front, back) if is_single(block) else 0


cdef inline int divide_block(ClosePairs* pairs, const PairBlock* block) except -1 nogil:
    """Push the blocks that hold all its close pairs."""
    cdef Divider divider = choose_divider(block, pairs.reach)
    cdef Py_ssize_t groups = 2 - is_single(block), group, side, i
    cdef ArcGroup sides[2][3]
    cdef ArcGroup parts[3]
    cdef HeightRange heights
    cdef FatArc base = divider.base[0]  # sorting will move the original
    divider.base = &base
    spend(pairs.work, 500 + 20 * (block.first.count + block.second.count))
    for group in range(groups):
        sort_by_side(
            block.second if group else block.first, &divider, pairs.reach, sides[group]
        )
    cdef const ArcGroup* p = sides[0]
    cdef const ArcGroup* q = sides[groups - 1]
    # Few pairs are parted where most arcs do meet. Halving still ends the search.
    if block.first.count * block.second.count > 32 * (
        p[BELOW].count * q[ABOVE].count + p[ABOVE].count * q[BELOW].count
    ):
        return push_halves(pairs, block)
    for side in range(3):
        push_block(pairs, p[side], q[side])

    # An arc across the divider can also meet those beside it that reach its heights.
    # These blocks are pushed last, to be done before their sides are reordered.
    for group in range(groups):
        for i in range(sides[group][ACROSS].count):
            heights = heights_of(&divider, sides[group][ACROSS].arcs + i, 0)
            divider.limits.lowest = min(divider.limits.lowest, heights.lowest)
            divider.limits.highest = max(divider.limits.highest, heights.highest)
    for group in range(groups):
        for side in range(2):
            sort_by_side(sides[group][side], &divider, pairs.reach, parts)
            if group:
                push_block(pairs, p[ACROSS], parts[ACROSS])
            else:
                push_block(pairs, parts[ACROSS], q[ACROSS])
    return 0


cdef inline int next_block(ClosePairs* pairs, PairBlock* block) except -1 nogil:
    """Give a block whose pairs are to be tried one by one, or return 0 at the end."""
    while pairs.waiting.count:
        block[0] = (<PairBlock*>pop(&pairs.waiting))[0]
        if is_small(block):
            return 1
        divide_block(pairs, block)
    return 0
