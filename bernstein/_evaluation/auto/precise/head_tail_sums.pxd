# A rational curve's sums with 26 extra bits, at three multiply-adds a coefficient.
#
# Each value B of the basis, and each control vector v of Algorithm 2.2, is cut into a
# head on a grid of 26 bits and a tail. Products of heads, and their sum, are then exact
# in a double, and the other products are 2^26 times smaller. All orders share a basis.
#
# High derivatives of rational curves take 2 to 4 times as long without it.

from libc.math cimport fabs, ilogb, ldexp

from bernstein._core.numbers cimport double_double as dd
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport (
    GROUP, any_set, either, fill, first_entry, fma, lane, less, select, splat,
)
from bernstein._evaluation.auto.precise.limits cimport HEAD_BITS
from bernstein._evaluation.driver.structs cimport Chunk, Plan
from bernstein._evaluation.driver.table cimport (
    Walk, curve_offset, highest_order, row_of, size_of_all_rows, walk,
)


cdef enum:
    # The basis is held 2^256 times too large, so that the low part of its first value,
    # (1 - t)^n, is a normal number up to degree 1,024.
    HEADROOM_BITS = 256
    # Values of the basis below 2^-88 are far less than the rounding of the tails.
    NEGLIGIBLE_BITS = 88


cdef struct TermRange:
    Py_ssize_t start, stop


cdef inline double* basis_ratios(const Plan* plan) noexcept nogil:
    """C(n, j + 1) / C(n, j), high and low in turn. They follow heads and tails."""
    return plan.table + 2 * size_of_all_rows(plan)


cdef inline Py_ssize_t head_tail_table_size(const Plan* plan) noexcept nogil:
    return 2 * (size_of_all_rows(plan) + plan.curves.degree + 1)


cdef inline void _cut_column(
    const Plan* plan, double* high, double* low
) noexcept nogil:
    """From high and low parts to heads and tails."""
    cdef Py_ssize_t n = plan.curves.degree, stride = plan.stride, j
    cdef double largest = 0, head
    for j in range(n + 1):
        largest = max(largest, fabs(high[j * stride]))
    if largest == 0:
        return
    # Adding this rounds to the grid.
    cdef double shift = ldexp(1.5, ilogb(largest) + 53 - HEAD_BITS)
    for j in range(n + 1):
        head = (high[j * stride] + shift) - shift
        low[j * stride] += high[j * stride] - head
        high[j * stride] = head


cdef inline void cut_table(Plan* plan) noexcept nogil:
    """Turn a table of double-doubles into heads and tails."""
    cdef Py_ssize_t n = plan.curves.degree, k, column, j
    cdef double* ratios = basis_ratios(plan)
    cdef double* heads
    cdef DoubleDouble ratio
    for k in range(highest_order(plan) + 1):
        for column in range(plan.stride):
            heads = row_of(plan, k) + column
            _cut_column(plan, heads, heads + size_of_all_rows(plan))
    for j in range(n + 1):
        ratio = dd.divide(dd.exactly(n - j), dd.exactly(j + 1))
        ratios[2 * j] = first_entry(ratio.high)
        ratios[2 * j + 1] = first_entry(ratio.low)


cdef inline TermRange _cut_basis(
    const Chunk* chunk, const lane* t, DoubleDouble* basis
) noexcept nogil:
    """basis[j][g] for GROUP vectors, as head and tail, from the nearer end.

    Negligible values become exact zeros, lane by lane. So leaving out the terms that
    are zero in all lanes changes no result.
    """
    cdef const double* ratios = basis_ratios(chunk.plan)
    cdef Py_ssize_t n = chunk.plan.curves.degree, j, g
    cdef DoubleDouble s[GROUP]
    cdef DoubleDouble b[GROUP]
    cdef DoubleDouble near, far, ratio, step
    cdef lane head, matters, any_matters, rising, kept
    cdef lane shift = splat(2.0 ** (52 - HEAD_BITS + HEADROOM_BITS))
    cdef lane least = splat(2.0 ** (HEADROOM_BITS - NEGLIGIBLE_BITS)), zero = splat(0)
    cdef TermRange terms = TermRange(n + 1, 0)
    for g in range(GROUP):
        near = dd.share(t[g], chunk.near_end, chunk.far_end)
        far = dd.subtract(dd.exactly(1), near)
        s[g], b[g] = dd.divide(near, far), dd.power(far, n // 2)
        b[g] = dd.multiply(b[g], dd.exactly(2.0 ** (HEADROOM_BITS // 2)))
        b[g] = dd.multiply(b[g], dd.multiply(b[g], far) if n % 2 else b[g])
    for j in range(n + 1):
        ratio = dd.from_parts(splat(ratios[2 * j]), splat(ratios[2 * j + 1]))
        any_matters = rising = zero
        for g in range(GROUP):
            matters = less(least, b[g].high)
            head = (b[g].high + shift) - shift
            basis[j * GROUP + g] = dd.from_parts(
                head, select(matters, (b[g].high - head) + b[g].low, zero)
            )
            step = dd.loose_product(s[g], ratio)
            b[g] = dd.loose_product(b[g], step)
            # Past its peak, a negligible value is dropped before it becomes subnormal.
            kept = either(matters, less(splat(1), step.high))
            b[g].high = select(kept, b[g].high, zero)
            b[g].low = select(kept, b[g].low, zero)
            any_matters, rising = either(any_matters, matters), either(rising, kept)
        if any_set(any_matters):
            terms.start, terms.stop = min(terms.start, j), j + 1
        elif not any_set(rising):
            break
    return terms


cdef inline void _sum_column(
    DoubleDouble* result, const DoubleDouble* basis, Walk heads, Py_ssize_t tails,
    TermRange terms,
) noexcept nogil:
    cdef lane exact[GROUP]
    cdef lane of_heads[GROUP]
    cdef lane of_tails[GROUP]
    cdef const double* entry = heads.start + terms.start * heads.step
    cdef lane head, tail, unit = splat(0.5 ** HEADROOM_BITS)
    cdef Py_ssize_t g
    fill(exact, 0, GROUP)
    fill(of_heads, 0, GROUP)
    fill(of_tails, 0, GROUP)
    basis += terms.start * GROUP
    for _ in range(terms.stop - terms.start):
        head, tail = splat(entry[0]), splat(entry[tails])
        for g in range(GROUP):
            exact[g] = fma(basis[g].high, head, exact[g])
            of_heads[g] = fma(basis[g].high, tail, of_heads[g])
        head = head + tail
        for g in range(GROUP):
            of_tails[g] = fma(basis[g].low, head, of_tails[g])
        basis += GROUP
        entry += heads.step
    for g in range(GROUP):
        result[g] = dd.two_sum(exact[g] * unit, (of_heads[g] + of_tails[g]) * unit)


cdef inline void head_tail_basis(
    const Chunk* chunk, DoubleDouble* basis, TermRange* terms
) noexcept nogil:
    """Fill n + 1 entries for each vector, and a range for each group."""
    cdef Py_ssize_t group, v
    for group in range(chunk.vectors // GROUP):
        v = group * GROUP
        terms[group] = _cut_basis(
            chunk, chunk.t + v, basis + v * (chunk.plan.curves.degree + 1)
        )


cdef inline void head_tail_series(
    const Chunk* chunk, Py_ssize_t curve, const DoubleDouble* basis,
    const TermRange* terms, DoubleDouble* series,
) noexcept nogil:
    """series[order][coordinate] of one curve, with the denominator as coordinate d."""
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, group, v, k, x
    for group in range(chunk.vectors // GROUP):
        v = group * GROUP
        for k in range(highest_order(plan) + 1):
            for x in range(d + 1):
                _sum_column(
                    series + (k * (d + 1) + x) * chunk.vectors + v, basis + v * (n + 1),
                    walk(chunk, row_of(plan, k) + curve_offset(plan, curve) + x, n),
                    size_of_all_rows(plan), terms[group],
                )
