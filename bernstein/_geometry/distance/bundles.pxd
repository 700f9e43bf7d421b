# A second tree, for a curve whose segments lie side by side in bundles, as do the turns
# of a tight spiral.
#
# The first tree groups segments by their middles. A group is then as wide as the
# segments are long, and overlaps all its neighbours along the bundle. Here a group that
# is no longer than its segments is halved across them, and gets a shell, which parts it
# from others even if the segments bulge by more than the space between them.

from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy, memset

from bernstein._core.stack cimport Stack, pop, push, stack_of
from bernstein._core.toolkit.box_tree cimport BoxTree, capsule_of, child_of, join_nodes
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.nets cimport NetShape, SharedFrame, load_net, shape_of_nets
from bernstein._core.toolkit.vectors cimport (
    add_multiple, dot, remove_component, squared_distance,
)
from bernstein._core.workspace cimport (
    Workspace, give_back, spend, take_doubles, take_indices,
)
from bernstein._geometry.shell cimport (
    HeightRange, Shell, ShellRoom, fit_shell, heights_near, joined_ranges, middle_of,
    reserve_shell_room,
)


cdef struct Shells:
    # One for each node of a tree, in the shared frame. A radius of infinity is none.
    double* rows
    Py_ssize_t dim


cdef struct LeafGroup:
    Py_ssize_t start, count  # in the order of the leaves
    Py_ssize_t* slot  # where its node is to be written


cdef struct Regrouping:
    BoxTree* tree
    Shells shells
    Py_ssize_t* order  # of the leaves
    # For each leaf of a group: its offset from the central leaf, and its height.
    double* places
    double* along  # a unit vector


cdef inline Py_ssize_t _shell_doubles(Py_ssize_t d) noexcept nogil:
    return sizeof(Shell) // sizeof(double) + 2 * d


cdef inline Shell* shell_of(Shells shells, Py_ssize_t node) noexcept nogil:
    return <Shell*>(shells.rows + node * _shell_doubles(shells.dim))


cdef inline double _squared_length(const BoxTree* tree, Py_ssize_t node) noexcept nogil:
    cdef const double* axis = capsule_of(tree, node)
    return squared_distance(axis, axis + tree.dim, tree.dim)


cdef inline bint has_bundles(const BoxTree* tree) noexcept nogil:
    """Whether many nodes are hardly longer than a child. Where segments lie end to end,
    a node is as long as both children together."""
    cdef Py_ssize_t count = 0, node
    cdef double shorter
    for node in range(tree.leaves, 2 * tree.leaves - 1):
        shorter = min(
            _squared_length(tree, child_of(tree, node, 0)),
            _squared_length(tree, child_of(tree, node, 1)),
        )
        count += _squared_length(tree, node) < 2 * shorter
    return 4 * count > tree.leaves


cdef inline double mean_bulge(const BoxTree* tree) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t leaf
    for leaf in range(tree.leaves):
        total += capsule_of(tree, leaf)[2 * tree.dim]
    return total / tree.leaves


cdef inline Py_ssize_t _central_leaf(
    Regrouping* r, const Py_ssize_t* leaves, Py_ssize_t count, Py_ssize_t d
) noexcept nogil:
    cdef double* mean = r.along
    cdef double least = INFINITY, squared
    cdef Py_ssize_t i, central = leaves[0]
    memset(mean, 0, d * sizeof(double))
    for i in range(count):
        add_multiple(mean, middle_of(shell_of(r.shells, leaves[i])), 1.0 / count, d)
    for i in range(count):
        squared = squared_distance(mean, middle_of(shell_of(r.shells, leaves[i])), d)
        if squared < least:
            least, central = squared, leaves[i]
    return central


cdef inline void _place_leaves(
    Regrouping* r, Shell* shell, const Py_ssize_t* leaves, Py_ssize_t count,
    Py_ssize_t d,
) noexcept nogil:
    """Fill `places`, and the group's shell. In a bundle, only what lies across the
    central leaf is kept of an offset."""
    cdef Py_ssize_t central = _central_leaf(r, leaves, count, d), i, x
    cdef const Shell* base = shell_of(r.shells, central)
    cdef const Shell* own
    cdef const double* axis = capsule_of(r.tree, central)
    cdef double length = sqrt(_squared_length(r.tree, central)), furthest = 0
    cdef double* place
    cdef HeightRange heights
    for x in range(d):
        r.along[x] = (axis[d + x] - axis[x]) / length if length > 0 else 0
    for i in range(count):
        own, place = shell_of(r.shells, leaves[i]), r.places + i * (d + 1)
        for x in range(d):
            place[x] = middle_of(own)[x] - middle_of(base)[x]
        place[d], furthest = 0, max(furthest, fabs(dot(place, r.along, d)))
    memcpy(shell, base, _shell_doubles(d) * sizeof(double))
    if furthest > base.radius:
        shell.radius = INFINITY
        return
    for i in range(count):
        own, place = shell_of(r.shells, leaves[i]), r.places + i * (d + 1)
        heights = heights_near(base, own, 0, d)
        shell.band = joined_ranges(shell.band, heights)
        shell.radius = max(shell.radius, sqrt(dot(place, place, d)) + own.radius)
        remove_component(place, r.along, d)
        remove_component(place, middle_of(base) + d, d)
        place[d] = 0.5 * (heights.lowest + heights.highest)


cdef inline Py_ssize_t _halve_group(
    const double* places, Py_ssize_t* leaves, Py_ssize_t count, Py_ssize_t d
) noexcept nogil:
    """Part the leaves at the mean of the entry of their places that varies most.
    Returns the size of the first part, which like the second is not empty."""
    cdef double most = -1, cut = 0, total, squares, value
    cdef Py_ssize_t chosen = 0, below = 0, i, x
    for x in range(d + 1):
        total = squares = 0
        for i in range(count):
            value = places[i * (d + 1) + x]
            total, squares = total + value, squares + value * value
        if squares - total * total / count > most:
            most, cut, chosen = squares - total * total / count, total / count, x
    for i in range(count):
        if places[i * (d + 1) + chosen] < cut:
            leaves[i], leaves[below] = leaves[below], leaves[i]
            below += 1
    return below if 0 < below < count else count // 2


cdef inline int _regroup(Workspace* work, Regrouping* r, Py_ssize_t d) except -1 nogil:
    """From the root down, so that a node has a higher number than its children."""
    cdef BoxTree* tree = r.tree
    cdef Stack waiting = stack_of(work, sizeof(LeafGroup))
    cdef Py_ssize_t node = 2 * tree.leaves - 1, first
    cdef Py_ssize_t* leaves
    cdef Py_ssize_t* children
    cdef LeafGroup group
    (<LeafGroup*>push(&waiting))[0] = LeafGroup(0, tree.leaves, &tree.root)
    while waiting.count:
        group = (<LeafGroup*>pop(&waiting))[0]
        leaves = r.order + group.start
        if group.count == 1:
            group.slot[0] = leaves[0]
            continue
        spend(work, 20 * d * group.count)
        node -= 1
        group.slot[0], children = node, tree.children + 2 * (node - tree.leaves)
        _place_leaves(r, shell_of(r.shells, node), leaves, group.count, d)
        first = _halve_group(r.places, leaves, group.count, d)
        (<LeafGroup*>push(&waiting))[0] = LeafGroup(group.start, first, children)
        (<LeafGroup*>push(&waiting))[0] = LeafGroup(
            group.start + first, group.count - first, children + 1
        )
    for node in range(tree.leaves, 2 * tree.leaves - 1):
        join_nodes(tree, node, child_of(tree, node, 0), child_of(tree, node, 1))
    give_back(work, waiting.items)
    return 0


cdef inline int bundle_tree(
    Workspace* work, BoxTree* tree, Shells* shells, const Curves* curves,
    Py_ssize_t member, const SharedFrame* frame,
) except -1 nogil:
    """Regroup a curve's tree, and take room for its shells."""
    cdef NetShape shape = shape_of_nets(curves)
    cdef Py_ssize_t count = tree.leaves, d = tree.dim, leaf
    cdef double* net = take_doubles(work, shape.size)
    cdef ShellRoom room
    shells[0] = Shells(take_doubles(work, (2 * count - 1) * _shell_doubles(d)), d)
    reserve_shell_room(work, &room, &shape)
    cdef Regrouping r = Regrouping(
        tree, shells[0], take_indices(work, count), take_doubles(work, count * (d + 1)),
        room.chord,
    )
    for leaf in range(count):
        spend(work, 50 * d * (shape.degree + 2))
        load_net(&shape, net, curves, leaf, member, frame)
        fit_shell(
            shell_of(r.shells, leaf), &shape, net, frame.arithmetic_error, &room, d
        )
        r.order[leaf] = leaf
    if d == 2:  # a constant, so that the loops unroll
        _regroup(work, &r, 2)
    else:
        _regroup(work, &r, d)
    give_back(work, r.places)
    give_back(work, r.order)
    return 0
