"""A polyline that stays near a curve.

A part of the curve is halved until its control points prove that its chord is near
enough.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport sqrt
from libc.string cimport memset

from bernstein._core.entry.checks cimport positive_number
from bernstein._core.entry.requirements cimport one_to_search
from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, peek, pop, push, stack_of_rows, to_ndarray
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.rounding cimport POINT_ROUNDINGS
from bernstein._core.toolkit.segment cimport net_size, read_net
from bernstein._core.toolkit.subdivision cimport split_net
from bernstein._core.toolkit.vectors cimport largest_entry, same_point
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()

cdef enum:
    MOST_VERTICES = 5_000_000


cdef struct Flattening:
    # The curve is divided by 2^exponent, which brings its coordinates to about 1.
    int exponent
    double tolerance  # in those units, and at least POINT_ROUNDINGS eps
    Py_ssize_t most_parts


cdef inline int flatten_curve(
    Workspace* work, const Curves* curves, const Flattening* task, Stack* out,
    Py_ssize_t d,
) except -1 nogil:
    """Append the vertices. Returns 0 if they would be too many.

    `d` is the dimension, which the caller may know as a constant.
    """
    cdef Py_ssize_t n = curves.degree, parts = curves.segments, segment, x
    cdef bint is_rational = curves.weights != NULL
    cdef double limit = min(task.tolerance - 4 * DBL_EPSILON, 1e100) ** 2
    cdef double unit = two_to(task.exponent), expected = parts, squared
    cdef bint is_whole
    cdef double* zero = take_doubles(work, d)
    cdef double* part
    cdef double* vertex
    # The nets of the parts that are still to do, the first of them on top.
    cdef Stack waiting = stack_of_rows(work, net_size(curves))
    memset(zero, 0, d * sizeof(double))
    for segment in range(curves.segments):
        part, is_whole = <double*>push(&waiting), True
        read_net(part, curves, d, segment, 0, zero, two_to(-task.exponent))
        start_stroke(out, part, unit, d)
        while waiting.count:
            part = <double*>peek(&waiting, 0)
            squared = squared_to_chord(part, n, d)
            if squared <= limit:
                vertex = <double*>push(out)
                for x in range(d):
                    vertex[x] = part[n * d + x] * unit
                pop(&waiting)
                continue
            parts += 1
            if is_whole:
                # The error of a whole segment falls with the square of the parts.
                expected += sqrt(sqrt(min(squared, 1) / limit))
                is_whole = False
            if max(parts, expected) > task.most_parts:
                return 0
            part = <double*>push(&waiting)
            split_net(<double*>peek(&waiting, 1), part, n, d, is_rational, 0.5, 0.5)
            spend(work, (n + 4) * (n + 4) * d)
        spend(work, 8 * net_size(curves))
    return 1


cdef inline int start_stroke(
    Stack* out, const double* start, double unit, Py_ssize_t d
) except -1 nogil:
    """Append the first point of a segment, unless the polyline is there already."""
    cdef double* vertex = <double*>push(out)
    cdef Py_ssize_t x
    for x in range(d):
        vertex[x] = start[x] * unit
    if out.count > 1 and same_point(vertex, vertex - d, d):
        pop(out)
    return 0


cdef inline double squared_to_chord(
    const double* points, Py_ssize_t n, Py_ssize_t d
) noexcept nogil:
    """A bound on the squared distance of a part from its chord.

    Whatever its weights, a curve is as near to its chord as its control points are.
    """
    cdef double along, length = 0, squared, gap, largest = 0
    cdef const double* end = points + n * d
    cdef const double* point = points
    cdef Py_ssize_t x
    for x in range(d):
        length += (end[x] - points[x]) * (end[x] - points[x])
    cdef double inverse = 1 / length if length > 1e-300 else 0
    for _ in range(n - 1):
        point += d
        along = squared = 0
        for x in range(d):
            along += (point[x] - points[x]) * (end[x] - points[x])
        along = min(max(along * inverse, 0), 1)
        for x in range(d):
            gap = (point[x] - points[x]) - along * (end[x] - points[x])
            squared += gap * gap
        largest = max(largest, squared)
    return largest


def flatten(curve, given_tolerance):
    cdef Pieces pieces = one_to_search(curve, "flatten")
    cdef double tolerance = positive_number(given_tolerance, "tolerance")
    cdef Curves curves = pieces.curves
    cdef Py_ssize_t n = curves.degree, d = curves.dim
    cdef double reach = largest_entry(curves.points, (n + 1) * curves.segments * d)
    cdef int exponent = exponent_above(reach)
    # The cost of a vertex grows with the degree.
    cdef Flattening task = Flattening(
        exponent, tolerance * two_to(-exponent),
        4 * MOST_VERTICES // max(n + 1, 4),
    )
    cdef Workspace work
    cdef Stack out = stack_of_rows(&work, d)
    cdef bint fits
    if task.tolerance < POINT_ROUNDINGS * DBL_EPSILON:
        least = POINT_ROUNDINGS * DBL_EPSILON * two_to(exponent)
        raise ValueError(
            f"tolerance must be at least {least:.2g}, the rounding of this curve's "
            f"coordinates, got {tolerance}"
        )
    open_workspace(&work)
    try:
        if d == 2:
            fits = flatten_curve(&work, &curves, &task, &out, 2)
        else:
            fits = flatten_curve(&work, &curves, &task, &out, d)
        if fits:
            return to_ndarray(&out, 2)
    finally:
        close_workspace(&work)
    raise ValueError(
        f"tolerance {tolerance} needs more than {task.most_parts:,} vertices, which is "
        f"too many at this degree; use a larger one"
    )
