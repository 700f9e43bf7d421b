# build: once for each instruction set
"""The loops that evaluate a `NetTable`, at points or on grids."""

from cpython.pycapsule cimport PyCapsule_New
from libc.string cimport memcpy

from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.either_precision cimport Real, set_all
from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, any_set, gather, lane, outside, splat, take_lanes,
)
from bernstein._core.workspace cimport Workspace, spend, take_doubles
from bernstein._multivariate.evaluation cimport convex_schemes, difference_nets
from bernstein._multivariate.evaluation.basis_sums cimport (
    fill_bases, groups_for_sums, sum_net,
)
from bernstein._multivariate.evaluation.difference_nets cimport BoxNet
from bernstein._multivariate.evaluation.edge_values cimport (
    NetEdge, find_edge, place_on_side, write_edge_values,
)
from bernstein._multivariate.evaluation.grid_sums cimport (
    GridStep, fill_axis_basis, sum_over_axis,
)
from bernstein._multivariate.evaluation.net_table cimport (
    BASIS_SUMS, NESTED_DE_CASTELJAU, NESTED_GEOMETRIC, NetKernels, NetTable, PartialNet,
    PointSource, is_value, largest_degree, net_degree, triangle_size,
)
from bernstein._multivariate.evaluation.point_chunk cimport (
    PointChunk, chunk_capacity, classify_points, find_parameters, is_blank, read_chunk,
    write_blanks, write_results,
)
from bernstein._multivariate.evaluation.quotient_rule cimport (
    divide_by_weight, index_partials,
)


# Each of the next functions keeps one copy of large inline code for several callers.

cdef void next_chunk(
    PointChunk* chunk, const NetTable* table, const PointSource* source,
    Py_ssize_t first, Py_ssize_t count,
) noexcept nogil:
    read_chunk(chunk, source, table.variables, first, count)
    classify_points(chunk, table)


cdef void store_chunk(
    double* out, lane* sums, PointChunk* chunk, const NetTable* table, Py_ssize_t frame
) noexcept nogil:
    write_results(out, sums, chunk, table, frame)


cdef void overwrite_edge(
    double* out, Py_ssize_t step, Py_ssize_t count, lane* room, const NetEdge* edge,
    const NetTable* table,
) noexcept nogil:
    write_edge_values(out, step, count, room, edge, table)


cdef lane* take_edge_room(Workspace* work, const NetTable* table) except NULL nogil:
    return take_lanes(work, (table.width + 1) * (largest_degree(table) + 1))


cdef int fill_table(Workspace* work, NetTable* table) except -1 nogil:
    """Compute the nets of a table that has been laid out and given room."""
    cdef BoxNet box
    cdef Py_ssize_t block, p
    difference_nets.fill_multinomials(table)
    difference_nets.lay_out_box(&box, table)
    if table.weights != NULL:
        index_partials(table)
    cdef Py_ssize_t count = (box.size - WIDTH) // table.columns
    if table.triangular:
        count = triangle_size(table.degree[0])
    box.original = take_doubles(work, 4 * box.size)
    box.differences = box.original + 2 * box.size
    for block in range(table.blocks):
        difference_nets.load_box(&box, table, block, count)
        for p in range(table.partials):
            if table.nets[p].size:
                difference_nets.take_differences(&box, table, table.nets + p)
                difference_nets.store_net(&box, table, table.nets + p, block)
            spend(work, 20.0 * box.size)
    return 0


cdef void run_named_method(
    Real* sums, Real* room, const Real* parameters, const NetTable* table,
    const PartialNet* net, Py_ssize_t block, const PointChunk* chunk,
) noexcept nogil:
    """For points outside the domain, "geometric" leaves what is in `sums`."""
    cdef Py_ssize_t g, c
    cdef Real* own = room
    cdef const Real* at
    room += table.columns * GROUP
    for g in range(chunk.vectors):
        at = parameters + g
        if table.method == NESTED_DE_CASTELJAU and table.triangular:
            convex_schemes.de_casteljau_on_triangle(own, room, at, table, net, block)
        elif table.method == NESTED_GEOMETRIC and (
            table.triangular or table.weights != NULL
        ):
            convex_schemes.geometric_by_rows(own, room, at, table, net, block)
        else:
            convex_schemes.reduce_box(own, room, at, table, net, block)
        for c in range(table.columns):
            if table.method == NESTED_GEOMETRIC and chunk.any_outside:
                own[c * GROUP] = convex_schemes.chosen(
                    chunk.is_outside[g], sums[c * GROUP + g], own[c * GROUP]
                )
            sums[c * GROUP + g] = own[c * GROUP]


cdef inline void write_partial(
    double* out, Py_ssize_t partial_step, Real* sums, PointChunk* chunk,
    const NetTable* table, Py_ssize_t block, Py_ssize_t p,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef lane* rounded = <lane*>sums
    if Real is DoubleDouble:  # in place, with zero in the spare lanes
        for i in range(table.width * GROUP):
            rounded[i] = sums[i].high if i % GROUP < chunk.vectors else splat(0)
    out += (p - table.hidden) * partial_step + block * table.width
    store_chunk(out, rounded, chunk, table, (block * table.partials + p) * table.width)


cdef int evaluate_points(
    const Real* kind, Workspace* work, const NetTable* table, const PointSource* source,
    Py_ssize_t count, double* out, Py_ssize_t partial_step,
) except -1 nogil:
    """Returns whether a result overflowed."""
    cdef Py_ssize_t longest = largest_degree(table) + 1
    cdef Py_ssize_t sum_size = table.columns * GROUP
    cdef Py_ssize_t kept = table.partials if table.weights != NULL else 1
    cdef Py_ssize_t spare = GROUP * max(3 * longest, groups_for_sums(table))
    if table.method != BASIS_SUMS:
        spare += sum_size + (3 * table.variables + table.columns) * longest
        spare += table.row_size[0]
    cdef Py_ssize_t size = (2 * table.variables + table.basis_size) * GROUP
    size += kept * sum_size + spare
    cdef Real* parameters = <Real*>take_lanes(work, size * sizeof(Real) // sizeof(lane))
    cdef Real* bases = parameters + 2 * table.variables * GROUP
    cdef Real* all_sums = bases + table.basis_size * GROUP
    cdef Real* room = all_sums + kept * sum_size
    cdef lane* edge_room = take_edge_room(work, table)
    cdef bint has_value = table.hidden == 0 and is_value(table, 0), needs_bases
    cdef Py_ssize_t first = 0, block, p, i
    cdef const PartialNet* net
    cdef Real* sums
    cdef PointChunk chunk
    cdef NetEdge edge
    cdef const double* coordinates = <const double*>chunk.x
    chunk.overflowed = splat(0)
    cdef double cost = table.cost * GROUP / (table.partials * max(table.blocks, 1))

    while first < count:
        next_chunk(&chunk, table, source, first, min(count - first, chunk_capacity()))
        find_parameters(parameters, &chunk, table)
        # Outside the domain the divisions of the geometric scheme can fail.
        needs_bases = table.method == BASIS_SUMS or (
            table.method == NESTED_GEOMETRIC and chunk.any_outside
        )
        if needs_bases:
            fill_bases(bases, room, parameters, table, &chunk)
        for block in range(table.blocks):
            sums = all_sums
            for p in range(table.partials):
                net = table.nets + p
                if net.size and needs_bases:
                    sum_net(sums, room, bases, table, net, block, &chunk)
                else:  # a named method leaves spare lanes, which must not be 0/0
                    set_all(sums, 1 if net.size else 0, sum_size)
                if net.size and table.method != BASIS_SUMS:
                    run_named_method(sums, room, parameters, table, net, block, &chunk)
                spend(work, cost)
                # A polynomial's partials are written one by one, a quotient's together.
                if table.weights == NULL:
                    write_partial(out, partial_step, sums, &chunk, table, block, p)
                else:
                    sums += sum_size
            if table.weights != NULL:
                divide_by_weight(all_sums, table, &chunk)
                for p in range(table.hidden, table.partials):
                    sums = all_sums + p * sum_size
                    write_partial(out, partial_step, sums, &chunk, table, block, p)
        if chunk.any_blank:
            write_blanks(out, partial_step, &chunk, table)
        if has_value and chunk.any_on_boundary and table.variables == 2:
            for i in range(chunk.count):
                if not is_blank(&chunk, i) and find_edge(
                    &edge, table, coordinates[i], coordinates[chunk_capacity() + i]
                ):
                    overwrite_edge(
                        out + i * table.point_step, 0, 1, edge_room, &edge, table
                    )
        first += chunk.count
        out += chunk.count * table.point_step
    return any_set(outside(chunk.overflowed, splat(0), splat(0))) != 0


cdef int at_points(
    Workspace* work, const NetTable* table, const PointSource* source, Py_ssize_t count,
    double* out, Py_ssize_t step,
) except -1 nogil:
    if table.low == NULL:
        return evaluate_points(<lane*>NULL, work, table, source, count, out, step)
    return evaluate_points(<DoubleDouble*>NULL, work, table, source, count, out, step)


cdef int sum_by_axes(
    Workspace* work, const NetTable* table, const PointSource* grid, double* out
) except -1 nogil:
    """One partial of one block. Each step turns the array (before, degree + 1, length)
    into (before, count, length), from the last variable to the first."""
    cdef Py_ssize_t before = table.nets[0].size, width = table.width, axis, i, k
    cdef GridStep step
    cdef double* rows = take_doubles(work, table.block_size + WIDTH)
    cdef double* target
    cdef lane* room = take_lanes(work, 2 * (largest_degree(table) + 1) * GROUP)
    cdef bint has_origin = False, has_value = is_value(table, 0)
    for k in range(width):
        has_origin |= table.offsets[k] != 0
        for i in range(before):
            rows[i * width + k] = table.high[i * width + k] * table.factors[k]
    step.length, step.offsets = width, NULL
    for axis in range(table.variables - 1, -1, -1):
        step.degree = net_degree(table, table.nets, axis)
        step.count = grid.lengths[axis]
        before //= step.degree + 1
        step.basis = take_doubles(
            work, (step.degree + 1) * (step.count + chunk_capacity())
        )
        fill_axis_basis(
            step.basis, room, grid.axes[axis], step.count, table.start[axis],
            table.end[axis], step.degree, table.multinomials + table.first_row[axis],
        )
        if axis == 0 and has_origin:
            step.offsets = take_doubles(work, step.length + WIDTH)
            for k in range(width):
                step.offsets[k] = table.offsets[k]
            for k in range(width, step.length):
                step.offsets[k] = step.offsets[k - width]
        target = out
        if axis or step.length < WIDTH:
            target = take_doubles(work, before * step.count * step.length + 2 * WIDTH)
            # Aligned like `out`, so that the next step's loads and stores both can be.
            target += (<size_t>out - <size_t>target) % sizeof(lane) // sizeof(double)
        for k in range(before):
            spend(work, (step.degree + 1.0) * step.count * step.length / GROUP)
            sum_over_axis(
                target + k * step.count * step.length, &step,
                rows + k * (step.degree + 1) * step.length,
            )
        rows = target
        step.length *= step.count
    if rows != out:
        memcpy(out, rows, step.length * sizeof(double))
    if has_value and table.variables == 2:
        overwrite_grid_edges(out, take_edge_room(work, table), table, grid)
    return 0


cdef void overwrite_grid_edges(
    double* out, lane* room, const NetTable* table, const PointSource* grid
) noexcept nogil:
    """Give the grid lines on the boundary the values of `edge_values.pxd`."""
    cdef const double* places[WIDTH]
    cdef Py_ssize_t steps[2]
    cdef Py_ssize_t along, line, first, count, i
    cdef double fixed
    cdef NetEdge edge
    steps[0], steps[1] = grid.lengths[1] * table.width, table.width
    for along in range(2):
        for line in range(grid.lengths[1 - along]):
            fixed = grid.axes[1 - along][line]
            if table.start[1 - along] < fixed < table.end[1 - along]:
                continue
            first = 0
            while first < grid.lengths[along]:
                count = min(grid.lengths[along] - first, <Py_ssize_t>WIDTH)
                for i in range(WIDTH):
                    places[i] = grid.axes[along] + first + min(i, count - 1)
                place_on_side(
                    &edge, table, along, fixed == table.end[1 - along], gather(places)
                )
                overwrite_edge(
                    out + line * steps[1 - along] + first * steps[along], steps[along],
                    count, room, &edge, table,
                )
                first += count


cdef NetKernels kernels = NetKernels(fill_table, at_points, sum_by_axes)
KERNELS = PyCapsule_New(&kernels, NULL, NULL)
