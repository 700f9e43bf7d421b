# From rows of lanes, one row a column, to the caller's array.

from libc.math cimport NAN, isfinite
from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, either, fma, gather, lane, outside, save_pairs, save_triples,
    scatter_pairs, splat, times_power_of_two,
)
from bernstein._core.toolkit.curves cimport CONSTANT, Curves
from bernstein._evaluation.driver.chunk cimport count_work
from bernstein._evaluation.driver.structs cimport (
    NOT_FINITE, OUT_OF_REACH, Chunk, Job, Survey, extrapolates,
)


cdef enum:
    # Columns of polynomial curves are independent, and are stored this many at a time.
    STORED_TOGETHER = 4


cdef inline double* column_start(
    const Chunk* chunk, Py_ssize_t order, Py_ssize_t column
) noexcept nogil:
    """Where the job's parameter 0 goes."""
    cdef const Job* job = chunk.job
    cdef double* out = job.out + (order - chunk.plan.first) * job.order_stride
    column -= chunk.origin_column
    if column < job.inner:
        return out + column
    return out + column // job.inner * job.outer_stride + column % job.inner


cdef inline Py_ssize_t position(const Chunk* chunk, Py_ssize_t i) noexcept nogil:
    """How far from `column_start` the chunk's parameter i goes."""
    cdef Py_ssize_t index = chunk.offset + i if chunk.where == NULL else chunk.where[i]
    return index * chunk.job.inner


cdef inline Py_ssize_t adjacent_columns(
    const Chunk* chunk, Py_ssize_t column
) noexcept nogil:
    """How many columns lie side by side in the output, from `column` on."""
    cdef Py_ssize_t at = column - chunk.origin_column, inner = chunk.job.inner
    return inner - (at if at < inner else at % inner)


cdef inline Py_ssize_t group_width(
    const Chunk* chunk, Py_ssize_t column
) noexcept nogil:
    """How many columns of polynomial curves to store together, from `column` on."""
    cdef Py_ssize_t left = chunk.stop * chunk.plan.curves.dim - column
    return min(left, chunk.job.inner, STORED_TOGETHER)


cdef inline void interleave(
    double* out, Py_ssize_t stride, const Py_ssize_t* where, const lane* rows,
    Py_ssize_t pitch, Py_ssize_t width, Py_ssize_t size,
) noexcept nogil:
    """Entry i of `width` rows goes side by side to out + stride * (where[i] or i)."""
    cdef double* targets[WIDTH]
    cdef Py_ssize_t v, i, x, at
    for v in range(size // WIDTH):
        if width == 2 and stride == 2 and where == NULL:
            save_pairs(out + 2 * WIDTH * v, rows[v], rows[pitch + v])
            continue
        if width == 3 and stride == 3 and where == NULL:
            save_triples(
                out + 3 * WIDTH * v, rows[v], rows[pitch + v], rows[2 * pitch + v]
            )
            continue
        for i in range(WIDTH):
            at = v * WIDTH + i
            targets[i] = out + stride * (at if where == NULL else where[at])
        for x in range(width // 2):
            at = 2 * x * pitch + v
            scatter_pairs(targets, rows[at], rows[at + pitch])
            for i in range(WIDTH):
                targets[i] += 2
        if width % 2:
            for i in range(WIDTH):
                targets[i][0] = (<const double*>(rows + (width - 1) * pitch + v))[i]
    for i in range(size - size % WIDTH, size):
        at = stride * (i if where == NULL else where[i])
        for x in range(width):
            out[at + x] = (<const double*>(rows + x * pitch))[i]


cdef inline void _store_side_by_side(
    double* out, Py_ssize_t stride, const Py_ssize_t* where, const lane* rows,
    Py_ssize_t pitch, Py_ssize_t width, Py_ssize_t size,
) noexcept nogil:
    """`interleave`, compiled for the constants that planar and spatial curves have."""
    cdef Py_ssize_t x
    if where == NULL and stride == 1:
        memcpy(out, rows, size * sizeof(double))
    elif where == NULL and stride == width == 2:
        interleave(out, 2, NULL, rows, pitch, 2, size)
    elif where == NULL and stride == width == 3:
        interleave(out, 3, NULL, rows, pitch, 3, size)
    elif where != NULL and stride == width == 1:
        interleave(out, 1, where, rows, pitch, 1, size)
    elif where != NULL and stride == width == 2:
        interleave(out, 2, where, rows, pitch, 2, size)
    elif where != NULL and stride == width == 3:
        interleave(out, 3, where, rows, pitch, 3, size)
    else:
        for x in range(width // 2):
            interleave(out + 2 * x, stride, where, rows + 2 * x * pitch, pitch, 2, size)
        if width % 2:
            x = width - 1
            interleave(out + x, stride, where, rows + x * pitch, pitch, 1, size)


cdef inline int store(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t column, Py_ssize_t width,
    const lane* rows,
) except -1 nogil:
    """Write the finished values of `width` consecutive columns."""
    cdef Py_ssize_t inner = chunk.job.inner, done = 0, adjacent
    cdef Py_ssize_t skip = chunk.offset * inner if chunk.where == NULL else 0
    while done < width:
        adjacent = min(width - done, adjacent_columns(chunk, column + done))
        _store_side_by_side(
            column_start(chunk, order, column + done) + skip, inner, chunk.where,
            rows + done * chunk.vectors, chunk.vectors, adjacent, chunk.size,
        )
        done += adjacent
    return count_work(chunk, width * chunk.vectors * (chunk.plan.terms + 8.0))


cdef inline void settle_stray(Chunk* chunk, double t, Py_ssize_t index) noexcept nogil:
    """A parameter beyond the job's reach is left for the next kernel, or gives NaN.

    Constant extrapolation gives it the end point, and derivatives of zero.
    """
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t d = curves.dim, order, column
    cdef Py_ssize_t end = (t > chunk.middle) * curves.degree
    cdef bint held = chunk.job.extrapolation == CONSTANT and t == t
    cdef double value
    if isfinite(t) and extrapolates(chunk.job):
        chunk.job.status |= OUT_OF_REACH
        return
    for order in range(chunk.plan.first, chunk.job.last + 1):
        for column in range(chunk.start * d, chunk.stop * d):
            value = 0 if held else NAN
            if held and order == 0:
                value = curves.points[
                    end * curves.segments * curves.members * d + column
                ]
            column_start(chunk, order, column)[index * chunk.job.inner] = value


cdef inline lane spoil(lane so_far, lane value) noexcept nogil:
    """Zero, until a value is not finite; from then on NaN."""
    return either(so_far, value - value)


cdef inline void report(Chunk* chunk, lane spoilt) noexcept nogil:
    if any_set(outside(spoilt, splat(0), splat(0))):
        chunk.job.status |= NOT_FINITE


cdef inline lane _origins(
    const Chunk* chunk, Py_ssize_t column, Py_ssize_t v
) noexcept nogil:
    cdef const double* origin = chunk.plan.survey.origin
    cdef const double* sources[WIDTH]
    cdef Py_ssize_t dim = chunk.plan.curves.dim, i
    if chunk.curve == NULL:
        return splat(origin[column])
    column -= chunk.origin_column
    for i in range(WIDTH):
        sources[i] = origin + chunk.curve[v * WIDTH + i] * dim + column
    return gather(sources)


cdef inline int emit(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t column, Py_ssize_t width, lane* rows,
    double multiplier,
) except -1 nogil:
    """Finish and store raw values, overwriting them.

    `multiplier` is what the kernel has not yet applied of its factor's mantissa.
    """
    cdef const Survey* survey = &chunk.plan.survey
    cdef Py_ssize_t x, v, vectors = chunk.vectors
    cdef bint shifted = order == 0 and survey.origin != NULL
    cdef double exponent = chunk.factors[order].exponent
    cdef lane spoilt = splat(0), value
    cdef lane* row
    for v in range(width * vectors):
        value = fma(rows[v], splat(multiplier), splat(0))  # never -0.0
        rows[v], spoilt = value, spoil(spoilt, value)
    if shifted or exponent != 0 or survey.exponent != NULL:
        for x in range(width):
            row = rows + x * vectors
            if survey.exponent != NULL:
                exponent = chunk.factors[order].exponent + survey.exponent[column + x]
            if exponent != 0:
                for v in range(vectors):
                    row[v] = times_power_of_two(row[v], splat(exponent))
            if shifted:
                for v in range(vectors):
                    row[v] = row[v] + _origins(chunk, column + x, v)
            for v in range(vectors):
                spoilt = spoil(spoilt, row[v])
    report(chunk, spoilt)
    return store(chunk, order, column, width, rows)


cdef inline int emit_orders(
    Chunk* chunk, Py_ssize_t curve, lane* series, Py_ssize_t pitch
) except -1 nogil:
    """`emit` each wanted order of one curve; order k is at `series + k * pitch`."""
    cdef Py_ssize_t k, d = chunk.plan.curves.dim
    for k in range(chunk.plan.first, chunk.plan.top + 1):
        emit(chunk, k, curve * d, d, series + k * pitch, chunk.factors[k].high)
    return 0
