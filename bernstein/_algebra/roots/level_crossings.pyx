"""Where one coordinate of a curve takes a value."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from bernstein._algebra.roots.isolation cimport root_room_size, unit_roots
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, largest_magnitude, times_two_to,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, peek, push_double, stack_of_rows, to_ragged
from bernstein._core.toolkit.curves cimport Curves, control_point, parameter_of
from bernstein._core.toolkit.rounding cimport (
    Extent, extent_of, rounding_at_level, rounding_near, rounding_of,
)
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles, take_indices,
)

cnp.import_array()


cdef enum:
    # A polynomial's coefficient is in doubt by this many eps of itself, and an end of
    # the domain likewise.
    OWN_ROUNDINGS = 2


cdef struct LevelSearch:
    # The coordinates of all curves, as the members of a batch of scalar functions.
    Curves heights
    # The one that is being searched, and its curve's weights, `members` apart.
    Py_ssize_t column, members
    const double* weights
    Extent whole
    double value
    bint is_polynomial
    # Room for one segment, and for the search for its roots.
    double* gaps
    double* doubts
    double* roots
    double* root_room
    Stack found  # of t
    Py_ssize_t earlier  # how many of them belong to other curves


def solve(
    Pieces pieces not None, Py_ssize_t coordinate, double value, bint is_curve=True,
    tuple batch not None=(),
):
    """The sorted t in the domain at which a coordinate has this value, for each curve
    of a batch of this shape.

    Each stretch on which the coordinate is within rounding of the value gives one t.
    If it covers a whole segment of a curve, it gives its two ends. A single polynomial
    is taken at its word: each coefficient has only a rounding of its own.
    """
    cdef LevelSearch s
    cdef Workspace work
    cdef Py_ssize_t* ends
    s.heights, s.members, s.value = pieces.curves, pieces.members, value
    s.heights.weights, s.heights.dim = NULL, 1
    s.heights.members = pieces.members * pieces.dim
    s.is_polynomial = not is_curve and pieces.weights is None
    open_workspace(&work)
    try:
        ends = take_indices(&work, pieces.members)
        search_batch(&work, &s, &pieces.curves, coordinate, is_curve, ends)
        return to_ragged(&s.found, ends, batch)
    finally:
        close_workspace(&work)


cdef int search_batch(
    Workspace* work, LevelSearch* s, const Curves* curves, Py_ssize_t coordinate,
    bint is_curve, Py_ssize_t* ends,
) except -1 nogil:
    cdef Py_ssize_t n = curves.degree, member
    s.gaps, s.doubts = take_doubles(work, n + 1), take_doubles(work, n + 1)
    s.roots, s.found = take_doubles(work, n + 1), stack_of_rows(work, 1)
    s.root_room = take_doubles(work, root_room_size(n))
    for member in range(curves.members):
        s.column, s.earlier = member * curves.dim + coordinate, s.found.count
        s.weights = curves.weights
        if s.weights != NULL:
            s.weights += member
        search_curve(work, s, is_curve)
        ends[member] = s.found.count
    return 0


cdef int search_curve(Workspace* work, LevelSearch* s, bint is_curve) except -1 nogil:
    cdef const double* breaks = s.heights.breaks
    cdef Py_ssize_t n = s.heights.degree, last = s.heights.segments - 1, segment
    cdef bint is_level, was_level = False
    s.whole = extent_of(&s.heights, s.column)
    cdef double rounding = rounding_of(s.whole)
    cdef Py_ssize_t count, k
    for segment in range(last + 1):
        count, is_level = 0, False
        if segment == 0 or segment == last or may_reach(s, segment, rounding):
            spend(work, 50.0 * (n + 2) * (n + 2))
            if read_gaps(s, segment):
                count = unit_roots(s.gaps, s.doubts, n, s.roots, s.root_room)
            is_level = count == 0 and fabs(s.gaps[0]) <= s.doubts[0]
        if is_curve and is_level != was_level:
            add_solution(s, breaks[segment])
        for k in range(count):
            add_solution(s, parameter_of(breaks, segment, s.roots[k]))
        was_level = is_level
        spend(work, n + 10)
    if is_curve and was_level:
        add_solution(s, breaks[last + 1])
    if s.is_polynomial and s.found.count == s.earlier and not was_level:
        add_missed_ends(s)
    return 0


cdef inline double height(
    const LevelSearch* s, Py_ssize_t k, Py_ssize_t segment
) noexcept nogil:
    return control_point(&s.heights, k, segment, s.column)[0]


cdef inline bint may_reach(
    const LevelSearch* s, Py_ssize_t segment, double rounding
) noexcept nogil:
    cdef double low = INFINITY, high = -INFINITY
    cdef Py_ssize_t k
    for k in range(s.heights.degree + 1):
        low, high = min(low, height(s, k, segment)), max(high, height(s, k, segment))
    return low - rounding <= s.value <= high + rounding


cdef int add_solution(LevelSearch* s, double t) except -1 nogil:
    """Parameters come in order; one that both sides of a joint find is kept once."""
    if s.found.count == s.earlier or t > (<double*>peek(&s.found, 0))[0]:
        push_double(&s.found, t)
    return 0


cdef int add_missed_ends(LevelSearch* s) except -1 nogil:
    """A polynomial that never reaches the value may miss it at an end by rounding."""
    cdef double end
    cdef Py_ssize_t side
    for side in range(2):
        end = height(s, side * s.heights.degree, 0)
        if fabs(end - s.value) <= rounding_of(Extent(fabs(end), s.whole.size)):
            add_solution(s, s.heights.breaks[side])
    return 0


cdef bint read_gaps(LevelSearch* s, Py_ssize_t segment) noexcept nogil:
    """The numerator of height - value, and its doubt. False if that is all zeros."""
    cdef Py_ssize_t n = s.heights.degree, k
    # Large numbers are halved, so that they cannot overflow.
    cdef double half = 0.5 if max(s.whole.reach, fabs(s.value)) > 1e300 else 1
    cdef double rounding = half * rounding_at_level(
        rounding_near(&s.heights, s.column, segment, s.whole), s.value
    )
    cdef double own, largest
    cdef int exponent
    for k in range(n + 1):
        s.gaps[k] = half * height(s, k, segment) - half * s.value
    largest = largest_magnitude(s.gaps, 1, n + 1)
    for k in range(n + 1):
        s.doubts[k] = min(rounding, largest)
        if s.is_polynomial:
            own = DBL_EPSILON * half * min(fabs(height(s, k, segment)), fabs(s.value))
            # An end point is exact; only the value has been rounded.
            s.doubts[k] = min(rounding, own * (OWN_ROUNDINGS if 0 < k < n else 0.5))
    if s.weights != NULL and largest > 0:
        exponent = binary_exponent(largest)
        copy_around_one(
            s.roots, s.weights + segment * s.members, s.heights.segments * s.members,
            n + 1,
        )
        for k in range(n + 1):
            s.gaps[k] = times_two_to(s.gaps[k], -exponent) * s.roots[k]
            s.doubts[k] = times_two_to(s.doubts[k], -exponent) * s.roots[k]
    elif n > 0:
        if segment == 0:
            doubt_end_of_domain(s, segment, 0)
        if segment == s.heights.segments - 1:
            doubt_end_of_domain(s, segment, 1)
    return largest > 0


cdef void doubt_end_of_domain(
    LevelSearch* s, Py_ssize_t segment, Py_ssize_t side
) noexcept nogil:
    """An end counts if the root lies outside by no more than the rounding of its t."""
    cdef const double* breaks = s.heights.breaks + segment
    cdef Py_ssize_t n = s.heights.degree, end = side * n, inner = end + 1 - 2 * side
    cdef double reach = OWN_ROUNDINGS * DBL_EPSILON * fabs(breaks[side])
    if n * (s.gaps[inner] / s.gaps[end] - 1) * (reach / (breaks[1] - breaks[0])) >= 1:
        s.doubts[end] = max(s.doubts[end], fabs(s.gaps[end]))
