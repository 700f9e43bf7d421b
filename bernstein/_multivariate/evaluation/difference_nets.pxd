# Fills a `NetTable`. The differences are taken in double-double and rounded once, so a
# smooth net loses no digits and equal control points give a derivative of exactly zero.

from libc.math cimport fabs, frexp, ldexp
from libc.string cimport memcpy, memset

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport WIDTH, first_entry, load, save
from bernstein._multivariate.evaluation.net_table cimport (
    MAX_VARIABLES, NetTable, PartialNet, basis_row, is_value, net_degree,
)


cdef struct BoxNet:
    # One block's net as a full box, of which a triangle fills one half. Along any axis
    # a difference is then one flat loop. The low parts follow the high parts.
    Py_ssize_t size  # of either part, with room for a last lane to overhang
    Py_ssize_t steps[MAX_VARIABLES]
    double* original
    double* differences


cdef inline DoubleDouble times_ratio(
    DoubleDouble x, Py_ssize_t above, Py_ssize_t below
) noexcept nogil:
    # Dividing first keeps C(1000, 500) within what Dekker's product can split.
    return dd.multiply(dd.divide(x, dd.exactly(below)), dd.exactly(above))


cdef inline void fill_multinomials(NetTable* table) noexcept nogil:
    """The constant factor of each basis function."""
    cdef Py_ssize_t axis, n, i, j
    cdef double* target
    cdef DoubleDouble first, value
    for axis in range(1 if table.triangular else table.variables):
        for n in range(
            table.degree[axis] - table.highest[axis],
            table.degree[axis] - table.lowest[axis] + 1,
        ):
            target = table.multinomials + basis_row(table, axis, n)
            first = dd.exactly(1)
            for j in range(n + 1 if table.triangular else 1):
                value = first
                for i in range(n - j + 1):
                    target[0] = first_entry(value.high)
                    target[table.basis_size] = first_entry(value.low)
                    target += 1
                    value = times_ratio(value, n - j - i, i + 1)
                first = times_ratio(first, n - j, j + 1)


cdef inline void lay_out_box(BoxNet* box, const NetTable* table) noexcept nogil:
    cdef Py_ssize_t k, axis
    box.size = table.columns
    for k in range(table.variables):
        # The rows of a triangle run along its first variable.
        axis = k if table.triangular else table.variables - 1 - k
        box.steps[axis] = box.size
        box.size *= table.degree[axis] + 1
    box.size += WIDTH


cdef inline void choose_frame(
    NetTable* table, Py_ssize_t column, Py_ssize_t count
) noexcept nogil:
    """The scale and origin of one coordinate, and the factors of its partials."""
    cdef const double* points = table.points + column
    cdef double low = points[0], high = low, scale, factor, width
    cdef Py_ssize_t i, p, axis
    cdef int exponent, total, step
    for i in range(count):
        low = min(low, points[i * table.point_step])
        high = max(high, points[i * table.point_step])
    frexp(max(fabs(low), fabs(high)), &exponent)
    exponent = 0 if -300 < exponent < 300 else max(-1000, min(exponent, 1000))
    scale = table.scales[column] = ldexp(1, -exponent) if exponent else 1
    low, high = low * scale, high * scale
    if table.weights != NULL:
        # The quotient rule would lose as many digits as the offset has.
        table.origins[column] = 0.5 * (low + high)
    elif high <= 2 * low or 2 * high <= low:
        # Numbers within a factor of two subtract exactly, so corners stay exact.
        table.origins[column] = low
    else:
        table.origins[column] = 0
    cdef Py_ssize_t place = column % table.width
    place += column // table.width * table.partials * table.width
    for p in range(table.partials):
        factor, total = 1, exponent
        for axis in range(table.variables):
            width = table.end[axis] - table.start[axis]
            if width != 1:
                width = frexp(width, &step)
                for _ in range(table.nets[p].orders[axis]):
                    factor, total = factor / width, total - step
                    if factor > 2:
                        factor, total = factor / 2, total + 1
        if total:
            factor = ldexp(factor, total)
        if factor > 1e308 and (
            low == high or table.weights == NULL and table.nets[p].size == 0
        ):
            factor = 0  # the derivative is zero, on however narrow a domain
        # The factor of a value is a power of two, so its offset is exact.
        table.factors[place] = factor
        table.offsets[place] = 0
        if is_value(table, p):
            table.offsets[place] = table.origins[column] * factor
        place += table.width


cdef inline void load_box(
    BoxNet* box, NetTable* table, Py_ssize_t block, Py_ssize_t count
) noexcept nogil:
    """The block's `count` points in their frame, times their weights."""
    cdef Py_ssize_t i, c, column, place = 0, row = 0, row_end = table.degree[0] + 1
    cdef double weight = 1, weight_scale = 0, value
    cdef DoubleDouble entry
    cdef int exponent
    for c in range(table.width):
        choose_frame(table, block * table.width + c, count)
    if table.weights != NULL:
        frexp(table.weights[block], &exponent)
        weight_scale = ldexp(1, -max(-1000, min(exponent, 1000)))
    memset(box.original, 0, 2 * box.size * sizeof(double))
    for i in range(count):
        if table.triangular and i == row_end:
            row += 1
            row_end += table.degree[0] + 1 - row
            place = row * box.steps[1]
        if table.weights != NULL:
            weight = table.weights[i * table.weight_step + block] * weight_scale
            box.original[place + table.width] = weight
        for c in range(table.width):
            column = block * table.width + c
            value = table.points[i * table.point_step + column] * table.scales[column]
            if table.weights == NULL:
                box.original[place + c] = value - table.origins[column]
                continue
            entry = dd.subtract(dd.exactly(value), dd.exactly(table.origins[column]))
            entry = dd.multiply(entry, dd.exactly(weight))
            box.original[place + c] = first_entry(entry.high)
            box.original[box.size + place + c] = first_entry(entry.low)
        place += table.columns


cdef inline void take_differences(
    BoxNet* box, const NetTable* table, const PartialNet* net
) noexcept nogil:
    """Entries beyond the lowered degree become meaningless, and are never stored."""
    cdef double* high = box.differences
    cdef double* low = high + box.size
    cdef Py_ssize_t axis, _level, i, step, degree = table.degree[0]
    cdef DoubleDouble entry
    memcpy(high, box.original, 2 * box.size * sizeof(double))
    for axis in range(table.variables):
        step = box.steps[axis]
        if not table.triangular:
            degree = table.degree[axis]
        for _level in range(net.orders[axis]):
            i = 0
            while i + step + WIDTH < box.size:
                entry = dd.subtract(
                    dd.from_parts(load(high + i + step), load(low + i + step)),
                    dd.from_parts(load(high + i), load(low + i)),
                )
                entry = dd.multiply(entry, dd.exactly(degree))
                save(high + i, entry.high)
                save(low + i, entry.low)
                i += WIDTH
            degree -= 1


cdef inline void store_net(
    const BoxNet* box, NetTable* table, const PartialNet* net, Py_ssize_t block
) noexcept nogil:
    """Copy the meaningful entries of the box to the table, a row at a time."""
    cdef Py_ssize_t target = block * table.block_size + net.offset, row = 0
    cdef Py_ssize_t end = target + net.size * table.columns
    cdef Py_ssize_t source, length, axis, rest, i, last = table.variables - 1
    while target < end:
        length = net_degree(table, net, last) + 1
        if table.triangular:
            source, length = row * box.steps[1], length - row
        else:
            source, rest = 0, row
            for axis in range(last - 1, -1, -1):
                source += rest % (net_degree(table, net, axis) + 1) * box.steps[axis]
                rest //= net_degree(table, net, axis) + 1
        for i in range(length * table.columns):
            table.high[target + i] = box.differences[source + i]
            if table.low != NULL:
                table.low[target + i] = box.differences[box.size + source + i]
        target += length * table.columns
        row += 1
