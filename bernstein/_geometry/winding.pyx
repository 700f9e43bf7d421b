"""The winding number of a closed planar curve about a point.

It is the signed number of times that the curve crosses the ray from the point to the
right. Call a place on the curve high if it is strictly above the ray. A stretch of
the curve that lies wholly to the right of the point then adds

    [its end is high] - [its start is high],

whatever it does in between, and one that lies wholly above, below or to the left adds
nothing. Any other stretch is halved, until it is flat enough to count as its chord.
No equation is solved, and two neighbours read their common end from the same number,
so a ray through a joint, along a horizontal segment or touching an extreme is no
special case.

Stretches of several segments come from a tree of boxes. It follows the order of the
curve, unlike the tree of box_tree.pxd, so that a whole stretch counts at once however
often it crosses the ray.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport INFINITY

from bernstein._core.arrays cimport floats_of
from bernstein._core.entry.checks cimport finite_array, point_array
from bernstein._core.entry.requirements cimport layout_of, pieces_for
from bernstein._core.numbers.exponents cimport scaled_difference
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport (
    Stack, peek, pop, push, push_many, stack_of, stack_of_rows,
)
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment cimport net_size, read_net
from bernstein._core.toolkit.subdivision cimport split_net
from bernstein._core.toolkit.vectors cimport are_finite
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take,
)
from bernstein._geometry.closure cimport has_no_gap

import numpy as np

from bernstein._geometry.closure import gaps

cnp.import_array()

cdef enum:
    # Halving reaches rounding after 53 steps, and 333 more for weights 1e100 apart.
    WINDING_DEPTH = 400
    UNDECIDED = 2
    # The children of a node. They are all tested without a jump, which costs less than
    # the jumps of a binary tree, as a processor cannot predict those.
    BRANCHES = 4


cdef struct PlaneBox:
    double left, right, bottom, top


cdef struct ContourStretch:
    PlaneBox box
    double start_y, end_y


cdef struct ClosedContour:
    const Curves* curves
    Py_ssize_t member
    # Node 0 is the root, and the children of node k start at BRANCHES k + 1. Segment i
    # is node `inner + i`, and a few empty leaves may follow. Where the leaves fill two
    # levels, the last is followed by the first, as it is on the curve.
    Py_ssize_t inner
    ContourStretch* nodes
    Stack waiting  # of the indices of nodes
    Stack parts  # of the nets of parts of one segment


cdef inline int reserve_contour(
    Workspace* work, ClosedContour* contour, const Curves* curves
) except -1 nogil:
    contour.curves = curves
    contour.inner = 1 + max(curves.segments - 2, 0) // (BRANCHES - 1)
    contour.nodes = <ContourStretch*>take(
        work, BRANCHES * contour.inner + 1, sizeof(ContourStretch)
    )
    contour.waiting = stack_of(work, sizeof(Py_ssize_t))
    contour.parts = stack_of_rows(work, net_size(curves))
    return 0


cdef inline const double* contour_point(
    const ClosedContour* contour, Py_ssize_t j, Py_ssize_t segment
) noexcept nogil:
    """A segment ends where the next one starts, which bridges a gap of rounding."""
    if j == contour.curves.degree:
        j, segment = 0, segment + 1
    if segment >= contour.curves.segments:
        segment = 0
    return control_point(contour.curves, j, segment, contour.member)


cdef inline void widen(PlaneBox* box, double x, double y) noexcept nogil:
    box.left, box.right = min(box.left, x), max(box.right, x)
    box.bottom, box.top = min(box.bottom, y), max(box.top, y)


cdef inline void load_contour(ClosedContour* contour, Py_ssize_t member) noexcept nogil:
    cdef ContourStretch* node
    cdef const ContourStretch* children
    cdef const double* point
    cdef Py_ssize_t index, segment, j
    contour.member = member
    for index in range(BRANCHES * contour.inner, -1, -1):
        node, segment = contour.nodes + index, index - contour.inner
        node.box = PlaneBox(INFINITY, -INFINITY, INFINITY, -INFINITY)
        if segment < 0:
            children = contour.nodes + BRANCHES * index + 1
            node.start_y, node.end_y = children.start_y, children[BRANCHES - 1].end_y
            for j in range(BRANCHES):
                node.box.left = min(node.box.left, children[j].box.left)
                node.box.right = max(node.box.right, children[j].box.right)
                node.box.bottom = min(node.box.bottom, children[j].box.bottom)
                node.box.top = max(node.box.top, children[j].box.top)
            continue
        node.start_y = contour_point(contour, 0, segment)[1]
        node.end_y = contour_point(contour, 0, segment + 1)[1]
        if segment < contour.curves.segments:
            for j in range(contour.curves.degree + 1):
                point = contour_point(contour, j, segment)
                widen(&node.box, point[0], point[1])


cdef inline bint misses_ray(const PlaneBox* box, double x, double y) noexcept nogil:
    return (box.bottom > y) | (box.top <= y) | (box.right <= x)


cdef inline int wind_about(
    Workspace* work, ClosedContour* contour, double x, double y, Py_ssize_t* total
) except -1 nogil:
    cdef Py_ssize_t visited = 0, turns = 0, index = 0, kept, j
    cdef Py_ssize_t* children
    cdef const ContourStretch* child
    cdef bint is_right
    while True:
        if index >= contour.inner:
            add_crossings(work, contour, index - contour.inner, x, y, &turns)
        else:
            children, kept = <Py_ssize_t*>push_many(&contour.waiting, BRANCHES), 0
            for j in range(1, BRANCHES + 1):
                child = contour.nodes + BRANCHES * index + j
                is_right = child.box.left > x
                turns += is_right * (<int>(child.end_y > y) - <int>(child.start_y > y))
                children[kept] = BRANCHES * index + j
                kept += not (is_right | misses_ray(&child.box, x, y))
            contour.waiting.count -= BRANCHES - kept
            visited += BRANCHES
        if contour.waiting.count == 0:
            break
        index = (<Py_ssize_t*>pop(&contour.waiting))[0]
    total[0] = turns
    return spend(work, 8 * visited)


cdef inline int add_crossings(
    Workspace* work, ClosedContour* contour, Py_ssize_t segment, double x,
    double y, Py_ssize_t* total,
) except -1 nogil:
    """Halve one segment, moved so that the point is the origin, until all is decided.

    Rounding errors then shrink with the distance from the point.
    """
    cdef const Curves* curves = contour.curves
    cdef const PlaneBox* box = &contour.nodes[contour.inner + segment].box
    cdef Py_ssize_t n = curves.degree, j
    cdef double size = min(max(box.right - box.left, box.top - box.bottom), DBL_MAX)
    cdef double scale = 0.5 if size == DBL_MAX else 1, least = DBL_EPSILON / 4 * size
    cdef Stack* parts = &contour.parts
    cdef double* part = <double*>push(parts)
    cdef double[2] origin = [x, y]
    cdef const double* end = contour_point(contour, n, segment)
    cdef int crossings
    read_net(part, curves, 2, segment, contour.member, origin, scale)
    for j in range(2):
        part[2 * n + j] = scaled_difference(end[j], origin[j], scale)
    while parts.count:
        crossings = crossings_of(
            <double*>peek(parts, 0), n,
            least if parts.count <= WINDING_DEPTH else INFINITY,
        )
        if crossings != UNDECIDED:
            total[0] += crossings
            pop(parts)
            continue
        part = <double*>push(parts)
        split_net(<double*>peek(parts, 1), part, n, 2, curves.weights != NULL, 0.5, 0.5)
        spend(work, 9 * (n + 1) * (n + 1))
    return 0


cdef inline int crossings_of(
    const double* points, Py_ssize_t n, double least
) noexcept nogil:
    """Of the ray from the origin. A part no larger than `least` counts as its chord."""
    cdef PlaneBox box = PlaneBox(points[0], points[0], points[1], points[1])
    cdef const double* end = points + 2 * n
    cdef Py_ssize_t j
    for j in range(1, n + 1):
        widen(&box, points[2 * j], points[2 * j + 1])
    if misses_ray(&box, 0, 0):
        return 0
    cdef int rise = <int>(end[1] > 0) - <int>(points[1] > 0)
    if box.left > 0:
        return rise
    # A part that lies to one side of the origin, seen along its chord, can be deformed
    # into that chord without passing the origin. Products out of range decide nothing.
    cdef double dx = end[0] - points[0], dy = end[1] - points[1], side
    cdef Py_ssize_t on_left = 0, on_right = 0
    for j in range(n + 1):
        side = dx * points[2 * j + 1] - dy * points[2 * j]
        on_left += (side > 1e-290) & (side <= DBL_MAX)
        on_right += (side < -1e-290) & (side >= -DBL_MAX)
    if max(on_left, on_right) > n:
        return rise * ((rise > 0) == (on_right > n))
    if n > 1 and max(box.right - box.left, box.top - box.bottom) > least:
        return UNDECIDED
    if rise == 0:
        return 0
    cdef double share = points[1] / (points[1] - end[1])
    return rise if points[0] + share * (end[0] - points[0]) > 0 else 0


def winding_numbers(curve, given_points):
    cdef Pieces pieces = pieces_for(curve, "winding_number", 2, 2)
    cdef Curves curves = pieces.curves
    cdef cnp.ndarray points
    cdef Py_ssize_t member, i
    points, places = point_array(given_points, (2,))
    if not are_finite(floats_of(points), cnp.PyArray_SIZE(points)):
        finite_array(points, "points")  # says where
    for member in range(curves.members):
        if not has_no_gap(&curves, member):
            raise ValueError(how_to_close(pieces, layout_of(curve).batch, member))
    cdef cnp.npy_intp[2] shape = [cnp.PyArray_SIZE(points) // 2, pieces.members]
    cdef cnp.ndarray numbers = cnp.PyArray_ZEROS(2, shape, cnp.NPY_INTP, False)
    cdef const double* xy = <const double*>points.data
    cdef Py_ssize_t* out = <Py_ssize_t*>numbers.data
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
    return layout_of(curve).float_or_scalars(numbers, places)


cdef str how_to_close(Pieces pieces, tuple batch, Py_ssize_t member):
    segment = gaps(pieces, member)[0]
    following = (segment + 1) % pieces.segments
    end = tuple(pieces.points[pieces.degree, segment, member].tolist())
    start = tuple(pieces.points[0, following, member].tolist())
    which = "this one"
    if batch:
        which = (
            f"curve {[int(i) for i in np.unravel_index(member, batch)]} of the batch"
        )
    if following:
        return (
            f"winding_number needs a closed curve, but {which} jumps from {end} to "
            f"{start} at t = {pieces.breaks[following]}; close the gap with a line, or "
            "if these are separate contours, ask each one and add the results"
        )
    return (
        f"winding_number needs a closed curve, but {which} starts at {start} and ends "
        f"at {end}; close it with a line, as in "
        f"PiecewiseBezier.from_curves([curve, BezierCurve([{end}, {start}])])"
    )
