"""The product of polynomials in the Bernstein basis.

    C(m + n, k) c_k = Σ_i C(m, i) a_i · C(n, k - i) b_(k-i)

`add_product` sums this in doubles, for the inner loops of geometric queries.

Products that become curves hold every factor as a double-double fraction and a
separate exponent. So nothing overflows, and c_k is the exact result rounded once unless
its terms cancel to 1e-16. That is what lets the square of a polynomial keep its double
roots.
"""

cimport numpy as cnp
from libc.string cimport memcpy

from bernstein._algebra.products.convolution cimport (
    Terms, convolve, new_terms, set_to_binomials, set_to_products, size_of_terms,
)
from bernstein._core.array_checks cimport contiguous, empty_vector
from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, copy_below_one, times_two_to,
)
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()

cdef enum:
    # The rows of Pascal's triangle that `fill_binomials` gives exactly.
    PASCAL_ROWS = 52
    # What a term of a rounded product costs, in multiply-adds.
    TERM_WORK = 5


cdef struct Multiplier:
    # What the rounded products of one pair of degrees share.
    Terms a_binomials, b_binomials, divisors, a, b


cdef struct Operand:
    # Curves with points (degree + 1, count, dim) and weights (degree + 1, count).
    const double* points
    const double* weights  # NULL for polynomials
    Py_ssize_t degree, count, dim


cdef double ONE = 1
cdef double[PASCAL_ROWS][PASCAL_ROWS] PASCAL
cdef Terms[PASCAL_ROWS] PASCAL_TERMS
cdef cnp.ndarray PASCAL_MEMORY = empty_vector(PASCAL_ROWS * size_of_terms(PASCAL_ROWS))


cdef void fill_pascal() noexcept:
    cdef double* free = <double*>PASCAL_MEMORY.data
    cdef Py_ssize_t n
    for n in range(<Py_ssize_t>PASCAL_ROWS):
        fill_binomials(PASCAL[n], n)
        PASCAL_TERMS[n] = new_binomials(&free, n)


fill_pascal()


cdef void add_product(
    double* out, const double* a, Py_ssize_t a_stride, Py_ssize_t m,
    const double* b, Py_ssize_t b_stride, Py_ssize_t n, double factor,
) noexcept nogil:
    cdef Py_ssize_t k, i
    cdef double total
    for k in range(m + n + 1):
        if m + n < PASCAL_ROWS:
            total = 0
            for i in range(max(k - n, 0), min(k, m) + 1):
                total += (PASCAL[m][i] * PASCAL[n][k - i]) * (
                    a[i * a_stride] * b[(k - i) * b_stride]
                )
            total /= PASCAL[m + n][k]
        else:
            total = mean_of_terms(a, a_stride, m, b, b_stride, n, k)
        out[k] += factor * total


cdef double mean_of_terms(
    const double* a, Py_ssize_t a_stride, Py_ssize_t m,
    const double* b, Py_ssize_t b_stride, Py_ssize_t n, Py_ssize_t k,
) noexcept nogil:
    """c_k as a weighted mean of the a_i b_(k-i). The weights are built outwards from
    the largest, the mode of the hypergeometric distribution, so none overflows."""
    cdef Py_ssize_t mode = (k + 1) * (m + 1) // (m + n + 2), i
    cdef double total = a[mode * a_stride] * b[(k - mode) * b_stride]
    cdef double weight = 1, weights = 1
    for i in range(mode + 1, min(k, m) + 1):
        weight *= <double>((m - i + 1) * (k - i + 1)) / (i * (n - k + i))
        total += weight * (a[i * a_stride] * b[(k - i) * b_stride])
        weights += weight
    weight = 1
    for i in range(mode - 1, max(k - n, 0) - 1, -1):
        weight *= <double>((i + 1) * (n - k + i + 1)) / ((m - i) * (k - i))
        total += weight * (a[i * a_stride] * b[(k - i) * b_stride])
        weights += weight
    return total / weights


cdef Py_ssize_t product_workspace_size(Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    return 2 * (size_of_terms(m) + size_of_terms(n)) + size_of_terms(m + n)


cdef Terms new_binomials(double** free, Py_ssize_t n) noexcept nogil:
    cdef Terms row = new_terms(free, n)
    set_to_binomials(row)
    return row


cdef inline Terms binomials(double** free, Py_ssize_t n) noexcept nogil:
    return PASCAL_TERMS[n] if n < PASCAL_ROWS else new_binomials(free, n)


cdef void prepare(
    Multiplier* multiplier, Py_ssize_t m, Py_ssize_t n, double* free
) noexcept nogil:
    multiplier.a_binomials, multiplier.a = binomials(&free, m), new_terms(&free, m)
    multiplier.b_binomials, multiplier.b = binomials(&free, n), new_terms(&free, n)
    multiplier.divisors = binomials(&free, m + n)


cdef void multiply(
    const Multiplier* multiplier, double* out, Py_ssize_t out_stride,
    const double* a, Py_ssize_t a_stride, const double* b, Py_ssize_t b_stride,
    double tilt,
) noexcept nogil:
    """`out` may be one of the factors. A `b` of NULL is the constant 1."""
    cdef Terms b_terms = multiplier.b_binomials
    set_to_products(multiplier.a, multiplier.a_binomials, a, a_stride)
    if b != NULL:
        b_terms = multiplier.b
        set_to_products(b_terms, multiplier.b_binomials, b, b_stride)
    convolve(multiplier.a, b_terms, multiplier.divisors, tilt, out, out_stride)


def multiply_columns(first, second):
    """Multiply the columns of (m + 1, ...) by those of (n + 1, ...).

    The second may have a single column, which all share.
    """
    cdef cnp.ndarray b = contiguous(second, cnp.NPY_DOUBLE)
    cdef Py_ssize_t columns = cnp.PyArray_SIZE(b) // b.shape[0]
    return column_products(first, <double*>b.data, b.shape[0] - 1, columns)


def elevate_columns(coefficients, Py_ssize_t by):
    """The columns of (m + 1, ...) times the constant 1 of degree `by`."""
    return column_products(coefficients, NULL, by, 1)


cdef cnp.ndarray column_products(
    first, const double* b, Py_ssize_t n, Py_ssize_t b_columns
):
    cdef cnp.ndarray a = contiguous(first, cnp.NPY_DOUBLE)
    cdef Py_ssize_t m = a.shape[0] - 1, columns = cnp.PyArray_SIZE(a) // (m + 1), c
    cdef cnp.ndarray result = with_degree(a, a.ndim, m + n)
    cdef Multiplier multiplier
    cdef Workspace work
    open_workspace(&work)
    try:
        prepare(&multiplier, m, n, take_doubles(&work, product_workspace_size(m, n)))
        for c in range(columns):
            spend(&work, TERM_WORK * (m + 2) * (n + 2))
            multiply(
                &multiplier, <double*>result.data + c, columns, <double*>a.data + c,
                columns, b + c if b_columns > 1 else b, b_columns, 0,
            )
    finally:
        close_workspace(&work)
    return result


cdef cnp.ndarray with_degree(cnp.ndarray model, int ndim, Py_ssize_t degree):
    """An empty array with the first `ndim` axes of `model`, but of another degree."""
    cdef cnp.npy_intp shape[64]
    memcpy(shape, model.shape, ndim * sizeof(cnp.npy_intp))
    shape[0] = degree + 1
    return cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)


cdef Operand operand_of(cnp.ndarray points, cnp.ndarray weights):
    cdef Operand factor = Operand(
        <double*>points.data, NULL, points.shape[0] - 1,
        points.shape[1] * points.shape[2], points.shape[3],
    )
    if weights is not None:
        factor.weights = <double*>weights.data
    return factor


def multiply_rationals(
    cnp.ndarray points not None, weights, cnp.ndarray other_points not None,
    other_weights,
):
    """The points and weights of a product, coordinate by coordinate.

    The arrays are those of `Pieces`. The first factor is rational, and one factor may
    have a single coordinate.
    """
    cdef Operand b = operand_of(other_points, other_weights)
    model = other_points if b.dim > points.shape[3] else points
    return rational_products(operand_of(points, weights), b, model)


def elevate_rationals(cnp.ndarray points not None, weights, Py_ssize_t by):
    cdef Operand one = Operand(&ONE, NULL, by, 0, 0)  # with no steps between its points
    return rational_products(operand_of(points, weights), one, points)


cdef tuple rational_products(Operand a, Operand b, cnp.ndarray model):
    cdef Py_ssize_t m = a.degree, n = b.degree, dim = model.shape[3], curve, x, k
    cdef Py_ssize_t count = a.count
    cdef Py_ssize_t a_stride = count * a.dim, b_stride = b.count * b.dim
    cdef cnp.ndarray points = with_degree(model, 4, m + n)
    cdef cnp.ndarray weights = with_degree(model, 3, m + n)
    cdef double* a_weights
    cdef double* b_weights
    cdef double* a_row
    cdef double* b_row
    cdef double* denominator
    cdef double* out
    cdef const double* a_column
    cdef const double* b_column
    cdef int exponent, scale
    cdef Multiplier multiplier
    cdef Workspace work
    open_workspace(&work)
    try:
        prepare(&multiplier, m, n, take_doubles(&work, product_workspace_size(m, n)))
        a_weights, a_row = take_doubles(&work, m + 1), take_doubles(&work, m + 1)
        b_weights = take_doubles(&work, n + 1) if b.weights != NULL else NULL
        b_row = take_doubles(&work, n + 1)
        for curve in range(count):
            denominator = <double*>weights.data + curve
            scale = copy_around_one(a_weights, a.weights + curve, count, m + 1)
            if b_weights != NULL:
                copy_around_one(b_weights, b.weights + curve, count, n + 1)
            spend(&work, TERM_WORK * (m + 2) * (n + 2))
            multiply(&multiplier, denominator, count, a_weights, 1, b_weights, 1, 0)
            for x in range(dim):
                spend(&work, TERM_WORK * (m + 2) * (n + 2))
                a_column = a.points + curve * a.dim + (x if a.dim > 1 else 0)
                b_column = b.points + curve * b.dim + (x if b.dim > 1 else 0)
                out = <double*>points.data + curve * dim + x
                exponent = numerator_of(a_row, a_column, a_stride, a_weights, m)
                exponent += numerator_of(b_row, b_column, b_stride, b_weights, n)
                multiply(&multiplier, out, count * dim, a_row, 1, b_row, 1, 0)
                for k in range(m + n + 1):
                    out[k * count * dim] = times_two_to(
                        out[k * count * dim] / denominator[k * count], exponent
                    )
                keep_repeats(
                    out, count * dim, a_column, a_stride, m, b_column, b_stride, n
                )
                keep_repeats(
                    out + (m + n) * count * dim, -count * dim,
                    a_column + m * a_stride, -a_stride, m,
                    b_column + n * b_stride, -b_stride, n,
                )
            if b_weights == NULL:  # then the weights keep their scale
                for k in range(m + n + 1):
                    denominator[k * count] = times_two_to(denominator[k * count], scale)
    finally:
        close_workspace(&work)
    return points, weights


cdef int numerator_of(
    double* out, const double* points, Py_ssize_t stride, const double* weights,
    Py_ssize_t degree,
) noexcept nogil:
    """Write the weights times the points / 2^e, and return e."""
    cdef int exponent = copy_below_one(out, points, stride, degree + 1)
    cdef Py_ssize_t k
    if weights != NULL:
        for k in range(degree + 1):
            out[k] *= weights[k]
    return exponent


cdef void keep_repeats(
    double* out, Py_ssize_t stride, const double* a, Py_ssize_t a_stride, Py_ssize_t m,
    const double* b, Py_ssize_t b_stride, Py_ssize_t n,
) noexcept nogil:
    """Points that come from one repeated end point alone stay exactly equal to it."""
    cdef Py_ssize_t k
    for k in range(m + n + 1):
        if a[min(k, m) * a_stride] != a[0] or b[min(k, n) * b_stride] != b[0]:
            return
        out[k * stride] = a[0] * b[0]


def differentiate_rationals(
    cnp.ndarray points not None, cnp.ndarray weights not None,
    cnp.ndarray breaks not None, Py_ssize_t order,
):
    """The points and weights of a derivative, for the arrays of `Pieces`.

    Derivative k of N_0 / w is N_k / w^(k+1), with N_k = N'_(k-1) w - k N_(k-1) w'.
    Powers of two are kept apart in `exponents`, so only the result has to fit a double.
    """
    cdef Operand a = operand_of(points, weights)
    cdef Py_ssize_t n = a.degree, size = (order + 1) * n + 1, members = points.shape[2]
    cdef Py_ssize_t stride = a.count * a.dim, curve, x, j, k
    cdef cnp.ndarray new_points = with_degree(points, 4, size - 1)
    cdef cnp.ndarray new_weights = with_degree(points, 3, size - 1)
    cdef double* w
    cdef double* power
    cdef double* numerators
    cdef double* row
    cdef double* exponents
    cdef double* room
    cdef const double* ends
    cdef double width
    cdef int shift, width_exponent
    cdef Multiplier multiplier
    cdef Workspace work
    open_workspace(&work)
    try:
        w, power = take_doubles(&work, n + 1), take_doubles(&work, size)
        numerators = take_doubles(&work, size * a.dim)
        exponents = take_doubles(&work, a.dim)
        room = take_doubles(&work, product_workspace_size(size, n))
        for curve in range(a.count):
            ends = <double*>breaks.data + curve // members
            width_exponent = binary_exponent(ends[1] - ends[0])
            width = times_two_to(ends[1] - ends[0], -width_exponent)
            copy_around_one(w, a.weights + curve, a.count, n + 1)
            memcpy(power, w, (n + 1) * sizeof(double))
            for x in range(a.dim):
                row = numerators + x * size
                exponents[x] = copy_below_one(
                    row, a.points + curve * a.dim + x, stride, n + 1
                )
                # An offset has no derivative, but its rounding errors would.
                for j in range(n, -1, -1):
                    row[j] = (row[j] - row[0]) * w[j]
            for k in range(1, order + 1):
                prepare(&multiplier, k * n, n, room)
                multiply(&multiplier, power, 1, power, 1, w, 1, 0)
                shift = copy_around_one(power, power, 1, (k + 1) * n + 1)
                for x in range(a.dim):
                    spend(&work, 2 * TERM_WORK * (k * n + 2) * (n + 2))
                    row = numerators + x * size
                    quotient_rule(&multiplier, row, w, k, width)
                    exponents[x] += copy_below_one(row, row, 1, (k + 1) * n + 1)
                    exponents[x] -= shift + width_exponent
            for j in range(size):
                (<double*>new_weights.data)[j * a.count + curve] = power[j]
                row = <double*>new_points.data + j * stride + curve * a.dim
                for x in range(a.dim):
                    row[x] = times_two_to(
                        numerators[x * size + j] / power[j], <int>exponents[x]
                    )
    finally:
        close_workspace(&work)
    return new_points, new_weights


cdef void quotient_rule(
    const Multiplier* multiplier, double* a, const double* w, Py_ssize_t power,
    double width,
) noexcept nogil:
    """Replace a by (a'w - power * aw') / width, in the degree of aw.

    The degree of a is `power` times that of w. In s = t / (1 - t) the terms are
    (i - power * j) a_i w_j s^(i+j-1), so those that cancel are never formed;
    d/dt = (1 + s)² d/ds then mixes three neighbours.
    """
    cdef Py_ssize_t n = multiplier.divisors.degree, k
    cdef double previous = 0, total
    multiply(multiplier, a, 1, a, 1, w, 1, power)
    for k in range(n + 1):
        total = 2 * a[k]
        if k < n:
            total += (n - k) / (k + 1.0) * a[k + 1]
        total += k / (n - k + 1.0) * previous
        previous, a[k] = a[k], total / width
