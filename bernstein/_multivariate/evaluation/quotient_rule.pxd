# The partials of a rational surface S = N / w from those of N and w.
#
# Leibniz's rule for N = w S in two variables, solved for its highest term, is
#     w S_(a,b) = N_(a,b) - Σ C(a, i) C(b, j) w_(i,j) S_(a-i,b-j),   (i, j) ≠ (0, 0).

from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.either_precision cimport (
    Real, like, over, plus_product, times,
)
from bernstein._core.numbers.lane cimport GROUP, splat
from bernstein._multivariate.evaluation.net_table cimport NetTable
from bernstein._multivariate.evaluation.point_chunk cimport PointChunk, vectors_of


cdef inline void index_partials(NetTable* table) noexcept nogil:
    cdef Py_ssize_t p, n
    cdef const Py_ssize_t* orders
    for p in range(table.partials):
        orders = table.nets[p].orders
        table.partial_of[orders[0] * table.order_step + orders[1]] = p
    for n in range(table.order_step):
        fill_binomials(table.binomials + n * table.order_step, n)


cdef inline void divide_by_weight(
    Real* sums, const NetTable* table, const PointChunk* chunk
) noexcept nogil:
    """In place, on (partials, columns, GROUP). Each partial follows all lower ones."""
    cdef Py_ssize_t p, q, a, b, i, j, c, g, vectors = vectors_of(sums, chunk)
    cdef Py_ssize_t size = table.columns * GROUP, step = table.order_step
    cdef const Real* weights = sums + table.width * GROUP
    cdef const Real* lower
    cdef Real* target
    cdef Real inverse[GROUP]
    cdef Real factor[GROUP]
    cdef double ways
    for g in range(vectors):
        inverse[g] = over(like(sums, splat(1)), weights[g])
    for p in range(table.partials):
        a, b = table.nets[p].orders[0], table.nets[p].orders[1]
        target = sums + p * size
        for i in range(min(a, table.degree[0]) + 1):
            for j in range(min(b, table.degree[1]) + 1):
                q = table.partial_of[i * step + j]
                if q == 0 or table.nets[q].size == 0:
                    continue
                ways = table.binomials[a * step + i] * table.binomials[b * step + j]
                lower = sums + table.partial_of[(a - i) * step + b - j] * size
                for g in range(vectors):
                    factor[g] = times(like(sums, splat(-ways)), weights[q * size + g])
                for c in range(table.width):
                    for g in range(vectors):
                        target[c * GROUP + g] = plus_product(
                            target[c * GROUP + g], factor[g], lower[c * GROUP + g]
                        )
        for c in range(table.width):
            for g in range(vectors):
                target[c * GROUP + g] = times(target[c * GROUP + g], inverse[g])
