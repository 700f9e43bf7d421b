# The least distance between two nearly straight parts of curves, in any dimension.
#
# The squared distance f(s) from a(s) to the whole of b is known exactly at each s. An
# interpolant of f shows where it is too large to matter, where it is monotone, and
# where it is convex, so that Newton's method finds its minimum. Between parallel curves
# f is constant, and one interpolant settles it.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt

from bernstein._algebra.roots.isolation cimport sign_changes
from bernstein._core.stack cimport Stack, peek, pop, push_double
from bernstein._core.toolkit.nets cimport NetShape, as_segment, evaluate_net, weights_of
from bernstein._core.toolkit.newton cimport NewtonSearch, newton_step, start_newton
from bernstein._core.toolkit.segment cimport UnitSegment, find_hodograph
from bernstein._core.toolkit.values cimport value_and_slope
from bernstein._core.toolkit.vectors cimport dot, largest_entry, norm, sort_few
from bernstein._core.workspace cimport Workspace, spend
from bernstein._geometry.interpolant cimport (
    FIT_DEGREE, MOST_BISECTIONS, Interpolant, chebyshev_point, extremes_of, interpolate,
)
from bernstein._geometry.nearest.on_segment cimport (
    NearestSearch, nearest_parameter, prepare_nearest,
)


cdef enum:
    # By Markov's inequalities, an error of degree 9 can change the slope as much as
    # steps 21 times its size, and the bend as much as 155 times. These are 5 times
    # that, since the error is an estimate.
    SLOPE_ERRORS = 105
    BEND_ERRORS = 775


cdef struct CurvePart:
    const NetShape* shape
    double* net
    Py_ssize_t segment
    double start, width  # its interval on the segment
    double size  # how far its control points reach from the first
    bint is_simple  # nearly straight and evenly weighted, or a mere point


cdef struct Approach:
    Workspace* work
    double rounding
    # The least distance so far, and where it is on each curve.
    double least
    Py_ssize_t segments[2]
    double u[2]
    NearestSearch nearest  # on the second curve
    double* hodograph
    double* on_a  # a point and its velocity
    double* on_b
    double* column  # the heights of a over a plane
    double* cuts  # of a: up to 2 degree + 1
    Stack ends  # of the intervals of a that wait
    double* root_room


cdef inline void consider(
    Approach* c, const CurvePart* a, const CurvePart* b, double s, double t,
    double distance, double preference,
) noexcept nogil:
    """Keep these places if they are the closest, or lose by less than `preference`."""
    if distance < c.least + preference:
        c.least, c.segments[0], c.segments[1] = distance, a.segment, b.segment
        c.u[0], c.u[1] = a.start + s * a.width, b.start + t * b.width


cdef inline double sample_squared(
    Approach* c, const CurvePart* a, const CurvePart* b, double s, double* t
) noexcept nogil:
    """f(s). The nearest parameter of b goes to `t`."""
    cdef double squared
    evaluate_net(a.shape, a.net, s, c.on_a)
    t[0] = nearest_parameter(&c.nearest, c.on_a, &squared)
    consider(c, a, b, s, t[0], sqrt(squared), 0)
    return squared


cdef inline double sample_slope(
    Approach* c, const CurvePart* a, const CurvePart* b, double s, double noise
) noexcept nogil:
    """f'(s) = 2 (a - b) · a', or 0 if errors of size `noise` could change its sign.

    Inside b, a - b is normal to b, so the part of a' along b adds only noise. Leaving
    it out lets curves that cross at a small angle come out at distance 0.
    """
    cdef Py_ssize_t d = a.shape.dim, x
    cdef double t, speed, velocity, ahead = 0, share = 0, sideways = 0, slope = 0
    cdef double distance = sqrt(sample_squared(c, a, b, s, &t))
    # f is flat at its minimum, so rounding must not favour an earlier sample.
    consider(c, a, b, s, t, distance, 4 * DBL_EPSILON)
    evaluate_net(b.shape, b.net, t, c.on_b)
    for x in range(d):
        ahead += (c.on_a[x] - c.on_b[x]) * c.on_b[d + x]
    speed = norm(c.on_b + d, d)
    if 0 < t < 1 and speed > c.rounding and fabs(ahead) <= c.rounding * speed:
        share = dot(c.on_a + d, c.on_b + d, d) / (speed * speed)
    for x in range(d):
        velocity = c.on_a[d + x] - share * c.on_b[d + x]
        slope += (c.on_a[x] - c.on_b[x]) * velocity
        sideways += velocity * velocity
    if fabs(slope) <= noise * (sqrt(sideways) + distance * norm(c.on_a + d, d)):
        return 0
    return 2 * slope


cdef inline void minimise_convex(
    Approach* c, const CurvePart* a, const CurvePart* b, double low, double high,
    const double* steps,
) noexcept nogil:
    """`steps` are the differences of the interpolant's coefficients; they increase."""
    cdef double before = sample_slope(c, a, b, low, c.rounding)
    if before > 0:
        return
    cdef double after = sample_slope(c, a, b, high, c.rounding)
    if after < 0:
        return
    cdef double width = high - low, slope, bend
    cdef double guess = before / (before - after) if before * after < 0 else 0.5
    cdef NewtonSearch search = start_newton(low, high, low + guess * width, DBL_EPSILON)
    cdef bint searching = True
    while True:
        slope = sample_slope(c, a, b, search.t, 2 * DBL_EPSILON)
        if slope == 0 or not searching:
            return
        value_and_slope(steps, 1, FIT_DEGREE - 1, (search.t - low) / width, &bend)
        searching = newton_step(&search, slope, FIT_DEGREE * bend / (width * width))


cdef inline int minimise_between(
    Approach* c, const CurvePart* a, const CurvePart* b, double low, double end
) except -1 nogil:
    cdef double values[FIT_DEGREE + 1]
    cdef double steps[FIT_DEGREE]
    cdef Interpolant fit
    cdef Py_ssize_t j
    cdef double high, t, wanted, least_step, most_step, least_bend
    c.ends.count = 0
    push_double(&c.ends, end)
    while c.ends.count:
        high = (<double*>peek(&c.ends, 0))[0]
        if not (low < high and c.least > c.rounding):
            break
        spend(c.work, 30 * (a.shape.size + b.shape.size * (b.shape.degree + 20)))
        for j in range(FIT_DEGREE + 1):
            values[j] = sample_squared(c, a, b, chebyshev_point(j, low, high), &t)
        interpolate(&fit, values)
        fit.error += 2 * DBL_EPSILON * sqrt(fit.most)  # the rounding of the values
        least_step, most_step, least_bend = INFINITY, -INFINITY, INFINITY
        for j in range(FIT_DEGREE):
            steps[j] = fit.coefficients[j + 1] - fit.coefficients[j]
            least_step, most_step = min(least_step, steps[j]), max(most_step, steps[j])
            if j:
                least_bend = min(least_bend, steps[j] - steps[j - 1])
        wanted = max(c.least - c.rounding, 0)
        if fit.least - 4 * fit.error >= wanted * wanted or (
            max(least_step, -most_step) > SLOPE_ERRORS * fit.error
        ):
            pass
        elif least_bend > BEND_ERRORS * fit.error:
            minimise_convex(c, a, b, low, high, steps)
        elif (
            fit.error > c.rounding * c.least
            and c.ends.count <= MOST_BISECTIONS and low < 0.5 * (low + high) < high
        ):
            push_double(&c.ends, 0.5 * (low + high))
            continue
        else:
            for j in range(extremes_of(&fit, steps, c.root_room)):
                sample_squared(c, a, b, low + steps[j] * (high - low), &t)
        low = (<double*>pop(&c.ends))[0]
    return 0


cdef inline int find_closest_approach(
    Approach* c, const CurvePart* a, const CurvePart* b
) except -1 nogil:
    cdef UnitSegment view = as_segment(b.shape, b.net, c.hodograph)
    cdef Py_ssize_t n = a.shape.degree, d = a.shape.dim, count = 0, end, k, x
    cdef double* cuts = c.cuts
    cdef const double* point
    cdef const double* tangent
    cdef double t
    find_hodograph(&view)
    prepare_nearest(&c.nearest, &view)
    spend(c.work, b.shape.size * b.shape.degree * 8)
    if a.size <= c.rounding:
        sample_squared(c, a, b, 0, &t)
        sample_squared(c, a, b, 1, &t)
        return 0
    # f'' jumps where the nearest point reaches an end of b, so cut a where it passes
    # the normal plane there.
    if b.size > c.rounding:
        for end in range(2):
            point = b.net + end * b.shape.degree * d
            tangent = c.hodograph + end * view.hodograph_degree * d
            for _ in range(view.hodograph_degree):  # look past retracted handles
                if largest_entry(tangent, d) > 0:
                    break
                tangent += -d if end else d
            for k in range(n + 1):
                c.column[k] = 0
                for x in range(d):
                    c.column[k] += (a.net[k * d + x] - point[x]) * tangent[x]
                if a.shape.rational:
                    c.column[k] *= weights_of(a.shape, a.net)[k]
            count += sign_changes(c.column, n, cuts + count, c.root_room)
    sort_few(cuts, count)
    cuts[count] = 1
    for k in range(count + 1):
        minimise_between(c, a, b, cuts[k - 1] if k else 0, cuts[k])
    return 0
