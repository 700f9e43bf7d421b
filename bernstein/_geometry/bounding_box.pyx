"""The least box round a curve."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.string cimport memcpy

from bernstein._algebra.roots.turns cimport TurnSearch, reserve_turns, turning_points
from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.entry.layout cimport Layout
from bernstein._core.entry.requirements cimport layout_of, pieces_for
from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, net_size, reserve_segment,
)
from bernstein._core.toolkit.steep_weights cimport STEEP_WEIGHTS, zoom_to_start
from bernstein._core.toolkit.values cimport rounded_value
from bernstein._core.toolkit.vectors cimport largest_entry, reverse_rows, weight_ratio
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()


cdef inline int find_boxes(
    Workspace* work, const Curves* curves, double* lower, double* upper
) except -1 nogil:
    """Fill the two corners, (members, dim) each."""
    cdef Py_ssize_t n = curves.degree, columns = curves.members * curves.dim
    cdef Py_ssize_t step = curves.segments * columns, segment, column, j
    cdef const double* first
    cdef bint sticks_out
    # Each coordinate is searched as a curve of its own, and so in its own scale.
    cdef double* heights = take_doubles(work, n + 1)
    cdef double* weights = NULL if curves.weights == NULL else take_doubles(work, n + 1)
    cdef Curves graph = Curves(heights, weights, NULL, n, 1, 1, 1)
    cdef UnitSegment s
    reserve_segment(work, &s, &graph)
    cdef TurnSearch turns
    reserve_turns(work, &turns, s.hodograph_degree)
    cdef double* spare = take_doubles(work, net_size(&graph))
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
            if weights != NULL:
                for j in range(n + 1):
                    weights[j] = curves.weights[
                        (j * step + segment * columns + column) // curves.dim
                    ]
            widen_to_turns(&s, &graph, &turns, spare, lower + column, upper + column)
            spend(work, 20 * (n + 2) * (n + 2))
        spend(work, (n + 1) * columns)
    return 0


cdef inline void widen_to_turns(
    UnitSegment* s, Curves* graph, const TurnSearch* turns, double* spare,
    double* lower, double* upper,
) noexcept nogil:
    """`graph` is one segment in one dimension, and its arrays are overwritten.

    Extremes are rounded only once, so that `solve` finds each of them again.
    """
    cdef Py_ssize_t n = s.degree, i, j, backwards
    cdef double* heights = <double*>graph.points
    cdef double* weights = <double*>graph.weights
    cdef int exponent = exponent_above(largest_entry(heights, n + 1))
    cdef double value, width
    for j in range(n + 1):
        heights[j] *= two_to(-exponent)
    for backwards in range(1 + (weight_ratio(weights, 1, n + 1) > STEEP_WEIGHTS)):
        if backwards:
            reverse_rows(heights, n + 1, 1)
            reverse_rows(weights, n + 1, 1)
        load_segment(s, graph, 0, 0)
        if weights != NULL:
            memcpy(weights, s.weights, (n + 1) * sizeof(double))
        width = 1
        while width > 0:
            find_hodograph(s)
            for i in range(turning_points(turns, s, 0)):
                value = rounded_value(heights, 1, weights, n, width * turns.places[i])
                value *= two_to(exponent)
                lower[0], upper[0] = min(lower[0], value), max(upper[0], value)
            width *= zoom_to_start(s, spare)


def bounding_box(curve):
    lower, upper = corners(pieces_for(curve, "bounding_box"))
    cdef Layout layout = layout_of(curve)
    return layout.vectors(lower, ()), layout.vectors(upper, ())


cpdef tuple corners(Pieces pieces):
    """The lower corners and the upper ones, each a vector of members * dim numbers."""
    cdef cnp.ndarray lower = new_floats(1, pieces.members * pieces.dim)
    cdef cnp.ndarray upper = new_floats(1, pieces.members * pieces.dim)
    cdef Workspace work
    open_workspace(&work)
    try:
        find_boxes(&work, &pieces.curves, floats_of(lower), floats_of(upper))
    finally:
        close_workspace(&work)
    return lower, upper
