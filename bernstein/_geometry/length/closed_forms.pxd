# The lengths that need no quadrature.

from libc.math cimport log1p, sqrt

from bernstein._core.toolkit.segment cimport UnitSegment


cdef inline double parabola_length(
    const UnitSegment* s, double low, double high
) noexcept nogil:
    """The length over [low, high] of a polynomial segment of degree 2 or less.

    The velocity runs straight from a to b. With S = |a| + |b|, r = |b - a| / S and
    c = (|b| - |a|) / |b - a|, the mean of its norm is

        S / 4 * (1 + c² + (1 - c²) (1 - r²) artanh(r) / r).

    No term is negative, so it holds its digits from a straight line to a cusp.
    """
    cdef Py_ssize_t n = s.degree, d = s.dim, x
    cdef double a = 0, b = 0, change = 0, first, last, r, c, bend = 0
    if n == 0:
        return 0
    for x in range(d):
        first = n * (s.points[d + x] - s.points[x])
        last = n * (s.points[n * d + x] - s.points[(n - 1) * d + x])
        a += ((1 - low) * first + low * last) ** 2
        b += ((1 - high) * first + high * last) ** 2
        change += ((high - low) * (last - first)) ** 2
    a, b, change = sqrt(a), sqrt(b), sqrt(change)
    if change <= 1e-8 * (a + b):  # what this leaves out is of the order r²
        return (high - low) * (0.5 * (a + b))
    r, c = change / (a + b), min(((b - a) / change) ** 2, 1)
    if r < 1 and c < 1:
        bend = (1 - c) * (1 - r) * (1 + r) * log1p(2 * r / (1 - r)) / (2 * r)
    return (high - low) * (0.25 * (a + b)) * (1 + c + bend)


cdef inline double straight_length(const UnitSegment* s, double rtol) noexcept nogil:
    """The chord, if the control polygon is at most `rtol` longer; or else -1.

    The length of the curve lies between the two, whatever its weights.
    """
    cdef Py_ssize_t n = s.degree, d = s.dim, j, x
    cdef double polygon = 0, chord = 0, squared
    for j in range(n):
        squared = 0
        for x in range(j * d, (j + 1) * d):
            squared += (s.points[x + d] - s.points[x]) ** 2
        polygon += sqrt(squared)
    for x in range(d):
        chord += (s.points[n * d + x] - s.points[x]) ** 2
    chord = sqrt(chord)
    return chord if polygon - chord <= rtol * chord else -1
