"""What can be measured on a curve: its frames, its length, its area and its box.

Parameters and lengths are contiguous float64 arrays of any shape, with T entries.
"""

cimport numpy as cnp

from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.segment cimport (
    CurveArrays, UnitSegment, control_point, load_segment, reserve_segment, segment_at,
)
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)
from bernstein._geometry.arrays cimport arrays_of, floats_of, new_floats
from bernstein._geometry.bounding_box cimport find_boxes
from bernstein._geometry.frames.regular cimport (
    CURVATURE, FRENET_FRAME, TANGENT, TORSION, CurveScales, FrameQuery, SafeLimits,
    fill_regular, include_segments, no_scales, safe_limits,
)
from bernstein._geometry.frames.singular cimport (
    CONTINUED, HELD, REPEATED, UNDEFINED, BeyondDomain, fill_singular, fold_into_domain,
)
from bernstein._geometry.length.closed_forms cimport twice_polynomial_area

from bernstein._core.instruction_set import kernel

cnp.import_array()


cdef cnp.ndarray frames(Pieces pieces, cnp.ndarray t, extrapolate, FrameQuery query):
    """(T, members), (T, members, dim), or for the Frenet frame (dim, T, members, dim).

    The textbook formulas run on evaluated derivatives, and limits fill their gaps.
    """
    cdef CurveArrays curves = arrays_of(pieces)
    cdef Py_ssize_t count = cnp.PyArray_SIZE(t), d = curves.dim, order = 2
    cdef BeyondDomain beyond = beyond_domain(extrapolate)
    cdef SafeLimits safe = limits_at(&curves, floats_of(t), count, beyond)
    cdef cnp.ndarray out
    cdef bint in_doubt
    if query == TORSION:
        order = 3
    elif query == TANGENT or (d == 2 and query != CURVATURE):
        order = 1
    cdef cnp.ndarray derivatives = pieces.evaluate(t, 1, order, extrapolate)
    if query == FRENET_FRAME:
        out = new_floats(4, d, count, curves.members, d)
    else:
        out = new_floats(
            2 if query == CURVATURE or query == TORSION else 3, count, curves.members, d
        )
    cdef double* results = floats_of(out)
    cdef double* values = floats_of(derivatives)
    cdef Py_ssize_t places = count * curves.members
    if query == CURVATURE:
        in_doubt = kernel("_geometry.frames.curvature").curvatures(
            derivatives, out, safe.speed
        )
    elif d == 2:
        in_doubt = fill_regular(query, results, values, places, 2, &safe)
    else:
        in_doubt = fill_regular(query, results, values, places, d, &safe)
    if in_doubt:
        take_limits(&curves, floats_of(t), count, beyond, query, results)
    return out


cdef BeyondDomain beyond_domain(extrapolate):
    if extrapolate is True:
        return CONTINUED
    if extrapolate is False:
        return UNDEFINED
    return REPEATED if extrapolate == "periodic" else HELD


cdef SafeLimits limits_at(
    const CurveArrays* curves, const double* t, Py_ssize_t count, BeyondDomain beyond
) noexcept:
    """From the segments that are met, if finding them is quicker than reading all."""
    cdef CurveScales scales = no_scales()
    cdef bint reads_all = 8 * count >= curves.segments
    cdef Py_ssize_t i, first = 0
    for i in range(1 if reads_all else count):
        if not reads_all:
            first = segment_at(
                curves.breaks, curves.segments, fold_into_domain(curves, t[i], beyond)
            )
        include_segments(&scales, curves, first, curves.segments if reads_all else 1)
    return safe_limits(&scales, curves.degree)


cdef int take_limits(
    const CurveArrays* curves, const double* t, Py_ssize_t count, BeyondDomain beyond,
    FrameQuery query, double* out,
) except -1:
    cdef Workspace work
    open_workspace(&work)
    try:
        fill_singular(&work, curves, t, count, beyond, query, out)
    finally:
        close_workspace(&work)
    return 0


cpdef tuple lengths(Pieces pieces, cnp.ndarray a, cnp.ndarray b, double rtol):
    """(T, members): the length from each a to its b, negative where b < a; and whether
    the tolerance was met. With None for both, it is that of the whole curve."""
    out = new_floats(2, 1 if a is None else cnp.PyArray_SIZE(a), pieces.members)
    return out, kernel("_geometry.length.integrals").lengths(
        pieces.points, pieces.weights, pieces.breaks, a, b, rtol, out
    )


cpdef tuple parameters_at(Pieces pieces, cnp.ndarray s):
    """(T, members): the first t at each length, clipped; each whole length; and whether
    the tolerance was met."""
    out = new_floats(2, cnp.PyArray_SIZE(s), pieces.members)
    totals = new_floats(1, pieces.members)
    return out, totals, kernel("_geometry.length.integrals").parameters_at(
        pieces.points, pieces.weights, pieces.breaks, s, out, totals
    )


cpdef tuple areas(Pieces pieces):
    """(members,): half the integral of x dy - y dx; and whether it is accurate."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef cnp.ndarray out = new_floats(1, curves.members), integrals
    cdef const double* known = NULL
    cdef Workspace work
    converged = True
    if curves.weights != NULL and curves.degree > 1:
        integrals = new_floats(2, curves.segments, curves.members)
        converged = kernel("_geometry.length.integrals").twice_segment_areas(
            pieces.points, pieces.weights, pieces.breaks, integrals
        )
        known = floats_of(integrals)
    open_workspace(&work)
    try:
        sum_areas(&work, &curves, known, floats_of(out))
    finally:
        close_workspace(&work)
    return out, converged


cdef int sum_areas(
    Workspace* work, const CurveArrays* curves, const double* known, double* out
) except -1 nogil:
    """`known` is twice the area of each `UnitSegment`, or NULL for a closed form.

    A segment from P to Q adds P × Q to twice its own area. Taken about the first point
    O, what is left is O × Σ (Q - P), and that is exactly zero for a closed contour.
    """
    cdef Py_ssize_t n = curves.degree, member, segment
    cdef const double* first
    cdef const double* start
    cdef const double* stop
    cdef const double* following
    cdef double total, own, travel_x, travel_y
    cdef UnitSegment s
    reserve_segment(work, &s, curves)
    s.dim = 2  # as a constant, so that the loops over it unroll
    cdef double* room = take_doubles(work, 2 * n)
    for member in range(curves.members):
        first = start = control_point(curves, 0, 0, member)
        total = travel_x = travel_y = 0
        for segment in range(curves.segments):
            load_segment(&s, curves, segment, member)
            if known == NULL:
                own = twice_polynomial_area(&s, room)
            else:
                own = known[segment * curves.members + member]
            stop, following = control_point(curves, n, segment, member), first
            if segment + 1 < curves.segments:
                following = control_point(curves, 0, segment + 1, member)
            total += own * s.unit * s.unit + (
                (start[0] - first[0]) * (stop[1] - start[1])
                - (start[1] - first[1]) * (stop[0] - start[0])
            )
            travel_x += stop[0] - following[0]
            travel_y += stop[1] - following[1]
            start = following
            spend(work, 2 * (n + 1) * (n + 1))
        out[member] = 0.5 * (total + (first[0] * travel_y - first[1] * travel_x))
    return 0


cpdef cnp.ndarray bounding_boxes(Pieces pieces):
    """(2, members, dim): the lower corners, and the upper ones."""
    cdef cnp.ndarray out = new_floats(3, 2, pieces.members, pieces.dim)
    fill_boxes(pieces, floats_of(out), floats_of(out) + pieces.members * pieces.dim)
    return out


cdef int fill_boxes(Pieces pieces, double* lower, double* upper) except -1:
    cdef CurveArrays curves = arrays_of(pieces)
    cdef Workspace work
    open_workspace(&work)
    try:
        find_boxes(&work, &curves, lower, upper)
    finally:
        close_workspace(&work)
    return 0
