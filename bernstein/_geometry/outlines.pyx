"""Runs the kernels of geometry/outlines on `Pieces`."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON, DBL_MAX, DBL_MIN
from libc.math cimport fabs

from bernstein._core.pieces cimport Pieces, empty_pieces
from bernstein._core.toolkit.plane cimport PlaneVector, plane_vector
from bernstein._core.toolkit.segment cimport CurveArrays, exponent_above, power_of_two
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, close_workspace, empty_array, hold_gil, open_workspace,
    spend, to_ndarray,
)
from bernstein._geometry.arrays cimport arrays_of
from bernstein._geometry.closure cimport (
    gap_after, has_no_gap, measure_curve, widest_joint,
)
from bernstein._geometry.drawing.picture cimport Picture, draw_picture
from bernstein._geometry.offset.joins cimport OffsetPath
from bernstein._geometry.offset.tracing cimport trace_offset
from bernstein._geometry.paths.near_cubics cimport add_near_cubics
from bernstein._geometry.paths.path cimport (
    PathSegment, close_path, common_degree, new_segment, segment_count, write_path,
)
from bernstein._geometry.paths.simplest_form cimport measure_slack, simplest_form
from bernstein._geometry.winding cimport (
    ClosedContour, load_contour, reserve_contour, wind_about,
)

cnp.import_array()

# The default tolerance, as a share of a curve's size.
cdef double DEFAULT_SHARE = 1e-6


def are_closed(Pieces pieces not None):
    """For each member, whether every segment ends where the next one starts."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef cnp.npy_intp count = pieces.members, member
    cdef cnp.ndarray closed = cnp.PyArray_SimpleNew(1, &count, cnp.NPY_BOOL)
    for member in range(count):
        (<cnp.npy_bool*>closed.data)[member] = has_no_gap(&curves, member)
    return closed


def gaps(Pieces pieces not None, Py_ssize_t member=0):
    """The segments that miss the next one; the first follows the last."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef double widest = widest_joint(&curves, member)
    cdef Py_ssize_t i
    return [i for i in range(pieces.segments) if gap_after(&curves, i, member) > widest]


def widest_gap(Pieces pieces not None):
    """The largest jump of a coordinate that counts as rounding, in one curve."""
    cdef CurveArrays curves = arrays_of(pieces)
    return widest_joint(&curves, 0)


def winding_numbers(Pieces pieces not None, cnp.ndarray points not None):
    """(count, members), for closed curves and contiguous, finite (..., 2) points."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef cnp.npy_intp[2] shape = [cnp.PyArray_SIZE(points) // 2, pieces.members]
    cdef cnp.ndarray numbers = cnp.PyArray_ZEROS(2, shape, cnp.NPY_INTP, False)
    cdef const double* xy = <const double*>points.data
    cdef Py_ssize_t* out = <Py_ssize_t*>numbers.data
    cdef Py_ssize_t member, i
    cdef ClosedContour contour
    cdef Workspace work
    open_workspace(&work)
    try:
        reserve_contour(&work, &contour, &curves)
        for member in range(curves.members):
            load_contour(&contour, member)
            spend(&work, 4 * curves.segments * (curves.degree + 1))
            for i in range(shape[0]):
                wind_about(
                    &work, &contour, xy[2 * i], xy[2 * i + 1],
                    out + i * curves.members + member,
                )
    finally:
        close_workspace(&work)
    return numbers


def offset(Pieces pieces not None, double distance, tolerance):
    """The offset of one planar curve, or None if the curve never moves.

    Its control points may have overflowed.
    """
    cdef CurveArrays curves = arrays_of(pieces)
    cdef double reach, size
    measure_curve(&curves, 0, &reach, &size)
    size = min(size, DBL_MAX)
    # Samples are taken about each segment's start, and the fit must see well above
    # their noise.
    cdef double noise = 128 * DBL_EPSILON * size + 128 * DBL_EPSILON * fabs(distance)
    cdef double allowed = min(
        checked_tolerance(tolerance, size, rounding_at(reach) + noise),
        max(size, fabs(distance), rounding_at(reach) + noise),
    )
    cdef int exponent = exponent_above(max(reach, fabs(distance)))
    cdef OffsetPath path
    cdef Workspace work
    open_workspace(&work)
    try:
        trace_offset(&work, &path, &curves, distance, allowed, power_of_two(-exponent))
        hold_gil(&work)
        if path.segments.size == 0:
            return None
        return pieces_of_path(&path.segments, power_of_two(exponent))
    finally:
        close_workspace(&work)


def near_cubics(Pieces pieces not None, list segments not None, tolerance):
    """For each of these segments of one planar curve, cubics within the tolerance.

    They are rows of the last three control points, which may have overflowed.
    """
    cdef CurveArrays curves = arrays_of(pieces)
    cdef double reach, size
    measure_curve(&curves, 0, &reach, &size)
    cdef double least = rounding_at(reach), scale = power_of_two(-exponent_above(reach))
    # The bounds do not count the rounding of the parts that a segment is cut into.
    cdef double allowed = checked_tolerance(tolerance, size, least) - least / 4
    cdef GrowingArray cubics = empty_array(), parts = empty_array()
    cdef list found = []
    cdef Py_ssize_t i
    cdef Workspace work
    open_workspace(&work)
    try:
        for segment in segments:
            cubics.size = 0
            add_near_cubics(
                &work, &cubics, &parts, &curves, segment, scale, allowed * scale
            )
            for i in range(cubics.size):
                cubics.values[i] /= scale
            hold_gil(&work)
            found.append(to_ndarray(&work, &cubics, 6))
        return found
    finally:
        close_workspace(&work)


cdef double rounding_at(double reach) noexcept:
    """The least tolerance that points this far from the origin can keep."""
    return 16 * DBL_EPSILON * max(reach, DBL_MIN)


cdef double checked_tolerance(tolerance, double size, double least) except -1:
    if tolerance is None:
        return max(DEFAULT_SHARE * min(size, DBL_MAX), least)
    if <double>tolerance < least:
        raise ValueError(
            f"tolerance must be at least {1.05 * least:.2g}, the rounding of this "
            f"curve's coordinates, got {tolerance}"
        )
    return tolerance


def picture(Pieces pieces not None, cnp.ndarray seeds not None, bint is_warped):
    """The vertices of a drawing of one curve, refined from contiguous rows (u, 1 - u).

    `is_warped` says that the axes are not linear.
    """
    cdef CurveArrays curves = arrays_of(pieces)
    cdef Picture drawn
    cdef Workspace work
    open_workspace(&work)
    try:
        draw_picture(
            &work, &drawn, &curves, <const double*>seeds.data, seeds.shape[0], is_warped
        )
        return to_ndarray(&work, &drawn.vertices, drawn.dim)
    finally:
        close_workspace(&work)


def simplest_forms(Pieces pieces not None):
    """For each segment of one planar curve, its command L, Q or C, or else None."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef double slack[2]
    cdef double points[6]
    cdef Py_ssize_t segment, degree, i
    cdef list forms = [None] * pieces.segments
    measure_slack(&curves, slack)
    for segment in range(pieces.segments):
        degree = simplest_form(&curves, segment, slack, points)
        if degree:
            forms[segment] = "LQC"[degree - 1], [points[i] for i in range(2 * degree)]
    return forms


cdef Pieces pieces_of_path(const GrowingArray* path, double unit):
    """On the breakpoints 0, 1, 2, ..."""
    cdef bint rational
    cdef Py_ssize_t degree = common_degree(path, &rational)
    breaks = cnp.PyArray_Arange(0, segment_count(path) + 1, 1, cnp.NPY_DOUBLE)
    cdef Pieces pieces = empty_pieces(degree, 1, 2, rational, breaks)
    write_path(path, degree, unit, pieces.point_data, pieces.weight_data)
    return pieces


def contour_pieces(start, list drawn not None, bint closed):
    """One contour from the pairs (points, weight) that `interop` has collected.

    A pair is one segment without its first point, or if its weight is None, a chain of
    quadratics whose joints lie midway between their inner points.
    """
    cdef PlaneVector first = read_point(start), pen = first, inner, following
    cdef GrowingArray path = empty_array()
    cdef PathSegment* segment
    cdef tuple pair, points
    cdef Py_ssize_t count, j
    cdef Workspace work
    open_workspace(&work)
    try:
        for pair in drawn:
            points, weight = pair[0], pair[1]
            count = len(points)
            if weight is None:
                following = read_point(points[0])
                for j in range(1, count):
                    inner, following = following, read_point(points[j])
                    segment = new_segment(&work, &path, 2, pen)
                    pen = 0.5 * (inner + following) if j < count - 1 else following
                    segment.points[1], segment.points[2] = inner, pen
            elif 1 <= count <= 3:
                segment = new_segment(&work, &path, count, pen)
                segment.weight = weight
                for j in range(count):
                    segment.points[j + 1] = pen = read_point(points[j])
            else:
                raise ValueError("a segment must have two to four points")
        if closed:
            close_path(&work, &path, first, pen)
        return pieces_of_path(&path, 1)
    finally:
        close_workspace(&work)


cdef PlaneVector read_point(point) except *:
    if isinstance(point, complex):
        return point
    x, y = point
    return plane_vector(x, y)
