# build: once for each instruction set
"""The nested form: (1 - t)^m times a polynomial in s = t / (1 - t).

It takes one multiply-add a coefficient and has no division in its loop. Rational curves
follow by Eq. 3.1. "auto" runs it up to degree 768 wherever doubles are accurate enough.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport exp2, fabs, floor

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport GROUP, WIDTH, lane, splat
from bernstein._core.numbers.taylor_series cimport quotient_rule
from bernstein._evaluation.auto.horner cimport CHAINS, gathered_horner, horner
from bernstein._evaluation.auto.nested_table cimport prepare_rows, row_degree
from bernstein._evaluation.auto.paired cimport evaluate_paired, suits_paired
from bernstein._evaluation.auto.panels cimport (
    evaluate_panels, panel_scratch, suits_panels,
)
from bernstein._evaluation.driver.chunk cimport (
    Ends, count_work, ends_of, near_distance, needs_no_scaling, ratios,
)
from bernstein._evaluation.driver.output cimport (
    STORED_TOGETHER, column_start, emit, emit_orders, group_width, store,
)
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Mixture, Plan
from bernstein._evaluation.driver.table cimport (
    column_offset, curve_offset, highest_order, row_of, size_of_all_rows, walk,
)


cdef enum:
    # What s^n may reach. A quotient's Taylor series takes up most of a double's range.
    POLYNOMIAL_ROOM_BITS = 600
    RATIONAL_ROOM_BITS = 160
    # A wider gap at the right end than 2^-14 would break up too many chunks.
    FEWEST_GAP_BITS = 14


cdef struct Shared:
    # What the chunk's curves have in common.
    lane* s
    lane* far
    lane* power  # far^m for the degree m of the current row
    lane* scale  # power, times the order's factor
    lane* rows


cdef int prepare(Plan* plan) except -1 nogil:
    plan.turning_point = turning_point(plan)
    return prepare_rows(plan, False, True)


cdef double turning_point(const Plan* plan) noexcept nogil:
    """Where to start measuring from the right end.

    Horner's rule is as accurate for s > 1 as below, and only s^n limits it. At low
    degree the left end can serve nearly all parameters, which then need no sorting.
    """
    cdef bint rational = plan.curves.weights != NULL
    cdef double end = plan.curves.breaks[1], width = end - plan.curves.breaks[0]
    cdef double room = RATIONAL_ROOM_BITS if rational else POLYNOMIAL_ROOM_BITS
    cdef double bits = min(room / max(plan.curves.degree, 1), 24)
    if plan.curves.segments > 1 or bits < FEWEST_GAP_BITS:
        return 0.5
    if not rational and plan.keep_degree:
        return 0.5
    # (1 - t)^m is only right if the parameters near the far end are no finer than t.
    # Where they are, as in the domain (-1, 0), the right end serves nearly all.
    if not rational and width > 4 * fabs(end):
        return exp2(-floor(bits))
    return 1 - exp2(-floor(bits))


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t shared = 4 * vectors
    if plan.curves.weights != NULL:
        return shared + (plan.top + 1) * (plan.curves.dim + 1) * vectors
    return shared + STORED_TOGETHER * vectors + panel_scratch(plan)


cdef void ratios_and_low_power(const Chunk* chunk, Shared* shared) noexcept nogil:
    """s, and far^m for the top order. In one loop, the products hide the divisions."""
    cdef Py_ssize_t m = row_degree(chunk.plan, chunk.plan.top), v, g, group
    cdef Ends ends = ends_of(chunk)
    cdef Shared rows = shared[0]
    cdef const lane* t = chunk.t
    cdef lane far[GROUP]
    cdef lane power[GROUP]
    cdef lane near
    for group in range(chunk.vectors // GROUP):
        v = group * GROUP
        for g in range(GROUP):
            near = near_distance(ends, t[v + g])
            far[g] = 1.0 - near
            rows.s[v + g] = near / far[g]
            power[g] = far[g] if m else splat(1)
        for _ in range(m - 1):
            for g in range(GROUP):
                power[g] = power[g] * far[g]
        for g in range(GROUP):
            rows.far[v + g], rows.power[v + g] = far[g], power[g]


cdef void high_power(Shared* shared, Py_ssize_t m, Py_ssize_t vectors) noexcept nogil:
    """far^m as (1 + s)^-m with compensation; plain products would lose m units."""
    cdef DoubleDouble base[GROUP]
    cdef DoubleDouble power[GROUP]
    cdef DoubleDouble square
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
                square = dd.loose_square(power[g])
                power[g] = dd.loose_product(square, base[g]) if m & bit else square
            bit //= 2
        for g in range(GROUP):
            shared.power[v + g] = splat(1) / (power[g].high + power[g].low)


cdef void multiply_rows(lane* row, const lane* by, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t v
    for v in range(size):
        row[v] = row[v] * by[v]


cdef void sum_columns(
    const Chunk* chunk, const Shared* shared, lane* rows, Py_ssize_t order,
    Py_ssize_t offset, Py_ssize_t width, const lane* scale, const double* origin,
) noexcept nogil:
    """rows = origin + scale * the sum, for `width` columns of the table."""
    cdef const double* row = row_of(chunk.plan, order)
    cdef Py_ssize_t m = row_degree(chunk.plan, order), vectors = chunk.vectors, x
    cdef double shift
    if chunk.curve != NULL:
        row += offset - curve_offset(chunk.plan, chunk.start)
        gathered_horner(chunk, rows, row, width, m, shared.s, scale)
        return
    row += offset
    for x in range(width):
        shift = 0 if origin == NULL else origin[x]
        horner(
            <double*>rows, vectors * WIDTH, walk(chunk, row + x, m), m, shared.s, scale,
            shift,
        )
        rows += vectors


cdef int sum_into_result(
    Chunk* chunk, const lane* s, Py_ssize_t order, const lane* scale,
    const double* origin,
) except -1 nogil:
    """Where each column's results are consecutive, they need no rows in between."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t m = row_degree(plan, order), d = plan.curves.dim, column
    cdef const double* row = row_of(plan, order)
    cdef double* out = column_start(chunk, order, chunk.start * d) + chunk.offset
    for column in range(chunk.start * d, chunk.stop * d):
        horner(
            out, chunk.size, walk(chunk, row + column_offset(plan, column), m), m, s,
            scale, 0 if origin == NULL else origin[column],
        )
        out += chunk.job.outer_stride
        count_work(chunk, chunk.vectors * (m + 8.0))
    return 0


cdef int polynomial_order(Chunk* chunk, Shared* shared, Py_ssize_t k) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t vectors = chunk.vectors, m = row_degree(plan, k), v, width
    cdef Py_ssize_t column = chunk.start * plan.curves.dim
    cdef double factor = chunk.factors[k].high
    cdef const lane* scale = shared.power
    cdef const double* origin = plan.survey.origin if k == 0 else NULL
    # Without exponents nothing can overflow, and the sums are final as they are.
    cdef bint final = plan.survey.exponent == NULL and chunk.factors[k].exponent == 0
    if factor != 1:
        for v in range(vectors):
            shared.scale[v] = scale[v] * factor
        scale = shared.scale
    if final and suits_panels(chunk):
        return evaluate_panels(chunk, k, m, shared.s, scale, shared.rows)
    if final and suits_paired(chunk):
        return evaluate_paired(chunk, k, m, shared.s, scale)
    if final and chunk.job.inner == 1 and chunk.where == NULL and chunk.curve == NULL:
        return sum_into_result(chunk, shared.s, k, scale, origin)
    if chunk.curve != NULL and origin != NULL:
        final = False  # each lane has an origin of its own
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
            NULL, NULL,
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
    shared.rows = shared.scale + vectors
    if (
        not plan.keep_degree and suits_paired(chunk)
        and needs_no_scaling(plan, chunk.factors)
    ):
        for k in range(plan.first, plan.top + 1):
            evaluate_paired(chunk, k, row_degree(plan, k), NULL, NULL)
        return 0
    if not plan.keep_degree:
        ratios_and_low_power(chunk, &shared)
    else:
        ratios(chunk, shared.s)
        if plan.curves.weights == NULL:  # in a quotient it cancels
            high_power(&shared, plan.curves.degree, vectors)

    if plan.curves.weights != NULL:
        for curve in range(chunk.start, chunk.stop):
            rational_curve(chunk, &shared, curve)
        return 0
    for k in range(plan.top, plan.first - 1, -1):
        if k < plan.top and not plan.keep_degree:
            multiply_rows(shared.power, shared.far, vectors)
        polynomial_order(chunk, &shared, k)
    return 0


cdef bint mixes(const Plan* plan, Mixture mixture) noexcept nogil:
    return mixture == Mixture.CURVES and plan.survey.exponent == NULL


cdef Kernel kernel = Kernel(
    size_of_all_rows, prepare, scratch_size, evaluate, GROUP, CHAINS, mixes
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
