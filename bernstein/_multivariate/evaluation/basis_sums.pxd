# What "auto" runs: the basis functions are formed from powers, once for a chunk, and
# each net is summed against them.

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.either_precision cimport (
    Real, like, plus_product, set_all, times,
)
from bernstein._core.numbers.lane cimport GROUP, fma, lane, splat
from bernstein._multivariate.evaluation.net_table cimport (
    MAX_VARIABLES, BasisRow, NetTable, PartialNet, basis_row,
)
from bernstein._multivariate.evaluation.point_chunk cimport (
    PointChunk, coefficient, vectors_of,
)


cdef enum:
    # The bases of the last variables are multiplied out while that gives at most this
    # many functions, which makes the innermost loop long and keeps it in the cache.
    MOST_PRODUCTS = 36
    # Starting a row and adding its sums to memory cost about as much as this many
    # products, so shorter rows are summed together.
    SHORT_ROW = 16


cdef inline void fill_powers(
    Real* powers, const Real* u, Py_ssize_t n, Py_ssize_t vectors
) noexcept nogil:
    cdef Py_ssize_t _i, g
    cdef lane base[GROUP]
    cdef lane power[GROUP]
    set_all(powers, 1, vectors)
    if Real is lane:  # in registers, so that no product waits for a store
        for g in range(GROUP):
            base[g], power[g] = u[g], splat(1)
    for _i in range(n):
        for g in range(vectors):
            if Real is lane:
                power[g] *= base[g]
                powers[GROUP + g] = power[g]
            else:
                powers[GROUP + g] = times(powers[g], u[g])
        powers += GROUP


cdef inline void fill_row(
    Real* basis, const NetTable* table, Py_ssize_t place, Py_ssize_t n,
    const Real* powers, const Real* rest_powers, const Real* factor,
    Py_ssize_t vectors,
) noexcept nogil:
    """C u^i (1 - u)^(n - i) for i = 0..n, with the constants C from `place` on, and
    times `factor` unless that is NULL."""
    cdef const double* high = table.multinomials + place
    cdef Py_ssize_t i, g
    cdef Real constant
    rest_powers += n * GROUP
    for i in range(n + 1):
        if Real is lane:
            constant = splat(high[i])
        else:
            constant = dd.from_parts(splat(high[i]), splat(high[table.basis_size + i]))
        for g in range(vectors):
            basis[g] = times(times(constant, powers[g]), rest_powers[g])
        if factor != NULL:
            for g in range(vectors):
                basis[g] = times(basis[g], factor[g])
        basis += GROUP
        powers += GROUP
        rest_powers -= GROUP


cdef inline void fill_bases(
    Real* bases, Real* powers, const Real* parameters, const NetTable* table,
    const PointChunk* chunk,
) noexcept nogil:
    """Every row of basis functions. `powers` has room for three sets of powers."""
    cdef Py_ssize_t axis, k, n, top, j, place, vectors = vectors_of(bases, chunk)
    cdef Real* basis
    cdef Real* rest_powers
    cdef Real* t_power
    for axis in range(1 if table.triangular else table.variables):
        top = table.degree[axis] - table.lowest[axis]
        for k in range(3 if table.triangular else 2):
            fill_powers(
                powers + k * (top + 1) * GROUP, parameters + (2 * axis + k) * GROUP,
                top, vectors,
            )
        rest_powers = powers + (top + 1) * GROUP
        for n in range(table.degree[axis] - table.highest[axis], top + 1):
            place = basis_row(table, axis, n)
            # Row j of a triangle has degree n - j, and the factor t^j.
            for j in range(n + 1 if table.triangular else 1):
                basis, t_power = bases + place * GROUP, NULL
                if j:
                    t_power = rest_powers + (top + 1 + j) * GROUP
                fill_row(
                    basis, table, place, n - j, powers, rest_powers, t_power, vectors
                )
                place += n - j + 1


cdef struct Slab:
    # Consecutive control points, whose sums stay in registers: one row, or several
    # short ones. The basis function of entry j of row i is across[i] * along[j].
    Py_ssize_t first  # its place in the table
    Py_ssize_t rows, length


cdef inline void add_columns(
    lane* sums, const double* net, Py_ssize_t step, const Slab* slab,
    const lane* across, const lane* along, const lane* weight, Py_ssize_t columns,
) noexcept nogil:
    """`add_slab` for up to three columns."""
    cdef lane totals[3 * GROUP]
    cdef lane basis
    cdef Py_ssize_t _i, j, c, g
    if across == NULL:
        for c in range(columns):
            for g in range(GROUP):
                totals[c * GROUP + g] = along[g] * net[c]
        for _i in range(1, slab.length):
            along += GROUP
            net += step
            for g in range(GROUP):
                for c in range(columns):
                    totals[c * GROUP + g] = fma(
                        along[g], splat(net[c]), totals[c * GROUP + g]
                    )
    else:
        set_all(&totals[0], 0, columns * GROUP)
        for _i in range(slab.rows):
            for j in range(slab.length):
                for g in range(GROUP):
                    basis = across[g] * along[j * GROUP + g]
                    for c in range(columns):
                        totals[c * GROUP + g] = fma(
                            basis, splat(net[c]), totals[c * GROUP + g]
                        )
                net += step
            across += GROUP
    for c in range(columns):
        for g in range(GROUP):
            if weight == NULL:
                sums[c * GROUP + g] = totals[c * GROUP + g]
            else:
                sums[c * GROUP + g] = fma(
                    weight[g], totals[c * GROUP + g], sums[c * GROUP + g]
                )


cdef inline void add_slab(
    Real* sums, const NetTable* table, const Slab* slab, const Real* across,
    const Real* along, const Real* weight, Py_ssize_t vectors,
) noexcept nogil:
    """Add `weight` times the slab's sum. A NULL `weight` overwrites `sums`, and
    `across` is NULL for a single row, which is all that double-double takes."""
    cdef Py_ssize_t c = 0, g, j, step = table.columns
    cdef const double* net = table.high + slab.first
    cdef Real total
    if Real is lane:
        while step - c == 3 or step - c > 4:
            add_columns(sums + c * GROUP, net + c, step, slab, across, along, weight, 3)
            c += 3
        while step - c >= 2:
            add_columns(sums + c * GROUP, net + c, step, slab, across, along, weight, 2)
            c += 2
        if c < step:
            add_columns(sums + c * GROUP, net + c, step, slab, across, along, weight, 1)
    else:
        for c in range(step):
            for g in range(vectors):
                total = like(sums, splat(0))
                for j in range(slab.length):
                    total = plus_product(
                        total, along[j * GROUP + g],
                        coefficient(sums, table, slab.first + j * step + c),
                    )
                if weight != NULL:
                    total = plus_product(sums[c * GROUP + g], weight[g], total)
                sums[c * GROUP + g] = total


cdef inline Py_ssize_t groups_for_sums(const NetTable* table) noexcept nogil:
    """The room of `sum_net`: the running products, and up to two sets of others."""
    return table.variables + min(table.variables - 1, 2) * MOST_PRODUCTS


cdef inline void sum_net(
    Real* sums, Real* room, const Real* bases, const NetTable* table,
    const PartialNet* net, Py_ssize_t block, const PointChunk* chunk,
) noexcept nogil:
    cdef Py_ssize_t index[MAX_VARIABLES]
    cdef Py_ssize_t axis, i, j, g, vectors = vectors_of(sums, chunk)
    cdef Py_ssize_t outer = 0 if table.triangular else table.variables - 1
    cdef const BasisRow* rows = net.rows
    cdef const Real* along = bases + rows[outer].start * GROUP
    cdef const Real* across = NULL
    cdef const Real* row
    cdef Slab slab = Slab(block * table.block_size + net.offset, 1, rows[outer].length)
    cdef Real* products
    cdef Real factor[GROUP]
    # Products with the first variable's basis would be stored to be used only once.
    cdef Py_ssize_t unstored = 1 if Real is lane else 0
    while outer > unstored and slab.length * rows[outer - 1].length <= MOST_PRODUCTS:
        outer -= 1
        row = bases + rows[outer].start * GROUP
        products = room + (table.variables + outer % 2 * MOST_PRODUCTS) * GROUP
        for i in range(rows[outer].length):
            for g in range(vectors):
                factor[g] = row[i * GROUP + g]
            for j in range(slab.length):
                for g in range(vectors):
                    products[(i * slab.length + j) * GROUP + g] = times(
                        factor[g], along[j * GROUP + g]
                    )
        along = products
        slab.length *= rows[outer].length
    if Real is lane:
        if outer and slab.length <= SHORT_ROW:
            outer -= 1
            across, slab.rows = bases + rows[outer].start * GROUP, rows[outer].length

    # The other variables are counted through. Group k of `running` is the product of
    # the current basis functions of the first k variables.
    cdef Real* running = room
    cdef Py_ssize_t changed = 0
    cdef const Real* weight = NULL
    if outer:
        weight = running + outer * GROUP
        set_all(running, 1, GROUP)
        set_all(sums, 0, table.columns * GROUP)
    index[0] = 0
    while changed >= 0:
        for axis in range(changed, outer):
            row = bases + (rows[axis].start + index[axis]) * GROUP
            index[axis + 1] = 0
            for g in range(vectors):
                running[(axis + 1) * GROUP + g] = times(
                    running[axis * GROUP + g], row[g]
                )
        add_slab(sums, table, &slab, across, along, weight, vectors)
        slab.first += slab.rows * slab.length * table.columns
        changed = outer - 1
        while changed >= 0 and index[changed] + 1 == rows[changed].length:
            changed -= 1
        if changed >= 0:
            index[changed] += 1
