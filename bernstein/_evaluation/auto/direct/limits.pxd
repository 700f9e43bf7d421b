# Which curves the direct kernel takes, and how far outside their domain.

from libc.math cimport exp2

from bernstein._core.toolkit.curves cimport Curves


cdef enum:
    # The rounding errors of the centred form grow about as 2^(n/2).
    HIGHEST_CENTRED = 10
    # The numerator of a rational curve's slope has degree 2n - 2.
    HIGHEST_SLOPE = HIGHEST_CENTRED // 2 + 1
    # The errors of Taylor's form about the nearer end grow as 2^n. Above this degree
    # the nested form takes over, which costs a division.
    HIGHEST_IN_POWERS = 5
    # Differences in doubles lose up to sqrt(C(n, k)) units, which is 80 here.
    HIGHEST_SPLINE = 15
    # From this many columns on, the nested form runs as a matrix product and is faster.
    PANEL_WIDE = 24


cdef inline bint suits_direct(
    const Curves* curves, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Polynomials at any order, and the value and slope of one rational curve."""
    cdef Py_ssize_t highest = HIGHEST_SPLINE if curves.segments > 1 else HIGHEST_CENTRED
    if curves.points == NULL or not first <= curves.degree <= highest:
        return False
    if curves.weights == NULL:
        return 0 < curves.members * curves.dim < PANEL_WIDE
    return (
        curves.degree > 0 and curves.segments == curves.members == 1 and curves.dim <= 3
        and (last == 0 or last == 1 and curves.degree <= HIGHEST_SLOPE)
    )


cdef inline double direct_reach(const Curves* curves) noexcept nogil:
    """At x widths outside, terms grow by (1 + 2x)^n. Below 2^100, none overflows.

    In the nested form of an elevated curve that growth cancels, so it gets 2^4 only.
    A rational curve may have poles.
    """
    if curves.weights != NULL:
        return 0
    cdef bint nested = curves.segments > 1 and curves.degree > HIGHEST_IN_POWERS
    return (exp2((4.0 if nested else 100.0) / max(curves.degree, 1)) - 1) / 2
