"""Evaluation at one parameter for Cython, numba and C, without the GIL.

This module has no Python functions. Cython code takes its two C functions with::

    from bernstein.cython_api cimport bernstein_sum, curve_derivatives

and numba finds them through ``numba.extending.get_cython_function_address``.
"""

from libc.math cimport INFINITY, NAN, ilogb, isfinite, ldexp
from libc.stdlib cimport free, malloc

from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.toolkit.values cimport value_at

from bernstein._core.entry import checks

cdef enum:
    # The binomials up to this degree are exact, and are kept in a table.
    TABLED_DEGREE = 50
    # Scratch on the stack: enough for any order of a polynomial of degree 1,023.
    STACK_DOUBLES = 1024

    SUCCESS = 0
    RESULT_NOT_FINITE = 1
    BAD_ARGUMENT = -1
    NO_MEMORY = -2

cdef Py_ssize_t MAX_DEGREE = checks.MAX_DEGREE, MAX_ORDER = checks.MAX_ORDER
cdef double BINOMIALS[TABLED_DEGREE + 1][TABLED_DEGREE + 1]


cdef void fill_table() noexcept:
    cdef Py_ssize_t degree
    for degree in range(TABLED_DEGREE + 1):
        fill_binomials(BINOMIALS[degree], degree)


fill_table()


cdef double bernstein_sum(
    const double* c, Py_ssize_t degree, double t, Py_ssize_t nu
) noexcept nogil:
    if c == NULL or not 0 <= degree <= MAX_DEGREE or nu < 0 or not isfinite(t):
        return NAN
    if nu == 0:
        return sum_about(nearer_end(c, degree, t), c, degree, t)
    if nu > degree:
        return 0
    return derivative_of_sum(c, degree, t, nu) if nu <= MAX_ORDER else NAN


cdef int curve_derivatives(
    const double* points, const double* weights, Py_ssize_t degree, Py_ssize_t dim,
    double t, Py_ssize_t order, double* out,
) noexcept nogil:
    cdef double stack[STACK_DOUBLES]
    cdef double weight_scale = 1
    cdef Py_ssize_t i, x
    if points == NULL or out == NULL or dim < 1:
        return BAD_ARGUMENT
    if not (0 <= degree <= MAX_DEGREE and 0 <= order <= MAX_ORDER):
        return BAD_ARGUMENT
    if weights != NULL:
        weight_scale = scale_of_weights(weights, degree)
        if weight_scale == 0:
            return BAD_ARGUMENT
    if not isfinite(t):
        for i in range((order + 1) * dim):
            out[i] = NAN
        return RESULT_NOT_FINITE

    cdef Py_ssize_t size = degree + 1 + (0 if weights == NULL else order + 1)
    cdef double* row = scratch(stack, size)
    if row == NULL:
        return NO_MEMORY
    if weights != NULL:
        rational_derivatives(
            points, weights, weight_scale, degree, dim, t, order, out, row
        )
    else:
        for x in range(dim):
            for i in range(degree + 1):
                row[i] = points[i * dim + x]
            all_orders(row, degree, t, order, out + x, dim, True)
    release(row, stack)
    for i in range((order + 1) * dim):
        if not isfinite(out[i]):
            return RESULT_NOT_FINITE
    return SUCCESS


cdef inline double* scratch(double* stack, Py_ssize_t size) noexcept nogil:
    return stack if size <= STACK_DOUBLES else <double*>malloc(size * sizeof(double))


cdef inline void release(double* room, const double* stack) noexcept nogil:
    if room != stack:
        free(room)


cdef inline double nearer_end(const double* c, Py_ssize_t n, double t) noexcept nogil:
    return c[n * (t > 0.5)]


cdef inline double sum_about(
    double origin, const double* c, Py_ssize_t n, double t
) noexcept nogil:
    """origin + Σ (c_j - origin) B_j(t). About an end, a constant stays exact.

    At low degree this is Horner's rule in t and 1 - t together. Unlike `value_at`, it
    neither divides nor branches on t, which would take most of a short call.
    """
    if n > TABLED_DEGREE:
        return value_at(c, 1, n, t)
    cdef const double* binomials = BINOMIALS[n]
    cdef double rest = 1 - t, power = 1, total = c[0] - origin
    cdef Py_ssize_t j
    for j in range(1, n + 1):
        power *= t
        total = total * rest + (c[j] - origin) * binomials[j] * power
    return origin + total


cdef inline void differentiate(
    const double* c, double* slopes, Py_ssize_t n
) noexcept nogil:
    """The n coefficients of the derivative (Eq. 2.4); `slopes` may be `c`."""
    cdef Py_ssize_t j
    for j in range(n):
        slopes[j] = n * (c[j + 1] - c[j])


cdef double derivative_of_sum(
    const double* c, Py_ssize_t n, double t, Py_ssize_t nu
) noexcept nogil:
    cdef double stack[STACK_DOUBLES]
    cdef double* row = scratch(stack, n)
    cdef Py_ssize_t k
    if row == NULL:
        return NAN
    differentiate(c, row, n)
    for k in range(1, nu):
        differentiate(row, row, n - k)
    cdef double value = sum_about(nearer_end(row, n - nu, t), row, n - nu, t)
    release(row, stack)
    return value


cdef void all_orders(
    double* row, Py_ssize_t n, double t, Py_ssize_t order, double* out,
    Py_ssize_t stride, bint about_end,
) noexcept nogil:
    """Orders 0..order of the sum in `row`, which is overwritten."""
    cdef Py_ssize_t k
    for k in range(min(order, n) + 1):
        if k:
            differentiate(row, row, n - k + 1)
        out[k * stride] = sum_about(
            nearer_end(row, n - k, t) if about_end else 0, row, n - k, t
        )
    for k in range(n + 1, order + 1):
        out[k * stride] = 0


cdef double scale_of_weights(const double* weights, Py_ssize_t n) noexcept nogil:
    """A power of two that makes the weights moderate, or 0 if they are not allowed."""
    cdef double lightest = INFINITY, heaviest = 0
    cdef Py_ssize_t j
    for j in range(n + 1):
        if not 0 < weights[j] < INFINITY:
            return 0
        lightest, heaviest = min(lightest, weights[j]), max(heaviest, weights[j])
    if 1e-9 < lightest and heaviest < 1e9:
        return 1
    if lightest < heaviest * 1e-150:  # their products with the basis could underflow
        return 0
    return ldexp(1, min(-ilogb(heaviest), 1000))


cdef void rational_derivatives(
    const double* points, const double* weights, double weight_scale, Py_ssize_t n,
    Py_ssize_t dim, double t, Py_ssize_t order, double* out, double* row,
) noexcept nogil:
    """Eq. 3.1, for the curve less its nearer end point.

    The sums are not taken about an end: a heavy weight there would cancel.
    """
    cdef double* denominator = row + n + 1
    cdef const double* origin = points + (t > 0.5) * n * dim
    cdef double total, binomial
    cdef Py_ssize_t i, j, k, x
    for j in range(n + 1):
        row[j] = weights[j] * weight_scale
    all_orders(row, n, t, order, denominator, 1, False)
    for x in range(dim):
        for j in range(n + 1):
            row[j] = weights[j] * weight_scale * (points[j * dim + x] - origin[x])
        all_orders(row, n, t, order, out + x, dim, False)
        for k in range(order + 1):
            total, binomial = out[k * dim + x], 1
            for i in range(1, min(k, n) + 1):
                if k <= TABLED_DEGREE:
                    binomial = BINOMIALS[k][i]
                else:
                    binomial = binomial * (k - i + 1) / i
                total -= binomial * (denominator[i] * out[(k - i) * dim + x])
            out[k * dim + x] = total / denominator[0]
        out[x] += origin[x]
