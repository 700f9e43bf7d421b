# Segments of two curves in coordinates that they share.
#
# A net is degree + 1 points, one after another. That of a rational curve goes on with
# the weights, and then with the points times their weights.

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, hypot
from libc.string cimport memcpy

from bernstein._core.toolkit.scalar_value cimport value_and_slope
from bernstein._core.toolkit.segment cimport (
    CurveArrays, UnitSegment, control_point, exponent_above, load_segment_about,
    power_of_two,
)
from bernstein._core.toolkit.steep_weights cimport weight_ratio
from bernstein._core.toolkit.subdivision cimport split, split_rational


cdef struct SharedFrame:
    # (point - origin) / 2^exponent lies in [-1, 1] in each coordinate.
    double* origin
    int exponent
    # In those units: what halving and evaluation can lose, and how far rounding may
    # have moved the data itself, at its distance from zero.
    double arithmetic_error, data_error
    double diagonal  # of the box round all control points


cdef struct NetShape:
    Py_ssize_t degree, dim, size  # the size is in doubles
    bint rational


cdef inline CurveArrays view_arrays(tuple arrays):
    """From the points, weights and breaks of a `Pieces`."""
    cdef cnp.ndarray points = arrays[0], weights = arrays[1], breaks = arrays[2]
    cdef CurveArrays curves
    curves.points = <const double*>points.data
    curves.weights = NULL if weights is None else <double*>weights.data
    curves.breaks = <const double*>breaks.data
    curves.degree, curves.segments = points.shape[0] - 1, points.shape[1]
    curves.members, curves.dim = points.shape[2], points.shape[3]
    return curves


cdef inline void find_frame(
    SharedFrame* frame, const CurveArrays* curves, const Py_ssize_t* members
) noexcept nogil:
    """For one member of each of two batches. `frame.origin` must have its room."""
    cdef double radius = 0, furthest = 0, diagonal = 0, low, high
    cdef const double* values
    cdef Py_ssize_t d = curves.dim, x, side, i, step
    for x in range(d):
        low, high = INFINITY, -INFINITY
        for side in range(2):
            values = control_point(curves + side, 0, 0, members[side]) + x
            step = curves[side].members * d
            for i in range((curves[side].degree + 1) * curves[side].segments):
                low, high = min(low, values[i * step]), max(high, values[i * step])
        frame.origin[x] = 0.5 * low + 0.5 * high
        radius = max(radius, high - frame.origin[x], frame.origin[x] - low)
        furthest = max(furthest, -low, high)
        diagonal = hypot(diagonal, 0.5 * high - 0.5 * low)
    frame.exponent = exponent_above(radius) if radius > 0 else 0
    frame.diagonal = 2 * (diagonal * power_of_two(-frame.exponent))
    frame.arithmetic_error = DBL_EPSILON * (16 + curves[0].degree + curves[1].degree)
    frame.data_error = 4 * DBL_EPSILON * (furthest * power_of_two(-frame.exponent))


cdef inline NetShape shape_of_nets(const CurveArrays* curves) noexcept nogil:
    """A segment of degree 0 becomes a line of no length."""
    cdef Py_ssize_t n = max(curves.degree, 1), d = curves.dim
    cdef bint rational = curves.weights != NULL and curves.degree > 0
    return NetShape(n, d, (n + 1) * (2 * d + 1 if rational else d), rational)


cdef inline double* weights_of(const NetShape* shape, const double* net) noexcept nogil:
    return <double*>net + (shape.degree + 1) * shape.dim


cdef inline double* numerator_of(
    const NetShape* shape, const double* net
) noexcept nogil:
    if shape.rational:
        return weights_of(shape, net) + shape.degree + 1
    return <double*>net


cdef inline UnitSegment as_segment(
    const NetShape* shape, double* net, double* hodograph
) noexcept nogil:
    """A view of the net for the functions of segment.pxd."""
    cdef UnitSegment s
    s.degree, s.dim, s.points, s.hodograph = shape.degree, shape.dim, net, hodograph
    s.weights = weights_of(shape, net) if shape.rational else NULL
    s.hodograph_degree = (shape.degree - 1) * (2 if shape.rational else 1)
    s.origin, s.unit, s.inverse_unit = NULL, 1, 1
    return s


cdef inline void load_net(
    const NetShape* shape, double* net, const CurveArrays* curves, Py_ssize_t segment,
    Py_ssize_t member, const SharedFrame* frame,
) noexcept nogil:
    cdef UnitSegment s = as_segment(shape, net, NULL)
    s.degree, s.origin = curves.degree, frame.origin
    load_segment_about(&s, curves, segment, member, frame.origin, frame.exponent)
    if curves.degree == 0:
        memcpy(net + shape.dim, net, shape.dim * sizeof(double))
    if shape.rational:
        fill_numerator(shape, net)


cdef inline void fill_numerator(const NetShape* shape, double* net) noexcept nogil:
    cdef const double* weights = weights_of(shape, net)
    cdef double* numerator = numerator_of(shape, net)
    cdef Py_ssize_t d = shape.dim, k, x
    for k in range(shape.degree + 1):
        for x in range(d):
            numerator[k * d + x] = weights[k] * net[k * d + x]


cdef inline double net_weight_ratio(
    const NetShape* shape, const double* net
) noexcept nogil:
    return weight_ratio(
        weights_of(shape, net) if shape.rational else NULL, shape.degree + 1
    )


cdef inline void cut_net(
    const NetShape* shape, const double* net, double u, double* left, double* right
) noexcept nogil:
    """The parts before and after u. `right` may be `net` itself."""
    if right != net:
        memcpy(right, net, shape.size * sizeof(double))
    if shape.rational:
        split_rational(
            right, weights_of(shape, right), left, weights_of(shape, left),
            shape.degree, shape.dim, u, 1 - u,
        )
        fill_numerator(shape, left)
        fill_numerator(shape, right)
    elif shape.dim == 2 and shape.degree == 3:  # constants, so that the loops unroll
        split(right, left, 3, 2, u, 1 - u)
    else:
        split(right, left, shape.degree, shape.dim, u, 1 - u)


cdef inline void evaluate_net(
    const NetShape* shape, const double* net, double u, double* out
) noexcept nogil:
    """The point at u, and behind it the velocity."""
    cdef Py_ssize_t n = shape.degree, d = shape.dim, x
    cdef const double* numerator = numerator_of(shape, net)
    cdef double weight, weight_slope
    for x in range(d):
        out[x] = value_and_slope(numerator + x, d, n, u, out + d + x)
    if shape.rational:
        weight = value_and_slope(weights_of(shape, net), 1, n, u, &weight_slope)
        for x in range(d):
            out[x] /= weight
            out[d + x] = (out[d + x] - weight_slope * out[x]) / weight


cdef inline void sort_cuts(double* cuts, Py_ssize_t count) noexcept nogil:
    """An insertion sort, for the few places at which a net is to be cut."""
    cdef Py_ssize_t i, j
    for i in range(1, count):
        j = i
        while j and cuts[j] < cuts[j - 1]:
            cuts[j], cuts[j - 1] = cuts[j - 1], cuts[j]
            j -= 1
