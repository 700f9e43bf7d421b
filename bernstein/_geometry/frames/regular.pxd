# Tangents, normals and torsion from derivatives, where rounding cannot mislead.
#
# Elsewhere these functions write NaN, and singular.pxd fills that in.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, fabs, isfinite, sqrt

from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.rounding cimport end_gain
from bernstein._core.toolkit.vectors cimport dot, remove_component, spatial_cross


cdef enum FrameQuery:
    TANGENT
    NORMAL
    FRENET_FRAME
    CURVATURE
    TORSION


cdef extern from * nogil:
    # Of a vector, rounding turns a part that is this share of the whole by less than
    # 1e-9.
    const double SAFE_SHARE "1e-06"
    # The noise is overrated by this factor, since singular.pxd takes a second look.
    const double NOISE_MARGIN "1024.0"


cdef struct CurveScales:
    # Over some segments: the longest edge of a control polygon and the largest
    # coordinate, in the maximum norm; the narrowest and widest span; the weights.
    double edge, reach, narrowest, widest, lightest, heaviest


cdef struct SafeLimits:
    double speed  # SAFE_SHARE of the greatest that is possible, and above the noise
    # Far more than rounding the control points can do to two derivatives.
    double velocity_noise, acceleration_noise


cdef inline Py_ssize_t orders_needed(FrameQuery query, Py_ssize_t dim) noexcept nogil:
    if query == TORSION:
        return 3
    return 1 if query == TANGENT or (dim == 2 and query != CURVATURE) else 2


cdef inline CurveScales no_scales() noexcept nogil:
    return CurveScales(0, 0, INFINITY, 0, INFINITY, 0)


cdef inline void include_segments(
    CurveScales* scales, const Curves* curves, Py_ssize_t first, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t columns = curves.members * curves.dim, i, j
    cdef Py_ssize_t step = curves.segments * columns
    cdef const double* row = control_point(curves, 0, first, 0)
    cdef double edge = scales.edge, reach = scales.reach, width
    for i in range(count * columns):
        reach = max(reach, fabs(row[i]))
    for _ in range(curves.degree):
        for i in range(count * columns):
            edge = max(edge, fabs(row[i + step] - row[i]))
        row += step
    scales.edge, scales.reach = edge, reach
    for i in range(first, first + count):
        width = curves.breaks[i + 1] - curves.breaks[i]
        scales.narrowest = min(scales.narrowest, width)
        scales.widest = max(scales.widest, width)
    if curves.weights != NULL:
        for j in range(curves.degree + 1):
            row = curves.weights + (j * curves.segments + first) * curves.members
            for i in range(count * curves.members):
                scales.lightest = min(scales.lightest, row[i])
                scales.heaviest = max(scales.heaviest, row[i])


cdef inline SafeLimits safe_limits(
    const CurveScales* scales, Py_ssize_t degree
) noexcept nogil:
    cdef double rate = degree / scales.narrowest
    cdef double spread = max(scales.heaviest / scales.lightest, 1)
    cdef double reach = degree * scales.edge + scales.reach
    cdef double noise = NOISE_MARGIN * DBL_EPSILON * reach
    cdef double speed = rate * max(
        SAFE_SHARE * scales.edge, noise * spread * end_gain(scales.widest)
    )
    return SafeLimits(
        # Outside these bounds, the square of an acceleration could underflow.
        max(speed, 1e-60) if scales.widest < 1e40 else INFINITY,
        noise * rate * spread,
        noise * (2 * rate * spread) * (rate * spread),
    )


cdef inline double regular_tangent(
    double* tangent, const double* velocity, Py_ssize_t d, const SafeLimits* safe
) noexcept nogil:
    """Returns the speed."""
    cdef double speed = sqrt(dot(velocity, velocity, d))
    cdef Py_ssize_t x
    if not safe.speed <= speed < 1e90:
        speed = NAN
    for x in range(d):
        tangent[x] = velocity[x] / speed
    return speed


cdef inline double regular_normal(
    double* normal, const double* tangent, double speed, const double* acceleration,
    Py_ssize_t d, const SafeLimits* safe,
) noexcept nogil:
    """The principal normal. Returns the acceleration along it."""
    cdef double whole = sqrt(dot(acceleration, acceleration, d)), across
    cdef Py_ssize_t x
    for x in range(d):
        normal[x] = acceleration[x]
    for _ in range(2):  # twice is enough to stay orthogonal
        remove_component(normal, tangent, d)
    across = sqrt(dot(normal, normal, d))
    cdef double noise = whole * (SAFE_SHARE + safe.velocity_noise / speed)
    if not max(noise + safe.acceleration_noise, 1e-140) < across < 1e140:
        across = NAN
    for x in range(d):
        normal[x] /= across
    return across


cdef inline void turn_left(double* normal, const double* tangent) noexcept nogil:
    normal[0], normal[1] = 0.0 - tangent[1], tangent[0] + 0.0


cdef inline bint fill_regular(
    FrameQuery query, double* out, double* derivatives, Py_ssize_t count, Py_ssize_t d,
    const SafeLimits* safe,
) noexcept nogil:
    """Any query but the curvature, at `count` places. Returns whether one is in doubt.

    `derivatives` is (orders, count, d) from order 1, and is overwritten.
    """
    cdef Py_ssize_t stride = count * d, i
    cdef double speed, across, doubt = 0
    cdef double own_normal[3]
    cdef double binormal[3]
    cdef double* velocity
    cdef double* tangent
    cdef double* normal
    for i in range(count):
        velocity = derivatives + i * d
        tangent = out + i * d if query == TANGENT or query == FRENET_FRAME else velocity
        speed = regular_tangent(tangent, velocity, d, safe)
        doubt += speed * 0
        if query == TANGENT:
            continue
        normal = out + i * d + (stride if query == FRENET_FRAME else 0)
        if d == 2:
            turn_left(normal, tangent)
            continue
        if query == TORSION:
            normal = own_normal
        across = regular_normal(normal, tangent, speed, velocity + stride, d, safe)
        doubt += across * 0
        if query == FRENET_FRAME:
            spatial_cross(normal + stride, tangent, normal)
        elif query == TORSION:
            spatial_cross(binormal, tangent, normal)
            out[i] = dot(binormal, velocity + 2 * stride, 3) / across / speed + 0.0
            doubt += out[i] * 0
    return not isfinite(doubt)
