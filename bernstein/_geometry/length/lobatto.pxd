# Adaptive Lobatto quadrature. With nodes at a cell's ends, no kink hides near one.
#
# Each half of [0, 1] is measured from its own end, where extreme weights can put all of
# the length into 1e-100 of the interval.

from libc.math cimport INFINITY, fabs, isnan

from bernstein._core.numbers.lane cimport WIDTH, fma, lane, load, magnitude, splat
from bernstein._core.toolkit.vectors cimport reverse_rows
from bernstein._core.workspace cimport GrowingArray, extend, spend
from bernstein._geometry.length.halts cimport (
    find_halt, halts_inside, may_halt_elsewhere,
)
from bernstein._geometry.length.integrand cimport (
    LANES, NODES, Integrand, sample_integrand, turn_round,
)


cdef enum:
    DEEPEST = 1100  # halvings, which reach the smallest double
    MOST_CELLS = 200_000
    # After so many vain searches in a row, the speed is taken to dip without vanishing.
    MOST_MISSES = 3
    # A settled cell is kept as its two edges and its integral. The edges are negative
    # where they are measured from u = 1.
    CELL_LOW = 0
    CELL_HIGH = 1
    CELL_VALUE = 2
    CELL_SIZE = 3


cdef struct CellEstimate:
    double low, high, value
    double size  # the integral of the magnitude
    double last_sample  # the integrand at `high`
    bint may_halt  # and so the speed may have a kink


ctypedef CellEstimate (*CellRule)(const Integrand*, double, double) noexcept nogil


cdef inline CellEstimate apply_rule(
    const Integrand* f, double low, double high, const double* rule
) noexcept nogil:
    """`rule` holds the nodes on [0, 1], and then their weights."""
    cdef lane near[LANES]
    cdef lane values[LANES]
    cdef lane total = splat(0), size = splat(0), weight
    cdef CellEstimate cell = CellEstimate(low, high, 0, 0, 0, False)
    cdef Py_ssize_t v
    for v in range(LANES):
        near[v] = fma(load(rule + v * WIDTH), splat(high - low), splat(low))
    cell.may_halt = sample_integrand(f, near, values)
    if cell.may_halt and not (isnan(f.halt) or halts_inside(f, low, high)):
        cell.may_halt = may_halt_elsewhere(f, <double*>near, <double*>values)
    for v in range(LANES):
        weight = load(rule + NODES + v * WIDTH) * (high - low)
        total = fma(values[v], weight, total)
        size = fma(magnitude(values[v]), weight, size)
    for v in range(WIDTH):
        cell.value += (<double*>&total)[v]
        cell.size += (<double*>&size)[v]
    cell.last_sample = (<double*>values)[NODES - 1]
    return cell


cdef inline int refine(
    Integrand* f, CellRule measure, CellEstimate whole, double tolerance, double* total,
    GrowingArray* cells,
) except -1 nogil:
    """Add the cell's integral, halving until two levels agree."""
    cdef CellEstimate waiting[DEEPEST]
    cdef CellEstimate cell, left, right, slow
    cdef Py_ssize_t count = 1, done = 0, misses = 0
    cdef double middle, size, change, halt
    cdef double* kept
    cdef bint settled, has_room
    waiting[0] = whole
    while count:
        count -= 1
        cell = waiting[count]
        middle = 0.5 * (cell.low + cell.high)
        left, right = measure(f, cell.low, middle), measure(f, middle, cell.high)
        size = left.size + right.size
        # The second term is the rounding of the sums themselves.
        change = fabs(left.value + right.value - cell.value)
        settled = change <= tolerance + 4e-15 * size
        if left.may_halt or right.may_halt:
            # Across a kink two levels can agree by chance. The rule errs there by at
            # most a hundredth of the cell, so that alone has to be small enough.
            settled = settled and size <= 100 * tolerance
        done += 1
        has_room = count + 2 <= DEEPEST and done < MOST_CELLS
        if not settled and has_room and size < INFINITY:
            if (left.may_halt or right.may_halt) and misses < MOST_MISSES:
                slow = left if left.may_halt else right
                halt = find_halt(f, slow.low, slow.high)
                misses += 1
                if not (isnan(halt) or halt == f.halt):
                    f.halt, misses = halt, 0
                    if halts_inside(f, cell.low, cell.high):
                        left = measure(f, cell.low, halt)
                        right = measure(f, halt, cell.high)
            waiting[count], waiting[count + 1] = right, left
            count += 2
        else:
            total[0] += left.value + right.value
            f.converged = f.converged and settled
            if cells != NULL:
                kept = extend(f.work, cells, 2 * CELL_SIZE)
                kept[0], kept[1], kept[2] = cell.low, middle, left.value
                kept[3], kept[4], kept[5] = middle, cell.high, right.value
        spend(f.work, 8 * (f.h.degree + 4) * (f.columns + 1))
    return 0


cdef inline int integrate_range(
    Integrand* f, CellRule measure, double low, double high, double rtol, double* total,
    GrowingArray* cells,
) except -1 nogil:
    """The integral over [low, high]. Unless NULL, `cells` gets those that settled, in
    the order of u."""
    cdef CellEstimate halves[2]
    cdef double edges[2][2]
    cdef double estimate = 0, width, start, stop, end
    cdef Py_ssize_t side, first_cell = 0
    edges[0][0], edges[0][1] = low, min(high, 0.5)
    edges[1][0], edges[1][1] = 1 - high, min(1 - low, 0.5)
    for side in range(2):
        if edges[side][0] < edges[side][1]:
            halves[side] = measure(f, edges[side][0], edges[side][1])
            estimate += halves[side].size
        turn_round(f)
    # Two levels can err alike by chance. On 50,000 nearly degenerate curves, a margin
    # of 16 let the error reach 6 rtol; this one kept it within rtol.
    cdef double tolerance = rtol * min(estimate, f.bound) / (256 * f.parts)
    total[0] = 0
    for side in range(2):
        if cells != NULL:
            first_cell = cells.size
        start, end = edges[side][0], edges[side][1]
        width = (end - start) / f.parts
        while start < end:
            # No node would see a rush that is far nearer to the start than itself.
            stop = min(start + width, max(16 * start, f.finest))
            if not start < stop < end - 1e-3 * width:
                stop = end
            if halves[side].low != start or halves[side].high != stop:
                halves[side] = measure(f, start, stop)
            refine(f, measure, halves[side], tolerance, total, cells)
            start = stop
        turn_round(f)
    if cells != NULL:
        mirror_cells(cells.values + first_cell, (cells.size - first_cell) // CELL_SIZE)
    return 0


cdef inline void mirror_cells(double* cells, Py_ssize_t count) noexcept nogil:
    reverse_rows(cells, count, CELL_SIZE)
    for _ in range(count):
        cells[CELL_LOW], cells[CELL_HIGH] = -cells[CELL_LOW], -cells[CELL_HIGH]
        cells += CELL_SIZE
