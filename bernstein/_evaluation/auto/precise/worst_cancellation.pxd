# The peak over t of the cancellation that cancellation.pxd measures.
#
# A basis function is about √(t (1 - t) / n) wide, so samples are spaced evenly in
# x = √(2t), from each end to the middle. Order k of the basis has √k times as many
# waves, and the cancellation changes by some 1.5 √(n k) bits over a unit of x. Wherever
# that could hide a peak that matters, an interval is divided further.

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport ceil, exp2, log2, sqrt

from bernstein._core.numbers.lane cimport WIDTH
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._evaluation.auto.precise.cancellation cimport (
    CancellationTest, load_curve, measure_at, reserve_test,
)
from bernstein._evaluation.auto.precise.limits cimport DOUBLE_BITS, HEAD_BITS
from bernstein._evaluation.driver.structs cimport Survey


cdef enum:
    # Each division into thirds leaves two more intervals waiting.
    MOST_WAITING = 32
    # The limits of `is_mild`, which `python -m tests.error_search` holds to the same
    # margin as the search: the spread of a cubic's weights, the degree and the spread
    # of other curves, and the ratio within which two weights are peers.
    MILD_CUBIC_SPREAD = 8
    MILD_DEGREE = 400
    MILD_SPREAD = 256
    PEER_RATIO = 32


cdef extern from * nogil:
    # A peak is at most half an interval from a sample, so this is half the rate above.
    const double RISE_BITS "0.75"
    # A rise of so many bits is a tenth, which is less than the test can tell.
    const double LEAST_RISE "0.15"
    # A basis function is 1 / √(2n) wide in x. This many pairs of samples for each √n
    # put one within its width of every place.
    const double PAIRS_PER_ROOT "0.4"


cdef struct CancellationSample:
    double x
    double squared[2]  # for each kind of error


cdef struct WorstSoFar:
    CancellationTest test
    double worst[2]  # the squared cancellation so far, for each kind of error
    Py_ssize_t top
    bint mirrored


cdef inline bint is_mild(
    const double* weights, Py_ssize_t stride, Py_ssize_t n, Py_ssize_t top,
    double spread,
) noexcept nogil:
    """Whether the weights are plainly harmless, which spares short calls the search.

    Low orders cancel only where one or two terms outweigh all others, or where an end
    is light.
    """
    if n <= 3 and top <= 3 and spread <= MILD_CUBIC_SPREAD:
        return True
    if top > 2 or n > MILD_DEGREE or spread > MILD_SPREAD:
        return False
    cdef double steepest = PEER_RATIO, weight
    cdef Py_ssize_t j, i, peers
    for j in range(n + 1):
        weight, peers = weights[j * stride] * (1 / steepest), 0
        for i in range(max(j - 2, 0), min(j + 2, n) + 1):
            peers += weights[i * stride] >= weight
        if peers < min(3, n + 1):  # it is its own peer
            return False
    return (
        weights[stride] / steepest <= weights[0]
        and weights[(n - 1) * stride] / steepest <= weights[n * stride]
    )


cdef inline void _measure_two(
    WorstSoFar* search, CancellationSample* samples
) noexcept nogil:
    cdef double t[WIDTH]
    cdef Py_ssize_t group, i, kind, at
    cdef double value
    for group in range((WIDTH + 1) // WIDTH):
        for i in range(WIDTH):
            t[i] = 0.5 * samples[min(group + i, 1)].x ** 2
        measure_at(&search.test, t, search.mirrored, search.top)
        for i in range(WIDTH):
            at = min(group + i, 1)
            for kind in range(2):
                value = (<double*>&search.test.found[kind])[i]
                samples[at].squared[kind] = value
                search.worst[kind] = max(search.worst[kind], value)


cdef inline bint _may_hide_peak(
    const WorstSoFar* search, const CancellationSample* ends
) noexcept nogil:
    cdef double n = search.test.degree, limit
    cdef double rise = RISE_BITS * sqrt(n * search.top) * (ends[1].x - ends[0].x)
    cdef Py_ssize_t kind = 0
    # Only the limit of the quickest kernel that is still in the running matters.
    if search.worst[0] <= 4.0 ** DOUBLE_BITS:
        limit = 4.0 ** DOUBLE_BITS
    elif search.worst[1] <= 4.0 ** (DOUBLE_BITS + HEAD_BITS):
        kind, limit = 1, 4.0 ** (DOUBLE_BITS + HEAD_BITS)
    else:  # double-double has 15 bits to spare beyond what can be measured
        return False
    return rise > LEAST_RISE and (
        max(ends[0].squared[kind], ends[1].squared[kind]) * exp2(2 * rise) > limit
    )


cdef inline void _search_half(WorstSoFar* search) noexcept nogil:
    """`waiting` holds samples by falling x; its last two bound the current interval."""
    cdef Py_ssize_t pairs = <Py_ssize_t>(2 + PAIRS_PER_ROOT * sqrt(search.test.degree))
    cdef Py_ssize_t count = 2 * pairs
    cdef Py_ssize_t taken = 0, size = 0
    cdef CancellationSample waiting[MOST_WAITING]
    cdef CancellationSample pair[2]
    while size > 1 or taken < count:
        if size > 1:
            pair[0], pair[1] = waiting[size - 1], waiting[size - 2]
            if size + 2 > MOST_WAITING or not _may_hide_peak(search, pair):
                size -= 1
                continue
            pair[0].x, pair[1].x = (
                (2 * pair[0].x + pair[1].x) / 3, (pair[0].x + 2 * pair[1].x) / 3
            )
        else:
            pair[0].x, pair[1].x = taken / (count - 1.0), (taken + 1) / (count - 1.0)
            taken += 2
        _measure_two(search, pair)
        if size:
            waiting[size + 1] = waiting[size - 1]
            waiting[size - 1], waiting[size] = pair[1], pair[0]
        else:
            waiting[0], waiting[1] = pair[1], pair[0]
        size += 2


cdef inline void _search_curve(
    WorstSoFar* search, const Curves* curves, const Survey* survey, Py_ssize_t curve
) noexcept nogil:
    """Set `search.worst` to this curve's squared cancellation."""
    cdef CancellationTest* test = &search.test
    cdef const double* weights = curves.weights + curve
    cdef Py_ssize_t stride = curves.segments * curves.members, j, end
    cdef double low = weights[0], high = weights[0]
    for j in range(1, test.degree + 1):
        low, high = min(low, weights[j * stride]), max(high, weights[j * stride])
    search.worst[0] = search.worst[1] = 1
    if is_mild(weights, stride, test.degree, test.top, high / low):
        return
    test.spread_bits = <int>ceil(log2(high / low))
    # With equal weights, orders above the degree are exactly zero.
    search.top = min(test.top, test.degree) if low == high else test.top
    if load_curve(test, curves, survey, curve):
        for end in range(2):
            search.mirrored = end
            _search_half(search)


cdef inline Py_ssize_t search_curves(
    const Curves* curves, const Survey* survey, Py_ssize_t start, Py_ssize_t stop,
    Py_ssize_t top, int spread_bits, double* worst, char* flags,
) except -1 nogil:
    """Count the curves that cancel too much for doubles, and flag them unless `flags`
    is NULL. `worst` gets the largest squared cancellation of each kind."""
    cdef WorstSoFar search
    cdef Py_ssize_t n = curves.degree, hard = 0, curve
    cdef bint is_hard
    cdef Workspace work
    worst[0] = worst[1] = 1
    open_workspace(&work)
    try:
        reserve_test(&work, &search.test, n, top, spread_bits)
        for curve in range(start, stop):
            _search_curve(&search, curves, survey, curve)
            is_hard = search.worst[0] >= 4.0 ** DOUBLE_BITS
            hard += is_hard
            if flags != NULL:
                flags[curve - start] = is_hard
            worst[0] = max(worst[0], search.worst[0])
            worst[1] = max(worst[1], search.worst[1])
            if search.worst[0] > 1:  # it was not skipped, and so took some time
                with gil:
                    PyErr_CheckSignals()
    finally:
        close_workspace(&work)
    return hard
