# One coordinate of a segment, summed in twice the precision and rounded once.

from libc.math cimport fabs

from bernstein._core.numbers.double_double cimport (
    DoubleDouble, add, divide, exactly, from_parts, loose_product, two_sum,
)
from bernstein._core.numbers.lane cimport first_entry, splat


cdef inline double rounded_value(
    const double* c, Py_ssize_t stride, const double* weights, Py_ssize_t n, double u
) noexcept nogil:
    """Σ ω_k c_k B_k(u) / Σ ω_k B_k(u), where `weights` may be NULL.

    Up to a common factor B_k is C(n, k) s^k, with s = u / (1 - u) from the nearer end.
    Where the binomial would divide by k, both sums are multiplied by k instead.
    Coefficients must be below 1e100, and weights between 1e-51 and 1e51.
    """
    cdef Py_ssize_t i = n if u > 0.5 else 0, step = -1 if u > 0.5 else 1, k
    cdef double near = 1 - u if u > 0.5 else u
    cdef DoubleDouble s = divide(exactly(near), two_sum(splat(1), splat(-near)))
    cdef DoubleDouble basis = exactly(1), term
    cdef DoubleDouble below = exactly(1 if weights == NULL else weights[i])
    cdef DoubleDouble above = loose_product(below, exactly(c[i * stride]))
    for k in range(1, n + 1):
        i += step
        term = basis = loose_product(basis, loose_product(s, exactly(n - k + 1)))
        if weights != NULL:
            term = loose_product(basis, exactly(weights[i]))
        below = add(loose_product(below, exactly(k)), term)
        term = loose_product(term, exactly(c[i * stride]))
        above = add(loose_product(above, exactly(k)), term)
        if fabs(first_entry(below.high)) > 1e100:
            basis, below, above = shrunk(basis), shrunk(below), shrunk(above)
    return first_entry(divide(above, below).high)


cdef inline DoubleDouble shrunk(DoubleDouble x) noexcept nogil:
    return from_parts(x.high * 2.0**-200, x.low * 2.0**-200)
