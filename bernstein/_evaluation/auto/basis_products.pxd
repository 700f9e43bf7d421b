# All Bernstein polynomials of a moderate degree, as C(n, j) t^j (1 - t)^(n-j). Products
# of positive numbers keep the leading digits of even the smallest value.

from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.lane cimport GROUP, lane, splat
from bernstein._evaluation.driver.chunk cimport count_work
from bernstein._evaluation.driver.output cimport column_start, emit
from bernstein._evaluation.driver.structs cimport Chunk, Mixture, Plan
from bernstein._evaluation.driver.tiles cimport Tiling, lay_tiles, store_tile
from bernstein._evaluation.paper.scheme cimport differentiate_basis


cdef enum:
    # Both powers start from 2^100, which the binomials take out again. Up to degree
    # 100, no factor of a value above 1e-301 can then underflow.
    LIFT_BITS = 100


cdef inline Py_ssize_t basis_table_size(const Plan* plan) noexcept nogil:
    return plan.curves.degree + 1


cdef inline int prepare_basis(Plan* plan) except -1 nogil:
    cdef Py_ssize_t j
    fill_binomials(plan.table, plan.curves.degree)
    for j in range(plan.curves.degree + 1):
        plan.table[j] *= 0.25**LIFT_BITS
    return 0


cdef inline Py_ssize_t basis_scratch_size(
    const Plan* plan, Py_ssize_t vectors
) noexcept nogil:
    return (plan.curves.degree + 2) * (GROUP + (vectors if plan.top > 0 else 0))


cdef inline bint basis_mixes(const Plan* plan, Mixture mixture) noexcept nogil:
    return mixture == Mixture.SIDES


cdef inline int evaluate_basis(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef const double* binomials = plan.table
    cdef const lane* parameters = chunk.t
    cdef Py_ssize_t n = plan.curves.degree, vectors = chunk.vectors, tile, j, g, x, k
    cdef double start = plan.curves.breaks[0], end = plan.curves.breaks[1]
    cdef double width = end - start
    cdef bint values = plan.top == 0
    cdef double* out = column_start(chunk, plan.top, 0)
    cdef lane* falling = chunk.scratch  # (1 - t)^(n-j) for one tile
    cdef lane* rows = falling + (n + 2) * GROUP
    cdef lane base[GROUP]
    cdef lane power[GROUP]
    cdef lane pair[2 * GROUP]
    cdef Tiling tiling
    lay_tiles(&tiling, chunk)
    for tile in range(vectors // GROUP):
        for g in range(GROUP):
            base[g], power[g] = end - parameters[g], splat(2.0**LIFT_BITS)
            if width != 1:
                base[g] = base[g] / splat(width)
        for j in range(n, -1, -1):
            for g in range(GROUP):
                falling[j * GROUP + g], power[g] = power[g], power[g] * base[g]
        for g in range(GROUP):
            base[g], power[g] = parameters[g] - start + 0.0, splat(2.0**LIFT_BITS)
            if width != 1:
                base[g] = base[g] / splat(width)
        j = 0
        while values and j < n:
            for x in range(2):
                for g in range(GROUP):
                    pair[x * GROUP + g] = (
                        power[g] * falling[(j + x) * GROUP + g] * binomials[j + x]
                    )
                    power[g] = power[g] * base[g]
            store_tile(&tiling, out + j, n + 1, tile, pair, 2)
            j += 2
        while j <= n:
            for g in range(GROUP):
                pair[g] = power[g] * falling[j * GROUP + g] * binomials[j]
                power[g] = power[g] * base[g]
            if values:
                store_tile(&tiling, out + j, n + 1, tile, pair, 1)
            else:
                for g in range(GROUP):
                    rows[j * vectors + tile * GROUP + g] = pair[g]
            j += 1
        parameters += GROUP
    if values:
        return count_work(chunk, 4.0 * n * vectors)
    for k in range(1, plan.top + 1):
        differentiate_basis(rows, rows + (n + 1) * vectors, n, plan.gain[k], vectors)
    return emit(chunk, plan.top, 0, n + 1, rows, chunk.factors[plan.top].high)
