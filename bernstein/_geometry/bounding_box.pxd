# The least box round a curve.

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bernstein._algebra.roots.turns cimport turning_points, turning_room
from bernstein._core.toolkit.rounded_value cimport rounded_value
from bernstein._core.toolkit.segment cimport (
    CurveArrays, UnitSegment, control_point, exponent_above, find_hodograph,
    load_segment, power_of_two, reserve_segment,
)
from bernstein._core.toolkit.steep_weights cimport (
    STEEP_WEIGHTS, weight_ratio, zoom_to_start,
)
from bernstein._core.toolkit.vectors cimport largest_magnitude, reverse_rows
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef inline int find_boxes(
    Workspace* work, const CurveArrays* curves, double* lower, double* upper
) except -1 nogil:
    """Fill the two corners, (members, dim) each."""
    cdef Py_ssize_t n = curves.degree, columns = curves.members * curves.dim
    cdef Py_ssize_t step = curves.segments * columns, segment, column, j
    cdef const double* first
    cdef bint sticks_out
    # Each coordinate is searched as a curve of its own, and so in its own scale.
    cdef double* heights = take_doubles(work, 2 * (n + 1))
    cdef double* weights = NULL if curves.weights == NULL else heights + n + 1
    cdef CurveArrays graph = CurveArrays(heights, weights, NULL, n, 1, 1, 1)
    cdef UnitSegment s
    reserve_segment(work, &s, &graph)
    cdef double* room = take_doubles(work, turning_room(s.hodograph_degree))

    for column in range(columns):
        lower[column], upper[column] = INFINITY, -INFINITY
    for segment in range(curves.segments):
        first = control_point(curves, 0, segment, 0)
        for column in range(columns):
            lower[column] = min(lower[column], first[column], first[n * step + column])
            upper[column] = max(upper[column], first[column], first[n * step + column])
    for segment in range(curves.segments):
        first = control_point(curves, 0, segment, 0)
        for column in range(columns):
            sticks_out = False
            for j in range(n + 1):
                heights[j] = first[j * step + column]
                sticks_out |= not lower[column] <= heights[j] <= upper[column]
            if not sticks_out:  # the segment lies in the hull of its control points
                continue
            for j in range(0 if weights == NULL else n + 1):
                weights[j] = curves.weights[
                    (j * step + segment * columns + column) // curves.dim
                ]
            widen_to_turns(&s, &graph, room, lower + column, upper + column)
            spend(work, 20 * (n + 2) * (n + 2))
        spend(work, (n + 1) * columns)
    return 0


cdef inline void widen_to_turns(
    UnitSegment* s, CurveArrays* graph, double* room, double* lower, double* upper
) noexcept nogil:
    """`graph` is one segment in one dimension, and its arrays are overwritten.

    Extremes are rounded only once, so that `solve` finds each of them again.
    """
    cdef Py_ssize_t n = s.degree, i, j, backwards
    cdef double* heights = <double*>graph.points
    cdef double* weights = <double*>graph.weights
    cdef int exponent = exponent_above(largest_magnitude(heights, n + 1))
    cdef double value, width
    for j in range(n + 1):
        heights[j] *= power_of_two(-exponent)
    for backwards in range(1 + (weight_ratio(weights, n + 1) > STEEP_WEIGHTS)):
        if backwards:
            reverse_rows(heights, n + 1, 1)
            reverse_rows(weights, n + 1, 1)
        load_segment(s, graph, 0, 0)
        if weights != NULL:
            memcpy(weights, s.weights, (n + 1) * sizeof(double))
        width = 1
        while width > 0:
            find_hodograph(s)
            for i in range(turning_points(s, 0, room)):
                value = rounded_value(heights, 1, weights, n, width * room[i])
                value *= power_of_two(exponent)
                lower[0], upper[0] = min(lower[0], value), max(upper[0], value)
            width *= zoom_to_start(s, room)
