# Arithmetic for the algorithms that run both in doubles and in double-double.

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport flush, fma, lane, splat


ctypedef fused Real:
    lane
    DoubleDouble


cdef inline Real like(const Real* kind, lane value) noexcept nogil:
    """`value` as the kind of number that `kind` points to."""
    if Real is lane:
        return value
    else:
        return dd.from_parts(value, splat(0))


cdef inline lane rounded(Real x) noexcept nogil:
    if Real is lane:
        return x
    else:
        return x.high


cdef inline Real flushed(Real x) noexcept nogil:
    if Real is lane:
        return flush(x)
    else:
        return dd.from_parts(flush(x.high), flush(x.low))


cdef inline Real minus(Real a, Real b) noexcept nogil:
    if Real is lane:
        return a - b
    else:
        return dd.subtract(a, b)


cdef inline Real times(Real a, Real b) noexcept nogil:
    if Real is lane:
        return a * b
    else:
        return dd.multiply(a, b)


cdef inline Real over(Real a, Real b) noexcept nogil:
    if Real is lane:
        return a / b
    else:
        return dd.divide(a, b)


cdef inline Real plus_product(Real total, Real a, Real b) noexcept nogil:
    if Real is lane:
        return fma(a, b, total)
    else:
        return dd.add(total, dd.loose_product(a, b))


cdef inline Real minus_product(Real total, Real a, Real b) noexcept nogil:
    """A step of a running sum, which `settled` finishes."""
    cdef DoubleDouble product, difference
    if Real is lane:
        return fma(-a, b, total)
    else:
        product = dd.loose_product(a, b)
        difference = dd.two_sum(total.high, -product.high)
        return dd.from_parts(
            difference.high, total.low + (difference.low - product.low)
        )


cdef inline Real settled(Real total) noexcept nogil:
    if Real is lane:
        return total
    else:
        return dd.two_sum(total.high, total.low)


cdef inline void set_all(Real* row, double value, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t v
    for v in range(count):
        row[v] = like(row, splat(value))
