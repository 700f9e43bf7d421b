# The one view of a batch of piecewise curves, and of their parameter.

from libc.math cimport fmod, isfinite


cdef struct Curves:
    # The arrays of a `Pieces`. A member is one curve of the batch.
    const double* points  # (degree + 1, segments, members, dim)
    const double* weights  # (degree + 1, segments, members), or NULL
    const double* breaks  # (segments + 1,)
    Py_ssize_t degree, segments, members, dim


cdef enum Extrapolation:
    NO_EXTRAPOLATION
    EXTRAPOLATION
    PERIODIC
    CONSTANT


cdef inline Extrapolation extrapolation_of(object setting) except *:
    if setting is True:
        return EXTRAPOLATION
    if setting is False:
        return NO_EXTRAPOLATION
    return CONSTANT if setting == "constant" else PERIODIC


cdef inline const double* control_point(
    const Curves* curves, Py_ssize_t j, Py_ssize_t segment, Py_ssize_t member
) noexcept nogil:
    return curves.points + curves.dim * (
        (j * curves.segments + segment) * curves.members + member
    )


cdef inline double parameter_of(
    const double* breaks, Py_ssize_t segment, double u
) noexcept nogil:
    """The curve's t at u in [0, 1] of a segment, whose ends come out exactly."""
    cdef double start = breaks[segment], end = breaks[segment + 1]
    return start + u * (end - start) if u <= 0.5 else end - (1 - u) * (end - start)


cdef inline Py_ssize_t segment_at(
    const double* breaks, Py_ssize_t segments, double t
) noexcept nogil:
    """The segment of t, as evaluation picks it: at a break, the one that starts."""
    cdef Py_ssize_t low = 0, half
    while segments > 1:
        half = segments // 2
        low += half if breaks[low + half] <= t else 0
        segments -= half
    return low


cdef inline double place_in(
    const double* breaks, Py_ssize_t segment, double t
) noexcept nogil:
    """The inverse of `parameter_of`."""
    return (t - breaks[segment]) / (breaks[segment + 1] - breaks[segment])


cdef inline double wrapped(const Curves* curves, double t) noexcept nogil:
    """t moved by whole periods into [start, end)."""
    cdef double start = curves.breaks[0], end = curves.breaks[curves.segments]
    if start <= t < end or not isfinite(t):
        return t
    cdef double rest = fmod(t - start, end - start)
    return min(start + (rest + (end - start) if rest < 0 else rest), end)
