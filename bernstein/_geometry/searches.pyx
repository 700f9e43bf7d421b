"""Searches along a curve: nearest points, inflections, vertices and peaks."""

cimport cython
cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, isnan

from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.box_tree cimport (
    UNSORTED_LEAVES, BoxTree, build_curve_tree, reserve_tree, safe_scale,
)
from bernstein._core.toolkit.segment cimport (
    CurveArrays, control_point, exponent_above, parameter_of, power_of_two,
)
from bernstein._core.toolkit.steep_weights cimport STEEP_WEIGHTS
from bernstein._core.toolkit.vectors cimport largest_magnitude, norm
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, close_workspace, empty_array, hold_gil, open_workspace,
    take_doubles, to_ndarray,
)
from bernstein._geometry.arrays cimport arrays_of, floats_of, new_floats
from bernstein._geometry.flattening cimport Flattening, flatten_curve
from bernstein._geometry.inflections cimport find_inflections
from bernstein._geometry.max_norm.peaks cimport (
    PeakSearch, find_peaks, find_peaks_of, reserve_peaks,
)
from bernstein._geometry.nearest.on_curve cimport (
    Projector, aim_projector, project_point, reserve_projector,
)

import numpy as np

from bernstein._algebra.bounds.rounds import derivative_numerator

cnp.import_array()

cdef enum:
    MOST_VERTICES = 5_000_000


@cython.final
cdef class KeptTree:
    """The tree of one long curve, in memory of its own. It stays with the curve, so
    that a loop over single points costs about log n a point."""

    cdef BoxTree tree
    cdef cnp.ndarray bounds, children


cdef KeptTree kept_tree(Pieces pieces, Workspace* work):
    # Two threads may each build one; they are equal, and either may stay.
    if pieces.search_tree is not None:
        return pieces.search_tree
    cdef CurveArrays curves = arrays_of(pieces)
    cdef KeptTree kept = KeptTree.__new__(KeptTree)
    cdef BoxTree* tree = &kept.tree
    kept.bounds = np.empty((2 * curves.segments - 1, 4 * curves.dim + 1))
    kept.children = np.empty((curves.segments - 1, 2), np.intp)
    tree.leaves, tree.dim = curves.segments, curves.dim
    tree.bounds, tree.children = floats_of(kept.bounds), <Py_ssize_t*>kept.children.data
    build_tree(work, tree, &curves, 0)
    hold_gil(work)
    pieces.search_tree = kept
    return kept


cdef int build_tree(
    Workspace* work, BoxTree* tree, const CurveArrays* curves, Py_ssize_t member
) except -1 nogil:
    return build_curve_tree(work, tree, curves, member, safe_scale(curves, member))


cpdef tuple project(Pieces pieces, cnp.ndarray queries):
    """t (T, members), the point (T, members, dim) and the distance (T, members).

    `queries` is contiguous float64, and holds T points.
    """
    cdef CurveArrays curves = arrays_of(pieces)
    cdef Py_ssize_t d = curves.dim, count = cnp.PyArray_SIZE(queries) // d
    cdef cnp.ndarray t = new_floats(2, count, curves.members), evaluated
    cdef cnp.ndarray points = new_floats(3, count, curves.members, d)
    cdef cnp.ndarray distances = new_floats(2, count, curves.members)
    cdef Workspace work
    cdef Projections found = Projections(
        floats_of(queries), count, floats_of(t), floats_of(points),
        floats_of(distances), NULL,
    )
    cdef KeptTree kept
    cdef const BoxTree* tree = NULL
    segments = members = None
    if curves.segments > 1:
        segments = cnp.PyArray_SimpleNew(2, t.shape, cnp.NPY_INTP)
        found.segments = <Py_ssize_t*>cnp.PyArray_DATA(segments)
    if curves.members != 1:
        members = np.tile(np.arange(curves.members), count)
    open_workspace(&work)
    try:
        if curves.members == 1 and curves.segments > UNSORTED_LEAVES:
            kept = kept_tree(pieces, &work)
            tree = &kept.tree
        find_projections(&work, &curves, tree, &found)
        hold_gil(&work)
        evaluated = pieces.evaluate(t, segment=segments, member=members)
        settle_points(&curves, &found, floats_of(evaluated), take_doubles(&work, d))
    finally:
        close_workspace(&work)
    return t, points, distances


cdef struct Projections:
    const double* queries
    Py_ssize_t count
    double* t
    double* points
    double* distances  # until the points are settled: 1 on a steep segment, or else 0
    Py_ssize_t* segments  # NULL for a curve of one segment


cdef int find_projections(
    Workspace* work, const CurveArrays* curves, const BoxTree* kept, Projections* found
) except -1 nogil:
    cdef Py_ssize_t d = curves.dim, member, i, at, x
    cdef const double* start
    cdef Projector p
    cdef BoxTree tree
    reserve_projector(work, &p, curves, found.count)
    if kept == NULL:
        reserve_tree(work, &tree, curves.segments, d)
    else:
        tree = kept[0]
    for member in range(curves.members if found.count else 0):
        if kept == NULL:
            build_tree(work, &tree, curves, member)
        aim_projector(&p, member, &tree)
        for i in range(found.count):
            project_point(work, &p, found.queries + i * d)
            at = i * curves.members + member
            found.t[at] = parameter_of(
                curves.breaks, p.best.segment,
                1 - p.best.u if p.best.backwards else p.best.u,
            )
            if found.segments != NULL:
                found.segments[at] = p.best.segment
            found.distances[at] = p.best.is_steep
            start = control_point(curves, 0, p.best.segment, member)
            for x in range(d if p.best.is_steep else 0):
                found.points[at * d + x] = 2 * (
                    0.5 * start[x] + 0.5 * p.local[x] * power_of_two(p.exponent)
                )
    return 0


cdef void settle_points(
    const CurveArrays* curves, Projections* found, const double* evaluated, double* gap
) noexcept:
    """The point is the curve's value at t, unless t is too coarse for a steep segment
    and the search's own point is nearer."""
    cdef Py_ssize_t d = curves.dim, i, at = 0, x
    cdef const double* query
    cdef double own, distance
    for i in range(found.count):
        query = found.queries + i * d
        for _ in range(curves.members):
            own = INFINITY
            if found.distances[at]:
                for x in range(d):
                    gap[x] = found.points[at * d + x] - query[x]
                own = norm(gap, d)
            for x in range(d):
                gap[x] = evaluated[at * d + x] - query[x]
            distance = norm(gap, d)
            if own < distance:
                distance = own
            else:
                for x in range(d):
                    found.points[at * d + x] = evaluated[at * d + x]
            found.distances[at] = distance
            at += 1


cpdef cnp.ndarray inflections(Pieces pieces):
    """The sorted t at which one planar curve's curvature changes sign."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef GrowingArray found = empty_array()
    cdef Workspace work
    open_workspace(&work)
    try:
        find_inflections(&work, &curves, &found)
        return to_ndarray(&work, &found, 0)
    finally:
        close_workspace(&work)


cpdef cnp.ndarray flatten(Pieces pieces, double tolerance):
    """(vertices, dim): a polyline near one curve."""
    cdef CurveArrays curves = arrays_of(pieces)
    cdef Py_ssize_t n = curves.degree, d = curves.dim
    cdef double reach = largest_magnitude(curves.points, (n + 1) * curves.segments * d)
    cdef int exponent = exponent_above(reach)
    # The cost of a vertex grows with the degree.
    cdef Flattening task = Flattening(
        exponent, tolerance * power_of_two(-exponent),
        4 * MOST_VERTICES // max(n + 1, 4),
    )
    cdef GrowingArray out = empty_array()
    cdef Workspace work
    cdef bint fits
    if task.tolerance < 16 * DBL_EPSILON:
        least = 16 * DBL_EPSILON * power_of_two(exponent)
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
            return to_ndarray(&work, &out, d)
    finally:
        close_workspace(&work)
    raise ValueError(
        f"tolerance {tolerance} needs more than {task.most_parts:,} vertices, which is "
        f"too many at this degree; use a larger one"
    )


def max_norms(Pieces pieces not None, Py_ssize_t order):
    """(members,) each: a t at which a derivative's norm is greatest, and that norm; and
    whether every segment could be searched.

    Each segment is searched and evaluated as a curve of its own on [0, 1], so both
    sides of a joint count, and a coarse t costs the value nothing.
    """
    t, values = np.empty(pieces.members), np.full(pieces.members, -1.0)
    shape = pieces.degree + 1, 1, pieces.segments * pieces.members
    points, weights = pieces.points.reshape(*shape, pieces.dim), pieces.weights
    breaks, is_steep = np.array([0.0, 1.0]), False
    if weights is not None:
        weights = weights.reshape(shape)
        is_steep = (weights.max(axis=0) / STEEP_WEIGHTS > weights.min(axis=0)).any()
    segments = Pieces(points, weights, breaks)
    places, is_complete = peak_places(segments, order)
    keep_peaks(pieces, segments, places, order, False, t, values)
    if is_steep:
        segments = Pieces(points[::-1], weights[::-1], breaks)
        places, is_complete_backwards = peak_places(segments, order)
        keep_peaks(pieces, segments, places, order, True, t, values)
        is_complete &= is_complete_backwards
    return t, values, is_complete


cdef tuple peak_places(Pieces segments, Py_ssize_t order):
    """Rows of a member and a u, and whether every member could be searched."""
    cdef CurveArrays curves = arrays_of(segments)
    cdef GrowingArray found = empty_array()
    cdef cnp.ndarray numerator
    cdef Py_ssize_t member
    cdef bint is_complete = True
    cdef PeakSearch search
    cdef Workspace work
    open_workspace(&work)
    try:
        reserve_peaks(&work, &search, &curves, order)
        for member in range(curves.members):
            if find_peaks(&work, &search, member, &found):
                continue
            hold_gil(&work)
            numerator = derivative_numerator(segments, member, order)
            if numerator is None:
                is_complete = False
                continue
            find_peaks_of(
                &work, &search, member, floats_of(numerator), numerator.shape[0] - 1,
                &found,
            )
        return to_ndarray(&work, &found, 2), is_complete
    finally:
        close_workspace(&work)


cdef int keep_peaks(
    Pieces pieces, Pieces segments, cnp.ndarray places, Py_ssize_t order,
    bint backwards, cnp.ndarray t, cnp.ndarray values,
) except -1:
    """Raise `values` to the peaks of `segments`, the batch of those of `pieces`."""
    cdef Py_ssize_t d = pieces.dim, i, number, segment, member
    cdef double value, u
    cdef cnp.ndarray derivatives = segments.evaluate(
        places[:, 1], order, member=places[:, 0].astype(np.intp)
    )
    for i in range(places.shape[0]):
        number, u = <Py_ssize_t>floats_of(places)[2 * i], floats_of(places)[2 * i + 1]
        segment, member = number // pieces.members, number % pieces.members
        value = norm(floats_of(derivatives) + i * d, d)
        if isnan(value):  # from an overflow
            value = INFINITY
        for _ in range(order):
            value /= pieces.break_data[segment + 1] - pieces.break_data[segment]
        if value > floats_of(values)[member]:
            floats_of(values)[member] = value
            floats_of(t)[member] = parameter_of(
                pieces.break_data, segment, 1 - u if backwards else u
            )
    return 0
