# build: once for each instruction set
"""Arc length, its inverse, and the area under rational segments.

Each function takes the three arrays of `Pieces`, fills `out`, and returns whether it
met its tolerance.
"""

cimport numpy as cnp
from libc.math cimport NAN, fabs, isnan

from bernstein._core.toolkit.newton cimport NewtonSearch, newton_step, start_newton
from bernstein._core.toolkit.segment cimport (
    CurveArrays, load_segment, parameter_of, segment_at,
)
from bernstein._core.toolkit.segment_sizes cimport largest_unit
from bernstein._core.toolkit.steep_weights cimport weight_ratio
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, close_workspace, empty_array, open_workspace, spend,
    take_bytes, take_doubles,
)
from bernstein._geometry.length.closed_forms cimport parabola_length, straight_length
from bernstein._geometry.length.integrand cimport (
    NODES, Integrand, prepare_integrand, reserve_integrand, turn_round,
)
from bernstein._geometry.length.lobatto cimport (
    CELL_HIGH, CELL_LOW, CELL_SIZE, CELL_VALUE, CellEstimate, apply_rule,
    integrate_range,
)

import numpy as np

cnp.import_array()

cdef double FINEST_TOLERANCE = 1e-14


def _lobatto_rule():
    """Nodes and weights on [0, 1]."""
    legendre = np.polynomial.Legendre.basis(NODES - 1)
    slope = legendre.deriv()
    inner = slope.roots().real
    inner -= slope(inner) / slope.deriv()(inner)
    nodes = np.concatenate([[-1], inner, [1]])
    weights = legendre(nodes) ** -2
    return np.concatenate([(nodes + 1) / 2, weights / weights.sum()])


cdef double RULE[2 * NODES]
for index, number in enumerate(_lobatto_rule()):
    RULE[index] = number


cdef CellEstimate measure(const Integrand* f, double low, double high) noexcept nogil:
    return apply_rule(f, low, high, RULE)


cdef void prepare(Integrand* f) noexcept nogil:
    prepare_integrand(f)


cdef void load(
    Integrand* f, const CurveArrays* curves, Py_ssize_t segment, Py_ssize_t member
) noexcept nogil:
    load_segment(&f.segment, curves, segment, member)


cdef int integrate(
    Integrand* f, double low, double high, double rtol, double* total,
    GrowingArray* cells,
) except -1 nogil:
    return integrate_range(f, measure, low, high, rtol, total, cells)


cdef CurveArrays view(
    cnp.ndarray points, cnp.ndarray weights, cnp.ndarray breaks
) noexcept:
    cdef double* weight_data = NULL if weights is None else <double*>weights.data
    return CurveArrays(
        <double*>points.data, weight_data, <double*>breaks.data,
        points.shape[0] - 1, points.shape[1], points.shape[2], points.shape[3],
    )


cdef struct LengthQuery:
    Integrand f
    const CurveArrays* curves
    double rtol, segment_rtol
    Py_ssize_t member, loaded
    bint is_prepared


cdef int length_within(
    LengthQuery* q, Py_ssize_t segment, double low, double high, double* length
) except -1 nogil:
    """Add the length of one segment between two values of u."""
    cdef Integrand* f = &q.f
    cdef double own = -1
    if not low < high:
        return 0
    if segment != q.loaded:
        load(f, q.curves, segment, q.member)
        q.loaded, q.is_prepared = segment, False
        # Where the curve rushes from one heavy weight to the next between two nodes,
        # they may see as little of it as the ratio of the weights lets through.
        q.segment_rtol = q.rtol / weight_ratio(f.segment.weights, f.segment.degree + 1)
        q.segment_rtol = max(min(max(q.segment_rtol, 1e-12), q.rtol), FINEST_TOLERANCE)
    if f.segment.degree <= 2 and f.segment.weights == NULL:
        own = parabola_length(&f.segment, low, high)
    elif low == 0 and high == 1:
        own = straight_length(&f.segment, 0.1 * FINEST_TOLERANCE)
    if own < 0:
        if not q.is_prepared:
            prepare(f)
            q.is_prepared = True
        integrate(f, low, high, q.segment_rtol, &own, NULL)
    length[0] += own * f.segment.unit
    return spend(f.work, 40)


cdef inline double place_in(
    const CurveArrays* curves, Py_ssize_t segment, double t
) noexcept nogil:
    cdef const double* ends = curves.breaks + segment
    return (t - ends[0]) / (ends[1] - ends[0])


cdef int find_lengths(
    LengthQuery* q, const double* a, const double* b, Py_ssize_t count, double* out
) except -1 nogil:
    """Whole segments are summed through a binary tree of partial sums. A difference of
    running sums would swamp a short stretch."""
    cdef const CurveArrays* curves = q.curves
    cdef Py_ssize_t start = curves.segments, stop = 0, member, i, first, last
    cdef double low, high, total
    for i in range(count if curves.segments > 2 else 0):
        if not isnan(a[i] + b[i]):
            first = segment_at(curves.breaks, curves.segments, min(a[i], b[i]))
            last = segment_at(curves.breaks, curves.segments, max(a[i], b[i]))
            if first + 1 < last:
                start, stop = min(start, first + 1), max(stop, last)
    cdef Py_ssize_t leaves = max(stop - start, 0)
    cdef double* sums = take_doubles(q.f.work, 2 * leaves)
    for member in range(curves.members):
        q.member, q.loaded = member, -1
        for i in range(leaves):
            sums[leaves + i] = 0
            length_within(q, start + i, 0, 1, sums + leaves + i)
        for i in range(leaves - 1, 0, -1):
            sums[i] = sums[2 * i] + sums[2 * i + 1]
        for i in range(count):
            if isnan(a[i]) or isnan(b[i]):
                out[i * curves.members + member] = NAN
                continue
            low, high, total = min(a[i], b[i]), max(a[i], b[i]), 0
            first = segment_at(curves.breaks, curves.segments, low)
            last = segment_at(curves.breaks, curves.segments, high)
            low, high = place_in(curves, first, low), place_in(curves, last, high)
            length_within(q, first, low, high if first == last else 1, &total)
            if first < last:
                length_within(q, last, 0, high, &total)
            first, last = first + 1 - start + leaves, last - start + leaves
            while first < last:
                total += (sums[first] if first & 1 else 0) + (
                    sums[last - 1] if last & 1 else 0
                )
                first, last = (first + 1) // 2, last // 2
            out[i * curves.members + member] = -total if b[i] < a[i] else total
    return 0


def lengths(points, weights, breaks, a, b, double rtol, cnp.ndarray out):
    """(T, members), from each a to its b; None for both is the whole domain."""
    cdef CurveArrays curves = view(points, weights, breaks)
    cdef const double* starts = curves.breaks
    cdef const double* ends = curves.breaks + curves.segments
    cdef LengthQuery query
    cdef Workspace work
    if a is not None:
        starts = <const double*>cnp.PyArray_DATA(a)
        ends = <const double*>cnp.PyArray_DATA(b)
    query.curves, query.rtol = &curves, rtol
    cdef double* results = <double*>out.data
    cdef Py_ssize_t count = out.shape[0]
    open_workspace(&work)
    try:
        reserve_integrand(&work, &query.f, &curves, False)
        find_lengths(&query, starts, ends, count, results)
    finally:
        close_workspace(&work)
    return query.f.converged and rtol >= FINEST_TOLERANCE


cdef struct LengthTable:
    # The settled cells of one curve. In the place of its own length, each holds that
    # from the start of the curve to its end, in `unit`s.
    GrowingArray cells
    Py_ssize_t* cells_before  # for each segment, and for the end
    double unit


cdef int tabulate(
    Integrand* f, const CurveArrays* curves, Py_ssize_t member, LengthTable* table
) except -1 nogil:
    cdef double own, total = 0, lost = 0, term
    cdef double* value
    cdef Py_ssize_t segment, cell
    table.cells.size, table.cells_before[0] = 0, 0
    table.unit = largest_unit(curves, member)
    for segment in range(curves.segments):
        load(f, curves, segment, member)
        prepare(f)
        integrate(f, 0, 1, FINEST_TOLERANCE, &own, &table.cells)
        table.cells_before[segment + 1] = table.cells.size // CELL_SIZE
        for cell in range(table.cells_before[segment], table.cells_before[segment + 1]):
            value = table.cells.values + cell * CELL_SIZE + CELL_VALUE
            if value[0] > 0:  # Kahan's summation
                term = value[0] * (f.segment.unit / table.unit) + lost
                lost = term - ((total + term) - total)
                total += term
            value[0] = total
    return 0


cdef double invert_in_cell(
    Integrand* f, double low, double high, double length, double whole
) noexcept nogil:
    """Where the length from `low` is reached, in a cell whose own length is `whole`.

    The rule has settled on the cell, so it holds on any part, and its last node gives
    the speed for Newton's method.
    """
    cdef CellEstimate part
    cdef double excess
    if not 0 < length < whole:
        return high if length > 0 else low
    cdef NewtonSearch search = start_newton(
        low, high, low + (high - low) * (length / whole), 1e-9 * (high - low)
    )
    while True:
        part = measure(f, low, search.t)
        excess = part.value - length
        if not newton_step(
            &search, excess if fabs(excess) > 1e-15 * whole else 0, part.last_sample
        ):
            return search.t


cdef int find_parameters(
    Integrand* f, const CurveArrays* curves, const double* s, Py_ssize_t count,
    double* out, double* totals,
) except -1 nogil:
    cdef LengthTable table
    cdef Py_ssize_t member, i, cells, cell, segment, loaded, size
    cdef const double* ends
    cdef const double* row
    cdef double total, wanted, before, ratio, u
    cdef double* t
    table.cells = empty_array()
    table.cells_before = <Py_ssize_t*>take_bytes(
        f.work, (curves.segments + 1) * sizeof(Py_ssize_t)
    )
    for member in range(curves.members):
        tabulate(f, curves, member, &table)
        loaded, cells = curves.segments - 1, table.cells_before[curves.segments]
        ends = table.cells.values + CELL_VALUE
        total = ends[(cells - 1) * CELL_SIZE]
        totals[member] = total * table.unit
        for i in range(count):
            t, wanted = out + i * curves.members + member, s[i] / table.unit
            if not wanted > 0:
                t[0] = NAN if isnan(wanted) else curves.breaks[0]
                continue
            # Where the curve comes to rest, the last bits of a length would move t far.
            if wanted >= total * (1 - 4 * FINEST_TOLERANCE):
                t[0] = curves.breaks[curves.segments if total > 0 else 0]
                continue
            cell, size = 0, cells  # the first cell that reaches the length
            while size > 1:
                if ends[(cell + size // 2 - 1) * CELL_SIZE] < wanted:
                    cell += size // 2
                size -= size // 2
            segment, size = 0, curves.segments
            while size > 1:
                if table.cells_before[segment + size // 2] <= cell:
                    segment += size // 2
                size -= size // 2
            if segment != loaded:
                load(f, curves, segment, member)
                prepare(f)
                loaded = segment
            row = table.cells.values + cell * CELL_SIZE
            before = row[CELL_VALUE - CELL_SIZE] if cell else 0
            ratio = table.unit * f.segment.inverse_unit
            if row[CELL_HIGH] > 0:
                u = invert_in_cell(
                    f, row[CELL_LOW], row[CELL_HIGH], (wanted - before) * ratio,
                    (row[CELL_VALUE] - before) * ratio,
                )
            else:
                turn_round(f)
                u = 1 - invert_in_cell(
                    f, -row[CELL_LOW], -row[CELL_HIGH],
                    (row[CELL_VALUE] - wanted) * ratio,
                    (row[CELL_VALUE] - before) * ratio,
                )
                turn_round(f)
            t[0] = parameter_of(curves.breaks, segment, u)
            spend(f.work, 20 * (f.h.degree + 4) * (f.columns + 1))
    return 0


def parameters_at(
    points, weights, breaks, cnp.ndarray s, cnp.ndarray out, cnp.ndarray totals
):
    """(T, members): the first t at each length, clipped. `totals` gets the lengths."""
    cdef CurveArrays curves = view(points, weights, breaks)
    cdef Py_ssize_t count = out.shape[0]
    cdef Integrand f
    cdef Workspace work
    open_workspace(&work)
    try:
        reserve_integrand(&work, &f, &curves, False)
        find_parameters(
            &f, &curves, <const double*>s.data, count, <double*>out.data,
            <double*>totals.data,
        )
    finally:
        close_workspace(&work)
    return f.converged


def twice_segment_areas(points, weights, breaks, cnp.ndarray out):
    """(segments, members): the integral of P × P' for each rational `UnitSegment`."""
    cdef CurveArrays curves = view(points, weights, breaks)
    cdef double* results = <double*>out.data
    cdef Py_ssize_t i
    cdef Integrand f
    cdef Workspace work
    open_workspace(&work)
    try:
        reserve_integrand(&work, &f, &curves, True)
        for i in range(curves.segments * curves.members):
            load(&f, &curves, i // curves.members, i % curves.members)
            prepare(&f)
            integrate(&f, 0, 1, FINEST_TOLERANCE, results + i, NULL)
    finally:
        close_workspace(&work)
    return f.converged
