# Segments whose weights differ so much that they can move far between two doubles.
#
# That happens only beside an end, and doubles are dense near u = 0. So such a segment
# is searched from each end in turn, and again on ever shorter parts at that end.

from libc.string cimport memcpy

from bernstein._core.toolkit.segment cimport UnitSegment
from bernstein._core.toolkit.subdivision cimport split_net
from bernstein._core.toolkit.vectors cimport reverse_rows, weight_ratio


cdef enum:
    # Up to this ratio of the weights, one rounding of u moves a point by about 1e-11 of
    # the segment's size.
    STEEP_WEIGHTS = 65536


cdef inline bint is_steep(const UnitSegment* s) noexcept nogil:
    return weight_ratio(s.weights, 1, s.degree + 1) > STEEP_WEIGHTS


cdef inline void reverse_segment(UnitSegment* s) noexcept nogil:
    """The hodograph is left stale."""
    reverse_rows(s.points, s.degree + 1, s.dim)
    if s.weights != NULL:
        reverse_rows(s.weights, s.degree + 1, 1)


cdef inline double zoom_to_start(UnitSegment* s, double* spare) noexcept nogil:
    """Replace a steep segment by its first 1 / STEEP_WEIGHTS, and return that share.

    Any other segment stays, and gives 0. The hodograph is left stale. `spare` is room
    for a net.
    """
    cdef Py_ssize_t n = s.degree, d = s.dim
    cdef double share = 1.0 / STEEP_WEIGHTS
    if not is_steep(s):
        return 0
    memcpy(spare, s.points, (n + 1) * (d + 1) * sizeof(double))
    split_net(spare, s.points, n, d, True, share, 1 - share)
    return share
