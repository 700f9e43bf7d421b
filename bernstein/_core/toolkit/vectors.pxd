# Short contiguous vectors.

from libc.math cimport sqrt

from bernstein._core.numbers cimport exponents
from bernstein._core.toolkit.segment cimport exponent_above, power_of_two


cdef inline double dot(const double* a, const double* b, Py_ssize_t d) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t x
    for x in range(d):
        total += a[x] * b[x]
    return total


cdef inline double squared_distance(
    const double* a, const double* b, Py_ssize_t dim
) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t x
    for x in range(dim):
        total += (a[x] - b[x]) * (a[x] - b[x])
    return total


cdef inline double planar_cross(const double* a, const double* b) noexcept nogil:
    return a[0] * b[1] - a[1] * b[0]


cdef inline void spatial_cross(
    double* out, const double* a, const double* b
) noexcept nogil:
    out[0] = a[1] * b[2] - a[2] * b[1]
    out[1] = a[2] * b[0] - a[0] * b[2]
    out[2] = a[0] * b[1] - a[1] * b[0]


cdef inline double largest_magnitude(const double* a, Py_ssize_t d) noexcept nogil:
    return exponents.largest_magnitude(a, 1, d)


cdef inline double norm(const double* a, Py_ssize_t d) noexcept nogil:
    """The Euclidean length, also where its square would overflow or underflow."""
    cdef double squared = dot(a, a, d), scale
    cdef Py_ssize_t x
    if 1e-280 < squared < 1e280:
        return sqrt(squared)
    scale, squared = power_of_two(-exponent_above(largest_magnitude(a, d))), 0
    for x in range(d):
        squared += (a[x] * scale) * (a[x] * scale)
    return sqrt(squared) / scale


cdef inline void scale_to_exponent(
    double* a, Py_ssize_t d, int exponent
) noexcept nogil:
    """Scale by the power of two that brings the largest entry just below 2^exponent."""
    cdef double down = power_of_two(-exponent_above(largest_magnitude(a, d)))
    cdef double up = power_of_two(exponent)
    cdef Py_ssize_t x
    for x in range(d):
        a[x] = a[x] * (down * up) if down < 1 else a[x] * down * up


cdef inline void remove_component(
    double* a, const double* direction, Py_ssize_t d
) noexcept nogil:
    """Subtract what `a` has along a unit vector."""
    cdef double along = dot(a, direction, d)
    cdef Py_ssize_t x
    for x in range(d):
        a[x] -= along * direction[x]


cdef inline bint same_point(
    const double* a, const double* b, Py_ssize_t d
) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(d):
        if a[x] != b[x]:
            return False
    return True


cdef inline void reverse_rows(double* a, Py_ssize_t rows, Py_ssize_t d) noexcept nogil:
    cdef Py_ssize_t last = rows - 1, j, x
    for j in range(rows // 2):
        for x in range(d):
            a[j * d + x], a[(last - j) * d + x] = a[(last - j) * d + x], a[j * d + x]
