# From the caller's points to lanes of parameters, and from lanes of sums to the result.

from libc.float cimport DBL_MAX
from libc.math cimport NAN

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.either_precision cimport Real
from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, any_set, either, equal, fetch_ahead, fill, fma, gather, lane, outside,
    save, save_triples, scatter_pairs, select, splat,
)
from bernstein._multivariate.evaluation.net_table cimport (
    MAX_VARIABLES, NetTable, PointSource,
)


cdef enum:
    LINE_DOUBLES = 8  # in one line of the cache


cdef struct PointChunk:
    # GROUP lanes of points, which the kernels evaluate together.
    Py_ssize_t count, vectors
    bint any_outside, any_blank, any_on_boundary
    lane x[MAX_VARIABLES * GROUP]
    lane is_outside[GROUP]
    lane blank[GROUP]  # a mask of the points that have no value
    lane overflowed


cdef inline Py_ssize_t chunk_capacity() noexcept nogil:
    return <Py_ssize_t>GROUP * <Py_ssize_t>WIDTH


cdef inline Py_ssize_t vectors_of(
    const Real* kind, const PointChunk* chunk
) noexcept nogil:
    """Doubles fill whole groups, which unroll. Double-double does only what it must."""
    if Real is lane:
        return GROUP
    else:
        return chunk.vectors


cdef inline Real coefficient(
    const Real* kind, const NetTable* table, Py_ssize_t index
) noexcept nogil:
    if Real is lane:
        return splat(table.high[index])
    else:
        return dd.from_parts(splat(table.high[index]), splat(table.low[index]))


cdef inline void read_rows(
    lane* x, const double* rows, Py_ssize_t variables, Py_ssize_t count
) noexcept nogil:
    cdef const double* places[WIDTH]
    cdef Py_ssize_t axis, g, i, last = (count - 1) * variables
    for g in range(GROUP):
        for axis in range(variables):
            fetch_ahead(rows, (chunk_capacity() + g * WIDTH) * variables + axis * WIDTH)
            for i in range(WIDTH):
                places[i] = rows + min((g * WIDTH + i) * variables, last) + axis
            x[axis * GROUP + g] = gather(places)


cdef inline void read_chunk(
    PointChunk* chunk, const PointSource* source, Py_ssize_t variables,
    Py_ssize_t first, Py_ssize_t count,
) noexcept nogil:
    """Spare places repeat the last point."""
    cdef const double* places[WIDTH]
    cdef Py_ssize_t axis, g, i, index, period = 1, phase
    chunk.count, chunk.vectors = count, (count + WIDTH - 1) // WIDTH
    if source.rows != NULL:
        read_rows(chunk.x, source.rows + first * variables, variables, count)
        return
    for axis in range(variables - 1, -1, -1):
        index, phase = first // period % source.lengths[axis], first % period
        for g in range(GROUP):
            for i in range(WIDTH):
                places[i] = source.axes[axis] + index
                phase += g * WIDTH + i < count - 1
                if phase == period:
                    phase = 0
                    index = index + 1 if index + 1 < source.lengths[axis] else 0
            chunk.x[axis * GROUP + g] = gather(places)
        period *= source.lengths[axis]


cdef inline void classify_points(
    PointChunk* chunk, const NetTable* table
) noexcept nogil:
    """Note which points are outside or on the boundary. One that gets no value is moved
    to a corner, so that it cannot be taken for an overflow."""
    cdef lane beyond[GROUP]
    cdef lane x, start, end, blank, any_beyond = splat(0), touches = splat(0)
    cdef Py_ssize_t g, axis
    fill(beyond, 0, GROUP)
    for axis in range(table.variables):
        start, end = splat(table.start[axis]), splat(table.end[axis])
        for g in range(GROUP):
            x = chunk.x[axis * GROUP + g]
            beyond[g] = either(beyond[g], outside(x, start, end))
            touches = either(touches, either(equal(x, start), equal(x, end)))
    for g in range(GROUP):
        if table.triangular:
            x = chunk.x[g] + chunk.x[GROUP + g]
            beyond[g] = either(beyond[g], outside(x, splat(0), splat(1)))
            touches = either(touches, equal(x, splat(1)))
        chunk.is_outside[g], chunk.blank[g] = beyond[g], splat(0)
        any_beyond = either(any_beyond, beyond[g])
    chunk.any_outside, chunk.any_on_boundary = any_set(any_beyond), any_set(touches)
    chunk.any_blank = False
    if chunk.any_outside:
        for g in range(GROUP):
            blank = splat(0) if table.extrapolate else chunk.is_outside[g]
            for axis in range(table.variables):
                x = chunk.x[axis * GROUP + g]
                blank = either(blank, outside(x, splat(-DBL_MAX), splat(DBL_MAX)))
            for axis in range(table.variables):
                x = chunk.x[axis * GROUP + g]
                chunk.x[axis * GROUP + g] = select(blank, splat(table.start[axis]), x)
            chunk.blank[g] = blank
            chunk.any_blank |= any_set(blank)


cdef inline void find_parameters(
    Real* parameters, const PointChunk* chunk, const NetTable* table
) noexcept nogil:
    """Groups of u and 1 - u for each variable; for a triangle, s, 1 - s - t and t.

    Each is accurate relative to itself, also where it is close to zero.
    """
    cdef Py_ssize_t axis, g
    cdef double start, end
    cdef lane x
    cdef DoubleDouble total
    cdef Real* u
    for axis in range(table.variables):
        start, end = table.start[axis], table.end[axis]
        u = parameters + 2 * axis * GROUP
        for g in range(vectors_of(u, chunk)):
            x = chunk.x[axis * GROUP + g]
            if Real is DoubleDouble:
                u[g] = dd.share(x, start, end)
                u[GROUP + g] = dd.subtract(dd.exactly(1), u[g])
            elif end - start == 1:
                u[g], u[GROUP + g] = x - start, end - x
            else:
                u[g] = (x - start) / splat(end - start)
                u[GROUP + g] = (end - x) / splat(end - start)
    if table.triangular:
        for g in range(vectors_of(parameters, chunk)):
            total = dd.two_sum(chunk.x[g], chunk.x[GROUP + g])
            if Real is DoubleDouble:
                parameters[GROUP + g] = dd.subtract(dd.exactly(1), total)
            else:
                parameters[GROUP + g] = (1.0 - total.high) - total.low


cdef inline void restore_columns(
    lane* values, const lane* sums, const double* factors, const double* offsets,
    Py_ssize_t width, lane* overflowed,
) noexcept nogil:
    """Undo the scales and origins, and note an overflow."""
    cdef Py_ssize_t c, g
    cdef lane value, factor, offset
    for c in range(width):
        factor, offset = splat(factors[c]), splat(offsets[c])
        for g in range(GROUP):
            value = values[c * GROUP + g] = fma(sums[c * GROUP + g], factor, offset)
            # Zero for a finite value, and NaN for any other.
            overflowed[0] = either(overflowed[0], value - value)


cdef inline void write_results(
    double* out, lane* sums, PointChunk* chunk, const NetTable* table, Py_ssize_t frame
) noexcept nogil:
    """The coordinates of one partial of one block, whose factors and offsets start at
    entry `frame`. `sums` may be overwritten."""
    cdef const double* factors = table.factors + frame
    cdef const double* offsets = table.offsets + frame
    cdef Py_ssize_t g, i, c, step = table.point_step, width = table.width
    cdef bint is_full = chunk.count == chunk_capacity()
    cdef double* places[WIDTH]
    cdef lane values[3 * GROUP]
    cdef lane overflowed = chunk.overflowed
    if is_full and step == 1:
        restore_columns(values, sums, factors, offsets, 1, &overflowed)
        for g in range(GROUP):
            save(out + g * WIDTH, values[g])
    elif is_full and step == width == 3:
        restore_columns(values, sums, factors, offsets, 3, &overflowed)
        # The partials are too many streams for the processor to foresee.
        for i in range(3 * chunk_capacity() // LINE_DOUBLES):
            fetch_ahead(out, 3 * chunk_capacity() + i * LINE_DOUBLES)
        for g in range(GROUP):
            save_triples(
                out + 3 * g * WIDTH, values[g], values[GROUP + g], values[2 * GROUP + g]
            )
    elif is_full and width == 2:
        restore_columns(values, sums, factors, offsets, 2, &overflowed)
        for g in range(GROUP):
            for i in range(WIDTH):
                places[i] = out + (g * WIDTH + i) * step
            scatter_pairs(places, values[g], values[GROUP + g])
    else:
        restore_columns(sums, sums, factors, offsets, width, &overflowed)
        for c in range(width):
            for i in range(chunk.count):
                out[i * step + c] = (<const double*>(sums + c * GROUP))[i]
    chunk.overflowed = overflowed


cdef inline void write_blanks(
    double* out, Py_ssize_t partial_step, const PointChunk* chunk, const NetTable* table
) noexcept nogil:
    """NaN for every result of the points that have no value."""
    cdef Py_ssize_t i, p, c
    for i in range(chunk.count):
        if is_blank(chunk, i):
            for p in range(table.partials - table.hidden):
                for c in range(table.blocks * table.width):
                    out[p * partial_step + i * table.point_step + c] = NAN


cdef inline bint is_blank(const PointChunk* chunk, Py_ssize_t i) noexcept nogil:
    return (<const double*>chunk.blank)[i] != 0
