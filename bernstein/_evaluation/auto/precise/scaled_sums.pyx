# build: once for each instruction set
"""The last resort: sums over the basis' own derivatives, in scaled numbers.

No degree, order or magnitude overflows here, and a polynomial derivative loses nothing
to cancellation. It is some hundred times slower than the nested form. The module
also holds the test of cancellation, which tells the curves that need more than doubles.
"""

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport uint64_t

from bernstein._core.numbers cimport scaled
from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, either, lane, larger, less, select, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.auto.precise.basis_recurrence cimport (
    UnitPosition, basis_derivatives, unit_position,
)
from bernstein._evaluation.auto.precise.hard_curves cimport redo_hard_curves
from bernstein._evaluation.auto.precise.limits cimport (
    LONGEST_CHAIN, SAMPLED_SPREAD_BITS, CancellationSearch,
)
from bernstein._evaluation.auto.precise.worst_cancellation cimport search_curves
from bernstein._evaluation.driver.chunk cimport count_work
from bernstein._evaluation.driver.output cimport (
    column_start, position, report, spoil, store,
)
from bernstein._evaluation.driver.structs cimport (
    ELEVATED_FROM, INACCURATE, Chunk, Kernel, Mixture, Plan,
)

from bernstein._core import instruction_set

cdef enum:
    # Eq. 3.1 can cancel without bound. To see whether it did, a curve with the same
    # weights and irregular points is evaluated twice, with different rounding. Its
    # numerators and the second denominator follow the curve's own d + 1 series.
    PROBE_SERIES = 3
    # The two must agree a hundred times better than what is promised: 1e-12 for "auto"
    # and 1e-20 for "compensated". Up to degree and order 100, a parameter where they do
    # not is evaluated again with more digits.
    AUTO_BITS = 47
    COMPENSATED_BITS = 73
    PROMISED_UP_TO = 100
    # Elsewhere it is 1e-10, or a warning.
    WARNING_BITS = 40


cdef struct SumState:
    # The state for one vector of parameters.
    Chunk* chunk
    UnitPosition point
    Scaled* b  # one derivative of the basis, counted from the nearer end
    Scaled* series  # [order][coordinate]
    lane* origin  # by coordinate, with the probe's last
    lane* rows
    int agreeing_bits


cdef inline Py_ssize_t index_of(const Chunk* chunk, Py_ssize_t j) noexcept nogil:
    return chunk.plan.curves.degree - j if chunk.mirrored else j


cdef inline const double* control_point(
    const Chunk* chunk, Py_ssize_t curve, Py_ssize_t j
) noexcept nogil:
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t count = curves.segments * curves.members
    return curves.points + (index_of(chunk, j) * count + curve) * curves.dim


cdef inline double weight(
    const Chunk* chunk, Py_ssize_t curve, Py_ssize_t j
) noexcept nogil:
    cdef const Curves* curves = &chunk.plan.curves
    return curves.weights[index_of(chunk, j) * curves.segments * curves.members + curve]


cdef inline double probe_point(Py_ssize_t j) noexcept nogil:
    """Irregular numbers in [-1, 1), from a multiplicative hash of j³."""
    cdef uint64_t mixed = <uint64_t>(j * j * j + j) * <uint64_t>0x9E3779B97F4A7C15ULL
    return (mixed >> 44) / 524288.0 - 1


cdef int store_rows(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t column, Py_ssize_t width,
    const lane* rows,
) except -1 nogil:
    """Finished values of one vector, which may have overflowed."""
    cdef Py_ssize_t x
    cdef lane spoilt = splat(0)
    for x in range(width):
        spoilt = spoil(spoilt, rows[x])
    report(chunk, spoilt)
    return store(chunk, order, column, width, rows)


cdef Scaled next_factor(
    const SumState* state, Scaled factor, Py_ssize_t k, bint taylor
) noexcept nogil:
    """From n! / (n - k + 1)! / width^(k - 1) to the same for k, over k! if `taylor`."""
    factor = scaled.multiply(
        factor, scaled.exactly(state.chunk.plan.curves.degree - k + 1)
    )
    if taylor:
        factor = scaled.divide(factor, scaled.exactly(k))
    return scaled.divide(factor, state.point.width)


cdef int polynomial_order(SumState* state, Py_ssize_t k, Scaled factor) except -1 nogil:
    cdef Chunk* chunk = state.chunk
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t n = curves.degree, d = curves.dim, curve, x, j
    cdef const double* shift = chunk.plan.survey.origin
    cdef Scaled total, origin, term
    basis_derivatives(state.b, &state.point, n, k)
    for curve in range(chunk.start, chunk.stop):
        if curves.points == NULL:
            for j in range(n + 1):
                term = scaled.multiply(state.b[j], factor)
                state.rows[index_of(chunk, j)] = scaled.rounded(term)
        else:
            for x in range(d):
                # Derivatives of the basis sum to zero, and so do not see the origin.
                origin = scaled.exactly(0 if shift == NULL else shift[curve * d + x])
                total = origin if k == 0 else scaled.exactly(0)
                for j in range(n + 1):
                    term = scaled.exactly(control_point(chunk, curve, j)[x])
                    total = scaled.multiply_add(
                        state.b[j], scaled.subtract(term, origin), total
                    )
                state.rows[x] = scaled.rounded(scaled.multiply(total, factor))
        store_rows(chunk, k, curve * d, d, state.rows)
        count_work(chunk, 200.0 * n * d)
    return 0


cdef int elevated_order(SumState* state, Py_ssize_t k, Scaled factor) except -1 nogil:
    """Order k of the sum of C(n, i) Δ^i W_0 t^i, for a curve of lower true degree.

    Its differences are exact and soon vanish, so nothing cancels outside the domain.
    """
    cdef Chunk* chunk = state.chunk
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t n = curves.degree, m = chunk.plan.survey.true_degree
    cdef Py_ssize_t curve, x, i, j
    cdef double differences[ELEVATED_FROM + 1]
    cdef Scaled total, step
    for curve in range(chunk.start, chunk.stop):
        for x in range(curves.dim):
            for j in range(m + 1):
                differences[j] = control_point(chunk, curve, j)[x]
            for i in range(m):
                for j in range(m, i, -1):
                    differences[j] -= differences[j - 1]
            total = scaled.exactly(differences[m])
            for i in range(m - 1, k - 1, -1):
                step = scaled.multiply(state.point.near, scaled.exactly(n - i))
                step = scaled.divide(step, scaled.exactly(i + 1 - k))
                total = scaled.multiply_add(total, step, scaled.exactly(differences[i]))
            state.rows[x] = scaled.rounded(scaled.multiply(total, factor))
        store_rows(chunk, k, curve * curves.dim, curves.dim, state.rows)
    return 0


cdef void choose_origin(SumState* state, Py_ssize_t curve) noexcept nogil:
    """Measure from the control point with the largest ω_j B_j.

    Its term, which would cancel most in Eq. 3.1, is then exactly zero.
    """
    cdef const Chunk* chunk = state.chunk
    cdef Py_ssize_t d = chunk.plan.curves.dim, j, x
    cdef lane best = splat(-1e300), size, better
    cdef double value
    for j in range(chunk.plan.curves.degree + 1):
        size = state.b[j].exponent + scaled.exactly(weight(chunk, curve, j)).exponent
        better = less(best, size)
        best = larger(best, size)
        for x in range(d + 1):
            value = control_point(chunk, curve, j)[x] if x < d else probe_point(j)
            state.origin[x] = select(better, splat(value), state.origin[x])


cdef void homogeneous_order(
    SumState* state, Py_ssize_t curve, Scaled factor, double lightest, Scaled* row
) noexcept nogil:
    """One Taylor coefficient of the numerators, of A and of the probe's series.

    A is summed over ω - lightest, so that equal weights give exact zeros.
    """
    cdef const Chunk* chunk = state.chunk
    cdef Py_ssize_t d = chunk.plan.curves.dim, j, x
    cdef Scaled gauge = scaled.exactly(0.7), omega, term, other, offset
    for x in range(d + 1 + PROBE_SERIES):
        row[x] = scaled.exactly(0)
    for j in range(chunk.plan.curves.degree + 1):
        omega = scaled.exactly(weight(chunk, curve, j))
        term = scaled.multiply(omega, state.b[j])
        for x in range(d):
            offset = scaled.exactly(control_point(chunk, curve, j)[x])
            offset = scaled.subtract(offset, scaled.of(state.origin[x]))
            row[x] = scaled.multiply_add(term, offset, row[x])
        offset = scaled.of(probe_point(j) - state.origin[d])
        other = scaled.multiply(state.b[j], gauge)
        row[d] = scaled.multiply_add(term, offset, row[d])
        row[d + 1] = scaled.multiply_add(
            scaled.multiply(omega, other), offset, row[d + 1]
        )
        omega = scaled.subtract(omega, scaled.exactly(lightest))
        row[d + 2] = scaled.multiply_add(omega, state.b[j], row[d + 2])
        row[d + 3] = scaled.multiply_add(omega, other, row[d + 3])
    for x in range(d + 1 + PROBE_SERIES):
        row[x] = scaled.multiply(row[x], factor)


cdef void quotient_order(SumState* state, Py_ssize_t k) noexcept nogil:
    """Eq. 3.1 for one Taylor coefficient, in place."""
    cdef Py_ssize_t n = state.chunk.plan.curves.degree, d = state.chunk.plan.curves.dim
    cdef Py_ssize_t pitch = d + 1 + PROBE_SERIES, x, i
    cdef Scaled* row = state.series + k * pitch
    cdef const Scaled* a
    cdef Scaled total
    for x in range(d + 2):
        a = state.series + d + (2 if x <= d else 3)
        total = scaled.negated(row[x]) if k <= n else scaled.exactly(0)
        for i in range(1, min(k, n) + 1):
            total = scaled.multiply_add(a[i * pitch], row[x - i * pitch], total)
        row[x] = scaled.divide(scaled.negated(total), a[0])


cdef lane probes_disagree(const Scaled* probes, int bits) noexcept nogil:
    cdef lane gap = scaled.subtract(probes[0], probes[1]).exponent
    # Smaller gaps come from the stand-in for t = 0, and are zero as doubles.
    cdef lane allowed = larger(probes[0].exponent - splat(bits), splat(-1e7))
    return less(allowed, gap)


cdef int evaluate_again(Chunk* chunk, Py_ssize_t curve, lane doubtful) except -1:
    """Overwrite the results of the doubtful parameters by those of long decimals."""
    from bernstein._evaluation.auto.precise.long_decimals import rational_derivatives

    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, i, j, k, x
    cdef double* out
    cdef lane flags = select(doubtful, splat(1), splat(0))
    points = [
        [control_point(chunk, curve, j)[x] for x in range(d)] for j in range(n + 1)
    ]
    weights = [weight(chunk, curve, j) for j in range(n + 1)]
    for i in range(min(chunk.size, WIDTH)):
        if (<double*>&flags)[i]:
            rows = rational_derivatives(
                points, weights, (chunk.near_end, chunk.far_end), (<double*>chunk.t)[i],
                plan.top, plan.taylor,
            )
            for k in range(plan.first, plan.top + 1):
                for x in range(d):
                    out = column_start(chunk, k, curve * d + x)
                    out[position(chunk, i)] = rows[k][x]
    return 0


cdef int rational_curve(SumState* state, Py_ssize_t curve) except -1 nogil:
    cdef Chunk* chunk = state.chunk
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, j, k, x
    cdef Scaled factor = scaled.exactly(1), factorial = scaled.exactly(1), value
    cdef Scaled* row
    cdef double lightest = weight(chunk, curve, 0)
    cdef bint promised = max(n, plan.top) <= PROMISED_UP_TO
    cdef int bits = state.agreeing_bits if promised else WARNING_BITS
    cdef lane doubtful = splat(0)
    for j in range(n + 1):
        lightest = min(lightest, weight(chunk, curve, j))
    for k in range(plan.top + 1):
        row = state.series + k * (d + 1 + PROBE_SERIES)
        if k <= n:
            basis_derivatives(state.b, &state.point, n, k)
            if k == 0:
                choose_origin(state, curve)
            else:
                factor = next_factor(state, factor, k, True)
            homogeneous_order(state, curve, factor, lightest if k else 0, row)
        quotient_order(state, k)
        count_work(chunk, 100.0 * (n + 1) * (d + 8))
        if k and not plan.taylor:
            factorial = scaled.multiply(factorial, scaled.exactly(k))
        if k < plan.first:
            continue
        for x in range(d):
            value = scaled.multiply(row[x], factorial)
            if k == 0:
                value = scaled.add(value, scaled.of(state.origin[x]))
            state.rows[x] = scaled.rounded(value)
        if k:
            doubtful = either(doubtful, probes_disagree(row + d, bits))
        store_rows(chunk, k, curve * d, d, state.rows)
    if any_set(doubtful) and promised:
        with gil:
            evaluate_again(chunk, curve, doubtful)
        count_work(chunk, 1e7)
    elif any_set(doubtful):
        chunk.job.status |= INACCURATE
    return 0


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t d = plan.curves.dim, numbers = plan.curves.degree + 1
    if plan.curves.weights != NULL:
        numbers += (plan.top + 1) * (d + 1 + PROBE_SERIES)
    return 2 * d + 1 + numbers * sizeof(Scaled) // sizeof(lane)


cdef int evaluate(Chunk* chunk, int agreeing_bits) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t k, curve
    cdef Scaled factor = scaled.exactly(1)
    cdef bint elevated = plan.survey.true_degree < plan.curves.degree
    cdef SumState state
    state.chunk, state.agreeing_bits = chunk, agreeing_bits
    state.point = unit_position(chunk, chunk.t[0])
    state.rows = chunk.scratch
    state.origin = state.rows + plan.curves.dim
    state.b = <Scaled*>(state.origin + plan.curves.dim + 1)
    state.series = state.b + plan.curves.degree + 1

    if plan.curves.weights != NULL and not elevated:
        for curve in range(chunk.start, chunk.stop):
            rational_curve(&state, curve)
        return 0
    for k in range(plan.top + 1):
        if k:
            factor = next_factor(&state, factor, k, plan.taylor)
        if k >= plan.first and elevated:
            elevated_order(&state, k, factor)
        elif k >= plan.first:
            polynomial_order(&state, k, factor)
    return 0


cdef int evaluate_for_auto(Chunk* chunk) except -1 nogil:
    return evaluate(chunk, AUTO_BITS)


cdef int evaluate_for_compensated(Chunk* chunk) except -1 nogil:
    return evaluate(chunk, COMPENSATED_BITS)


# A scaled operation has enough work to fill the processor with one vector.
cdef Kernel kernel = Kernel(NULL, NULL, scratch_size, evaluate_for_auto, 1, 0, NULL)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
cdef Kernel strict = Kernel(
    NULL, NULL, scratch_size, evaluate_for_compensated, 1, 0, NULL
)
STRICT = PyCapsule_New(&strict, "Kernel", NULL)

cdef CancellationSearch search = search_curves  # a pointer, so that it is compiled once
SEARCH = PyCapsule_New(<void*>search, "CancellationSearch", NULL)

# Doubles for most curves of a batch, and these sums for the rest.
cdef const Kernel* nested = <const Kernel*>PyCapsule_GetPointer(
    instruction_set.kernel("_evaluation.auto.nested").KERNEL, "Kernel"
)
cdef const Kernel* windowed = <const Kernel*>PyCapsule_GetPointer(
    instruction_set.kernel("_evaluation.auto.window.sums").KERNEL, "Kernel"
)


cdef inline const Kernel* in_doubles(const Plan* plan) noexcept nogil:
    return nested if plan.curves.degree <= LONGEST_CHAIN else windowed


cdef inline char* flags_of(const Plan* plan) noexcept nogil:
    return <char*>(plan.table + in_doubles(plan).table_size(plan))


cdef Py_ssize_t mixed_table_size(const Plan* plan) noexcept nogil:
    return in_doubles(plan).table_size(plan) + plan.stride // sizeof(double) + 1


cdef int prepare_mixed(Plan* plan) except -1 nogil:
    cdef double worst[2]
    search(
        &plan.curves, &plan.survey, plan.start, plan.stop, plan.top,
        SAMPLED_SPREAD_BITS, worst, flags_of(plan),
    )
    return in_doubles(plan).prepare(plan)


cdef Py_ssize_t mixed_scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return in_doubles(plan).scratch_size(plan, vectors) + scratch_size(plan, 1)


cdef int evaluate_mixed(Chunk* chunk) except -1 nogil:
    in_doubles(chunk.plan).evaluate(chunk)
    return redo_hard_curves(chunk, flags_of(chunk.plan), evaluate_for_auto)


cdef bint mixes_curves(const Plan* plan, Mixture mixture) noexcept nogil:
    return mixture == Mixture.CURVES and in_doubles(plan).mixes(plan, mixture)


cdef Kernel mixed = Kernel(
    mixed_table_size, prepare_mixed, mixed_scratch_size, evaluate_mixed, nested.group,
    nested.fewest, mixes_curves,
)
FOR_HARD_CURVES = PyCapsule_New(&mixed, "Kernel", NULL)
