# The last two columns of the rational de Casteljau table, and Floater's Eq. 3.3 and
# 3.4 from them. A column is stored as [point][coordinate], the weight as coordinate d.
#
# With the last column's two points W_0, W_1 and weights ω_0, ω_1, Eq. 3.3 is
#
#     R' = n ω_0 ω_1 (W_1 - W_0) / ((1 - t) ω_0 + t ω_1)².

from bernstein._core.numbers.lane cimport fill, fma, lane, splat
from bernstein._evaluation.driver.output cimport emit_orders
from bernstein._evaluation.driver.structs cimport Chunk


cdef inline void rational_step(
    lane* column, Py_ssize_t count, const lane* t, const lane* u, Py_ssize_t d,
    Py_ssize_t vectors,
) noexcept nogil:
    """Eq. 1.5: replace count + 1 weighted points by the next `count`."""
    cdef Py_ssize_t pitch = (d + 1) * vectors, v, k
    cdef lane right, total, share
    cdef lane* point
    for k in range(count):
        for v in range(vectors):
            point = column + k * pitch + v
            right = t[v] * point[pitch + d * vectors]
            total = fma(u[v], point[d * vectors], right)
            share = right / total
            point[d * vectors] = total
            for _ in range(d):
                point[0] = fma(share, point[pitch] - point[0], point[0])
                point += vectors


cdef inline void _second_derivative(
    lane* result, const lane* column, const lane* t, const lane* u, double n,
    Py_ssize_t d, Py_ssize_t vectors,
) noexcept nogil:
    """Half of Eq. 3.4, from column n - 2. Weights are relative to ω^(n)_0."""
    cdef Py_ssize_t pitch = (d + 1) * vectors, v, x
    cdef lane w0, w1, w2, left, right, scale, ahead, behind
    cdef const lane* point
    for v in range(vectors):
        point = column + d * vectors + v
        w0, w1, w2 = point[0], point[pitch], point[2 * pitch]
        left, right = fma(u[v], w0, t[v] * w1), fma(u[v], w1, t[v] * w2)
        scale = splat(1) / fma(u[v], left, t[v] * right)
        w0, w2, left, right = w0 * scale, w2 * scale, left * scale, right * scale
        ahead = n * w2 * (left * (n * left - 1.0) - 0.5 * (n - 1) * w0)
        behind = n * w0 * (right * (n * right - 1.0) - 0.5 * (n - 1) * w2)
        for x in range(d):
            point = column + x * vectors + v
            result[x * vectors + v] = (
                ahead * (point[2 * pitch] - point[pitch])
                - behind * (point[pitch] - point[0])
            )


cdef inline int finish_floater(
    Chunk* chunk, Py_ssize_t curve, lane* column, const lane* t, const lane* u,
    lane* series,
) except -1 nogil:
    """Emit one curve, given column n - min(n, order) of its table."""
    cdef Py_ssize_t n = chunk.plan.curves.degree, d = chunk.plan.curves.dim
    cdef Py_ssize_t top = chunk.plan.top, vectors = chunk.vectors, v, x, at
    cdef Py_ssize_t pitch = (d + 1) * vectors
    cdef lane left, right, scale
    if min(n, top) == 2:
        _second_derivative(series + 2 * pitch, column, t, u, n, d, vectors)
        rational_step(column, 2, t, u, d, vectors)
    if min(n, top) == 0:
        fill(series, 0, (top + 1) * pitch)
    else:
        for v in range(vectors):
            left, right = column[d * vectors + v], column[pitch + d * vectors + v]
            scale = splat(1) / fma(u[v], left, t[v] * right)
            for x in range(d):
                at = x * vectors + v
                series[pitch + at] = (  # Eq. 3.3
                    splat(n) * (left * scale) * (right * scale)
                    * (column[pitch + at] - column[at])
                )
                if top > n:
                    # Eq. 3.4 needs n >= 2; for a line, Eq. 3.1 gives R'' = -2 R' A'/A.
                    series[2 * pitch + at] = (left - right) * scale * series[pitch + at]
        rational_step(column, 1, t, u, d, vectors)
    for v in range(d * vectors):
        series[v] = column[v]
    return emit_orders(chunk, curve, series, pitch)
