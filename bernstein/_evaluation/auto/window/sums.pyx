# build: once for each instruction set
"""Sums of high degree, from the terms within about 10 standard deviations of n t.

Lanes run along the coefficients, so a parameter needs no neighbours to fill them. Term
i of every block goes into one running sum, times the block's weight; the BLOCK sums are
then the coefficients of a polynomial in x. Further blocks are added if the terms inside
the window prove small beside those outside.

It is what "auto" runs in doubles above the degrees of the nested form.
"""

from cpython.pycapsule cimport PyCapsule_New
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport fabs

from bernstein._core.numbers.exponents cimport binary_exponent
from bernstein._core.numbers.lane cimport (
    GROUP, LINE, WIDTH, entry_of, fetch_ahead, fill, first_entry, fma, lane, load,
    repeat_last, rotated, splat,
)
from bernstein._core.numbers.taylor_series cimport quotient_rule
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._evaluation.auto.window.blocks cimport (
    BLOCK, ENTRY_LIFT, WEIGHT_LIFT, BlockRun, block_count, fill_blocks, run_of,
    run_offset, scales_of,
)
from bernstein._evaluation.auto.window.placement cimport (
    FIRST_BITS, Positions, find_positions, first_block, last_block, sort_roughly,
)
from bernstein._evaluation.auto.window.tails cimport (
    SUM_BITS, WIDEST_BITS, furthest_reach,
)
from bernstein._evaluation.auto.window.weights cimport (
    Weights, extend_weights, most_steps, start_weights,
)
from bernstein._evaluation.driver.output cimport STORED_TOGETHER, emit, emit_orders
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    column_offset, curve_offset, lowest_order,
)


cdef enum:
    BLOCK_LANES = BLOCK // WIDTH
    # So many blocks, 16 KiB, stay in the first-level cache while the windows of a lane
    # take their parts. At degree 1,000,000 that saves a third of the time.
    STRETCH = 64
    # Parameters that are sorted together, so that their windows overlap. At degree
    # 1,000,000 that makes a shuffled call nearly as fast as a sorted one.
    SORTED_TOGETHER = 512


cdef struct Placement:
    # The chunk's parameters in the order of their positions, and the index of each.
    Positions* positions
    Py_ssize_t* indices
    Weights weights


cdef struct Window:
    # One entry of a `Positions`.
    const Positions* lanes
    Py_ssize_t index, side, first, centre, last
    const double* weights  # that of the centre block; the others are WIDTH apart


cdef struct Windows:
    Window windows[WIDTH]
    Py_ssize_t count
    Py_ssize_t first, last  # the blocks that any of them has


cdef inline void fold(lane* sums, const Window* window, int bits) noexcept nogil:
    """Add entry i + half, times x^half, to entry i. `bits` is the constant log2 of
    half. Any width of lanes does the same operations."""
    cdef lane power = splat(entry_of(window.lanes.powers + bits, window.index))
    cdef Py_ssize_t half = 1 << bits, v
    if half < WIDTH:
        sums[0] = fma(rotated(sums[0], half), power, sums[0])
    for v in range(half // WIDTH):
        sums[v] = fma(sums[v + half // WIDTH], power, sums[v])


cdef inline double sum_blocks(
    const Window* window, const double* entries, Py_ssize_t first, Py_ssize_t stop,
    Py_ssize_t wanted,
) noexcept nogil:
    """It still has the lifts of the entries and of the weights. A quarter as many
    blocks from `wanted` on are fetched meanwhile."""
    cdef lane sums[BLOCK_LANES]
    cdef lane weight
    cdef Py_ssize_t block, v
    fill(sums, 0, BLOCK_LANES)
    for block in range(first, stop):
        weight = splat(window.weights[(block - window.centre) * WIDTH])
        for v in range(BLOCK_LANES):
            sums[v] = fma(load(entries + block * BLOCK + v * WIDTH), weight, sums[v])
        fetch_ahead(entries, wanted * BLOCK + (block - first) * LINE)
    # Not a loop, which gcc would unroll too late to keep the sums in registers.
    fold(sums, window, 4)
    fold(sums, window, 3)
    fold(sums, window, 2)
    fold(sums, window, 1)
    fold(sums, window, 0)
    return first_entry(sums[0])


cdef inline double bits_needed(double outside, double size) noexcept nogil:
    """To make a tail with coefficients up to `outside` negligible beside `size`."""
    if outside == 0:
        return 0
    if size == 0:
        return WIDEST_BITS
    cdef int gap = binary_exponent(outside) - binary_exponent(size) + 1
    return min(max(SUM_BITS + gap + ENTRY_LIFT + WEIGHT_LIFT, 0), <int>WIDEST_BITS)


cdef double sum_beyond(
    const Window* window, Weights* weights, BlockRun run, Py_ssize_t n, double size
) noexcept nogil:
    """The blocks outside the first window that matter beside terms of this size."""
    cdef lane mean = splat(entry_of(&window.lanes.mean, window.index))
    cdef lane variance = splat(entry_of(&window.lanes.variance, window.index))
    cdef double below = bits_needed(run.largest_below[window.first], size)
    cdef double above = bits_needed(run.largest_above[window.last], size)
    cdef Py_ssize_t first = <Py_ssize_t>first_entry(first_block(mean, variance, below))
    cdef Py_ssize_t last = <Py_ssize_t>first_entry(last_block(mean, variance, above, n))
    cdef double total = 0
    extend_weights(weights, window.lanes, window.centre - first, last - window.centre)
    if first < window.first:
        total += sum_blocks(window, run.entries, first, window.first, first)
    if last > window.last:
        total += sum_blocks(window, run.entries, window.last + 1, last + 1, last)
    return total


cdef inline void sum_windows(
    double* totals, const Windows* group, const BlockRun* runs
) noexcept nogil:
    """Stretches start at fixed blocks, so no total depends on the other windows."""
    cdef Py_ssize_t start = group.first, end, low, high, wanted, i
    cdef const Window* w
    for i in range(group.count):
        totals[i] = 0
    while start <= group.last:
        end = (start | (STRETCH - 1)) + 1
        for i in range(group.count):
            w = &group.windows[i]
            low, high = max(w.first, start), min(w.last + 1, end)
            wanted = end + (group.count - 1 - i) * (STRETCH // 4)
            if low < high:
                totals[i] += sum_blocks(w, runs[w.side].entries, low, high, wanted)
        start = end


cdef inline double completed(
    double total, const Window* window, Weights* weights, BlockRun run, Py_ssize_t n
) noexcept nogil:
    """The sum without its lifts, from the total of the first window."""
    cdef double unlift = 0.5 ** (ENTRY_LIFT + WEIGHT_LIFT)
    cdef double outside = max(
        run.largest_below[window.first], run.largest_above[window.last]
    )
    # Errors are measured by the sum of the terms' magnitudes. It is at least the total,
    # and where that cancels, one term near the peak shows more.
    cdef double term = run.entries[window.centre * BLOCK] * window.weights[0]
    cdef double size = max(fabs(total), fabs(term))
    if outside * (0.5 ** (FIRST_BITS - SUM_BITS) / unlift) > size:
        total += sum_beyond(window, weights, run, n, size)
    return total * unlift


cdef inline void open_windows(
    Windows* group, Py_ssize_t count, const Positions* lanes, Weights* weights
) noexcept nogil:
    cdef Py_ssize_t i, below = 0, above = 0
    cdef Window* w
    group.count, group.first, group.last = count, PY_SSIZE_T_MAX, 0
    for i in range(count):
        w = &group.windows[i]
        w.lanes, w.index, w.side = lanes, i, <Py_ssize_t>entry_of(&lanes.side, i)
        w.first = <Py_ssize_t>entry_of(&lanes.first, i)
        w.centre = <Py_ssize_t>entry_of(&lanes.centre, i)
        w.last = <Py_ssize_t>entry_of(&lanes.last, i)
        w.weights = <const double*>weights.centre + i
        below, above = max(below, w.centre - w.first), max(above, w.last - w.centre)
        group.first, group.last = min(group.first, w.first), max(group.last, w.last)
    start_weights(weights, lanes)
    extend_weights(weights, lanes, below, above)


cdef void sum_columns(
    const Chunk* chunk, lane* rows, Placement* placed, Py_ssize_t offset,
    Py_ssize_t width,
) noexcept nogil:
    """rows[order][column] for all orders of the table, and `width` of its columns."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, blocks = block_count(n), v, i, k, x, count
    cdef Py_ssize_t orders = plan.top - lowest_order(plan) + 1
    cdef Windows group
    cdef BlockRun[2] runs
    cdef double[WIDTH] totals
    cdef const Window* w
    cdef double* out
    for v in range((chunk.size + WIDTH - 1) // WIDTH):
        count = min(chunk.size - v * WIDTH, <Py_ssize_t>WIDTH)
        open_windows(&group, count, placed.positions + v, &placed.weights)
        for k in range(orders):
            for x in range(width):
                out = <double*>(rows + (k * width + x) * chunk.vectors)
                for i in range(2):
                    runs[i] = run_of(plan, blocks, k, offset + x, i)
                sum_windows(totals, &group, runs)
                for i in range(count):
                    w = &group.windows[i]
                    out[placed.indices[v * WIDTH + i]] = completed(
                        totals[i], w, &placed.weights, runs[w.side], n
                    )
    for k in range(orders * width):
        repeat_last(<double*>(rows + k * chunk.vectors), chunk.size, chunk.vectors)


cdef lane* place_parameters(const Chunk* chunk, Placement* placed) noexcept nogil:
    """Returns the scratch that is left."""
    cdef Py_ssize_t n = chunk.plan.curves.degree, vectors = chunk.vectors, group
    cdef lane* ordered = chunk.scratch
    placed.indices = <Py_ssize_t*>(ordered + vectors)
    placed.positions = <Positions*>(ordered + 2 * vectors)
    placed.weights.scales = scales_of(chunk.plan, block_count(n))
    placed.weights.centre = <lane*>(placed.positions + vectors) + most_steps(n)
    cdef lane* rest = placed.weights.centre + most_steps(n) + 1
    sort_roughly(chunk, <double*>ordered, placed.indices, <Py_ssize_t*>rest)
    for group in range(vectors // GROUP):
        find_positions(
            chunk, placed.positions + group * GROUP, ordered + group * GROUP,
            placed.weights.scales.exponents,
        )
    return rest


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t width = STORED_TOGETHER
    if plan.curves.weights != NULL:
        width = plan.curves.dim + 1
    cdef Py_ssize_t rows = max(plan.top - lowest_order(plan) + 1, 1) * width
    cdef Py_ssize_t weights = 2 * most_steps(plan.curves.degree) + 1
    return (2 + sizeof(Positions) // sizeof(lane) + rows) * vectors + weights


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, vectors = chunk.vectors, curve, k, width
    cdef Py_ssize_t column = chunk.start * d
    cdef Placement placed
    cdef lane* rows = place_parameters(chunk, &placed)
    if plan.curves.weights != NULL:
        for curve in range(chunk.start, chunk.stop):
            sum_columns(chunk, rows, &placed, curve_offset(plan, curve), d + 1)
            quotient_rule(rows, plan.top, plan.curves.degree, d, vectors)
            emit_orders(chunk, curve, rows, (d + 1) * vectors)
        return 0
    while column < chunk.stop * d:
        width = min(chunk.stop * d - column, <Py_ssize_t>STORED_TOGETHER)
        sum_columns(chunk, rows, &placed, column_offset(plan, column), width)
        for k in range(plan.first, plan.top + 1):
            emit(
                chunk, k, column, width, rows + (k - plan.first) * width * vectors,
                chunk.factors[k].high,
            )
        column += width
    return 0


cdef Py_ssize_t table_size(const Plan* plan) noexcept nogil:
    cdef Py_ssize_t blocks = block_count(plan.curves.degree)
    return run_offset(plan, blocks, plan.top - lowest_order(plan) + 1, 0, 0)


cdef int prepare(Plan* plan) except -1 nogil:
    cdef Workspace work
    plan.terms = <Py_ssize_t>(2 * furthest_reach(FIRST_BITS, plan.curves.degree))
    open_workspace(&work)
    try:
        return fill_blocks(&work, plan)
    finally:
        close_workspace(&work)


cdef Kernel kernel = Kernel(
    table_size, prepare, scratch_size, evaluate, GROUP, SORTED_TOGETHER // WIDTH, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
