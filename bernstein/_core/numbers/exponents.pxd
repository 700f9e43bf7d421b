# Exact scalings of single doubles by powers of two. These do what frexp and ldexp do,
# without a call into the C library for ordinary numbers.

from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport fabs, frexp, ldexp
from libc.stdint cimport uint64_t
from libc.string cimport memcpy


cdef inline int binary_exponent(double x) noexcept nogil:
    """The e for which |x| / 2^e is in [1/2, 1); 0 for zero."""
    cdef uint64_t bits
    cdef int exponent
    memcpy(&bits, &x, sizeof(double))
    exponent = <int>((bits >> 52) & 2047)
    if exponent:
        return exponent - 1022
    frexp(x, &exponent)
    return exponent


cdef inline double times_two_to(double x, int exponent) noexcept nogil:
    cdef uint64_t bits = <uint64_t>(exponent + 1023) << 52
    cdef double factor
    if not -1023 < exponent < 1024:
        return ldexp(x, exponent)
    memcpy(&factor, &bits, sizeof(double))
    return x * factor


cdef inline double largest_magnitude(
    const double* values, Py_ssize_t stride, Py_ssize_t count
) noexcept nogil:
    cdef double largest = 0
    cdef Py_ssize_t k
    for k in range(count):
        largest = max(largest, fabs(values[k * stride]))
    return largest


cdef inline int copy_below_one(
    double* out, const double* values, Py_ssize_t stride, Py_ssize_t count
) noexcept nogil:
    """Write values / 2^e, the largest of which is in [1/2, 1), and return e."""
    cdef int exponent = binary_exponent(largest_magnitude(values, stride, count))
    cdef Py_ssize_t k
    for k in range(count):
        out[k] = times_two_to(values[k * stride], -exponent)
    return exponent


cdef inline int copy_around_one(
    double* out, const double* weights, Py_ssize_t stride, Py_ssize_t count
) noexcept nogil:
    """Write weights / 2^e, with 1 midway between the extremes, and return e."""
    cdef double least = weights[0], most = weights[0]
    cdef Py_ssize_t k
    for k in range(1, count):
        least, most = min(least, weights[k * stride]), max(most, weights[k * stride])
    cdef int exponent = (binary_exponent(least) + binary_exponent(most)) >> 1
    for k in range(count):
        out[k] = times_two_to(weights[k * stride], -exponent)
    return exponent


cdef inline int exponent_above(double size) noexcept nogil:
    """The e with 2^(e - 1) <= |size| < 2^e, clipped so that 2^-e is a normal double."""
    return min(binary_exponent(size), 1022) if fabs(size) >= DBL_MIN else -1022


cdef inline double two_to(int exponent) noexcept nogil:
    return times_two_to(1, exponent)


cdef inline double scaled_difference(double a, double b, double scale) noexcept nogil:
    """(a - b) * scale, also where a - b would overflow."""
    cdef double difference = a - b
    if fabs(difference) <= DBL_MAX:
        return difference * scale
    return a * scale - b * scale
