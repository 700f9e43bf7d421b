# Binomial coefficients, by the recurrence C(n, k + 1) = C(n, k) (n - k) / (k + 1).
#
# It comes in two precisions. Doubles are quick, but round from degree 52 on and
# overflow past degree 1,000. Scaled double-doubles serve at any degree, and where a
# result is to be rounded only once.

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.scaled cimport Scaled


cdef inline void fill_binomials(double* row, Py_ssize_t n) noexcept nogil:
    """C(n, 0), ..., C(n, n) as doubles, for n up to 1,000."""
    cdef double value = 1
    cdef Py_ssize_t k
    for k in range(n // 2 + 1):
        row[k] = row[n - k] = value
        value = value * (n - k) / (k + 1)


cdef inline Scaled next_binomial(
    Scaled value, Py_ssize_t n, Py_ssize_t k
) noexcept nogil:
    """C(n, k + 1) from C(n, k). The first of a row is `scaled.exactly(1)`."""
    return scaled.normalised(
        dd.divide(dd.multiply(value.mantissa, dd.exactly(n - k)), dd.exactly(k + 1)),
        value.exponent,
    )
