# Short contiguous vectors.

from libc.math cimport sqrt

from bernstein._core.numbers.exponents cimport exponent_above, largest_magnitude, two_to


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


cdef inline double largest_entry(const double* a, Py_ssize_t d) noexcept nogil:
    return largest_magnitude(a, 1, d)


cdef inline double norm(const double* a, Py_ssize_t d) noexcept nogil:
    """The Euclidean length, also where its square would overflow or underflow."""
    cdef double squared = dot(a, a, d), scale
    cdef Py_ssize_t x
    if 1e-280 < squared < 1e280:
        return sqrt(squared)
    scale, squared = two_to(-exponent_above(largest_entry(a, d))), 0
    for x in range(d):
        squared += (a[x] * scale) * (a[x] * scale)
    return sqrt(squared) / scale


cdef inline void scale_to_exponent(
    double* a, Py_ssize_t d, int exponent
) noexcept nogil:
    """Scale by the power of two that brings the largest entry just below 2^exponent."""
    cdef double down = two_to(-exponent_above(largest_entry(a, d)))
    cdef double up = two_to(exponent)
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


cdef inline bint are_finite(const double* values, Py_ssize_t count) noexcept nogil:
    # x - x is 0 if x is finite and NaN otherwise. With no branch, this vectorises.
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t group, i
    for group in range(count // 4):
        for i in range(4):
            sums[i] += values[4 * group + i] - values[4 * group + i]
    for i in range(count - count % 4, count):
        sums[0] += values[i] - values[i]
    return sums[0] + sums[1] + sums[2] + sums[3] == 0


cdef inline bint are_positive(const double* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        if not values[i] > 0:
            return False
    return True


cdef inline void sort_few(double* values, Py_ssize_t count) noexcept nogil:
    """An insertion sort."""
    cdef Py_ssize_t i, j
    for i in range(1, count):
        j = i
        while j and values[j] < values[j - 1]:
            values[j], values[j - 1] = values[j - 1], values[j]
            j -= 1


cdef inline void add_multiple(
    double* out, const double* values, double times, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t c
    for c in range(count):
        out[c] += times * values[c]


cdef inline double weight_ratio(
    const double* weights, Py_ssize_t stride, Py_ssize_t count
) noexcept nogil:
    """The greatest over the least; 1 for a NULL pointer."""
    if weights == NULL:
        return 1
    cdef double least = weights[0], most = weights[0]
    cdef Py_ssize_t j
    for j in range(1, count):
        least, most = min(least, weights[j * stride]), max(most, weights[j * stride])
    return most / least
