# build: once for each instruction set
"""Arc length and its inverse."""

cimport numpy as cnp
from libc.math cimport INFINITY, NAN, fabs, isnan

from bernstein._core.arrays cimport floats_of, new_floats, shape_of
from bernstein._core.entry.checks cimport float_array, limits_in_domain, positive_number
from bernstein._core.entry.requirements cimport (
    ANY_DIM, layout_of, pieces_for, warn_unless,
)
from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, item_at, stack_of
from bernstein._core.toolkit.curves cimport (
    Curves, control_point, parameter_of, place_in, segment_at,
)
from bernstein._core.toolkit.newton cimport (
    LAST_STEP, NewtonSearch, newton_step, start_newton,
)
from bernstein._core.toolkit.quadrature cimport Cell, SettledCell
from bernstein._core.toolkit.segment cimport load_segment
from bernstein._core.toolkit.sums cimport (
    SumTree, add_run, add_up, compensated_sum, leaf_at, reserve_sums,
)
from bernstein._core.toolkit.vectors cimport weight_ratio
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_indices,
)
from bernstein._geometry.length.closed_forms cimport parabola_length, straight_length
from bernstein._geometry.length.integrand cimport (
    Integrand, prepare_integrand, turn_round,
)
from bernstein._geometry.length.ranges cimport (
    finest_rtol, integrate_range, reserve_quadrature,
)

cnp.import_array()

cdef enum:
    # Quadrature costs n^1.5, and takes seconds here.
    MAX_LENGTH_DEGREE = 100_000

# Steep weights tighten the tolerance of a segment, but not beyond the default one.
cdef double TIGHTENED_RTOL = 1e-12
# Ten times the default tolerance, so that a length found with that is accepted back.
cdef double LENGTH_SLACK = 1e-11


cdef void prepare(Integrand* f) noexcept nogil:
    """This and `integrate` are not inline, and so are compiled once."""
    prepare_integrand(f)


cdef int integrate(
    Integrand* f, double low, double high, double rtol, double* total, Stack* cells
) except -1 nogil:
    return integrate_range(f, low, high, rtol, total, cells)


cdef struct LengthQuery:
    Workspace* work
    Integrand f
    const Curves* curves
    double rtol, segment_rtol
    Py_ssize_t member, loaded
    bint is_prepared


cdef int length_within(
    LengthQuery* q, Py_ssize_t segment, double low, double high, double* length
) except -1 nogil:
    """Add the length of one segment between two values of u."""
    cdef Integrand* f = &q.f
    cdef double own = -1, ratio
    if not low < high:
        return 0
    if segment != q.loaded:
        load_segment(&f.segment, q.curves, segment, q.member)
        q.loaded, q.is_prepared = segment, False
        # Where the curve rushes from one heavy weight to the next between two nodes,
        # they may see as little of it as the ratio of the weights lets through.
        ratio = weight_ratio(f.segment.weights, 1, f.segment.degree + 1)
        q.segment_rtol = min(max(q.rtol / ratio, TIGHTENED_RTOL), q.rtol)
        q.segment_rtol = max(q.segment_rtol, finest_rtol())
    if f.segment.degree <= 2 and f.segment.weights == NULL:
        own = parabola_length(&f.segment, low, high)
    elif low == 0 and high == 1:
        own = straight_length(&f.segment, 0.1 * finest_rtol())
    if own < 0:
        if not q.is_prepared:
            prepare(f)
            q.is_prepared = True
        integrate(f, low, high, q.segment_rtol, &own, NULL)
    length[0] += own * f.segment.unit
    return spend(q.work, 40)


cdef int find_lengths(
    LengthQuery* q, const double* a, const double* b, Py_ssize_t count, double* out
) except -1 nogil:
    cdef const Curves* curves = q.curves
    cdef Py_ssize_t start = curves.segments, stop = 0, member, i, first, last
    cdef double low, high, total
    cdef SumTree sums  # of the segments that lie wholly between two limits
    for i in range(count):
        if curves.segments > 2 and not isnan(a[i] + b[i]):
            first = segment_at(curves.breaks, curves.segments, min(a[i], b[i]))
            last = segment_at(curves.breaks, curves.segments, max(a[i], b[i]))
            if first + 1 < last:
                start, stop = min(start, first + 1), max(stop, last)
    reserve_sums(q.work, &sums, max(stop - start, 0), 1)
    for member in range(curves.members):
        q.member, q.loaded = member, -1
        for i in range(sums.leaves):
            leaf_at(&sums, i)[0] = 0
            length_within(q, start + i, 0, 1, leaf_at(&sums, i))
        add_up(&sums)
        for i in range(count):
            if isnan(a[i]) or isnan(b[i]):
                out[i * curves.members + member] = NAN
                continue
            low, high, total = min(a[i], b[i]), max(a[i], b[i]), 0
            first = segment_at(curves.breaks, curves.segments, low)
            last = segment_at(curves.breaks, curves.segments, high)
            low = place_in(curves.breaks, first, low)
            high = place_in(curves.breaks, last, high)
            length_within(q, first, low, high if first == last else 1, &total)
            if first < last:
                length_within(q, last, 0, high, &total)
            add_run(&total, &sums, first + 1 - start, last - start, 1)
            out[i * curves.members + member] = -total if b[i] < a[i] else total
    return 0


def length(curve, a, b, rtol):
    cdef Pieces pieces = pieces_for(curve, "length", 1, ANY_DIM, MAX_LENGTH_DEGREE)
    cdef double tolerance = positive_number(rtol, "rtol")
    a, b, shape = limits_in_domain(a, b, pieces)
    cdef const double* starts = pieces.curves.breaks
    cdef const double* ends = starts + pieces.segments
    cdef Py_ssize_t count = 1
    if a is not None:
        starts, ends, count = floats_of(a), floats_of(b), cnp.PyArray_SIZE(a)
    cdef cnp.ndarray out = new_floats(2, count, pieces.members)
    cdef LengthQuery query
    cdef Workspace work
    query.work, query.curves, query.rtol = &work, &pieces.curves, tolerance
    open_workspace(&work)
    try:
        reserve_quadrature(&work, &query.f, query.curves, False)
        find_lengths(&query, starts, ends, count, floats_of(out))
    finally:
        close_workspace(&work)
    cdef bint converged = query.f.quadrature.converged and tolerance >= finest_rtol()
    warn_unless(converged, out, "length")
    return layout_of(curve).float_or_scalars(out, shape)


cdef double largest_unit(const Curves* curves, Py_ssize_t member) noexcept nogil:
    """The `unit` of a curve's largest segment."""
    cdef const double* first
    cdef const double* point
    cdef double size = 0
    cdef Py_ssize_t j, segment, x
    for j in range(1, curves.degree + 1):
        for segment in range(curves.segments):
            first = control_point(curves, 0, segment, member)
            point = control_point(curves, j, segment, member)
            for x in range(curves.dim):
                size = max(size, fabs(point[x] - first[x]))
    return two_to(exponent_above(size)) if size > 0 else 1


cdef struct LengthTable:
    # The settled cells of one curve. In the place of its own length, each holds that
    # from the start of the curve to its end, in `unit`s.
    Stack cells
    Py_ssize_t* cells_before  # for each segment, and for the end
    double unit


cdef int tabulate(
    Integrand* f, const Curves* curves, Py_ssize_t member, LengthTable* table
) except -1 nogil:
    cdef double own, total = 0, excess = 0
    cdef SettledCell* cell
    cdef Py_ssize_t segment, i
    table.cells.count, table.cells_before[0] = 0, 0
    table.unit = largest_unit(curves, member)
    for segment in range(curves.segments):
        load_segment(&f.segment, curves, segment, member)
        prepare(f)
        integrate(f, 0, 1, finest_rtol(), &own, &table.cells)
        table.cells_before[segment + 1] = table.cells.count
        for i in range(table.cells_before[segment], table.cells.count):
            cell = <SettledCell*>item_at(&table.cells, i)
            if cell.value > 0:
                own = cell.value * (f.segment.unit / table.unit)
                total = compensated_sum(total, own, &excess)
            cell.value = total
    return 0


cdef double invert_in_cell(
    Integrand* f, double low, double high, double length, double whole
) noexcept nogil:
    """Where the length from `low` is reached, in a cell whose own length is `whole`.

    The rule has settled on the cell, so it holds on any part, and its last node gives
    the speed for Newton's method.
    """
    cdef Cell part
    cdef double excess
    if not 0 < length < whole:
        return high if length > 0 else low
    cdef NewtonSearch search = start_newton(
        low, high, low + (high - low) * (length / whole), LAST_STEP * (high - low)
    )
    while True:
        part = f.quadrature.measure(f, low, search.t)
        excess = part.value - length
        if not newton_step(
            &search, excess if fabs(excess) > 1e-15 * whole else 0, part.last_sample
        ):
            return search.t


cdef int find_parameters(
    Workspace* work, Integrand* f, const Curves* curves, const double* s,
    Py_ssize_t count, double* out, double* shortest,
) except -1 nogil:
    cdef LengthTable table
    cdef Py_ssize_t member, i, cell, segment, loaded, size
    cdef const SettledCell* cells
    cdef const SettledCell* found
    cdef double total, wanted, before, ratio, u
    cdef double* t
    table.cells = stack_of(work, sizeof(SettledCell))
    table.cells_before = take_indices(work, curves.segments + 1)
    for member in range(curves.members):
        tabulate(f, curves, member, &table)
        loaded, cells = curves.segments - 1, <SettledCell*>table.cells.items
        total = cells[table.cells.count - 1].value
        shortest[0] = min(shortest[0], total * table.unit)
        for i in range(count):
            t, wanted = out + i * curves.members + member, s[i] / table.unit
            if not wanted > 0:
                t[0] = NAN if isnan(wanted) else curves.breaks[0]
                continue
            # Where the curve comes to rest, the last bits of a length would move t far.
            if wanted >= total * (1 - 4 * finest_rtol()):
                t[0] = curves.breaks[curves.segments if total > 0 else 0]
                continue
            cell, size = 0, table.cells.count  # the first cell that reaches the length
            while size > 1:
                if cells[cell + size // 2 - 1].value < wanted:
                    cell += size // 2
                size -= size // 2
            segment, size = 0, curves.segments
            while size > 1:
                if table.cells_before[segment + size // 2] <= cell:
                    segment += size // 2
                size -= size // 2
            if segment != loaded:
                load_segment(&f.segment, curves, segment, member)
                prepare(f)
                loaded = segment
            found, before = cells + cell, cells[cell - 1].value if cell else 0
            ratio = table.unit * f.segment.inverse_unit
            if found.high > 0:
                u = invert_in_cell(
                    f, found.low, found.high, (wanted - before) * ratio,
                    (found.value - before) * ratio,
                )
            else:
                turn_round(f)
                u = 1 - invert_in_cell(
                    f, -found.low, -found.high,
                    (found.value - wanted) * ratio,
                    (found.value - before) * ratio,
                )
                turn_round(f)
            t[0] = parameter_of(curves.breaks, segment, u)
            spend(work, 20 * (f.h.degree + 4) * (f.columns + 1))
    return 0


def parameter_at_length(curve, lengths):
    cdef Pieces pieces = pieces_for(
        curve, "parameter_at_length", 1, ANY_DIM, MAX_LENGTH_DEGREE
    )
    cdef cnp.ndarray s = float_array(lengths, "s")
    cdef Py_ssize_t count = cnp.PyArray_SIZE(s), i
    cdef cnp.ndarray out = new_floats(2, count, pieces.members)
    cdef double shortest = INFINITY, value
    cdef Integrand f
    cdef Workspace work
    open_workspace(&work)
    try:
        reserve_quadrature(&work, &f, &pieces.curves, False)
        find_parameters(
            &work, &f, &pieces.curves, floats_of(s), count, floats_of(out), &shortest
        )
    finally:
        close_workspace(&work)
    for i in range(count):
        value = floats_of(s)[i]
        if value < -LENGTH_SLACK * shortest or value > (1 + LENGTH_SLACK) * shortest:
            raise ValueError(
                f"s must be between 0 and the length, {shortest}, got {value}"
            )
    warn_unless(f.quadrature.converged, out, "parameter_at_length")
    return layout_of(curve).float_or_scalars(out, shape_of(s))
