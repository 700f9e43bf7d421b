# A lower bound on the distance between the convex hulls of two runs of points.
#
# The hulls lie on the two sides of a slab, whose width is the bound. The slab is laid
# across the shortest line between the two chords, which is best if the runs are nearly
# straight. Any direction gives a true bound, so rounding in that line does no harm.

from libc.math cimport INFINITY, sqrt


cdef struct Slab:
    double width
    double s, t  # where the shortest line ends, as shares of the two chords


cdef inline double fraction(double part, double whole) noexcept nogil:
    """part / whole, kept within [0, 1]."""
    return 0 if part <= 0 else 1 if part >= whole else part / whole


cdef inline Slab slab_between(
    const double* a, Py_ssize_t a_last, const double* b, Py_ssize_t b_last,
    Py_ssize_t d, double* direction,
) noexcept nogil:
    """For the points 0 to `a_last` and 0 to `b_last`. `direction` is room for one."""
    cdef const double* a_end = a + a_last * d
    cdef const double* b_end = b + b_last * d
    cdef Py_ssize_t k, x
    # Dot products of the chords p and q, and of r, which joins their starts.
    cdef double pp = 0, pq = 0, qq = 0, pr = 0, qr = 0, p, q, r
    cdef double squared = 0, a_top = 0, b_bottom = INFINITY, height
    for x in range(d):
        p, q, r = a_end[x] - a[x], b_end[x] - b[x], b[x] - a[x]
        pp, pq, qq, pr, qr = pp + p * p, pq + p * q, qq + q * q, pr + p * r, qr + q * r
    cdef double s = fraction(pr * qq - qr * pq, pp * qq - pq * pq)
    cdef double t = fraction(s * pq - qr, qq)
    s = fraction(t * pq + pr, pp)
    for x in range(d):
        direction[x] = (b[x] - a[x]) + (t * (b_end[x] - b[x]) - s * (a_end[x] - a[x]))
        squared += direction[x] * direction[x]
    if squared < 1e-200:
        return Slab(0, s, t)
    for k in range(1, a_last + 1):
        height = 0
        for x in range(d):
            height += direction[x] * (a[k * d + x] - a[x])
        a_top = max(a_top, height)
    for k in range(b_last + 1):
        height = 0
        for x in range(d):
            height += direction[x] * (b[k * d + x] - a[x])
        b_bottom = min(b_bottom, height)
    return Slab(max(b_bottom - a_top, 0) / sqrt(squared), s, t)
