# The line, quadratic or cubic that a planar segment is, if it is one to rounding.

from libc.float cimport DBL_EPSILON
from libc.math cimport ceil, fabs, hypot, log10, pow, rint

from bernstein._core.toolkit.curves cimport Curves, control_point


cdef inline void measure_slack(const Curves* curves, double* slack) noexcept nogil:
    """What raising the degree, and rounding the result, may do to each coordinate."""
    cdef Py_ssize_t i
    slack[0] = slack[1] = 0
    for i in range(2 * (curves.degree + 1) * curves.segments):
        slack[i & 1] = max(slack[i & 1], fabs(curves.points[i]))
    for i in range(2):
        slack[i] *= 4 * curves.degree * DBL_EPSILON


cdef inline Py_ssize_t simplest_form(
    const Curves* curves, Py_ssize_t segment, const double* slack, double* points
) noexcept nogil:
    """Its degree, or 0 if there is none. `points` gets all but the first point."""
    cdef Py_ssize_t n = curves.degree, step = 2 * curves.segments, degree, x
    cdef const double* first = control_point(curves, 0, segment, 0)
    if is_polynomial(curves, segment):
        for degree in range(1, min(max(n, 1), 3) + 1):
            if lower_coordinate(first, step, n, degree, slack[0], points) and (
                lower_coordinate(first + 1, step, n, degree, slack[1], points + 1)
            ):
                return degree
    for x in range(2):
        points[x] = first[n * step + x]
    return stays_on_chord(first, step, n, max(slack[0], slack[1]))


cdef inline bint is_polynomial(
    const Curves* curves, Py_ssize_t segment
) noexcept nogil:
    """Weights in a geometric progression change only the pace along a segment."""
    if curves.weights == NULL:
        return True
    cdef const double* w = curves.weights + segment
    cdef Py_ssize_t step = curves.segments, j
    cdef double ratio
    for j in range(1, curves.degree):
        ratio = w[(j + 1) * step] / w[j * step]
        if fabs(ratio - w[step] / w[0]) > 8 * DBL_EPSILON * ratio:
            return False
    return True


cdef inline bint lower_coordinate(
    const double* c, Py_ssize_t step, Py_ssize_t n, Py_ssize_t degree, double slack,
    double* out,
) noexcept nogil:
    """Write the coefficients of this degree that have the same ends and end slopes.

    True if raising their degree gives the original ones back.
    """
    cdef double first = c[0], last = c[n * step], inner, raised, share
    cdef double differences[4]
    cdef Py_ssize_t j, k
    if degree >= n:
        for j in range(degree):
            out[2 * j] = c[min(j + 1, n) * step]
        return True
    differences[0], differences[degree] = first, last
    if degree > 1:
        differences[1] = first + (c[step] - first) * n / degree
        inner = last + (c[(n - 1) * step] - last) * n / degree
        differences[degree - 1] = inner if degree == 3 else (differences[1] + inner) / 2
    for j in range(degree):
        out[2 * j] = differences[j + 1]
    for k in range(1, degree + 1):
        for j in range(degree, k - 1, -1):
            differences[j] -= differences[j - 1]
    # Coefficient j at degree n is Σ_k C(j, k) C(degree, k) / C(n, k) times the k-th
    # forward difference.
    for j in range(1, n):
        raised, share = 0, 1
        for k in range(degree):
            share *= <double>((j - k) * (degree - k)) / ((n - k) * (k + 1))
            raised += share * differences[k + 1]
        if not fabs(first + raised - c[j * step]) <= slack:
            return False
    for j in range(degree - 1):
        # A retracted handle must stay on its end, or it would turn the tangent there.
        if fabs(out[2 * j] - first) <= slack / 2:
            out[2 * j] = first
        elif fabs(out[2 * j] - last) <= slack / 2:
            out[2 * j] = last
        else:
            out[2 * j] = shortened(out[2 * j], slack / 2)
    return True


cdef inline double shortened(double value, double slack) noexcept nogil:
    """Recovers a decimal of a few digits from a value that rounding has blurred."""
    cdef double scale = pow(10, -ceil(log10(1_000 * slack)))
    cdef double decimal = rint(value * scale) / scale
    return decimal if fabs(decimal - value) <= slack else value


cdef inline bint stays_on_chord(
    const double* first, Py_ssize_t step, Py_ssize_t n, double slack
) noexcept nogil:
    """Whatever its weights, a segment is as near to its chord as its control points."""
    cdef double dx = first[n * step] - first[0], dy = first[n * step + 1] - first[1]
    cdef double length = hypot(dx, dy), x, y, along
    cdef Py_ssize_t j
    if length > 0:
        dx, dy = dx / length, dy / length
    for j in range(1, n):
        x, y = first[j * step] - first[0], first[j * step + 1] - first[1]
        along = min(max(x * dx + y * dy, 0), length)
        if not hypot(x - along * dx, y - along * dy) <= slack:
            return False
    return True
