"""The nested form: (1 - t)^m times a polynomial in s = t / (1 - t).

It takes one multiply-add a coefficient and has no division in its loop. Rational curves
follow by Eq. 3.1. This is what "auto" runs wherever doubles are accurate enough.
"""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._kernels.simd cimport pair as dd
from bernstein._kernels.simd.blocks cimport block_weights, blocked_horner
from bernstein._kernels.simd.chunk cimport ratios
from bernstein._kernels.simd.horner cimport CHAINS, gathered_horner, horner
from bernstein._kernels.simd.job cimport Chunk, Method, Plan
from bernstein._kernels.simd.lane cimport GROUP, fill, fma, lane, splat
from bernstein._kernels.simd.nested_table cimport (
    LONGEST_CHAIN, block_count, prepare_rows, row_degree,
)
from bernstein._kernels.simd.output cimport (
    STORED_TOGETHER, emit, emit_orders, group_width, store,
)
from bernstein._kernels.simd.pair cimport Pair
from bernstein._kernels.simd.panels cimport (
    evaluate_panels, panel_scratch, suits_panels,
)
from bernstein._kernels.simd.series cimport quotient_rule
from bernstein._kernels.simd.table cimport (
    column_offset, curve_offset, highest_order, row_of, size_of_all_rows, walk,
)


cdef struct Shared:
    # What the chunk's curves have in common.
    lane* s
    lane* far
    lane* power  # far^m for the degree m of the current row
    lane* scale  # power, times the order's factor
    lane* block_weights
    lane* rows


cdef Py_ssize_t table_size(const Plan* plan) noexcept nogil:
    return size_of_all_rows(plan) + block_count(plan)


cdef int prepare(Plan* plan) except -1 nogil:
    return prepare_rows(plan, False)


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t shared = (4 + block_count(plan)) * vectors
    if plan.curves.weights != NULL:
        return shared + (plan.top + 1) * (plan.curves.dim + 1) * vectors
    return shared + STORED_TOGETHER * vectors + panel_scratch(plan)


cdef void low_power(Shared* shared, Py_ssize_t m, Py_ssize_t vectors) noexcept nogil:
    """far^m by repeated products, as the lower orders will continue it."""
    cdef lane power[GROUP]
    cdef Py_ssize_t v, g, group
    for group in range(vectors // GROUP):
        v = group * GROUP
        fill(power, 1, GROUP)
        for _ in range(m):
            for g in range(GROUP):
                power[g] = power[g] * shared.far[v + g]
        for g in range(GROUP):
            shared.power[v + g] = power[g]


cdef void high_power(Shared* shared, Py_ssize_t m, Py_ssize_t vectors) noexcept nogil:
    """far^m as (1 + s)^-m with compensation; plain products would lose m units."""
    cdef Pair base[GROUP]
    cdef Pair power[GROUP]
    cdef Pair square
    cdef Py_ssize_t v, g, bit, leading = 1, group
    while 2 * leading <= m:
        leading *= 2
    for group in range(vectors // GROUP):
        v = group * GROUP
        for g in range(GROUP):
            base[g] = dd.renormalised(splat(1), shared.s[v + g])
            power[g] = base[g]
        bit = leading // 2
        while bit:
            for g in range(GROUP):
                square = dd.two_product(power[g].high, power[g].high)
                square.low = fma(power[g].high, power[g].low + power[g].low, square.low)
                power[g] = dd.loose_product(square, base[g]) if m & bit else square
            bit //= 2
        for g in range(GROUP):
            shared.power[v + g] = splat(1) / (power[g].high + power[g].low)


cdef void next_power(
    const Chunk* chunk, Shared* shared, Py_ssize_t order
) noexcept nogil:
    """Set `power` for an order. Orders are taken from the highest down."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t vectors = chunk.vectors, v
    cdef lane* power = shared.power
    cdef const lane* far = shared.far
    if order == plan.top:
        if not plan.keep_degree:
            low_power(shared, row_degree(plan, order), vectors)
        elif not block_count(plan):
            high_power(shared, plan.curves.degree, vectors)
        else:
            fill(power, 1, vectors)  # it is part of the blocks' weights
    elif not plan.keep_degree:
        for v in range(vectors):
            power[v] = power[v] * far[v]


cdef void sum_columns(
    const Chunk* chunk, const Shared* shared, lane* rows, Py_ssize_t order,
    Py_ssize_t offset, Py_ssize_t width, const lane* scale, const double* origin,
) noexcept nogil:
    """rows = origin + scale * the sum, for `width` columns of the table."""
    cdef const double* row = row_of(chunk.plan, order)
    cdef Py_ssize_t m = row_degree(chunk.plan, order), vectors = chunk.vectors, x, v
    cdef double shift
    if chunk.curve != NULL:
        row += offset - curve_offset(chunk.plan, chunk.start)
        gathered_horner(chunk, rows, row, width, m, shared.s, scale)
        return
    row += offset
    for x in range(width):
        shift = 0 if origin == NULL else origin[x]
        if m <= LONGEST_CHAIN:
            horner(rows, walk(chunk, row + x, m), m, shared.s, scale, shift, vectors)
        else:
            blocked_horner(
                chunk, rows, walk(chunk, row + x, m), shared.s, shared.block_weights
            )
            for v in range(vectors):
                rows[v] = rows[v] * scale[v] + shift
        rows += vectors


cdef int polynomial_order(Chunk* chunk, Shared* shared, Py_ssize_t k) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t vectors = chunk.vectors, m = row_degree(plan, k), v, width
    cdef Py_ssize_t column = chunk.start * plan.curves.dim
    cdef double factor = chunk.factors[k].high
    cdef const lane* scale = shared.power
    cdef const double* origin = plan.curves.origin if k == 0 else NULL
    # Without exponents nothing can overflow, and the sums are final as they are.
    cdef bint final = plan.curves.exponent == NULL and chunk.factors[k].exponent == 0
    if chunk.curve != NULL and origin != NULL:
        final = False
    if factor != 1:
        for v in range(vectors):
            shared.scale[v] = scale[v] * factor
        scale = shared.scale
    if final and m <= LONGEST_CHAIN and suits_panels(chunk):
        return evaluate_panels(chunk, k, m, shared.s, scale, shared.rows)
    while column < chunk.stop * plan.curves.dim:
        width = group_width(chunk, column)
        sum_columns(
            chunk, shared, shared.rows, k, column_offset(plan, column), width, scale,
            origin + column if final and origin != NULL else NULL,
        )
        if final:
            store(chunk, k, column, width, shared.rows)
        else:
            emit(chunk, k, column, width, shared.rows, 1)
        column += width
    return 0


cdef int rational_curve(Chunk* chunk, Shared* shared, Py_ssize_t curve) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, pitch = (d + 1) * chunk.vectors, k
    for k in range(highest_order(plan) + 1):
        sum_columns(
            chunk, shared, shared.rows + k * pitch, k, curve_offset(plan, curve), d + 1,
            shared.power, NULL,
        )
    quotient_rule(shared.rows, plan.top, plan.curves.degree, d, chunk.vectors)
    return emit_orders(chunk, curve, shared.rows, pitch)


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t vectors = chunk.vectors, k, curve
    cdef Shared shared
    shared.s = chunk.scratch
    shared.far = shared.s + vectors
    shared.power = shared.far + vectors
    shared.scale = shared.power + vectors
    shared.block_weights = shared.scale + vectors
    shared.rows = shared.block_weights + block_count(plan) * vectors

    ratios(chunk, shared.s, shared.far)
    if block_count(plan):
        block_weights(chunk, shared.s, shared.block_weights)
    if plan.curves.weights == NULL:
        for k in range(plan.top, plan.first - 1, -1):
            next_power(chunk, &shared, k)
            polynomial_order(chunk, &shared, k)
    else:
        # All rows keep the degree, so their common power cancels in the quotient.
        fill(shared.power, 1, vectors)
        for curve in range(chunk.start, chunk.stop):
            rational_curve(chunk, &shared, curve)
    return 0


cdef Method method = Method(
    table_size, prepare, scratch_size, evaluate, GROUP, CHAINS, LONGEST_CHAIN + 1
)
METHOD = PyCapsule_New(&method, "Method", NULL)
