"""The least distance between two curves in any dimension, by branch and bound.

Two trees of bounds pair their segments, and part_pairs.pxd searches each pair.
"""

cimport numpy as cnp
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport INFINITY, sqrt

from bernstein._algebra.roots.isolation cimport root_room_size
from bernstein._core.entry.requirements cimport layout_of, pieces_for, warn_unless
from bernstein._core.numbers.exponents cimport two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, pop, push, stack_of, stack_of_rows
from bernstein._core.toolkit.box_tree cimport (
    BoxTree, build_curve_tree, reserve_tree, safe_scale,
)
from bernstein._core.toolkit.curves cimport Curves, parameter_of
from bernstein._core.toolkit.nets cimport (
    SharedFrame, as_segment, find_frame, load_net, shape_of_nets,
)
from bernstein._core.toolkit.segment cimport UnitSegment
from bernstein._core.workspace cimport (
    Workspace, close_workspace, give_back, open_workspace, spend, take_doubles,
)
from bernstein._geometry.distance.bundles cimport bundle_tree, has_bundles, mean_bulge
from bernstein._geometry.distance.closest_approach cimport Approach, CurvePart
from bernstein._geometry.distance.near_pairs cimport (
    NodePair, PairSearch, next_pair_within, start_pair_search,
)
from bernstein._geometry.distance.part_pairs cimport (
    PartPair, PartSearch, bound_distance, measure_part, pair_at, search_parts,
)
from bernstein._geometry.interpolant cimport FIT_DEGREE
from bernstein._geometry.nearest.on_segment cimport reserve_nearest

import math

import numpy as np

cnp.import_array()

cdef enum:
    # Work is counted in visits to pairs of nodes, for each segment. A search that takes
    # more than a few may be regrouped, which costs about 15.
    VISITS_TO_REGROUP = 6
    VISITS_IN_ANY_CASE = 3000  # in all, so that short curves never start again
    # Capsules suit segments that bulge by less than a hundredth of the distance, as
    # those of a hatching. Their search gets more time.
    FLAT_PARTS = 100
    VISITS_IF_FLAT = 60
    # The time of one `find_closest_approach`.
    VISITS_AN_APPROACH = 150
    # A segment of a bundle has about three neighbours on each side.
    POSTPONED_EACH = 4


cdef struct DistanceSearch:
    PartSearch parts
    Curves curves[2]
    SharedFrame frame
    BoxTree trees[2]
    PairSearch near_segments
    Stack postponed  # of NodePair


cdef int search_segments(
    DistanceSearch* search, const Py_ssize_t* members, Py_ssize_t most_postponed
) except -1 nogil:
    """Work off the pairs of segments that the trees give. So many may be postponed
    after one pair of their points has been tried."""
    cdef Approach* c = &search.parts.approach
    cdef double unit = two_to(search.frame.exponent) * search.trees[0].scale
    cdef PartPair* pair
    cdef CurvePart* whole
    cdef NodePair leaves
    cdef Py_ssize_t side, approaches
    while c.least > c.rounding and next_pair_within(
        &search.near_segments, (c.least - c.rounding) * unit, &leaves
    ):
        spend(c.work, 100 * search.curves[0].dim)
        push(&search.parts.waiting)
        pair = pair_at(&search.parts, 0)
        for side in range(2):
            whole = &pair.parts[side]
            whole.shape, whole.segment = search.parts.shapes + side, leaves.nodes[side]
            whole.start, whole.width = 0, 1
            load_net(
                whole.shape, whole.net, search.curves + side, whole.segment,
                members[side], &search.frame,
            )
            measure_part(whole, c.rounding)
        pair.bound, pair.depth = bound_distance(&search.parts, pair), 0
        if search.postponed.count < most_postponed and pair.bound < c.least:
            (<NodePair*>push(&search.postponed))[0] = leaves
            pop(&search.parts.waiting)
        approaches = search_parts(&search.parts)
        search.near_segments.visits_left -= VISITS_AN_APPROACH * approaches
    return 0


cdef inline bint is_unfinished(const DistanceSearch* search) noexcept nogil:
    cdef const Approach* c = &search.parts.approach
    return c.least > c.rounding and search.near_segments.waiting.count > 0


cdef int finish_long_search(
    DistanceSearch* search, const Py_ssize_t* members
) except -1 nogil:
    """Go on, or start again on trees that suit bundles of segments."""
    cdef Workspace* work = search.parts.approach.work
    cdef PairSearch* pairs = &search.near_segments
    cdef const BoxTree* trees = &search.trees[0]
    cdef Py_ssize_t leaves = trees[0].leaves + trees[1].leaves, side
    cdef double unit = two_to(search.frame.exponent) * trees[0].scale
    cdef double bulge = mean_bulge(trees) + mean_bulge(trees + 1)
    if not (has_bundles(trees) or has_bundles(trees + 1)):
        pairs.visits_left = PY_SSIZE_T_MAX
    elif FLAT_PARTS * bulge < search.parts.approach.least * unit:
        pairs.visits_left = VISITS_IF_FLAT * leaves
    search_segments(search, members, 0)
    if not is_unfinished(search):
        return 0
    for side in range(2):
        bundle_tree(
            work, search.trees + side, pairs.shells + side, search.curves + side,
            members[side], &search.frame,
        )
    pairs.shell_unit = unit
    start_pair_search(pairs, PY_SSIZE_T_MAX)
    # Side by side, most pairs are about equally far apart. If some place is nearer, the
    # first pass finds it, and the shells then rule out what was postponed.
    search_segments(search, members, POSTPONED_EACH * leaves)
    pairs.waiting, search.postponed = search.postponed, pairs.waiting
    search_segments(search, members, 0)
    pairs.shell_unit, search.postponed.count = 0, 0
    for side in range(2):
        give_back(work, pairs.shells[side].rows)
    return 0


cdef int search_members(
    DistanceSearch* search, const Py_ssize_t* members, double* params, double* distance
) except -1 nogil:
    cdef Approach* c = &search.parts.approach
    cdef const Curves* curves = search.curves
    cdef PairSearch* pairs = &search.near_segments
    cdef Py_ssize_t leaves = curves[0].segments + curves[1].segments, side
    cdef double scale = min(
        safe_scale(curves, members[0]), safe_scale(curves + 1, members[1])
    )
    find_frame(&search.frame, curves, members)
    cdef double unit = two_to(search.frame.exponent)
    c.least = INFINITY
    c.rounding = search.frame.arithmetic_error * sqrt(curves.dim) / 2
    for side in range(2):
        build_curve_tree(
            c.work, search.trees + side, curves + side, members[side], scale
        )
    start_pair_search(pairs, VISITS_IN_ANY_CASE + VISITS_TO_REGROUP * leaves)
    search_segments(search, members, 0)
    if is_unfinished(search):
        finish_long_search(search, members)
    for side in range(2):
        params[side] = parameter_of(curves[side].breaks, c.segments[side], c.u[side])
    # Bounds are good to a rounding, and a gain of less than another was not pursued.
    distance[0] = c.least * unit if c.least > 3 * c.rounding else 0
    return 0


cdef int reserve(Workspace* work, DistanceSearch* search) except -1 nogil:
    cdef Approach* c = &search.parts.approach
    cdef Py_ssize_t d = search.curves[0].dim, side
    for side in range(2):
        search.parts.shapes[side] = shape_of_nets(search.curves + side)
        reserve_tree(work, search.trees + side, search.curves[side].segments, d)
    cdef Py_ssize_t n = search.parts.shapes[0].degree
    cdef Py_ssize_t nets = search.parts.shapes[0].size + search.parts.shapes[1].size
    search.parts.waiting = stack_of(work, sizeof(PartPair) + nets * sizeof(double))
    cdef PairSearch* pairs = &search.near_segments
    pairs.trees, pairs.direction = &search.trees[0], take_doubles(work, d)
    pairs.waiting, pairs.shell_unit = stack_of(work, sizeof(NodePair)), 0
    search.parts.direction = pairs.direction
    search.postponed = stack_of(work, sizeof(NodePair))
    search.frame.origin = take_doubles(work, d)
    c.work, c.ends = work, stack_of_rows(work, 1)
    c.on_a, c.on_b = take_doubles(work, 2 * d), take_doubles(work, 2 * d)
    c.column, c.cuts = take_doubles(work, n + 1), take_doubles(work, 2 * n + 1)
    c.root_room = take_doubles(work, root_room_size(max(n, FIT_DEGREE)))
    c.hodograph = take_doubles(work, 2 * search.parts.shapes[1].degree * d)
    cdef UnitSegment view = as_segment(
        search.parts.shapes + 1, take_doubles(work, search.parts.shapes[1].size), NULL
    )
    return reserve_nearest(work, &c.nearest, &view)


def distances(curve, other):
    """The fields of `Distance`."""
    cdef Pieces first = pieces_for(curve, "distance")
    cdef Pieces second = pieces_for(other, "distance")
    if first.dim != second.dim:
        raise ValueError(
            f"the curves must have the same dimension, got {first.dim} and {second.dim}"
        )
    cdef cnp.ndarray members = paired_members(
        layout_of(curve).batch, layout_of(other).batch
    )
    cdef cnp.ndarray params = cnp.PyArray_SimpleNew(
        members.ndim, members.shape, cnp.NPY_DOUBLE
    )
    cdef cnp.ndarray least = cnp.PyArray_SimpleNew(
        members.ndim - 1, members.shape, cnp.NPY_DOUBLE
    )
    cdef const Py_ssize_t* indices = <Py_ssize_t*>members.data
    cdef double* param_data = <double*>params.data
    cdef double* least_data = <double*>least.data
    cdef Py_ssize_t count = cnp.PyArray_SIZE(least), i
    cdef DistanceSearch search
    cdef Workspace work
    search.curves[0], search.curves[1] = first.curves, second.curves
    open_workspace(&work)
    try:
        reserve(&work, &search)
        for i in range(count):
            search_members(&search, indices + 2 * i, param_data + 2 * i, least_data + i)
    finally:
        close_workspace(&work)
    warn_unless(True, least, "distance")
    return params, least[()]


cdef cnp.ndarray paired_members(tuple first, tuple second):
    """The index in each batch, (..., 2), for each entry of their broadcast shape."""
    if not first and not second:
        return np.zeros(2, np.intp)
    try:
        shape = np.broadcast_shapes(first, second)
    except ValueError:
        raise ValueError(
            f"the batch shapes {first} and {second} do not broadcast; for all pairs, "
            "give one batch a new axis, as in `batch[:, None]`"
        ) from None
    members = np.empty((*shape, 2), np.intp)
    for side, batch in enumerate((first, second)):
        members[..., side] = np.arange(math.prod(batch)).reshape(batch)
    return members
