# build: once for each instruction set
"""Floater's first and second derivative from the whole de Casteljau table: O(n²)."""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers.lane cimport GROUP, fill, lane
from bernstein._evaluation.driver.chunk cimport count_work, unit_parameters
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    curve_offset, highest_order, prepare_points, row_size,
)
from bernstein._evaluation.paper.floater_formulas cimport finish_floater, rational_step


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return (2 + (plan.curves.degree + 4) * (plan.curves.dim + 1)) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t pitch = (d + 1) * vectors, curve, k, x
    cdef lane* t = chunk.scratch
    cdef lane* u = t + vectors
    cdef lane* series = u + vectors
    cdef lane* column = series + 3 * pitch
    cdef const double* entries

    unit_parameters(chunk, t, u)
    for curve in range(chunk.start, chunk.stop):
        for k in range(n + 1):
            entries = plan.table + k * plan.stride + curve_offset(plan, curve)
            for x in range(d + 1):
                fill(column + k * pitch + x * vectors, entries[x], vectors)
        for k in range(n, highest_order(plan), -1):
            rational_step(column, k, t, u, d, vectors)
            count_work(chunk, 2 * k * pitch)
        finish_floater(chunk, curve, column, t, u, series)
    return 0


cdef Kernel kernel = Kernel(
    row_size, prepare_points, scratch_size, evaluate, 1, GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
