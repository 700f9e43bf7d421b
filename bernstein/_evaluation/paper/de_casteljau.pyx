# build: once for each instruction set
"""De Casteljau's algorithm with Eq. 2.5, and Eq. 3.1 for rational curves: O(n²)."""

from cpython.pycapsule cimport PyCapsule_New
from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport GROUP, fill, fma, lane
from bernstein._core.numbers.taylor_series cimport quotient_rule
from bernstein._evaluation.driver.chunk cimport count_work, unit_parameters
from bernstein._evaluation.driver.output cimport emit_orders
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    curve_offset, gain_of, highest_order, lowest_order, normalise_points, row_size,
)


cdef int prepare(Plan* plan) except -1 nogil:
    """Eq. 1.5 on the points (ωW, ω) is the polynomial algorithm, with no division."""
    cdef Py_ssize_t d = plan.curves.dim, x
    cdef double* point = plan.table
    normalise_points(plan, plan.table)
    while plan.curves.weights != NULL and point < plan.table + row_size(plan):
        for x in range(d):
            point[x] *= point[d]
        point += d + 1
    return 0


cdef void next_column(
    lane* points, Py_ssize_t count, const lane* t, const lane* u, Py_ssize_t vectors
) noexcept nogil:
    """Replace count + 1 points by the `count` points of the table's next column."""
    cdef lane left[GROUP]
    cdef lane ts[GROUP]
    cdef lane us[GROUP]
    cdef lane right
    cdef Py_ssize_t v, k, g, group
    for group in range(vectors // GROUP):
        v = group * GROUP
        for g in range(GROUP):
            left[g], ts[g], us[g] = points[v + g], t[v + g], u[v + g]
        for k in range(count):
            for g in range(GROUP):
                right = points[(k + 1) * vectors + v + g]
                points[k * vectors + v + g] = fma(us[g], left[g], ts[g] * right)
                left[g] = right


cdef int derivative(
    Chunk* chunk, const lane* points, Py_ssize_t order, lane* spare, lane* result
) except -1 nogil:
    """Eq. 2.5, from the order + 1 points of column n - order."""
    cdef Py_ssize_t vectors = chunk.vectors, j, v
    cdef double scale
    for j in range(1, order + 1):
        scale = (chunk.plan.curves.degree - j + 1) * gain_of(chunk.plan, j)
        for v in range((order - j + 1) * vectors):
            spare[v] = scale * (points[v + vectors] - points[v])
        points = spare
    memcpy(result, points, vectors * sizeof(lane))
    return count_work(chunk, 0.5 * order * order * vectors)


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    cdef Py_ssize_t series = (plan.top + 1) * (plan.curves.dim + 1)
    return (3 + plan.curves.degree + highest_order(plan) + series) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, vectors = chunk.vectors
    cdef bint rational = plan.curves.weights != NULL
    cdef Py_ssize_t pitch = (d + 1) * vectors, curve, x, k
    cdef lane* t = chunk.scratch
    cdef lane* u = t + vectors
    cdef lane* points = u + vectors
    cdef lane* spare = points + (n + 1) * vectors
    cdef lane* series = spare + highest_order(plan) * vectors
    cdef const double* entries

    unit_parameters(chunk, t, u)
    for curve in range(chunk.start, chunk.stop):
        for x in range(d + rational):
            entries = plan.table + curve_offset(plan, curve) + x
            for k in range(n + 1):
                fill(points + k * vectors, entries[k * plan.stride], vectors)
            for k in range(n, lowest_order(plan) - 1, -1):
                if k < n:
                    next_column(points, k + 1, t, u, vectors)
                    count_work(chunk, k * vectors)
                if k <= plan.top:
                    derivative(
                        chunk, points, k, spare, series + k * pitch + x * vectors
                    )
        if rational:
            quotient_rule(series, plan.top, n, d, vectors)
        emit_orders(chunk, curve, series, pitch)
    return 0


cdef Kernel kernel = Kernel(
    row_size, prepare, scratch_size, evaluate, GROUP, GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
