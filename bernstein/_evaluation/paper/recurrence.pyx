# build: once for each instruction set
"""Section 3.2: the geometric scheme differentiated, at any order: O(n d r²).

Every quantity is a Taylor series, so the paper's binomial coefficients drop out; x[k]
stands for the k-th derivative of x over k!. Past the middle the recurrences run on the
reversed curve (Section 3.4); without that, high orders lose every digit near t = 1.
"""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers.double_double cimport DoubleDouble
from bernstein._core.numbers.either_precision cimport (
    Real, flushed, like, minus, over, plus_product, rounded, set_all, times,
)
from bernstein._core.numbers.lane cimport GROUP, lane, splat
from bernstein._core.numbers.taylor_series cimport subtract_products
from bernstein._evaluation.driver.chunk cimport count_work, distances
from bernstein._evaluation.driver.output cimport emit
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    Walk, curve_offset, prepare_points, row_size, walk,
)


cdef enum:
    # The points Q_i have poles that the curve has not, and these cancel only in the
    # end, so each order can cost a digit, and more above the degree. Above this order,
    # or above the degree, the same recurrences therefore run in double-double.
    HIGHEST_ORDER_IN_DOUBLES = 12

    # The rows of the state. The series of h_i and of g = t h_(i-1) follow them.
    T = 0
    U = 1  # 1 - t
    F = 2  # f_i
    REST = 3  # 1 - h_i
    H = 4


cdef void next_fractions(
    Real* state, Real ratio, Real step, Py_ssize_t top, Py_ssize_t vectors
) noexcept nogil:
    """From the series of h_(i-1) to that of h_i, by the first formula of Section 3.2:

        h_i[k] = f_i ((1 - h_i) g[k] + ratio h_i[k-1] - Σ_(0<j<k) g[j] h_i[k-j]),

    where g = t h_(i-1), ratio = ω_(i-1) i / (ω_i (n - i + 1)), and Eq. 3.6 gives
    f_i = 1 / (ratio (1 - t) + g). `step` is dt over the series' variable.
    """
    cdef Real* t = state + T * vectors
    cdef Real* f = state + F * vectors
    cdef Real* rest = state + REST * vectors
    cdef Real* h = state + H * vectors
    cdef Real* g = h + (top + 1) * vectors
    cdef Real behind, one = like(state, splat(1)), slope = times(ratio, step)
    cdef Py_ssize_t k, v, at
    for k in range(1, top + 1):  # g[k] = h_(i-1)[k-1] + t h_(i-1)[k]
        for v in range(vectors):
            at = k * vectors + v
            g[at] = plus_product(times(step, h[at - vectors]), t[v], h[at])
    for v in range(vectors):
        # As printed, the denominator of Eq. 3.6 lacks a factor ω_i in its second term.
        behind = times(ratio, state[U * vectors + v])
        f[v] = over(one, plus_product(behind, t[v], h[v]))
        rest[v] = times(behind, f[v])
        h[v] = flushed(times(times(t[v], h[v]), f[v]))
    for k in range(1, top + 1):
        at = k * vectors
        for v in range(vectors):
            h[at + v] = plus_product(
                times(slope, h[at - vectors + v]), rest[v], g[at + v]
            )
        subtract_products(
            h + at, g + vectors, vectors, h + at - vectors, vectors, k - 1, f, vectors
        )
        for v in range(vectors):
            h[at + v] = flushed(h[at + v])


cdef void next_point(
    Real* state, Real* q, Py_ssize_t pitch, Real point, Py_ssize_t top,
    Py_ssize_t vectors,
) noexcept nogil:
    """From the series of Q_(i-1) to that of Q_i, by the second formula of Section 3.2:

        Q_i[k] = (1 - h_i) Q_(i-1)[k] + h_i[k] (W_i - Q_(i-1))
                 - Σ_(0<j<k) h_i[j] Q_(i-1)[k-j].

    It runs from the top order down, because each order reads those below it.
    """
    cdef Real* rest = state + REST * vectors
    cdef Real* h = state + H * vectors
    cdef Real* unscaled = NULL
    cdef Real* row
    cdef Py_ssize_t k, v
    for k in range(top, 0, -1):
        row = q + k * pitch
        for v in range(vectors):
            row[v] = plus_product(
                times(rest[v], row[v]), h[k * vectors + v], minus(point, q[v])
            )
        subtract_products(
            row, h + vectors, vectors, row - pitch, pitch, k - 1, unscaled, vectors
        )
    for v in range(vectors):
        q[v] = plus_product(q[v], h[v], minus(point, q[v]))


cdef int one_curve(
    Chunk* chunk, Py_ssize_t curve, Real* state, lane* rows
) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t top = plan.top, pitch = d * vectors, i, x, k, v
    cdef Real* h = state + H * vectors
    cdef Real* q = h + 2 * (top + 1) * vectors
    # The derivative of t by the series' variable.
    cdef Real step = like(state, splat((1 - 2 * chunk.mirrored) * plan.gain[top]))
    cdef Real ahead, behind
    cdef Walk points = walk(chunk, plan.table + curve_offset(plan, curve), n)
    cdef const double* point

    set_all(h, 0, (top + 1) * vectors)
    set_all(h, 1, vectors)
    set_all(q, 0, (top + 1) * pitch)
    for x in range(d):
        set_all(q + x * vectors, points.start[x], vectors)
    for i in range(1, n + 1):
        point = points.start + i * points.step
        ahead = times(like(q, splat(point[d])), like(q, splat(n - i + 1)))
        behind = times(like(q, splat(point[d - points.step])), like(q, splat(i)))
        next_fractions(state, over(behind, ahead), step, top, vectors)
        for x in range(d):
            next_point(
                state, q + x * vectors, pitch, like(q, splat(point[x])), top, vectors
            )
        count_work(chunk, 4 * (top + 1) * (top + 1) * pitch)
    for k in range(plan.first, top + 1):
        for v in range(pitch):
            rows[v] = rounded(q[k * pitch + v])
        emit(chunk, k, curve * d, d, rows, chunk.factors[k].high)
    return 0


cdef int all_curves(Chunk* chunk, Real* state) except -1 nogil:
    cdef Py_ssize_t vectors = chunk.vectors, curve, v
    cdef lane* rows = chunk.scratch
    distances(chunk, rows, rows + vectors)
    for v in range(vectors):
        state[T * vectors + v] = like(state, rows[v])
        state[U * vectors + v] = minus(like(state, splat(1)), like(state, rows[v]))
    for curve in range(chunk.start, chunk.stop):
        one_curve(chunk, curve, state, rows)
    return 0


cdef inline bint needs_double_double(const Plan* plan) noexcept nogil:
    return plan.top > min(plan.curves.degree, HIGHEST_ORDER_IN_DOUBLES)


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t d = plan.curves.dim, state = H + (plan.top + 1) * (d + 2)
    return (d + 1 + (1 + needs_double_double(plan)) * state) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef lane* state = chunk.scratch + (chunk.plan.curves.dim + 1) * chunk.vectors
    if needs_double_double(chunk.plan):
        return all_curves(chunk, <DoubleDouble*>state)
    return all_curves(chunk, state)


cdef Kernel kernel = Kernel(
    row_size, prepare_points, scratch_size, evaluate, GROUP, 2 * GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
