# build: once for each instruction set
"""The two kernels that carry their rounding errors along, and finish in double-double.

KERNEL is the nested form with error-free transformations, as if in twice the precision.
HEAD_TAIL gains half as many bits in a third of the time; see head_tail_sums.pxd.
"""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport GROUP, fma, lane, splat
from bernstein._core.numbers.taylor_series cimport quotient_rule
from bernstein._evaluation.auto.nested_table cimport prepare_rows, row_degree
from bernstein._evaluation.auto.precise.head_tail_sums cimport (
    TermRange, cut_table, head_tail_basis, head_tail_series, head_tail_table_size,
)
from bernstein._evaluation.driver.output cimport emit
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    Walk, curve_offset, highest_order, lowest_order, row_of, size_of_all_rows, walk,
)


cdef int emit_series(
    Chunk* chunk, Py_ssize_t curve, DoubleDouble* series, lane* rounded
) except -1 nogil:
    """Finish one curve from series[order][coordinate], which has d + 1 coordinates
    and starts at the table's lowest order. `rounded` is room for d rows."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, vectors = chunk.vectors, k, v
    cdef const DoubleDouble* row
    cdef DoubleDouble factor
    if plan.curves.weights != NULL:
        quotient_rule(series, plan.top, plan.curves.degree, d, vectors)
    for k in range(plan.first, plan.top + 1):
        row = series + (k - lowest_order(plan)) * (d + 1) * vectors
        factor = dd.from_parts(
            splat(chunk.factors[k].high), splat(chunk.factors[k].low)
        )
        for v in range(d * vectors):
            rounded[v] = dd.multiply(row[v], factor).high
        emit(chunk, k, curve * d, d, rounded, 1)
    return 0


cdef int prepare_table(Plan* plan, bint with_binomials) except -1 nogil:
    return prepare_rows(plan, True, with_binomials)


cdef Py_ssize_t table_size(const Plan* plan) noexcept nogil:
    return 2 * size_of_all_rows(plan)


cdef int prepare(Plan* plan) except -1 nogil:
    return prepare_table(plan, True)


cdef void ratios_and_powers(
    const Chunk* chunk, DoubleDouble* s, DoubleDouble* powers
) noexcept nogil:
    """s = near / far, and far^m for the degree m of each row."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t lowest = lowest_order(plan), highest = highest_order(plan), v, k
    cdef DoubleDouble near, far, power
    for v in range(chunk.vectors):
        near = dd.share(chunk.t[v], chunk.near_end, chunk.far_end)
        far = dd.subtract(dd.exactly(1), near)
        s[v] = dd.divide(near, far)
        power = dd.power(far, row_degree(plan, highest))
        for k in range(highest, lowest - 1, -1):
            powers[(k - lowest) * chunk.vectors + v] = power
            if not plan.keep_degree:
                power = dd.multiply(power, far)


cdef void horner(
    DoubleDouble* result, Walk entries, Py_ssize_t lows, Py_ssize_t m,
    const DoubleDouble* s, const DoubleDouble* scale, Py_ssize_t vectors,
) noexcept nogil:
    """Horner's rule, and beside it Horner's rule on its own rounding errors."""
    cdef DoubleDouble sums[GROUP]
    cdef DoubleDouble product, total
    cdef const double* entry
    cdef Py_ssize_t v, g, group
    for group in range(vectors // GROUP):
        v = group * GROUP
        entry = entries.start + m * entries.step
        for g in range(GROUP):
            sums[g] = dd.from_parts(splat(entry[0]), splat(entry[lows]))
        while entry != entries.start:
            entry -= entries.step
            for g in range(GROUP):
                product = dd.two_product(sums[g].high, s[v + g].high)
                total = dd.two_sum(product.high, splat(entry[0]))
                sums[g].low = fma(
                    sums[g].low,
                    s[v + g].high,
                    fma(sums[g].high, s[v + g].low, product.low + entry[lows])
                    + total.low,
                )
                sums[g].high = total.high
        for g in range(GROUP):
            total = dd.two_sum(sums[g].high, sums[g].low)
            result[v + g] = dd.multiply(total, scale[v + g])


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t orders = plan.top - lowest_order(plan) + 1, d = plan.curves.dim
    return (d + 2 * (1 + orders * (d + 2))) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t lowest = lowest_order(plan), pitch = (d + 1) * vectors
    cdef bint rational = plan.curves.weights != NULL
    cdef lane* rounded = chunk.scratch
    cdef DoubleDouble* s = <DoubleDouble*>(rounded + d * vectors)
    cdef DoubleDouble* powers = s + vectors
    cdef DoubleDouble* series = powers + (plan.top - lowest + 1) * vectors
    cdef Py_ssize_t curve, k, m, x

    ratios_and_powers(chunk, s, powers)
    for curve in range(chunk.start, chunk.stop):
        for k in range(lowest, highest_order(plan) + 1):
            m = row_degree(plan, k)
            for x in range(d + rational):
                horner(
                    series + (k - lowest) * pitch + x * vectors,
                    walk(chunk, row_of(plan, k) + curve_offset(plan, curve) + x, m),
                    size_of_all_rows(plan), m, s, powers + (k - lowest) * vectors,
                    vectors,
                )
        emit_series(chunk, curve, series, rounded)
    return 0


cdef int prepare_head_tail(Plan* plan) except -1 nogil:
    prepare_table(plan, False)
    cut_table(plan)
    return 0


cdef Py_ssize_t head_tail_scratch(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t d = plan.curves.dim
    return (d + 1 + 2 * (plan.curves.degree + 1 + (plan.top + 1) * (d + 1))) * vectors


cdef int evaluate_head_tail(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t vectors = chunk.vectors, curve
    cdef lane* rounded = chunk.scratch
    cdef TermRange* terms = <TermRange*>(rounded + plan.curves.dim * vectors)
    cdef DoubleDouble* basis = <DoubleDouble*>(<lane*>terms + vectors)
    cdef DoubleDouble* series = basis + (plan.curves.degree + 1) * vectors
    head_tail_basis(chunk, basis, terms)
    for curve in range(chunk.start, chunk.stop):
        head_tail_series(chunk, curve, basis, terms, series)
        emit_series(chunk, curve, series, rounded)
    return 0


cdef Kernel kernel = Kernel(
    table_size, prepare, scratch_size, evaluate, GROUP, GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
cdef Kernel head_tail = Kernel(
    head_tail_table_size, prepare_head_tail, head_tail_scratch, evaluate_head_tail,
    GROUP, GROUP, NULL,
)
HEAD_TAIL = PyCapsule_New(&head_tail, "Kernel", NULL)
