"""Section 3.2: the geometric scheme differentiated, at any order: O(n d r²).

Every quantity is a Taylor series, so the paper's binomial coefficients drop out. A
mirrored chunk runs on the reversed curve (Section 3.4); without that, high orders
lose every digit near t = 1.
"""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._kernels.simd.chunk cimport distances, spend
from bernstein._kernels.simd.job cimport Chunk, Method, Plan
from bernstein._kernels.simd.lane cimport GROUP, fill, flush, fma, lane, splat
from bernstein._kernels.simd.output cimport emit_orders
from bernstein._kernels.simd.series cimport subtract_products
from bernstein._kernels.simd.table cimport (
    Walk, curve_offset, prepare_points, row_size, walk,
)


cdef struct State:
    Py_ssize_t top, vectors
    double step  # the derivative of t by the series' variable
    lane* t
    lane* u
    lane* f
    lane* rest  # 1 - h_i
    lane* h  # by order
    lane* g  # by order: the series of t h_(i-1)


cdef void next_fractions(State* state, double ahead, double behind) noexcept nogil:
    """From h_(i-1) to h_i; ahead is ω_i (n - i + 1) and behind is ω_(i-1) i."""
    cdef Py_ssize_t vectors = state.vectors, k, v, at
    cdef lane* h = state.h
    cdef lane* g = state.g
    cdef double step = state.step, ratio = behind / ahead
    for v in range(vectors):
        g[v] = state.t[v] * h[v]
    for k in range(1, state.top + 1):
        for v in range(vectors):
            at = k * vectors + v
            g[at] = fma(state.t[v], h[at], step * h[at - vectors])
    for v in range(vectors):
        # Eq. 3.6. As printed, its denominator lacks the factor ω_i of `ahead`.
        state.f[v] = splat(1) / (ratio * state.u[v] + g[v])
        state.rest[v] = ratio * state.u[v] * state.f[v]
        h[v] = flush(g[v] * state.f[v])
    for k in range(1, state.top + 1):
        at = k * vectors
        for v in range(vectors):
            h[at + v] = fma(
                state.rest[v], g[at + v], (ratio * step) * h[at - vectors + v]
            )
        subtract_products(
            h + at, g + vectors, vectors, h + at - vectors, vectors, k - 1, state.f,
            vectors,
        )
        for v in range(vectors):
            h[at + v] = flush(h[at + v])


cdef void next_point(
    const State* state, lane* q, Py_ssize_t pitch, double point
) noexcept nogil:
    """From Q_(i-1) to Q_i, downwards, because each order reads those below it."""
    cdef Py_ssize_t vectors = state.vectors, k, v
    cdef const lane* h = state.h
    cdef lane* row
    for k in range(state.top, 0, -1):
        row = q + k * pitch
        for v in range(vectors):
            row[v] = fma(h[k * vectors + v], point - q[v], state.rest[v] * row[v])
        subtract_products(
            row, h + vectors, vectors, row - pitch, pitch, k - 1, NULL, vectors
        )
    for v in range(vectors):
        q[v] = fma(h[v], point - q[v], q[v])


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return (4 + (plan.top + 1) * (plan.curves.dim + 2)) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t orders = plan.top + 1, pitch = d * vectors, curve, i, x
    cdef State state
    state.top, state.vectors = plan.top, vectors
    state.step = -plan.gain[plan.top] if chunk.mirrored else plan.gain[plan.top]
    state.t = chunk.scratch
    state.u = state.t + vectors
    state.f = state.u + vectors
    state.rest = state.f + vectors
    state.h = state.rest + vectors
    state.g = state.h + orders * vectors
    cdef lane* q = state.g + orders * vectors
    cdef Walk points
    cdef const double* point

    distances(chunk, state.t, state.u)
    for curve in range(chunk.start, chunk.stop):
        points = walk(chunk, plan.table + curve_offset(plan, curve), n)
        fill(state.h, 0, orders * vectors)
        fill(state.h, 1, vectors)
        fill(q, 0, orders * pitch)
        for x in range(d):
            fill(q + x * vectors, points.start[x], vectors)
        for i in range(1, n + 1):
            point = points.start + i * points.step
            next_fractions(&state, point[d] * (n - i + 1), point[d - points.step] * i)
            for x in range(d):
                next_point(&state, q + x * vectors, pitch, point[x])
            spend(chunk, orders * orders * pitch)
        emit_orders(chunk, curve, q, pitch)
    return 0


cdef Method method = Method(
    row_size, prepare_points, scratch_size, evaluate, GROUP, 2 * GROUP, 0
)
METHOD = PyCapsule_New(&method, "Method", NULL)
