"""Whether a piecewise function is monotone, to within the rounding of its values."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY

from bernstein._algebra.roots.isolation cimport sign_changes
from bernstein._algebra.roots.turns cimport TurnSearch, reserve_turns
from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.numbers.exponents cimport (
    binary_exponent, largest_magnitude, times_two_to,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport Curves, control_point, parameter_of
from bernstein._core.toolkit.rounding cimport POINT_ROUNDINGS
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.values cimport rounded_value
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace, spend

cnp.import_array()


cdef struct Ascent:
    # A walk along the function times `unit`, which should rise.
    double unit, tolerance
    double peak, peak_t  # the highest value so far
    double fall_t  # where it has fallen from the peak
    bint has_fallen
    # For the search for turning points, which sorted coefficients do not need.
    bint has_room
    UnitSegment segment
    TurnSearch turns


def rising_units(Pieces pieces not None):
    """For each scalar function, the signed power of two that makes it rise and stay
    below 1, and None.

    If one is not monotone: None, and its number with two parameters between which it
    goes the wrong way.
    """
    cdef cnp.ndarray units = new_floats(1, pieces.members)
    cdef Py_ssize_t member = 0
    cdef Ascent walk
    cdef Workspace work
    walk.has_room = walk.has_fallen = False
    open_workspace(&work)
    try:
        for member in range(pieces.members):
            ascend(&work, &walk, &pieces.curves, member)
            if walk.has_fallen:
                break
            floats_of(units)[member] = walk.unit
    finally:
        close_workspace(&work)
    if walk.has_fallen:
        return None, (member, walk.peak_t, walk.fall_t)
    return units, None


cdef inline int ascend(
    Workspace* work, Ascent* walk, const Curves* f, Py_ssize_t member
) except -1 nogil:
    """Visit the ends and turning points of all segments, until the function falls."""
    cdef Py_ssize_t n = f.degree, stride = f.segments * f.members, segment, k
    cdef Py_ssize_t count = (n + 1) * f.segments
    cdef const double* c = control_point(f, 0, 0, member)
    cdef bint is_sorted
    cdef int exponent = binary_exponent(largest_magnitude(c, f.members, count))
    cdef double sign = 1 if c[0] <= c[(count - 1) * f.members] else -1
    walk.unit = times_two_to(sign, min(-exponent, 1022))
    # The rounding of the values, and that of the differences which locate the turns.
    walk.tolerance = (POINT_ROUNDINGS + n) * DBL_EPSILON
    walk.peak, walk.has_fallen = -INFINITY, False
    walk.peak_t = walk.fall_t = f.breaks[0]
    for segment in range(f.segments):
        spend(work, 2 * n + 10)
        c, is_sorted = control_point(f, 0, segment, member), True
        for k in range(n):
            is_sorted &= sign * c[k * stride] <= sign * c[(k + 1) * stride]
        visit(walk, f.breaks[segment], c[0] * walk.unit)
        # Sorted coefficients are enough, with any weights, but are not necessary.
        if not is_sorted:
            visit_turning_points(work, walk, f, segment, member)
        visit(walk, f.breaks[segment + 1], c[n * stride] * walk.unit)
        if walk.has_fallen:
            break
    return 0


cdef inline void visit(Ascent* walk, double t, double value) noexcept nogil:
    if walk.has_fallen:
        return
    if value >= walk.peak:
        walk.peak, walk.peak_t = value, t
    elif walk.peak - value > walk.tolerance:
        walk.fall_t, walk.has_fallen = t, True


cdef int visit_turning_points(
    Workspace* work, Ascent* walk, const Curves* f, Py_ssize_t segment,
    Py_ssize_t member,
) except -1 nogil:
    cdef UnitSegment* s = &walk.segment
    cdef const TurnSearch* turns = &walk.turns
    cdef Py_ssize_t n = f.degree, k
    cdef double rise
    if not walk.has_room:
        reserve_segment(work, s, f)
        reserve_turns(work, &walk.turns, s.hodograph_degree)
        walk.has_room = True
    spend(work, 20.0 * (n + 2) * (n + 2))
    load_segment(s, f, segment, member)
    find_hodograph(s)
    # Plain doubles do at any degree, since the tolerance goes with the coefficients.
    for k in range(
        sign_changes(s.hodograph, s.hodograph_degree, turns.places, turns.root_room)
    ):
        rise = rounded_value(s.points, 1, s.weights, n, turns.places[k])
        visit(
            walk, parameter_of(f.breaks, segment, turns.places[k]),
            s.origin[0] * walk.unit + rise * (s.unit * walk.unit),
        )
    return 0
