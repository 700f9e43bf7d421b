"""The nearest points of a batch of curves to many points."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN, hypot, isnan, sqrt
from libc.string cimport memcpy

from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.entry.checks cimport point_array
from bernstein._core.entry.layout cimport Layout
from bernstein._core.entry.requirements cimport layout_of, pieces_for
from bernstein._core.numbers.exponents cimport two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.box_tree cimport (
    UNSORTED_LEAVES, BoxTree, build_curve_tree, reserve_tree, safe_scale,
)
from bernstein._core.toolkit.curves cimport Curves, control_point, parameter_of
from bernstein._core.toolkit.vectors cimport squared_distance
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._evaluation.evaluator cimport evaluate
from bernstein._geometry.nearest.on_curve cimport (
    Projector, aim_projector, project_point, reserve_projector,
)

import numpy as np

cnp.import_array()


@cython.final
cdef class KeptTree:
    """The tree of one long curve, in memory of its own. It stays with the curve, so
    that a loop over single points costs about log n a point."""

    cdef BoxTree tree
    cdef cnp.ndarray bounds, children


cdef struct Projections:
    const double* queries
    Py_ssize_t count
    double* t
    double* points
    double* distances  # until the points are settled: 1 on a steep segment, or else 0
    Py_ssize_t* segments  # NULL for a curve of one segment


def nearest_points(curve, given_points):
    """The fields of `Projection`."""
    cdef Pieces pieces = pieces_for(curve, "project")
    cdef Layout layout = layout_of(curve)
    cdef cnp.ndarray queries
    queries, shape = point_array(given_points, layout.space)
    cdef Curves curves = pieces.curves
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
    if curves.members == 1 and curves.segments > UNSORTED_LEAVES:
        kept = kept_tree(pieces)
        tree = &kept.tree
    open_workspace(&work)
    try:
        find_projections(&work, &curves, tree, &found)
    finally:
        close_workspace(&work)
    evaluated = evaluate(pieces, t, 0, None, True, segments, members)
    settle_points(&curves, &found, floats_of(evaluated))
    return (
        layout.float_or_scalars(t, shape), layout.vectors(points, shape),
        layout.float_or_scalars(distances, shape),
    )


cdef KeptTree kept_tree(Pieces pieces):
    # Two threads may each build one; they are equal, and either may stay.
    if pieces.search_tree is not None:
        return pieces.search_tree
    cdef Curves curves = pieces.curves
    cdef KeptTree kept = KeptTree.__new__(KeptTree)
    cdef BoxTree* tree = &kept.tree
    kept.bounds = np.empty((2 * curves.segments - 1, 4 * curves.dim + 1))
    kept.children = np.empty((curves.segments - 1, 2), np.intp)
    tree.leaves, tree.dim = curves.segments, curves.dim
    tree.bounds, tree.children = floats_of(kept.bounds), <Py_ssize_t*>kept.children.data
    cdef Workspace work
    open_workspace(&work)
    try:
        build_tree(&work, tree, &curves, 0)
    finally:
        close_workspace(&work)
    pieces.search_tree = kept
    return kept


cdef int build_tree(
    Workspace* work, BoxTree* tree, const Curves* curves, Py_ssize_t member
) except -1 nogil:
    return build_curve_tree(work, tree, curves, member, safe_scale(curves, member))


cdef int find_projections(
    Workspace* work, const Curves* curves, const BoxTree* kept, Projections* found
) except -1 nogil:
    cdef Py_ssize_t d = curves.dim, member, i, at, x
    cdef const double* start
    cdef Projector p
    cdef BoxTree tree
    if found.count == 0:
        return 0
    reserve_projector(work, &p, curves, found.count)
    if kept == NULL:
        reserve_tree(work, &tree, curves.segments, d)
    else:
        tree = kept[0]
    for member in range(curves.members):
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
            if p.best.is_steep:
                for x in range(d):
                    found.points[at * d + x] = 2 * (
                        0.5 * start[x] + 0.5 * p.local[x] * two_to(p.exponent)
                    )
    return 0


cdef void settle_points(
    const Curves* curves, Projections* found, const double* evaluated
) noexcept:
    """The point is the curve's value at t, unless t is too coarse for a steep segment
    and the search's own point is nearer."""
    cdef Py_ssize_t d = curves.dim, i, at = 0
    cdef const double* query
    cdef double own, distance
    for i in range(found.count):
        query = found.queries + i * d
        for _ in range(curves.members):
            own = INFINITY
            if found.distances[at]:
                own = distance_between(found.points + at * d, query, d)
            distance = distance_between(evaluated + at * d, query, d)
            if own < distance:
                distance = own
            else:
                memcpy(found.points + at * d, evaluated + at * d, d * sizeof(double))
            found.distances[at] = distance
            at += 1


cdef inline double distance_between(
    const double* a, const double* b, Py_ssize_t d
) noexcept nogil:
    """Also where its square would overflow or underflow."""
    cdef double squared = squared_distance(a, b, d), distance = 0
    cdef Py_ssize_t x
    if 1e-280 < squared < 1e280:
        return sqrt(squared)
    for x in range(d):
        distance = hypot(distance, a[x] - b[x])
    return NAN if isnan(squared) else distance
