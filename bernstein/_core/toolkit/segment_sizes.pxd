# How large a segment and its rounding errors are.

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment cimport (
    ABSOLUTE_DIFFERENCE, UnitSegment, sum_over_pairs,
)
from bernstein._core.toolkit.vectors cimport largest_entry, norm


cdef enum:
    # A point that has been computed may be off by this many eps of its coordinates: a
    # few roundings, in each of two points that are compared.
    POINT_ROUNDINGS = 16


cdef extern from * nogil:
    # Far from the origin, a few roundings can be the whole of a short curve. No more
    # than this share of its size, about a dot of a drawing, is ever put down to
    # rounding.
    const double VISIBLE_SHARE "0.001"


cdef inline double largest_unit(
    const Curves* curves, Py_ssize_t member
) noexcept nogil:
    """The `unit` of a curve's largest segment."""
    cdef const double* first
    cdef const double* point
    cdef double size = 0
    cdef Py_ssize_t j, segment, x
    for j in range(1, curves.degree + 1):
        for segment in range(curves.segments):
            first = control_point(curves, 0, segment, member)
            point = control_point(curves, j, segment, member)
            for x in range(curves.dim):
                size = max(size, fabs(point[x] - first[x]))
    return two_to(exponent_above(size)) if size > 0 else 1


cdef inline double grain_in_curve(
    const UnitSegment* s, double curve_unit
) noexcept nogil:
    """`grain`, for a segment that may have been computed along with larger ones."""
    cdef double reach = largest_entry(s.origin, s.dim)
    cdef double rounding = min(DBL_EPSILON * (1 + reach / curve_unit), 1) * curve_unit
    return min(rounding * s.inverse_unit, 1e100)


cdef inline void find_hodograph_sizes(
    const UnitSegment* s, double* sizes
) noexcept nogil:
    """The length of each coefficient of H if none of its terms cancelled.

    `sizes` needs as much room as the hodograph, which must have been found.
    """
    cdef const double* rows = s.hodograph
    cdef Py_ssize_t k
    if s.weights != NULL and s.degree > 0:
        sum_over_pairs(s, ABSOLUTE_DIFFERENCE, sizes)
        rows = sizes
    for k in range(s.hodograph_degree + 1):
        sizes[k] = norm(rows + k * s.dim, s.dim)
