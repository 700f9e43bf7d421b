# The table of the windowed sums. With s = t / (1 - t) and x = s N, where N is a power
# of two near n / 4,
#
#     B_j(t) = D_j x^j (1 - t)^n,    D_j = C(n, j) / N^j.
#
# The terms are cut into blocks. An entry is v_j D_j, for a control vector v_j, over a
# power of two that belongs to its block. That power, x^j for the block's first j, and
# (1 - t)^n make up the block's weight. With N, a power of x underflows only where its
# term does.
#
# Each column has one run of blocks from either end, up to a little past the middle. So
# t is never more than 1/2.

from libc.string cimport memset

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.exponents cimport (
    binary_exponent, largest_magnitude, two_to,
)
from bernstein._core.numbers.lane cimport (
    LINE, WIDTH, counting_from, first_entry, lane, larger, load, save, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._core.workspace cimport Workspace, take_doubles
from bernstein._evaluation.auto.window.tails cimport WIDEST_BITS, furthest_reach
from bernstein._evaluation.driver.structs cimport Plan
from bernstein._evaluation.driver.table cimport (
    lowest_order, normalised_point, normalised_weight,
)


cdef enum:
    # Its sums fill eight registers of four doubles, which hides the latency of an FMA.
    BLOCK_BITS = 5
    BLOCK = 1 << BLOCK_BITS
    # Within a block D_j falls by up to N^31 = 2^527. Entries are lifted by as much, so
    # that none is smaller than its control vector.
    ENTRY_LIFT = 530
    # A block's first term can be 2^200 times smaller than its last, so weights are
    # lifted too. Both lifts leave room for control vectors of 2^200.
    WEIGHT_LIFT = 256


cdef struct BlockScales:
    # For each block: the exponent in its weight, and what besides x^±BLOCK leads from
    # that weight to the one above it and to the one below.
    double* exponents
    double* up
    double* down


cdef struct BlockRun:
    double* entries
    # For each block, the largest control vector in all blocks above it, and below it.
    double* largest_above
    double* largest_below


cdef struct DoubleDoubles:
    double* high
    double* low


cdef inline int scale_bits(Py_ssize_t n) noexcept nogil:
    """log2 of N."""
    return binary_exponent(n) - 3


cdef inline Py_ssize_t last_term(Py_ssize_t n) noexcept nogil:
    """The last of a run that any window reaches."""
    return min(<Py_ssize_t>(0.5 * n + furthest_reach(WIDEST_BITS, n)) + 1, n)


cdef inline Py_ssize_t block_count(Py_ssize_t n) noexcept nogil:
    """Rounded up, so that every run starts on a cache line."""
    return (last_term(n) // BLOCK + LINE) & -LINE


cdef inline BlockScales scales_of(const Plan* plan, Py_ssize_t blocks) noexcept nogil:
    return BlockScales(plan.table, plan.table + blocks, plan.table + 2 * blocks)


cdef inline Py_ssize_t run_offset(
    const Plan* plan, Py_ssize_t blocks, Py_ssize_t row, Py_ssize_t column,
    Py_ssize_t side,
) noexcept nogil:
    return blocks * (3 + (2 * (row * plan.stride + column) + side) * (BLOCK + 2))


cdef inline BlockRun run_of(
    const Plan* plan, Py_ssize_t blocks, Py_ssize_t row, Py_ssize_t column,
    Py_ssize_t side,
) noexcept nogil:
    """Row 0 has the lowest order. Side 0 starts at the left end."""
    cdef double* entries = plan.table + run_offset(plan, blocks, row, column, side)
    return BlockRun(entries, entries + blocks * BLOCK, entries + blocks * (BLOCK + 1))


cdef inline DoubleDouble _load_at(DoubleDoubles row, Py_ssize_t j) noexcept nogil:
    return dd.from_parts(load(row.high + j), load(row.low + j))


cdef inline void _save_at(
    DoubleDoubles row, Py_ssize_t j, DoubleDouble x
) noexcept nogil:
    save(row.high + j, x.high)
    save(row.low + j, x.low)


cdef inline int _take_zeros(
    Workspace* work, DoubleDoubles* row, Py_ssize_t size
) except -1 nogil:
    row.high = take_doubles(work, 2 * size)
    row.low = row.high + size
    memset(row.high, 0, 2 * size * sizeof(double))
    return 0


cdef inline void _fill_factors(
    const Plan* plan, DoubleDoubles factors, Py_ssize_t blocks
) noexcept nogil:
    """D_j over the power of two of its block, and the scales. The ratios of neighbours
    come first, so that the chain of their products waits for no division."""
    cdef Py_ssize_t n = plan.curves.degree, j, block
    cdef BlockScales scales = scales_of(plan, blocks)
    cdef Scaled start = scaled.exactly(1)
    cdef DoubleDouble value = start.mantissa, ratio
    cdef lane index, zero = splat(0), lift = splat(2.0 ** ENTRY_LIFT)
    cdef double exponent = WEIGHT_LIFT, rise
    for j in range(blocks * BLOCK // WIDTH):
        index = counting_from(j * WIDTH)
        _save_at(factors, j * WIDTH, dd.divide(
            dd.from_parts(larger(splat(n) - index, zero), zero),
            dd.from_parts((index + 1.0) * two_to(scale_bits(n)), zero),
        ))
    memset(plan.table, 0, 3 * blocks * sizeof(double))
    for block in range(min(blocks, n // BLOCK + 1)):
        if block:
            start = scaled.normalised(dd.renormalised(value.high, value.low), zero)
            rise = first_entry(start.exponent) - ENTRY_LIFT
            scales.up[block - 1] = two_to(<int>rise)
            scales.down[block] = two_to(-<int>rise)
            exponent += rise
        scales.exponents[block] = exponent
        value = dd.from_parts(start.mantissa.high * lift, start.mantissa.low * lift)
        for j in range(block * BLOCK, (block + 1) * BLOCK):
            ratio = dd.from_parts(splat(factors.high[j]), splat(factors.low[j]))
            factors.high[j] = first_entry(value.high)
            factors.low[j] = first_entry(value.low)
            value = dd.loose_product(value, ratio)


cdef inline void _read_run(
    const Plan* plan, DoubleDoubles v, Py_ssize_t size, Py_ssize_t column,
    Py_ssize_t side,
) noexcept nogil:
    """The first control points from one end; those of a rational curve as (ωW, ω)."""
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, j
    cdef Py_ssize_t width = d + (plan.curves.weights != NULL), count = min(size, n + 1)
    cdef Py_ssize_t curve = plan.start + column // width, x = column % width
    cdef DoubleDouble value
    cdef double weight
    memset(v.high + count, 0, (size - count) * sizeof(double))
    memset(v.low, 0, size * sizeof(double))
    for j in range(count):
        v.high[j] = 1
        if x < d:
            v.high[j] = normalised_point(plan, n - j if side else j, curve * d + x)
    if plan.curves.weights != NULL:
        for j in range(count):
            weight = normalised_weight(plan, n - j if side else j, curve)
            value = dd.two_product(splat(v.high[j]), splat(weight))
            v.high[j], v.low[j] = first_entry(value.high), first_entry(value.low)


cdef inline void _differentiate(
    const Plan* plan, DoubleDoubles v, DoubleDoubles steps, Py_ssize_t size,
    Py_ssize_t order, Py_ssize_t side,
) noexcept nogil:
    """Algorithm 2.2 in place. The last of the `size` vectors is no longer valid."""
    cdef DoubleDouble gain = dd.exactly((1 - 2 * side) * plan.gain[order])
    cdef lane j, zero = splat(0), n = splat(plan.curves.degree)
    cdef Py_ssize_t i, at
    if plan.curves.weights != NULL:
        gain = dd.divide(gain, dd.exactly(order))
    for i in range(size // WIDTH):
        at = i * WIDTH
        _save_at(steps, at + 1, dd.multiply(
            gain, dd.subtract(_load_at(v, at + 1), _load_at(v, at))
        ))
    for i in range(size // WIDTH):
        at = i * WIDTH
        j = counting_from(at)
        _save_at(v, at, dd.add(
            dd.loose_product(_load_at(steps, at), dd.from_parts(j, zero)),
            dd.loose_product(_load_at(steps, at + 1), dd.from_parts(n - j, zero)),
        ))


cdef inline void _write_run(
    BlockRun run, DoubleDoubles v, DoubleDoubles factors, Py_ssize_t blocks,
    Py_ssize_t n,
) noexcept nogil:
    cdef Py_ssize_t block, at, i
    cdef double own, largest = 0
    for i in range(blocks * BLOCK // WIDTH):
        at = i * WIDTH
        save(run.entries + at, dd.multiply(_load_at(v, at), _load_at(factors, at)).high)
    for block in range(blocks):
        at = block * BLOCK
        own = largest_magnitude(v.high + at, 1, min(n + 1 - at, <Py_ssize_t>BLOCK))
        run.largest_below[block], run.largest_above[block] = largest, own
        largest = max(largest, own)
    largest = 0
    for block in range(blocks - 1, -1, -1):
        own, run.largest_above[block] = run.largest_above[block], largest
        largest = max(largest, own)


cdef inline int fill_blocks(Workspace* work, Plan* plan) except -1 nogil:
    """Control vectors are formed in double-double, because differences cancel."""
    cdef Py_ssize_t n = plan.curves.degree, blocks = block_count(n), column, side, k
    cdef Py_ssize_t size = (blocks + plan.top // BLOCK + 1) * BLOCK
    cdef DoubleDoubles factors, v, steps
    cdef BlockRun run
    _take_zeros(work, &factors, blocks * BLOCK)
    _take_zeros(work, &v, size + 1)
    _take_zeros(work, &steps, size + 1 if plan.top else 0)
    _fill_factors(plan, factors, blocks)
    for column in range(plan.stride):
        for side in range(2):
            _read_run(plan, v, size, column, side)
            for k in range(plan.top + 1):
                if k:
                    _differentiate(plan, v, steps, size, k, side)
                if k >= lowest_order(plan):
                    run = run_of(plan, blocks, k - lowest_order(plan), column, side)
                    _write_run(run, v, factors, blocks, n)
    return 0
