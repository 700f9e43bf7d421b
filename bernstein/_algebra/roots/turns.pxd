# Where a coordinate of a segment turns back.

from bernstein._algebra.roots.isolation cimport root_room_size, sign_changes, unit_roots
from bernstein._core.toolkit.segment cimport UnitSegment
from bernstein._core.workspace cimport Workspace, take_doubles


cdef enum:
    # Coefficients exceed values by at most 2^degree. So up to here plain doubles place
    # an extreme to about √eps, which gives its value to eps.
    PLAIN_DEGREE = 24


cdef struct TurnSearch:
    double* places  # what `turning_points` finds
    double* slope
    double* root_room


cdef inline int reserve_turns(
    Workspace* work, TurnSearch* search, Py_ssize_t hodograph_degree
) except -1 nogil:
    search.places = take_doubles(work, hodograph_degree)
    search.slope = take_doubles(work, hodograph_degree + 1)
    search.root_room = take_doubles(work, root_room_size(hodograph_degree))
    return 0


cdef inline Py_ssize_t turning_points(
    const TurnSearch* search, const UnitSegment* s, Py_ssize_t coordinate
) noexcept nogil:
    """Fill `places` with the sorted u at which a coordinate turns; return how many.

    The hodograph must have been found. Above `PLAIN_DEGREE`, places where the
    coordinate halts without turning are among them.
    """
    cdef Py_ssize_t m = s.hodograph_degree, k
    for k in range(m + 1):
        search.slope[k] = s.hodograph[k * s.dim + coordinate]
    if m <= PLAIN_DEGREE:
        return sign_changes(search.slope, m, search.places, search.root_room)
    return unit_roots(search.slope, NULL, m, search.places, search.root_room)
