# A Bernstein polynomial whose coefficients have error bounds, and its values.
#
# Unlike values.pxd, this turns to double-double where rounding hides the sign.

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, ldexp

from bernstein._core.numbers.double_double cimport (
    DoubleDouble, add, divide, exactly, from_parts, loose_product, two_sum,
)
from bernstein._core.numbers.lane cimport first_entry, splat


cdef enum:
    # Coefficients are scaled to 2^940, which leaves room below for values as small as
    # 2^-degree. A running sum is scaled back well before 2^996, where an error-free
    # product overflows.
    SCALE_BITS = 940
    CEILING_BITS = 960
    SHRINK_BITS = 100


cdef struct Polynomial:
    # Coefficient k is high[k] + low[k], give or take doubt[k].
    double* high
    double* low
    double* doubt
    Py_ssize_t degree


cdef struct Sample:
    # p(t), p'(t) and Σ doubt[k] B_k(t), all times one positive factor.
    double value, slope, doubt


cdef inline Sample sample(const Polynomial* p, double t) noexcept nogil:
    """The nested form in s = t / (1 - t), mirrored past 1/2 so that s <= 1."""
    cdef Py_ssize_t n = p.degree, k, step = 1 if t > 0.5 else -1
    cdef Py_ssize_t i = 0 if t > 0.5 else n
    cdef double far = max(t, 1 - t), s = min(t, 1 - t) / far
    cdef double value = p.high[i], slope = 0, doubt = p.doubt[i], size = fabs(value)
    cdef double ratio, factor, scale = 1, shrink = ldexp(1, -SHRINK_BITS)
    cdef int shrunk = 0
    for k in range(1, n + 1):
        i += step
        ratio = k / (n - k + 1.0)
        factor = ratio * s
        slope = slope * factor + value * ratio
        value = value * factor + p.high[i] * scale
        doubt = doubt * factor + p.doubt[i] * scale
        size = size * factor + fabs(p.high[i]) * scale
        if size + doubt > ldexp(1, CEILING_BITS):
            value, slope, doubt = value * shrink, slope * shrink, doubt * shrink
            size, scale = size * shrink, scale * shrink
            shrunk += 1
    slope = -step * (slope / far - n * value) / far
    # The rounding error is below 5n units of `size`; within that, take more digits.
    if fabs(value) <= 3 * n * DBL_EPSILON * size + doubt:
        value = precise_value(p, t, shrunk)
    return Sample(value, slope, doubt)


cdef inline double precise_value(
    const Polynomial* p, double t, int shrunk
) noexcept nogil:
    """`sample`'s value in twice the precision, scaled back `shrunk` times."""
    cdef Py_ssize_t n = p.degree, k, step = 1 if t > 0.5 else -1
    cdef Py_ssize_t i = 0 if t > 0.5 else n
    cdef DoubleDouble rest = two_sum(splat(1), splat(-t))
    cdef DoubleDouble s = divide(rest, exactly(t)) if t > 0.5 else divide(
        exactly(t), rest
    )
    cdef DoubleDouble factor, value = coefficient(p, i, 1)
    cdef double scale = 1, shrink = ldexp(1, -SHRINK_BITS)
    for k in range(1, n + 1):
        i += step
        factor = loose_product(s, divide(exactly(k), exactly(n - k + 1)))
        value = add(loose_product(value, factor), coefficient(p, i, scale))
        if fabs(first_entry(value.high)) > ldexp(1, CEILING_BITS):
            value = from_parts(value.high * shrink, value.low * shrink)
            scale *= shrink
            shrunk -= 1
    return ldexp(first_entry(value.high), -SHRINK_BITS * shrunk)


cdef inline DoubleDouble coefficient(
    const Polynomial* p, Py_ssize_t i, double scale
) noexcept nogil:
    return from_parts(splat(p.high[i] * scale), splat(p.low[i] * scale))
