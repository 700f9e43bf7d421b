# At the parameter t, the basis of degree n is the binomial distribution, with the mean
# n t and the variance n t (1 - t). These are bounds on its tails, for t <= 1/2. Each
# gives a distance from the mean beyond which the basis sums to less than 2^-bits.

from libc.math cimport M_LN2, sqrt

from bernstein._core.numbers.lane cimport fma, lane, smaller, splat, square_root


cdef enum:
    # What lies outside a window is less than half a rounding of the sum inside.
    SUM_BITS = 54
    # Beyond this, the sum of a tail is below the smallest double, even if its
    # coefficients are the 2^60 that a column may reach unscaled.
    WIDEST_BITS = 1140


cdef inline lane reach_below(lane variance, double bits) noexcept nogil:
    """The short tail is at most exp(-a² / (2 variance)), by Okamoto's inequality."""
    return square_root(variance * (2 * M_LN2 * bits))


cdef inline lane reach_above(lane variance, double bits, Py_ssize_t n) noexcept nogil:
    """The long tail is at most exp(-a² / (2 variance + 2a / 3)), by Bernstein's
    inequality."""
    cdef double skew = M_LN2 * bits / 3
    cdef lane root = square_root(fma(variance, splat(6 * skew), splat(skew * skew)))
    return smaller(root + skew, splat(furthest_reach(bits, n)))


cdef inline double furthest_reach(double bits, Py_ssize_t n) noexcept nogil:
    """Either tail is at most exp(-2a² / n) at any t, by Hoeffding's inequality."""
    return sqrt(0.5 * M_LN2 * bits * n)
