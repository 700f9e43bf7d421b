# build: once for each instruction set
"""Section 3.3: Eq. 3.1 with the derivatives of the basis: O(r d (n + r)).

The terms ω_j B_j^(k) are sorted by sign. Each sign has a total B± and a convex
combination D± of the control points, and A_k = B+ - B- is the denominator's derivative.

The paper branches on A_k = 0 and otherwise divides by it. In floating point A_k is
often tiny rather than zero, so A_k (D_k - R) is taken as B+ (D+ - R) - B- (D- - R),
which covers both branches.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport (
    GROUP, equal, fill, fma, lane, less, magnitude, select, splat,
)
from bernstein._core.numbers.taylor_series cimport subtract_products
from bernstein._evaluation.driver.chunk cimport count_work, ratios
from bernstein._evaluation.driver.output cimport emit_orders
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    Walk, curve_offset, gain_of, highest_order, normalise_points, row_of,
    size_of_all_rows, walk,
)
from bernstein._evaluation.paper.scheme cimport (
    differentiate_basis, differentiate_keeping_degree, scheme_basis, scheme_fractions,
    scheme_point,
)


cdef int prepare(Plan* plan) except -1 nogil:
    """The control points, and the coefficients of each A_k by Algorithm 2.2."""
    cdef Py_ssize_t k, curve, weight
    normalise_points(plan, plan.table)
    for k in range(1, highest_order(plan) + 1):
        for curve in range(plan.start, plan.stop):
            weight = curve_offset(plan, curve) + plan.curves.dim
            differentiate_keeping_degree(
                row_of(plan, k - 1) + weight, row_of(plan, k) + weight, plan.stride,
                plan.curves.degree, gain_of(plan, k),
            )
    return 0


cdef void signed_sum(
    const Chunk* chunk, const double* points, const lane* b, const lane* value,
    lane* parts, lane* result,
) noexcept nogil:
    """B+ (D+ - R) - B- (D- - R), with D± by Algorithm 1.1 of Woźny and Chudy.

    `parts` is room for D+ and D-, interleaved, with B± as coordinate d.
    """
    cdef Py_ssize_t d = chunk.plan.curves.dim, vectors = chunk.vectors, j, v, x
    cdef lane* totals = parts + 2 * d * vectors
    cdef lane* part
    cdef lane term, negative, total, h, h_plus, h_minus
    fill(parts, 0, 2 * (d + 1) * vectors)
    for j in range(chunk.plan.curves.degree + 1):
        for v in range(vectors):
            term = b[j * vectors + v] * points[d]
            negative = less(term, splat(0))
            term = magnitude(term)
            total = term + select(negative, totals[2 * v + 1], totals[2 * v])
            totals[2 * v] = select(negative, totals[2 * v], total)
            totals[2 * v + 1] = select(negative, total, totals[2 * v + 1])
            h = term / select(equal(total, splat(0)), splat(1), total)
            h_minus = select(negative, h, splat(0))
            h_plus = h - h_minus
            for x in range(d):
                part = parts + 2 * (x * vectors + v)
                part[0] = fma(h_plus, points[x] - part[0], part[0])
                part[1] = fma(h_minus, points[x] - part[1], part[1])
        points += chunk.plan.stride
    for x in range(d):
        for v in range(vectors):
            part = parts + 2 * (x * vectors + v)
            result[x * vectors + v] = (
                totals[2 * v] * (part[0] - value[x * vectors + v])
                - totals[2 * v + 1] * (part[1] - value[x * vectors + v])
            )


cdef void weighted_sum(
    const Chunk* chunk, const double* entries, const lane* b, lane* result
) noexcept nogil:
    cdef Py_ssize_t vectors = chunk.vectors, j, v
    cdef lane entry
    fill(result, 0, vectors)
    for j in range(chunk.plan.curves.degree + 1):
        entry = splat(entries[j * chunk.plan.stride])
        for v in range(vectors):
            result[v] = fma(b[j * vectors + v], entry, result[v])


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t rows = (plan.top + 3) * (plan.curves.dim + 1)
    return (2 + 2 * (plan.curves.degree + 1) + rows) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t pitch = (d + 1) * vectors, curve, offset, k, x, v
    cdef lane* s = chunk.scratch
    cdef lane* spare = s + vectors
    cdef lane* basis = spare + vectors
    cdef lane* b = basis + (n + 1) * vectors
    cdef lane* parts = b + (n + 1) * vectors
    cdef lane* series = parts + 2 * pitch
    cdef lane* a = series + d * vectors  # A_k is coordinate d of the series
    cdef lane* row
    cdef Walk weights

    ratios(chunk, s)
    scheme_basis(basis, s, spare, n, chunk.mirrored, vectors)
    for curve in range(chunk.start, chunk.stop):
        offset = curve_offset(plan, curve)
        weights = walk(chunk, plan.table + offset + d, n)
        scheme_fractions(b, s, n, &weights, vectors)
        for x in range(d):
            scheme_point(
                series + x * vectors, b, walk(chunk, plan.table + offset + x, n), n,
                vectors,
            )
        for k in range(highest_order(plan) + 1):
            weighted_sum(chunk, row_of(plan, k) + offset + d, basis, a + k * pitch)
        for v in range(vectors):
            a[v] = splat(1) / a[v]
        memcpy(b, basis, (n + 1) * vectors * sizeof(lane))
        for k in range(1, plan.top + 1):
            row = series + k * pitch
            if k <= n:
                differentiate_basis(b, spare, n, gain_of(plan, k), vectors)
                signed_sum(chunk, plan.table + offset, b, series, parts, row)
            else:
                fill(row, 0, d * vectors)
            for x in range(d):
                subtract_products(
                    row + x * vectors, a + pitch, pitch, row + x * vectors - pitch,
                    pitch, min(k - 1, n), a, vectors,
                )
            count_work(chunk, 4 * n * pitch)
        emit_orders(chunk, curve, series, pitch)
    return 0


cdef Kernel kernel = Kernel(
    size_of_all_rows, prepare, scratch_size, evaluate, GROUP, GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
