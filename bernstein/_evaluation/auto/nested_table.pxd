# The coefficients of the nested form: C(m, j) v_j for the control vectors v_j of each
# derivative. They are formed in double-double, because differences cancel.

from libc.string cimport memcpy

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.binomials cimport fill_binomials, next_binomial
from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.lane cimport (
    WIDTH, first_entry, lane, load, power_of_two, save, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, take, take_aligned, take_doubles,
)
from bernstein._evaluation.driver.structs cimport Plan
from bernstein._evaluation.driver.table cimport (
    highest_order, lowest_order, normalise_points, row_of, size_of_all_rows,
)


cdef enum:
    # Up to this degree `fill_binomials` does not round.
    EXACT_BINOMIALS = 51


cdef struct Binomial:
    # One double-double; a DoubleDouble would hold a whole lane of them.
    double high, low


cdef inline Py_ssize_t row_degree(const Plan* plan, Py_ssize_t order) noexcept nogil:
    return plan.curves.degree if plan.keep_degree else plan.curves.degree - order


cdef inline void _binomials(Py_ssize_t m, Binomial* out) noexcept nogil:
    cdef Scaled value = scaled.exactly(1)
    cdef double exact[EXACT_BINOMIALS + 1]
    cdef double scale
    cdef Py_ssize_t j
    if m <= EXACT_BINOMIALS:
        fill_binomials(exact, m)
        for j in range(m + 1):
            out[j] = Binomial(exact[j], 0)
        return
    for j in range(m // 2 + 1):
        scale = first_entry(power_of_two(value.exponent))
        out[j].high = scale * first_entry(value.mantissa.high)
        out[j].low = scale * first_entry(value.mantissa.low)
        out[m - j], value = out[j], next_binomial(value, m, j)


cdef inline void _read_columns(
    const Plan* plan, const double* points, Py_ssize_t column, DoubleDouble* out
) noexcept nogil:
    """WIDTH columns of control points; those of a rational curve become (ωW, ω)."""
    cdef Py_ssize_t d = plan.curves.dim, i, j
    cdef Py_ssize_t own[WIDTH]
    cdef Py_ssize_t weight[WIDTH]
    cdef double values[WIDTH]
    cdef double weights[WIDTH]
    for i in range(WIDTH):
        own[i] = weight[i] = min(column + i, plan.stride - 1)
        if plan.curves.weights != NULL:
            weight[i] += d - own[i] % (d + 1)
    for j in range(plan.curves.degree + 1):
        for i in range(WIDTH):
            values[i] = points[own[i]]
            weights[i] = 1 if own[i] == weight[i] else points[weight[i]]
        out[j] = dd.two_product(load(values), load(weights))
        points += plan.stride


cdef inline void _differentiate(
    const Plan* plan, DoubleDouble* v, Py_ssize_t order
) noexcept nogil:
    """From the control vectors of order - 1 to those of `order`, in place."""
    cdef Py_ssize_t m = row_degree(plan, order - 1), j
    cdef DoubleDouble gain = dd.exactly(plan.gain[order]), carried = dd.exactly(0)
    cdef DoubleDouble delta
    if not plan.keep_degree:
        gain = dd.exactly(m * plan.gain[order])
    if plan.curves.weights != NULL:
        gain = dd.divide(gain, dd.exactly(order))
    for j in range(m):
        delta = dd.multiply(gain, dd.subtract(v[j + 1], v[j]))
        if plan.keep_degree:  # Algorithm 2.2
            v[j] = dd.add(carried, dd.loose_product(delta, dd.exactly(m - j)))
            carried = dd.multiply(delta, dd.exactly(j + 1))
        else:  # Eq. 2.4
            v[j] = delta
    v[m] = carried


cdef inline void _write(double* target, lane x, Py_ssize_t count) noexcept nogil:
    if count >= WIDTH:
        save(target, x)
    else:
        memcpy(target, &x, count * sizeof(double))


cdef inline int prepare_rows(
    Plan* plan, bint keep_low_parts, bint with_binomials
) except -1 nogil:
    cdef Workspace work
    open_workspace(&work)
    try:
        return _fill_rows(&work, plan, keep_low_parts, with_binomials)
    finally:
        close_workspace(&work)


cdef inline int _fill_rows(
    Workspace* work, Plan* plan, bint keep_low_parts, bint with_binomials
) except -1 nogil:
    cdef Py_ssize_t size = plan.curves.degree + 1, stride = plan.stride
    cdef Py_ssize_t lowest = lowest_order(plan), highest = highest_order(plan)
    cdef Py_ssize_t degrees = 1 if plan.keep_degree else highest - lowest + 1
    cdef Py_ssize_t lows = size_of_all_rows(plan), column, k, j, group
    cdef DoubleDouble* v = <DoubleDouble*>take_aligned(
        work, size, sizeof(DoubleDouble), sizeof(lane)
    )
    cdef Binomial* binomials = <Binomial*>take(work, size * degrees, sizeof(Binomial))
    cdef double* points = take_doubles(work, size * stride)
    cdef const Binomial* row
    cdef double* target
    cdef DoubleDouble entry

    normalise_points(plan, points)
    if with_binomials:
        for k in range(degrees):
            _binomials(row_degree(plan, lowest + k), binomials + k * size)
    for group in range((stride + WIDTH - 1) // WIDTH):
        column = group * WIDTH
        _read_columns(plan, points, column, v)
        for k in range(highest + 1):
            if k:
                _differentiate(plan, v, k)
            if k < lowest:
                continue
            row = binomials if plan.keep_degree else binomials + (k - lowest) * size
            for j in range(row_degree(plan, k) + 1):
                target = row_of(plan, k) + j * stride + column
                entry = v[j]
                if with_binomials:
                    entry = dd.multiply(
                        entry, dd.from_parts(splat(row[j].high), splat(row[j].low))
                    )
                _write(target, entry.high, stride - column)
                if keep_low_parts:
                    _write(target + lows, entry.low, stride - column)
    return 0
