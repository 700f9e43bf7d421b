# The path of an offset as it grows: its lines, arcs and cubics, and the joins.
#
# Where two parts miss each other by very little, an end is moved instead of adding an
# arc. Lines and arcs are moved by no more than rounding, so that they stay exact.

from libc.math cimport M_PI, ceil, copysign, cos, fabs, sin, tan

from bernstein._core.stack cimport Stack, item_at, pop
from bernstein._core.toolkit.plane cimport (
    PlaneVector, angle_between, cross, dot, modulus, plane_vector,
)
from bernstein._geometry.paths.path cimport PathSegment, last_segment, new_segment


cdef extern from * nogil:
    # An arc that exceeds a quarter turn by only this share of one is not cut in two.
    const double SPARE_QUARTER "1e-06"


cdef struct OffsetEnd:
    PlaneVector point, tangent  # of the offset, and of the curve
    double blur  # the angle by which the tangent may be wrong


cdef struct OffsetPath:
    Stack segments  # of PathSegment
    double distance
    double rounding, nudge  # how far the end of any part, or of a cubic, may be moved
    double doubt  # how far the rounding of the curve may move the offset at a halt
    bint is_drawing  # false at the start, and after a gap in the curve
    Py_ssize_t stroke  # the first segment since then
    PlaneVector pen  # where the next segment starts
    OffsetEnd first, last


cdef inline int begin_part(
    OffsetPath* path, const OffsetEnd* start, bint is_fitted
) except -1 nogil:
    """Bring the pen to the start of a part, round the corner if there is one."""
    cdef double gap = modulus(start.point - path.pen), sweep
    if not path.is_drawing:
        path.is_drawing, path.pen, path.first = True, start.point, start[0]
        path.stroke = path.segments.count
    elif gap > (path.nudge if is_fitted else path.rounding):
        if not (gap <= path.nudge and stretch_last_cubic(path, start.point)):
            sweep = angle_between(path.last.tangent, start.tangent)
            # Where the curve doubles back either way round would do. Go round the tip.
            if dot(path.last.tangent, start.tangent) < 0 < sweep * path.distance and (
                fabs(cross(path.last.tangent, start.tangent))
                <= path.last.blur + start.blur
            ):
                sweep -= copysign(2 * M_PI, sweep)
            add_arc(path, path.last.tangent, -path.distance, sweep, start.point)
    return 0


cdef inline int close_stroke(OffsetPath* path) except -1 nogil:
    """Join the pen to where it was put down."""
    cdef PathSegment* first
    cdef PathSegment* last
    cdef bint is_fitted = path.segments.count > path.stroke and (
        (<PathSegment*>item_at(&path.segments, path.stroke)).degree == 3
    )
    begin_part(path, &path.first, is_fitted)
    if path.segments.count > path.stroke:
        first = <PathSegment*>item_at(&path.segments, path.stroke)
        last = last_segment(&path.segments)
        if is_fitted:
            first.points[1] += path.pen - first.points[0]
            first.points[0] = path.pen
        else:
            last.points[last.degree] = first.points[0]
    return 0


cdef inline bint stretch_last_cubic(OffsetPath* path, PlaneVector end) noexcept nogil:
    """Move the end of the path, with its handle. False if it is not a cubic's."""
    if path.segments.count == path.stroke:
        return False
    cdef PathSegment* last = last_segment(&path.segments)
    if last.degree != 3:
        return False
    last.points[2] += end - last.points[3]
    last.points[3] = path.pen = end
    return True


cdef inline void take_back_cubic(OffsetPath* path, double widest) noexcept nogil:
    """Remove the last segment if that moves the pen by no more than `widest`."""
    cdef PlaneVector start = last_segment(&path.segments).points[0]
    if modulus(path.pen - start) <= widest:
        path.pen = start
        pop(&path.segments)


cdef inline int add_line(
    OffsetPath* path, PlaneVector end
) except -1 nogil:
    cdef PathSegment* line = new_segment(&path.segments, 1, path.pen)
    line.points[1] = path.pen = end
    return 0


cdef inline int add_cubic(
    OffsetPath* path, const PlaneVector* points, PlaneVector origin
) except -1 nogil:
    cdef PathSegment* cubic = new_segment(&path.segments, 3, path.pen)
    cubic.points[1] = path.pen + (points[1] - points[0])
    cubic.points[2] = origin + points[2]
    cubic.points[3] = path.pen = origin + points[3]
    return 0


cdef inline int add_arc(
    OffsetPath* path, PlaneVector tangent, double radius, double sweep,
    PlaneVector end,
) except -1 nogil:
    """In parts of at most a quarter turn. The centre is `radius` to the left of the
    pen, seen along `tangent`. An arc that has shrunk to a point is left out."""
    cdef int count = max(<int>ceil(fabs(sweep) / (M_PI / 2) - SPARE_QUARTER), 1), i
    cdef double half = sweep / (2 * count), angle
    cdef PlaneVector start = path.pen, joint
    cdef PathSegment* arc
    for i in range(1, count + 1):
        joint, angle = end, i * half
        if i < count:
            joint = start + 2 * radius * sin(angle) * tangent * plane_vector(
                cos(angle), sin(angle)
            )
        if modulus(joint - path.pen) > path.rounding:
            arc = new_segment(&path.segments, 2, path.pen)
            arc.weight = cos(half)
            arc.points[1] = path.pen + (joint - path.pen) * plane_vector(
                0.5, -0.5 * tan(half)
            )
            arc.points[2] = path.pen = joint
    return 0
