# Taylor's form about the nearer end: the sum of C(n, i) Δ^i W_0 t^i (Eq. 2.4).
#
# At low degree the nested form spends most of its time on s and (1 - t)^n. This one
# needs neither, nor a table. It takes polynomials that need no scaling and that the
# direct kernel leaves: those with a tail at an end, and paired ones.

from bernstein._core.numbers.lane cimport GROUP, fma, lane, less, select, splat
from bernstein._evaluation.auto.direct.limits cimport HIGHEST_IN_POWERS
from bernstein._evaluation.auto.short_rows cimport sum_tile
from bernstein._evaluation.driver.chunk cimport Ends, count_work, ends_of, near_distance
from bernstein._evaluation.driver.output cimport column_start
from bernstein._evaluation.driver.structs cimport Chunk, Curves, Mixture, Plan
from bernstein._evaluation.driver.table cimport Walk
from bernstein._evaluation.driver.tiles cimport (
    WIDEST, Tiling, lay_tiles, store_tile, tile_width,
)


cdef enum:
    POINTS = HIGHEST_IN_POWERS + 1
    # Up to this many coefficients a parameter, choosing each by its side is cheaper
    # than sorting the parameters.
    FEW_COEFFICIENTS = 20


cdef struct Expansion:
    # About one end, for the coordinates of one tile.
    double differences[POINTS][WIDEST]
    double coefficients[POINTS][WIDEST]


cdef inline void _take_differences(
    Expansion* expansion, const Curves* curves, Py_ssize_t column, Py_ssize_t width,
    bint mirrored,
) noexcept nogil:
    cdef Py_ssize_t stride = curves.segments * curves.members * curves.dim
    cdef Py_ssize_t n = curves.degree, i, j, x
    for j in range(n + 1):
        i = (n - j if mirrored else j) * stride + column
        for x in range(WIDEST):
            expansion.differences[j][x] = curves.points[i + x] if x < width else 0
    for i in range(n):
        for j in range(n, i, -1):
            for x in range(WIDEST):
                expansion.differences[j][x] -= expansion.differences[j - 1][x]


cdef inline void _differentiate(
    Expansion* expansion, Py_ssize_t n, Py_ssize_t k, double factor
) noexcept nogil:
    """`factor` times C(n - k, i) Δ^(k+i) W_0."""
    cdef int binomial = 1, i
    cdef Py_ssize_t x
    for i in range(<int>(n - k + 1)):
        for x in range(WIDEST):
            expansion.coefficients[i][x] = (  # never -0.0
                binomial * factor * expansion.differences[k + i][x] + 0.0
            )
        binomial = binomial * <int>(n - k - i) // (i + 1)


cdef inline lane _coefficient(
    const Expansion* sides, Py_ssize_t j, Py_ssize_t x, lane mirrored
) noexcept nogil:
    return select(
        mirrored, splat(sides[1].coefficients[j][x]), splat(sides[0].coefficients[j][x])
    )


cdef inline void _sum_both_sides(
    lane* sums, const Expansion* sides, Py_ssize_t m, const lane* near, const lane* t,
    double middle, Py_ssize_t width,
) noexcept nogil:
    """`sum_tile`, where each parameter takes the expansion about its own end."""
    cdef lane mirrored[GROUP]
    cdef Py_ssize_t j, x, g
    for g in range(GROUP):
        mirrored[g] = less(splat(middle), t[g])
        for x in range(width):
            sums[x * GROUP + g] = _coefficient(sides, m, x, mirrored[g])
    for j in range(m - 1, -1, -1):
        for x in range(width):
            for g in range(GROUP):
                sums[x * GROUP + g] = fma(
                    sums[x * GROUP + g], near[g], _coefficient(sides, j, x, mirrored[g])
                )


cdef inline void _store_order(
    const Chunk* chunk, const Tiling* tiling, double* out, Py_ssize_t stride,
    Expansion* sides, Py_ssize_t m, Py_ssize_t width,
) noexcept nogil:
    """`width` must be a constant. The distances from the end are in the scratch."""
    cdef lane sums[WIDEST * GROUP]
    cdef const lane* near = chunk.scratch
    cdef const lane* t = chunk.t
    cdef Py_ssize_t tile, v
    for tile in range(chunk.vectors // GROUP):
        v = tile * GROUP
        if chunk.both_sides:
            _sum_both_sides(sums, sides, m, near + v, t + v, chunk.middle, width)
        else:
            sum_tile(sums, Walk(&sides.coefficients[0][0], WIDEST), m, near + v, width)
        store_tile(tiling, out, stride, tile, sums, width)


cdef inline int evaluate_powers(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, column = chunk.start * plan.curves.dim
    cdef Py_ssize_t inner = chunk.job.inner, width, k, v, side
    cdef double growth, factor
    cdef double* out
    cdef lane* near = chunk.scratch
    cdef const lane* t = chunk.t
    cdef Ends ends = ends_of(chunk)
    cdef Expansion sides[2]  # the chunk's own, or the left and the right
    cdef Tiling tiling
    for v in range(chunk.vectors):
        near[v] = near_distance(ends, t[v])
    lay_tiles(&tiling, chunk)
    while column < chunk.stop * plan.curves.dim:
        width = tile_width(chunk, column)
        for side in range(1 + chunk.both_sides):
            _take_differences(
                &sides[side], &plan.curves, column, width, side or chunk.mirrored
            )
        growth = 1  # n! / (n - k)!, with the gains
        for k in range(plan.top + 1):
            if k:
                growth = growth * (n - k + 1) * plan.gain[k]
            if k < plan.first:
                continue
            for side in range(1 + chunk.both_sides):
                factor = growth * chunk.factors[k].high
                if k % 2 and (side or chunk.mirrored):
                    factor = -factor
                _differentiate(&sides[side], n, k, factor)
            out = column_start(chunk, k, column)
            if width == 1:
                _store_order(chunk, &tiling, out, inner, sides, n - k, 1)
            elif inner == width == 2:
                _store_order(chunk, &tiling, out, 2, sides, n - k, 2)
            elif width == 2:
                _store_order(chunk, &tiling, out, inner, sides, n - k, 2)
            else:
                _store_order(chunk, &tiling, out, inner, sides, n - k, 3)
            count_work(chunk, width * chunk.vectors * (n + 8.0))
        column += width
    return 0


cdef inline Py_ssize_t powers_scratch_size(
    const Plan* plan, Py_ssize_t vectors
) noexcept nogil:
    return vectors


cdef inline bint powers_mixes(const Plan* plan, Mixture mixture) noexcept nogil:
    cdef Py_ssize_t columns = plan.curves.dim * plan.curves.members, coefficients = 0, k
    for k in range(plan.first, plan.top + 1):
        coefficients += (plan.curves.degree - k + 1) * columns
    return (
        mixture == Mixture.SIDES and plan.curves.segments == 1
        and coefficients <= FEW_COEFFICIENTS
    )
