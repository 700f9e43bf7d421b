# The nested form for polynomials of low degree, a tile at a time.

from bernstein._kernels.simd.chunk cimport spend
from bernstein._kernels.simd.job cimport Chunk, Plan
from bernstein._kernels.simd.lane cimport GROUP, fma, lane, less, select, splat
from bernstein._kernels.simd.output cimport adjacent_columns, column_start
from bernstein._kernels.simd.table cimport Walk, column_offset, row_of, walk
from bernstein._kernels.simd.tiles cimport WIDEST, Tiling, lay_tiles, store_tile

cdef enum:
    # Longer rows need more chains in flight than one group gives.
    SHORT_ROW = 16
    # Up to this many coefficients a parameter, choosing each by its side is cheaper
    # than sorting the parameters.
    FEW_COEFFICIENTS = 20


cdef struct Row:
    Walk entries
    Py_ssize_t degree
    const lane* t
    const lane* s
    const lane* power
    double factor, middle
    double origin[WIDEST]


cdef inline bint suits_short_rows(const Chunk* chunk, Py_ssize_t m) noexcept nogil:
    return m <= SHORT_ROW and chunk.curve == NULL


cdef inline bint blends_sides(const Plan* plan) noexcept nogil:
    """Whether every order of the plan can take parameters on both sides at once."""
    cdef Py_ssize_t n = plan.curves.degree, coefficients = 0, k
    if plan.curves.weights != NULL or plan.curves.exponent != NULL or n > SHORT_ROW:
        return False
    for k in range(plan.first, plan.top + 1):
        if plan.factors[k].exponent != 0:
            return False
        coefficients += (n - k + 1) * plan.curves.dim * plan.curves.members
    return plan.curves.segments == 1 and coefficients <= FEW_COEFFICIENTS


cdef inline lane _entry(
    const Row* row, Py_ssize_t j, Py_ssize_t x, lane mirrored, bint both_sides
) noexcept nogil:
    cdef lane own = splat(row.entries.start[j * row.entries.step + x])
    if not both_sides:
        return own
    j = row.degree - j
    return select(mirrored, splat(row.entries.start[j * row.entries.step + x]), own)


cdef inline void _tiles(
    const Chunk* chunk, const Tiling* tiling, double* out, Py_ssize_t stride, Row row,
    Py_ssize_t width, bint both_sides,
) noexcept nogil:
    """`width` and `both_sides` must be constants."""
    cdef lane sums[WIDEST * GROUP]
    cdef lane mirrored[GROUP]
    cdef lane scale
    cdef Py_ssize_t tile, v, j, x, g
    for tile in range(chunk.vectors // GROUP):
        v = tile * GROUP
        for g in range(GROUP):
            mirrored[g] = less(splat(row.middle), row.t[v + g])
            for x in range(width):
                sums[x * GROUP + g] = _entry(
                    &row, row.degree, x, mirrored[g], both_sides
                )
        for j in range(row.degree - 1, -1, -1):
            for x in range(width):
                for g in range(GROUP):
                    sums[x * GROUP + g] = fma(
                        sums[x * GROUP + g], row.s[v + g],
                        _entry(&row, j, x, mirrored[g], both_sides),
                    )
        for g in range(GROUP):
            scale = row.power[v + g] * row.factor
            for x in range(width):
                sums[x * GROUP + g] = sums[x * GROUP + g] * scale + row.origin[x]
        store_tile(tiling, out, stride, tile, sums, width)


cdef inline void _any_width(
    const Chunk* chunk, const Tiling* tiling, double* out, Row row, Py_ssize_t width,
    bint both_sides,
) noexcept nogil:
    cdef Py_ssize_t inner = chunk.job.inner
    if inner == 1:
        _tiles(chunk, tiling, out, 1, row, 1, both_sides)
    elif inner == width == 2:
        _tiles(chunk, tiling, out, 2, row, 2, both_sides)
    elif width == 1:
        _tiles(chunk, tiling, out, inner, row, 1, both_sides)
    elif width == 2:
        _tiles(chunk, tiling, out, inner, row, 2, both_sides)
    else:
        _tiles(chunk, tiling, out, inner, row, 3, both_sides)


cdef inline int evaluate_short_rows(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t m, const lane* s, const lane* power
) except -1 nogil:
    cdef const double* origin = chunk.plan.curves.origin if order == 0 else NULL
    cdef Py_ssize_t d = chunk.plan.curves.dim, column = chunk.start * d, width, x
    cdef double* out
    cdef Tiling tiling
    cdef Row row
    lay_tiles(&tiling, chunk)
    row.degree, row.t, row.s, row.power = m, chunk.t, s, power
    row.factor, row.middle = chunk.factors[order].high, chunk.middle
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
        if chunk.both_sides:
            _any_width(chunk, &tiling, out, row, width, True)
        else:
            _any_width(chunk, &tiling, out, row, width, False)
        spend(chunk, width * chunk.vectors * (m + 8.0))
        column += width
    return 0
