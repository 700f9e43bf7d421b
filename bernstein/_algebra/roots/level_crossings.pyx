"""Where one coordinate of a curve takes a value, and whether it does so only once."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from bernstein._algebra.inverse.monotonicity cimport Ascent, ScalarSpline, ascend
from bernstein._algebra.roots.isolation cimport unit_roots, workspace_size
from bernstein._core.array_checks cimport empty_vector
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, largest_magnitude, times_two_to,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.segment cimport parameter_of
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, close_workspace, empty_array, extend, hold_gil,
    open_workspace, spend, take_doubles, to_ndarray,
)

cnp.import_array()


cdef struct LevelSearch:
    # Height k of a segment is heights[k * stride + segment * dim].
    const double* heights
    const double* weights
    const double* breaks
    Py_ssize_t degree, segments, dim, stride
    double value
    bint is_curve
    # Room for one segment, and for the search for its roots.
    double* gaps
    double* doubts
    double* roots
    double* workspace
    GrowingArray found


def solve(
    Pieces pieces not None, Py_ssize_t coordinate, double value, bint is_curve=True
):
    """The sorted t in the domain at which one curve's coordinate has this value.

    For a curve, a stretch that stays at the value gives its two ends, and an end or a
    joint counts if it misses the value by the rounding of the other control points. A
    polynomial is taken at its word: it has isolated roots, or none.
    """
    cdef Py_ssize_t n = pieces.degree, segment
    cdef LevelSearch search
    cdef bint is_level, was_level = False
    cdef Workspace work
    search.heights, search.weights = pieces.point_data + coordinate, pieces.weight_data
    search.breaks, search.value, search.is_curve = pieces.break_data, value, is_curve
    search.degree, search.segments, search.dim = n, pieces.segments, pieces.dim
    search.stride, search.found = pieces.segments * pieces.dim, empty_array()
    open_workspace(&work)
    try:
        search.gaps = take_doubles(&work, 3 * (n + 1) + workspace_size(n))
        search.doubts, search.roots = search.gaps + n + 1, search.gaps + 2 * (n + 1)
        search.workspace = search.gaps + 3 * (n + 1)
        for segment in range(search.segments):
            is_level = stays_level(&search, segment)
            if is_curve and is_level != was_level:
                report(&work, &search, search.breaks[segment])
            if not is_level:
                search_segment(&work, &search, segment)
            was_level = is_level
        if is_curve and was_level:
            report(&work, &search, search.breaks[search.segments])
        return to_ndarray(&work, &search.found, 0)
    finally:
        close_workspace(&work)


cdef inline bint stays_level(const LevelSearch* s, Py_ssize_t segment) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(s.degree + 1):
        if s.heights[k * s.stride + segment * s.dim] != s.value:
            return False
    return True


cdef int report(Workspace* work, LevelSearch* s, double t) except -1 nogil:
    """Parameters come in order; one that both sides of a joint find is kept once."""
    if s.found.size == 0 or t > s.found.values[s.found.size - 1]:
        extend(work, &s.found, 1)[0] = t
    return 0


cdef int search_segment(
    Workspace* work, LevelSearch* s, Py_ssize_t segment
) except -1 nogil:
    cdef const double* heights = s.heights + segment * s.dim
    cdef Py_ssize_t n = s.degree, count = 0, k
    cdef double low = heights[0], high = heights[0], slack
    cdef double start = s.breaks[segment], end = s.breaks[segment + 1]
    for k in range(1, n + 1):
        low, high = min(low, heights[k * s.stride]), max(high, heights[k * s.stride])
    spend(work, n + 10)
    # The rounding of sums of the heights, but never a visible share of their range.
    slack = 2 * (n + 1) * DBL_EPSILON * max(fabs(low), fabs(high))
    if low - 2 * slack <= s.value <= high + 2 * slack:
        spend(work, 50.0 * (n + 2) * (n + 2))
        read_gaps(s, segment)
        count = unit_roots(s.gaps, s.doubts, n, s.roots, s.workspace)
    elif 0 < segment < s.segments - 1:
        return 0
    slack = min(slack, 1e-9 * high - 1e-9 * low) if s.is_curve else 0
    # A root near an end is the one that the end would stand for.
    if not (count and s.roots[0] < 1e-4) and end_counts(s, segment, -1, slack):
        report(work, s, start)
    for k in range(count):
        report(work, s, parameter_of(s.breaks, segment, s.roots[k]))
    if not (count and s.roots[count - 1] > 1 - 1e-4):
        if end_counts(s, segment, 1, slack):
            report(work, s, end)
    return 0


cdef void read_gaps(LevelSearch* s, Py_ssize_t segment) noexcept nogil:
    """The numerator of height - value, and what the subtraction leaves in doubt."""
    cdef const double* heights = s.heights + segment * s.dim
    cdef Py_ssize_t n = s.degree, k
    cdef double size = max(largest_magnitude(heights, s.stride, n + 1), fabs(s.value))
    # Large numbers are halved, so that they cannot overflow.
    cdef double half = 0.5 if size > 1 else 1, largest
    cdef int exponent
    for k in range(n + 1):
        s.gaps[k] = half * heights[k * s.stride] - half * s.value
        s.doubts[k] = 2 * DBL_EPSILON * half * min(
            fabs(heights[k * s.stride]), fabs(s.value)
        )
    # An end point is exact; only the value has been rounded.
    s.doubts[0], s.doubts[n] = s.doubts[0] / 4, s.doubts[n] / 4
    # If all gaps were in doubt, nothing would be left to find.
    largest = largest_magnitude(s.gaps, 1, n + 1)
    for k in range(n + 1):
        s.doubts[k] = min(s.doubts[k], largest / 4)
    if s.weights != NULL:
        exponent = binary_exponent(largest)
        copy_around_one(s.roots, s.weights + segment, s.segments, n + 1)
        for k in range(n + 1):
            s.gaps[k] = times_two_to(s.gaps[k], -exponent) * s.roots[k]
            s.doubts[k] = times_two_to(s.doubts[k], -exponent) * s.roots[k]


cdef bint end_counts(
    const LevelSearch* s, Py_ssize_t segment, Py_ssize_t side, double slack
) noexcept nogil:
    """Whether the start (side -1) or the end (1) of a segment counts as a solution,
    though the segment does not reach the value there."""
    cdef Py_ssize_t n = s.degree, step = side * s.stride
    cdef const double* own = s.heights + segment * s.dim + n * max(step, 0)
    cdef double gap = own[0] - s.value, other_gap, reach
    if 0 <= segment + side < s.segments:
        # The value passes through a gap of rounding between two segments.
        other_gap = own[side * s.dim - n * step] - s.value
        return (gap < 0 < other_gap or other_gap < 0 < gap) and (
            fabs(gap - other_gap) <= slack
        )
    if fabs(gap) <= slack:
        return True
    if n == 0 or s.weights != NULL:
        return False
    # The root lies outside by no more than the rounding of that end of the domain.
    reach = 2 * DBL_EPSILON * fabs(s.breaks[segment + (side > 0)])
    reach /= s.breaks[segment + 1] - s.breaks[segment]
    return n * ((own[-step] - s.value) / gap - 1) * reach >= 1


def rising_units(Pieces pieces not None):
    """For each scalar function, the signed power of two that makes it rise and stay
    below 1, and None.

    If one is not monotone: None, and its number with two parameters between which it
    goes the wrong way.
    """
    cdef cnp.ndarray units = empty_vector(pieces.members)
    cdef ScalarSpline f = ScalarSpline(
        pieces.point_data, pieces.weight_data, pieces.break_data, pieces.degree,
        pieces.segments, pieces.members,
    )
    cdef Py_ssize_t member = 0
    cdef Ascent walk
    cdef Workspace work
    walk.room = NULL
    open_workspace(&work)
    try:
        for member in range(pieces.members):
            f.points = pieces.point_data + member
            if f.weights != NULL:
                f.weights = pieces.weight_data + member
            ascend(&work, &walk, &f)
            if walk.has_fallen:
                hold_gil(&work)
                return None, (member, walk.peak_t, walk.fall_t)
            (<double*>units.data)[member] = walk.unit
    finally:
        close_workspace(&work)
    return units, None
