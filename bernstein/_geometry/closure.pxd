# Whether the segments of a curve meet, and whether the last one meets the first.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment_sizes cimport POINT_ROUNDINGS, VISIBLE_SHARE


cdef inline double gap_after(
    const Curves* curves, Py_ssize_t segment, Py_ssize_t member
) noexcept nogil:
    """To the next segment, or back to the first."""
    cdef Py_ssize_t following = segment + 1 if segment + 1 < curves.segments else 0
    return gap_between(curves, segment, following, member)


cdef inline double gap_between(
    const Curves* curves, Py_ssize_t segment, Py_ssize_t following,
    Py_ssize_t member,
) noexcept nogil:
    """The largest jump of a coordinate from one segment's end to another's start."""
    cdef Py_ssize_t x
    cdef const double* end = control_point(curves, curves.degree, segment, member)
    cdef const double* start = control_point(curves, 0, following, member)
    cdef double gap = 0
    for x in range(curves.dim):
        gap = max(gap, fabs(start[x] - end[x]))
    return gap


cdef inline void measure_curve(
    const Curves* curves, Py_ssize_t member, double* reach, double* size
) noexcept nogil:
    """The largest coordinate of a control point, and the longest side of their box."""
    cdef const double* points = control_point(curves, 0, 0, member)
    cdef Py_ssize_t step = curves.members * curves.dim, i, x
    cdef double low, high
    reach[0] = size[0] = 0
    for x in range(curves.dim):
        low, high = INFINITY, -INFINITY
        for i in range((curves.degree + 1) * curves.segments):
            low, high = min(low, points[i * step + x]), max(high, points[i * step + x])
        reach[0], size[0] = max(reach[0], -low, high), max(size[0], high - low)


cdef inline double widest_joint(
    const Curves* curves, Py_ssize_t member
) noexcept nogil:
    """The widest gap that rounding explains."""
    cdef double reach, size
    measure_curve(curves, member, &reach, &size)
    return min(POINT_ROUNDINGS * DBL_EPSILON * reach, VISIBLE_SHARE * size)


cdef inline bint has_no_gap(
    const Curves* curves, Py_ssize_t member
) noexcept nogil:
    cdef double gap = 0
    cdef Py_ssize_t segment
    for segment in range(curves.segments):
        gap = max(gap, gap_after(curves, segment, member))
    return gap == 0 or gap <= widest_joint(curves, member)
