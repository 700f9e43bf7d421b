# Polynomials of degree m as rows of balls a_j, which stand for Σ a_j U^j V^(m-j) with
# U = t - start and V = end - t. Here a product is a convolution and a derivative has
# integer factors, so few steps round. On [0, 1], a_j is C(m, j) times the Bernstein
# coefficient.

from bernstein._algebra.bounds.ball cimport (
    Ball, Precision, add, at, copy, divide, minus_double, multiply, set_double,
    set_integer, times,
)


cdef struct ControlColumn:
    # One coordinate of one segment of one curve.
    const double* points
    const double* weights  # NULL if there are none, or if they are all equal
    Py_ssize_t degree, point_step, weight_step
    double start, end


cdef inline void set_binomials(Precision* p, Ball* row, Py_ssize_t m) noexcept nogil:
    cdef Py_ssize_t j
    set_integer(p, row, 1)
    for j in range(m // 2):
        times(p, at(p, row, j + 1), at(p, row, j), m - j)
        set_integer(p, p.spare, j + 1)
        divide(p, at(p, row, j + 1), at(p, row, j + 1), p.spare)
    for j in range(m // 2 + 1, m + 1):
        copy(p, at(p, row, j), at(p, row, m - j))


cdef inline void load_column(
    Precision* p, const ControlColumn* column, const Ball* binomials, Ball* numerator,
    Ball* denominator,
) noexcept nogil:
    """The curve less its first point, so that a constant is exactly zero. The
    denominator is written only if there are weights."""
    cdef Py_ssize_t j
    cdef const Ball* factor
    cdef Ball* term
    for j in range(column.degree + 1):
        factor = at(p, binomials, j)
        if column.weights != NULL:
            term = at(p, denominator, j)
            set_double(p, term, column.weights[j * column.weight_step], 0)
            multiply(p, term, term, factor)
            factor = term
        term = at(p, numerator, j)
        set_double(p, term, column.points[j * column.point_step], 0)
        minus_double(p, term, term, column.points[0])
        multiply(p, term, term, factor)


cdef inline void differentiate(
    Precision* p, Ball* out, const Ball* a, Py_ssize_t m, Ball* spare
) noexcept nogil:
    """d/dt is ∂/∂U - ∂/∂V. The result has degree m - 1, and may take the place of a."""
    cdef Py_ssize_t j
    for j in range(m):
        times(p, spare, at(p, a, j), m - j)
        times(p, at(p, out, j), at(p, a, j + 1), j + 1)
        add(p, at(p, out, j), at(p, out, j), spare, -1)


cdef inline void add_ball_product(
    Precision* p, Ball* out, const Ball* a, Py_ssize_t m, const Ball* b, Py_ssize_t n,
    Ball* spare,
) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(m + 1):
        for j in range(n + 1):
            multiply(p, spare, at(p, a, i), at(p, b, j))
            add(p, at(p, out, i + j), at(p, out, i + j), spare, 1)


cdef inline void set_zeros(Precision* p, Ball* row, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(count):
        set_integer(p, at(p, row, j), 0)


cdef inline void ball_value(
    Precision* p, Ball* out, const Ball* a, Py_ssize_t m, const Ball* powers_of_u,
    const Ball* v, Ball* spare,
) noexcept nogil:
    """Horner's rule in V."""
    cdef Py_ssize_t j
    copy(p, out, a)
    for j in range(1, m + 1):
        multiply(p, out, out, v)
        multiply(p, spare, at(p, a, j), at(p, powers_of_u, j))
        add(p, out, out, spare, 1)


cdef inline void divide_by_width(
    Precision* p, Ball* x, const ControlColumn* column, Py_ssize_t power, Ball* spare
) noexcept nogil:
    """x / (end - start)^power. `spare` is room for two balls."""
    cdef Ball* width = at(p, spare, 1)
    set_double(p, width, column.end, 0)
    minus_double(p, width, width, column.start)
    set_integer(p, spare, 1)
    for _ in range(power):
        multiply(p, spare, spare, width)
    divide(p, x, x, spare)
