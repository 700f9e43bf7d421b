# Adaptive Lobatto quadrature. With nodes at a cell's ends, no kink hides near one.
#
# The integrand is given as a function that measures a cell: it samples itself at the
# nodes of `place_nodes`, a lane at a time, and hands those samples to `apply_rule`.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, isnan

from bernstein._core.numbers.lane cimport WIDTH, fma, lane, load, magnitude, splat
from bernstein._core.stack cimport Stack, pop, push, push_many
from bernstein._core.workspace cimport spend


cdef extern from * nogil:
    """
    /* The ends of [0, 1], and the extremes of its Legendre polynomial of degree 15. */
    static const double LOBATTO_NODES[16] = {
        0.0, 0.015215976864891033, 0.050399733453263956, 0.10399585406909247,
        0.17380564855875347, 0.2569702890564312, 0.35008476554961837,
        0.4493368632390253, 0.5506631367609747, 0.6499152344503816,
        0.7430297109435688, 0.8261943514412465, 0.8960041459309075, 0.949600266546736,
        0.9847840231351089, 1.0};
    static const double LOBATTO_WEIGHTS[16] = {
        0.004166666666666667, 0.025425180502959954, 0.0446968486629654,
        0.06212769106625705, 0.07701349040358214, 0.08874595669585206,
        0.0968450119126018, 0.10097915408911494, 0.10097915408911494,
        0.0968450119126018, 0.08874595669585206, 0.07701349040358214,
        0.06212769106625705, 0.0446968486629654, 0.025425180502959954,
        0.004166666666666667};
    """
    const double LOBATTO_NODES[16]
    const double LOBATTO_WEIGHTS[16]


cdef enum:
    RULE_NODES = 16
    RULE_LANES = RULE_NODES / WIDTH
    # A cell that has been halved so often is narrower than the least double.
    MOST_WAITING_CELLS = 1100
    # This many take about a tenth of a second.
    MOST_CELLS = 200_000
    # After so many vain searches in a row, the integrand is taken to have no kink.
    MOST_MISSES = 3
    # Across a kink the rule errs by at most one part in so many of the cell's size.
    KINK_PARTS = 100
    # The rounding of three sums of sixteen terms, in units of eps times their size.
    SUM_ROUNDINGS = 18


cdef struct Cell:
    double low, high
    double value, size  # the integrals of the function and of its magnitude
    double last_sample  # the function at `high`
    bint may_kink


cdef struct SettledCell:
    double low, high, value


cdef struct Quadrature:
    void* integrand
    Cell (*measure)(void* integrand, double low, double high) noexcept nogil
    # Looks for a kink in one half of a cell. It gives NaN if it finds no new one, and
    # otherwise the place at which to cut the whole.
    double (*find_kink)(
        void* integrand, const Cell* whole, const Cell* half
    ) noexcept nogil
    double cost  # of two cells, for `spend`
    Stack waiting  # of Cell
    bint converged  # false for good, once a tolerance has been missed


cdef inline void place_nodes(lane* nodes, double low, double high) noexcept nogil:
    cdef Py_ssize_t v
    for v in range(RULE_LANES):
        nodes[v] = fma(load(&LOBATTO_NODES[v * WIDTH]), splat(high - low), splat(low))


cdef inline Cell apply_rule(
    const lane* samples, double low, double high, bint may_kink
) noexcept nogil:
    cdef lane total = splat(0), size = splat(0), weight
    cdef Cell cell = Cell(low, high, 0, 0, (<double*>samples)[RULE_NODES - 1], may_kink)
    cdef Py_ssize_t v
    for v in range(RULE_LANES):
        weight = load(&LOBATTO_WEIGHTS[v * WIDTH]) * (high - low)
        total = fma(samples[v], weight, total)
        size = fma(magnitude(samples[v]), weight, size)
    for v in range(WIDTH):
        cell.value += (<double*>&total)[v]
        cell.size += (<double*>&size)[v]
    return cell


cdef inline int add_refined(
    Quadrature* q, Cell cell, double tolerance, double* total, Stack* settled
) except -1 nogil:
    """Add a measured cell's integral, halving until two levels agree. Unless NULL,
    `settled` gets a `SettledCell` for each part, from left to right."""
    cdef Cell left, right
    cdef SettledCell* kept
    cdef Py_ssize_t done = 0, misses = 0
    cdef double middle, size, change, cut
    cdef bint agree, may_kink, may_halve
    while True:
        spend(q.waiting.work, q.cost)
        middle, done = 0.5 * (cell.low + cell.high), done + 1
        left = q.measure(q.integrand, cell.low, middle)
        right = q.measure(q.integrand, middle, cell.high)
        size, may_kink = left.size + right.size, left.may_kink or right.may_kink
        change = fabs(left.value + right.value - cell.value)
        agree = change <= tolerance + SUM_ROUNDINGS * DBL_EPSILON * size
        if may_kink:  # two levels can then agree by chance
            agree = agree and size <= KINK_PARTS * tolerance
        may_halve = q.waiting.count < MOST_WAITING_CELLS and done < MOST_CELLS
        if not agree and may_halve and size < INFINITY:
            if may_kink and misses < MOST_MISSES:
                cut = q.find_kink(
                    q.integrand, &cell, &left if left.may_kink else &right
                )
                misses = misses + 1 if isnan(cut) else 0
                if misses == 0 and cut != middle:
                    left = q.measure(q.integrand, cell.low, cut)
                    right = q.measure(q.integrand, cut, cell.high)
            cell, (<Cell*>push(&q.waiting))[0] = left, right
            continue
        total[0] += left.value + right.value
        q.converged = q.converged and agree
        if settled != NULL:
            kept = <SettledCell*>push_many(settled, 2)
            kept[0] = SettledCell(cell.low, middle, left.value)
            kept[1] = SettledCell(middle, cell.high, right.value)
        if q.waiting.count == 0:
            return 0
        cell = (<Cell*>pop(&q.waiting))[0]
