"""The least distance between two curves in any dimension, by branch and bound.

A tree of boxes pairs their segments. A pair is halved, the more promising half first,
until a slab shows that it cannot beat the best so far, or both parts are simple.
"""

cimport numpy as cnp
from libc.math cimport INFINITY, sqrt

from bernstein._algebra.roots.isolation cimport workspace_size
from bernstein._core.toolkit.box_tree cimport (
    BoxTree, build_curve_tree, reserve_tree, safe_scale,
)
from bernstein._core.toolkit.nets cimport (
    NetShape, SharedFrame, as_segment, cut_net, evaluate_net, find_frame, load_net,
    net_weight_ratio, shape_of_nets, view_arrays,
)
from bernstein._core.toolkit.segment cimport (
    CurveArrays, UnitSegment, parameter_of, power_of_two,
)
from bernstein._core.toolkit.vectors cimport squared_distance
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)
from bernstein._geometry.distance.closest_approach cimport (
    Approach, CurvePart, consider, find_closest_approach,
)
from bernstein._geometry.distance.near_pairs cimport (
    PairSearch, next_pair_within, start_pair_search,
)
from bernstein._geometry.distance.slab cimport Slab, slab_between
from bernstein._geometry.interpolant cimport FIT_DEGREE, WIDEST_SAMPLED
from bernstein._geometry.nearest.on_segment cimport reserve_nearest

cnp.import_array()

cdef enum:
    # Halvings of both curves together. Weights 1e100 apart take 333 for each, and fewer
    # than 100 more bring a part down to a rounding.
    DEEPEST = 900


cdef struct DistanceSearch:
    Approach approach
    CurveArrays curves[2]
    NetShape shapes[2]
    SharedFrame frame
    BoxTree trees[2]
    double* direction
    # Room for two nets at each depth, taken when that depth is first reached.
    Py_ssize_t levels
    double* nets[DEEPEST + 2]


cdef double* nets_at(DistanceSearch* search, Py_ssize_t depth) except NULL nogil:
    if depth == search.levels:
        search.nets[depth] = take_doubles(
            search.approach.work, 2 * max(search.shapes[0].size, search.shapes[1].size)
        )
        search.levels += 1
    return search.nets[depth]


cdef void measure(CurvePart* part, double rounding) noexcept nogil:
    """Fill in its size, and whether its edges are all within 18° of its chord."""
    cdef Py_ssize_t n = part.shape.degree, d = part.shape.dim, k, x
    cdef const double* p = part.net
    cdef double chord = sqrt(squared_distance(p + n * d, p, d))
    cdef double widest = 0, edge, advance, step
    cdef bint straight = True
    for k in range(1, n + 1):
        edge = advance = 0
        for x in range(d):
            step = p[k * d + x] - p[(k - 1) * d + x]
            edge += step * step
            advance += step * (p[n * d + x] - p[x])
        widest = max(widest, squared_distance(p + k * d, p, d))
        straight &= advance > (0.95 * sqrt(edge) - rounding / 2) * chord
    part.size = sqrt(widest)
    part.is_simple = part.size <= rounding or (
        straight and part.width * n <= WIDEST_SAMPLED
        and net_weight_ratio(part.shape, part.net) <= 4
    )


cdef double bound_distance(
    DistanceSearch* search, const CurvePart* a, const CurvePart* b
) noexcept nogil:
    """A lower bound. Where the chords are nearest, the curves are tried as the best."""
    cdef Approach* c = &search.approach
    cdef Py_ssize_t d = a.shape.dim
    cdef Slab slab = slab_between(
        a.net, a.shape.degree, b.net, b.shape.degree, d, search.direction
    )
    if slab.width < c.least:
        evaluate_net(a.shape, a.net, slab.s, c.on_a)
        evaluate_net(b.shape, b.net, slab.t, c.on_b)
        consider(c, a, b, slab.s, slab.t, sqrt(squared_distance(c.on_a, c.on_b, d)), 0)
    return slab.width


cdef int search_parts(
    DistanceSearch* search, const CurvePart* a, const CurvePart* b, double bound,
    Py_ssize_t depth,
) except -1 nogil:
    cdef Approach* c = &search.approach
    if bound >= c.least - c.rounding:
        return 0
    if a.is_simple and b.is_simple or depth > DEEPEST:
        return find_closest_approach(c, a, b)
    cdef bint halve_a = b.is_simple or not a.is_simple and a.size >= b.size
    cdef const CurvePart* whole = a if halve_a else b
    cdef double* nets = nets_at(search, depth)
    cdef CurvePart halves[2]
    cdef double bounds[2]
    cdef Py_ssize_t size = whole.shape.size, side, turn
    spend(c.work, 200 + size * whole.shape.degree)
    cut_net(whole.shape, whole.net, 0.5, nets, nets + size)
    for side in range(2):
        halves[side] = whole[0]
        halves[side].net, halves[side].width = nets + side * size, 0.5 * whole.width
        halves[side].start += side * halves[side].width
        measure(halves + side, c.rounding)
        if halve_a:
            bounds[side] = bound_distance(search, halves + side, b)
        else:
            bounds[side] = bound_distance(search, a, halves + side)
    for turn in range(2):
        side = turn ^ (bounds[1] < bounds[0])
        if halve_a:
            search_parts(search, halves + side, b, bounds[side], depth + 1)
        else:
            search_parts(search, a, halves + side, bounds[side], depth + 1)
    return 0


cdef int search_members(
    DistanceSearch* search, const Py_ssize_t* members, double* params, double* distance
) except -1 nogil:
    cdef Approach* c = &search.approach
    cdef const CurveArrays* curves = search.curves
    cdef CurvePart wholes[2]
    cdef PairSearch pairs
    cdef Py_ssize_t segments[2]
    cdef Py_ssize_t side
    cdef double scale = min(
        safe_scale(curves, members[0]), safe_scale(curves + 1, members[1])
    )
    find_frame(&search.frame, curves, members)
    cdef double unit = power_of_two(search.frame.exponent)
    c.least = INFINITY
    c.rounding = search.frame.arithmetic_error * sqrt(curves.dim) / 2
    for side in range(2):
        build_curve_tree(
            c.work, search.trees + side, curves + side, members[side], scale
        )
        wholes[side].shape = search.shapes + side
        wholes[side].start, wholes[side].width = 0, 1
        wholes[side].net = nets_at(search, 0) + side * search.shapes[0].size
    start_pair_search(&pairs, search.trees, search.direction)
    while c.least > c.rounding and next_pair_within(
        &pairs, (c.least - c.rounding) * (unit * scale), segments
    ):
        spend(c.work, curves.dim * (100 + 15 * pairs.visited))
        pairs.visited = 0
        for side in range(2):
            wholes[side].segment = segments[side]
            load_net(
                wholes[side].shape, wholes[side].net, curves + side, segments[side],
                members[side], &search.frame,
            )
            measure(wholes + side, c.rounding)
        search_parts(
            search, wholes, wholes + 1, bound_distance(search, wholes, wholes + 1), 1
        )
    for side in range(2):
        params[side] = parameter_of(curves[side].breaks, c.segments[side], c.u[side])
    # Bounds are good to a rounding, and a gain of less than another was not pursued.
    distance[0] = c.least * unit if c.least > 3 * c.rounding else 0
    return 0


cdef int reserve(Workspace* work, DistanceSearch* search) except -1 nogil:
    cdef Approach* c = &search.approach
    cdef Py_ssize_t d = search.curves[0].dim, side
    for side in range(2):
        search.shapes[side] = shape_of_nets(search.curves + side)
        reserve_tree(work, search.trees + side, search.curves[side].segments, d)
    cdef Py_ssize_t n = search.shapes[0].degree
    c.work, search.levels = work, 0
    c.on_a = take_doubles(work, 6 * d)
    c.on_b, search.direction = c.on_a + 2 * d, c.on_a + 4 * d
    search.frame.origin = c.on_a + 5 * d
    c.column = take_doubles(work, 3 * n + 2)
    c.root_room = take_doubles(work, workspace_size(max(n, FIT_DEGREE)))
    c.hodograph = take_doubles(work, 2 * search.shapes[1].degree * d)
    cdef UnitSegment view = as_segment(search.shapes + 1, nets_at(search, 0), NULL)
    return reserve_nearest(work, &c.nearest, &view)


def distances(tuple first, tuple second, cnp.ndarray members):
    """The parameters, (..., 2), and the distance, (...), for each pair of members.

    Each curve is the points, weights and breaks of a `Pieces`, of equal dimension.
    `members` is a contiguous array of indices, (..., 2).
    """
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
    search.curves[0], search.curves[1] = view_arrays(first), view_arrays(second)
    open_workspace(&work)
    try:
        reserve(&work, &search)
        for i in range(count):
            search_members(&search, indices + 2 * i, param_data + 2 * i, least_data + i)
    finally:
        close_workspace(&work)
    return params, least
