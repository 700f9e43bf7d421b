# De Casteljau's algorithm as a subdivision, in place.
#
# A net is degree + 1 points of `dim` contiguous numbers, followed by their weights if
# it has any. `rest` is 1 - t, which the caller may know to more digits than the
# subtraction would give. End points are copied, and both parts get the same joint.


cdef inline double blend(double a, double b, double t, double rest) noexcept nogil:
    """rest * a + t * b, from the nearer end. It is exact for a == b."""
    if t <= rest:
        return a + (t * b - t * a)
    return b + (rest * a - rest * b)


cdef inline void split(
    double* right, double* left, Py_ssize_t degree, Py_ssize_t dim, double t,
    double rest,
) noexcept nogil:
    """Cut the curve in `right` at t: its part on [0, t] goes to `left`, and its part
    on [t, 1] stays."""
    cdef Py_ssize_t level, i
    for level in range(degree + 1):
        for i in range(dim):
            left[level * dim + i] = right[i]
        for i in range((degree - level) * dim):
            right[i] = blend(right[i], right[i + dim], t, rest)


cdef inline void halve(
    double* right, double* left, Py_ssize_t degree, Py_ssize_t dim
) noexcept nogil:
    """`split` at 1/2, where each step rounds only once."""
    cdef Py_ssize_t level, i
    for level in range(degree + 1):
        for i in range(dim):
            left[level * dim + i] = right[i]
        for i in range((degree - level) * dim):
            right[i] = 0.5 * right[i] + 0.5 * right[i + dim]


cdef inline void split_net(
    double* right, double* left, Py_ssize_t degree, Py_ssize_t dim, bint rational,
    double t, double rest,
) noexcept nogil:
    """`split`, with weights or without. The points are never multiplied by them, so
    neither the scale of the weights nor an offset of the points costs digits."""
    if not rational:
        split(right, left, degree, dim, t, rest)
        return
    cdef double* right_weights = right + (degree + 1) * dim
    cdef double* left_weights = left + (degree + 1) * dim
    cdef Py_ssize_t level, k, i
    cdef double weight, share, other_share
    for level in range(degree + 1):
        for i in range(dim):
            left[level * dim + i] = right[i]
        left_weights[level] = right_weights[0]
        for k in range(degree - level):
            weight = blend(right_weights[k], right_weights[k + 1], t, rest)
            share = t * right_weights[k + 1] / weight
            other_share = rest * right_weights[k] / weight
            right_weights[k] = weight
            for i in range(k * dim, (k + 1) * dim):
                right[i] = blend(right[i], right[i + dim], share, other_share)
