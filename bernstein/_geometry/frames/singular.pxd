# Fills in the frames that the regular formulas left in doubt, as one-sided limits.

from libc.math cimport NAN, isfinite

from bernstein._core.toolkit.curves cimport (
    CONSTANT, EXTRAPOLATION, PERIODIC, Curves, Extrapolation, place_in, segment_at,
    wrapped,
)
from bernstein._core.toolkit.rounding cimport (
    Extent, extent_of, is_one_point, rounding_near, rounding_of,
)
from bernstein._core.toolkit.vectors cimport spatial_cross
from bernstein._core.workspace cimport Workspace, spend, take_indices
from bernstein._geometry.closure cimport gap_between
from bernstein._geometry.frames.limits cimport (
    Osculation, limit_curvature, limit_direction, limit_torsion, load_osculation,
    osculate, reserve_osculation,
)
from bernstein._geometry.frames.regular cimport (
    CURVATURE, FRENET_FRAME, NORMAL, TANGENT, TORSION, FrameQuery, orders_needed,
    turn_left,
)


cdef inline double fold_into_domain(
    const Curves* curves, double t, Extrapolation beyond
) noexcept nogil:
    """The t whose frame is meant, or NaN."""
    cdef double start = curves.breaks[0], end = curves.breaks[curves.segments]
    if beyond == CONSTANT and (t < start or t > end):
        return start if t < start else end
    if not isfinite(t):
        return NAN
    if beyond == PERIODIC:
        return wrapped(curves, t)
    return t if beyond == EXTRAPOLATION or start <= t <= end else NAN


cdef inline int fill_singular(
    Workspace* work, const Curves* curves, const double* t, Py_ssize_t count,
    Extrapolation beyond, FrameQuery query, double* out,
) except -1 nogil:
    """`out` is (count, members), or holds a vector in each place, or a frame."""
    cdef Py_ssize_t d = curves.dim, member, i, segment, loaded
    cdef Py_ssize_t wanted = orders_needed(query, d)
    cdef Py_ssize_t width = 1 if query == CURVATURE or query == TORSION else d
    cdef Py_ssize_t stride = count * curves.members * d
    cdef Py_ssize_t* stand_ins = NULL
    cdef bint has_stand_ins, exact
    cdef double u
    cdef Extent whole = Extent(0, 0)
    cdef double* result
    cdef Osculation o
    reserve_osculation(work, &o, curves)
    for member in range(curves.members):
        loaded, has_stand_ins = -1, False
        spend(work, count)
        for i in range(count):
            result = out + (i * curves.members + member) * width
            if isfinite(result[stride if query == FRENET_FRAME else 0]):
                continue
            u = fold_into_domain(curves, t[i], beyond)
            segment = segment_at(curves.breaks, curves.segments, u)
            u = place_in(curves.breaks, segment, u)
            if not isfinite(u):
                o.found = 0
                write_limit(&o, query, result, stride)
                continue
            if loaded < 0:
                whole = extent_of(curves, member)
            if segment != loaded and stands_still(curves, member, segment, whole):
                if stand_ins == NULL:
                    stand_ins = take_indices(work, curves.segments)
                if not has_stand_ins:
                    find_stand_ins(curves, member, whole, stand_ins)
                    has_stand_ins = True
                if stand_ins[segment] != segment:
                    u, segment = stand_ins[segment] < segment, stand_ins[segment]
            if segment != loaded:
                load_osculation(
                    &o, curves, segment, member,
                    rounding_near(curves, member, segment, whole),
                )
                loaded = segment
                spend(work, (curves.degree + 8) * (o.segment.hodograph_degree + 8))
            for exact in range(2):
                osculate(work, &o, u, wanted, exact)
                # Just beside a cusp the curve moves, but its sharp bend is near the
                # noise, and takes a second look.
                if query != CURVATURE or o.found < 2 or o.orders[0] > 0:
                    break
            write_limit(&o, query, result, stride)
    return 0


cdef inline void write_limit(
    const Osculation* o, FrameQuery query, double* result, Py_ssize_t stride
) noexcept nogil:
    cdef double* normal = result if query == NORMAL else result + stride
    if query == CURVATURE:
        result[0] = limit_curvature(o)
    elif query == TORSION:
        result[0] = limit_torsion(o)
    else:
        limit_direction(o, 0, result)
        if query == TANGENT:
            return
        if o.segment.dim == 2:
            turn_left(normal, result)
            return
        limit_direction(o, 1, normal)
        if query == FRENET_FRAME:
            spatial_cross(normal + stride, result, normal)


cdef inline bint stands_still(
    const Curves* curves, Py_ssize_t member, Py_ssize_t segment, Extent whole
) noexcept nogil:
    cdef double rounding = rounding_near(curves, member, segment, whole)
    return is_one_point(curves, member, segment, rounding)


cdef inline void find_stand_ins(
    const Curves* curves, Py_ssize_t member, Extent whole, Py_ssize_t* stand_ins
) noexcept nogil:
    """For a segment that is one point: the next that moves, if it leaves that point;
    or else the last that moved, if it arrived there; or else the segment itself."""
    cdef Py_ssize_t count = curves.segments, segment, moving, i, backwards
    for segment in range(count):
        stand_ins[segment] = segment
    for backwards in range(2):
        moving = -1
        for i in range(count):
            segment = count - 1 - i if backwards else i
            if not stands_still(curves, member, segment, whole):
                moving = segment
            elif moving >= 0 and rounding_of(whole) >= (
                gap_between(curves, segment, moving, member) if backwards
                else gap_between(curves, moving, segment, member)
            ):
                stand_ins[segment] = moving
