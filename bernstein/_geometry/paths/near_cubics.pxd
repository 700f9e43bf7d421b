# Cubics that are proved to stay within a tolerance of a planar segment.
#
# Each has the ends and the end tangents of a part of the segment. A part whose bound on
# the error is too large is cut in two. Arcs of ellipses, which are what drawings mostly
# have, get a closer cubic and a sharper bound than other curves.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, ceil, fabs, floor, pow, sqrt
from libc.string cimport memcpy

from bernstein._core.stack cimport Stack, peek, pop, push, stack_of_rows
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.plane cimport PlaneVector, modulus
from bernstein._core.toolkit.segment cimport read_net
from bernstein._core.toolkit.subdivision cimport split_net
from bernstein._core.workspace cimport Workspace, spend


cdef inline int add_near_cubics(
    Workspace* work, Stack* cubics, const Curves* curves, Py_ssize_t segment,
    double scale, double tolerance,
) except -1 nogil:
    """Append the last three points of each cubic.

    Lengths are the curve's times `scale`, which brings its coordinates near 1.
    """
    cdef Py_ssize_t n = curves.degree, j
    cdef Stack parts = stack_of_rows(work, 3 * (n + 1))  # of nets with weights
    cdef double* part = <double*>push(&parts)
    cdef double[2] zero = [0, 0]
    cdef double* left
    cdef PlaneVector cubic[4]
    cdef double error, count, share
    read_net(part, curves, 2, segment, 0, zero, scale)
    if curves.weights == NULL:
        for j in range(n + 1):
            part[2 * (n + 1) + j] = 1
    error = lower_to_ellipse(part, n, tolerance / 8)
    cdef bint is_elliptical = error < INFINITY
    if is_elliptical:
        n, tolerance = 2, tolerance - error
    while parts.count:
        part = <double*>peek(&parts, 0)
        if is_elliptical:
            error = cubic_for_ellipse(<PlaneVector*>part, part + 6, cubic)
        else:
            error = hermite_cubic(<PlaneVector*>part, part + 2 * (n + 1), n, cubic)
        if error <= tolerance:
            memcpy(push(cubics), &cubic[1], cubics.item_size)
            pop(&parts)
            continue
        # The error falls with this power of the length. Each side gets a whole number
        # of the cubics that are likely to be needed.
        count = max(ceil(pow(error / tolerance, 1.0 / (6 if is_elliptical else 4))), 2)
        share = floor(count / 2) / count
        left = <double*>push(&parts)
        split_net(<double*>peek(&parts, 1), left, n, 2, True, share, 1 - share)
        spend(work, 200 + 10 * n * n)
    return 0


cdef inline double hermite_cubic(
    const PlaneVector* p, const double* w, Py_ssize_t n, PlaneVector* cubic
) noexcept nogil:
    """Fill `cubic` and return a bound on its distance from the curve R.

    The error R - C is a rational curve of degree n + 3, and lies in the convex hull of
    its control points. Point k is the mean of p_i - c_j over i + j = k, with weights
    w_i C(n, i) C(3, j).
    """
    cdef PlaneVector total
    cdef double largest = 0, binomials, weight
    cdef Py_ssize_t k, j
    # A steep weight would fling a handle far out. Any will do once it is checked.
    cubic[0], cubic[3] = p[0], p[n]
    cubic[1] = p[0] + (p[1] - p[0]) * (min(w[1] / w[0], 100) * n / 3)
    cubic[2] = p[n] + (p[n - 1] - p[n]) * (min(w[n - 1] / w[n], 100) * n / 3)
    for k in range(1, n + 3):
        total, weight, binomials = 0, 0, 1
        for j in range(max(k - n, 0), min(k, 3) + 1):
            total += (p[k - j] - cubic[j]) * (binomials * w[k - j])
            weight += binomials * w[k - j]
            binomials *= <double>((k - j) * (3 - j)) / ((n - k + j + 1) * (j + 1))
        largest = max(largest, modulus(total * (1 / weight)))
    return largest


cdef inline double cubic_for_ellipse(
    const PlaneVector* p, double* w, PlaneVector* cubic
) noexcept nogil:
    """As `hermite_cubic`, for a quadratic whose weights become (1, cos h, 1).

    It is an affine image of an arc of the angle 2h on the unit circle. The cubic
    through that arc's middle lies outside it by at most (2/27) sin⁶(h/2) / cos²(h/2) of
    the radius. No radius of the image exceeds |bulge| cos h / sin² h + |chord| / 2.
    """
    cdef double cosine = w[1] / sqrt(w[0] * w[2]), pull = 4 * cosine / (3 + 3 * cosine)
    cdef PlaneVector half_chord = (p[2] - p[0]) * 0.5, bulge = p[1] - p[0] - half_chord
    w[0], w[1], w[2] = 1, cosine, 1
    cubic[0], cubic[3] = p[0], p[2]
    cubic[1], cubic[2] = p[0] + (p[1] - p[0]) * pull, p[2] + (p[1] - p[2]) * pull
    return (1 - cosine) * (1 - cosine) / (54 * (1 + cosine)) * (
        modulus(bulge) * cosine / (1 + cosine)
        + modulus(half_chord) * fabs(1 - cosine)
    )


cdef inline double lower_to_ellipse(
    double* part, Py_ssize_t n, double slack
) noexcept nogil:
    """If the part is an arc of an ellipse whose degree was raised, make it a quadratic.

    Returns a bound on how far that moves it, or infinity if it would be over `slack`.
    """
    cdef PlaneVector* p = <PlaneVector*>part
    cdef const double* w = part + 2 * (n + 1)
    # The quadratic with the same ends and first derivative, about p[0]: its weights,
    # and its points times those.
    cdef double first = w[0], last = w[n], middle = (n * w[1] - (n - 2) * first) / 2
    cdef PlaneVector inner = (p[1] - p[0]) * (w[1] * n / 2)
    cdef PlaneVector outer = (p[n] - p[0]) * last
    cdef double moved = 0, inner_share, outer_share, weight
    cdef Py_ssize_t j
    if not (middle > 0 and middle * middle < (1 - 4 * DBL_EPSILON) * first * last):
        return INFINITY
    cdef double size = max(modulus(inner * (1 / middle)), modulus(p[n] - p[0]))
    for j in range(1, n):
        inner_share = 2.0 * j * (n - j) / (n * (n - 1))
        outer_share = j * (j - 1.0) / (n * (n - 1))
        weight = (n - j) * (n - j - 1.0) / (n * (n - 1)) * first
        weight += inner_share * middle + outer_share * last
        moved = max(moved, size * fabs(weight / w[j] - 1) + modulus(
            (inner * inner_share + outer * outer_share) * (1 / w[j]) - (p[j] - p[0])
        ))
    if not moved <= slack:
        return INFINITY
    p[1], p[2] = p[0] + inner * (1 / middle), p[n]
    part[6], part[7], part[8] = first, middle, last
    return moved
