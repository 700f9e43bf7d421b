# Truncated Taylor series, one row of lanes for each order. In this form Leibniz's
# rule, and so Eq. 3.1, needs no binomial coefficients.

from bernstein._core.numbers.either_precision cimport (
    Real, like, minus_product, over, set_all, settled, times,
)
from bernstein._core.numbers.lane cimport GROUP, splat


cdef inline void subtract_products(
    Real* total, Real* rising, Py_ssize_t rising_pitch, Real* falling,
    Py_ssize_t falling_pitch, Py_ssize_t terms, Real* scale, Py_ssize_t vectors,
) noexcept nogil:
    """total = scale * (total - sum over i < terms of rising[i] * falling[-i]).

    A NULL scale stands for 1.
    """
    cdef Real sums[GROUP]
    cdef Py_ssize_t v, i, g, group
    for group in range(vectors // GROUP):
        v = group * GROUP
        for g in range(GROUP):
            sums[g] = total[v + g]
        for i in range(terms):
            for g in range(GROUP):
                sums[g] = minus_product(
                    sums[g],
                    rising[i * rising_pitch + v + g],
                    falling[v + g - i * falling_pitch],
                )
        for g in range(GROUP):
            sums[g] = settled(sums[g])
            total[v + g] = sums[g] if scale == NULL else times(sums[g], scale[v + g])


cdef inline void quotient_rule(
    Real* series, Py_ssize_t top, Py_ssize_t degree, Py_ssize_t d, Py_ssize_t vectors
) noexcept nogil:
    """Eq. 3.1 in place, on series[order][coordinate], with A as coordinate d.

    Orders up to the degree must be set. A_0 is replaced by its reciprocal.
    """
    cdef Py_ssize_t pitch = (d + 1) * vectors, k, x, v
    cdef Real* denominator = series + d * vectors
    cdef Real* row
    for v in range(vectors):
        denominator[v] = over(like(series, splat(1)), denominator[v])
    for k in range(top + 1):
        for x in range(d):
            row = series + k * pitch + x * vectors
            if k > degree:
                set_all(row, 0, vectors)
            subtract_products(
                row, denominator + pitch, pitch, row - min(k, 1) * pitch, pitch,
                min(k, degree), denominator, vectors,
            )
