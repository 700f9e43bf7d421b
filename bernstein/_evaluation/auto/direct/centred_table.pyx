"""The coefficients of the centred form.

With u = 1 - t, a polynomial with the Bernstein coefficients c_0, ..., c_m is written as

    p(t) = origin + u * left + t * (right + u * q(t - 1/2)),

where origin + left = c_0, origin + right = c_m, and q is in powers of t - 1/2. It is
exact at both ends, takes m + 1 multiply-adds, and treats all of [0, 1] alike, so the
order of the parameters does not matter. Taking the chord from p leaves

    q = Σ e_j t^(j-1) u^(m-1-j),
    e_j = C(m-1, j) (c_j - c_0) + C(m-1, j-1) (c_j - c_m)

over j = 1..m-1. Only sums and products enter, so small integers give exact results.
If several coefficients at an end are zero, as in 0, 0, 0, 1, the factor t^a u^b is
taken out first and multiplied in last, so that the tail keeps its own digits.

The value of a rational curve has q / w in the place of q, where w is the denominator.
There q is one degree higher, and over j = 1..m

    e_j = C(m, j) ω_j (c_j - c_0) + C(m, j-1) ω_(j-1) (c_(j-1) - c_m).

Its slope is p / w², where p is in the centred form of the polynomial

    Σ (j - i) C(m, i) C(m, j) ω_i ω_j (c_j - c_i) t^(i+j-1) u^(2m-1-i-j)  over i < j.
"""

from libc.math cimport INFINITY, exp2, fabs

from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.toolkit.subdivision cimport split
from bernstein._evaluation.auto.direct.limits cimport HIGHEST_CENTRED
from bernstein._evaluation.driver.structs cimport DECLINED, Plan


cdef enum:
    # Points within 2^±200 cannot overflow, whatever their order's factor and the reach.
    SAFE_BITS = 200
    # The most that a value beside an end may lose, measured against its own terms.
    TAIL_BITS = 10
    # The most roundings that a quotient may lose, which come to 6e-14.
    QUOTIENT_ROUNDINGS = 512


cdef bint has_tail(double end, double beside, double size) noexcept nogil:
    """Whether p stays near zero at this end for much longer than a line would.

    Near an end the form's error is about eps * t * size. That would swamp the tail of
    1e-20, 1e-10, 1, which an expansion about the end gives to its own last digits.
    """
    return max(fabs(end), fabs(beside)) < size * 0.5**TAIL_BITS


cdef void write_powers(
    double* entries, Py_ssize_t stride, const double* e, Py_ssize_t count
) noexcept nogil:
    """Σ e[j] t^j u^(count-1-j), in powers of x = t - 1/2."""
    cdef double total[HIGHEST_CENTRED + 1]
    cdef double power[HIGHEST_CENTRED + 2]  # t^j
    cdef Py_ssize_t i, j
    power[0] = 1
    for j in range(count):
        # Horner's rule in t = 1/2 + x and u = 1/2 - x: total = u * total + e[j] t^j.
        total[j] = power[j + 1] = 0
        for i in range(j, 0, -1):
            total[i] = 0.5 * total[i] - total[i - 1] + e[j] * power[i]
        total[0] = 0.5 * total[0] + e[j] * power[0]
        for i in range(j + 1, 0, -1):
            power[i] = 0.5 * power[i] + power[i - 1]
        power[0] *= 0.5
    for i in range(count):
        entries[(POWERS + i) * stride] = total[i]


cdef bint write_column(
    double* entries, Py_ssize_t stride, const double* c, Py_ssize_t m,
    const double* weighted_binomials,
) noexcept nogil:
    """One coordinate, into entries that are zero. False if the form does not suit it.

    `weighted_binomials` are C(m, j) ω_j, or NULL for a polynomial.
    """
    cdef double binomials[HIGHEST_CENTRED + 1]
    cdef double e[HIGHEST_CENTRED]
    cdef bint rational = weighted_binomials != NULL
    cdef const double* factors = weighted_binomials
    cdef double origin = 0, size = 0
    cdef Py_ssize_t j, count = m - 1 + rational
    # Within a factor of two, the difference of the ends is exact. A constant is then
    # all origin, and stays exactly constant.
    if min(0.5 * c[0], 2 * c[0]) <= c[m] <= max(0.5 * c[0], 2 * c[0]):
        origin = c[0]
    entries[ORIGIN * stride] = origin + 0.0  # never -0.0
    entries[LEFT * stride], entries[RIGHT * stride] = c[0] - origin, c[m] - origin
    if count < 1:
        return True
    if not rational:
        fill_binomials(binomials, m - 1)
        factors = binomials
    for j in range(count):
        e[j] = factors[j + 1] * (c[j + 1] - c[0])
        e[j] += factors[j] * (c[j + 1 - rational] - c[m])
    write_powers(entries, stride, e, count)
    for j in range(1, m + 1):
        size = max(size, fabs(c[j] - c[0]))
    return not (has_tail(c[0], c[1], size) or has_tail(c[m], c[m - 1], size))


cdef bint write_polynomial(
    double* entries, Py_ssize_t stride, const double* c, Py_ssize_t m
) noexcept nogil:
    """`write_column`, with multiple zeros at the ends taken out."""
    cdef double binomials[HIGHEST_CENTRED + 1]
    cdef double terms[HIGHEST_CENTRED + 1]  # of t^j u^(rest-j)
    cdef double e[HIGHEST_CENTRED]
    cdef double size = 0
    cdef Py_ssize_t left = 0, right = 0, j
    while left <= m and c[left] == 0:
        left += 1
    while right <= m and c[m - right] == 0:
        right += 1
    if left > m or max(left, right) < 2:
        return write_column(entries, stride, c, m, NULL)

    cdef Py_ssize_t rest = m - left - right
    fill_binomials(binomials, m)
    for j in range(rest + 1):
        terms[j] = binomials[left + j] * c[left + j]
        size = max(size, fabs(c[left + j]))
    entries[LEFT_ZEROS * stride], entries[RIGHT_ZEROS * stride] = left, right
    if rest == 0:
        entries[ORIGIN * stride] = terms[0]
        return True
    entries[LEFT * stride], entries[RIGHT * stride] = terms[0], terms[rest]
    fill_binomials(binomials, rest - 1)
    for j in range(1, rest):
        e[j - 1] = terms[j] - binomials[j] * terms[0] - binomials[j - 1] * terms[rest]
    write_powers(entries, stride, e, rest - 1)
    return not (
        has_tail(c[left], c[left + 1], size)
        or has_tail(c[m - right], c[m - right - 1], size)
    )


cdef void truncate(
    double* entries, Py_ssize_t stride, Py_ssize_t m, Py_ssize_t true_degree
) noexcept nogil:
    """Drop the terms of an elevated polynomial that hold only rounding errors.

    Outside the domain they would outgrow the others.
    """
    cdef Py_ssize_t left = <Py_ssize_t>entries[LEFT_ZEROS * stride], i
    cdef Py_ssize_t zeros = left + <Py_ssize_t>entries[RIGHT_ZEROS * stride]
    for i in range(max(true_degree - zeros - 1, 0), m - 1):
        entries[(POWERS + i) * stride] = 0
    if true_degree <= zeros:  # the chord is level
        entries[ORIGIN * stride] += entries[(RIGHT if left else LEFT) * stride]
        entries[LEFT * stride] = entries[RIGHT * stride] = 0


cdef void slope_numerator(
    double* out, const double* c, const double* weighted_binomials, Py_ssize_t n
) noexcept nogil:
    """The 2n - 1 Bernstein coefficients of w² times the slope."""
    cdef double binomials[HIGHEST_CENTRED + 1]
    cdef double total
    cdef Py_ssize_t i, j, k
    fill_binomials(binomials, 2 * n - 2)
    for k in range(2 * n - 1):
        total = 0
        for i in range(max(k + 1 - n, 0), k // 2 + 1):
            j = k + 1 - i
            total += weighted_binomials[i] * weighted_binomials[j] * (
                (j - i) * (c[j] - c[i])
            )
        out[k] = total / binomials[k]


cdef double roundings_lost(double* c, Py_ssize_t n) noexcept nogil:
    """The relative error of a positive sum in powers, in roundings; `c` is overwritten.

    The errors reach 2^(n/2) times the largest coefficient. By the convex hull property,
    the sum is no less than the least coefficient of its two halves.
    """
    cdef double left[HIGHEST_CENTRED + 1]
    cdef double largest = 0, least = INFINITY
    cdef Py_ssize_t j
    for j in range(n + 1):
        largest = max(largest, c[j])
    split(c, left, n, 1, 0.5, 0.5)
    for j in range(n + 1):
        least = min(least, left[j], c[j])
    return largest * exp2(0.5 * n) / least


cdef bint write_denominator(
    Plan* plan, double* weighted_binomials
) noexcept nogil:
    """False if the weights are of extreme size, or too uneven for the orders wanted.

    The value loses four times the roundings that w does: q loses as many as w, and the
    differences of points in q reach twice the curve's scale.

    Let v be the slope's numerator for the points c_j = j. It is positive, and bounds
    that of any points with steps up to 1. As Σ (j - n/2) φ_j' = v / w², the scaled
    error's Σ |φ_j'| is at least 2v / (n w²). Steps reach twice the scale, so the
    slope loses n times the roundings of v, and twice those of w.
    """
    cdef Py_ssize_t n = plan.curves.degree, j, k
    cdef bint backwards = runs_backwards(&plan.curves)
    cdef double c[HIGHEST_CENTRED + 1]
    cdef double v[HIGHEST_CENTRED + 1]
    fill_binomials(weighted_binomials, n)
    for j in range(n + 1):
        c[j] = plan.curves.weights[n - j if backwards else j]
        weighted_binomials[j] *= c[j]
        if not is_safe(c[j]):
            return False
    for k in range(plan.first, plan.top + 1):
        write_powers(
            centred_row(plan, k) + plan.curves.dim, plan.stride, weighted_binomials,
            n + 1,
        )
    cdef double of_w = roundings_lost(c, n), lost = 4 * of_w
    if plan.top == 1:
        for j in range(n + 1):
            c[j] = j
        slope_numerator(v, c, weighted_binomials, n)
        lost = max(lost, 2 * of_w + n * roundings_lost(v, 2 * n - 2))
    return lost <= QUOTIENT_ROUNDINGS


cdef bint write_quotient(
    Plan* plan, Py_ssize_t column, const double* c, const double* weighted_binomials,
    double direction,
) noexcept nogil:
    """One coordinate of a rational curve. False if the form does not suit it."""
    cdef Py_ssize_t n = plan.curves.degree, stride = plan.stride, j
    cdef double numerator[HIGHEST_CENTRED + 1]
    if plan.first == 0 and not write_column(
        centred_row(plan, 0) + column, stride, c, n, weighted_binomials
    ):
        return False
    if plan.top == 0:
        return True
    slope_numerator(numerator, c, weighted_binomials, n)
    for j in range(2 * n - 1):
        numerator[j] *= direction * plan.gain[1] * plan.factors[1].high
    return write_column(
        centred_row(plan, 1) + column, stride, numerator, 2 * n - 2, NULL
    )


cdef bint is_safe(double size) noexcept nogil:
    return size == 0 or 0.5**SAFE_BITS < size < 2.0**SAFE_BITS


cdef int write_centred_table(Plan* plan) noexcept nogil:
    """Gives 0 or DECLINED."""
    cdef Py_ssize_t n = plan.curves.degree, stride = plan.stride, column, j, k
    cdef Py_ssize_t columns = plan.curves.members * plan.curves.dim, true_degree
    cdef bint rational = plan.curves.weights != NULL
    cdef bint backwards = runs_backwards(&plan.curves)
    cdef double weighted_binomials[HIGHEST_CENTRED + 1]
    cdef double differences[HIGHEST_CENTRED + 1]
    cdef double c[HIGHEST_CENTRED + 1]
    cdef double size, growth, direction = -1 if backwards else 1
    for k in range(plan.first, plan.top + 1):
        if plan.factors[k].exponent != 0:
            return DECLINED
    for j in range(centred_table_size(plan)):
        plan.table[j] = 0
    if rational and not write_denominator(plan, weighted_binomials):
        return DECLINED
    for column in range(columns):
        size, growth, true_degree = 0, 1, 0
        for j in range(n + 1):
            k = n - j if backwards else j
            differences[j] = plan.curves.points[k * columns + column]
            size = max(size, fabs(differences[j]))
        if not is_safe(size):
            return DECLINED
        if rational:
            if write_quotient(
                plan, column, differences, weighted_binomials, direction
            ):
                continue
            return DECLINED
        for k in range(n + 1):
            if differences[0] != 0:
                true_degree = k
            if plan.first <= k <= plan.top:
                for j in range(n - k + 1):  # Eq. 2.4
                    c[j] = differences[j] * (growth * plan.factors[k].high)
                if not write_polynomial(
                    centred_row(plan, k) + column, stride, c, n - k
                ):
                    return DECLINED
            if k < plan.top:
                growth *= direction * (n - k) * plan.gain[k + 1]
            for j in range(n - k):
                differences[j] = differences[j + 1] - differences[j]
        if true_degree < n:
            for k in range(plan.first, plan.top + 1):
                truncate(centred_row(plan, k) + column, stride, n - k, true_degree - k)
    return 0
