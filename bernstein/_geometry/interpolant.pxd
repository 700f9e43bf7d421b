# The polynomial of degree 8 through a function's values at Chebyshev points of [0, 1].
#
# Bounds on each of two curves are as wide as the curves are bent, however small the gap
# between them. This is used for the gap itself, so its error shrinks with the gap.

from libc.math cimport fabs

from bernstein._algebra.roots.isolation cimport sign_changes


cdef extern from * nogil:
    """
    /* (1 - cos(j pi / 8)) / 2 */
    static const double CHEBYSHEV_POINTS[9] = {
        0, 0.038060233744356624, 0.14644660940672624, 0.30865828381745514, 0.5,
        0.6913417161825449, 0.8535533905932737, 0.9619397662556434, 1};
    """
    const double CHEBYSHEV_POINTS[9]


cdef enum:
    FIT_DEGREE = 8
    # Samples stand for a part of a segment whose width in the parameter, times the
    # degree, is at most this. No basis function can then rise and fall between two.
    WIDEST_SAMPLED = 16
    # An interval of doubles in [0, 1] is not halved more often than this.
    MOST_BISECTIONS = 60


cdef struct Interpolant:
    double coefficients[FIT_DEGREE + 1]  # in the Bernstein basis
    double least, most  # of the coefficients
    # The size of the last two Chebyshev coefficients. Those of a smooth function fall
    # geometrically, so this exceeds all that were left out.
    double error


cdef inline double chebyshev_point(
    Py_ssize_t j, double low, double high
) noexcept nogil:
    return low + CHEBYSHEV_POINTS[j] * (high - low) if j < FIT_DEGREE else high


cdef inline void interpolate(Interpolant* fit, const double* values) noexcept nogil:
    cdef double differences[FIT_DEGREE + 1]
    cdef double* c = fit.coefficients
    cdef double last = 0, before_last = 0, term, node
    cdef Py_ssize_t j, k, m
    for j in range(FIT_DEGREE + 1):
        differences[j] = values[j]
        term = (values[j] - values[0]) * (
            -1 if j % 2 else 1 if j % FIT_DEGREE else 0.5
        )
        last += term
        before_last += term * (1 - 2 * CHEBYSHEV_POINTS[j])
    fit.error = (fabs(last) + 2 * fabs(before_last)) / <double>FIT_DEGREE
    for k in range(1, FIT_DEGREE + 1):
        for j in range(FIT_DEGREE, k - 1, -1):
            differences[j] = (differences[j] - differences[j - 1]) / (
                CHEBYSHEV_POINTS[j] - CHEBYSHEV_POINTS[j - k]
            )
    # Horner's rule on Newton's form. Each factor (u - node) raises the degree to m.
    c[0] = differences[FIT_DEGREE]
    for m in range(1, FIT_DEGREE + 1):
        node, term = CHEBYSHEV_POINTS[FIT_DEGREE - m], differences[FIT_DEGREE - m]
        c[m] = term + (1 - node) * c[m - 1]
        for k in range(m - 1, 0, -1):
            c[k] = term + (k * (1 - node) * c[k - 1] - (m - k) * node * c[k]) / m
        c[0] = term - node * c[0]
    fit.least = fit.most = c[0]
    for k in range(1, FIT_DEGREE + 1):
        fit.least, fit.most = min(fit.least, c[k]), max(fit.most, c[k])


cdef inline Py_ssize_t extremes_of(
    const Interpolant* fit, double* places, double* root_room
) noexcept nogil:
    """Write where it turns, in order, and return how often: at most 7 times."""
    cdef double steps[FIT_DEGREE]
    cdef Py_ssize_t k
    for k in range(FIT_DEGREE):
        steps[k] = fit.coefficients[k + 1] - fit.coefficients[k]
    return sign_changes(steps, FIT_DEGREE - 1, places, root_room)
