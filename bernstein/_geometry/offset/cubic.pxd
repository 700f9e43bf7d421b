# One cubic through the ends of a stretch of an offset, with the tangents that it has
# there. That leaves the lengths of the two handles, which Gauss-Newton steps choose.
#
# Each sample is matched with the point of the cubic on its normal. Where the matches
# keep their order, their distances bound how far either curve is from the other.

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy

from bernstein._core.toolkit.plane cimport PlaneVector, modulus
from bernstein._geometry.offset.cells cimport OffsetSample
from bernstein._geometry.offset.tuning cimport (
    HANDLE_DAMPING, MATCHED_SHARE, MOST_SHORTENING, STALLED_ERROR,
)


cdef enum:
    MOST_SAMPLES = 128
    MOST_FIT_STEPS = 7
    # Newton's steps double the digits of a match, and it needs only two.
    MOST_MATCH_STEPS = 6


cdef struct OffsetStretch:
    Py_ssize_t count  # of samples; the first and the last are the ends
    double sense  # -1 where the offset runs against the curve, else 1
    OffsetSample samples[MOST_SAMPLES]
    # The same as plain arrays, whose loops the compiler vectorises: each point from the
    # first, the way that the offset runs there, and the distance from the one before.
    double x[MOST_SAMPLES]
    double y[MOST_SAMPLES]
    double heading_x[MOST_SAMPLES]
    double heading_y[MOST_SAMPLES]
    double spacing[MOST_SAMPLES]
    double length
    # The cubic C on trial, its parameter at each match, and C(u) - Q and C'(u) there,
    # along the heading and across it.
    double handles[2]
    double u[MOST_SAMPLES]
    double along[MOST_SAMPLES]
    double miss[MOST_SAMPLES]
    double forward[MOST_SAMPLES]
    double drift[MOST_SAMPLES]


cdef struct FittedCubic:
    PlaneVector points[4]
    double error


cdef inline FittedCubic fit_cubic(
    OffsetStretch* s, double tolerance, double good_enough
) noexcept nogil:
    """Stops improving the cubic once its error is `good_enough`, or is hopeless.

    The best handles and their matches stay in `s`.
    """
    cdef const OffsetSample* first = s.samples
    cdef const OffsetSample* last = first + s.count - 1
    cdef FittedCubic best
    cdef double error, before
    cdef double kept[2]
    cdef double matches[MOST_SAMPLES]
    cdef Py_ssize_t step
    unpack_samples(s)
    choose_start(s)
    best.error, kept[0], kept[1] = INFINITY, 0, 0
    for step in range(MOST_FIT_STEPS):
        before, error = best.error, match_samples(s, tolerance)
        if error < best.error:
            best.error, kept[0], kept[1] = error, s.handles[0], s.handles[1]
            memcpy(matches, s.u, s.count * sizeof(double))
        if best.error <= good_enough:
            break
        # Go on while three more such gains would pass the tolerance.
        if step > 1 and not best.error < STALLED_ERROR * before:
            break
        if step > 0 and best.error * (best.error / before) ** 3 > 2 * tolerance:
            break
        step_handles(s)
        compare_with_samples(s)
    if best.error < INFINITY:
        s.handles[0], s.handles[1] = kept[0], kept[1]
        memcpy(s.u, matches, s.count * sizeof(double))
    best.points[0], best.points[3] = first.point, last.point
    best.points[1] = first.point + s.sense * kept[0] * first.tangent
    best.points[2] = last.point - s.sense * kept[1] * last.tangent
    return best


cdef inline void unpack_samples(OffsetStretch* s) noexcept nogil:
    cdef const OffsetSample* samples = s.samples
    cdef Py_ssize_t i
    s.length = 0
    for i in range(s.count):
        s.x[i] = samples[i].point.real - samples[0].point.real
        s.y[i] = samples[i].point.imag - samples[0].point.imag
        s.heading_x[i] = s.sense * samples[i].tangent.real
        s.heading_y[i] = s.sense * samples[i].tangent.imag
        s.spacing[i] = modulus(samples[i].point - samples[max(i - 1, 0)].point)
        s.length += s.spacing[i]


cdef inline void choose_start(OffsetStretch* s) noexcept nogil:
    """Hermite's interpolant in the curve's own parameter suits a near offset, and that
    in progress suits a far one. Take the one that misses the samples less."""
    cdef double squares[2]
    cdef Py_ssize_t by_progress, i
    for by_progress in range(2):
        start_trial(s, by_progress)
        compare_with_samples(s)
        squares[by_progress] = 0
        for i in range(s.count):
            squares[by_progress] += s.miss[i] * s.miss[i]
    if squares[0] < squares[1]:
        start_trial(s, False)
        compare_with_samples(s)


cdef inline void start_trial(OffsetStretch* s, bint by_progress) noexcept nogil:
    cdef const OffsetSample* first = s.samples
    cdef const OffsetSample* last = first + s.count - 1
    cdef const OffsetSample* end
    cdef double width = last.progress - first.progress, handle
    cdef Py_ssize_t i
    if not by_progress:
        width = last.t - first.t
    cdef double scale = 1 / width
    for i in range(s.count - 1):
        s.u[i] = scale * (
            first[i].progress - first.progress if by_progress else first[i].t - first.t
        )
    s.u[s.count - 1] = 1
    for i in range(2):
        end = last if i else first
        handle = fabs(end.speed) / (end.progress_rate if by_progress else 1) * width / 3
        s.handles[i] = handle if handle < INFINITY else 0


cdef inline void compare_with_samples(OffsetStretch* s) noexcept nogil:
    """Fill `along`, `miss`, `forward` and `drift`, from C = u (a + u (b + u c))."""
    cdef Py_ssize_t last = s.count - 1, i
    cdef double h0 = 3 * s.handles[0], h1 = 3 * s.handles[1]
    cdef double ax = h0 * s.heading_x[0], ay = h0 * s.heading_y[0]
    cdef double cx = ax + h1 * s.heading_x[last] - 2 * s.x[last]
    cdef double cy = ay + h1 * s.heading_y[last] - 2 * s.y[last]
    cdef double bx = s.x[last] - ax - cx, by = s.y[last] - ay - cy, u, x, y, dx, dy
    for i in range(last + 1):
        u = s.u[i]
        x = u * (ax + u * (bx + u * cx)) - s.x[i]
        y = u * (ay + u * (by + u * cy)) - s.y[i]
        dx, dy = ax + u * (2 * bx + u * (3 * cx)), ay + u * (2 * by + u * (3 * cy))
        s.along[i] = s.heading_x[i] * x + s.heading_y[i] * y
        s.miss[i] = s.heading_x[i] * y - s.heading_y[i] * x
        s.forward[i] = s.heading_x[i] * dx + s.heading_y[i] * dy
        s.drift[i] = s.heading_x[i] * dy - s.heading_y[i] * dx


cdef inline double match_samples(OffsetStretch* s, double tolerance) noexcept nogil:
    """Slide each match to its sample's normal by Newton's steps, until what is left is
    small beside the miss. Returns how far the cubic is from the offset."""
    cdef double u, along = 0, miss = 0
    cdef Py_ssize_t i
    for _ in range(MOST_MATCH_STEPS):
        for i in range(1, s.count - 1):
            u = s.u[i]
            # A step is at most a quarter of the cubic, and half the way to its end.
            along = s.along[i] / max(s.forward[i], 4 * fabs(s.along[i]) + DBL_MIN)
            s.u[i] = max(0.5 * u, min(u - along, 0.5 * (u + 1)))
        compare_with_samples(s)
        along, miss = 0, tolerance
        for i in range(1, s.count - 1):
            along, miss = max(along, fabs(s.along[i])), max(miss, fabs(s.miss[i]))
        if along <= MATCHED_SHARE * miss:
            break
    miss = error_between_samples(s)
    return sqrt(along * along + miss * miss)


cdef inline double error_between_samples(OffsetStretch* s) noexcept nogil:
    """Between two samples the miss is close to the cubic that has its values and slopes
    there, which lies within the Bernstein coefficients of its halves. The fitted cubic
    must also not run backwards, or past the next sample."""
    cdef double miss = 0, overrun = 0, third, first, last, middle
    cdef Py_ssize_t i
    for i in range(1, s.count):
        third = (s.u[i] - s.u[i - 1]) * (1.0 / 3)
        first = s.miss[i - 1] + 0.5 * third * s.drift[i - 1]
        last = s.miss[i] - 0.5 * third * s.drift[i]
        middle = first + last - 0.5 * (s.miss[i - 1] + s.miss[i])
        miss = max(miss, max(
            max(fabs(s.miss[i]), max(fabs(first), fabs(last))),
            0.5 * max(fabs(first + middle), fabs(last + middle)),
        ))
        first, last = third * s.forward[i - 1], third * s.forward[i]
        # Where two matches are out of order, the cubic runs back between them at a
        # speed of up to three times the length.
        overrun = max(overrun, max(
            max(-min(first, last), max(first, last) - s.spacing[i]),
            -9 * third * s.length,
        ))
    return max(miss, overrun)


cdef inline void step_handles(OffsetStretch* s) noexcept nogil:
    """Reduce the sum of the squares of the misses."""
    cdef double a00 = 0, a01 = 0, a11 = 0, b0 = 0, b1 = 0, squares = 0, u, j0, j1
    cdef Py_ssize_t last = s.count - 1, i
    for i in range(1, last):
        u = s.u[i]
        j0 = 3 * u * (1 - u) * (1 - u) * (
            s.heading_x[i] * s.heading_y[0] - s.heading_y[i] * s.heading_x[0]
        )
        j1 = 3 * u * u * (1 - u) * (
            s.heading_y[i] * s.heading_x[last] - s.heading_x[i] * s.heading_y[last]
        )
        a00, a01, a11 = a00 + j0 * j0, a01 + j0 * j1, a11 + j1 * j1
        b0, b1 = b0 - j0 * s.miss[i], b1 - j1 * s.miss[i]
        squares += s.miss[i] * s.miss[i]
    # Lengthening one handle and shortening the other hardly changes the shape, so the
    # equations are nearly singular. The damping has the size of the term that
    # Gauss-Newton leaves out: the miss times the curvature.
    cdef double damping = HANDLE_DAMPING * sqrt((a00 + a11) * squares) / s.length
    a00, a11 = a00 + damping, a11 + damping
    cdef double determinant = a00 * a11 - a01 * a01
    cdef double steps[2]
    if determinant > 0:
        steps[0], steps[1] = a11 * b0 - a01 * b1, a00 * b1 - a01 * b0
        for i in range(2):
            steps[i] = max(steps[i] / determinant, -MOST_SHORTENING * s.handles[i])
            s.handles[i] = min(s.handles[i] + steps[i], 2 * s.length)
