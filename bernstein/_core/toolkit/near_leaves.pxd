# The leaves of a `BoxTree` that may be within a distance of a point.
#
# The search gives one leaf a call, so the caller can lower the distance between calls.
# Points and distances are in the tree's scaled coordinates.

from libc.math cimport sqrt

from bernstein._core.stack cimport Stack, pop, push, push_many
from bernstein._core.toolkit.box_tree cimport (
    BoxTree, box_of, capsule_of, child_of, squared_to_axis,
)


cdef struct WaitingNode:
    Py_ssize_t node
    double gap


cdef struct LeafSearch:
    const BoxTree* tree
    Stack waiting  # of WaitingNode
    Py_ssize_t visited  # nodes, for `spend`


cdef inline int start_leaf_search(
    LeafSearch* search, const BoxTree* tree
) except -1 nogil:
    search.tree, search.waiting.count, search.visited = tree, 0, 0
    (<WaitingNode*>push(&search.waiting))[0] = WaitingNode(tree.root, 0)
    return 0


cdef inline double gap_to_node(
    const BoxTree* tree, Py_ssize_t node, const double* point
) noexcept nogil:
    """A lower bound on the distance, up to a few roundings of the result."""
    cdef Py_ssize_t d = tree.dim, x
    cdef const double* box = box_of(tree, node)
    cdef const double* capsule = capsule_of(tree, node)
    cdef double squared = 0, gap
    for x in range(d):
        gap = max(box[x] - point[x], point[x] - box[d + x], 0)
        squared += gap * gap
    gap = sqrt(squared_to_axis(capsule, point, 1, d)) - capsule[2 * d]
    return max(sqrt(squared), gap)


cdef inline Py_ssize_t next_leaf_near(
    LeafSearch* search, const double* point, double distance
) except -2 nogil:
    """A leaf that may be within `distance`, the nearer ones early; -1 at the end."""
    cdef const BoxTree* tree = search.tree
    cdef WaitingNode parent
    cdef WaitingNode* children
    cdef Py_ssize_t side
    while search.waiting.count:
        parent = (<WaitingNode*>pop(&search.waiting))[0]
        if parent.gap > distance:
            continue
        if parent.node < tree.leaves:
            return parent.node
        children = <WaitingNode*>push_many(&search.waiting, 2)
        for side in range(2):
            children[side].node = child_of(tree, parent.node, 1 - side)
            children[side].gap = gap_to_node(tree, children[side].node, point)
        if children[0].gap < children[1].gap:
            children[0], children[1] = children[1], children[0]
        search.visited += 2
    return -1
