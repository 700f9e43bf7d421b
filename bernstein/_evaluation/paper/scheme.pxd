# The linear-time geometric scheme, Eq. 1.9. From h_0 = 1 and Q_0 = W_0,
#
#                      ω_i (n - i + 1) t h_(i-1)
#     h_i = ---------------------------------------------,
#           ω_(i-1) i (1 - t) + ω_i (n - i + 1) t h_(i-1)
#
#     Q_i = (1 - h_i) Q_(i-1) + h_i W_i,
#
# and Q_n is the point on the curve. The fraction is divided through by 1 - t, which
# leaves s = t / (1 - t). Past the middle the scheme runs on the reversed curve, so that
# s never exceeds 1. Each h_i is a row of `vectors` lanes.

from bernstein._core.numbers.lane cimport GROUP, fill, flush, fma, lane, splat
from bernstein._evaluation.driver.table cimport Walk


cdef inline void _next_fraction(
    lane* h, const lane* s, double ahead, double behind, Py_ssize_t vectors
) noexcept nogil:
    """Eq. 1.9: from the row h_(i-1) to the row after it.

    `ahead` is ω_i (n - i + 1), and `behind` is ω_(i-1) i.
    """
    cdef Py_ssize_t v
    cdef lane part
    for v in range(vectors):
        part = flush((s[v] * ahead) * h[v])
        h[vectors + v] = part / (behind + part)


cdef inline void _next_two_fractions(
    lane* h, const lane* s, double ahead, double behind, Py_ssize_t vectors
) noexcept nogil:
    """`_next_fraction` twice with one division, which is the slowest operation.

    With h_i = part / whole, the second fraction is multiplied through by `whole`.
    Weights could make that product overflow, so this is for polynomials only.
    """
    cdef Py_ssize_t v
    cdef lane part, whole, next_part, next_whole, scale
    for v in range(vectors):
        part = flush((s[v] * ahead) * h[v])
        whole = behind + part
        next_part = (s[v] * (ahead - 1)) * part
        next_whole = fma(whole, splat(behind + 1), next_part)
        scale = splat(1) / (whole * next_whole)
        h[vectors + v] = (part * next_whole) * scale
        h[2 * vectors + v] = (next_part * whole) * scale


cdef inline void scheme_fractions(
    lane* h, const lane* s, Py_ssize_t n, const Walk* weights, Py_ssize_t vectors
) noexcept nogil:
    """h[i] = h_i for i = 0..n. NULL weights are those of a polynomial curve."""
    cdef Py_ssize_t i = 1
    cdef double ahead, behind
    fill(h, 1, vectors)
    while weights == NULL and i < n:
        _next_two_fractions(h + (i - 1) * vectors, s, n - i + 1, i, vectors)
        i += 2
    while i <= n:
        ahead, behind = n - i + 1, i
        if weights != NULL:
            ahead *= weights.start[i * weights.step]
            behind *= weights.start[(i - 1) * weights.step]
        _next_fraction(h + (i - 1) * vectors, s, ahead, behind, vectors)
        i += 1


cdef inline void scheme_point(
    lane* result, const lane* h, Walk points, Py_ssize_t n, Py_ssize_t vectors
) noexcept nogil:
    """One coordinate of Q_n, where Q_i = (1 - h_i) Q_(i-1) + h_i W_i."""
    cdef lane q[GROUP]
    cdef lane fraction
    cdef double point
    cdef Py_ssize_t v, i, g, group
    for group in range(vectors // GROUP):
        v = group * GROUP
        fill(q, points.start[0], GROUP)
        for i in range(1, n + 1):
            point = points.start[i * points.step]
            for g in range(GROUP):
                fraction = h[i * vectors + v + g]
                q[g] = fma(1.0 - fraction, q[g], fraction * point)
        for g in range(GROUP):
            result[v + g] = q[g]


cdef inline void scheme_basis(
    lane* b, const lane* s, lane* spare, Py_ssize_t n, bint mirrored, Py_ssize_t vectors
) noexcept nogil:
    """b[j] = B^n_j = h_j (1 - h_(j+1)) ... (1 - h_n), which follows from Eq. 1.8.

    1 - h_j is taken as j / (j + s (n - j + 1) h_(j-1)), which does not cancel.
    """
    cdef Py_ssize_t j, v
    cdef lane* row
    cdef lane* other
    scheme_fractions(b, s, n, NULL, vectors)
    fill(spare, 1, vectors)
    for j in range(n, 0, -1):
        row = b + j * vectors
        for v in range(vectors):
            row[v] = flush(row[v] * spare[v])
            spare[v] = flush(spare[v] * (
                splat(j) / fma(s[v] * splat(n - j + 1), row[v - vectors], splat(j))
            ))
    for v in range(vectors):
        b[v] = spare[v]
    if mirrored:
        for j in range((n + 1) // 2):
            row, other = b + j * vectors, b + (n - j) * vectors
            for v in range(vectors):
                row[v], other[v] = other[v], row[v]


cdef inline void differentiate_basis(
    lane* b, lane* spare, Py_ssize_t n, double gain, Py_ssize_t vectors
) noexcept nogil:
    """From one derivative of all B_j to `gain` times the next, in place, by Eq. 2.8:

        B_j' = (n - j + 1) B_(j-1) + (2j - n) B_j - (j + 1) B_(j+1).
    """
    cdef Py_ssize_t j, v
    cdef lane value, above
    fill(spare, 0, vectors)
    for j in range(n + 1):
        for v in range(vectors):
            value = b[v]
            above = b[vectors + v] if j < n else splat(0)
            b[v] = gain * fma(
                splat(n - j + 1),
                spare[v],
                fma(splat(2 * j - n), value, splat(-j - 1) * above),
            )
            spare[v] = value
        b += vectors


cdef inline void differentiate_keeping_degree(
    const double* source, double* target, Py_ssize_t stride, Py_ssize_t n, double gain
) noexcept nogil:
    """`gain` times Algorithm 2.2's next vectors, (n - k) Δu_k + k Δu_(k-1).

    `target` may be `source`.
    """
    cdef Py_ssize_t k
    cdef double delta, carried = 0, falling = n, rising = 1  # n - k and k + 1
    for k in range(n):
        delta = gain * (source[(k + 1) * stride] - source[k * stride])
        target[k * stride] = carried + falling * delta
        carried, falling, rising = rising * delta, falling - 1, rising + 1
    target[n * stride] = carried
