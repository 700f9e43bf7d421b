# The least distance between two segments. A pair is halved, the more promising half
# first, until a slab shows that it cannot beat the best so far, or both parts are
# simple.

from libc.math cimport sqrt

from bernstein._core.stack cimport Stack, peek, pop, push_copy, swap_top_two
from bernstein._core.toolkit.nets cimport (
    NetShape, cut_net, evaluate_net, net_weight_ratio,
)
from bernstein._core.toolkit.vectors cimport squared_distance
from bernstein._core.workspace cimport spend
from bernstein._geometry.distance.closest_approach cimport (
    Approach, CurvePart, consider, find_closest_approach,
)
from bernstein._geometry.distance.slab cimport Slab, slab_between
from bernstein._geometry.interpolant cimport WIDEST_SAMPLED


cdef enum:
    # Halvings of both curves together. Weights 1e100 apart take 333 for each, and fewer
    # than 100 more bring a part down to a rounding.
    DEEPEST = 900


cdef extern from * nogil:
    # That of 18°. If all of a part's edges are within that angle of its chord, it is
    # nearly straight.
    const double STRAIGHT_COSINE "0.95"


cdef struct PartPair:
    # The nets of both parts follow it in memory.
    CurvePart parts[2]
    double bound  # on their distance, from below
    Py_ssize_t depth


cdef struct PartSearch:
    Approach approach
    NetShape shapes[2]
    double* direction  # room for a vector
    Stack waiting  # of PartPair


cdef inline PartPair* pair_at(PartSearch* search, Py_ssize_t depth) noexcept nogil:
    """As `peek`, with the parts pointed to where their nets are now."""
    cdef PartPair* pair = <PartPair*>peek(&search.waiting, depth)
    pair.parts[0].net = <double*>(pair + 1)
    pair.parts[1].net = pair.parts[0].net + search.shapes[0].size
    return pair


cdef inline void measure_part(CurvePart* part, double rounding) noexcept nogil:
    """Fill in its size, and whether it is simple."""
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
        straight &= advance > (STRAIGHT_COSINE * sqrt(edge) - rounding / 2) * chord
    part.size = sqrt(widest)
    part.is_simple = part.size <= rounding or (
        straight and part.width * n <= WIDEST_SAMPLED
        and net_weight_ratio(part.shape, part.net) <= 4
    )


cdef inline double bound_distance(
    PartSearch* search, const PartPair* pair
) noexcept nogil:
    """A lower bound. Where the chords are nearest, the curves are tried as the best."""
    cdef Approach* c = &search.approach
    cdef const CurvePart* a = &pair.parts[0]
    cdef const CurvePart* b = &pair.parts[1]
    cdef Py_ssize_t d = a.shape.dim
    cdef Slab slab = slab_between(
        a.net, a.shape.degree, b.net, b.shape.degree, d, search.direction
    )
    if slab.width < c.least:
        evaluate_net(a.shape, a.net, slab.s, c.on_a)
        evaluate_net(b.shape, b.net, slab.t, c.on_b)
        consider(c, a, b, slab.s, slab.t, sqrt(squared_distance(c.on_a, c.on_b, d)), 0)
    return slab.width


cdef inline int halve_part(PartSearch* search, Py_ssize_t side) except -1 nogil:
    """Replace the top pair by two, of which the more promising lies on top."""
    cdef PartPair* pairs[2]
    cdef CurvePart* part
    cdef Py_ssize_t half
    push_copy(&search.waiting)
    pairs[0], pairs[1] = pair_at(search, 0), pair_at(search, 1)
    part = &pairs[1].parts[side]
    spend(search.approach.work, 200 + part.shape.size * part.shape.degree)
    cut_net(part.shape, part.net, 0.5, pairs[0].parts[side].net, part.net)
    for half in range(2):
        part = &pairs[half].parts[side]
        part.width *= 0.5
        part.start += half * part.width
        measure_part(part, search.approach.rounding)
        pairs[half].bound = bound_distance(search, pairs[half])
        pairs[half].depth += 1
    if pairs[1].bound < pairs[0].bound:
        swap_top_two(&search.waiting)
    return 0


cdef inline Py_ssize_t search_parts(PartSearch* search) except -1 nogil:
    """Work off the pairs that wait, and count the closest approaches that this took."""
    cdef Approach* c = &search.approach
    cdef PartPair* pair
    cdef const CurvePart* a
    cdef const CurvePart* b
    cdef Py_ssize_t approaches = 0
    while search.waiting.count:
        pair = pair_at(search, 0)
        a, b = &pair.parts[0], &pair.parts[1]
        if pair.bound >= c.least - c.rounding:
            pop(&search.waiting)
        elif a.is_simple and b.is_simple or pair.depth == DEEPEST:
            find_closest_approach(c, a, b)
            approaches += 1
            pop(&search.waiting)
        elif b.is_simple or not a.is_simple and a.size >= b.size:
            halve_part(search, 0)
        else:
            halve_part(search, 1)
    return approaches
