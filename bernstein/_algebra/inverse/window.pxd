# The sums of halley.pxd at high degree, from the terms around each entry's n t alone.
#
# The terms are gaps, which differ from level to level, so the table of the evaluator's
# windows cannot hold them. The basis comes from the ratios of its neighbours instead,
# outwards from its peak. Further out those ratios only fall, so a geometric series
# bounds what is left. A run stops when that is below a rounding of the terms so far.

from libc.float cimport DBL_EPSILON, DBL_MIN

from bernstein._algebra.inverse.halley cimport (
    Crossing, LaneSearch, LaneSums, both, choose_side,
)
from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, entry_of, flush, fma, lane, larger, less, magnitude, nearest_whole,
    outside, pick, select, smaller, splat,
)
from bernstein._core.toolkit.curves cimport Curves


cdef enum:
    # The peak of the basis counts as 2^300. So the tails of a sum of 1e-300 do not
    # underflow, and the sums can still be squared.
    PEAK_BITS = 300
    # Terms between two tests for the end of a run.
    UNTESTED_TERMS = 8


cdef struct Gaps:
    # g_k = (c_k unit - level) ω_k for a lane of polynomials. It rises, and is below 2.
    const Curves* curves
    const Py_ssize_t* places  # segment * members + member
    lane unit, level


cdef struct Moments:
    # Σ g_k B_k times 1, k and k (k - 1), and Σ |g_k| B_k.
    lane zeroth, first, second, size


cdef inline lane gaps_at(const Gaps* gaps, const Py_ssize_t* at) noexcept nogil:
    """`at` has the index of a coefficient in the curves' arrays, for each entry."""
    cdef lane gap = fma(pick(gaps.curves.points, at), gaps.unit, -gaps.level)
    return gap if gaps.curves.weights == NULL else gap * pick(gaps.curves.weights, at)


cdef inline void _locate(Py_ssize_t* at, const Gaps* gaps, lane k) noexcept nogil:
    cdef Py_ssize_t stride = gaps.curves.segments * gaps.curves.members, i
    for i in range(<Py_ssize_t>WIDTH):
        at[i] = <Py_ssize_t>entry_of(&k, i) * stride + gaps.places[i]


cdef inline lane gap_number(const Gaps* gaps, lane k) noexcept nogil:
    cdef Py_ssize_t[WIDTH] at
    _locate(at, gaps, k)
    return gaps_at(gaps, at)


cdef inline void _add_run(
    Moments* total, const Gaps* gaps, lane mirrored, lane k, lane basis, lane s,
    int direction,
) noexcept nogil:
    """Add the terms from k on, whose basis function is `basis`, in the constant
    direction 1 or -1. A run that has ended adds zeros, whatever its neighbours do."""
    cdef lane zero = splat(0), n = splat(gaps.curves.degree), term, ratio = zero
    cdef lane odds = s if direction > 0 else splat(1) / larger(s, splat(DBL_MIN))
    cdef lane index, step = select(mirrored, splat(-direction), splat(direction))
    cdef Moments sums = total[0]
    cdef Py_ssize_t[WIDTH] at, strides
    cdef Py_ssize_t stride = gaps.curves.segments * gaps.curves.members, i
    cdef bint is_near_end
    index = select(mirrored, n - k, k)
    for i in range(<Py_ssize_t>WIDTH):
        strides[i] = <Py_ssize_t>entry_of(&step, i) * stride
    while any_set(less(zero, basis)):
        index = smaller(larger(index, zero), n)
        is_near_end = any_set(outside(fma(step, splat(UNTESTED_TERMS), index), zero, n))
        _locate(at, gaps, index)
        for _ in range(<int>UNTESTED_TERMS):
            if is_near_end:  # beyond it the basis is 0, and any gap will do
                _locate(at, gaps, smaller(larger(index, zero), n))
            term = basis * gaps_at(gaps, at)
            for i in range(<Py_ssize_t>WIDTH):
                at[i] += strides[i]
            sums.zeroth, sums.size = sums.zeroth + term, sums.size + magnitude(term)
            term = term * k
            sums.first, sums.second = sums.first + term, fma(term, k - 1.0, sums.second)
            ratio = odds * ((n - k) / (k + 1.0) if direction > 0 else k / (n - k + 1.0))
            basis, k, index = basis * ratio, k + splat(direction), index + step
        basis = flush(both(
            less(sums.size * (1.0 - ratio) * (DBL_EPSILON / 8), basis), basis
        ))
    total[0] = sums


cdef inline LaneSums window_sums(
    const Gaps* gaps, lane s, lane mirrored, lane is_open
) noexcept nogil:
    """Entries that are not open cost nothing, and their sums have no meaning."""
    cdef lane zero = splat(0), n = splat(gaps.curves.degree)
    cdef Moments sums = Moments(zero, zero, zero, zero)
    s = select(is_open, larger(s, splat(DBL_MIN * DBL_EPSILON)), splat(1))
    cdef lane peak = nearest_whole(n * s / (1.0 + s))
    cdef lane basis = both(is_open, splat(2.0 ** PEAK_BITS))
    _add_run(&sums, gaps, mirrored, peak, basis, s, 1)
    basis = basis * peak / ((n - peak + 1.0) * s)
    _add_run(&sums, gaps, mirrored, peak - 1.0, basis, s, -1)
    cdef lane sign = select(mirrored, splat(-1), splat(1))
    return LaneSums(
        sign * sums.zeroth, sign * sums.first / s, sign * 0.5 * sums.second / s / s
    )


cdef inline Crossing cross_polygon(LaneSearch* search, const Gaps* gaps) noexcept nogil:
    """What `follow_polygon` and `orient` find, by bisection of the control polygon."""
    cdef lane zero = splat(0), n = splat(gaps.curves.degree), is_below, probe
    cdef lane first = gap_number(gaps, zero), last = gap_number(gaps, n), low = zero
    cdef Py_ssize_t left = gaps.curves.degree, half
    cdef lane is_inside = both(less(first, zero), less(zero, last))
    cdef lane middle = window_sums(gaps, splat(1), zero, is_inside).value
    choose_side(search, first, last, middle)
    while left > 1:
        half = left // 2
        probe = low + splat(half)
        is_below = less(gap_number(gaps, probe), zero)
        low, left = select(is_below, probe, low), left - half
    return Crossing(
        gap_number(gaps, low), gap_number(gaps, low + 1.0), low + 1.0, zero, middle
    )
