# build: once for each instruction set
"""The geometric scheme (Eq. 1.9), and Algorithm 2.1 for polynomial derivatives."""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers.lane cimport GROUP, lane
from bernstein._evaluation.driver.chunk cimport ratios
from bernstein._evaluation.driver.output cimport emit
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.driver.table cimport (
    Walk, curve_offset, normalise_points, row_of, size_of_all_rows, walk,
)
from bernstein._evaluation.paper.scheme cimport scheme_fractions, scheme_point


cdef int prepare(Plan* plan) except -1 nogil:
    """The control vectors of Eq. 2.4."""
    cdef Py_ssize_t n = plan.curves.degree, j, entry
    cdef const double* below
    cdef double* row
    cdef double scale
    normalise_points(plan, plan.table)
    for j in range(1, plan.top + 1):
        below, row = row_of(plan, j - 1), row_of(plan, j)
        scale = (n - j + 1) * plan.gain[j]
        for entry in range((n - j + 1) * plan.stride):
            row[entry] = scale * (below[entry + plan.stride] - below[entry])
    return 0


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return (2 + plan.curves.degree + plan.curves.dim) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, vectors = chunk.vectors, j, n, curve, x
    cdef bint rational = plan.curves.weights != NULL
    cdef lane* s = chunk.scratch
    cdef lane* point = s + vectors
    cdef lane* h = point + d * vectors
    cdef const double* entries
    cdef Walk weights

    ratios(chunk, s)
    for j in range(plan.first, plan.top + 1):
        n = plan.curves.degree - j
        if not rational:
            # Remark 2.1: these serve every curve.
            scheme_fractions(h, s, n, NULL, vectors)
        for curve in range(chunk.start, chunk.stop):
            entries = row_of(plan, j) + curve_offset(plan, curve)
            if rational:
                weights = walk(chunk, entries + d, n)
                scheme_fractions(h, s, n, &weights, vectors)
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
