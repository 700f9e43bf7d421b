# Eq. 3.1 in up to three dimensions, finished and stored a tile at a time. Short rows
# are summed on the way, and never leave the registers. The operations are those of
# `ratios`, `horner`, `quotient_rule` and `emit`, in the same order.

from bernstein._core.numbers.lane cimport GROUP, fma, lane, splat
from bernstein._evaluation.auto.short_rows cimport SHORT_ROW, sum_tile
from bernstein._evaluation.driver.chunk cimport count_work, needs_no_scaling
from bernstein._evaluation.driver.output cimport column_start, report, spoil
from bernstein._evaluation.driver.structs cimport Chunk, Plan
from bernstein._evaluation.driver.table cimport Walk, curve_offset, row_of, walk
from bernstein._evaluation.driver.tiles cimport WIDEST, Tiling, lay_tiles, store_tile


cdef inline bint suits_tiled_quotient(const Chunk* chunk) noexcept nogil:
    cdef Py_ssize_t d = chunk.plan.curves.dim
    return (
        needs_no_scaling(chunk.plan, chunk.factors) and chunk.curve == NULL
        and d <= WIDEST and (d == 1 or chunk.job.inner > 1)  # space is the last axis
    )


cdef inline bint sums_in_tiles(const Chunk* chunk) noexcept nogil:
    """Whether `emit_quotient` computes s and the series for itself."""
    return chunk.plan.curves.degree <= SHORT_ROW and suits_tiled_quotient(chunk)


cdef inline void _ratios_of_tile(
    lane* s, const lane* t, double near_end, double far_end
) noexcept nogil:
    cdef Py_ssize_t g
    for g in range(GROUP):
        s[g] = (t[g] - near_end) / (far_end - t[g])


cdef inline lane _one_order(
    const Chunk* chunk, const Tiling* tiling, lane* s, lane* series, Py_ssize_t k,
    Py_ssize_t curve, Py_ssize_t d, bint value, lane spoilt,
) noexcept nogil:
    """`d` must be a constant, and so must `value`, which says that k is 0."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t vectors = chunk.vectors, pitch = (d + 1) * vectors
    cdef Py_ssize_t n = plan.curves.degree, terms = min(k, n), inner = chunk.job.inner
    cdef Py_ssize_t tile, v, i, x, g
    cdef bint wanted = k >= plan.first, needed_later = k < plan.top
    cdef bint summed = n > SHORT_ROW
    cdef double* out = column_start(chunk, max(k, plan.first), curve * d)
    cdef Walk numerator = walk(
        chunk, row_of(plan, terms) + curve_offset(plan, curve), n
    )
    cdef Walk denominator = Walk(numerator.start + d, numerator.step)
    cdef double near_end = chunk.near_end, far_end = chunk.far_end
    cdef const lane* t = chunk.t
    cdef lane factor = splat(chunk.factors[k].high)
    cdef lane sums[WIDEST * GROUP]
    cdef lane origin[WIDEST]
    cdef lane* row
    cdef lane* a
    for x in range(d):
        origin[x] = splat(
            0 if k or plan.curves.origin == NULL else plan.curves.origin[curve * d + x]
        )
    if value and not summed:
        _ratios_of_tile(s, t, near_end, far_end)
    for tile in range(vectors // GROUP):
        v = tile * GROUP
        row, a = series + k * pitch + v, series + d * vectors + v
        if summed or k > n:
            for g in range(GROUP):
                if value:
                    a[g] = splat(1) / a[g]
                for x in range(d):
                    sums[x * GROUP + g] = row[x * vectors + g] if k <= n else splat(0)
        else:
            if value and v + GROUP < vectors:  # a tile ahead, to hide the division
                _ratios_of_tile(s + v + GROUP, t + v + GROUP, near_end, far_end)
            sum_tile(sums, denominator, n, s + v, 1)
            for g in range(GROUP):
                a[k * pitch + g] = splat(1) / sums[g] if value else sums[g]
            sum_tile(sums, numerator, n, s + v, d)
        for i in range(1, 1 if value else terms + 1):
            for g in range(GROUP):
                for x in range(d):
                    sums[x * GROUP + g] = fma(
                        -a[i * pitch + g], row[x * vectors + g - i * pitch],
                        sums[x * GROUP + g],
                    )
        for g in range(GROUP):
            for x in range(d):
                sums[x * GROUP + g] = sums[x * GROUP + g] * a[g]
                if needed_later:
                    row[x * vectors + g] = sums[x * GROUP + g]
                if value:  # its factor is 1, and no other order has an origin
                    sums[x * GROUP + g] = sums[x * GROUP + g] + origin[x]
                else:
                    sums[x * GROUP + g] = fma(sums[x * GROUP + g], factor, splat(0))
                spoilt = spoil(spoilt, sums[x * GROUP + g])
        if wanted:
            store_tile(tiling, out, inner, tile, sums, d)
    return spoilt


cdef inline lane _all_orders(
    const Chunk* chunk, const Tiling* tiling, lane* s, lane* series, Py_ssize_t curve,
    Py_ssize_t d,
) noexcept nogil:
    cdef lane spoilt = _one_order(chunk, tiling, s, series, 0, curve, d, True, splat(0))
    cdef Py_ssize_t k
    for k in range(1, chunk.plan.top + 1):
        spoilt = _one_order(chunk, tiling, s, series, k, curve, d, False, spoilt)
    return spoilt


cdef inline int emit_quotient(
    Chunk* chunk, Py_ssize_t curve, lane* s, lane* series
) except -1 nogil:
    cdef Py_ssize_t d = chunk.plan.curves.dim
    cdef Tiling tiling
    lay_tiles(&tiling, chunk)
    if d == 1:
        report(chunk, _all_orders(chunk, &tiling, s, series, curve, 1))
    elif d == 2:
        report(chunk, _all_orders(chunk, &tiling, s, series, curve, 2))
    else:
        report(chunk, _all_orders(chunk, &tiling, s, series, curve, 3))
    cdef double rows = (chunk.plan.top + 1) * d
    return count_work(chunk, rows * chunk.vectors * (chunk.plan.curves.degree + 8))
