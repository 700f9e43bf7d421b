# Values on the boundary of a surface, from the control points of that edge alone.
#
# Two patches that share an edge must agree on it bit for bit, although one may run it
# backwards, have it along its other variable, or be a triangle. So the edge is
# evaluated as a curve, always from the end that is nearer. In the middle, where neither
# is, the two results are averaged. This also makes the corners exact.

from libc.math cimport frexp, ldexp

from bernstein._core.numbers.lane cimport (
    any_set, either, equal, lane, less, select, smaller, splat,
)
from bernstein._multivariate.evaluation.net_table cimport NESTED_DE_CASTELJAU, NetTable


cdef struct NetEdge:
    # Control point k of the edge is (i + k di, j + k dj).
    Py_ssize_t degree, i, j, di, dj
    # A lane of points on it, as their shares of the way from each end.
    lane from_start, from_end


cdef inline void place_on_side(
    NetEdge* edge, const NetTable* table, Py_ssize_t along, bint is_last, lane x
) noexcept nogil:
    """The side on which variable `along` runs, and the other is first or last."""
    cdef Py_ssize_t row = table.degree[1 - along] if is_last else 0
    cdef double start = table.start[along], end = table.end[along]
    edge.degree, edge.di, edge.dj = table.degree[along], 1 - along, along
    edge.i, edge.j = row * edge.dj, row * edge.di
    edge.from_start, edge.from_end = x - start, end - x
    if end - start != 1:
        edge.from_start = edge.from_start / splat(end - start)
        edge.from_end = edge.from_end / splat(end - start)


cdef inline bint find_edge(
    NetEdge* edge, const NetTable* table, double x, double y
) noexcept nogil:
    """Whether (x, y) is on the boundary. If so, it fills the lanes of `edge`."""
    if not table.start[0] <= x <= table.end[0]:
        return False
    if not table.start[1] <= y <= table.end[1]:
        return False
    if y == table.start[1] or y == table.end[1] and not table.triangular:
        place_on_side(edge, table, 0, y != table.start[1], splat(x))
    elif x == table.start[0] or x == table.end[0] and not table.triangular:
        place_on_side(edge, table, 1, x != table.start[0], splat(y))
    elif table.triangular and max(x, y) == 1 - min(x, y):
        edge.degree = edge.i = table.degree[0]
        edge.j, edge.di, edge.dj = 0, -1, 1
        edge.from_start, edge.from_end = splat(y), splat(x)
    else:
        return False
    return True


cdef inline Py_ssize_t edge_index(
    const NetEdge* edge, const NetTable* table, Py_ssize_t k
) noexcept nogil:
    cdef Py_ssize_t i = edge.i + k * edge.di, j = edge.j + k * edge.dj
    if table.triangular:
        return j * (2 * table.degree[0] + 3 - j) // 2 + i
    return i * (table.degree[1] + 1) + j


cdef inline bint load_edge(
    lane* points, lane* weights, const NetEdge* edge, const NetTable* table,
    Py_ssize_t block, lane is_reversed,
) noexcept nogil:
    """Returns whether the weights differ. If not, the edge is taken as a polynomial, so
    that it agrees with a neighbour that has no weights."""
    cdef Py_ssize_t k, c, forwards, backwards
    cdef const double* own = table.points + block * table.width
    cdef double first = 1, weight, scale = 1
    cdef bint differ = False
    cdef int exponent
    if table.weights != NULL:
        first = table.weights[edge_index(edge, table, 0) * table.weight_step + block]
        if not 1e-100 < first < 1e100:
            frexp(first, &exponent)
            scale = ldexp(1, -max(-1000, min(exponent, 1000)))
    for k in range(edge.degree + 1):
        forwards = edge_index(edge, table, k)
        backwards = edge_index(edge, table, edge.degree - k)
        for c in range(table.width):
            points[k * table.width + c] = select(
                is_reversed, splat(own[backwards * table.point_step + c]),
                splat(own[forwards * table.point_step + c]),
            )
        if table.weights != NULL:
            weight = table.weights[forwards * table.weight_step + block]
            differ |= weight != first
            weights[k] = scale * select(
                is_reversed,
                splat(table.weights[backwards * table.weight_step + block]),
                splat(weight),
            )
    return differ


cdef inline void blend_points(
    lane* a, const lane* b, Py_ssize_t width, lane t, lane rest
) noexcept nogil:
    """a = rest a + t b, from the nearer of the two. It is exact for a == b."""
    cdef lane is_past = less(rest, t), step = smaller(t, rest), near, far
    cdef Py_ssize_t c
    for c in range(width):
        near, far = select(is_past, b[c], a[c]), select(is_past, a[c], b[c])
        a[c] = near + (step * far - step * near)


cdef inline void reduce_edge(
    lane* points, lane* weights, Py_ssize_t n, const NetTable* table, lane t
) noexcept nogil:
    """Leave the curve's value at t in its first point. `weights` may be NULL."""
    cdef lane rest = 1.0 - t, h = splat(1), kept, ahead, behind
    cdef Py_ssize_t k, level, width = table.width
    if table.method != NESTED_DE_CASTELJAU:
        for k in range(1, n + 1):  # Eq. 1.9
            ahead, behind = t * splat(n - k + 1), rest * splat(k)
            if weights != NULL:
                ahead, behind = ahead * weights[k], behind * weights[k - 1]
            ahead = ahead * h
            h, kept = ahead / (ahead + behind), behind / (ahead + behind)
            blend_points(points, points + k * width, width, h, kept)
        return
    h, kept = t, rest
    for level in range(n, 0, -1):
        for k in range(level):
            if weights != NULL:
                ahead, behind = t * weights[k + 1], rest * weights[k]
                weights[k] = ahead + behind
                h, kept = ahead / weights[k], behind / weights[k]
            blend_points(points + k * width, points + (k + 1) * width, width, h, kept)


cdef inline void write_edge_values(
    double* out, Py_ssize_t step, Py_ssize_t count, lane* room, const NetEdge* edge,
    const NetTable* table,
) noexcept nogil:
    """The first `count` points of the edge's lane, `step` apart in `out`.

    `room` holds (width + 1) (degree + 1) lanes.
    """
    cdef lane near = smaller(edge.from_start, edge.from_end)
    cdef lane is_middle = equal(near, splat(0.5))
    cdef lane is_reversed = less(edge.from_end, edge.from_start)
    cdef lane* weights = room + table.width * (edge.degree + 1)
    cdef lane* used
    cdef Py_ssize_t run, block, c, i
    cdef double value
    cdef double* target
    if any_set(is_middle):
        is_reversed = select(is_middle, splat(0), is_reversed)
    for run in range(2 if any_set(is_middle) else 1):
        for block in range(table.blocks):
            used = weights
            if not load_edge(room, weights, edge, table, block, is_reversed):
                used = NULL
            reduce_edge(room, used, edge.degree, table, near)
            for i in range(count):
                target = out + i * step + block * table.width
                for c in range(table.width):
                    value = (<double*>(room + c))[i]
                    if run and value != target[c]:
                        value = 0.5 * value + 0.5 * target[c]
                    target[c] = value
        is_reversed = either(is_reversed, is_middle)
