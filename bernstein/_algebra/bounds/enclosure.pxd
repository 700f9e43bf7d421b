# The range of a derivative, by halving. On any interval a polynomial lies between its
# least and greatest Bernstein coefficient, and a quotient with positive coefficients
# below lies between the least and greatest ratio. The first and the last are values
# that it takes. Halving closes the gap between the two kinds by a factor of four.

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from bernstein._algebra.bounds.ball cimport (
    Approximation, Ball, Enclosure, Precision, add, approximation_of, at, copy, cost_of,
    divide, enclosure_of, multiply, ratio_of, reserve_precision, set_double,
    set_integer, take_balls, times,
)
from bernstein._algebra.bounds.ball_polynomials cimport (
    ControlColumn, add_ball_product, differentiate, divide_by_width, load_column,
    set_binomials, set_zeros,
)
from bernstein._core.stack cimport Stack, peek, pop, push, stack_of
from bernstein._core.workspace cimport Workspace, spend


cdef enum:
    # Weights as far apart as doubles can be put a feature within 2^-2100 of an end.
    MOST_HALVINGS = 2200
    # In ball operations for one segment: about a minute.
    MOST_OPERATIONS = 1_000_000_000


cdef struct RangeSearch:
    Precision precision
    Py_ssize_t order, size  # `size` balls hold the longest polynomial
    double rtol
    Ball* binomials
    Ball* halves  # 2^-j
    Ball* rows[4]  # room for polynomials
    Ball* spare
    # Those that wait. Each is a numerator, and behind it a denominator.
    Stack intervals
    # Of the current segment:
    Py_ssize_t degree
    bint is_quotient
    double operations
    # Of the current curve. It surely reaches both ends of `inner`, and stays
    # within `outer`.
    Enclosure inner, outer
    bint gave_up


cdef inline int reserve_search(
    Workspace* work, RangeSearch* s, Py_ssize_t digits, Py_ssize_t n, Py_ssize_t order,
    bint rational, double rtol,
) except -1 nogil:
    cdef Precision* p = &s.precision
    cdef Py_ssize_t j
    reserve_precision(work, p, digits)
    s.order, s.size, s.rtol = order, ((order + 1) * n if rational else n) + 1, rtol
    s.binomials, s.halves = take_balls(work, p, n + 1), take_balls(work, p, s.size)
    s.spare = take_balls(work, p, 3)
    s.intervals = stack_of(work, 2 * s.size * p.bytes_each)
    for j in range(4):
        s.rows[j] = take_balls(work, p, s.size)
    set_binomials(p, s.binomials, n)
    for j in range(s.size):
        set_double(p, at(p, s.halves, j), 1, -j)
    return 0


cdef inline void start_curve(RangeSearch* s) noexcept nogil:
    s.inner = s.outer = Enclosure(INFINITY, -INFINITY)
    s.gave_up = False


cdef inline double _magnitude(const RangeSearch* s) noexcept nogil:
    """No more than the largest magnitude of the derivative."""
    return min(max(s.inner.upper, -s.inner.lower, 0), DBL_MAX)


cdef inline bint is_within_tolerance(const RangeSearch* s) noexcept nogil:
    cdef double excess = s.outer.upper - s.inner.upper
    excess += s.inner.lower - s.outer.lower
    return excess <= s.rtol * _magnitude(s) + 1e-322


cdef inline bint overflows(const RangeSearch* s) noexcept nogil:
    return _magnitude(s) == DBL_MAX


cdef inline int _differentiate_quotient(
    Workspace* work, RangeSearch* s, Ball* top, Ball* bottom, Py_ssize_t n
) except -1 nogil:
    """Derivative k of N_0 / w is N_k / w^(k+1); N_k = N'_(k-1) w - k N_(k-1) w'."""
    cdef Precision* p = &s.precision
    cdef Ball* w = s.rows[0]
    cdef Ball* slope = s.rows[1]
    cdef Ball* factor = s.rows[2]
    cdef Ball* total = s.rows[3]
    cdef Py_ssize_t m = n, k, j
    for j in range(n + 1):
        copy(p, at(p, w, j), at(p, bottom, j))
    differentiate(p, slope, w, n, s.spare)
    for k in range(1, s.order + 1):
        set_zeros(p, total, m + n + 1)
        differentiate(p, factor, top, m, s.spare)
        add_ball_product(p, total, factor, m - 1, w, n, s.spare)
        for j in range(n):
            times(p, at(p, factor, j), at(p, slope, j), -k)
        add_ball_product(p, total, top, m, factor, n - 1, s.spare)
        # The product with U + V = 1 gives it the degree of the denominator.
        copy(p, top, total)
        for j in range(m + n):
            add(p, at(p, top, j + 1), at(p, total, j), at(p, total, j + 1), 1)
        set_zeros(p, total, m + n + 1)
        add_ball_product(p, total, bottom, m, w, n, s.spare)
        m += n
        for j in range(m + 1):
            copy(p, at(p, bottom, j), at(p, total, j))
        spend(work, cost_of(p, 6.0 * m * n))
    return 0


cdef inline int load_derivative(
    Workspace* work, RangeSearch* s, const ControlColumn* column
) except -1 nogil:
    """Push the Bernstein coefficients of the derivative on the whole segment."""
    cdef Precision* p = &s.precision
    cdef Py_ssize_t n = column.degree, j
    cdef Ball* top = <Ball*>push(&s.intervals)
    cdef Ball* bottom = at(p, top, s.size)
    cdef Ball* binomials = s.rows[0]
    cdef Ball* scale = at(p, s.spare, 2)
    load_column(p, column, s.binomials, top, bottom)
    s.is_quotient, s.operations = column.weights != NULL, 0
    s.degree = (s.order + 1) * n if s.is_quotient else max(n - s.order, 0)
    if s.is_quotient:
        _differentiate_quotient(work, s, top, bottom, n)
    elif s.order > n:
        set_integer(p, top, 0)
        return 0
    else:
        for j in range(s.order):
            differentiate(p, top, top, n - j, s.spare)
            spend(work, cost_of(p, 3 * n))
    set_integer(p, scale, 1)
    divide_by_width(p, scale, column, s.order, s.spare)
    set_binomials(p, binomials, s.degree)
    for j in range(s.degree + 1):
        divide(p, at(p, top, j), at(p, top, j), at(p, binomials, j))
        multiply(p, at(p, top, j), at(p, top, j), scale)
        if s.is_quotient:
            divide(p, at(p, bottom, j), at(p, bottom, j), at(p, binomials, j))
        if s.order == 0:  # the first point was subtracted
            set_double(p, s.spare, column.points[0], 0)
            if s.is_quotient:
                multiply(p, s.spare, s.spare, at(p, bottom, j))
            add(p, at(p, top, j), at(p, top, j), s.spare, 1)
    return 0


cdef inline Enclosure _coefficient(
    RangeSearch* s, const Ball* top, Py_ssize_t j
) noexcept nogil:
    cdef Approximation x = approximation_of(at(&s.precision, top, j))
    if s.is_quotient:
        x = ratio_of(x, approximation_of(at(&s.precision, top, s.size + j)))
    return enclosure_of(x)


cdef inline bint _survey(
    RangeSearch* s, const Ball* top, Enclosure* hull
) noexcept nogil:
    """Find the hull of the coefficients, and return whether halving could shrink it by
    enough to matter. It cannot shrink their radii, so those do not count here."""
    cdef Enclosure c, sure = Enclosure(INFINITY, -INFINITY)
    cdef Py_ssize_t j
    hull[0] = sure
    for j in range(s.degree + 1):
        c = _coefficient(s, top, j)
        hull[0] = Enclosure(min(hull.lower, c.lower), max(hull.upper, c.upper))
        sure = Enclosure(min(sure.lower, c.upper), max(sure.upper, c.lower))
        if j == 0 or j == s.degree:
            s.inner.lower = min(s.inner.lower, c.upper)
            s.inner.upper = max(s.inner.upper, c.lower)
    cdef double slack = 0.25 * s.rtol * _magnitude(s)
    return sure.upper > s.inner.upper + slack or sure.lower < s.inner.lower - slack


cdef inline void _halve(RangeSearch* s, Ball* right, Ball* left) noexcept nogil:
    """De Casteljau's algorithm, with the factors 1/2 of each column gathered."""
    cdef Precision* p = &s.precision
    cdef Py_ssize_t m = s.degree, level, j
    for level in range(m + 1):
        multiply(p, at(p, left, level), right, at(p, s.halves, level))
        for j in range(m - level):
            add(p, at(p, right, j), at(p, right, j), at(p, right, j + 1), 1)
    for j in range(m + 1):
        multiply(p, at(p, right, j), at(p, right, j), at(p, s.halves, m - j))


cdef inline int search_segment(
    Workspace* work, RangeSearch* s, const ControlColumn* column
) except -1 nogil:
    """Widen `inner` and `outer` by one segment."""
    cdef Precision* p = &s.precision
    cdef Enclosure hull
    cdef Ball* current
    cdef Ball* left
    cdef double operations
    load_derivative(work, s, column)
    while s.intervals.count:
        current, operations = <Ball*>peek(&s.intervals, 0), 20.0 * (s.degree + 1)
        if _survey(s, current, &hull):
            if s.intervals.count <= MOST_HALVINGS and s.operations < MOST_OPERATIONS:
                left = <Ball*>push(&s.intervals)
                current = <Ball*>peek(&s.intervals, 1)
                _halve(s, current, left)
                if s.is_quotient:
                    _halve(s, at(p, current, s.size), at(p, left, s.size))
                operations += 0.5 * (1 + s.is_quotient) * s.degree * s.degree
                s.operations += operations
                spend(work, cost_of(p, operations))
                continue
            s.gave_up = True
        s.outer.lower = min(s.outer.lower, hull.lower)
        s.outer.upper = max(s.outer.upper, hull.upper)
        pop(&s.intervals)
        spend(work, cost_of(p, operations))
    return 0
