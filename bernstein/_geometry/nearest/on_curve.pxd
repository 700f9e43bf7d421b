# The nearest point of a whole curve: a tree picks the segments that could hold it.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, fabs, sqrt
from libc.string cimport memset

from bernstein._core.numbers.exponents cimport exponent_above, scaled_difference, two_to
from bernstein._core.stack cimport stack_of
from bernstein._core.toolkit.box_tree cimport BoxTree, box_of
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.near_leaves cimport (
    LeafSearch, WaitingNode, next_leaf_near, start_leaf_search,
)
from bernstein._core.toolkit.rounding cimport POINT_ROUNDINGS
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment_about, net_size, reserve_segment,
)
from bernstein._core.toolkit.steep_weights cimport (
    is_steep, reverse_segment, zoom_to_start,
)
from bernstein._core.toolkit.subdivision cimport split_net
from bernstein._core.toolkit.vectors cimport are_finite
from bernstein._core.workspace cimport Workspace, spend, take_doubles, take_indices
from bernstein._geometry.nearest.on_segment cimport (
    NearestSearch, find_candidates, nearest_parameter, point_at, prepare_nearest,
    reserve_nearest,
)


cdef enum:
    # From 2^FAR_BITS times the curve's size away, only a query's direction matters.
    FAR_BITS = 330
    # The tables of segments are kept for later queries, in up to so many doubles.
    TABLE_DOUBLES = 1 << 21


cdef extern from * nogil:
    # A distance of √eps at a halt puts u off by eps^(1/4), which is far less than this.
    const double CLOSER_WIDTH "0.015625"
    # From this squared distance on, its rounding would hide 1e-12 of the size of a
    # curve.
    const double FAR_SQUARED "10000.0"
    # Far more than the few roundings of a distance to a node, which must not cut off
    # the nearest segment.
    const double REACH_MARGIN "1e-12"


cdef struct CurvePlace:
    Py_ssize_t segment
    double u
    bint backwards  # u is measured from the end of the segment
    bint is_steep


cdef struct Projector:
    const Curves* curves
    const BoxTree* tree
    Py_ssize_t member
    # All segments share one unit, the size of the whole curve.
    int exponent
    UnitSegment segment
    LeafSearch leaves
    NearestSearch nearest
    # Slot i holds the table of segment `held[i]`. One more slot serves parts of them.
    double* tables
    Py_ssize_t* held
    Py_ssize_t slots
    double* spare
    # These are (dim,) each.
    double* query
    double* query_in_tree
    double* query_in_segment
    double* segment_start  # from the curve's first point
    # The best so far. `offset` runs from the query to it, `point` from the curve's
    # first point, and `local` from its segment's.
    CurvePlace best
    double squared
    double* offset
    double* point
    double* local


cdef inline int reserve_projector(
    Workspace* work, Projector* p, const Curves* curves, Py_ssize_t queries
) except -1 nogil:
    cdef Py_ssize_t d = curves.dim
    p.curves = curves
    reserve_segment(work, &p.segment, curves)
    p.leaves.waiting = stack_of(work, sizeof(WaitingNode))
    p.query, p.query_in_tree = take_doubles(work, d), take_doubles(work, d)
    p.query_in_segment, p.segment_start = take_doubles(work, d), take_doubles(work, d)
    p.offset, p.point = take_doubles(work, d), take_doubles(work, d)
    p.local, p.spare = take_doubles(work, d), take_doubles(work, net_size(curves))
    reserve_nearest(work, &p.nearest, &p.segment)
    p.slots = min(curves.segments, 1 + 4 * queries)
    p.slots = min(p.slots, 1 + TABLE_DOUBLES // p.nearest.table_size)
    p.held = take_indices(work, p.slots)
    p.tables = take_doubles(work, (p.slots + 1) * p.nearest.table_size)
    return 0


cdef inline void aim_projector(
    Projector* p, Py_ssize_t member, const BoxTree* tree
) noexcept nogil:
    """Turn to one curve of the batch, whose tree this is."""
    cdef Py_ssize_t d = tree.dim, i
    cdef const double* box = box_of(tree, tree.root)
    cdef double size = 0
    for i in range(d):
        size = max(size, box[d + i] - box[i])
    p.member, p.tree = member, tree
    p.exponent = exponent_above(size / tree.scale) if size > 0 else 0
    for i in range(p.slots):
        p.held[i] = -1


cdef inline int project_point(
    Workspace* work, Projector* p, const double* query
) except -1 nogil:
    """Set `best`. Its u is NaN if the query is not finite."""
    cdef Py_ssize_t d = p.curves.dim, m = p.nearest.slope_degree, segment, x
    cdef double to_tree = two_to(p.exponent) * p.tree.scale, reach = INFINITY
    p.best, p.squared = CurvePlace(0, NAN, False, False), INFINITY
    if not are_finite(query, d):
        return 0
    bring_within_reach(p, query)
    for x in range(d):
        p.query_in_tree[x] = p.query[x] * p.tree.scale
    start_leaf_search(&p.leaves, p.tree)
    while True:
        segment = next_leaf_near(&p.leaves, p.query_in_tree, reach)
        if segment < 0:
            break
        search_segment(p, segment)
        reach = sqrt(p.squared) * to_tree * (1 + REACH_MARGIN)
        spend(work, 8 * (m + 2) * (m + 2))
    if (POINT_ROUNDINGS * DBL_EPSILON) ** 2 < p.squared < DBL_EPSILON:
        if not p.best.is_steep:
            look_closer(p)
    return spend(work, 20 * p.leaves.visited)


cdef inline void bring_within_reach(Projector* p, const double* query) noexcept nogil:
    """Set `query`, moved straight towards the curve if it is very far away."""
    cdef const double* first = control_point(p.curves, 0, 0, p.member)
    cdef Py_ssize_t d = p.curves.dim, x
    cdef double size = 0, down
    for x in range(d):
        p.query[x] = query[x]
        size = max(size, fabs(query[x] - first[x]))
    if exponent_above(size) > p.exponent + FAR_BITS:
        down = two_to(-exponent_above(size))
        for x in range(d):
            p.query[x] = first[x] + two_to(p.exponent + FAR_BITS) * (
                scaled_difference(query[x], first[x], down)
            )


cdef inline void search_segment(Projector* p, Py_ssize_t segment) noexcept nogil:
    cdef const double* first = control_point(p.curves, 0, 0, p.member)
    cdef const double* start = control_point(p.curves, 0, segment, p.member)
    cdef Py_ssize_t slot = segment if segment < p.slots else segment % p.slots, i, x
    cdef double scale = two_to(-p.exponent), width = 1
    cdef bint backwards = False, steep = False, is_held = p.held[slot] == segment
    for x in range(p.curves.dim):
        p.query_in_segment[x] = scaled_difference(p.query[x], start[x], scale)
        p.segment_start[x] = scaled_difference(start[x], first[x], scale)
    while True:
        if not is_held:
            if width == 1:
                load_segment_about(
                    &p.segment, p.curves, segment, p.member, start, p.exponent
                )
                if backwards:
                    reverse_segment(&p.segment)
                steep = is_steep(&p.segment)
            if steep:
                slot = p.slots
            else:
                p.held[slot] = segment
        p.nearest.table = p.tables + slot * p.nearest.table_size
        if not is_held:
            find_hodograph(&p.segment)
            prepare_nearest(&p.nearest, &p.segment)
        for i in range(find_candidates(&p.nearest, p.query_in_segment)):
            if keep_if_nearer(p, point_at(&p.nearest, p.nearest.candidates[i])):
                p.best = CurvePlace(
                    segment, width * p.nearest.candidates[i], backwards, steep
                )
        if not steep:
            return
        width *= zoom_to_start(&p.segment, p.spare)
        if width == 0:
            if backwards:
                return
            backwards, width = True, 1


cdef inline void look_closer(Projector* p) noexcept nogil:
    """Search again near the best u, in coordinates about the query.

    Where the curve halts at the query, as at a cusp, (N - q w) · H has a multiple root,
    and its rounding can leave a distance of up to √eps. On this short part the
    coefficients and their rounding are far smaller, because the curve hardly moves.
    """
    cdef UnitSegment* s = &p.segment
    cdef Py_ssize_t n = s.degree, d = s.dim, i
    cdef double low = max(p.best.u - CLOSER_WIDTH, 0)
    cdef double high = min(p.best.u + CLOSER_WIDTH, 1), cut
    load_segment_about(s, p.curves, p.best.segment, p.member, p.query, p.exponent)
    for i in range(2):  # cut off the start, and turn round
        cut = (1 - high) / (1 - low) if i else low
        split_net(s.points, p.spare, n, d, s.weights != NULL, cut, 1 - cut)
        reverse_segment(s)
    find_hodograph(s)
    p.nearest.table = p.tables + p.slots * p.nearest.table_size
    prepare_nearest(&p.nearest, s)
    memset(p.query_in_segment, 0, d * sizeof(double))
    cdef double squared, u = nearest_parameter(&p.nearest, p.query_in_segment, &squared)
    if sqrt(squared) + 8 * DBL_EPSILON < sqrt(p.squared):
        p.best.u = low + u * (high - low)


cdef inline bint keep_if_nearer(Projector* p, const double* local) noexcept nogil:
    cdef Py_ssize_t d = p.curves.dim, x
    cdef double squared = 0, gain = 0, offset, step
    for x in range(d):
        offset = local[x] - p.query_in_segment[x]
        squared += offset * offset
    if squared > FAR_SQUARED and p.squared < INFINITY:
        # |a|² - |b|² = (a - b) · (a + b) tells points apart from a far query too.
        for x in range(d):
            offset = local[x] - p.query_in_segment[x]
            step = local[x] + p.segment_start[x] - p.point[x]
            gain += step * (offset + p.offset[x])
    else:
        gain = squared - p.squared
    if not gain < 0:
        return False
    p.squared = squared
    for x in range(d):
        p.offset[x] = local[x] - p.query_in_segment[x]
        p.point[x], p.local[x] = local[x] + p.segment_start[x], local[x]
    return True
