# What the sums need to know of each parameter, found for a lane of them at a time.

from libc.string cimport memset

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.exponents cimport binary_exponent, two_to
from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, entry_of, lane, larger, less, nearest_whole, pick, power_of_two,
    repeat_last, select, smaller, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._evaluation.auto.window.blocks cimport BLOCK, BLOCK_BITS, scale_bits
from bernstein._evaluation.auto.window.tails cimport SUM_BITS, reach_above, reach_below
from bernstein._evaluation.driver.structs cimport Chunk


cdef enum:
    # The first window suffices unless the sum is 2^-13 of the coefficients outside.
    # That takes a tenth more terms than the least, and spares most sums a second look.
    FIRST_BITS = SUM_BITS + 13
    # A step of `_weigh_centres` squares, and multiplies by up to N = 2^17. So five
    # steps stay below 2^560.
    UNSCALED_STEPS = 5


cdef struct Positions:
    lane side  # 1 if measured from the right end, and otherwise 0
    lane mean, variance
    lane first, centre, last  # blocks, once they are truncated to whole numbers
    lane weight  # of the centre block
    lane powers[BLOCK_BITS + 1]  # x, x², x⁴, ..., x^BLOCK
    lane inverse  # x^-BLOCK


cdef inline void sort_roughly(
    const Chunk* chunk, double* ordered, Py_ssize_t* indices, Py_ssize_t* room
) noexcept nogil:
    """By the distance from the nearer end, into as many buckets as parameters. `room`
    holds two indices for each."""
    cdef const double* t = <const double*>chunk.t
    cdef Py_ssize_t size = chunk.size, i, at, total = 0
    cdef Py_ssize_t* buckets = room + size
    cdef double width = chunk.far_end - chunk.near_end
    memset(room, 0, size * sizeof(Py_ssize_t))
    for i in range(size):
        at = <Py_ssize_t>((t[i] - chunk.near_end) / width * (2 * size))
        buckets[i] = min(at, size - 1)
        room[buckets[i]] += 1
    for i in range(size):
        room[i], total = total, total + room[i]
    for i in range(size):
        at = room[buckets[i]]
        ordered[at], indices[at], room[buckets[i]] = t[i], i, at + 1
    repeat_last(ordered, size, chunk.vectors)


cdef inline lane first_block(lane mean, lane variance, double bits) noexcept nogil:
    return larger(mean - reach_below(variance, bits), splat(0)) * (1.0 / BLOCK)


cdef inline lane last_block(
    lane mean, lane variance, double bits, Py_ssize_t n
) noexcept nogil:
    return smaller(mean + reach_above(variance, bits, n), splat(n)) * (1.0 / BLOCK)


cdef inline void _weigh_centres(
    Positions* positions, const DoubleDouble* fars, const double* exponents,
    Py_ssize_t n,
) noexcept nogil:
    """x^j far^n for GROUP lanes, by squaring from the highest bits of j and n down.
    Plain doubles would lose n roundings."""
    cdef DoubleDouble power[GROUP]
    cdef DoubleDouble both[GROUP]
    cdef lane exponent[GROUP]
    cdef lane rest[GROUP]
    cdef Py_ssize_t[WIDTH] centres
    cdef DoubleDouble factor
    cdef Scaled value
    cdef lane has_bit, scale, zero = splat(0)
    cdef Py_ssize_t g, i, bit
    cdef double place
    for g in range(GROUP):
        both[g] = dd.multiply(fars[g], dd.from_parts(positions[g].powers[0], zero))
        power[g], exponent[g] = dd.exactly(1), zero
        rest[g] = positions[g].centre * splat(BLOCK)
    for bit in range(binary_exponent(n) - 1, -1, -1):
        place = 1 << bit
        for g in range(GROUP):
            power[g] = dd.loose_square(power[g])
            exponent[g] = exponent[g] + exponent[g]
        if bit >= BLOCK_BITS:
            for g in range(GROUP):
                has_bit = less(splat(place - 1), rest[g])
                rest[g] = rest[g] - select(has_bit, splat(place), zero)
                if n >> bit & 1:
                    factor = dd.choose(has_bit, both[g], fars[g])
                else:
                    factor.high = select(has_bit, positions[g].powers[0], splat(1))
                    factor.low = zero
                power[g] = dd.loose_product(power[g], factor)
        elif n >> bit & 1:
            for g in range(GROUP):
                power[g] = dd.loose_product(power[g], fars[g])
        if bit % UNSCALED_STEPS == 0:
            for g in range(GROUP):
                value = scaled.normalised(power[g], exponent[g])
                power[g], exponent[g] = value.mantissa, value.exponent
    for g in range(GROUP):
        for i in range(<Py_ssize_t>WIDTH):
            centres[i] = <Py_ssize_t>entry_of(&positions[g].centre, i)
        scale = power_of_two(exponent[g] + pick(exponents, centres))
        positions[g].weight = (power[g].high + power[g].low) * scale


cdef inline void find_positions(
    const Chunk* chunk, Positions* positions, const lane* t, const double* exponents
) noexcept nogil:
    """For GROUP lanes of parameters. Each finds its own side, since the middle of an
    interval of a few doubles can be rounded far off."""
    cdef Py_ssize_t n = chunk.plan.curves.degree, g, k
    cdef double start = min(chunk.near_end, chunk.far_end)
    cdef double end = max(chunk.near_end, chunk.far_end)
    cdef DoubleDouble fars[GROUP]
    cdef DoubleDouble power
    cdef lane left, right, s
    cdef Positions* w
    for g in range(GROUP):
        w, left, right = positions + g, t[g] - start, end - t[g]
        w.side = select(less(right, left), splat(1), splat(0))
        s = smaller(left, right) / larger(left, right)
        # 1 / (1 + s) matches the rounded s, which 1 - t would not.
        fars[g] = dd.divide(dd.exactly(1), dd.renormalised(splat(1), s))
        w.mean = s * fars[g].high * splat(n)
        w.variance = w.mean * fars[g].high
        w.first = first_block(w.mean, w.variance, FIRST_BITS)
        w.last = last_block(w.mean, w.variance, FIRST_BITS, n)
        w.centre = nearest_whole(w.mean * (1.0 / BLOCK))
        power = dd.from_parts(s * two_to(scale_bits(n)), splat(0))
        w.powers[0] = power.high
        for k in range(1, BLOCK_BITS + 1):
            power = dd.loose_square(power)
            w.powers[k] = power.high + power.low
        w.inverse = splat(1) / w.powers[BLOCK_BITS]
    _weigh_centres(positions, fars, exponents, n)
