# build: once for each instruction set
"""Polynomial derivatives of any order as sums over the basis' own derivatives.

High differences of the control points are never formed, so little cancels and doubles
are enough. The recurrence is that of basis_recurrence.pxd. Its run from the far end is
its run from the near end on the reversed curve, with 1 / s for s.

A step of the recurrence costs four multiply-adds, and a term of a sum one. So the basis
of order k also serves the next few orders, through the control vectors u^(i) of
Algorithm 2.2: the derivative of order k + i is the sum of B_j^(k) u_j^(i).

A high order at a high degree takes about 180 times as long without it.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport ilogb, ldexp, sqrt

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, any_set, either, exponent_of, fill, fma, lane, larger, less,
    magnitude, nearest_whole, power_of_two, select, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._evaluation.auto.precise.limits cimport DOUBLE_BITS
from bernstein._evaluation.driver.chunk cimport count_work, distances
from bernstein._evaluation.driver.output cimport emit
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    column_offset, normalise_points, row_size,
)
from bernstein._evaluation.paper.scheme cimport differentiate_keeping_degree


cdef enum:
    # Below 2^-80, t leaves nothing that matters to the run from the far end.
    NEGLIGIBLE_BITS = 80
    # A step then grows by at most n / t < 2^94. So if values above 2^64 are scaled down
    # every eight steps, their products with the data, below 2^111, cannot overflow.
    STEPS = 8
    RESCALE_BITS = 64
    # Orders share a basis while that amplifies errors by at most a quarter of what
    # doubles are allowed. Each order costs at least one bit.
    SHARING_BITS = DOUBLE_BITS - 2
    # The most sums, over orders and columns, that share one run of the recurrence.
    SUMS = 64


cdef struct StepFactors:
    # b_(j+1) = (constant + s slope) b_j + s behind b_(j-1)
    double constant, slope, behind


cdef struct InwardRun:
    # The run from one end, for GROUP vectors of parameters. It starts from 1.
    lane s[GROUP]
    lane last[GROUP]  # the index at which it stops
    Scaled start[GROUP]  # the true first value, (1 + s)^(k - n), times the order's gain


cdef struct SumTerms:
    # Where the control vectors of each sum start, and their step along the run.
    const double* start[SUMS]
    Py_ssize_t count, step


cdef inline Py_ssize_t row_count(const Plan* plan) noexcept nogil:
    return min(plan.top - plan.first, SHARING_BITS) + 1


cdef inline double row_gain(const Plan* plan) noexcept nogil:
    """A power of two that keeps each row of the table below the one before."""
    return ldexp(0.25, -ilogb(plan.curves.degree))


cdef Py_ssize_t table_size(const Plan* plan) noexcept nogil:
    return row_count(plan) * row_size(plan)


cdef int prepare(Plan* plan) except -1 nogil:
    cdef Py_ssize_t column
    cdef double* row = plan.table
    normalise_points(plan, row)
    for _ in range(1, row_count(plan)):
        for column in range(plan.stride):
            differentiate_keeping_degree(
                row + column, row + row_size(plan) + column, plan.stride,
                plan.curves.degree, row_gain(plan),
            )
        row += row_size(plan)
    return 0


cdef Py_ssize_t orders_served(const Plan* plan, Py_ssize_t first) noexcept nogil:
    """How many orders, from `first` on, can use the basis of that order.

    From order k - 1 to k the control vectors grow by at most 2n. The basis would have
    grown by 2 (n - k + 1) at an end, and by 2 √(k (n - k + 1)) in the middle.
    """
    cdef Py_ssize_t n = plan.curves.degree, k = first + 1
    cdef double amplification = 1
    while k < first + row_count(plan) and k <= plan.top:
        amplification *= n / sqrt(min(k, n - k + 1) * (n - k + 1.0))
        if amplification > 2.0 ** SHARING_BITS:
            break
        k += 1
    return k - first


cdef void set_step_factors(
    StepFactors* steps, Py_ssize_t n, Py_ssize_t k
) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(n + STEPS):
        steps[j].constant = (j - k) / (j + 1.0)
        steps[j].slope = (n - k - j) / (j + 1.0)
        steps[j].behind = (j - n - 1) / (j + 1.0)


cdef void start_runs(
    InwardRun* runs, const lane* near, const lane* far, const Plan* plan
) noexcept nogil:
    """Set the runs from the near and from the far end for the plan's first order."""
    cdef Py_ssize_t n = plan.curves.degree, g, k, side
    cdef Scaled gain = scaled.exactly(1), base
    cdef lane negligible
    for k in range(1, plan.first + 1):
        gain = scaled.multiply(gain, scaled.exactly((n - k + 1) * plan.gain[k]))
    for g in range(GROUP):
        negligible = less(near[g], splat(0.5 ** NEGLIGIBLE_BITS))
        runs[0].s[g] = near[g] / far[g]
        runs[1].s[g] = far[g] / select(negligible, splat(1), near[g])
        for side in range(2):
            # This matches the rounded s. A power of 1 - t would be off by n roundings.
            base = scaled.normalised(dd.two_sum(splat(1), runs[side].s[g]), splat(0))
            runs[side].start[g] = scaled.divide(
                gain, scaled.power(base, n - plan.first)
            )


cdef void set_order(
    InwardRun* runs, const lane* near, const Plan* plan, Py_ssize_t old, Py_ssize_t k
) noexcept nogil:
    """Move both runs on to order k, and let them meet where the b_j oscillate."""
    cdef Py_ssize_t n = plan.curves.degree, g, side, order
    cdef lane centre, negligible
    cdef DoubleDouble value, base
    for g in range(GROUP):
        centre = nearest_whole(near[g] * splat(n - 2 * k) + splat(k))
        negligible = less(near[g], splat(0.5 ** NEGLIGIBLE_BITS))
        runs[0].last[g] = centre
        runs[1].last[g] = select(negligible, splat(-1), splat(n - 1) - centre)
        for side in range(2):
            value = runs[side].start[g].mantissa
            base = dd.two_sum(splat(1), runs[side].s[g])
            for order in range(old + 1, k + 1):
                value = dd.loose_product(
                    dd.loose_product(value, base),
                    dd.exactly((n - order + 1) * plan.gain[order]),
                )
            runs[side].start[g] = scaled.normalised(
                dd.renormalised(value.high, value.low), runs[side].start[g].exponent
            )


cdef inline void add_products(
    lane* totals, const lane* values, const double** starts, Py_ssize_t offset,
    Py_ssize_t step, Py_ssize_t size, Py_ssize_t count,
) noexcept nogil:
    """Add `size` terms to each of `count` sums; `count` must be the constant 1 or 2."""
    cdef lane sums[2 * GROUP]
    cdef lane vector
    cdef Py_ssize_t i, g, x
    for g in range(count * GROUP):
        sums[g] = totals[g]
    for i in range(size):
        for x in range(count):
            vector = splat(starts[x][offset + i * step])
            for g in range(GROUP):
                sums[x * GROUP + g] = fma(
                    values[i * GROUP + g], vector, sums[x * GROUP + g]
                )
    for g in range(count * GROUP):
        totals[g] = sums[g]


cdef void add_run(
    lane* rows, Py_ssize_t pitch, const InwardRun* run, const StepFactors* steps,
    SumTerms* terms, double sign,
) noexcept nogil:
    """Add sign times the run's sum of b_j u_j to the row of each sum.

    Every decision is taken lane by lane, so no result depends on its neighbours.
    """
    cdef lane totals[SUMS * GROUP]
    cdef lane values[STEPS * GROUP]
    cdef lane current[GROUP]
    cdef lane previous[GROUP]
    cdef lane exponent[GROUP]
    cdef lane following, size, large, scale, limit = splat(2.0 ** RESCALE_BITS)
    cdef const double* last = <const double*>run.last
    cdef double earliest = last[0], latest = last[0]
    cdef Py_ssize_t j = 0, width = terms.count, block, i, g, x
    for i in range(GROUP * WIDTH):
        earliest, latest = min(earliest, last[i]), max(latest, last[i])
    fill(totals, 0, width * GROUP)
    fill(current, 1, GROUP)
    fill(previous, 0, GROUP)
    fill(exponent, 0, GROUP)
    while j <= latest:
        for i in range(STEPS):
            for g in range(GROUP):
                following = fma(
                    fma(run.s[g], splat(steps[i].slope), splat(steps[i].constant)),
                    current[g],
                    (run.s[g] * steps[i].behind) * previous[g],
                )
                values[i * GROUP + g] = previous[g] = current[g]
                current[g] = following
        if j + STEPS > earliest:
            for g in range(GROUP):
                for i in range(STEPS):
                    values[i * GROUP + g] = select(
                        less(run.last[g], splat(j + i)), splat(0), values[i * GROUP + g]
                    )
                large = less(run.last[g], splat(j + STEPS))
                current[g] = select(large, splat(0), current[g])
                previous[g] = select(large, splat(0), previous[g])
        block = min(STEPS, <Py_ssize_t>latest + 1 - j)
        for x in range(width // 2):
            add_products(
                totals + 2 * x * GROUP, values, &terms.start[2 * x], j * terms.step,
                terms.step, block, 2,
            )
        if width % 2:
            add_products(
                totals + (width - 1) * GROUP, values, &terms.start[width - 1],
                j * terms.step, terms.step, block, 1,
            )
        j, steps = j + STEPS, steps + STEPS

        large = splat(0)
        for g in range(GROUP):
            large = either(large, less(limit, magnitude(current[g])))
        if any_set(large):
            for g in range(GROUP):
                size = magnitude(current[g])
                size = select(less(limit, size), exponent_of(size), splat(0))
                scale = power_of_two(-size)
                exponent[g] = exponent[g] + size
                current[g], previous[g] = current[g] * scale, previous[g] * scale
                for x in range(width):
                    totals[x * GROUP + g] = totals[x * GROUP + g] * scale
    for g in range(GROUP):
        size = larger(exponent[g] + run.start[g].exponent, splat(-1023))
        scale = sign * run.start[g].mantissa.high * power_of_two(size)
        for x in range(width):
            rows[x * pitch + g] = fma(totals[x * GROUP + g], scale, rows[x * pitch + g])


cdef int sum_columns(
    Chunk* chunk, const InwardRun* runs, const StepFactors* steps, lane* rows,
    Py_ssize_t k, Py_ssize_t orders, Py_ssize_t column, Py_ssize_t width,
) except -1 nogil:
    """Emit `orders` orders, from k on, of `width` columns."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, vectors = chunk.vectors, side, group, i, x
    cdef const double* points = plan.table + column_offset(plan, column)
    cdef double gain = 1
    cdef bint from_right
    cdef SumTerms terms
    terms.count = orders * width
    fill(rows, 0, terms.count * vectors)
    for side in range(2):
        from_right = side != chunk.mirrored
        terms.step = -plan.stride if from_right else plan.stride
        for i in range(orders):
            for x in range(width):
                terms.start[i * width + x] = (
                    points + i * row_size(plan) + from_right * n * plan.stride + x
                )
        for group in range(vectors // GROUP):
            # At the left end, the basis' k-th derivative has the sign (-1)^k.
            add_run(
                rows + group * GROUP, vectors, runs + 2 * group + side, steps, &terms,
                -1 if k % 2 and not from_right else 1,
            )
    for i in range(orders):
        if i:
            gain *= plan.gain[k + i] / row_gain(plan)
        emit(
            chunk, k + i, column, width, rows + i * width * vectors,
            gain * chunk.factors[k + i].high,
        )
    return count_work(chunk, 4.0 * n * vectors)


cdef inline Py_ssize_t most_sums(const Plan* plan) noexcept nogil:
    return min(row_count(plan) * plan.stride, SUMS)


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t steps = (plan.curves.degree + STEPS) * sizeof(StepFactors)
    cdef Py_ssize_t each = 2 + 2 * sizeof(InwardRun) // (GROUP * sizeof(lane))
    return (each + most_sums(plan)) * vectors + steps // sizeof(lane) + 1


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t groups = vectors // GROUP, k = plan.first, orders = 0
    cdef Py_ssize_t group, column, width
    cdef lane* near = chunk.scratch
    cdef lane* far = near + vectors
    cdef lane* rows = far + vectors
    cdef InwardRun* runs = <InwardRun*>(rows + most_sums(plan) * vectors)
    cdef StepFactors* steps = <StepFactors*>(runs + 2 * groups)

    distances(chunk, near, far)
    for group in range(groups):
        start_runs(runs + 2 * group, near + group * GROUP, far + group * GROUP, plan)
    while k <= plan.top:
        set_step_factors(steps, plan.curves.degree, k)
        for group in range(groups):
            set_order(runs + 2 * group, near + group * GROUP, plan, k - orders, k)
        orders, column = orders_served(plan, k), chunk.start * d
        while column < chunk.stop * d:
            width = min(SUMS // orders, chunk.stop * d - column)
            sum_columns(chunk, runs, steps, rows, k, orders, column, width)
            column += width
        k += orders
    return 0


cdef Kernel kernel = Kernel(
    table_size, prepare, scratch_size, evaluate, GROUP, GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
