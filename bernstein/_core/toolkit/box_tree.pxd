# A binary tree of bounds over the segments of a curve, built in linear time.
#
# Leaves are grouped by where they lie, in Morton order, and not by their order along
# the curve: otherwise every turn of a spiral would enclose all the turns inside it.
# Each node has a box and a capsule, which is all within a radius of a line segment. The
# capsule separates long slanted neighbours, whose boxes overlap. The searches are in
# near_leaves.pxd and near_pairs.pxd.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memset

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.workspace cimport (
    Workspace, give_back, spend, take, take_doubles, take_indices,
)


cdef enum:
    # A node splits at one bit of a 64-bit key, and no path meets a bit twice.
    TREE_DEPTH = 65
    # So few leaves are left in their own order.
    UNSORTED_LEAVES = 32


cdef struct BoxTree:
    # Nodes below `leaves` are the leaves, under their own numbers.
    Py_ssize_t leaves, dim, root
    double scale  # bounds are in the curve's coordinates times this power of two
    double* bounds  # for each node: lower, upper, axis start, axis end, radius
    Py_ssize_t* children  # two for each node from `leaves` on


cdef inline double* box_of(const BoxTree* tree, Py_ssize_t node) noexcept nogil:
    """The lower corner, and then the upper one."""
    return tree.bounds + node * (4 * tree.dim + 1)


cdef inline double* capsule_of(const BoxTree* tree, Py_ssize_t node) noexcept nogil:
    """The two ends of the axis, and then the radius."""
    return box_of(tree, node) + 2 * tree.dim


cdef inline Py_ssize_t child_of(
    const BoxTree* tree, Py_ssize_t node, Py_ssize_t side
) noexcept nogil:
    return tree.children[2 * (node - tree.leaves) + side]


cdef inline double safe_scale(
    const Curves* curves, Py_ssize_t member
) noexcept nogil:
    """The power of two that brings a curve's largest coordinate to about 1."""
    cdef const double* point = control_point(curves, 0, 0, member)
    cdef double size = 0
    cdef Py_ssize_t i, x
    for i in range((curves.degree + 1) * curves.segments):
        for x in range(curves.dim):
            size = max(size, fabs(point[i * curves.members * curves.dim + x]))
    return two_to(-exponent_above(size)) if size > 0 else 1


cdef inline int reserve_tree(
    Workspace* work, BoxTree* tree, Py_ssize_t leaves, Py_ssize_t dim
) except -1 nogil:
    """Make room for a tree of one leaf or more."""
    tree.leaves, tree.dim, tree.scale = leaves, dim, 1
    tree.bounds = take_doubles(work, (2 * leaves - 1) * (4 * dim + 1))
    tree.children = take_indices(work, 2 * leaves)
    return 0


cdef inline int build_curve_tree(
    Workspace* work, BoxTree* tree, const Curves* curves, Py_ssize_t member,
    double scale,
) except -1 nogil:
    """Fill a reserved tree with one leaf a segment. `scale` is at most `safe_scale`."""
    cdef Py_ssize_t step = curves.segments * curves.members * curves.dim, segment
    tree.scale = scale
    for segment in range(curves.segments):
        set_leaf(
            tree, segment, control_point(curves, 0, segment, member), curves.degree + 1,
            step,
        )
        spend(work, 8 * (curves.degree + 1) * curves.dim)
    return join_leaves(work, tree)


cdef inline void set_leaf(
    BoxTree* tree, Py_ssize_t leaf, const double* points, Py_ssize_t count,
    Py_ssize_t step,
) noexcept nogil:
    """Bound the convex hull of `count` points that are `step` doubles apart."""
    cdef Py_ssize_t d = tree.dim, j, x
    cdef double* box = box_of(tree, leaf)
    cdef double* capsule = capsule_of(tree, leaf)
    cdef double squared = 0
    for x in range(d):
        box[x] = box[d + x] = capsule[x] = points[x] * tree.scale
        capsule[d + x] = points[(count - 1) * step + x] * tree.scale
        for j in range(1, count):
            box[x] = min(box[x], points[j * step + x] * tree.scale)
            box[d + x] = max(box[d + x], points[j * step + x] * tree.scale)
    for _ in range(count - 2):
        points += step
        squared = max(squared, squared_to_axis(capsule, points, tree.scale, d))
    capsule[2 * d] = sqrt(squared) + capsule_margin(box, d)


cdef inline double capsule_margin(const double* box, Py_ssize_t d) noexcept nogil:
    """More than the rounding of a distance in this box, or the underflow of one."""
    cdef double reach = 0
    cdef Py_ssize_t x
    for x in range(2 * d):
        reach += fabs(box[x])
    return 8 * DBL_EPSILON * reach + 1e-150


cdef inline double squared_to_axis(
    const double* axis, const double* point, double scale, Py_ssize_t d
) noexcept nogil:
    """The squared distance from `point * scale` to the segment between two points."""
    cdef double along = 0, length = 0, total = 0, gap
    cdef Py_ssize_t x
    for x in range(d):
        along += (point[x] * scale - axis[x]) * (axis[d + x] - axis[x])
        length += (axis[d + x] - axis[x]) * (axis[d + x] - axis[x])
    along = 0 if along <= 0 else 1 if along >= length else along / length
    for x in range(d):
        gap = (point[x] * scale - axis[x]) - along * (axis[d + x] - axis[x])
        total += gap * gap
    return total


cdef inline int join_leaves(Workspace* work, BoxTree* tree) except -1 nogil:
    """Build the tree above leaves that have all been set.

    Neighbours in the sorted order are joined the sooner, the more leading bits their
    keys share. One pass with a stack does that, as in parsing by operator precedence.
    """
    cdef Py_ssize_t count = tree.leaves, made = count, waiting = 0, node = 0, i
    cdef Py_ssize_t nodes[TREE_DEPTH]
    cdef uint64_t gaps[TREE_DEPTH]
    cdef uint64_t gap, leaf_bits = (<uint64_t>1 << 32) - 1
    cdef uint64_t* keys = NULL
    cdef uint64_t* spare
    if count > UNSORTED_LEAVES:
        keys = <uint64_t*>take(work, count, sizeof(uint64_t))
        spare = <uint64_t*>take(work, count, sizeof(uint64_t))
        write_morton_keys(tree, keys)
        sort_by_upper_half(keys, spare, count)
        give_back(work, spare)
    for i in range(count):
        node, gap = i, i ^ (i + 1)
        if keys != NULL:
            node = keys[i] & leaf_bits
            if i + 1 < count:
                gap |= (keys[i] ^ keys[i + 1]) & ~leaf_bits
        while waiting and (i + 1 == count or gaps[waiting - 1] < gap):
            waiting -= 1
            join_nodes(tree, made, nodes[waiting], node)
            node = made
            made += 1
        nodes[waiting], gaps[waiting] = node, gap
        waiting += 1
        spend(work, 40 * tree.dim)
    tree.root = node
    give_back(work, keys)
    return 0


cdef inline void join_nodes(
    BoxTree* tree, Py_ssize_t parent, Py_ssize_t left, Py_ssize_t right
) noexcept nogil:
    cdef Py_ssize_t d = tree.dim, i, j, x, start = 0, end = 1
    cdef double* box = box_of(tree, parent)
    cdef double* capsule = capsule_of(tree, parent)
    cdef const double* ends[4]
    cdef double longest = 0, squared, radius = 0
    tree.children[2 * (parent - tree.leaves)] = left
    tree.children[2 * (parent - tree.leaves) + 1] = right
    for x in range(d):
        box[x] = min(box_of(tree, left)[x], box_of(tree, right)[x])
        box[d + x] = max(box_of(tree, left)[d + x], box_of(tree, right)[d + x])
    # The new axis joins the two that are furthest apart of the children's four ends.
    ends[0], ends[2] = capsule_of(tree, left), capsule_of(tree, right)
    ends[1], ends[3] = ends[0] + d, ends[2] + d
    for i in range(4):
        for j in range(i):
            squared = 0
            for x in range(d):
                squared += (ends[i][x] - ends[j][x]) * (ends[i][x] - ends[j][x])
            if squared > longest:
                longest, start, end = squared, j, i
    for x in range(d):
        capsule[x], capsule[d + x] = ends[start][x], ends[end][x]
    for i in range(4):
        squared = squared_to_axis(capsule, ends[i], 1, d)
        radius = max(radius, sqrt(squared) + ends[i & 2][2 * d])
    capsule[2 * d] = radius + capsule_margin(box, d)


cdef inline void write_morton_keys(const BoxTree* tree, uint64_t* keys) noexcept nogil:
    """The upper half of a key interleaves the bits of up to three coordinates of the
    leaf's centre. The lower half is the leaf's number."""
    cdef Py_ssize_t d = tree.dim, axes = min(d, 3), bits = 30 // axes, leaf, x, bit
    cdef double lowest[3]
    cdef uint64_t spread[256]  # the bits of a byte, moved `axes` places apart
    cdef double width = 0, highest, centre
    cdef uint64_t cell, code
    for x in range(axes):
        lowest[x], highest = INFINITY, -INFINITY
        for leaf in range(tree.leaves):
            centre = box_of(tree, leaf)[x] + box_of(tree, leaf)[d + x]
            lowest[x], highest = min(lowest[x], centre), max(highest, centre)
        width = max(width, highest - lowest[x])
    spread[0] = 0
    for x in range(1, 256):
        spread[x] = spread[x >> 1] << axes | (x & 1)
    cdef double cells = ((1 << bits) - 1) / max(width, 1e-290)
    for leaf in range(tree.leaves):
        code = 0
        for x in range(axes):
            centre = box_of(tree, leaf)[x] + box_of(tree, leaf)[d + x]
            cell = <uint64_t>((centre - lowest[x]) * cells)
            for bit in range(0, bits, 8):
                code |= spread[(cell >> bit) & 255] << (bit * axes + x)
        keys[leaf] = code << 32 | <uint64_t>leaf


cdef inline void sort_by_upper_half(
    uint64_t* keys, uint64_t* spare, Py_ssize_t count
) noexcept nogil:
    """A stable radix sort. After its four passes the keys are back in `keys`."""
    cdef Py_ssize_t starts[257]
    cdef Py_ssize_t shift, i, digit
    for shift in range(32, 64, 8):
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[((keys[i] >> shift) & 255) + 1] += 1
        for digit in range(256):
            starts[digit + 1] += starts[digit]
        for i in range(count):
            digit = (keys[i] >> shift) & 255
            spare[starts[digit]] = keys[i]
            starts[digit] += 1
        keys, spare = spare, keys
