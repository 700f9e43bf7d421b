# One half of a rational segment, and the Gauss rule on a cell of it.
#
# Each half is seen from its own end, at the distance x <= 1/2 in widths of the segment.
# Steep weights can crowd a whole curve into 1e-100 of an end, which x resolves and
# 1 - x would not. Negative x is outside the segment. With s = x / (1 - x), the curve is
# the mean of its points, weighted by the terms C(n, k) w_k s^k.
#
# The terms can span far more than the range of a double, so they are found with their
# exponents apart. That is done for one node of a cell, the one with the greatest |s|.
# At another node they are those times r^k, where r <= 1 is the ratio of the two s.

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, fabs, log, sqrt
from libc.string cimport memset

from bernstein._core.numbers cimport scaled
from bernstein._core.numbers.binomials cimport next_binomial
from bernstein._core.numbers.exponents cimport (
    binary_exponent, largest_magnitude, times_two_to,
)
from bernstein._core.numbers.lane cimport (
    WIDTH, first_entry, flush, lane, load, save, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._core.workspace cimport Workspace, take, take_doubles


cdef enum:
    # Below this degree, too few terms are negligible to pay for finding them.
    LOWEST_TRIMMED_DEGREE = 64
    NODES = 16
    # The largest term is about 2^TERM_BITS. In a cell that `widest_cell` allows, the
    # terms of each node then add up to more than 1, so underflow takes no share that a
    # double could hold.
    TERM_BITS = 800


cdef struct HalfSegment:
    # Counted from the near end, weight k is weights[k * stride], and coordinate c of
    # point k is points[k * stride * dim + c].
    const double* points
    const double* weights
    Py_ssize_t degree, dim, stride
    # C(n, k) w_k is factors[k] * 2^factor_bits[k]; times s^k, it is a term.
    double* factors
    double* terms
    int* factor_bits
    int* term_bits
    # Inside the segment, a basis function below exp(-negligible) adds only rounding.
    double negligible
    double* shares  # the mean of each rational basis function over one cell
    # For each coordinate: a constant that is taken off, the sum that becomes the mean,
    # and what rounding has added to that sum.
    double* origins
    double* mean
    double* excess
    double* estimates  # three of 2 dim: of a cell and of its halves
    double* pole_room  # NULL until a limit is outside


cdef inline int reserve_half(Workspace* work, HalfSegment* h) except -1 nogil:
    cdef Py_ssize_t size = h.degree + 1
    h.factors, h.terms = take_doubles(work, size), take_doubles(work, size)
    h.factor_bits = <int*>take(work, size, sizeof(int))
    h.term_bits = <int*>take(work, size, sizeof(int))
    h.shares = take_doubles(work, size)
    h.origins, h.mean = take_doubles(work, h.dim), take_doubles(work, h.dim)
    h.excess, h.estimates = take_doubles(work, h.dim), take_doubles(work, 6 * h.dim)
    h.pole_room = NULL
    return 0


cdef inline double _log_spread(const HalfSegment* h) noexcept nogil:
    """The most that two magnitudes of one coordinate differ by, as a logarithm. A point
    counts as no smaller than the next one, whose basis function is about as large."""
    cdef Py_ssize_t step = h.stride * h.dim, k, c
    cdef const double* values
    cdef double ratio = 1, largest
    if h.degree < LOWEST_TRIMMED_DEGREE:
        return INFINITY
    for c in range(h.dim):
        values = h.points + c
        largest = largest_magnitude(values, step, h.degree + 1)
        if largest:
            for k in range(h.degree):
                ratio = max(
                    ratio, largest / largest_magnitude(values + k * step, step, 2)
                )
    return log(ratio)


cdef inline int find_factors(HalfSegment* h) noexcept nogil:
    """Returns the number of bits between the least and the greatest weight."""
    cdef Py_ssize_t n = h.degree, k
    cdef double binomial = 1, weight
    cdef int binomial_bits = 0, bits
    cdef int least = binary_exponent(h.weights[0]), most = least
    for k in range(n + 1):
        weight = h.weights[k * h.stride]
        bits = binary_exponent(weight)
        least, most = min(least, bits), max(most, bits)
        h.factors[k] = binomial * times_two_to(weight, -bits)
        h.factor_bits[k] = binomial_bits + bits
        binomial = binomial * (n - k) / (k + 1)
        bits = binary_exponent(binomial)
        binomial, binomial_bits = times_two_to(binomial, -bits), binomial_bits + bits
    h.negligible = 40 + log(n + 1) + log(2) * (most - least + 1) + _log_spread(h)
    return most - least


cdef inline double widest_cell(Py_ssize_t n, double x, int spread_bits) noexcept nogil:
    """A width from x, over which the terms' magnitudes grow by at most e^512 in sum.

    Each grows by at most the n-th power of the ratio of the two s. Without the weights,
    their sum is (1 + |s|)^n, whose logarithm has a slope of at most 2n. The caller
    keeps the ratio of the two x below about 4.
    """
    return max(256 * fabs(x), 256 - 0.35 * (spread_bits + 1)) / (n + 1)


cdef inline bint gauss_rule(
    HalfSegment* h, double start, double width, double* out
) noexcept nogil:
    """The 16-point rule. It writes the mean of each coordinate and then the scales of
    their rounding errors, and is false if the denominator has too few digits left."""
    # The nodes in (0, 1/2), and their weights; the others are their mirror images.
    cdef double[8] nodes = [
        0.005299532504175033, 0.02771248846338371, 0.06718439880608412,
        0.12229779582249849, 0.19106187779867811, 0.2709916111713863,
        0.35919822461037054, 0.4524937450811813,
    ]
    cdef double[8] node_weights = [
        0.013576229705877048, 0.031126761969323947, 0.04757925584124639,
        0.06231448562776694, 0.07479799440828837, 0.08457825969750127,
        0.09130170752246179, 0.09472530522753425,
    ]
    cdef Py_ssize_t dim = h.dim, first, last, i, k, c
    cdef double[NODES] x, ratios, totals, sizes, factors
    cdef double outer, gap, mean, doubt
    for i in range(8):
        x[i], x[8 + i] = start + width * nodes[i], start + width * (1 - nodes[i])
    outer = x[0] if start < 0 else x[8]
    for i in range(<Py_ssize_t>NODES):
        ratios[i] = x[i] / outer * ((1 - outer) / (1 - x[i])) if outer else 1
    _terms_that_count(h, x[0], x[8], &first, &last)
    _find_terms(h, outer / (1 - outer), first, last)
    _sum_at_nodes(totals, h.terms + first, last - first, ratios, False)
    for i in range(<Py_ssize_t>NODES):
        factors[i] = node_weights[i % 8] / totals[i]
    memset(out, 0, 2 * dim * sizeof(double))
    if start < 0:  # outside the segment, the terms alternate
        _sum_at_nodes(sizes, h.terms, last, ratios, True)
        for i in range(<Py_ssize_t>NODES):
            if sizes[i] > 8 * fabs(totals[i]):
                factors[i] = 0
                if not _add_precise_node(h, x[i], node_weights[i % 8], out):
                    return False
    _find_shares(h, first, last, ratios, factors)
    for c in range(dim):
        mean, doubt = out[c], out[dim + c] + DBL_MIN
        for k in range(first, last + 1):
            gap = h.points[k * h.stride * dim + c] - h.origins[c]
            mean += h.shares[k] * gap
            # A share near underflow has lost terms, and has no digits to agree on.
            doubt += (fabs(h.shares[k]) + DBL_MIN / DBL_EPSILON) * fabs(gap)
        out[c], out[dim + c] = mean, doubt
    return True


cdef inline void _terms_that_count(
    const HalfSegment* h, double low, double high, Py_ssize_t* first, Py_ssize_t* last
) noexcept nogil:
    """For x between `low` and `high`."""
    cdef double n = h.degree
    first[0], last[0] = 0, h.degree
    if 0 < low and high < 1 and h.negligible < n:
        first[0] = <Py_ssize_t>max(n * low - _reach(n, low, h.negligible), 0)
        last[0] = <Py_ssize_t>min(n * high + _reach(n, high, h.negligible), n)


cdef inline double _reach(double n, double x, double negligible) noexcept nogil:
    """By Bernstein's inequality, the tails of the binomial distribution are below
    exp(-negligible) beyond this distance from its mean."""
    return sqrt(2 * negligible * n * x * (1 - x)) + 2 * negligible / 3


cdef inline void _find_terms(
    HalfSegment* h, double s, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """C(n, k) w_k s^k, over a common factor."""
    cdef int s_bits = binary_exponent(s) if s else -4400, power_bits = 0, bits
    cdef int top = h.factor_bits[first]
    cdef double fraction = times_two_to(s, -binary_exponent(s)), power = 1
    cdef Py_ssize_t k
    for k in range(first, last + 1):
        h.terms[k], h.term_bits[k] = h.factors[k] * power, h.factor_bits[k] + power_bits
        top = max(top, h.term_bits[k])
        power, power_bits = power * fraction, power_bits + s_bits
        if fabs(power) < 1.0 / 256:
            power, power_bits = power * 256, power_bits - 8
    for k in range(first, last + 1):
        bits = h.term_bits[k] - top + TERM_BITS
        h.terms[k] = times_two_to(h.terms[k], bits) if bits > -1000 else 0


cdef inline void _sum_at_nodes(
    double* sums, const double* terms, Py_ssize_t degree, const double* ratios,
    bint of_magnitudes,
) noexcept nogil:
    """Σ terms[k] r^k for the ratio r of each node, by Horner's rule."""
    cdef lane[NODES] totals
    cdef double term
    cdef Py_ssize_t k, v
    for v in range(NODES // WIDTH):
        totals[v] = splat(0)
    for k in range(degree, -1, -1):
        term = fabs(terms[k]) if of_magnitudes else terms[k]
        for v in range(NODES // WIDTH):
            totals[v] = totals[v] * load(ratios + v * WIDTH) + term
    for v in range(NODES // WIDTH):
        save(sums + v * WIDTH, totals[v])


cdef inline void _find_shares(
    HalfSegment* h, Py_ssize_t first, Py_ssize_t last, const double* ratios,
    const double* factors,
) noexcept nogil:
    """Each term, summed over the nodes with these factors."""
    cdef lane[NODES] powers
    cdef lane total
    cdef double[WIDTH] entries
    cdef Py_ssize_t k, v
    for v in range(NODES // WIDTH):
        powers[v] = load(factors + v * WIDTH)
    for k in range(first, last + 1):
        total = splat(0)
        for v in range(NODES // WIDTH):
            total = total + powers[v]
            powers[v] = flush(powers[v] * load(ratios + v * WIDTH))
        save(entries, total)
        for v in range(1, <Py_ssize_t>WIDTH):
            entries[0] += entries[v]
        h.shares[k] = h.terms[k] * entries[0]


cdef inline bint _add_precise_node(
    const HalfSegment* h, double x, double node_weight, double* out
) noexcept nogil:
    """A node's part of `gauss_rule` in twice the precision, for x < 0."""
    cdef Py_ssize_t n = h.degree, dim = h.dim, k, c
    cdef Scaled ratio = scaled.exactly(x / (1 - x))
    cdef Scaled basis, term, total, size, denominator
    cdef double gap, value, reach, cancellation = 1
    for c in range(-1, dim):  # the denominator comes first
        basis, total, size = scaled.exactly(1), scaled.exactly(0), scaled.exactly(0)
        for k in range(n + 1):
            gap = 1 if c < 0 else h.points[k * h.stride * dim + c] - h.origins[c]
            term = scaled.multiply(basis, scaled.multiply(
                scaled.exactly(h.weights[k * h.stride]), scaled.exactly(gap)
            ))
            total = scaled.add(total, term)
            if first_entry(term.mantissa.high) < 0:
                term = scaled.negated(term)
            size = scaled.add(size, term)
            basis = scaled.multiply(next_binomial(basis, n, k), ratio)
        if c < 0:
            denominator = total
        value = first_entry(scaled.rounded(scaled.divide(total, denominator)))
        reach = fabs(first_entry(scaled.rounded(scaled.divide(size, denominator))))
        if c < 0:
            cancellation = reach
            if not cancellation < 1e24:
                return False
        else:
            out[c] += node_weight * value
            out[dim + c] += node_weight * (
                fabs(value) + DBL_EPSILON * (reach + cancellation * fabs(value))
            )
    return True
