# build: once for each instruction set
"""Section 3.1: the geometric scheme gives the column that Floater's formulas need."""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers.lane cimport GROUP, lane
from bernstein._evaluation.driver.chunk cimport ratios, unit_parameters
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    Walk, curve_offset, highest_order, prepare_points, row_size, walk,
)
from bernstein._evaluation.paper.floater_formulas cimport finish_floater
from bernstein._evaluation.paper.scheme cimport scheme_fractions, scheme_point


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return (3 + 6 * (plan.curves.dim + 1) + 2 * (plan.curves.degree + 1)) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t depth = highest_order(plan), m = plan.curves.degree - depth
    cdef Py_ssize_t pitch = (d + 1) * vectors, curve, k, x
    cdef lane* t = chunk.scratch
    cdef lane* u = t + vectors
    cdef lane* s = u + vectors
    cdef lane* series = s + vectors
    cdef lane* column = series + 3 * pitch
    cdef lane* plain_h = column + 3 * pitch
    cdef lane* h = plain_h + (m + 1) * vectors
    cdef const double* entries
    cdef Walk weights

    ratios(chunk, s)
    unit_parameters(chunk, t, u)
    if depth:
        scheme_fractions(plain_h, s, m, NULL, vectors)
    for curve in range(chunk.start, chunk.stop):
        # W^(m)_k is the rational curve with points k..k + m, and ω^(m)_k is the
        # polynomial curve with their weights.
        for k in range(depth + 1):
            entries = plan.table + k * plan.stride + curve_offset(plan, curve)
            weights = walk(chunk, entries + d, m)
            scheme_fractions(h, s, m, &weights, vectors)
            for x in range(d + (depth > 0)):
                scheme_point(
                    column + k * pitch + x * vectors, h if x < d else plain_h,
                    walk(chunk, entries + x, m), m, vectors,
                )
        finish_floater(chunk, curve, column, t, u, series)
    return 0


cdef Kernel kernel = Kernel(
    row_size, prepare_points, scratch_size, evaluate, GROUP, 2 * GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
