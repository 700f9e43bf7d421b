# Where a coordinate of a segment turns back.

from bernstein._algebra.roots.isolation cimport sign_changes, unit_roots, workspace_size
from bernstein._core.toolkit.segment cimport UnitSegment

cdef enum:
    # Coefficients exceed values by at most 2^degree. So up to here plain doubles place
    # an extreme to about √eps, which gives its value to eps.
    PLAIN_DEGREE = 24


cdef inline Py_ssize_t turning_room(Py_ssize_t hodograph_degree) noexcept nogil:
    """How many doubles `turning_points` needs."""
    return 2 * hodograph_degree + 1 + workspace_size(hodograph_degree)


cdef inline Py_ssize_t turning_points(
    const UnitSegment* s, Py_ssize_t coordinate, double* room
) noexcept nogil:
    """Write the sorted u at which a coordinate turns to `room`, and return how many.

    The hodograph must have been found. Above `PLAIN_DEGREE`, places where the
    coordinate halts without turning are among them.
    """
    cdef Py_ssize_t m = s.hodograph_degree, k
    cdef double* slope = room + m
    for k in range(m + 1):
        slope[k] = s.hodograph[k * s.dim + coordinate]
    if m <= PLAIN_DEGREE:
        return sign_changes(slope, m, room, slope + m + 1)
    return unit_roots(slope, NULL, m, room, slope + m + 1)
