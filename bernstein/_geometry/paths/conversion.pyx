"""Contours from the segments of a drawing, and those segments from a curve."""

cimport numpy as cnp

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, stack_of, stack_of_rows, to_ndarray
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.plane cimport PlaneVector, plane_vector
from bernstein._core.toolkit.rounding cimport Extent, extent_of
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._geometry.paths.near_cubics cimport add_near_cubics
from bernstein._geometry.paths.path cimport (
    PathSegment, close_path, new_segment, pieces_of_path,
)
from bernstein._geometry.paths.simplest_form cimport measure_slack, simplest_form
from bernstein._geometry.paths.tolerance cimport checked_tolerance, rounding_at

cnp.import_array()


def contour_pieces(start, list drawn not None, bint closed):
    """One contour from the pairs (points, weight) that `interop` has collected.

    A pair is one segment without its first point, or if its weight is None, a chain of
    quadratics whose joints lie midway between their inner points.
    """
    cdef PlaneVector first = read_point(start), pen = first, inner, following
    cdef PathSegment* segment
    cdef tuple pair, points
    cdef Py_ssize_t count, j
    cdef Workspace work
    cdef Stack path = stack_of(&work, sizeof(PathSegment))
    open_workspace(&work)
    try:  # nothing here calls `spend`, so the GIL stays
        for pair in drawn:
            points, weight = pair[0], pair[1]
            count = len(points)
            if weight is None:
                following = read_point(points[0])
                for j in range(1, count):
                    inner, following = following, read_point(points[j])
                    segment = new_segment(&path, 2, pen)
                    pen = 0.5 * (inner + following) if j < count - 1 else following
                    segment.points[1], segment.points[2] = inner, pen
            elif 1 <= count <= 3:
                segment = new_segment(&path, count, pen)
                segment.weight = weight
                for j in range(count):
                    segment.points[j + 1] = pen = read_point(points[j])
            else:
                raise ValueError("a segment must have two to four points")
        if closed:
            close_path(&path, first, pen)
        return pieces_of_path(to_ndarray(&path, 2), 1)
    finally:
        close_workspace(&work)


cdef PlaneVector read_point(point) except *:
    if isinstance(point, complex):
        return point
    x, y = point
    return plane_vector(x, y)


def simplest_forms(Pieces pieces not None):
    """For each segment of one planar curve, its command L, Q or C, or else None."""
    cdef Curves curves = pieces.curves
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


def near_cubics(Pieces pieces not None, list segments not None, tolerance):
    """For each of these segments of one planar curve, cubics within the tolerance.

    They are rows of the last three control points, which may have overflowed.
    """
    cdef Curves curves = pieces.curves
    cdef Extent whole = extent_of(&curves, 0)
    cdef double reach = whole.reach, size = whole.size
    cdef double least = rounding_at(reach), scale = two_to(-exponent_above(reach))
    # The bounds do not count the rounding of the parts that a segment is cut into.
    cdef double allowed = checked_tolerance(tolerance, size, least) - least / 4
    return [cubics_of(&curves, segment, scale, allowed) for segment in segments]


cdef cubics_of(const Curves* curves, Py_ssize_t segment, double scale, double allowed):
    cdef Py_ssize_t i
    cdef Workspace work
    cdef Stack cubics = stack_of_rows(&work, 6)
    open_workspace(&work)
    try:
        add_near_cubics(&work, &cubics, curves, segment, scale, allowed * scale)
        for i in range(6 * cubics.count):
            (<double*>cubics.items)[i] /= scale
        return to_ndarray(&cubics, 2)
    finally:
        close_workspace(&work)
