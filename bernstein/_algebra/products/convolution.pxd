# The sums of a product, with every factor held as a double-double fraction and a
# separate exponent.

from bernstein._core.numbers cimport scaled
from bernstein._core.numbers.binomials cimport next_binomial
from bernstein._core.numbers.double_double cimport (
    DoubleDouble, divide, exactly, from_parts, loose_product, two_sum,
)
from bernstein._core.numbers.exponents cimport binary_exponent, times_two_to
from bernstein._core.numbers.lane cimport (
    WIDTH, counting_from, first_entry, lane, larger, load, power_of_two, save, splat,
)


cdef enum:
    # Below the exponent of any other term.
    EXPONENT_OF_ZERO = -100_000_000


cdef struct Terms:
    # Entry k is (high[k] + low[k]) 2^exponent[k]. WIDTH zeros lie on either side.
    double* high
    double* low
    double* exponent
    Py_ssize_t degree


cdef inline Py_ssize_t size_of_terms(Py_ssize_t degree) noexcept nogil:
    return 3 * (degree + 1 + 2 * WIDTH)


cdef inline Terms terms_in(double* room, Py_ssize_t degree) noexcept nogil:
    """A row to be filled, in `size_of_terms` doubles."""
    cdef Py_ssize_t size = degree + 1 + 2 * WIDTH, k
    cdef double* first = room + <Py_ssize_t>WIDTH
    cdef Terms row = Terms(first, first + size, first + 2 * size, degree)
    for k in range(<Py_ssize_t>WIDTH):
        _set_term(row, -1 - k, exactly(0), EXPONENT_OF_ZERO)
        _set_term(row, degree + 1 + k, exactly(0), EXPONENT_OF_ZERO)
    return row


cdef inline void set_to_binomials(Terms row) noexcept nogil:
    cdef scaled.Scaled value = scaled.exactly(1)
    cdef Py_ssize_t n = row.degree, k
    for k in range(n // 2 + 1):
        _set_term(row, k, value.mantissa, first_entry(value.exponent))
        _set_term(row, n - k, value.mantissa, first_entry(value.exponent))
        value = next_binomial(value, n, k)


cdef inline void set_to_products(
    Terms row, Terms binomials, const double* coefficients, Py_ssize_t stride
) noexcept nogil:
    """Each coefficient times its binomial."""
    cdef Py_ssize_t k
    cdef double fraction
    cdef int exponent
    for k in range(row.degree + 1):
        exponent = binary_exponent(coefficients[k * stride])
        fraction = times_two_to(coefficients[k * stride], -exponent)
        _set_term(
            row, k, loose_product(_term(binomials, k), exactly(fraction)),
            binomials.exponent[k] + exponent if fraction != 0 else EXPONENT_OF_ZERO,
        )


cdef inline void convolve(
    Terms a, Terms b, Terms divisors, double tilt, double* out, Py_ssize_t stride
) noexcept nogil:
    """Σ_i a_i b_(k-i) / divisors_k, with the factor i - tilt (k - i) unless tilt is 0.

    Lanes run along k. Each sum is scaled by the power of two of its largest term.
    """
    cdef Py_ssize_t v, k, i, first, stop
    cdef double[WIDTH] fractions, exponents
    cdef lane top, scale, error, factor
    cdef DoubleDouble term, total
    for v in range(divisors.degree // WIDTH + 1):
        k = v * WIDTH
        first, stop = max(k - b.degree, 0), min(k + WIDTH, a.degree + 1)
        top, error, total = splat(EXPONENT_OF_ZERO), splat(0), exactly(0)
        for i in range(first, stop):
            top = larger(top, load(b.exponent + k - i) + a.exponent[i])
        for i in range(first, stop):
            scale = load(b.exponent + k - i) + a.exponent[i] - top
            # Terms below 2^-900 count as that much, which avoids subnormal numbers.
            scale = power_of_two(larger(scale, splat(-900)))
            term = loose_product(_term(a, i), _terms_from(b, k - i))
            if tilt != 0:
                factor = <double>i - tilt * counting_from(k - i)
                term = loose_product(term, from_parts(factor, splat(0)))
            total = two_sum(total.high, term.high * scale)
            error = error + (total.low + term.low * scale)
        total = divide(two_sum(total.high, error), _terms_from(divisors, k))
        save(fractions, total.high)
        save(exponents, top - load(divisors.exponent + k))
        for i in range(min(<Py_ssize_t>WIDTH, divisors.degree + 1 - k)):
            out[(k + i) * stride] = times_two_to(fractions[i], <int>exponents[i])


cdef inline void _set_term(
    Terms row, Py_ssize_t k, DoubleDouble x, double exponent
) noexcept nogil:
    row.high[k], row.low[k] = first_entry(x.high), first_entry(x.low)
    row.exponent[k] = exponent


cdef inline DoubleDouble _term(Terms row, Py_ssize_t k) noexcept nogil:
    return from_parts(splat(row.high[k]), splat(row.low[k]))


cdef inline DoubleDouble _terms_from(Terms row, Py_ssize_t k) noexcept nogil:
    return from_parts(load(row.high + k), load(row.low + k))
