# A polyline that stays near a curve.
#
# A part of the curve is halved until its control points prove that its chord is near
# enough.

from libc.float cimport DBL_EPSILON
from libc.math cimport sqrt
from libc.string cimport memcpy, memset

from bernstein._core.toolkit.segment cimport (
    CurveArrays, UnitSegment, load_segment_about, power_of_two, reserve_segment,
)
from bernstein._core.toolkit.subdivision cimport split, split_rational
from bernstein._core.toolkit.vectors cimport same_point
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, empty_array, extend, spend, take_doubles,
)


cdef struct Flattening:
    # The curve is divided by 2^exponent, which brings its coordinates to about 1.
    int exponent
    double tolerance  # in those units, and at least 16 eps
    Py_ssize_t most_parts


cdef inline int flatten_curve(
    Workspace* work, const CurveArrays* curves, const Flattening* task,
    GrowingArray* out, Py_ssize_t d,
) except -1 nogil:
    """Append the vertices. Returns 0 if they would be too many.

    `d` is the dimension, which the caller may know as a constant.
    """
    cdef Py_ssize_t n = curves.degree, parts = curves.segments, segment, x
    cdef bint is_rational = curves.weights != NULL
    cdef Py_ssize_t size = (n + 1) * (d + is_rational)  # points, and then weights
    cdef double limit = min(task.tolerance - 4 * DBL_EPSILON, 1e100) ** 2
    cdef double unit = power_of_two(task.exponent), expected = parts, squared
    cdef UnitSegment s
    reserve_segment(work, &s, curves)
    cdef double* zero = take_doubles(work, d)
    cdef double* part
    cdef double* vertex
    # The parts that are still to do, the first of them on top.
    cdef GrowingArray waiting = empty_array()
    memset(zero, 0, d * sizeof(double))
    for segment in range(curves.segments):
        load_segment_about(&s, curves, segment, 0, zero, task.exponent)
        part = extend(work, &waiting, size)
        memcpy(part, s.points, (n + 1) * d * sizeof(double))
        if is_rational:
            memcpy(part + (n + 1) * d, s.weights, (n + 1) * sizeof(double))
        start_stroke(work, out, part, unit, d)
        while waiting.size:
            part = waiting.values + (waiting.size - size)
            squared = squared_to_chord(part, n, d)
            if squared <= limit:
                vertex = extend(work, out, d)
                for x in range(d):
                    vertex[x] = part[n * d + x] * unit
                waiting.size -= size
                continue
            parts += 1
            if waiting.size == size and same_point(part, s.points, (n + 1) * d):
                # The error of a whole segment falls with the square of the parts.
                expected += sqrt(sqrt(min(squared, 1) / limit))
            if max(parts, expected) > task.most_parts:
                return 0
            part = extend(work, &waiting, size) - size
            halve_part(part, part + size, n, d, is_rational)
            spend(work, (n + 4) * (n + 4) * d)
        spend(work, 8 * size)
    return 1


cdef inline int start_stroke(
    Workspace* work, GrowingArray* out, const double* start, double unit, Py_ssize_t d
) except -1 nogil:
    """Append the first point of a segment, unless the polyline is there already."""
    cdef double* vertex = extend(work, out, d)
    cdef Py_ssize_t x
    for x in range(d):
        vertex[x] = start[x] * unit
    if out.size > d and same_point(vertex, vertex - d, d):
        out.size -= d
    return 0


cdef inline void halve_part(
    double* right, double* left, Py_ssize_t n, Py_ssize_t d, bint is_rational
) noexcept nogil:
    cdef Py_ssize_t weights = (n + 1) * d
    if is_rational:
        split_rational(right, right + weights, left, left + weights, n, d, 0.5, 0.5)
    else:
        split(right, left, n, d, 0.5, 0.5)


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
