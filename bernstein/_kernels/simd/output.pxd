# From rows of lanes, one row a column, to the caller's array.

from libc.float cimport DBL_MAX
from libc.string cimport memcpy

from bernstein._kernels.simd.chunk cimport spend
from bernstein._kernels.simd.job cimport NOT_FINITE, Chunk, Curves, Job
from bernstein._kernels.simd.lane cimport (
    WIDTH, any_set, fma, gather, lane, outside, splat, times_power_of_two,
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


cdef inline Py_ssize_t group_width(
    const Chunk* chunk, Py_ssize_t column
) noexcept nogil:
    """How many columns of polynomial curves to store together, from `column` on."""
    cdef Py_ssize_t left = chunk.stop * chunk.plan.curves.dim - column
    return min(left, chunk.job.inner, STORED_TOGETHER)


cdef inline void _interleave(
    double* out, const double* rows, Py_ssize_t pitch, Py_ssize_t width,
    const Py_ssize_t* where, Py_ssize_t size,
) noexcept nogil:
    """With a constant width, compilers turn the first loop into vector shuffles."""
    cdef Py_ssize_t i, x, index
    if where == NULL:
        for i in range(size):
            for x in range(width):
                out[i * width + x] = rows[x * pitch + i]
    else:
        for i in range(size):
            index = where[i]
            for x in range(width):
                out[index * width + x] = rows[x * pitch + i]


cdef inline int store(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t column, Py_ssize_t width,
    const lane* rows,
) except -1 nogil:
    """Write the finished values of `width` consecutive columns."""
    cdef const double* values = <const double*>rows
    cdef const Py_ssize_t* where = chunk.where
    cdef Py_ssize_t size = chunk.size, pitch = chunk.vectors * WIDTH
    cdef Py_ssize_t inner = chunk.job.inner, x, i
    cdef Py_ssize_t skip = chunk.offset * inner if where == NULL else 0
    cdef double* out = column_start(chunk, order, column) + skip
    if width == inner == 2:
        _interleave(out, values, pitch, 2, where, size)
    elif width == inner == 3:
        _interleave(out, values, pitch, 3, where, size)
    elif width == inner == 4:
        _interleave(out, values, pitch, 4, where, size)
    else:
        for x in range(width):
            out = column_start(chunk, order, column + x) + skip
            if where != NULL:
                for i in range(size):
                    out[where[i] * inner] = values[x * pitch + i]
            elif inner == 1:
                memcpy(out, values + x * pitch, size * sizeof(double))
            else:
                for i in range(size):
                    out[i * inner] = values[x * pitch + i]
    return spend(chunk, width * chunk.vectors * (chunk.plan.curves.degree + 8.0))


cdef inline int store_checked(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t column, Py_ssize_t width,
    const lane* rows,
) except -1 nogil:
    """`store`, for values that may have overflowed."""
    cdef Py_ssize_t v
    for v in range(width * chunk.vectors):
        if any_set(outside(rows[v], splat(-DBL_MAX), splat(DBL_MAX))):
            chunk.job.status |= NOT_FINITE
            break
    return store(chunk, order, column, width, rows)


cdef inline lane _origins(
    const Chunk* chunk, Py_ssize_t column, Py_ssize_t v
) noexcept nogil:
    cdef const Curves* curves = &chunk.plan.curves
    cdef const double* sources[WIDTH]
    cdef Py_ssize_t i
    if chunk.curve == NULL:
        return splat(curves.origin[column])
    column -= chunk.origin_column
    for i in range(WIDTH):
        sources[i] = curves.origin + chunk.curve[v * WIDTH + i] * curves.dim + column
    return gather(sources)


cdef inline int emit(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t column, Py_ssize_t width, lane* rows,
    double multiplier,
) except -1 nogil:
    """Finish and store raw values, overwriting them.

    `multiplier` is what the method has not yet applied of its factor's mantissa.
    """
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t x, v, vectors = chunk.vectors
    cdef double exponent
    cdef lane* row
    for x in range(width):
        row = rows + x * vectors
        if multiplier != 1:
            for v in range(vectors):
                row[v] = fma(row[v], splat(multiplier), splat(0))  # never -0.0
        exponent = chunk.factors[order].exponent
        if curves.exponent != NULL:
            exponent += curves.exponent[column + x]
        if exponent != 0:
            for v in range(vectors):
                row[v] = times_power_of_two(row[v], splat(exponent))
        if order == 0 and curves.origin != NULL:
            for v in range(vectors):
                row[v] = row[v] + _origins(chunk, column + x, v)
    return store_checked(chunk, order, column, width, rows)


cdef inline int emit_orders(
    Chunk* chunk, Py_ssize_t curve, lane* series, Py_ssize_t pitch
) except -1 nogil:
    """`emit` each wanted order of one curve; order k is at `series + k * pitch`."""
    cdef Py_ssize_t k, d = chunk.plan.curves.dim
    for k in range(chunk.plan.first, chunk.plan.top + 1):
        emit(chunk, k, curve * d, d, series + k * pitch, chunk.factors[k].high)
    return 0
