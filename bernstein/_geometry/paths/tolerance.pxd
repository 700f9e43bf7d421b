# The tolerance of a path that stands for a curve.

from libc.float cimport DBL_EPSILON, DBL_MAX, DBL_MIN

from bernstein._core.toolkit.rounding cimport POINT_ROUNDINGS


cdef enum:
    # The default tolerance is one part in so many of the curve's size.
    DEFAULT_PARTS = 1_000_000


cdef inline double rounding_at(double reach) noexcept:
    """The least tolerance that points this far from the origin can keep."""
    return POINT_ROUNDINGS * DBL_EPSILON * max(reach, DBL_MIN)


cdef inline double checked_tolerance(
    tolerance, double size, double least
) except -1:
    if tolerance is None:
        return max((1.0 / DEFAULT_PARTS) * min(size, DBL_MAX), least)
    if <double>tolerance < least:
        raise ValueError(
            f"tolerance must be at least {1.05 * least:.2g}, the rounding of this "
            f"curve's coordinates, got {tolerance}"
        )
    return tolerance
