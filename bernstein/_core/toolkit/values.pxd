# One segment at one parameter, for use inside an iteration: in doubles by `value_at`,
# and in twice their precision by `rounded_value`.
#
# Coefficient k is c[k * stride]. Any degree and any t will do, and the ends are exact.
# In doubles the error is a few times degree * eps * Σ |c_k B_k(t)|. Coefficients
# must be below 1e270, so that the sums do not overflow.

from libc.math cimport fabs, ldexp, pow

from bernstein._core.numbers.double_double cimport (
    DoubleDouble, add, divide, exactly, from_parts, loose_product, two_sum,
)
from bernstein._core.numbers.lane cimport first_entry, splat


cdef inline double value_and_slope(
    const double* c, Py_ssize_t stride, Py_ssize_t degree, double t, double* slope
) noexcept nogil:
    """p(t); p'(t) goes to `slope`.

    Both come from the last step of de Casteljau's algorithm: its first point, and the
    difference to its second. The work starts from the end that is nearer to t.
    """
    cdef double near = t, direction = degree, first, difference, far, d0, d1
    if t > 0.5:
        c, stride, near, direction = c + degree * stride, -stride, 1 - t, -direction
    far = 1 - near
    if degree == 3:
        d0, d1 = c[stride] - c[0], c[2 * stride] - c[stride]
        first = c[0] + near * ((1 + far) * d0 + near * d1)
        difference = far * (far * d0 + 2 * near * d1) + near * near * (
            c[3 * stride] - c[2 * stride]
        )
    elif degree == 0:
        first, difference = c[0], 0
    elif degree <= 16:
        first = _nested_last_step(c, stride, degree - 1, near, &difference)
    else:
        first = _last_step(c, stride, degree - 1, near, &difference)
    slope[0] = direction * difference
    return first + near * difference


cdef inline double value_at(
    const double* c, Py_ssize_t stride, Py_ssize_t degree, double t
) noexcept nogil:
    cdef double slope
    return value_and_slope(c, stride, degree, t, &slope)


cdef inline double _nested_last_step(
    const double* c, Py_ssize_t stride, Py_ssize_t m, double t, double* difference
) noexcept nogil:
    """`_last_step` by Horner's rule in 1 - t. No division waits for t, which makes it
    the quicker at low degrees."""
    cdef double far = 1 - t, term = 1, first = c[0], steps = c[stride] - c[0]
    cdef double up = m, down = 1
    for _ in range(m):
        c += stride
        term *= t * (up / down)
        first = first * far + term * c[0]
        steps = steps * far + term * (c[stride] - c[0])
        up, down = up - 1, down + 1
    difference[0] = steps
    return first


cdef inline double _last_step(
    const double* c, Py_ssize_t stride, Py_ssize_t m, double t, double* difference
) noexcept nogil:
    """Σ c_k B_k(t) at degree m, for t <= 1/2; the same for c_(k+1) - c_k.

    The basis is C(m, k) s^k with s = t / (1 - t), divided by its own sum.
    """
    cdef double s = t / (1 - t), term = 1, total = 1, shrink = ldexp(1, -64)
    cdef double first = c[0], steps = c[stride] - c[0], factor
    cdef int shrunk_bits = 0
    cdef Py_ssize_t k
    for k in range(1, m + 1):
        term *= s * (m - k + 1) / k
        total += term
        first += term * c[k * stride]
        steps += term * (c[(k + 1) * stride] - c[k * stride])
        if abs(term) * shrink > 1:
            term, total = term * shrink, total * shrink
            first, steps = first * shrink, steps * shrink
            shrunk_bits += 64
    # Outside [0, 1] the terms alternate and their sum cancels.
    factor = 1 / total if t >= 0 else ldexp(pow(1 - t, m), shrunk_bits)
    difference[0] = steps * factor
    return first * factor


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
            basis, below, above = _shrunk(basis), _shrunk(below), _shrunk(above)
    return first_entry(divide(above, below).high)


cdef inline DoubleDouble _shrunk(DoubleDouble x) noexcept nogil:
    return from_parts(x.high * 2.0**-200, x.low * 2.0**-200)


cdef inline void divide_series(
    double* series, Py_ssize_t stride, const double* divisor, Py_ssize_t terms
) noexcept nogil:
    """The quotient of two Taylor series, in place: Eq. 3.1 without its binomials."""
    cdef Py_ssize_t k, i
    for k in range(terms):
        for i in range(1, k + 1):
            series[k * stride] -= divisor[i] * series[(k - i) * stride]
        series[k * stride] /= divisor[0]
