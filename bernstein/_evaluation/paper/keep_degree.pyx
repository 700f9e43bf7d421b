# build: once for each instruction set
"""Algorithm 2.2: every derivative in degree n, so that one set of h_i serves all."""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers.lane cimport GROUP, lane
from bernstein._evaluation.driver.chunk cimport ratios
from bernstein._evaluation.driver.output cimport emit
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    curve_offset, normalise_points, row_of, size_of_all_rows, walk,
)
from bernstein._evaluation.paper.scheme cimport (
    differentiate_keeping_degree, scheme_fractions, scheme_point,
)


cdef int prepare(Plan* plan) except -1 nogil:
    cdef Py_ssize_t j, column
    normalise_points(plan, plan.table)
    for j in range(1, plan.top + 1):
        for column in range(plan.stride):
            differentiate_keeping_degree(
                row_of(plan, j - 1) + column, row_of(plan, j) + column, plan.stride,
                plan.curves.degree, plan.gain[j],
            )
    return 0


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return (2 + plan.curves.degree + plan.curves.dim) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, d = plan.curves.dim, vectors = chunk.vectors
    cdef Py_ssize_t j, curve, x
    cdef lane* s = chunk.scratch
    cdef lane* point = s + vectors
    cdef lane* h = point + d * vectors
    cdef const double* entries

    ratios(chunk, s)
    scheme_fractions(h, s, n, NULL, vectors)  # Remark 1.1: once for all
    for j in range(plan.first, plan.top + 1):
        for curve in range(chunk.start, chunk.stop):
            entries = row_of(plan, j) + curve_offset(plan, curve)
            for x in range(d):
                scheme_point(
                    point + x * vectors, h, walk(chunk, entries + x, n), n, vectors
                )
            emit(chunk, j, curve * d, d, point, chunk.factors[j].high)
    return 0


cdef Kernel kernel = Kernel(
    size_of_all_rows, prepare, scratch_size, evaluate, GROUP, 4 * GROUP, NULL
)
KERNEL = PyCapsule_New(&kernel, "Kernel", NULL)
