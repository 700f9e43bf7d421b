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
    Terms, convolve, set_to_binomials, set_to_products, size_of_terms, terms_in,
)
from bernstein._core.arrays cimport contiguous, floats_of, new_floats
from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, copy_below_one, times_two_to,
)
from bernstein._core.pieces cimport (
    Pieces, empty_pieces, points_to_fill, weights_to_fill,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

import numpy as np

cnp.import_array()

cdef enum:
    # The rows of Pascal's triangle that `fill_binomials` gives exactly.
    PASCAL_ROWS = 52
    # What a term of a rounded product costs, in multiply-adds.
    TERM_WORK = 5


cdef struct Multiplier:
    # What the rounded products of one pair of degrees share.
    Terms a_binomials, b_binomials, divisors, a, b
    double* rooms[5]  # for those; NULL where Pascal's triangle serves


cdef double ONE = 1
cdef double[PASCAL_ROWS][PASCAL_ROWS] PASCAL
cdef Terms[PASCAL_ROWS] PASCAL_TERMS
cdef cnp.ndarray PASCAL_MEMORY = new_floats(1, PASCAL_ROWS * size_of_terms(PASCAL_ROWS))


cdef void fill_pascal() noexcept:
    cdef double* room = floats_of(PASCAL_MEMORY)
    cdef Py_ssize_t n
    for n in range(<Py_ssize_t>PASCAL_ROWS):
        fill_binomials(PASCAL[n], n)
        PASCAL_TERMS[n] = terms_in(room, n)
        set_to_binomials(PASCAL_TERMS[n])
        room += size_of_terms(n)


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


cdef int reserve_multiplier(
    Workspace* work, Multiplier* multiplier, Py_ssize_t m, Py_ssize_t n
) except -1 nogil:
    """For factors of up to these degrees."""
    cdef Py_ssize_t[5] degrees = [m, n, m + n, m, n]
    cdef Py_ssize_t i
    for i in range(5):
        multiplier.rooms[i] = NULL
        if i > 2 or degrees[i] >= PASCAL_ROWS:
            multiplier.rooms[i] = take_doubles(work, size_of_terms(degrees[i]))
    return 0


cdef Terms binomials_in(double* room, Py_ssize_t n) noexcept nogil:
    if n < PASCAL_ROWS:
        return PASCAL_TERMS[n]
    cdef Terms row = terms_in(room, n)
    set_to_binomials(row)
    return row


cdef void set_degrees(
    Multiplier* multiplier, Py_ssize_t m, Py_ssize_t n
) noexcept nogil:
    cdef double** rooms = multiplier.rooms
    multiplier.a_binomials = binomials_in(rooms[0], m)
    multiplier.b_binomials = binomials_in(rooms[1], n)
    multiplier.divisors = binomials_in(rooms[2], m + n)
    multiplier.a, multiplier.b = terms_in(rooms[3], m), terms_in(rooms[4], n)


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
    """The product of shapes (m + 1, ...) and (n + 1, ...), as (m + n + 1, ...).

    The operands have equally many axes, and their batches broadcast. A coefficient
    that does not fit a double is infinite, without a warning.
    """
    cdef cnp.ndarray b = contiguous(second, cnp.NPY_DOUBLE)
    if cnp.PyArray_SIZE(b) != b.shape[0] and first.shape[1:] != second.shape[1:]:
        batch = np.broadcast_shapes(first.shape[1:], second.shape[1:])
        first = np.broadcast_to(first, (len(first), *batch))
        b = contiguous(np.broadcast_to(second, (len(second), *batch)), cnp.NPY_DOUBLE)
    cdef Py_ssize_t columns = cnp.PyArray_SIZE(b) // b.shape[0]
    return column_products(first, floats_of(b), b.shape[0] - 1, columns)


def elevate_columns(coefficients, Py_ssize_t by):
    """The columns of (m + 1, ...) times the constant 1 of degree `by`."""
    return column_products(coefficients, NULL, by, 1) if by else coefficients


cdef cnp.ndarray column_products(
    first, const double* b, Py_ssize_t n, Py_ssize_t b_columns
):
    cdef cnp.ndarray a = contiguous(first, cnp.NPY_DOUBLE)
    cdef Py_ssize_t m = a.shape[0] - 1, columns = cnp.PyArray_SIZE(a) // (m + 1), c
    cdef cnp.ndarray result = with_degree(a, m + n)
    cdef Multiplier multiplier
    cdef Workspace work
    open_workspace(&work)
    try:
        reserve_multiplier(&work, &multiplier, m, n)
        set_degrees(&multiplier, m, n)
        for c in range(columns):
            spend(&work, TERM_WORK * (m + 2) * (n + 2))
            multiply(
                &multiplier, <double*>result.data + c, columns, <double*>a.data + c,
                columns, b + c if b_columns > 1 else b, b_columns, 0,
            )
    finally:
        close_workspace(&work)
    return result


cdef cnp.ndarray with_degree(cnp.ndarray model, Py_ssize_t degree):
    """An empty array with the shape of `model`, but of another degree."""
    cdef cnp.npy_intp shape[64]
    memcpy(shape, model.shape, model.ndim * sizeof(cnp.npy_intp))
    shape[0] = degree + 1
    return cnp.PyArray_SimpleNew(model.ndim, shape, cnp.NPY_DOUBLE)


def multiply_rationals(Pieces first not None, Pieces second not None):
    """The product on common segments, coordinate by coordinate.

    The first factor is rational, and one factor may have a single coordinate.
    """
    return rational_products(first, second.curves)


def elevate_rationals(Pieces pieces not None, Py_ssize_t by):
    # The constant 1, with no steps between its points.
    return rational_products(pieces, Curves(&ONE, NULL, NULL, by, 0, 0, 0))


cdef Pieces rational_products(Pieces first, Curves b):
    cdef Curves a = first.curves
    cdef Py_ssize_t m = a.degree, n = b.degree, dim = max(a.dim, b.dim), curve, x, k
    cdef Py_ssize_t count = a.segments * a.members
    cdef Py_ssize_t a_stride = count * a.dim, b_stride = b.segments * b.members * b.dim
    cdef Pieces result = empty_pieces(m + n, a.members, dim, True, first.breaks)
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
        reserve_multiplier(&work, &multiplier, m, n)
        set_degrees(&multiplier, m, n)
        a_weights, a_row = take_doubles(&work, m + 1), take_doubles(&work, m + 1)
        b_weights = take_doubles(&work, n + 1) if b.weights != NULL else NULL
        b_row = take_doubles(&work, n + 1)
        for curve in range(count):
            denominator = weights_to_fill(result) + curve
            scale = copy_around_one(a_weights, a.weights + curve, count, m + 1)
            if b_weights != NULL:
                copy_around_one(b_weights, b.weights + curve, count, n + 1)
            spend(&work, TERM_WORK * (m + 2) * (n + 2))
            multiply(&multiplier, denominator, count, a_weights, 1, b_weights, 1, 0)
            for x in range(dim):
                spend(&work, TERM_WORK * (m + 2) * (n + 2))
                a_column = a.points + curve * a.dim + (x if a.dim > 1 else 0)
                b_column = b.points + curve * b.dim + (x if b.dim > 1 else 0)
                out = points_to_fill(result) + curve * dim + x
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
    return result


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


def differentiate_rationals(Pieces pieces not None, Py_ssize_t order):
    """A derivative of rational curves. What overflows is left not finite.

    Derivative k of N_0 / w is N_k / w^(k+1), with N_k = N'_(k-1) w - k N_(k-1) w'.
    Powers of two are kept apart in `exponents`, so only the result has to fit a double.
    """
    cdef Curves a = pieces.curves
    cdef Py_ssize_t n = a.degree, size = (order + 1) * n + 1
    cdef Py_ssize_t count = a.segments * a.members, stride = count * a.dim
    cdef Py_ssize_t curve, x, j, k
    cdef Pieces result = empty_pieces(size - 1, a.members, a.dim, True, pieces.breaks)
    cdef double* w
    cdef double* power
    cdef double* numerators
    cdef double* row
    cdef double* exponents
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
        reserve_multiplier(&work, &multiplier, size, n)
        for curve in range(count):
            ends = a.breaks + curve // a.members
            width_exponent = binary_exponent(ends[1] - ends[0])
            width = times_two_to(ends[1] - ends[0], -width_exponent)
            copy_around_one(w, a.weights + curve, count, n + 1)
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
                set_degrees(&multiplier, k * n, n)
                multiply(&multiplier, power, 1, power, 1, w, 1, 0)
                shift = copy_around_one(power, power, 1, (k + 1) * n + 1)
                for x in range(a.dim):
                    spend(&work, 2 * TERM_WORK * (k * n + 2) * (n + 2))
                    row = numerators + x * size
                    differentiate_numerator(&multiplier, row, w, k, width)
                    exponents[x] += copy_below_one(row, row, 1, (k + 1) * n + 1)
                    exponents[x] -= shift + width_exponent
            for j in range(size):
                weights_to_fill(result)[j * count + curve] = power[j]
                row = points_to_fill(result) + j * stride + curve * a.dim
                for x in range(a.dim):
                    row[x] = times_two_to(
                        numerators[x * size + j] / power[j], <int>exponents[x]
                    )
    finally:
        close_workspace(&work)
    return result


cdef void differentiate_numerator(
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
