# A bound that bends with its arc: the band between two concentric circles.
#
# Let s run along the chord and t across it, both from its middle. The level lines of
#
#     height = t + bend (s² + t²)
#
# are concentric circles, or parallel lines if the bend is 0. One of them passes through
# the arc's ends and its middle, so the height varies only as the cube of the arc's
# length. That parts nested curves which bulge by more than the space between them.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from bernstein._algebra.products.product cimport add_product
from bernstein._core.toolkit.nets cimport NetShape, evaluate_net, weights_of
from bernstein._core.workspace cimport Workspace, take_doubles
from bernstein._geometry.intersection.bounded_arc cimport across, along, separation


cdef enum:
    # A bent band costs degree² to find. Above this degree a straight one is used.
    HIGHEST_BENT_DEGREE = 20


cdef struct HeightRange:
    double lowest, highest


cdef struct FatArc:
    Py_ssize_t index, run  # of its monotone arc
    double low[2]
    double high[2]
    # `fit_band` fills the rest.
    double middle[2]
    double chord[2]  # a unit vector
    double radius  # of a disc about the middle that holds the arc
    double bend
    HeightRange band


cdef struct BandRoom:
    # For the polynomials of `bent_band`.
    double* ws
    double* wt
    double* heights
    double* divisors


cdef inline int reserve_band(
    Workspace* work, BandRoom* room, Py_ssize_t n
) except -1 nogil:
    room.ws, room.wt = take_doubles(work, n + 1), take_doubles(work, n + 1)
    room.heights = take_doubles(work, 2 * n + 1)
    room.divisors = take_doubles(work, 2 * n + 1)
    return 0


cdef inline double bend_through_middle(
    const FatArc* arc, const NetShape* shape, const double* net, double half_chord
) noexcept nogil:
    """The bend that gives the point at u = 1/2 the height of the ends, if moderate."""
    cdef double halfway[4]
    halfway[0] = halfway[1] = 0
    evaluate_net(shape, net, 0.5, halfway)
    cdef double s = along(arc.chord, arc.middle, halfway)
    cdef double t = across(arc.chord, arc.middle, halfway)
    cdef double inside = half_chord * half_chord - s * s - t * t
    return t / inside if inside > half_chord * fabs(t) else 0


cdef inline HeightRange bent_band(
    const FatArc* arc, const NetShape* shape, const double* net, const BandRoom* room
) noexcept nogil:
    """With weights w, the height is (wt w + bend (ws ws + wt wt)) / (w w). It lies
    among the quotients of the coefficients of those two polynomials."""
    cdef Py_ssize_t n = shape.degree, w_step = shape.rational, k
    cdef double one = 1, lowest = INFINITY, highest = -INFINITY, height
    cdef const double* w = weights_of(shape, net) if shape.rational else &one
    cdef double* ws = room.ws
    cdef double* wt = room.wt
    cdef double* heights = room.heights
    cdef double* divisors = room.divisors
    for k in range(n + 1):
        ws[k] = w[k * w_step] * along(arc.chord, arc.middle, net + 2 * k)
        wt[k] = w[k * w_step] * across(arc.chord, arc.middle, net + 2 * k)
    memset(heights, 0, (2 * n + 1) * sizeof(double))
    add_product(heights, wt, 1, n, w, w_step, n, 1)
    add_product(heights, ws, 1, n, ws, 1, n, arc.bend)
    add_product(heights, wt, 1, n, wt, 1, n, arc.bend)
    if shape.rational:
        memset(divisors, 0, (2 * n + 1) * sizeof(double))
        add_product(divisors, w, 1, n, w, 1, n, 1)
    for k in range(2 * n + 1):
        height = heights[k] / divisors[k] if shape.rational else heights[k]
        lowest, highest = min(lowest, height), max(highest, height)
    return HeightRange(lowest, highest)


cdef inline void fit_band(
    FatArc* arc, const NetShape* shape, const double* net, double rounding,
    const BandRoom* room,
) noexcept nogil:
    cdef Py_ssize_t n = shape.degree, k, x
    cdef const double* end = net + 2 * n
    cdef double half_chord = 0.5 * separation(net, end), squared = 0, s, t
    cdef bint has_direction = half_chord > rounding
    for x in range(2):
        arc.middle[x] = 0.5 * (net[x] + end[x])
        arc.chord[x] = 0.5 * (end[x] - net[x]) / half_chord if has_direction else x
    arc.bend, arc.band = 0, HeightRange(0, 0)
    for k in range(n + 1):
        s = along(arc.chord, arc.middle, net + 2 * k)
        t = across(arc.chord, arc.middle, net + 2 * k)
        squared = max(squared, s * s + t * t)
        arc.band = HeightRange(min(arc.band.lowest, t), max(arc.band.highest, t))
    arc.radius = sqrt(squared)
    if has_direction and 1 < n <= HIGHEST_BENT_DEGREE:
        arc.bend = bend_through_middle(arc, shape, net, half_chord)
        arc.band = bent_band(arc, shape, net, room)
    cdef double error = 4 * rounding * arc.radius * (1 + fabs(arc.bend) * arc.radius)
    arc.band = HeightRange(arc.band.lowest - error, arc.band.highest + error)


cdef inline HeightRange heights_near(
    const FatArc* base, const FatArc* arc, double reach
) noexcept nogil:
    """Bounds on the height of `base` at all points within `reach` of `arc`.

    In the s and t of `arc`, that height is centre + slope_s s + slope_t t +
    bend (s² + t²). Putting the arc's own height in the place of t leaves terms in s and
    in s² + t² that vanish if the two are concentric.
    """
    cdef double dx = arc.middle[0] - base.middle[0], dy = arc.middle[1] - base.middle[1]
    cdef double centre = (
        base.chord[0] * dy - base.chord[1] * dx + base.bend * (dx * dx + dy * dy)
    )
    cdef double slope_x = 2 * base.bend * dx - base.chord[1]
    cdef double slope_y = 2 * base.bend * dy + base.chord[0]
    cdef double slope_s = slope_x * arc.chord[0] + slope_y * arc.chord[1]
    cdef double slope_t = slope_y * arc.chord[0] - slope_x * arc.chord[1]
    cdef double bulge = (base.bend - slope_t * arc.bend) * arc.radius * arc.radius
    cdef double p = slope_t * arc.band.lowest, q = slope_t * arc.band.highest
    cdef double far = fabs(dx) + fabs(dy) + arc.radius, bend = fabs(base.bend)
    # The term in s, what the height can change within reach, and rounding.
    cdef double margin = (
        fabs(slope_s) * arc.radius
        + reach * (fabs(slope_s) + fabs(slope_t) + bend * (2 * arc.radius + reach))
        + 32 * DBL_EPSILON * far * (1 + bend * far)
    )
    return HeightRange(
        centre + min(p, q) + 0.5 * (bulge - fabs(bulge)) - margin,
        centre + max(p, q) + 0.5 * (bulge + fabs(bulge)) + margin,
    )


cdef inline int side_of_range(HeightRange heights, HeightRange limits) noexcept nogil:
    """-1 if all the heights are below the limits, 1 if above, and otherwise 0."""
    return (heights.lowest > limits.highest) - (heights.highest < limits.lowest)
