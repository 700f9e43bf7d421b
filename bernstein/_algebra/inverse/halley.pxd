# The root of a monotone Bernstein polynomial, for a lane of polynomials at once.
#
# With s = t / (1 - t), a polynomial is f(s) / (1 + s)^n, where f(s) = Σ C(n, k) g_k s^k
# and g_k is a coefficient minus the level. The level is subtracted first, so rounding
# errors are relative to the gaps and not to the values. Each polynomial is mirrored so
# that its root has s <= 1, and negated so that it rises.
#
# The iteration is Halley's. A few quick steps settle nearly all roots, and the others
# go on inside a bracket. It is not the iteration of newton.pxd because all of its
# decisions are masks, and because its third order saves a third of the steps.

from libc.float cimport DBL_EPSILON, DBL_MIN

from bernstein._core.numbers.lane cimport (
    any_set, either, equal, fma, lane, larger, less, magnitude, select, smaller, splat,
    square_root,
)


cdef enum:
    # Up to this degree the sums, which reach degree² 2^degree, can be squared.
    HIGHEST_NESTED_DEGREE = 480


cdef struct LaneSearch:
    lane* terms  # C(n, k) g_k, up to HIGHEST_NESTED_DEGREE
    lane s, high
    lane is_mirrored, is_open  # masks
    lane low, last_step, step_before_last  # only for bracketed steps


cdef struct Crossing:
    # Where a control polygon passes zero: the gaps on either side, and how many gaps
    # are negative.
    lane before, after, negatives, was_below
    lane middle  # a positive multiple of the polynomial at t = 1/2


cdef struct LaneSums:
    # f(s), f'(s) and f''(s) / 2, times one positive factor.
    lane value, slope, bend


cdef inline lane both(lane a, lane b) noexcept nogil:
    return select(a, b, splat(0))


cdef inline void follow_polygon(
    Crossing* crossing, lane gap, double binomial
) noexcept nogil:
    """Take in the next gap. A crossing starts as all zeros."""
    cdef lane is_below = less(gap, splat(0))
    crossing.middle = fma(gap, splat(binomial), crossing.middle)
    crossing.after = select(crossing.was_below, gap, crossing.after)
    crossing.before = select(is_below, gap, crossing.before)
    crossing.negatives = crossing.negatives + both(is_below, splat(1))
    crossing.was_below = is_below


cdef inline void choose_side(
    LaneSearch* search, lane first_gap, lane last_gap, lane middle
) noexcept nogil:
    cdef lane zero = splat(0), starts_below = less(first_gap, zero)
    search.is_open = both(starts_below, less(zero, last_gap))
    search.is_mirrored = select(search.is_open, less(middle, zero), starts_below)


cdef inline void orient(
    LaneSearch* search, const double* binomials, Py_ssize_t n, const Crossing* crossing
) noexcept nogil:
    """Turn the rising gaps g_k in `terms` into those of the mirrored polynomial where
    that is needed, times their binomials."""
    cdef lane* terms = search.terms
    cdef Py_ssize_t k
    cdef lane first, last
    choose_side(search, terms[0], terms[n], crossing.middle)
    cdef lane mirrored = search.is_mirrored
    for k in range(n // 2 + 1):
        first, last = terms[k], terms[n - k]
        terms[k] = select(mirrored, -last, first) * binomials[k]
        terms[n - k] = select(mirrored, -first, last) * binomials[n - k]


cdef inline void guess_root(
    LaneSearch* search, const Crossing* crossing, lane n
) noexcept nogil:
    """The crossing of the control polygon is a good guess if the gaps are sorted. A
    root at s = 0 or 1 is known already, and its entry is closed."""
    # The crossing divides [0, 1] in the ratio behind : ahead.
    cdef lane rise = crossing.after - crossing.before, mirrored = search.is_mirrored
    cdef lane behind = fma(crossing.negatives - 1.0, rise, -crossing.before)
    cdef lane ahead = fma(n - crossing.negatives, rise, crossing.after)
    cdef lane s = select(mirrored, ahead, behind) / select(mirrored, behind, ahead)
    cdef lane at_middle = equal(crossing.middle, splat(0))
    # A set mask is a NaN, for which `smaller` gives its second argument.
    search.s = both(search.is_open, smaller(either(magnitude(s), at_middle), splat(1)))
    search.is_open, search.high = select(at_middle, splat(0), search.is_open), splat(1)


cdef inline lane parameter_found(
    const LaneSearch* search, lane start, lane end
) noexcept nogil:
    cdef lane distance = search.s / (1.0 + search.s) * (end - start)
    return select(search.is_mirrored, end - distance, start + distance)


cdef inline void nested_sums(
    LaneSums* a, const LaneSearch* first, LaneSums* b, const LaneSearch* second,
    Py_ssize_t n,
) noexcept nogil:
    """Horner's rule for two searches together, which hides the latency of each. The
    degree is at least 1."""
    cdef Py_ssize_t k
    a.bend = b.bend = splat(0)
    a.slope, b.slope = first.terms[n], second.terms[n]
    a.value = fma(a.slope, first.s, first.terms[n - 1])
    b.value = fma(b.slope, second.s, second.terms[n - 1])
    for k in range(n - 2, -1, -1):
        _nest(a, first.s, first.terms[k])
        _nest(b, second.s, second.terms[k])


cdef inline void _nest(LaneSums* sums, lane s, lane term) noexcept nogil:
    sums.bend = fma(sums.bend, s, sums.slope)
    sums.slope = fma(sums.slope, s, sums.value)
    sums.value = fma(sums.value, s, term)


cdef inline LaneSums _of_polynomial(const LaneSums* f, lane s, lane n) noexcept nogil:
    """The same for the polynomial f / (1 + s)^n, with s measured in units of 1 + s."""
    cdef lane a = 1.0 + s
    return LaneSums(
        f.value,
        fma(a, f.slope, -n * f.value),
        fma(a, fma(a, f.bend, -n * f.slope), 0.5 * n * (n + 1.0) * f.value),
    )


cdef inline lane _is_last_step(
    lane s, lane n, lane newton, lane correction, lane unit
) noexcept nogil:
    """Halley's step is Newton's over 1 - correction; both are given times `unit`.

    A step of d leaves a residual of about (n d / s)³ + (n d / s)² correction, in units
    of the gaps. That is below eps if n d / s and the correction are below 4e-6.
    """
    return less(
        larger(magnitude(correction) * s, magnitude(newton) * n), 4e-6 * s * unit
    )


cdef inline void quick_step(
    LaneSearch* search, const LaneSums* f, lane n, bint may_end
) noexcept nogil:
    """A step from the sums at `search.s`, with one division and no bracket.

    Deep in a tail its products underflow. The step is then lost, and the entry is left
    open.
    """
    cdef lane s = search.s, zero = splat(0)
    cdef LaneSums p = _of_polynomial(f, s, n)
    cdef lane square = p.slope * p.slope
    cdef lane newton = (1.0 + s) * p.value * p.slope, correction = p.value * p.bend
    cdef lane following = s - newton / fma(-p.value, p.bend, square)
    cdef lane is_taken = both(search.is_open, less(zero, following))
    search.s = select(is_taken, smaller(following, search.high), s)
    if may_end:
        newton = magnitude(newton) + DBL_MIN
        search.is_open = select(
            _is_last_step(s, n, newton, correction, square), zero, search.is_open
        )


cdef inline void open_bracket(LaneSearch* search) noexcept nogil:
    search.low = splat(0)
    search.last_step = search.step_before_last = splat(2)


cdef inline void bracketed_step(
    LaneSearch* search, const LaneSums* f, lane n
) noexcept nogil:
    """A step that leaves the bracket, or does not halve the one before last, is
    replaced by a bisection. So these steps always come to an end."""
    cdef lane s = search.s, zero = splat(0), is_open = search.is_open
    cdef LaneSums p = _of_polynomial(f, s, n)
    cdef lane inverse = splat(1) / p.slope, ratio = p.value * inverse
    cdef lane newton = (1.0 + s) * ratio, correction = ratio * (p.bend * inverse)
    cdef lane step = newton / (1.0 - correction), following = s - step
    cdef lane is_below = less(f.value, zero), is_root = equal(f.value, zero)
    cdef lane low = select(is_below, s, search.low)
    cdef lane high = select(is_below, search.high, s)
    cdef lane converged = _is_last_step(s, n, newton, correction, splat(1))
    cdef lane trusted = both(
        both(less(low, following), less(following, high)),
        less(2.0 * magnitude(step), search.step_before_last),
    )
    cdef lane ended = either(converged, is_root)
    cdef lane bisects = select(either(ended, trusted), zero, is_open)
    following = smaller(larger(following, low), high)
    if any_set(bisects):
        following = select(bisects, _between(low, high), following)
        ended = either(ended, both(bisects, either(
            less(high - low, splat(2 * DBL_EPSILON) * high),
            either(equal(following, low), equal(following, high)),
        )))
    search.s = select(select(is_root, zero, is_open), following, s)
    search.low, search.high = low, high
    search.step_before_last = search.last_step
    search.last_step = magnitude(following - s)
    search.is_open = select(ended, zero, is_open)


cdef inline lane _between(lane low, lane high) noexcept nogil:
    """A bisection of the exponent while the bracket is wide: a root in a flat tail may
    be as small as a double can be."""
    cdef lane half = 0.5 * high
    cdef lane wide = select(
        equal(low, splat(0)),
        larger(half * high, smaller(half, splat(DBL_MIN))),
        square_root(low) * square_root(high),
    )
    return select(less(4.0 * low, high), wide, fma(splat(0.5), low, half))
