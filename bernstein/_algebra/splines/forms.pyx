"""Bézier control points from the power form and the B-spline form of a spline.

All arrays are contiguous float64. A column is one coordinate of one curve.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.toolkit.rounding cimport VISIBLE_SHARE
from bernstein._core.toolkit.subdivision cimport blend
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()


def from_powers(cnp.ndarray c not None, cnp.ndarray x not None):
    """Points shaped as PPoly's `c`, (k + 1, segments, ...), for its breakpoints `x`."""
    cdef cnp.ndarray points = cnp.PyArray_SimpleNew(c.ndim, c.shape, cnp.NPY_DOUBLE)
    cdef Py_ssize_t k = c.shape[0] - 1, segments = c.shape[1], column
    cdef Py_ssize_t columns = cnp.PyArray_SIZE(c) // ((k + 1) * segments)
    cdef const double* powers = <const double*>c.data
    cdef const double* breaks = <const double*>x.data
    cdef double* out = <double*>points.data
    cdef double* rises
    cdef double* fractions
    cdef Workspace work
    open_workspace(&work)
    try:
        rises, fractions = take_doubles(&work, k + 1), take_doubles(&work, k + 1)
        for column in range(columns):
            convert_column(
                &work, powers + column, breaks, k, segments, columns, rises, fractions,
                out + column,
            )
    finally:
        close_workspace(&work)
    return points


cdef int convert_column(
    Workspace* work, const double* powers, const double* breaks, Py_ssize_t k,
    Py_ssize_t segments, Py_ssize_t columns, double* rises, double* fractions,
    double* out,
) except -1 nogil:
    """The right end of a segment carries the rounding of its sum. Where it misses the
    next segment by no more, or the first one of a closed spline, it is moved there."""
    cdef Py_ssize_t step = segments * columns, segment, j
    cdef double rounding = 4 * (k + 1) * DBL_EPSILON, size_before = 0, size = 0
    cdef double low = 0, high = 0, steepest = 0
    cdef double* end = out
    for j in range(1, k + 1):
        fractions[j] = 1.0 / j
    for segment in range(segments):
        rise_from_start(
            powers + segment * columns, step, k, breaks[segment + 1] - breaks[segment],
            fractions, rises,
        )
        low, high = INFINITY, -INFINITY
        for j in range(k + 1):
            end = out + j * step + segment * columns
            end[0] = powers[k * step + segment * columns] + rises[j]
            low, high = min(low, end[0]), max(high, end[0])
        size_before, size = size, max(-low, high)
        if segment > 0 and k > 0:
            join(end - columns, end[-k * step], rounding * max(size, size_before))
        spend(work, (k + 1) * (k + 1))
    if k > 0:
        join(end, out[0], min(rounding * size, VISIBLE_SHARE * (high - low)))
    if k > 1:  # likewise, a clamped end keeps its slope of zero
        for j in range(k + 1):
            steepest = max(steepest, fabs(rises[j]))
        if fabs(rises[k] - rises[k - 1]) <= rounding * steepest:
            end[-step] = end[0]
    return 0


cdef inline void rise_from_start(
    const double* powers, Py_ssize_t step, Py_ssize_t k, double width,
    const double* fractions, double* rises,
) noexcept nogil:
    """Each control point less the first, by Horner's rule in the Bernstein basis."""
    cdef Py_ssize_t degree, j
    cdef double constant
    rises[0] = 0
    for degree in range(1, k + 1):
        constant = powers[(degree - 1) * step]
        rises[degree] = width * (constant + rises[degree - 1])
        for j in range(degree - 1, 0, -1):
            rises[j] = j * fractions[degree] * width * (constant + rises[j - 1])


cdef inline void join(double* end, double start, double slack) noexcept nogil:
    if fabs(end[0] - start) <= slack < INFINITY:
        end[0] = start


def from_bspline(
    cnp.ndarray knots not None, cnp.ndarray c not None, Py_ssize_t k,
    cnp.ndarray weights,
):
    """Points (k + 1, segments, columns), weights (k + 1, segments) or None, and breaks.

    The knots are in order and span an interval, and `c` is (rows, columns), with at
    least len(knots) - k - 1 rows.
    """
    cdef const double* t = <const double*>knots.data
    cdef Py_ssize_t count = knots.shape[0] - k - 1, columns = c.shape[1]
    cdef Py_ssize_t segments = 0, segment = 0, span, previous = 0, j, x
    for span in range(k, count):
        segments += t[span] < t[span + 1]
    cdef cnp.npy_intp[3] shape = [k + 1, segments, columns]
    cdef cnp.npy_intp ends = segments + 1
    cdef cnp.ndarray points = cnp.PyArray_SimpleNew(3, shape, cnp.NPY_DOUBLE)
    cdef cnp.ndarray breaks = cnp.PyArray_SimpleNew(1, &ends, cnp.NPY_DOUBLE)
    cdef cnp.ndarray new_weights = None
    cdef const double* given = NULL
    cdef double* w = NULL
    cdef double scale = 1
    if weights is not None:
        new_weights = cnp.PyArray_SimpleNew(2, shape, cnp.NPY_DOUBLE)
        given, w = <const double*>weights.data, <double*>new_weights.data
        scale = two_to(
            -((exponent_above(weights.min()) + exponent_above(weights.max())) >> 1)
        )
    cdef Py_ssize_t step = segments * columns
    cdef const double* rows = <const double*>c.data
    cdef double* out = <double*>points.data
    cdef double* starts = <double*>breaks.data
    cdef Workspace work
    starts[segments] = t[count]
    open_workspace(&work)
    try:
        for span in range(k, count):
            if t[span] == t[span + 1]:
                continue
            starts[segment] = t[span]
            for j in range(k + 1):
                for x in range(columns):
                    out[j * step + x] = rows[(span - k + j) * columns + x]
                if w != NULL:
                    w[j * segments] = given[span - k + j] * scale
            fill_knots(t + span, k, out, step, columns, w, segments)
            if segment > 0 and span - previous <= k:  # the spline is continuous here
                for x in range(columns):
                    out[k * step - columns + x] = out[x]
            segment, previous, out = segment + 1, span, out + columns
            if w != NULL:
                w += 1
            spend(&work, (k + 1) * (k + 1) * (columns + 4))
    finally:
        close_workspace(&work)
    return points, new_weights, breaks


cdef inline void fill_knots(
    const double* t, Py_ssize_t k, double* points, Py_ssize_t step, Py_ssize_t columns,
    double* w, Py_ssize_t w_step,
) noexcept nogil:
    """De Boor's algorithm inserts t[0] until it is a k-fold knot, and then t[1].

    That turns the k + 1 coefficients of this span into its Bézier points, by convex
    combinations alone.
    """
    cdef Py_ssize_t level, j
    for level in range(1, k):
        for j in range(k - level):
            mix_rows(
                points, step, columns, w, w_step, j, j, t[level + j - k], t[0], t[j + 1]
            )
    for level in range(1, k):
        for j in range(k, level, -1):
            mix_rows(
                points, step, columns, w, w_step, j, j - 1, t[0], t[1], t[j - level + 1]
            )


cdef inline void mix_rows(
    double* points, Py_ssize_t step, Py_ssize_t columns, double* w, Py_ssize_t w_step,
    Py_ssize_t target, Py_ssize_t first, double low, double at, double high,
) noexcept nogil:
    """Interpolate at `at` between row `first`, at `low`, and the next, at `high`."""
    cdef double share = (at - low) / (high - low), rest = (high - at) / (high - low)
    cdef const double* row = points + first * step
    cdef double total
    cdef Py_ssize_t x
    if w != NULL:
        rest, share = rest * w[first * w_step], share * w[(first + 1) * w_step]
        total = w[target * w_step] = rest + share
        rest, share = rest / total, share / total
    for x in range(columns):
        points[target * step + x] = blend(row[x], row[step + x], share, rest)
