"""Operations that are linear in the control points: affine maps, and the derivatives
and antiderivatives of polynomials. What overflows is left not finite."""

cimport numpy as cnp
from libc.string cimport memset

from bernstein._core.arrays cimport new_floats
from bernstein._core.numbers.lane cimport WIDTH, lane, load, save, splat
from bernstein._core.pieces cimport (
    Pieces, empty_pieces, pieces_from, points_to_fill, weights_to_fill,
)
from bernstein._core.toolkit.vectors cimport are_finite
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()


def reverse(Pieces pieces not None):
    """The curves run backwards over the same domain; None if a segment is too narrow
    to be told from its neighbour there."""
    cdef Py_ssize_t last = pieces.segments, members = pieces.members, i
    cdef const double* old = pieces.curves.breaks
    cdef double* new
    breaks = pieces.breaks
    if last > 1:
        breaks = new_floats(1, last + 1)
        new = <double*>cnp.PyArray_DATA(breaks)
        new[0] = old[0]
        for i in range(1, last + 1):
            new[i] = old[0] + (old[last] - old[last - i]) if i < last else old[last]
            if not new[i] > new[i - 1]:
                return None
    cdef Pieces result = empty_pieces(
        pieces.degree, members, pieces.dim, pieces.curves.weights != NULL, breaks
    )
    cdef Py_ssize_t rows = (pieces.degree + 1) * last
    copy_backwards(
        points_to_fill(result), pieces.curves.points, rows, members * pieces.dim
    )
    if pieces.curves.weights != NULL:
        copy_backwards(weights_to_fill(result), pieces.curves.weights, rows, members)
    return result


cdef void copy_backwards(
    double* out, const double* values, Py_ssize_t rows, Py_ssize_t columns
) noexcept nogil:
    cdef Py_ssize_t row, c
    for row in range(rows):
        for c in range(columns):
            out[row * columns + c] = values[(rows - 1 - row) * columns + c]


def transform(Pieces pieces not None, cnp.ndarray matrix, cnp.ndarray offset):
    """The image under x -> matrix @ x + offset, which acts on the control points.

    Each of the two is None, or a contiguous float64 array that may have no axes.
    """
    cdef bint is_full = matrix is not None and matrix.ndim == 2
    cdef Py_ssize_t dim = pieces.dim, new_dim = matrix.shape[0] if is_full else dim
    cdef Py_ssize_t count = (pieces.degree + 1) * pieces.segments * pieces.members
    cdef Py_ssize_t step = offset is not None and offset.ndim == 1, i, x, j
    cdef const double* entries = NULL if matrix is None else <double*>matrix.data
    cdef const double* shift = NULL if offset is None else <double*>offset.data
    cdef const double* point
    cdef double total
    cdef Pieces result = with_new_points(pieces, new_dim)
    cdef Workspace work
    open_workspace(&work)
    try:
        # Not BLAS, whose rounding depends on the row: equal points must stay equal.
        for i in range(count):
            spend(&work, dim * new_dim)
            point = pieces.curves.points + i * dim
            for x in range(new_dim):
                if is_full:
                    total = entries[x * dim] * point[0]
                    for j in range(1, dim):
                        total += entries[x * dim + j] * point[j]
                else:
                    total = point[x] if entries == NULL else entries[0] * point[x]
                if shift != NULL:
                    total += shift[x * step]
                points_to_fill(result)[i * new_dim + x] = total
    finally:
        close_workspace(&work)
    return result


def scale(Pieces pieces not None, double factor, double divisor):
    cdef Pieces result = with_new_points(pieces, pieces.dim)
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(pieces.points)):
        points_to_fill(result)[i] = pieces.curves.points[i] * factor / divisor
    return result


cdef Pieces with_new_points(Pieces pieces, Py_ssize_t dim):
    cdef cnp.npy_intp[4] shape = [
        pieces.degree + 1, pieces.segments, pieces.members, dim
    ]
    points = cnp.PyArray_SimpleNew(4, shape, cnp.NPY_DOUBLE)
    return pieces_from(points, pieces.weights, pieces.breaks)


def has_equal_weights(Pieces pieces not None):
    """Whether every segment is a polynomial."""
    cdef Py_ssize_t count = pieces.segments * pieces.members, i
    if pieces.curves.weights != NULL:
        for i in range(pieces.degree * count):
            if pieces.curves.weights[i] != pieces.curves.weights[i + count]:
                return False
    return True


def polynomial_derivative(Pieces pieces not None, Py_ssize_t order):
    """For an order of at least 1; None if it overflows. Weights, which must be equal,
    become 1."""
    cdef Py_ssize_t n = pieces.degree, inner = pieces.members * pieces.dim, i
    cdef Py_ssize_t row = pieces.segments * inner
    cdef Pieces result = empty_pieces(
        max(n - order, 0), pieces.members, pieces.dim, pieces.curves.weights != NULL,
        pieces.breaks,
    )
    cdef bint fits
    cdef Workspace work
    if result.curves.weights != NULL:
        for i in range((result.degree + 1) * pieces.segments * pieces.members):
            weights_to_fill(result)[i] = 1
    if order > n:
        memset(points_to_fill(result), 0, row * sizeof(double))
        return result
    open_workspace(&work)
    try:
        # A difference can overflow where the derivative does not. Halving is exact.
        fits = differentiate(&work, result, pieces, order, 1) or (
            differentiate(&work, result, pieces, order, 0.5)
        )
    finally:
        close_workspace(&work)
    return result if fits else None


cdef bint differentiate(
    Workspace* work, Pieces result, Pieces pieces, Py_ssize_t order, double half
) except -1 nogil:
    """Each order replaces the points by degree * (W_(k+1) - W_k) / width. Returns
    whether all are finite."""
    cdef Py_ssize_t inner = pieces.members * pieces.dim, row = pieces.segments * inner
    cdef Py_ssize_t n, k, segment, done, step, i
    cdef const double* breaks = pieces.curves.breaks
    cdef const double* source = pieces.curves.points
    cdef const double* a
    cdef double* spare = take_doubles(work, pieces.degree * row) if order > 1 else NULL
    cdef double* target
    cdef double* out
    cdef double width, factor
    # Zero times a number is NaN unless that is finite, and a NaN stays in a sum.
    cdef lane widths, slopes, zeros = splat(0)
    cdef double zero = 0
    for n in range(pieces.degree, result.degree, -1):
        target = points_to_fill(result) if n == result.degree + 1 else spare
        factor = n / half
        for k in range(n):
            spend(work, row)
            a, out = source + k * row, target + k * row
            # With one column, a lane runs along the segments, and else along the
            # columns. The compiler cannot be relied on to vectorise either.
            done = row - row % WIDTH if inner == 1 else 0
            for step in range(done // WIDTH):
                i = step * WIDTH
                widths = load(breaks + i + 1) - load(breaks + i)
                slopes = lane_of_steps(a + i, row, half) / widths * factor
                save(out + i, slopes)
                zeros = zeros + slopes * 0.0
            for segment in range(done, pieces.segments):
                width, i = breaks[segment + 1] - breaks[segment], segment * inner
                widths = splat(width)
                while i + WIDTH <= (segment + 1) * inner:
                    slopes = lane_of_steps(a + i, row, half) / widths * factor
                    save(out + i, slopes)
                    zeros = zeros + slopes * 0.0
                    i += WIDTH
                for i in range(i, (segment + 1) * inner):
                    out[i] = (half * a[i + row] - half * a[i]) / width * factor
                    zero += out[i] * 0
        source = target
    return zero == 0 and are_finite(<double*>&zeros, WIDTH)


cdef inline lane lane_of_steps(
    const double* a, Py_ssize_t row, double half
) noexcept nogil:
    return half * load(a + row) - half * load(a)


def antiderivative(Pieces pieces not None):
    """For polynomials: zero at the start of the domain, and continuous at breaks."""
    cdef Py_ssize_t n = pieces.degree, inner = pieces.members * pieces.dim
    cdef Py_ssize_t row = pieces.segments * inner, segment, c, k
    cdef Pieces result = empty_pieces(
        n + 1, pieces.members, pieces.dim, False, pieces.breaks
    )
    cdef double* out = points_to_fill(result)
    cdef const double* breaks = pieces.curves.breaks
    cdef double step, before, total
    cdef Workspace work
    open_workspace(&work)
    try:
        for segment in range(pieces.segments):
            spend(&work, (n + 2) * inner)
            step = (breaks[segment + 1] - breaks[segment]) / (n + 1)
            for c in range(segment * inner, (segment + 1) * inner):
                out[c] = before = out[(n + 1) * row + c - inner] if segment else 0
                total = 0
                for k in range(n + 1):
                    total += step * pieces.curves.points[k * row + c]
                    out[(k + 1) * row + c] = before + total
    finally:
        close_workspace(&work)
    return result
