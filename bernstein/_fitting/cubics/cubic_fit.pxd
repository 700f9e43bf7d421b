# A cubic that is being fitted, and the targets that it should pass.

from libc.float cimport DBL_MIN

from bernstein._core.toolkit.vectors cimport dot
from bernstein._fitting.cubics.tuning cimport LEAST_MISS, LONGEST_SLIDE, SLIDE_GAIN


cdef enum:
    MOST_TARGETS = 64
    MOST_SLIDES = 4
    # A cubic spans three dimensions at most.
    MOST_AXES = 3


cdef struct Target:
    double* point
    double* miss  # the point minus the curve's, at t
    double* velocity
    double t, move, weight
    double distance2, radius2  # the squares of the miss, and of what it may be
    Py_ssize_t index  # in the polyline, or -1 for a point within a gap
    bint is_binding  # otherwise it only guides the curve
    bint slides  # otherwise it stays at t


cdef struct CubicFit:
    Py_ssize_t dim, count
    double* net  # four control points; the first one never moves
    double* powers  # the coefficients of t, t² and t³ for each coordinate in turn
    double* saved_net
    double* gradients  # for the three other control points
    double* axes
    double tolerance2
    int steps  # since the targets were first chosen
    bint end_is_fixed
    # The unit tangent that an end must have, or NULL, and its shortest handle.
    const double* tangents[2]
    double shortest[2]
    Target targets[MOST_TARGETS]


cdef inline void find_powers(CubicFit* fit) noexcept nogil:
    cdef double a, b, c
    cdef Py_ssize_t dim = fit.dim, x
    for x in range(dim):
        a = fit.net[dim + x] - fit.net[x]
        b = fit.net[2 * dim + x] - fit.net[dim + x]
        c = fit.net[3 * dim + x] - fit.net[2 * dim + x]
        fit.powers[3 * x], fit.powers[3 * x + 1] = 3 * a, 3 * (b - a)
        fit.powers[3 * x + 2] = (c - b) - (b - a)


cdef inline double miss_at(
    const CubicFit* fit, const double* point, double t, double* miss, double* velocity
) noexcept nogil:
    """Fill in the miss and the velocity at t, and return the squared distance."""
    cdef const double* c
    cdef double total = 0, own
    cdef Py_ssize_t x
    for x in range(fit.dim):
        c = fit.powers + 3 * x
        own = (point[x] - fit.net[x]) - t * (c[0] + t * (c[1] + t * c[2]))
        miss[x], velocity[x] = own, c[0] + t * (2 * c[1] + 3 * t * c[2])
        total += own * own
    return total


cdef inline double slid(double t, double ahead, double speed2) noexcept nogil:
    """t after a Gauss-Newton step towards the foot of a point; ahead is miss · P'."""
    cdef double step = ahead / max(speed2, DBL_MIN)
    return min(max(t + min(max(step, -LONGEST_SLIDE), LONGEST_SLIDE), 0), 1)


cdef inline void find_misses(CubicFit* fit) noexcept nogil:
    """At the parameters that the targets have."""
    cdef Target* target
    cdef Py_ssize_t k
    for k in range(fit.count):
        target = &fit.targets[k]
        target.distance2 = miss_at(
            fit, target.point, target.t, target.miss, target.velocity
        )


cdef inline void slide_targets(CubicFit* fit) noexcept nogil:
    """Slide the targets to their feet, until that would hardly lessen their misses.

    All move in step, with no branch for any one, so that their divisions overlap.
    """
    cdef double t, speed2, move, gain, total
    cdef Target* target
    cdef Py_ssize_t dim = fit.dim, k
    cdef int passes
    for passes in range(MOST_SLIDES + 1):
        find_misses(fit)
        if passes == MOST_SLIDES:
            return
        gain = total = 0
        for k in range(fit.count):
            target = &fit.targets[k]
            speed2 = dot(target.velocity, target.velocity, dim)
            t = slid(target.t, dot(target.miss, target.velocity, dim), speed2)
            move = (t - target.t) * target.slides
            gain += target.weight * move * move * speed2
            total += target.weight * (target.distance2 + LEAST_MISS * target.radius2)
            target.move = move
        if gain <= SLIDE_GAIN * total:
            return
        for k in range(fit.count):
            fit.targets[k].t += fit.targets[k].move


cdef inline void set_handle(CubicFit* fit, int end, double length) noexcept nogil:
    cdef Py_ssize_t dim = fit.dim, x
    for x in range(dim):
        fit.net[(1 + end) * dim + x] = (
            fit.net[3 * end * dim + x] + (1 - 2 * end) * length * fit.tangents[end][x]
        )
