# Places where a curve halts inside a segment, such as cusps.
#
# The speed has a kink there, which halving would take some twenty levels to isolate. On
# either side it is smooth, so a cell is cut at the halt instead.

from libc.math cimport INFINITY, NAN, fabs

from bernstein._core.toolkit.newton cimport LAST_STEP
from bernstein._core.toolkit.quadrature cimport RULE_NODES
from bernstein._geometry.length.integrand cimport NESTED_DEGREE, Integrand


cdef enum:
    NEWTON_STEPS = 8


cdef inline double negligible_part(double low, double high) noexcept nogil:
    """A kink that is misplaced or rounded off by this much changes the cell's integral
    by a relative amount of about its square, which is below eps."""
    return LAST_STEP * (high - low)


cdef inline double find_halt(
    const Integrand* f, double low, double high
) noexcept nogil:
    """A simple zero of H in the cell or beside it, or else NaN.

    It is the Gauss-Newton iteration, on H as a polynomial in s = u / (1 - u).
    """
    cdef double middle = 0.5 * (low + high), s = middle / (1 - middle)
    cdef double least = negligible_part(low, high) ** 2
    cdef double value, slope, squared, along, rate
    cdef Py_ssize_t j, x
    if f.h.degree <= NESTED_DEGREE:
        for _ in range(NEWTON_STEPS):
            squared = along = rate = 0
            for x in range(f.columns):
                value = slope = 0
                for j in range(f.h.degree, -1, -1):
                    slope = slope * s + value
                    value = value * s + f.h.start[j * f.h.step + x]
                squared += value * value
                along += value * slope
                rate += slope * slope
            if not 1e-200 < rate < 1e200:
                break
            s -= along / rate
            if squared <= least * rate:
                return s / (1 + s) if fabs(s / (1 + s) - middle) <= high - low else NAN
            if along * along < 1e-4 * squared * rate:  # the least speed is not zero
                break
    return NAN


cdef inline bint halts_inside(
    const Integrand* f, double low, double high
) noexcept nogil:
    return low + negligible_part(low, high) < f.halt < high - negligible_part(low, high)


cdef inline bint may_halt_elsewhere(
    const Integrand* f, const double* nodes, const double* speeds
) noexcept nogil:
    """The test of `sample_integrand`, with the zero at `f.halt` divided out.

    A second zero may hide between that one and the next node, where the quotient is
    then far smaller than at the last.
    """
    cdef double least = INFINITY, greatest = 0, distance
    cdef Py_ssize_t i
    for i in range(RULE_NODES):
        distance = fabs(nodes[i] - f.halt)
        # At the halt itself the quotient is all rounding.
        if distance > 1e-4 * (nodes[RULE_NODES - 1] - nodes[0]):
            least = min(least, speeds[i] / distance)
            greatest = max(greatest, speeds[i] / distance)
    return not least >= greatest / 8
