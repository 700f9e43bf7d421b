# Measures how much a rational curve's derivatives will cancel, before any is computed.
#
# All quantities are Taylor coefficients at one t, over the denominator A_0. If the sums
# N_k and A_k have errors δN_k and δA_k, then Eq. 3.1, R = N / A, passes them on as
#
#     δR = I * (δN - δA * R),    where I = 1 / A and * multiplies series.
#
# The error of a sum is one rounding of each of its terms, and |R_k| is at most
# Φ_k = sum of |φ_j[k]| times the scale of the points. Independent roundings add in
# squares. The cancellation is δR_k over Φ_k: the scaled error, in roundings.
# Doubles give it the one digit that is needed, as long as it is well below 2^53.
#
# This file finds it at given parameters, and worst_cancellation.pxd looks for its peak.

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs, ldexp, sqrt

from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, fill, fma, lane, larger, less, load, magnitude, select, smaller,
    splat, take_lanes,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.workspace cimport Workspace, take_aligned, take_doubles
from bernstein._evaluation.driver.structs cimport Survey
from bernstein._evaluation.paper.scheme cimport differentiate_keeping_degree


cdef extern from * nogil:
    # By Bernstein's inequality, the binomial's tail is below exp(-L) beyond about √(2L)
    # standard deviations and L / 3 further terms. One rounding is L = 37.
    const double TAIL_DEVIATIONS "9.0"
    const double TAIL_TERMS "12.0"
    # Each bit of spread in the weights adds log 2 to L, and less than this to √(2L).
    const double DEVIATIONS_PER_BIT "0.125"
    # A term is rounded about ten times on its way, and those errors add in squares.
    const double TERM_ALLOWANCE "3.25"
    # Each step of Eq. 3.1 reuses the same rounded A_i, so from order 9 on their errors
    # can line up and grow by this much an order.
    const double ORDER_ALLOWANCE "0.25"
    # The error in a dip, in roundings of the two terms that vanish, and what each order
    # adds to it. `python -m tests.error_search` holds all four to a tenth of the
    # promise.
    const double DIP_ALLOWANCE "2.0"
    const double DIP_ORDER_ALLOWANCE "0.5"


cdef struct OrderSample:
    # One order, at WIDTH parameters. Errors are squared, and of two kinds: those of
    # doubles, and those of head_tail_sums.pxd, which go with the largest coefficient.
    lane denominator, reciprocal, sensitivity  # A_k, I_k and Φ_k
    lane numerator_error[2]
    lane denominator_error[2]
    lane step_error[2]  # of δN - δA * R, over Φ_k


cdef struct CancellationTest:
    Py_ssize_t degree, top
    int spread_bits
    Py_ssize_t window  # the most basis functions that are not negligible at one t
    double point_size  # the largest normalised point, over the scale
    lane found[2]  # the squared cancellation of the worst order, by kind of error
    # The control vectors of Algorithm 2.2 by [order][index]. Those of the numerator
    # are the largest in any coordinate. Each row is followed by its largest magnitude.
    double* numerators
    double* denominators
    double* spare
    OrderSample* orders
    lane* lanes


cdef inline Py_ssize_t half_window(
    Py_ssize_t n, Py_ssize_t top, double t, int spread_bits
) noexcept nogil:
    """Further than this from j = n t, the terms ω_j B_j are below one rounding."""
    cdef double deviations = TAIL_DEVIATIONS + DEVIATIONS_PER_BIT * spread_bits
    return <Py_ssize_t>(deviations * sqrt(n * t * (1 - t)) + TAIL_TERMS) + top


cdef inline int reserve_test(
    Workspace* work, CancellationTest* test, Py_ssize_t n, Py_ssize_t top,
    int spread_bits,
) except -1 nogil:
    cdef Py_ssize_t rows = (min(top, n) + 1) * (n + 2)
    test.degree, test.top, test.spread_bits = n, top, spread_bits
    # The parameters of a lane lie within half a window of each other.
    test.window = min(n + 1, 3 * half_window(n, top, 0.5, spread_bits))
    test.lanes = take_lanes(work, (top + 3) * (test.window + GROUP))
    test.orders = <OrderSample*>take_aligned(
        work, top + 1, sizeof(OrderSample), sizeof(lane)
    )
    test.numerators = take_doubles(work, rows)
    test.denominators, test.spare = take_doubles(work, rows), take_doubles(work, n + 1)
    return 0


cdef inline bint load_curve(
    CancellationTest* test, const Curves* curves, const Survey* survey, Py_ssize_t curve
) noexcept nogil:
    """Form the control vectors of every order. False for a constant curve."""
    cdef Py_ssize_t n = test.degree, d = curves.dim, pitch = n + 2, j, k, x
    cdef Py_ssize_t count = curves.segments * curves.members, highest = min(test.top, n)
    cdef const double* points = curves.points + curve * d
    cdef double* row = test.denominators
    cdef double scale = 0, origin, point, largest, largest_weight
    for j in range(n + 1):
        row[j] = curves.weights[j * count + curve]
        if survey.weight_exponent[curve]:
            row[j] = ldexp(row[j], -survey.weight_exponent[curve])
        for x in range(d):
            # The difference overflows only if the points are the size of their range.
            point = fabs(points[j * count * d + x] - points[x])
            scale = max(scale, min(point, DBL_MAX))
    if scale == 0:
        return False
    for k in range(1, highest + 1):
        differentiate_keeping_degree(
            row + (k - 1) * pitch, row + k * pitch, 1, n, 1.0 / k
        )
    for j in range((highest + 1) * pitch):
        test.numerators[j] = 0
    test.point_size = 0
    for x in range(d):
        origin = 0 if survey.origin == NULL else survey.origin[curve * d + x]
        for j in range(n + 1):
            point = (points[j * count * d + x] - origin) / scale
            test.point_size = max(test.point_size, fabs(point))
            test.spare[j] = point * test.denominators[j]
        for k in range(highest + 1):
            if k:
                differentiate_keeping_degree(test.spare, test.spare, 1, n, 1.0 / k)
            row = test.numerators + k * pitch
            for j in range(n + 1):
                row[j] = max(row[j], fabs(test.spare[j]))
    for k in range(highest + 1):
        largest = largest_weight = 0
        for j in range(k * pitch, k * pitch + n + 1):
            largest = max(largest, test.numerators[j])
            largest_weight = max(largest_weight, fabs(test.denominators[j]))
        test.numerators[k * pitch + n + 1] = largest
        test.denominators[k * pitch + n + 1] = largest_weight
    return True


cdef inline void _sum_order(
    CancellationTest* test, Py_ssize_t k, Py_ssize_t first, Py_ssize_t step,
    Py_ssize_t size, lane unit,
) noexcept nogil:
    """A_k, and the errors of the sums of order k. `unit` is 1 / A_0."""
    cdef OrderSample* order = test.orders + k
    cdef const double* numerators = test.numerators + k * (test.degree + 2)
    cdef const double* denominators = test.denominators + k * (test.degree + 2)
    cdef lane term, total = splat(0), above = splat(0), below = splat(0)
    cdef Py_ssize_t i
    for i in range(size):
        term = test.lanes[i] * denominators[first + i * step]
        total, below = total + term, fma(term, term, below)
        term = test.lanes[i] * numerators[first + i * step]
        above = fma(term, term, above)
    order.denominator = total * splat(step if k % 2 else 1)
    order.numerator_error[0], order.denominator_error[0] = above, below + total * total
    # The tails of the basis are all of one size, so all n + 1 roundings count.
    term = unit * numerators[test.degree + 1]
    order.numerator_error[1] = term * term * (test.degree + 1.0)
    term = unit * denominators[test.degree + 1]
    order.denominator_error[1] = term * term * (test.degree + 1.0)


cdef inline void _differentiate_window(
    lane* b, double n, double low, Py_ssize_t size, double gain
) noexcept nogil:
    """Eq. 2.8 in place, for the basis from index `low` on. b[size] must be zero."""
    cdef lane carried = splat(0), flow
    cdef lane rising = splat(gain * (low + 1)), falling = splat(gain * (n - low))
    cdef Py_ssize_t i
    for i in range(size):
        flow = fma(falling, b[i], rising * b[i + 1])
        b[i], carried = carried - flow, flow
        rising, falling = rising + gain, falling - gain


cdef inline lane _rational_basis(
    CancellationTest* test, Py_ssize_t k, const double* weights, Py_ssize_t step,
    Py_ssize_t size, Py_ssize_t pitch,
) noexcept nogil:
    """The φ_j[k] by Eq. 3.1. Returns Φ_k."""
    cdef const lane* b = test.lanes + pitch
    cdef lane* row = test.lanes + (k + 2) * pitch
    cdef lane sums[GROUP]
    cdef lane factor, total = splat(0)
    cdef Py_ssize_t i, g, lag
    for i in range(size):
        row[i] = b[i] * weights[i * step] if k <= test.degree else splat(0)
    fill(row + size, 0, GROUP - 1)
    for _ in range((size + GROUP - 1) // GROUP):
        for g in range(GROUP):
            sums[g] = row[g]
        for lag in range(1, min(k, test.degree) + 1):
            factor = -test.orders[lag].denominator
            for g in range(GROUP):
                sums[g] = fma(factor, row[g - lag * pitch], sums[g])
        for g in range(GROUP):
            row[g], sums[g] = sums[g], magnitude(sums[g])
        total = total + ((sums[0] + sums[1]) + (sums[2] + sums[3]))
        row += GROUP
    return total


cdef inline void _pass_errors_on(
    CancellationTest* test, Py_ssize_t k, lane t
) noexcept nogil:
    """δR_k over Φ_k. Ratios are taken before squares, which could overflow."""
    cdef OrderSample* orders = test.orders
    cdef lane unit = splat(1) / orders[k].sensitivity, ratio, total
    cdef Py_ssize_t terms = min(k, test.degree), i, kind
    cdef lane totals[2]
    cdef double allowance = max(TERM_ALLOWANCE, 1 + ORDER_ALLOWANCE * k)
    total = splat(k == 0)
    for i in range(terms, 0, -1):
        total = total - orders[i].denominator * orders[k - i].reciprocal
    orders[k].reciprocal = total
    for kind in range(2):
        totals[kind] = splat(0)
        if k == terms:
            totals[kind] = orders[k].numerator_error[kind] * unit * unit
    for i in range(terms + 1):  # δN - δA * R
        ratio = orders[k - i].sensitivity * unit
        for kind in range(2):
            totals[kind] += orders[i].denominator_error[kind] * (ratio * ratio)
    orders[k].step_error[0], orders[k].step_error[1] = totals[0], totals[1]
    for i in range(k):  # times I
        ratio = orders[k - i].reciprocal * (orders[i].sensitivity * unit)
        for kind in range(2):
            totals[kind] += orders[i].step_error[kind] * (ratio * ratio)
    for kind in range(2):
        total = totals[kind] * (allowance * allowance)
        if k and kind == 0:
            # Rounding s = t / (1 - t) moves t, and R_k with it, by t (1 - t) roundings.
            ratio = splat(2 * k) * t * (1.0 - t) / (orders[k - 1].sensitivity * unit)
            total = fma(ratio, ratio, total)
        total = select(less(total, splat(INFINITY)), total, splat(INFINITY))  # for NaN
        test.found[kind] = larger(test.found[kind], total) if k else total


cdef inline void _allow_for_dips(
    CancellationTest* test, const lane* row, Py_ssize_t size, Py_ssize_t k
) noexcept nogil:
    """If two φ_j[k] dominate, they are opposite and can vanish together between two
    samples. Φ_k then dips to what the others add, while the error stays."""
    cdef lane first = splat(0), second = splat(0), total = test.orders[k].sensitivity
    cdef Py_ssize_t i
    for i in range(size):
        second = larger(second, smaller(first, magnitude(row[i])))
        first = larger(first, magnitude(row[i]))
    # The others are lighter by at most the spread of the weights.
    cdef lane rest = larger(total - first - second, total * ldexp(1, -test.spread_bits))
    cdef lane bound = (DIP_ALLOWANCE + DIP_ORDER_ALLOWANCE * k) * (total / rest)
    test.found[0] = larger(test.found[0], bound * bound)


cdef inline void measure_at(
    CancellationTest* test, const double* t, bint mirrored, Py_ssize_t top
) noexcept nogil:
    """Set `test.found` for WIDTH close, increasing distances from one end."""
    cdef Py_ssize_t n = test.degree, i, k
    cdef Py_ssize_t reach = half_window(n, top, t[WIDTH - 1], test.spread_bits)
    cdef Py_ssize_t low = max(<Py_ssize_t>(n * t[0]) - reach, 0)
    cdef Py_ssize_t high = min(<Py_ssize_t>(n * t[WIDTH - 1]) + reach, n)
    cdef Py_ssize_t size = min(high - low + 1, test.window)
    cdef Py_ssize_t pitch = size + GROUP
    cdef Py_ssize_t first = n - low if mirrored else low, step = -1 if mirrored else 1
    cdef const double* weights = test.denominators + first
    cdef lane s = load(t) / (1.0 - load(t)), value = splat(1)
    cdef lane total = splat(0), weighted = splat(0)
    cdef lane* basis = test.lanes
    for i in range(size):
        basis[i], total = value, total + value
        weighted = fma(value, splat(weights[i * step]), weighted)
        value = value * (s * ((n - low - i) / (low + i + 1.0)))
    value = splat(1) / weighted
    total = total * value
    for i in range(size):
        basis[i] = basis[pitch + i] = basis[i] * value
    basis[pitch + size] = splat(0)
    for k in range(top + 1):
        if k <= n:
            _sum_order(test, k, first, step, size, total)
        if 1 <= k <= n:
            _differentiate_window(basis + pitch, n, low, size, 1.0 / k)
        value = _rational_basis(test, k, weights, step, size, pitch)
        test.orders[k].sensitivity = value if k else splat(test.point_size)
        _pass_errors_on(test, k, load(t))
    # A line has no dips. Those of orders 1 and 2, and of a cubic's third, are shallow.
    if n > 1 and top > 2 and max(n, top) > 3:
        _allow_for_dips(test, test.lanes + (top + 2) * pitch, size, top)
