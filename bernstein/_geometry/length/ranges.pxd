# The integral of an `Integrand` over a range of one segment.
#
# Each half of [0, 1] is measured from its own end, where extreme weights can put all of
# the length into 1e-100 of the interval.

from libc.math cimport NAN, isnan

from bernstein._core.numbers.lane cimport lane
from bernstein._core.stack cimport Stack, item_at, stack_of
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.quadrature cimport (
    RULE_LANES, Cell, Quadrature, SettledCell, add_refined, apply_rule, place_nodes,
)
from bernstein._core.workspace cimport Workspace
from bernstein._geometry.length.halts cimport (
    find_halt, halts_inside, may_halt_elsewhere,
)
from bernstein._geometry.length.integrand cimport (
    Integrand, reserve_integrand, sample_integrand, turn_round,
)


cdef enum:
    # Two levels can err alike by chance. On 50,000 nearly degenerate curves, a margin
    # of 16 let the error reach 6 rtol; this one kept it within rtol.
    TOLERANCE_MARGIN = 256
    # No node would see a rush that is far nearer to the start than itself, so a cell
    # ends at most this many times as far out as it starts.
    WIDEST_GROWTH = 16
    # What is left of a range gets no cell of its own below one part in so many of one.
    SLIVER_PARTS = 1000


cdef inline double finest_rtol() noexcept nogil:
    """A little over twice what the quadrature allows for the rounding of its sums."""
    return 1e-14


cdef inline int reserve_quadrature(
    Workspace* work, Integrand* f, const Curves* curves, bint is_area
) except -1 nogil:
    reserve_integrand(work, f, curves, is_area)
    cdef double cost = 8 * (f.segment.hodograph_degree + 4) * (f.columns + 1)
    f.quadrature = Quadrature(
        f, measure_cell, find_kink, cost, stack_of(work, sizeof(Cell)), True
    )
    return 0


cdef inline Cell measure_cell(void* integrand, double low, double high) noexcept nogil:
    cdef const Integrand* f = <Integrand*>integrand
    cdef lane nodes[RULE_LANES]
    cdef lane samples[RULE_LANES]
    place_nodes(nodes, low, high)
    cdef bint may_halt = sample_integrand(f, nodes, samples)
    if may_halt and not (isnan(f.halt) or halts_inside(f, low, high)):
        may_halt = may_halt_elsewhere(f, <double*>nodes, <double*>samples)
    return apply_rule(samples, low, high, may_halt)


cdef inline double find_kink(
    void* integrand, const Cell* whole, const Cell* half
) noexcept nogil:
    cdef Integrand* f = <Integrand*>integrand
    cdef double halt = find_halt(f, half.low, half.high)
    if isnan(halt) or halt == f.halt:
        return NAN
    f.halt = halt
    if halts_inside(f, whole.low, whole.high):
        return halt
    return 0.5 * (whole.low + whole.high)


cdef inline int integrate_range(
    Integrand* f, double low, double high, double rtol, double* total, Stack* settled
) except -1 nogil:
    """The integral over [low, high].

    Unless NULL, `settled` gets the cells in the order of u. Their edges are negative
    where they are measured from u = 1.
    """
    cdef Quadrature* q = &f.quadrature
    cdef Cell halves[2]
    cdef double edges[2][2]
    cdef double estimate = 0, width, start, stop, end
    cdef Py_ssize_t side, first_cell = 0
    edges[0][0], edges[0][1] = low, min(high, 0.5)
    edges[1][0], edges[1][1] = 1 - high, min(1 - low, 0.5)
    for side in range(2):
        if edges[side][0] < edges[side][1]:
            halves[side] = q.measure(f, edges[side][0], edges[side][1])
            estimate += halves[side].size
        turn_round(f)
    cdef double tolerance = rtol * min(estimate, f.bound) / (TOLERANCE_MARGIN * f.parts)
    total[0] = 0
    for side in range(2):
        if settled != NULL:
            first_cell = settled.count
        start, end = edges[side][0], edges[side][1]
        width = (end - start) / f.parts
        while start < end:
            stop = min(start + width, max(WIDEST_GROWTH * start, f.finest))
            if not start < stop < end - width / SLIVER_PARTS:
                stop = end
            if halves[side].low != start or halves[side].high != stop:
                halves[side] = q.measure(f, start, stop)
            add_refined(q, halves[side], tolerance, total, settled)
            start = stop
        turn_round(f)
    if settled != NULL and first_cell < settled.count:
        mirror(<SettledCell*>item_at(settled, first_cell), settled.count - first_cell)
    return 0


cdef inline void mirror(SettledCell* cells, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count // 2):
        cells[i], cells[count - 1 - i] = cells[count - 1 - i], cells[i]
    for i in range(count):
        cells[i].low, cells[i].high = -cells[i].low, -cells[i].high
