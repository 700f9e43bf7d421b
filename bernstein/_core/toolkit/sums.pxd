# Long sums that keep their digits.
#
# Whole segments are summed in a binary tree, so that any run of them costs O(log n) and
# is accurate relative to itself. A difference of running sums would swamp a short run,
# such as the tail of a density.

from bernstein._core.toolkit.vectors cimport add_multiple
from bernstein._core.workspace cimport Workspace, take_doubles


cdef struct SumTree:
    # A node is `columns` doubles. Node i is the sum of nodes 2i and 2i + 1, and the
    # leaves follow the inner nodes.
    double* nodes
    Py_ssize_t leaves, columns


cdef inline int reserve_sums(
    Workspace* work, SumTree* tree, Py_ssize_t leaves, Py_ssize_t columns
) except -1 nogil:
    tree[0] = SumTree(take_doubles(work, 2 * leaves * columns), leaves, columns)
    return 0


cdef inline double* leaf_at(const SumTree* tree, Py_ssize_t leaf) noexcept nogil:
    return tree.nodes + (tree.leaves + leaf) * tree.columns


cdef inline void add_up(SumTree* tree) noexcept nogil:
    """Fill the inner nodes from the leaves."""
    if tree.columns == 1:  # as a constant, it takes the inner loop away
        _add_up(tree.nodes, tree.leaves, 1)
    else:
        _add_up(tree.nodes, tree.leaves, tree.columns)


cdef inline void _add_up(
    double* nodes, Py_ssize_t leaves, Py_ssize_t columns
) noexcept nogil:
    cdef Py_ssize_t i, c
    for i in range(leaves - 1, 0, -1):
        for c in range(columns):
            nodes[i * columns + c] = (
                nodes[2 * i * columns + c] + nodes[(2 * i + 1) * columns + c]
            )


cdef inline void add_run(
    double* out, const SumTree* tree, Py_ssize_t start, Py_ssize_t stop, double times
) noexcept nogil:
    """Add `times` the sum of the leaves from `start` up to `stop`."""
    cdef Py_ssize_t left = tree.leaves + start, right = tree.leaves + stop
    while left < right:
        if left % 2:
            add_multiple(out, tree.nodes + left * tree.columns, times, tree.columns)
        if right % 2:
            right -= 1
            add_multiple(out, tree.nodes + right * tree.columns, times, tree.columns)
        left, right = (left + 1) // 2, right // 2


cdef inline double compensated_sum(
    double total, double term, double* excess
) noexcept nogil:
    """A step of Kahan's summation. `excess` is what rounding has added so far."""
    term -= excess[0]
    excess[0] = ((total + term) - total) - term
    return total + term
