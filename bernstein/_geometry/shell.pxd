# A bound that bends with its arc: the shell between two concentric spheres, which in
# the plane are circles.
#
# With y measured from the middle of the arc's chord, the level sets of
#
#     height = normal · y + bend |y|²
#
# are concentric spheres, or parallel planes if the bend is 0. One of them passes
# through the arc's ends and its middle, so the height varies only as the cube of the
# arc's length. That parts nested curves which bulge by more than the gap between them.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy, memset

from bernstein._algebra.products.product cimport add_product
from bernstein._core.toolkit.nets cimport NetShape, evaluate_net, weights_of
from bernstein._core.toolkit.vectors cimport dot, remove_component, squared_distance
from bernstein._core.workspace cimport Workspace, take_doubles


cdef enum:
    # A bent shell costs degree² to find. Above this degree a flat one is used.
    HIGHEST_BENT_DEGREE = 20


cdef struct HeightRange:
    double lowest, highest


cdef struct Shell:
    # The middle, and then the unit normal, follow it in memory.
    double radius  # of a ball about the middle that holds the arc
    double bend
    HeightRange band


cdef struct ShellRoom:
    double* chord  # a unit vector
    double* halfway  # a point and its velocity
    # The polynomials of `_bent_band`.
    double* offsets
    double* flat_heights
    double* heights
    double* divisors


cdef inline double* middle_of(const Shell* shell) noexcept nogil:
    return <double*>(shell + 1)


cdef inline int reserve_shell_room(
    Workspace* work, ShellRoom* room, const NetShape* shape
) except -1 nogil:
    cdef Py_ssize_t n = shape.degree, d = shape.dim
    room.chord, room.halfway = take_doubles(work, d), take_doubles(work, 2 * d)
    room.offsets = take_doubles(work, (n + 1) * d)
    room.flat_heights = take_doubles(work, n + 1)
    room.heights = take_doubles(work, 2 * n + 1)
    room.divisors = take_doubles(work, 2 * n + 1)
    return 0


cdef inline void _find_normal(
    double* normal, const double* chord, const double* bulge, double rounding,
    Py_ssize_t d,
) noexcept nogil:
    """A unit vector across the chord: towards the bulge, or if that is lost in
    rounding, towards the axis that the chord follows least. On a line it is 0."""
    cdef Py_ssize_t x, axis = 0
    memcpy(normal, bulge, d * sizeof(double))
    remove_component(normal, chord, d)
    if dot(normal, normal, d) <= rounding * rounding:
        for x in range(d):
            axis = x if fabs(chord[x]) < fabs(chord[axis]) else axis
        for x in range(d):
            normal[x] = x == axis
    remove_component(normal, chord, d)  # also what the first subtraction has rounded
    cdef double length = sqrt(dot(normal, normal, d))
    for x in range(d):
        normal[x] = normal[x] / length if d > 1 else 0


cdef inline HeightRange _bent_band(
    const NetShape* shape, const double* net, double bend, const ShellRoom* room,
    Py_ssize_t d,
) noexcept nogil:
    """With weights w, the height is (w w normal · y + bend |w y|²) / (w w). It lies
    among the quotients of the coefficients of those two polynomials."""
    cdef Py_ssize_t n = shape.degree, w_step = shape.rational, k, x
    cdef double one = 1, lowest = INFINITY, highest = -INFINITY, height
    cdef const double* w = weights_of(shape, net) if shape.rational else &one
    cdef double* heights = room.heights
    cdef double* divisors = room.divisors
    if shape.rational:
        for k in range(n + 1):
            room.flat_heights[k] *= w[k]
            for x in range(d):
                room.offsets[k * d + x] *= w[k]
        memset(divisors, 0, (2 * n + 1) * sizeof(double))
        add_product(divisors, w, 1, n, w, 1, n, 1)
    memset(heights, 0, (2 * n + 1) * sizeof(double))
    add_product(heights, room.flat_heights, 1, n, w, w_step, n, 1)
    for x in range(d):
        add_product(heights, room.offsets + x, d, n, room.offsets + x, d, n, bend)
    for k in range(2 * n + 1):
        height = heights[k] / divisors[k] if shape.rational else heights[k]
        lowest, highest = min(lowest, height), max(highest, height)
    return HeightRange(lowest, highest)


cdef inline void fit_shell(
    Shell* shell, const NetShape* shape, const double* net, double rounding,
    const ShellRoom* room, Py_ssize_t d,
) noexcept nogil:
    """`d` is the net's dimension, which the caller may know as a constant."""
    cdef Py_ssize_t n = shape.degree, k, x
    cdef const double* end = net + n * d
    cdef double* middle = middle_of(shell)
    cdef double* normal = middle + d
    cdef double* bulge = room.halfway
    cdef double* offset
    cdef double chord = sqrt(squared_distance(net, end, d)), squared = 0
    cdef bint has_direction = chord > 2 * rounding
    evaluate_net(shape, net, 0.5, bulge)
    for x in range(d):
        middle[x] = 0.5 * (net[x] + end[x])
        bulge[x] -= middle[x]
        room.chord[x] = (end[x] - net[x]) / chord if has_direction else x == 0
    _find_normal(normal, room.chord, bulge, rounding, d)
    cdef double height = dot(normal, bulge, d)
    cdef double inside = 0.25 * chord * chord - dot(bulge, bulge, d)
    shell.bend, shell.band = 0, HeightRange(0, 0)
    # The bend that gives the point at u = 1/2 the height of the ends. It grows
    # without limit towards a semicircle, and is used up to about 175°.
    if has_direction and 1 < n <= HIGHEST_BENT_DEGREE:
        shell.bend = height / inside if 24 * inside > chord * fabs(height) else 0
    for k in range(n + 1):
        offset = room.offsets + k * d
        for x in range(d):
            offset[x] = net[k * d + x] - middle[x]
        height = room.flat_heights[k] = dot(normal, offset, d)
        squared = max(squared, dot(offset, offset, d))
        shell.band = joined_ranges(shell.band, HeightRange(height, height))
    shell.radius = sqrt(squared)
    if shell.bend != 0:
        shell.band = _bent_band(shape, net, shell.bend, room, d)
    cdef double error = (
        4 * rounding * shell.radius * (1 + fabs(shell.bend) * shell.radius)
    )
    shell.band = HeightRange(shell.band.lowest - error, shell.band.highest + error)


cdef inline HeightRange joined_ranges(HeightRange a, HeightRange b) noexcept nogil:
    return HeightRange(min(a.lowest, b.lowest), max(a.highest, b.highest))


cdef inline HeightRange heights_near(
    const Shell* base, const Shell* arc, double reach, Py_ssize_t d
) noexcept nogil:
    """Bounds on the height of `base` at all points within `reach` of `arc`.

    In the y of `arc`, that height is centre + slope · y + bend |y|². The part of the
    slope along the arc's normal is replaced by the arc's own height. That leaves a tilt
    and a term in |y|², which both vanish if the two are concentric.
    """
    cdef const double* here = middle_of(base)
    cdef const double* there = middle_of(arc)
    cdef double centre = 0, rise = 0, tilt = 0, far = arc.radius, step, across
    cdef Py_ssize_t x
    for x in range(d):
        step = there[x] - here[x]
        centre += step * (here[d + x] + base.bend * step)
        rise += (here[d + x] + 2 * base.bend * step) * there[d + x]
        far += fabs(step)
    for x in range(d):
        step = there[x] - here[x]
        across = here[d + x] + 2 * base.bend * step - rise * there[d + x]
        tilt += across * across
    tilt = sqrt(tilt)
    cdef double bulge = (base.bend - rise * arc.bend) * arc.radius * arc.radius
    cdef double p = rise * arc.band.lowest, q = rise * arc.band.highest
    cdef double bend = fabs(base.bend)
    # The tilt, what the height can change within reach, and rounding.
    cdef double margin = (
        tilt * arc.radius
        + reach * (tilt + fabs(rise) + bend * (2 * arc.radius + reach))
        + 16 * d * DBL_EPSILON * far * (1 + bend * far)
    )
    return HeightRange(
        centre + min(p, q) + 0.5 * (bulge - fabs(bulge)) - margin,
        centre + max(p, q) + 0.5 * (bulge + fabs(bulge)) + margin,
    )


cdef inline double gap_to_shell(
    const Shell* base, const Shell* arc, Py_ssize_t d
) noexcept nogil:
    """A lower bound on the distance between what the two hold."""
    cdef HeightRange heights = heights_near(base, arc, 0, d)
    cdef double low = min(heights.highest, base.band.highest)
    cdef double high = max(heights.lowest, base.band.lowest)
    if high <= low:
        return 0
    # The slope of the height is √(1 + 4 bend height), and linear in the distance.
    # Rounding must not make it smaller.
    cdef double size = 1 + 4 * fabs(base.bend) * (fabs(low) + fabs(high))
    cdef double one = 1 + 16 * d * DBL_EPSILON * size
    cdef double low_slope = sqrt(max(one + 4 * base.bend * low, 0))
    cdef double high_slope = sqrt(max(one + 4 * base.bend * high, 0))
    return 2 * (high - low) / (low_slope + high_slope)
