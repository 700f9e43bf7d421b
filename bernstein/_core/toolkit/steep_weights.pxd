# Segments whose weights differ so much that they can move far between two doubles.
#
# That happens only beside an end, and doubles are dense near u = 0. So such a segment
# is searched from each end in turn, and again on ever shorter parts at that end.

from libc.string cimport memcpy

from bernstein._core.toolkit.segment cimport UnitSegment
from bernstein._core.toolkit.subdivision cimport split_rational
from bernstein._core.toolkit.vectors cimport reverse_rows


cdef enum:
    # Up to this ratio of the weights, one rounding of u moves a point by about 1e-11 of
    # the segment's size.
    STEEP_WEIGHTS = 65536


cdef inline double weight_ratio(const double* weights, Py_ssize_t count) noexcept nogil:
    """The greatest over the least; 1 for a NULL pointer."""
    cdef double least, most
    cdef Py_ssize_t j
    if weights == NULL or count == 0:
        return 1
    least = most = weights[0]
    for j in range(1, count):
        least, most = min(least, weights[j]), max(most, weights[j])
    return most / least


cdef inline bint is_steep(const UnitSegment* s) noexcept nogil:
    return weight_ratio(s.weights, s.degree + 1) > STEEP_WEIGHTS


cdef inline void reverse_segment(UnitSegment* s) noexcept nogil:
    """The hodograph is left stale."""
    reverse_rows(s.points, s.degree + 1, s.dim)
    if s.weights != NULL:
        reverse_rows(s.weights, s.degree + 1, 1)


cdef inline double zoom_to_start(UnitSegment* s, double* spare) noexcept nogil:
    """Replace a steep segment by its first 1 / STEEP_WEIGHTS, and return that share.

    Any other segment stays, and gives 0. The hodograph is left stale. `spare` is room
    for the points and weights.
    """
    cdef Py_ssize_t n = s.degree, d = s.dim
    cdef double share = 1.0 / STEEP_WEIGHTS
    if not is_steep(s):
        return 0
    memcpy(spare, s.weights, (n + 1) * sizeof(double))
    memcpy(spare + n + 1, s.points, (n + 1) * d * sizeof(double))
    split_rational(spare + n + 1, spare, s.points, s.weights, n, d, share, 1 - share)
    return share
