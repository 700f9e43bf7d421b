# Definite integrals of piecewise curves: whole segments from a tree of sums, and the
# parts at the two limits by a method that suits their degree and their weights.

from libc.float cimport DBL_MIN
from libc.math cimport fabs
from libc.string cimport memset

from bernstein._algebra.integrals.half_segment cimport HalfSegment, reserve_half
from bernstein._algebra.integrals.rational_mean cimport common_part, find_mean
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_below_one, times_two_to,
)
from bernstein._core.toolkit.curves cimport Curves, segment_at
from bernstein._core.toolkit.sums cimport (
    SumTree, add_run, add_up, compensated_sum, leaf_at, reserve_sums,
)
from bernstein._core.toolkit.values cimport value_at
from bernstein._core.toolkit.vectors cimport add_multiple
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef enum:
    # Long sums are taken in blocks of this many terms, which limits their rounding.
    SUM_BLOCK = 256
    # Blossoms cost O(n²), but keep the relative accuracy of a short interval. Above
    # this degree the antiderivative is evaluated instead.
    HIGHEST_BLOSSOM_DEGREE = 2000


# Adds `times` the integrals of one segment over [a, b] to `out`.
ctypedef int (*PartIntegral)(
    Workspace* work, SegmentSums* sums, Py_ssize_t segment, double a, double b,
    double times, double* out,
) except -1 nogil


cdef struct SegmentSums:
    Curves curves
    Py_ssize_t columns  # the coordinates of all members
    SumTree tree  # of the integrals of the segments from `first` on
    Py_ssize_t first
    PartIntegral add_part
    double* rows[2]  # for polynomials: degree + 2 doubles each
    HalfSegment half  # for rational curves


cdef inline int sum_segments(
    Workspace* work, SegmentSums* sums, double low, double high
) except -1 nogil:
    """Build the tree for limits between `low` and `high`."""
    cdef const Curves* curves = &sums.curves
    cdef Py_ssize_t n = curves.degree
    sums.first = segment_at(curves.breaks, curves.segments, low)
    cdef Py_ssize_t last = segment_at(curves.breaks, curves.segments, high)
    reserve_sums(work, &sums.tree, last + 1 - sums.first, sums.columns)
    if curves.weights == NULL:
        sums.rows[0] = take_doubles(work, n + 2)
        sums.rows[1] = take_doubles(work, n + 2)
        sums.add_part = _add_by_blossoms
        if n > HIGHEST_BLOSSOM_DEGREE:
            sums.add_part = _add_by_antiderivative
        _polynomial_leaves(work, sums)
    else:
        sums.half.degree, sums.half.dim = n, curves.dim
        sums.add_part = _add_by_quadrature
        reserve_half(work, &sums.half)
        _rational_leaves(work, sums, low, high)
    add_up(&sums.tree)
    return 0


cdef inline int _polynomial_leaves(Workspace* work, SegmentSums* sums) except -1 nogil:
    """Every basis function has the same integral, 1 / (degree + 1) of the width."""
    cdef const Curves* curves = &sums.curves
    cdef Py_ssize_t n = curves.degree, columns = sums.columns, first = sums.first, i, k
    cdef Py_ssize_t stride = curves.segments * columns
    cdef Py_ssize_t size = sums.tree.leaves * columns
    cdef double* tree = sums.tree.nodes
    cdef double* totals = leaf_at(&sums.tree, 0)
    cdef double* block
    cdef const double* row
    # A power of two, below 1 / (degree + 1), keeps the sums from overflowing.
    cdef double unit = times_two_to(1, -binary_exponent(n + 1))
    for k in range(n + 1):
        spend(work, size)
        row = curves.points + k * stride + first * columns
        # The inner nodes are not in use yet, and hold each block but the first.
        block = totals if k < SUM_BLOCK else tree
        if k % SUM_BLOCK == 0:
            for i in range(size):
                block[i] = unit * row[i]
        else:
            for i in range(size):
                block[i] += unit * row[i]
        if block == tree and (k == n or (k + 1) % SUM_BLOCK == 0):
            for i in range(size):
                totals[i] += block[i]
    cdef const double* breaks = curves.breaks + first
    if columns == 1:  # as a constant, it takes the inner loop away
        _times_widths(totals, breaks, sums.tree.leaves, 1, (n + 1) * unit)
    else:
        _times_widths(totals, breaks, sums.tree.leaves, columns, (n + 1) * unit)
    return 0


cdef inline void _times_widths(
    double* totals, const double* breaks, Py_ssize_t leaves, Py_ssize_t columns,
    double divisor,
) noexcept nogil:
    """From leaves that hold `divisor` times the mean of their segment."""
    cdef Py_ssize_t i, c
    for i in range(leaves):
        for c in range(columns):
            totals[i * columns + c] = (
                totals[i * columns + c] / divisor * (breaks[i + 1] - breaks[i])
            )


cdef inline int _rational_leaves(
    Workspace* work, SegmentSums* sums, double low, double high
) except -1 nogil:
    """A segment that reaches past the limits is never needed whole, and gets 0."""
    cdef const double* breaks = sums.curves.breaks
    cdef double* leaf = leaf_at(&sums.tree, 0)
    cdef Py_ssize_t i
    memset(leaf, 0, sums.tree.leaves * sums.columns * sizeof(double))
    for i in range(sums.first, sums.first + sums.tree.leaves):
        if low <= breaks[i] and breaks[i + 1] <= high:
            sums.add_part(work, sums, i, breaks[i], breaks[i + 1], 1, leaf)
        leaf += sums.columns
    return 0


cdef inline int add_integral(
    Workspace* work, SegmentSums* sums, double a, double b, double times, double* out
) except -1 nogil:
    """Add `times` the integral over [a, b]. The end segments continue outwards."""
    cdef const Curves* curves = &sums.curves
    if not (a < b and times != 0):
        return 0
    cdef const double* breaks = curves.breaks
    cdef Py_ssize_t first = segment_at(breaks, curves.segments, a)
    cdef Py_ssize_t last = segment_at(breaks, curves.segments, b)
    cdef Py_ssize_t left, right, side, segment
    cdef double start, end
    if last > first and breaks[last] == b:
        last -= 1
    left, right = first, last + 1
    for side in range(1 + (last > first)):
        segment = last if side else first
        start = a if segment == first else breaks[segment]
        end = b if segment == last else breaks[segment + 1]
        if start != breaks[segment] or end != breaks[segment + 1]:
            sums.add_part(work, sums, segment, start, end, times, out)
            left, right = left + 1 - side, right - side
    spend(work, 50 + 20 * sums.columns)
    add_run(out, &sums.tree, left - sums.first, right - sums.first, times)
    return 0


cdef inline int _add_by_blossoms(
    Workspace* work, SegmentSums* sums, Py_ssize_t segment, double a, double b,
    double times, double* out,
) except -1 nogil:
    """The mean over [a, b] is that of the blossom at (a, ..., a, b, ..., b) over the
    number of a's. Nothing is subtracted, so a short interval keeps its digits."""
    cdef const Curves* curves = &sums.curves
    cdef Py_ssize_t n = curves.degree, stride = curves.segments * sums.columns, j, k, c
    cdef double start = curves.breaks[segment], end = curves.breaks[segment + 1]
    cdef double u = (a - start) / (end - start), u_rest = (end - a) / (end - start)
    cdef double v = (b - start) / (end - start), v_rest = (end - b) / (end - start)
    # In degree j: the basis at b, and the sum of the j + 1 blossoms of the basis.
    cdef double* basis = sums.rows[0]
    cdef double* shares = sums.rows[1]
    cdef const double* column
    cdef double origin = 0, total
    spend(work, (n + 2.0) * (n + 2 + sums.columns))
    basis[0] = shares[0] = 1
    for j in range(1, n + 1):
        basis[j] = shares[j] = 0
        for k in range(j, 0, -1):
            basis[k] = _normal(v_rest * basis[k] + v * basis[k - 1])
            shares[k] = _normal(u_rest * shares[k] + u * shares[k - 1]) + basis[k]
        basis[0] = _normal(v_rest * basis[0])
        shares[0] = _normal(u_rest * shares[0]) + basis[0]
    for k in range(n + 1):
        shares[k] /= n + 1
    for c in range(sums.columns):
        column = curves.points + segment * sums.columns + c
        if a < start or b > end:  # where the shares cancel
            origin = common_part(column, stride, n + 1)
        total = 0
        for k in range(n + 1):
            total += shares[k] * (column[k * stride] - origin)
        out[c] += times * ((b - a) * (origin + total))
    return 0


cdef inline int _add_by_antiderivative(
    Workspace* work, SegmentSums* sums, Py_ssize_t segment, double a, double b,
    double times, double* out,
) except -1 nogil:
    """The coefficients of the antiderivative are running sums."""
    cdef const Curves* curves = &sums.curves
    cdef Py_ssize_t n = curves.degree, stride = curves.segments * sums.columns, k, c
    cdef double start = curves.breaks[segment]
    cdef double width = curves.breaks[segment + 1] - start
    cdef const double* columns = curves.points + segment * sums.columns
    cdef double* running = sums.rows[0]
    cdef double origin, change, total, lost
    cdef int exponent
    for c in range(sums.columns):
        spend(work, 20.0 * n)
        exponent = copy_below_one(running + 1, columns + c, stride, n + 1)
        origin, running[0], lost = common_part(running + 1, 1, n + 1), 0, 0
        for k in range(1, n + 2):
            running[k] = compensated_sum(running[k - 1], running[k] - origin, &lost)
        change = value_at(running, 1, n + 1, (b - start) / width)
        change -= value_at(running, 1, n + 1, (a - start) / width)
        total = origin * (b - a) + change / (n + 1) * width
        out[c] += times * times_two_to(total, exponent)
    return 0


cdef inline int _add_by_quadrature(
    Workspace* work, SegmentSums* sums, Py_ssize_t segment, double a, double b,
    double times, double* out,
) except -1 nogil:
    cdef const Curves* curves = &sums.curves
    cdef Py_ssize_t dim = curves.dim, members = curves.members, side, member, place
    cdef Py_ssize_t stride = curves.segments * members
    cdef double start = curves.breaks[segment], end = curves.breaks[segment + 1]
    cdef double width = end - start, middle = start + width / 2, low, high, length
    cdef HalfSegment* half = &sums.half
    for side in range(2):
        if side == 0:
            low, high, length = a - start, min(b, middle) - start, min(b, middle) - a
        else:
            low, high, length = end - b, end - max(a, middle), b - max(a, middle)
        half.stride = -stride if side else stride
        if length > 0:
            for member in range(members):
                place = side * curves.degree * stride + segment * members + member
                half.points = curves.points + place * dim
                half.weights = curves.weights + place
                find_mean(work, half, low / width, high / width)
                add_multiple(out + member * dim, half.mean, times * length, dim)
    return 0


cdef inline double _normal(double x) noexcept nogil:
    """Zero in place of a subnormal number, which would stall many processors."""
    return 0 if fabs(x) < DBL_MIN else x
