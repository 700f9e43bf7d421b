# The leaves of a `BoxTree` that may be within a distance of a point.
#
# The search gives one leaf a call, so the caller can lower the distance between calls.
# Points and distances are in the tree's scaled coordinates.

from libc.math cimport sqrt

from bernstein._core.toolkit.box_tree cimport (
    TREE_DEPTH, BoxTree, box_of, capsule_of, child_of, squared_to_axis,
)


cdef struct LeafSearch:
    const BoxTree* tree
    Py_ssize_t waiting, visited  # the second counts nodes, for `spend`
    Py_ssize_t nodes[TREE_DEPTH + 1]
    double gaps[TREE_DEPTH + 1]


cdef inline void start_leaf_search(
    LeafSearch* search, const BoxTree* tree
) noexcept nogil:
    search.tree, search.waiting, search.visited = tree, 1, 0
    search.nodes[0], search.gaps[0] = tree.root, 0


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
) noexcept nogil:
    """A leaf that may be within `distance`, the nearer ones early; -1 at the end."""
    cdef const BoxTree* tree = search.tree
    cdef Py_ssize_t node, near, far, top
    cdef double near_gap, far_gap
    while search.waiting:
        search.waiting -= 1
        top = search.waiting
        node = search.nodes[top]
        if search.gaps[top] > distance:
            continue
        if node < tree.leaves:
            return node
        near, far = child_of(tree, node, 0), child_of(tree, node, 1)
        near_gap = gap_to_node(tree, near, point)
        far_gap = gap_to_node(tree, far, point)
        if far_gap < near_gap:
            near, far, near_gap, far_gap = far, near, far_gap, near_gap
        search.nodes[top], search.gaps[top] = far, far_gap
        search.nodes[top + 1], search.gaps[top + 1] = near, near_gap
        search.waiting += 2
        search.visited += 2
    return -1
