# A path of lines, conics and cubics, and its control points in one common degree.

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, hypot

from bernstein._core.pieces cimport (
    Pieces, empty_pieces, points_to_fill, weights_to_fill,
)
from bernstein._core.stack cimport Stack, peek, push
from bernstein._core.toolkit.plane cimport PlaneVector, plane_vector
from bernstein._core.toolkit.subdivision cimport blend


cdef struct PathSegment:
    Py_ssize_t degree  # 1, 2 or 3
    double weight  # of a quadratic's middle point; the others have 1
    PlaneVector points[4]


cdef inline PathSegment* last_segment(const Stack* path) noexcept nogil:
    return <PathSegment*>peek(path, 0)


cdef inline PathSegment* new_segment(
    Stack* path, Py_ssize_t degree, PlaneVector start
) except NULL nogil:
    """The caller fills in the other points."""
    cdef PathSegment* segment = <PathSegment*>push(path)
    segment.degree, segment.weight, segment.points[0] = degree, 1, start
    return segment


cdef inline int close_path(
    Stack* path, PlaneVector start, PlaneVector pen
) except -1 nogil:
    """Add a line from the pen to the start, unless they are only as far apart as the
    rounding that relative coordinates gather on the way round."""
    cdef PathSegment* segments = <PathSegment*>path.items
    cdef Py_ssize_t count = path.count, i
    cdef double gap = hypot(pen.real - start.real, pen.imag - start.imag), reach = 0
    cdef PlaneVector end
    for i in range(count):
        end = segments[i].points[segments[i].degree]
        reach = max(reach, fabs(end.real) + fabs(end.imag))
    if not (count and gap <= count * DBL_EPSILON * reach < INFINITY):
        new_segment(path, 1, pen)
    cdef PathSegment* last = last_segment(path)
    last.points[last.degree] = start
    return 0


cdef inline Pieces pieces_of_path(cnp.ndarray path, double unit):
    """On the breakpoints 0, 1, 2, ..., from what `to_ndarray` makes of a path."""
    cdef const PathSegment* segments = <const PathSegment*>path.data
    cdef Py_ssize_t count = path.shape[0]
    cdef bint rational
    cdef Py_ssize_t degree = common_degree(segments, count, &rational)
    breaks = cnp.PyArray_Arange(0, count + 1, 1, cnp.NPY_DOUBLE)
    cdef Pieces pieces = empty_pieces(degree, 1, 2, rational, breaks)
    write_path(
        segments, count, degree, unit, points_to_fill(pieces), weights_to_fill(pieces)
    )
    return pieces


cdef inline Py_ssize_t common_degree(
    const PathSegment* segments, Py_ssize_t count, bint* rational
) noexcept nogil:
    cdef Py_ssize_t degree = 1, i
    rational[0] = False
    for i in range(count):
        degree = max(degree, segments[i].degree)
        rational[0] |= segments[i].weight != 1
    return degree


cdef inline void write_path(
    const PathSegment* segments, Py_ssize_t count, Py_ssize_t degree, double unit,
    double* points, double* weights,
) noexcept nogil:
    """Fill (degree + 1, segments, 2) points, times `unit`, and weights if not NULL."""
    cdef Py_ssize_t i, j
    cdef PathSegment segment
    for i in range(count):
        segment = segments[i]
        if segment.degree < degree:
            elevate_segment(&segment, degree)
        for j in range(degree + 1):
            points[2 * (j * count + i)] = segment.points[j].real * unit
            points[2 * (j * count + i) + 1] = segment.points[j].imag * unit
            if weights != NULL:
                weights[j * count + i] = segment.weight if 0 < j < degree else 1


cdef inline void elevate_segment(
    PathSegment* segment, Py_ssize_t degree
) noexcept nogil:
    """Afterwards `weight` is that of each inner point."""
    cdef PlaneVector* p = segment.points
    cdef PlaneVector target = p[1]
    cdef double pull = 1, stay = degree - 1
    p[degree] = p[segment.degree]
    if segment.degree == 1:
        p[degree - 1] = towards(p[degree], p[0], pull, stay)
    else:
        pull, stay = 2 * segment.weight, 1
        p[2] = towards(p[3], target, pull, stay)
        segment.weight = (pull + stay) / 3
    p[1] = towards(p[0], target, pull, stay)


cdef inline PlaneVector towards(
    PlaneVector start, PlaneVector target, double pull, double stay
) noexcept nogil:
    """The mean of `start` and `target` with the weights `stay` and `pull`."""
    cdef double t = pull / (pull + stay), rest = stay / (pull + stay)
    return plane_vector(
        blend(start.real, target.real, t, rest), blend(start.imag, target.imag, t, rest)
    )
