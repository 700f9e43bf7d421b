# Double-double numbers with an exponent of their own, which never overflow.

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport (
    equal, exponent_of, lane, larger, less, power_of_two, select, smaller, splat,
    times_power_of_two,
)


cdef struct Scaled:
    # mantissa * 2^exponent
    DoubleDouble mantissa
    lane exponent


cdef inline DoubleDouble _scaled(DoubleDouble x, lane scale) noexcept nogil:
    return dd.from_parts(x.high * scale, x.low * scale)


cdef inline Scaled normalised(DoubleDouble x, lane exponent) noexcept nogil:
    cdef lane shift = smaller(exponent_of(x.high), splat(1022))
    cdef Scaled result
    result.mantissa = _scaled(x, power_of_two(-shift))
    # Zero gets an exponent below all others, so that it never decides a sum's.
    result.exponent = select(equal(x.high, splat(0)), splat(-1e15), exponent + shift)
    return result


cdef inline Scaled of(lane x) noexcept nogil:
    return normalised(dd.from_parts(x, splat(0)), splat(0))


cdef inline Scaled exactly(double x) noexcept nogil:
    return of(splat(x))


cdef inline lane rounded(Scaled x) noexcept nogil:
    return times_power_of_two(x.mantissa.high, x.exponent)


cdef inline DoubleDouble aligned(Scaled x, lane exponent) noexcept nogil:
    """The mantissa of x for a larger exponent; zero if it would not matter."""
    cdef lane gap = x.exponent - exponent
    gap = select(less(gap, splat(-200)), splat(-1023), gap)
    return _scaled(x.mantissa, power_of_two(gap))


cdef inline Scaled negated(Scaled x) noexcept nogil:
    x.mantissa = dd.negated(x.mantissa)
    return x


cdef inline Scaled add(Scaled a, Scaled b) noexcept nogil:
    cdef lane exponent = larger(a.exponent, b.exponent)
    return normalised(dd.add(aligned(a, exponent), aligned(b, exponent)), exponent)


cdef inline Scaled subtract(Scaled a, Scaled b) noexcept nogil:
    return add(a, negated(b))


cdef inline Scaled multiply(Scaled a, Scaled b) noexcept nogil:
    return normalised(dd.multiply(a.mantissa, b.mantissa), a.exponent + b.exponent)


cdef inline Scaled divide(Scaled a, Scaled b) noexcept nogil:
    return normalised(dd.divide(a.mantissa, b.mantissa), a.exponent - b.exponent)


cdef inline Scaled multiply_add(Scaled a, Scaled b, Scaled c) noexcept nogil:
    a.mantissa = dd.loose_product(a.mantissa, b.mantissa)
    a.exponent = a.exponent + b.exponent
    return add(a, c)


cdef inline Scaled power(Scaled x, Py_ssize_t n) noexcept nogil:
    cdef Scaled result = exactly(1)
    while n:
        if n & 1:
            result = multiply(result, x)
        n >>= 1
        x = multiply(x, x)
    return result


cdef inline Scaled choose(lane mask, Scaled if_set, Scaled if_clear) noexcept nogil:
    if_set.mantissa = dd.choose(mask, if_set.mantissa, if_clear.mantissa)
    if_set.exponent = select(mask, if_set.exponent, if_clear.exponent)
    return if_set
