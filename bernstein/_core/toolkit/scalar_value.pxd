# One Bernstein polynomial at one parameter, in doubles, for use inside an iteration.
#
# Coefficient k is c[k * stride]. Any degree and any t will do, and the ends are exact.
# The error is a few times degree * eps * Σ |c_k B_k(t)|. Coefficients must be below
# 1e270, so that the sums do not overflow.

from libc.math cimport ldexp, pow


cdef inline double value_and_slope(
    const double* c, Py_ssize_t stride, Py_ssize_t degree, double t, double* slope
) noexcept nogil:
    """p(t); p'(t) goes to `slope`.

    Both come from the last step of de Casteljau's algorithm: its first point, and the
    difference to its second. The work starts from the end that is nearer to t.
    """
    cdef double near = t, direction = degree, first, difference, far, d0, d1
    if t > 0.5:
        c, stride, near, direction = c + degree * stride, -stride, 1 - t, -direction
    far = 1 - near
    if degree == 3:
        d0, d1 = c[stride] - c[0], c[2 * stride] - c[stride]
        first = c[0] + near * ((1 + far) * d0 + near * d1)
        difference = far * (far * d0 + 2 * near * d1) + near * near * (
            c[3 * stride] - c[2 * stride]
        )
    elif degree == 0:
        first, difference = c[0], 0
    elif degree <= 16:
        first = _nested_last_step(c, stride, degree - 1, near, &difference)
    else:
        first = _last_step(c, stride, degree - 1, near, &difference)
    slope[0] = direction * difference
    return first + near * difference


cdef inline double value_at(
    const double* c, Py_ssize_t stride, Py_ssize_t degree, double t
) noexcept nogil:
    cdef double slope
    return value_and_slope(c, stride, degree, t, &slope)


cdef inline double _nested_last_step(
    const double* c, Py_ssize_t stride, Py_ssize_t m, double t, double* difference
) noexcept nogil:
    """`_last_step` by Horner's rule in 1 - t. No division waits for t, which makes it
    the quicker at low degrees."""
    cdef double far = 1 - t, term = 1, first = c[0], steps = c[stride] - c[0]
    cdef double up = m, down = 1
    for _ in range(m):
        c += stride
        term *= t * (up / down)
        first = first * far + term * c[0]
        steps = steps * far + term * (c[stride] - c[0])
        up, down = up - 1, down + 1
    difference[0] = steps
    return first


cdef inline double _last_step(
    const double* c, Py_ssize_t stride, Py_ssize_t m, double t, double* difference
) noexcept nogil:
    """Σ c_k B_k(t) at degree m, for t <= 1/2; the same for c_(k+1) - c_k.

    The basis is C(m, k) s^k with s = t / (1 - t), divided by its own sum.
    """
    cdef double s = t / (1 - t), term = 1, total = 1, shrink = ldexp(1, -64)
    cdef double first = c[0], steps = c[stride] - c[0], factor
    cdef int shrunk_bits = 0
    cdef Py_ssize_t k
    for k in range(1, m + 1):
        term *= s * (m - k + 1) / k
        total += term
        first += term * c[k * stride]
        steps += term * (c[(k + 1) * stride] - c[k * stride])
        if abs(term) * shrink > 1:
            term, total = term * shrink, total * shrink
            first, steps = first * shrink, steps * shrink
            shrunk_bits += 64
    # Outside [0, 1] the terms alternate and their sum cancels.
    factor = 1 / total if t >= 0 else ldexp(pow(1 - t, m), shrunk_bits)
    difference[0] = steps * factor
    return first * factor
