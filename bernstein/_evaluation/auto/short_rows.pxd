# Horner's rule for polynomials of low degree, a tile at a time.

from bernstein._core.numbers.lane cimport GROUP, fma, lane, splat
from bernstein._evaluation.driver.chunk cimport count_work
from bernstein._evaluation.driver.output cimport column_start
from bernstein._evaluation.driver.structs cimport Chunk, Plan
from bernstein._evaluation.driver.table cimport Walk, column_offset, row_of, walk
from bernstein._evaluation.driver.tiles cimport (
    WIDEST, Tiling, lay_tiles, store_tile, tile_width,
)


cdef enum:
    # Longer rows need more chains in flight than one group gives.
    SHORT_ROW = 16


cdef struct HornerRow:
    Walk entries
    Py_ssize_t degree
    const lane* s
    # The result is origin + factor * power * the sum.
    const lane* power
    double factor
    double origin[WIDEST]


cdef inline bint suits_short_rows(const Chunk* chunk, Py_ssize_t m) noexcept nogil:
    return m <= SHORT_ROW and chunk.curve == NULL


cdef inline void sum_tile(
    lane* sums, Walk entries, Py_ssize_t n, const lane* s, Py_ssize_t width
) noexcept nogil:
    """Horner's rule for adjacent columns; `width` must be a constant."""
    cdef const double* entry = entries.start + n * entries.step
    cdef Py_ssize_t x, g
    for x in range(width):
        for g in range(GROUP):
            sums[x * GROUP + g] = splat(entry[x])
    while entry != entries.start:
        entry -= entries.step
        for x in range(width):
            for g in range(GROUP):
                sums[x * GROUP + g] = fma(sums[x * GROUP + g], s[g], splat(entry[x]))


cdef inline void _tiles(
    const Chunk* chunk, const Tiling* tiling, double* out, Py_ssize_t stride,
    HornerRow row, Py_ssize_t width,
) noexcept nogil:
    """`width` must be a constant."""
    cdef lane sums[WIDEST * GROUP]
    cdef lane scale
    cdef Py_ssize_t tile, x, g
    for tile in range(chunk.vectors // GROUP):
        sum_tile(sums, row.entries, row.degree, row.s + tile * GROUP, width)
        for g in range(GROUP):
            scale = row.power[tile * GROUP + g] * row.factor
            for x in range(width):
                sums[x * GROUP + g] = sums[x * GROUP + g] * scale + row.origin[x]
        store_tile(tiling, out, stride, tile, sums, width)


cdef inline void _any_width(
    const Chunk* chunk, const Tiling* tiling, double* out, HornerRow row,
    Py_ssize_t width,
) noexcept nogil:
    cdef Py_ssize_t inner = chunk.job.inner
    if inner == 1:
        _tiles(chunk, tiling, out, 1, row, 1)
    elif inner == width == 2:
        _tiles(chunk, tiling, out, 2, row, 2)
    elif width == 1:
        _tiles(chunk, tiling, out, inner, row, 1)
    elif width == 2:
        _tiles(chunk, tiling, out, inner, row, 2)
    else:
        _tiles(chunk, tiling, out, inner, row, 3)


cdef inline int evaluate_short_rows(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t m, const lane* s, const lane* power
) except -1 nogil:
    """One order of the nested form."""
    cdef const Plan* plan = chunk.plan
    cdef const double* origin = plan.curves.origin if order == 0 else NULL
    cdef const double* entries
    cdef Py_ssize_t column = chunk.start * plan.curves.dim, width, x
    cdef Tiling tiling
    cdef HornerRow row
    lay_tiles(&tiling, chunk)
    row.degree, row.s, row.power, row.factor = m, s, power, chunk.factors[order].high
    while column < chunk.stop * plan.curves.dim:
        width = tile_width(chunk, column)
        entries = row_of(plan, order) + column_offset(plan, column)
        row.entries = walk(chunk, entries, m)
        for x in range(WIDEST):
            row.origin[x] = 0 if origin == NULL or x >= width else origin[column + x]
        _any_width(chunk, &tiling, column_start(chunk, order, column), row, width)
        count_work(chunk, width * chunk.vectors * (m + 8.0))
        column += width
    return 0
