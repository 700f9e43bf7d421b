# Segments of two curves in coordinates that they share.
#
# A net is degree + 1 points, one after another. That of a rational curve goes on with
# the weights, and then with the points times their weights.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, hypot
from libc.string cimport memcpy

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.rounding cimport Extent, rounding_of
from bernstein._core.toolkit.segment cimport UnitSegment, read_net
from bernstein._core.toolkit.subdivision cimport split, split_net
from bernstein._core.toolkit.values cimport divide_series, value_and_slope
from bernstein._core.toolkit.vectors cimport weight_ratio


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


cdef inline void find_frame(
    SharedFrame* frame, const Curves* curves, const Py_ssize_t* members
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
    frame.diagonal = 2 * (diagonal * two_to(-frame.exponent))
    frame.arithmetic_error = DBL_EPSILON * (16 + curves[0].degree + curves[1].degree)
    frame.data_error = rounding_of(Extent(furthest * two_to(-frame.exponent), 1))


cdef inline NetShape shape_of_nets(const Curves* curves) noexcept nogil:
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
    const NetShape* shape, double* net, const Curves* curves, Py_ssize_t segment,
    Py_ssize_t member, const SharedFrame* frame,
) noexcept nogil:
    cdef double scale = two_to(-frame.exponent)
    read_net(net, curves, shape.dim, segment, member, frame.origin, scale)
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
        weights_of(shape, net) if shape.rational else NULL, 1, shape.degree + 1
    )


cdef inline void cut_net(
    const NetShape* shape, const double* net, double u, double* left, double* right
) noexcept nogil:
    """The parts before and after u. `right` may be `net` itself."""
    if right != net:
        memcpy(right, net, shape.size * sizeof(double))
    if shape.rational:
        split_net(right, left, shape.degree, shape.dim, True, u, 1 - u)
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
    cdef double weight[2]
    for x in range(d):
        out[x] = value_and_slope(numerator + x, d, n, u, out + d + x)
    if shape.rational:
        weight[0] = value_and_slope(weights_of(shape, net), 1, n, u, &weight[1])
        for x in range(d):
            divide_series(out + x, d, weight, 2)
