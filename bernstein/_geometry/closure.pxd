# Whether the segments of a curve meet, and whether the last one meets the first.

from libc.math cimport fabs

from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.rounding cimport extent_of, rounding_of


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


cdef inline double widest_joint(const Curves* curves, Py_ssize_t member) noexcept nogil:
    """The widest gap that rounding explains."""
    return rounding_of(extent_of(curves, member))


cdef inline bint has_no_gap(
    const Curves* curves, Py_ssize_t member
) noexcept nogil:
    cdef double gap = 0
    cdef Py_ssize_t segment
    for segment in range(curves.segments):
        gap = max(gap, gap_after(curves, segment, member))
    return gap == 0 or gap <= widest_joint(curves, member)
