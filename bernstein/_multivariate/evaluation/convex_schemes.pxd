# De Casteljau's algorithm and the geometric scheme, one variable at a time.
#
# The geometric scheme is Eq. 1.10 with its terms grouped by rows: each row of the net
# is reduced to a point by Eq. 1.9, and those points are reduced in turn. Quotients of
# neighbouring basis functions, which are 0/0 on an edge, are never formed. Both work on
# one lane of points, whose parameters lie GROUP apart.

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.either_precision cimport (
    Real, like, over, plus_product, rounded, times,
)
from bernstein._core.numbers.lane cimport GROUP, lane, less, select, splat
from bernstein._multivariate.evaluation.net_table cimport (
    MAX_VARIABLES, NESTED_GEOMETRIC, NetTable, PartialNet, net_degree,
)
from bernstein._multivariate.evaluation.point_chunk cimport coefficient


cdef inline Real plus(Real a, Real b) noexcept nogil:
    if Real is lane:
        return a + b
    else:
        return dd.add(a, b)


cdef inline Real chosen(lane mask, Real if_set, Real if_clear) noexcept nogil:
    if Real is lane:
        return select(mask, if_set, if_clear)
    else:
        return dd.choose(mask, if_set, if_clear)


cdef inline void fill_fractions(
    Real* fractions, Py_ssize_t n, Real u, Real rest, const Real* weights
) noexcept nogil:
    """Pairs h_i, 1 - h_i of Eq. 1.9 for i = 1..n. Only the ratio u : rest matters."""
    cdef Real ahead, behind, whole, h = like(fractions, splat(1))
    cdef Py_ssize_t i
    for i in range(1, n + 1):
        ahead = times(u, like(fractions, splat(n - i + 1)))
        behind = times(rest, like(fractions, splat(i)))
        if Real is lane:  # with weights there are only values, for which doubles serve
            if weights != NULL:
                ahead, behind = ahead * weights[i], behind * weights[i - 1]
        ahead = times(ahead, h)
        whole = plus(ahead, behind)
        h = over(ahead, whole)
        fractions[2 * i], fractions[2 * i + 1] = h, over(behind, whole)


cdef inline Real combine_row(
    const Real* row, Py_ssize_t n, const Real* fractions
) noexcept nogil:
    """Q_n, where Q_i = (1 - h_i) Q_(i-1) + h_i W_i."""
    cdef Real point = row[0]
    cdef Py_ssize_t i
    for i in range(1, n + 1):
        point = plus_product(
            times(fractions[2 * i], row[i]), fractions[2 * i + 1], point
        )
    return point


cdef inline void reduce_box(
    Real* sums, Real* room, const Real* parameters, const NetTable* table,
    const PartialNet* net, Py_ssize_t block,
) noexcept nogil:
    """Either method on a tensor-product net, whose columns are independent.

    Each variable has one row. When it is full, it is reduced to one entry of the row
    before it. `room` holds 3 (degree + 1) numbers for each variable.
    """
    cdef Real* rows[MAX_VARIABLES]
    cdef Py_ssize_t filled[MAX_VARIABLES]
    cdef Py_ssize_t axis, c, n, i, level, place, last = table.variables - 1
    cdef Real u, rest
    cdef Real* row
    for axis in range(table.variables):
        n = net_degree(table, net, axis)
        rows[axis], filled[axis] = room, 0
        if table.method == NESTED_GEOMETRIC:  # once for all rows: Remark 1.1
            u, rest = parameters[2 * axis * GROUP], parameters[(2 * axis + 1) * GROUP]
            fill_fractions(room + n + 1, n, u, rest, <Real*>NULL)
        room += 3 * (n + 1)
    for c in range(table.columns):
        place, axis = block * table.block_size + net.offset + c, last
        while axis >= 0:
            n, row = net_degree(table, net, axis), rows[axis]
            if axis == last:
                for i in range(n + 1):
                    row[i] = coefficient(row, table, place)
                    place += table.columns
            elif filled[axis] <= n:
                axis = last
                continue
            if table.method == NESTED_GEOMETRIC:
                row[0] = combine_row(row, n, row + n + 1)
            else:
                u = parameters[2 * axis * GROUP]
                rest = parameters[(2 * axis + 1) * GROUP]
                for level in range(n, 0, -1):
                    for i in range(level):
                        row[i] = plus_product(times(rest, row[i]), u, row[i + 1])
            filled[axis] = 0
            axis -= 1
            if axis >= 0:
                rows[axis][filled[axis]] = row[0]
                filled[axis] += 1
        sums[c * GROUP] = rows[0][0]


cdef inline void de_casteljau_on_triangle(
    Real* sums, Real* room, const Real* parameters, const NetTable* table,
    const PartialNet* net, Py_ssize_t block,
) noexcept nogil:
    """`room` holds one column of the net."""
    cdef Real s = parameters[0], rest = parameters[GROUP], t = parameters[2 * GROUP]
    cdef Py_ssize_t c, i, j, level, n = net_degree(table, net, 0)
    cdef Py_ssize_t first = block * table.block_size + net.offset
    cdef Real* row
    for c in range(table.columns):
        for i in range(net.size):
            room[i] = coefficient(room, table, first + i * table.columns + c)
        for level in range(n, 0, -1):
            row = room
            for j in range(level):
                for i in range(level - j):
                    row[i] = plus_product(
                        plus_product(times(rest, row[i]), s, row[i + 1]),
                        t, row[n + 1 - j + i],
                    )
                row += n + 1 - j
        sums[c * GROUP] = room[0]


cdef inline void geometric_by_rows(
    Real* sums, Real* room, const Real* parameters, const NetTable* table,
    const PartialNet* net, Py_ssize_t block,
) noexcept nogil:
    """The scheme in two variables where rows differ in their weights or their degree.

    Row j of a triangle is a curve of degree n - j in the ratio s : (1 - s - t), and the
    rows' points form a curve of degree n in t. With weights, a row's point carries the
    value of the row's denominator. The result is a point, so its own weight is 1.
    `room` holds (columns + 4) (degree + 1) numbers, for the larger degree.
    """
    cdef Real zero = like(room, splat(0)), one = like(room, splat(1))
    cdef Real u = parameters[0], rest = parameters[GROUP]
    cdef Real row_u = parameters[2 * GROUP], row_rest = parameters[3 * GROUP]
    if table.triangular:
        u, rest, row_u, row_rest = row_u, row_rest, u, rest
        # On the long edge, rounding can leave 1 - s - t just below zero.
        row_rest = chosen(less(rounded(row_rest), splat(0)), zero, row_rest)
        # At the corner t = 1 only the last row counts, and any ratio serves.
        row_rest = chosen(less(splat(0), rounded(rest)), row_rest, one)
    cdef Py_ssize_t m = net_degree(table, net, 0), n = net_degree(table, net, 1)
    cdef Py_ssize_t size = max(m, n) + 1, point = 0, i, j, c, column
    cdef Py_ssize_t first = block * table.block_size + net.offset
    cdef Real* row = room
    cdef Real* fractions = room + size
    cdef Real* reduced = room + 3 * size  # (columns, size)
    cdef const Real* weights = NULL
    for j in range(m + 1):
        fill_fractions(fractions, n, row_u, row_rest, <Real*>NULL)
        for c in range(table.columns - 1, -1, -1):
            column = block * table.width + c
            for i in range(n + 1):
                if table.weights == NULL or c == table.width:
                    row[i] = coefficient(
                        row, table, first + (point + i) * table.columns + c
                    )
                else:
                    row[i] = like(row, splat(
                        table.points[(point + i) * table.point_step + column]
                        * table.scales[column] - table.origins[column]
                    ))
            reduced[c * size + j] = combine_row(row, n, fractions)
            if Real is lane:
                if c == table.width:
                    weights = reduced + c * size
                    fill_fractions(fractions, n, row_u, row_rest, row)
        point += n + 1
        n -= table.triangular
    fill_fractions(fractions, m, u, rest, weights)
    for c in range(table.width):
        sums[c * GROUP] = combine_row(reduced + c * size, m, fractions)
    if weights != NULL:
        sums[table.width * GROUP] = one
