# A derivative at one parameter as a ball, and from it a bound on a computed value's
# error: the largest distance from that value to any number in the ball.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from bernstein._algebra.bounds.ball cimport (
    Approximation, Ball, Enclosure, Precision, add, approximation_of, at, cost_of,
    divide, enclosure_of, minus_double, multiply, reserve_precision, set_double,
    set_integer, take_balls, times,
)
from bernstein._algebra.bounds.ball_polynomials cimport (
    ControlColumn, ball_value, differentiate, divide_by_width, load_column,
    set_binomials,
)
from bernstein._core.workspace cimport Workspace, spend


cdef struct BallDerivative:
    Precision precision
    ControlColumn column
    Py_ssize_t order
    Ball* binomials
    Ball* inverse_factorials
    # Row k holds derivative k. A polynomial needs only the last, and keeps it in row 0.
    Ball* numerators
    Ball* denominators
    Ball* factor  # order! for a rational curve; 1 / width^degree for a polynomial
    Ball* powers_of_u
    Ball* v
    Ball* series  # of the curve, and behind it that of the denominator
    Ball* spare


cdef inline double operations_for(
    Py_ssize_t degree, Py_ssize_t order, bint rational
) noexcept nogil:
    """For one parameter."""
    if not rational:
        return 4.0 * (degree + 5)
    return (6.0 * (degree + 5) + 2.0 * order) * (min(order, degree) + 1)


cdef inline int reserve_derivative(
    Workspace* work, BallDerivative* d, Py_ssize_t digits, Py_ssize_t n,
    Py_ssize_t order, bint rational,
) except -1 nogil:
    cdef Precision* p = &d.precision
    cdef Py_ssize_t rows = min(order, n) + 1 if rational else 1, k
    reserve_precision(work, p, digits)
    d.order = order
    d.binomials, d.powers_of_u = take_balls(work, p, n + 1), take_balls(work, p, n + 2)
    d.numerators = take_balls(work, p, rows * (n + 1))
    d.denominators = take_balls(work, p, rows * (n + 1) if rational else 1)
    d.inverse_factorials = take_balls(work, p, rows)
    d.series = take_balls(work, p, order + 1 + rows if rational else 1)
    d.factor, d.v = take_balls(work, p, 1), take_balls(work, p, 1)
    d.spare = take_balls(work, p, 2)
    set_binomials(p, d.binomials, n)
    set_integer(p, d.inverse_factorials, 1)
    for k in range(1, rows):
        set_integer(p, d.spare, k)
        divide(
            p, at(p, d.inverse_factorials, k), at(p, d.inverse_factorials, k - 1),
            d.spare,
        )
    return 0


cdef inline int prepare_derivative(
    Workspace* work, BallDerivative* d, ControlColumn column
) except -1 nogil:
    cdef Precision* p = &d.precision
    cdef Py_ssize_t n = column.degree, k
    cdef Py_ssize_t pitch = 0 if column.weights == NULL else n + 1
    d.column = column
    load_column(p, &column, d.binomials, d.numerators, d.denominators)
    for k in range(min(d.order, n)):
        _next_row(d, d.numerators, k, pitch)
        if column.weights != NULL:
            _next_row(d, d.denominators, k, pitch)
        spend(work, cost_of(p, 6 * n))
    set_integer(p, d.factor, 1)
    if column.weights == NULL:
        divide_by_width(p, d.factor, &column, n, d.spare)
    else:
        for k in range(2, d.order + 1):
            times(p, d.factor, d.factor, k)
    return spend(work, cost_of(p, 6 * n + 20))


cdef inline void _next_row(
    BallDerivative* d, Ball* rows, Py_ssize_t k, Py_ssize_t pitch
) noexcept nogil:
    cdef Precision* p = &d.precision
    differentiate(
        p, at(p, rows, (k + 1) * pitch), at(p, rows, k * pitch), d.column.degree - k,
        d.spare,
    )


cdef inline void set_parameter(
    BallDerivative* d, double t, double periods, double first, double last
) noexcept nogil:
    """The parameter t - periods (last - first), without rounding it to a double."""
    cdef Precision* p = &d.precision
    cdef Ball* u = at(p, d.powers_of_u, 1)
    cdef Py_ssize_t j
    set_double(p, u, t, 0)
    if periods:
        set_double(p, d.spare, last, 0)
        minus_double(p, d.spare, d.spare, first)
        set_double(p, d.v, periods, 0)
        multiply(p, d.spare, d.spare, d.v)
        add(p, u, u, d.spare, -1)
    set_double(p, d.v, d.column.end, 0)
    add(p, d.v, d.v, u, -1)
    minus_double(p, u, u, d.column.start)
    for j in range(2, d.column.degree + 1):
        multiply(p, at(p, d.powers_of_u, j), at(p, d.powers_of_u, j - 1), u)


cdef inline void _taylor_coefficient(
    BallDerivative* d, Ball* out, const Ball* rows, Py_ssize_t k
) noexcept nogil:
    cdef Precision* p = &d.precision
    cdef Py_ssize_t n = d.column.degree
    ball_value(p, out, at(p, rows, k * (n + 1)), n - k, d.powers_of_u, d.v, d.spare)
    multiply(p, out, out, at(p, d.inverse_factorials, k))


cdef inline int _quotient_rule(Workspace* work, BallDerivative* d) except -1 nogil:
    """Eq. 3.1 on Taylor coefficients. Returns False if the denominator may vanish."""
    cdef Precision* p = &d.precision
    cdef Py_ssize_t n = d.column.degree, k, i
    cdef Ball* a = at(p, d.series, d.order + 1)
    cdef Ball* term
    for k in range(d.order + 1):
        term = at(p, d.series, k)
        set_integer(p, term, 0)
        if k <= n:
            _taylor_coefficient(d, term, d.numerators, k)
            _taylor_coefficient(d, at(p, a, k), d.denominators, k)
        if k == 0:  # a[0] becomes its reciprocal
            set_integer(p, d.spare, 1)
            if not divide(p, a, d.spare, a):
                return False
        for i in range(1, min(k, n) + 1):
            multiply(p, d.spare, at(p, a, i), at(p, d.series, k - i))
            add(p, term, term, d.spare, -1)
        multiply(p, term, term, a)
        spend(work, cost_of(p, 8 * n + 8))
    return True


cdef inline int bound_error(
    Workspace* work, BallDerivative* d, double computed, double* bound
) except -1 nogil:
    """Write a bound on the error of `computed`, and return whether it is tight."""
    cdef Precision* p = &d.precision
    cdef Py_ssize_t n = d.column.degree
    cdef Ball* exact = d.series
    if d.column.weights != NULL:
        exact = at(p, d.series, d.order)
        if not _quotient_rule(work, d):
            bound[0] = INFINITY
            return False
    elif d.order <= n:
        ball_value(p, exact, d.numerators, n - d.order, d.powers_of_u, d.v, d.spare)
    else:
        set_integer(p, exact, 0)
    spend(work, cost_of(p, 4 * n + 20))
    multiply(p, exact, exact, d.factor)
    if d.order == 0:
        minus_double(p, exact, exact, -d.column.points[0])
    minus_double(p, exact, exact, computed)
    cdef Approximation error = approximation_of(exact)
    cdef Enclosure ends = enclosure_of(error)
    bound[0] = max(fabs(ends.lower), fabs(ends.upper))
    # In the first case the bound is at most three times the true error.
    return (
        2 * error.error <= fabs(error.value)
        or bound[0] <= max(DBL_EPSILON * fabs(computed), 1e-323)
    )
