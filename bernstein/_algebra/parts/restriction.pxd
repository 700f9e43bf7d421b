# A curve on a new interval, by at most three runs of de Casteljau's algorithm.
#
# Polynomials are cut in double-double. A part's coefficients can be far smaller than
# those of the whole; each is the exact one rounded once, unless its terms cancel to
# 1e-16, so that a part keeps a double root. Rational curves are cut in doubles, by
# subdivision.pxd.
#
# Each end of a part comes from one cut of the whole, so that neighbouring parts have
# the same joint. Of the two curves that those cuts leave, the longer is cut again,
# since the other may have no length at all.

from libc.string cimport memcpy

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.exponents cimport (
    binary_exponent,
    largest_magnitude,
    times_two_to,
)
from bernstein._core.numbers.lane cimport WIDTH, first_entry, load, save, splat


cdef struct Interval:
    double start, end


cdef struct PreciseRow:
    # Coefficient k is high[k] + low[k], and `low` follows `high` in memory.
    double* high
    double* low
    Py_ssize_t degree


cdef inline int read_column(
    double* row, const double* column, Py_ssize_t stride, Py_ssize_t degree, int bits
) noexcept nogil:
    """Fill a precise row with the column times 2^shift, near 2^bits; return shift."""
    cdef double largest = largest_magnitude(column, stride, degree + 1)
    cdef int shift = min(bits - binary_exponent(largest), 1000)
    cdef Py_ssize_t k
    for k in range(degree + 1):
        row[k], row[degree + 1 + k] = times_two_to(column[k * stride], shift), 0
    return shift


cdef inline void unscale(
    double* column, Py_ssize_t stride, const double* row, Py_ssize_t degree, int shift
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(degree + 1):
        column[k * stride] = times_two_to(row[k], -shift)


cdef inline void cut_precisely(
    PreciseRow left, PreciseRow right, Interval whole, double t
) noexcept nogil:
    """The part of `right` before t goes to `left`, and the part after t stays."""
    cdef Py_ssize_t near = t - whole.start > whole.end - t, far = 1 - near
    cdef Py_ssize_t level, count, v, k
    cdef double[2] ends = [whole.start, whole.end]
    cdef DoubleDouble step = dd.share(splat(t), ends[near], ends[far]), x
    for level in range(right.degree + 1):
        left.high[level], left.low[level] = right.high[0], right.low[0]
        count = right.degree - level
        for v in range(count // WIDTH):
            k = v * WIDTH
            x = _between(_entries(right, k + near), _entries(right, k + far), step)
            save(right.high + k, x.high)
            save(right.low + k, x.low)
        for k in range(count - count % WIDTH, count):
            x = _between(_entry(right, k + near), _entry(right, k + far), step)
            right.high[k], right.low[k] = first_entry(x.high), first_entry(x.low)


cdef inline DoubleDouble _entry(PreciseRow row, Py_ssize_t k) noexcept nogil:
    return dd.from_parts(splat(row.high[k]), splat(row.low[k]))


cdef inline DoubleDouble _entries(PreciseRow row, Py_ssize_t k) noexcept nogil:
    return dd.from_parts(load(row.high + k), load(row.low + k))


cdef inline DoubleDouble _between(
    DoubleDouble near, DoubleDouble far, DoubleDouble step
) noexcept nogil:
    """From the nearer point, so that it is exact for equal points and at an end."""
    return dd.add(near, dd.loose_product(step, dd.subtract(far, near)))


# Cuts the curve in `right` at t, as `cut_precisely` does.
ctypedef void (*CutFunction)(
    double* left, double* right, Py_ssize_t degree, Py_ssize_t dim, Interval whole,
    double t,
) noexcept nogil


cdef inline const double* part_of(
    CutFunction cut, double** rooms, Py_ssize_t degree, Py_ssize_t dim, Interval whole,
    Interval part,
) noexcept nogil:
    """The curve in the first of three `rooms`, on `part`.

    A curve is degree + 1 points of `dim` numbers, followed by one more number for
    each point: its weight, or the low part of its coefficient.
    """
    cdef Py_ssize_t size = (degree + 1) * (dim + 1), extra = (degree + 1) * dim, x
    cdef double* after_start = rooms[0]
    cdef double* before_end = rooms[1]
    cdef double* spare = rooms[2]
    if part.start == whole.start:
        if part.end == whole.end:
            return after_start
        cut(before_end, after_start, degree, dim, whole, part.end)
        return before_end
    if part.end != whole.end:
        memcpy(spare, after_start, size * sizeof(double))
        cut(before_end, spare, degree, dim, whole, part.end)
    cut(spare, after_start, degree, dim, whole, part.start)
    if part.end == whole.end:
        return after_start
    # A cut leaves the outer ends as they are, so only the new end is replaced.
    if part.end - whole.start >= whole.end - part.start:
        cut(spare, before_end, degree, dim, Interval(whole.start, part.end), part.start)
        for x in range(dim):
            before_end[x] = after_start[x]
        before_end[extra] = after_start[extra]
        return before_end
    cut(spare, after_start, degree, dim, Interval(part.start, whole.end), part.end)
    for x in range(degree * dim, extra):
        spare[x] = before_end[x]
    spare[size - 1] = before_end[size - 1]
    return spare
