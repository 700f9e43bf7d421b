# Double-double arithmetic: a number is the unevaluated sum high + low.

from bernstein._core.numbers.lane cimport (
    FUSED, exponent_of, fma, lane, power_of_two, select, smaller, splat,
)


cdef struct DoubleDouble:
    lane high
    lane low


cdef inline DoubleDouble from_parts(lane high, lane low) noexcept nogil:
    cdef DoubleDouble result
    result.high = high
    result.low = low
    return result


cdef inline DoubleDouble exactly(double x) noexcept nogil:
    return from_parts(splat(x), splat(0))


cdef inline DoubleDouble negated(DoubleDouble x) noexcept nogil:
    return from_parts(-x.high, -x.low)


cdef inline DoubleDouble two_sum(lane a, lane b) noexcept nogil:
    """Knuth's error-free sum."""
    cdef lane total = a + b
    cdef lane part = total - a
    return from_parts(total, (a - (total - part)) + (b - part))


cdef inline DoubleDouble renormalised(lane high, lane low) noexcept nogil:
    """The error-free sum for |high| >= |low|."""
    cdef lane total = high + low
    return from_parts(total, low - (total - high))


cdef inline DoubleDouble halves(lane x) noexcept nogil:
    """Veltkamp's split into two numbers of 26 bits; it overflows above 2^996."""
    cdef lane spread = x * 134217729.0
    cdef lane high = spread - (spread - x)
    return from_parts(high, x - high)


cdef inline DoubleDouble two_product(lane a, lane b) noexcept nogil:
    """The error-free product: by FMA, or else Dekker's."""
    cdef lane product = a * b
    if FUSED:
        return from_parts(product, fma(a, b, -product))
    cdef DoubleDouble x = halves(a), y = halves(b)
    cdef lane error = (x.high * y.high - product) + x.high * y.low + x.low * y.high
    return from_parts(product, error + x.low * y.low)


cdef inline DoubleDouble add(DoubleDouble a, DoubleDouble b) noexcept nogil:
    """The error is about 2^-106 (|a| + |b|)."""
    cdef DoubleDouble total = two_sum(a.high, b.high)
    return renormalised(total.high, total.low + (a.low + b.low))


cdef inline DoubleDouble subtract(DoubleDouble a, DoubleDouble b) noexcept nogil:
    return add(a, negated(b))


cdef inline DoubleDouble loose_product(DoubleDouble a, DoubleDouble b) noexcept nogil:
    """A product whose low part may exceed half a unit of its high part."""
    cdef DoubleDouble product = two_product(a.high, b.high)
    return from_parts(product.high, fma(a.high, b.low, fma(a.low, b.high, product.low)))


cdef inline DoubleDouble loose_square(DoubleDouble x) noexcept nogil:
    cdef DoubleDouble square = two_product(x.high, x.high)
    return from_parts(square.high, fma(x.high, x.low + x.low, square.low))


cdef inline DoubleDouble multiply(DoubleDouble a, DoubleDouble b) noexcept nogil:
    cdef DoubleDouble product = loose_product(a, b)
    return renormalised(product.high, product.low)


cdef inline DoubleDouble divide(DoubleDouble a, DoubleDouble b) noexcept nogil:
    cdef lane quotient = a.high / b.high
    cdef DoubleDouble back = two_product(quotient, b.high)
    cdef lane rest = ((a.high - back.high) - back.low + a.low) - quotient * b.low
    return renormalised(quotient, rest / b.high)


cdef inline DoubleDouble share(lane t, double start, double end) noexcept nogil:
    """(t - start) / (end - start), for any finite width."""
    cdef DoubleDouble part = two_sum(t, splat(-start))
    cdef DoubleDouble width = two_sum(splat(end), splat(-start))
    # In units near the width, no product overflows when it is split.
    cdef lane unit = power_of_two(-smaller(exponent_of(width.high), splat(1022)))
    return divide(
        from_parts(part.high * unit, part.low * unit),
        from_parts(width.high * unit, width.low * unit),
    )


cdef inline DoubleDouble power(DoubleDouble x, Py_ssize_t n) noexcept nogil:
    cdef DoubleDouble result = exactly(1)
    while n:
        if n & 1:
            result = loose_product(result, x)
        n >>= 1
        if n:
            x = multiply(x, x)
    return renormalised(result.high, result.low)


cdef inline DoubleDouble choose(
    lane mask, DoubleDouble if_set, DoubleDouble if_clear
) noexcept nogil:
    return from_parts(
        select(mask, if_set.high, if_clear.high), select(mask, if_set.low, if_clear.low)
    )
