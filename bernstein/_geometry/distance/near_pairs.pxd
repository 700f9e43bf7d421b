# The pairs of leaves of two trees that may be within a distance of each other.
#
# The search gives one pair a call, the nearer ones early, so the caller can lower the
# distance between calls. Distances are in the trees' scaled coordinates.

from libc.math cimport INFINITY, sqrt

from bernstein._core.stack cimport Stack, pop, push, push_many
from bernstein._core.toolkit.box_tree cimport BoxTree, box_of, capsule_of, child_of
from bernstein._core.workspace cimport spend
from bernstein._geometry.distance.bundles cimport Shells, shell_of
from bernstein._geometry.distance.slab cimport slab_between
from bernstein._geometry.shell cimport HeightRange, gap_to_shell


cdef struct NodePair:
    Py_ssize_t nodes[2]
    double gap  # a lower bound on their distance; negative if they overlap


cdef struct PairSearch:
    const BoxTree* trees  # two, which share one scale
    double* direction  # room for a vector
    Stack waiting  # of NodePair
    # Once the trees have been regrouped: their shells, and those shells' unit. It is 0
    # before.
    Shells shells[2]
    double shell_unit
    Py_ssize_t visits_left  # pairs, until the search gives up


cdef inline int start_pair_search(
    PairSearch* search, Py_ssize_t visits
) except -1 nogil:
    search.waiting.count, search.visits_left = 0, visits
    cdef NodePair* roots = <NodePair*>push(&search.waiting)
    roots.nodes[0], roots.nodes[1] = search.trees[0].root, search.trees[1].root
    roots.gap = 0
    return 0


cdef inline bint have_shells(
    const PairSearch* search, Py_ssize_t a, Py_ssize_t b
) noexcept nogil:
    return search.shell_unit != 0 and max(
        shell_of(search.shells[0], a).radius, shell_of(search.shells[1], b).radius
    ) < INFINITY


cdef inline double gap_between_nodes(
    const PairSearch* search, const Py_ssize_t* nodes, Py_ssize_t d
) noexcept nogil:
    """The greater of the bounds that their boxes give, and their shells or capsules."""
    cdef const double* a = box_of(search.trees, nodes[0])
    cdef const double* b = box_of(search.trees + 1, nodes[1])
    cdef const Shells* shells = &search.shells[0]
    cdef double squared = 0, gap
    cdef Py_ssize_t x
    for x in range(d):
        gap = max(a[x] - b[d + x], b[x] - a[d + x], 0)
        squared += gap * gap
    if have_shells(search, nodes[0], nodes[1]):
        gap = search.shell_unit * gap_to_shell(
            shell_of(shells[0], nodes[0]), shell_of(shells[1], nodes[1]), d
        )
    else:
        a = capsule_of(search.trees, nodes[0])
        b = capsule_of(search.trees + 1, nodes[1])
        gap = slab_between(a, 1, b, 1, d, search.direction).width - a[2 * d] - b[2 * d]
    return max(sqrt(squared), gap) if squared > 0 else gap


cdef inline bint is_thinner(
    const PairSearch* search, Py_ssize_t a, Py_ssize_t b
) noexcept nogil:
    """Whether node a of the first tree is thinner than node b of the second."""
    cdef Py_ssize_t d = search.trees.dim
    cdef HeightRange p, q
    if have_shells(search, a, b):
        p, q = shell_of(search.shells[0], a).band, shell_of(search.shells[1], b).band
        return p.highest - p.lowest < q.highest - q.lowest
    return capsule_of(search.trees, a)[2 * d] < capsule_of(search.trees + 1, b)[2 * d]


cdef inline bint next_pair_within(
    PairSearch* search, double distance, NodePair* leaves
) except -1 nogil:
    """Write a leaf of each tree, or return False at the end or after the last visit."""
    cdef const BoxTree* trees = search.trees
    cdef Py_ssize_t d = trees.dim, a, b, side, i
    cdef NodePair* top
    while search.waiting.count and search.visits_left > 0:
        top = <NodePair*>pop(&search.waiting)
        if top.gap > distance:
            continue
        a, b = top.nodes[0], top.nodes[1]
        if a < trees[0].leaves and b < trees[1].leaves:
            leaves[0] = top[0]
            return True
        # The thicker node gives way to its children.
        side = a < trees[0].leaves or b >= trees[1].leaves and is_thinner(search, a, b)
        top = <NodePair*>push_many(&search.waiting, 2)
        for i in range(2):
            top[i].nodes[0], top[i].nodes[1] = a, b
            top[i].nodes[side] = child_of(trees + side, b if side else a, i)
            if d == 2:  # a constant, so that the loops unroll
                top[i].gap = gap_between_nodes(search, top[i].nodes, 2)
            else:
                top[i].gap = gap_between_nodes(search, top[i].nodes, d)
        if top[0].gap < top[1].gap:
            top[0], top[1] = top[1], top[0]
        search.visits_left -= 2
        spend(search.waiting.work, 30 * d)
    return False
