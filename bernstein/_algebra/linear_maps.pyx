"""Operations that are linear in the control points: affine maps, integrals, and the
derivatives of polynomials. What overflows is left not finite."""

cimport numpy as cnp
from libc.math cimport INFINITY, NAN, fmod, round
from libc.string cimport memset

from bernstein._algebra.integrals.segment_sums cimport (
    SegmentSums, add_integral, add_multiple, sum_segments,
)
from bernstein._core.array_checks cimport are_finite, empty_vector
from bernstein._core.numbers.lane cimport WIDTH, lane, load, save, splat
from bernstein._core.pieces cimport Pieces, empty_pieces, pieces_from
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()


def reverse(Pieces pieces not None):
    """The curves run backwards over the same domain; None if a segment is too narrow
    to be told from its neighbour there."""
    cdef Py_ssize_t last = pieces.segments, members = pieces.members, i
    cdef const double* old = pieces.break_data
    cdef double* new
    breaks = pieces.breaks
    if last > 1:
        breaks = empty_vector(last + 1)
        new = <double*>cnp.PyArray_DATA(breaks)
        new[0] = old[0]
        for i in range(1, last + 1):
            new[i] = old[0] + (old[last] - old[last - i]) if i < last else old[last]
            if not new[i] > new[i - 1]:
                return None
    cdef Pieces result = empty_pieces(
        pieces.degree, members, pieces.dim, pieces.weight_data != NULL, breaks
    )
    cdef Py_ssize_t rows = (pieces.degree + 1) * last
    copy_backwards(result.point_data, pieces.point_data, rows, members * pieces.dim)
    if pieces.weight_data != NULL:
        copy_backwards(result.weight_data, pieces.weight_data, rows, members)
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
            point = pieces.point_data + i * dim
            for x in range(new_dim):
                if is_full:
                    total = entries[x * dim] * point[0]
                    for j in range(1, dim):
                        total += entries[x * dim + j] * point[j]
                else:
                    total = point[x] if entries == NULL else entries[0] * point[x]
                if shift != NULL:
                    total += shift[x * step]
                result.point_data[i * new_dim + x] = total
    finally:
        close_workspace(&work)
    return result


def scale(Pieces pieces not None, double factor, double divisor):
    cdef Pieces result = with_new_points(pieces, pieces.dim)
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(pieces.points)):
        result.point_data[i] = pieces.point_data[i] * factor / divisor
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
    if pieces.weight_data != NULL:
        for i in range(pieces.degree * count):
            if pieces.weight_data[i] != pieces.weight_data[i + count]:
                return False
    return True


def polynomial_derivative(Pieces pieces not None, Py_ssize_t order):
    """For an order of at least 1; None if it overflows. Weights, which must be equal,
    become 1."""
    cdef Py_ssize_t n = pieces.degree, inner = pieces.members * pieces.dim, i
    cdef Py_ssize_t row = pieces.segments * inner
    cdef Pieces result = empty_pieces(
        max(n - order, 0), pieces.members, pieces.dim, pieces.weight_data != NULL,
        pieces.breaks,
    )
    cdef bint fits
    cdef Workspace work
    if result.weight_data != NULL:
        for i in range((result.degree + 1) * pieces.segments * pieces.members):
            result.weight_data[i] = 1
    if order > n:
        memset(result.point_data, 0, row * sizeof(double))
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
    cdef const double* breaks = pieces.break_data
    cdef const double* source = pieces.point_data
    cdef const double* a
    cdef double* spare = take_doubles(work, pieces.degree * row) if order > 1 else NULL
    cdef double* target
    cdef double* out
    cdef double width, factor
    # Zero times a number is NaN unless that is finite, and a NaN stays in a sum.
    cdef lane widths, slopes, zeros = splat(0)
    cdef double zero = 0
    for n in range(pieces.degree, result.degree, -1):
        target = result.point_data if n == result.degree + 1 else spare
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
    cdef double* out = result.point_data
    cdef const double* breaks = pieces.break_data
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
                    total += step * pieces.point_data[k * row + c]
                    out[(k + 1) * row + c] = before + total
    finally:
        close_workspace(&work)
    return result


cdef struct Limits:
    const double* a
    const double* b
    Py_ssize_t count
    double low, high  # the least and the greatest of them all


cdef void read_limits(Limits* limits, a, b, double* pair) noexcept:
    """From two floats, which go to `pair`, or two contiguous float64 vectors."""
    cdef Py_ssize_t i
    if type(a) is float:
        pair[0], pair[1] = a, b
        limits.a, limits.b, limits.count = pair, pair + 1, 1
    else:
        limits.a, limits.b = <double*>cnp.PyArray_DATA(a), <double*>cnp.PyArray_DATA(b)
        limits.count = cnp.PyArray_SIZE(a)
    limits.low, limits.high = INFINITY, -INFINITY
    for i in range(limits.count):
        limits.low = min(limits.low, limits.a[i], limits.b[i])
        limits.high = max(limits.high, limits.a[i], limits.b[i])


def leaves_domain(Pieces pieces not None, a, b):
    """Whether a limit is outside the domain."""
    cdef double[2] pair
    cdef Limits limits
    read_limits(&limits, a, b, pair)
    return limits.low < pieces.break_data[0] or (
        limits.high > pieces.break_data[pieces.segments]
    )


def integrals(Pieces pieces not None, a, b, extrapolate):
    """The integrals from a to b, as (limits, members, dim), and whether all exist.

    One does not if it overflows or crosses a pole. The limits are two finite floats, or
    two contiguous float64 vectors of one length.
    """
    cdef double[2] pair
    cdef Limits limits
    read_limits(&limits, a, b, pair)
    cdef cnp.npy_intp[3] shape = [limits.count, pieces.members, pieces.dim]
    cdef cnp.ndarray result = cnp.PyArray_SimpleNew(3, shape, cnp.NPY_DOUBLE)
    cdef Py_ssize_t columns = pieces.members * pieces.dim, i, c
    cdef SegmentSums sums
    sums.coefficients, sums.weights = pieces.point_data, pieces.weight_data
    sums.breaks, sums.segments = pieces.break_data, pieces.segments
    sums.degree, sums.columns, sums.dim = pieces.degree, columns, pieces.dim
    cdef double start = sums.breaks[0], end = sums.breaks[sums.segments]
    cdef double low, high, sign
    cdef bint continues = extrapolate is True, fits = True
    cdef bint repeats = not continues and extrapolate == "periodic"
    cdef bint holds = not continues and extrapolate == "constant"
    cdef double* out = <double*>result.data
    cdef Workspace work
    if limits.count * columns == 0:
        return result, True
    if repeats and (limits.low < start or limits.high > end):
        limits.low, limits.high = start, end
    memset(out, 0, limits.count * columns * sizeof(double))
    open_workspace(&work)
    try:
        sum_segments(&work, &sums, limits.low, limits.high)
        for i in range(limits.count):
            out = <double*>result.data + i * columns
            low, high = min(limits.a[i], limits.b[i]), max(limits.a[i], limits.b[i])
            sign = 1 if limits.a[i] <= limits.b[i] else -1
            if continues or (start <= low and high <= end):
                add_integral(&work, &sums, low, high, sign, out)
            elif repeats:
                add_periodic(&work, &sums, low, high, sign, out)
            elif holds:
                add_held(&work, &sums, low, high, sign, out)
            else:
                for c in range(columns):
                    out[c] = NAN
                continue
            fits &= are_finite(out, columns)
    finally:
        close_workspace(&work)
    return result, fits


cdef int add_periodic(
    Workspace* work, SegmentSums* sums, double a, double b, double sign, double* out
) except -1 nogil:
    cdef double start = sums.breaks[0], end = sums.breaks[sums.segments]
    cdef double periods = -fold(&a, start, end)
    periods += fold(&b, start, end)
    if periods == 0:
        return add_integral(work, sums, a, b, sign, out)
    add_integral(work, sums, a, end, sign, out)
    add_integral(work, sums, start, end, sign * (periods - 1), out)
    return add_integral(work, sums, start, b, sign, out)


cdef double fold(double* t, double start, double end) noexcept nogil:
    """Move t into the domain by whole periods, and return their number."""
    cdef double period = end - start, rest = fmod(t[0] - start, period), periods
    if rest < 0:
        rest += period
    periods = round((t[0] - start - rest) / period)
    t[0] = min(start + rest, end)
    return periods


cdef int add_held(
    Workspace* work, SegmentSums* sums, double a, double b, double sign, double* out
) except -1 nogil:
    cdef double start = sums.breaks[0], end = sums.breaks[sums.segments]
    cdef Py_ssize_t columns = sums.columns
    cdef Py_ssize_t last = ((sums.degree + 1) * sums.segments - 1) * columns
    if a < start:
        add_multiple(out, sums.coefficients, sign * (min(b, start) - a), columns)
    if b > end:
        add_multiple(out, sums.coefficients + last, sign * (b - max(a, end)), columns)
    return add_integral(work, sums, max(a, start), min(b, end), sign, out)
