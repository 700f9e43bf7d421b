"""Where one coordinate of a curve takes a value."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from bernstein._algebra.roots.isolation cimport root_room_size, unit_roots
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, largest_magnitude, times_two_to,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, peek, push_double, stack_of_rows, to_ndarray
from bernstein._core.toolkit.curves cimport Curves, parameter_of
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()


cdef struct LevelSearch:
    # One curve, whose points are moved on to the coordinate that is searched. So height
    # k of a segment is curve.points[k * stride + segment * curve.dim].
    Curves curve
    Py_ssize_t stride
    double value
    bint is_curve
    # Room for one segment, and for the search for its roots.
    double* gaps
    double* doubts
    double* roots
    double* root_room
    Stack found  # of t


def solve(
    Pieces pieces not None, Py_ssize_t coordinate, double value, bint is_curve=True
):
    """The sorted t in the domain at which one curve's coordinate has this value.

    For a curve, a stretch that stays at the value gives its two ends, and an end or a
    joint counts if it misses the value by the rounding of the other control points. A
    polynomial is taken at its word: it has isolated roots, or none.
    """
    cdef LevelSearch search
    cdef Workspace work
    search.curve, search.stride = pieces.curves, pieces.segments * pieces.dim
    search.curve.points += coordinate
    search.value, search.is_curve = value, is_curve
    open_workspace(&work)
    try:
        search_curve(&work, &search)
        return to_ndarray(&search.found, 1)
    finally:
        close_workspace(&work)


cdef int search_curve(Workspace* work, LevelSearch* s) except -1 nogil:
    cdef Py_ssize_t n = s.curve.degree, segment
    cdef bint is_level, was_level = False
    s.gaps, s.doubts = take_doubles(work, n + 1), take_doubles(work, n + 1)
    s.roots, s.found = take_doubles(work, n + 1), stack_of_rows(work, 1)
    s.root_room = take_doubles(work, root_room_size(n))
    for segment in range(s.curve.segments):
        is_level = stays_level(s, segment)
        if s.is_curve and is_level != was_level:
            add_solution(s, s.curve.breaks[segment])
        if not is_level:
            search_segment(work, s, segment)
        was_level = is_level
    if s.is_curve and was_level:
        add_solution(s, s.curve.breaks[s.curve.segments])
    return 0


cdef inline bint stays_level(const LevelSearch* s, Py_ssize_t segment) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(s.curve.degree + 1):
        if s.curve.points[k * s.stride + segment * s.curve.dim] != s.value:
            return False
    return True


cdef int add_solution(LevelSearch* s, double t) except -1 nogil:
    """Parameters come in order; one that both sides of a joint find is kept once."""
    if s.found.count == 0 or t > (<double*>peek(&s.found, 0))[0]:
        push_double(&s.found, t)
    return 0


cdef int search_segment(
    Workspace* work, LevelSearch* s, Py_ssize_t segment
) except -1 nogil:
    cdef const double* heights = s.curve.points + segment * s.curve.dim
    cdef Py_ssize_t n = s.curve.degree, count = 0, k
    cdef double low = heights[0], high = heights[0], slack
    cdef double start = s.curve.breaks[segment], end = s.curve.breaks[segment + 1]
    for k in range(1, n + 1):
        low, high = min(low, heights[k * s.stride]), max(high, heights[k * s.stride])
    spend(work, n + 10)
    # The rounding of sums of the heights, but never a visible share of their range.
    slack = 2 * (n + 1) * DBL_EPSILON * max(fabs(low), fabs(high))
    if low - 2 * slack <= s.value <= high + 2 * slack:
        spend(work, 50.0 * (n + 2) * (n + 2))
        read_gaps(s, segment)
        count = unit_roots(s.gaps, s.doubts, n, s.roots, s.root_room)
    elif 0 < segment < s.curve.segments - 1:
        return 0
    slack = min(slack, 1e-9 * high - 1e-9 * low) if s.is_curve else 0
    # A root near an end is the one that the end would stand for.
    if not (count and s.roots[0] < 1e-4) and end_counts(s, segment, -1, slack):
        add_solution(s, start)
    for k in range(count):
        add_solution(s, parameter_of(s.curve.breaks, segment, s.roots[k]))
    if not (count and s.roots[count - 1] > 1 - 1e-4):
        if end_counts(s, segment, 1, slack):
            add_solution(s, end)
    return 0


cdef void read_gaps(LevelSearch* s, Py_ssize_t segment) noexcept nogil:
    """The numerator of height - value, and what the subtraction leaves in doubt."""
    cdef const double* heights = s.curve.points + segment * s.curve.dim
    cdef Py_ssize_t n = s.curve.degree, k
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
    if s.curve.weights != NULL:
        exponent = binary_exponent(largest)
        copy_around_one(s.roots, s.curve.weights + segment, s.curve.segments, n + 1)
        for k in range(n + 1):
            s.gaps[k] = times_two_to(s.gaps[k], -exponent) * s.roots[k]
            s.doubts[k] = times_two_to(s.doubts[k], -exponent) * s.roots[k]


cdef bint end_counts(
    const LevelSearch* s, Py_ssize_t segment, Py_ssize_t side, double slack
) noexcept nogil:
    """Whether the start (side -1) or the end (1) of a segment counts as a solution,
    though the segment does not reach the value there."""
    cdef Py_ssize_t n = s.curve.degree, step = side * s.stride
    cdef const double* own = s.curve.points + segment * s.curve.dim + n * max(step, 0)
    cdef double gap = own[0] - s.value, other_gap, reach
    if 0 <= segment + side < s.curve.segments:
        # The value passes through a gap of rounding between two segments.
        other_gap = own[side * s.curve.dim - n * step] - s.value
        return (gap < 0 < other_gap or other_gap < 0 < gap) and (
            fabs(gap - other_gap) <= slack
        )
    if fabs(gap) <= slack:
        return True
    if n == 0 or s.curve.weights != NULL:
        return False
    # The root lies outside by no more than the rounding of that end of the domain.
    reach = 2 * DBL_EPSILON * fabs(s.curve.breaks[segment + (side > 0)])
    reach /= s.curve.breaks[segment + 1] - s.curve.breaks[segment]
    return n * ((own[-step] - s.value) / gap - 1) * reach >= 1
