# Ball arithmetic. A ball (M ± radius) BASE^exponent is a set of real numbers, and each
# operation gives a ball that holds every result that its operands allow.
#
# M is an integer of at most `precision` digits, each within ±BASE / 2. Integers are
# added and multiplied exactly, and each digit that is then dropped widens the radius.
# So nothing overflows or underflows, and an exact result has the radius 0. Any other
# radius lies in [1, BASE²]. A result may take the place of an operand.

from libc.float cimport DBL_EPSILON, DBL_MAX, DBL_MIN
from libc.math cimport INFINITY, fabs, frexp, ldexp, nextafter
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from bernstein._core.workspace cimport Workspace, take


cdef enum:
    # A sum of MOST_DIGITS products of two digits fits 62 bits.
    DIGIT_BITS = 26
    BASE = 1 << DIGIT_BITS
    MOST_DIGITS = 1280
    # At least 103 bits, since the leading digit may be 1.
    FEWEST_DIGITS = 5
    # For `divide`, `times` and `minus_double`.
    SPARE_BALLS = 4


cdef struct Ball:
    # Its digits follow it in memory, the lowest first.
    int64_t exponent, count
    double radius


cdef struct Precision:
    Py_ssize_t digits, bytes_each
    int64_t* sums  # digits before their carries
    Ball* spare


cdef struct Approximation:
    # (value ± error) BASE^exponent
    double value, error
    int64_t exponent


cdef struct Enclosure:
    double lower, upper


cdef inline double rounded_up(double x) noexcept nogil:
    """Covers 30 roundings in the sums and products of positive terms that gave x."""
    return x * (1 + 16 * DBL_EPSILON)


cdef inline int reserve_precision(
    Workspace* work, Precision* p, Py_ssize_t digits
) except -1 nogil:
    p.digits, p.bytes_each = digits, sizeof(Ball) + 8 * ((digits + 1) // 2)
    p.sums = <int64_t*>take(work, 2 * digits + 8, sizeof(int64_t))
    p.spare = take_balls(work, p, SPARE_BALLS)
    return 0


cdef inline Ball* take_balls(
    Workspace* work, const Precision* p, Py_ssize_t count
) except NULL nogil:
    return <Ball*>take(work, count, p.bytes_each)


cdef inline Ball* at(const Precision* p, const Ball* row, Py_ssize_t i) noexcept nogil:
    return <Ball*>(<char*>row + i * p.bytes_each)


cdef inline double cost_of(const Precision* p, double operations) noexcept nogil:
    """In the multiply-adds that a workspace counts."""
    return operations * (50 + p.digits * p.digits)


cdef inline int32_t* _digits(const Ball* x) noexcept nogil:
    return <int32_t*>(x + 1)


cdef inline double _shrunk(double x, int64_t digits) noexcept nogil:
    """At least x / BASE^digits, and never so small that it underflows.

    `digits` may be negative only if x is 0.
    """
    for _ in range(min(digits, 8)):
        x /= BASE
    return x


cdef inline void _settle(
    Precision* p, Ball* out, int64_t count, int64_t exponent, double radius, int64_t low
) noexcept nogil:
    """From `count` entries of p.sums to a ball. The `low` lowest are dropped: `radius`
    covers them already, and is in units of the next."""
    cdef int64_t* sums = p.sums
    cdef int64_t i = 0, carry = 0, total
    while i < count or carry:
        total = carry + (sums[i] if i < count else 0)
        carry = (total + BASE // 2) >> DIGIT_BITS
        sums[i] = total - carry * BASE
        i += 1
    count = i
    while count and sums[count - 1] == 0:
        count -= 1
    if radius:
        radius = max(rounded_up(radius), 1)
    while low < count and sums[low] == 0 and radius == 0:
        low += 1
    while count - low > p.digits or radius > <double>BASE * BASE:
        total = sums[low] if low < count else 0
        radius = max(rounded_up(radius + fabs(total)) / BASE, 1)
        low += 1
    out.exponent, out.count, out.radius = exponent + low, max(count - low, 0), radius
    for i in range(out.count):
        _digits(out)[i] = <int32_t>sums[low + i]


cdef inline void set_integer(Precision* p, Ball* out, int64_t k) noexcept nogil:
    p.sums[0] = k
    _settle(p, out, 1, 0, 0, 0)


cdef inline void set_double(
    Precision* p, Ball* out, double x, int64_t power_of_two
) noexcept nogil:
    """x 2^power_of_two, for a finite x."""
    cdef int bits
    cdef int64_t whole = <int64_t>(frexp(x, &bits) * 2.0 ** 53)
    power_of_two += bits - 53
    cdef int64_t shift = (power_of_two % DIGIT_BITS + DIGIT_BITS) % DIGIT_BITS
    p.sums[0] = whole % BASE * (<int64_t>1 << shift)
    p.sums[1] = whole // BASE * (<int64_t>1 << shift)
    _settle(p, out, 2, (power_of_two - shift) // DIGIT_BITS, 0, 0)


cdef inline void copy(const Precision* p, Ball* out, const Ball* x) noexcept nogil:
    if out != x:
        memcpy(out, x, p.bytes_each)


cdef inline bint _is_zero(const Ball* x) noexcept nogil:
    return x.count == 0 and x.radius == 0


cdef inline double _accumulate(
    int64_t* sums, const Ball* x, int64_t unit, int sign
) noexcept nogil:
    """Add x, in units of BASE^unit. Returns its radius there.

    All the digits below any one add up to less than a unit of it.
    """
    cdef int64_t dropped = unit - x.exponent, i
    for i in range(max(dropped, 0), x.count):
        sums[i - dropped] += sign * _digits(x)[i]
    return _shrunk(x.radius, dropped) + (dropped > 0)


cdef inline void add(
    Precision* p, Ball* out, const Ball* a, const Ball* b, int sign
) noexcept nogil:
    """a + sign b, where `sign` is 1 or -1."""
    if _is_zero(b):
        copy(p, out, a)
        return
    cdef const Ball* other = b if _is_zero(a) else a
    cdef int64_t top = max(other.exponent + other.count, b.exponent + b.count)
    cdef int64_t unit = max(min(other.exponent, b.exponent), top - p.digits - 1)
    # Digits below the radius of either term would be noise.
    if a.radius:
        unit = max(unit, a.exponent)
    if b.radius:
        unit = max(unit, b.exponent)
    memset(p.sums, 0, (top - unit) * sizeof(int64_t))
    cdef double radius = _accumulate(p.sums, b, unit, sign)
    if not _is_zero(a):
        radius += _accumulate(p.sums, a, unit, 1)
    _settle(p, out, top - unit, unit, radius, 0)


cdef inline double _leading_size(const Ball* x) noexcept nogil:
    """At least |M| / BASE^(count - 1)."""
    cdef const int32_t* digits = _digits(x)
    if x.count < 2:
        return fabs(digits[0]) if x.count else 0
    return (fabs(<double>digits[x.count - 1] * BASE + digits[x.count - 2]) + 1) / BASE


cdef inline void multiply(
    Precision* p, Ball* out, const Ball* a, const Ball* b
) noexcept nogil:
    """(A ± r)(B ± s) lies within AB ± (|A| s + |B| r + r s)."""
    cdef int64_t count = a.count + b.count, low = 0, i, j
    cdef double radius = 0
    memset(p.sums, 0, count * sizeof(int64_t))
    for i in range(a.count):
        for j in range(b.count):
            p.sums[i + j] += <int64_t>_digits(a)[i] * _digits(b)[j]
    if a.radius or b.radius:
        # One digit of noise is kept. Dropping digits then costs little beside the
        # radius, which would otherwise grow by a factor with every product.
        low = max(a.count - 2 if b.radius else 0, b.count - 2 if a.radius else 0, 0)
        radius = (
            _shrunk(_leading_size(a) * b.radius * BASE, low - (a.count - 2))
            + _shrunk(_leading_size(b) * a.radius * BASE, low - (b.count - 2))
            + _shrunk(a.radius * b.radius, low) + (low > 0)
        )
    _settle(p, out, count, a.exponent + b.exponent, radius, low)


cdef inline void times(
    Precision* p, Ball* out, const Ball* a, int64_t factor
) noexcept nogil:
    set_integer(p, p.spare, factor)
    multiply(p, out, a, p.spare)


cdef inline void minus_double(
    Precision* p, Ball* out, const Ball* a, double x
) noexcept nogil:
    set_double(p, p.spare, x, 0)
    add(p, out, a, p.spare, -1)


cdef inline bint divide(
    Precision* p, Ball* out, const Ball* a, const Ball* b
) noexcept nogil:
    """Long division, some 50 bits a step. Returns False if b may be zero."""
    cdef Approximation divisor = approximation_of(b), left
    cdef Ball* quotient = at(p, p.spare, 1)
    cdef Ball* rest = at(p, p.spare, 2)  # a - quotient b
    cdef Ball* step = at(p, p.spare, 3)
    if fabs(divisor.value) <= 2 * divisor.error:
        return False
    copy(p, rest, a)
    set_integer(p, quotient, 0)
    left = approximation_of(rest)
    for _ in range(p.digits * 2 // 3 + 1):
        if left.value == 0:
            break
        set_double(
            p, step, left.value / divisor.value,
            DIGIT_BITS * (left.exponent - divisor.exponent),
        )
        add(p, quotient, quotient, step, 1)
        multiply(p, step, step, b)
        add(p, rest, rest, step, -1)
        left = approximation_of(rest)
    step.count, step.exponent = 0, left.exponent - divisor.exponent
    step.radius = rounded_up(
        (fabs(left.value) + left.error) / (fabs(divisor.value) - divisor.error)
    )
    while 0 < step.radius < BASE:
        step.radius, step.exponent = step.radius * BASE, step.exponent - 1
    while step.radius > <double>BASE * BASE:
        step.radius, step.exponent = step.radius / BASE, step.exponent + 1
    add(p, out, quotient, step, 1)
    return True


cdef inline Approximation approximation_of(const Ball* x) noexcept nogil:
    """The five leading digits. The error is 0 if x is exactly that double."""
    cdef int64_t low = max(x.count - 5, 0), i
    cdef double value = 0, error = 0, shifted
    for i in range(x.count - 1, low - 1, -1):
        shifted = value * BASE
        value = shifted + _digits(x)[i]
        # The rounding error of that sum, exactly (Dekker).
        error = error * BASE + fabs((shifted - value) + _digits(x)[i])
    error += _shrunk(x.radius, low) + (low > 0)
    return Approximation(value, rounded_up(error), x.exponent + low)


cdef inline Approximation ratio_of(Approximation a, Approximation b) noexcept nogil:
    """a / b, for a positive b. Nothing is known of it if b may be close to zero."""
    if b.value <= 2 * b.error:
        return Approximation(0, INFINITY, 0)
    cdef double value = a.value / b.value
    cdef double error = (a.error + fabs(value) * b.error) / (b.value - b.error)
    error = rounded_up(error + DBL_EPSILON * fabs(value))
    return Approximation(value, error, a.exponent - b.exponent)


cdef inline double _upper_end(Approximation x) noexcept nogil:
    cdef double end = nextafter(x.value + x.error, INFINITY) if x.error else x.value
    cdef double scaled = ldexp(end, DIGIT_BITS * <int>max(min(x.exponent, 99), -99))
    # Only a subnormal result is rounded by the scaling.
    if fabs(scaled) <= DBL_MIN and end != 0:
        return nextafter(scaled, INFINITY)
    return max(scaled, -DBL_MAX)


cdef inline Enclosure enclosure_of(Approximation x) noexcept nogil:
    """Two doubles that x lies between."""
    cdef double upper = _upper_end(x)
    x.value = -x.value
    return Enclosure(0.0 - _upper_end(x), upper + 0.0)
