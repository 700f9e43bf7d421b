# The nested form at low degree, where a store costs as much as the arithmetic: a few
# coordinates of a few vectors are summed in registers and go straight to the output.

from bernstein._kernels.simd.chunk cimport spend
from bernstein._kernels.simd.job cimport Chunk
from bernstein._kernels.simd.lane cimport GROUP, WIDTH, fma, lane, save, splat
from bernstein._kernels.simd.output cimport adjacent_columns, column_start, interleave
from bernstein._kernels.simd.table cimport Walk, column_offset, row_of, walk

cdef enum:
    # Three coordinates of GROUP vectors fill the registers.
    WIDEST = 3
    # Longer rows need more chains in flight than one group gives.
    SHORT_ROW = 16
    TILE = GROUP * WIDTH


cdef struct Row:
    Walk entries
    Py_ssize_t degree
    const lane* s
    const lane* power
    double factor
    double origin[WIDEST]


cdef inline bint suits_short_rows(const Chunk* chunk, Py_ssize_t m) noexcept nogil:
    return m <= SHORT_ROW and chunk.curve == NULL


cdef inline void _tile(
    double* out, Py_ssize_t stride, const Py_ssize_t* where, const Row* row,
    Py_ssize_t v, Py_ssize_t width,
) noexcept nogil:
    cdef const double* entry = row.entries.start + row.degree * row.entries.step
    cdef lane sums[WIDEST * GROUP]
    cdef lane scale
    cdef Py_ssize_t x, g
    for x in range(width):
        for g in range(GROUP):
            sums[x * GROUP + g] = splat(entry[x])
    while entry != row.entries.start:
        entry -= row.entries.step
        for x in range(width):
            for g in range(GROUP):
                sums[x * GROUP + g] = fma(
                    sums[x * GROUP + g], row.s[v + g], splat(entry[x])
                )
    for g in range(GROUP):
        scale = row.power[v + g] * row.factor
        for x in range(width):
            sums[x * GROUP + g] = sums[x * GROUP + g] * scale + row.origin[x]
        if where != NULL:
            interleave(out, stride, where + g * WIDTH, sums + g, GROUP, width, WIDTH)
        elif stride == 1:
            save(out + g * WIDTH, sums[g])
        else:
            interleave(
                out + g * WIDTH * stride, stride, NULL, sums + g, GROUP, width, WIDTH
            )


cdef inline void _tiles(
    const Chunk* chunk, double* out, Py_ssize_t stride, Row row, Py_ssize_t width
) noexcept nogil:
    """`width` must be a constant."""
    cdef const Py_ssize_t* where = chunk.where
    cdef Py_ssize_t size = chunk.size, whole = size // TILE, tile, i, at
    cdef Py_ssize_t last[TILE]
    if where == NULL:
        out += chunk.offset * stride
        for tile in range(whole):
            _tile(out + tile * TILE * stride, stride, NULL, &row, tile * GROUP, width)
    else:
        for tile in range(whole):
            _tile(out, stride, where + tile * TILE, &row, tile * GROUP, width)
    if size % TILE:
        for i in range(TILE):
            # Past the end, the last parameter is repeated and stored again.
            at = min(whole * TILE + i, size - 1)
            last[i] = at if where == NULL else where[at]
        _tile(out, stride, last, &row, whole * GROUP, width)


cdef inline int evaluate_short_rows(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t m, const lane* s, const lane* power
) except -1 nogil:
    cdef const double* origin = chunk.plan.curves.origin if order == 0 else NULL
    cdef Py_ssize_t inner = chunk.job.inner, d = chunk.plan.curves.dim
    cdef Py_ssize_t column = chunk.start * d, width, x
    cdef double* out
    cdef Row row
    row.degree, row.s, row.power = m, s, power
    row.factor = chunk.factors[order].high
    while column < chunk.stop * d:
        width = min(adjacent_columns(chunk, column), chunk.stop * d - column)
        if width > WIDEST:
            width = 2
        row.entries = walk(
            chunk, row_of(chunk.plan, order) + column_offset(chunk.plan, column), m
        )
        for x in range(WIDEST):
            row.origin[x] = 0 if origin == NULL or x >= width else origin[column + x]
        out = column_start(chunk, order, column)
        if inner == 1:
            _tiles(chunk, out, 1, row, 1)
        elif inner == width == 2:
            _tiles(chunk, out, 2, row, 2)
        elif width == 1:
            _tiles(chunk, out, inner, row, 1)
        elif width == 2:
            _tiles(chunk, out, inner, row, 2)
        else:
            _tiles(chunk, out, inner, row, 3)
        spend(chunk, width * chunk.vectors * (m + 8.0))
        column += width
    return 0
