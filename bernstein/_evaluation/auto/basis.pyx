# build: once for each instruction set
"""All Bernstein polynomials of one degree, with derivatives by Eq. 2.8.

Moderate degrees multiply powers. At high degrees those could underflow, and the values
come from the paper's scheme.
"""

from cpython.pycapsule cimport PyCapsule_New

from bernstein._core.numbers.lane cimport GROUP, lane
from bernstein._evaluation.auto.basis_products cimport (
    basis_mixes, basis_scratch_size, basis_table_size, evaluate_basis, prepare_basis,
)
from bernstein._evaluation.driver.chunk cimport ratios
from bernstein._evaluation.driver.output cimport emit
from bernstein._evaluation.driver.structs cimport Chunk, Kernel, Plan
from bernstein._evaluation.paper.scheme cimport differentiate_basis, scheme_basis


cdef Py_ssize_t scratch_size(const Plan* plan, Py_ssize_t vectors) noexcept nogil:
    return (3 + plan.curves.degree) * vectors


cdef int evaluate(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t n = plan.curves.degree, vectors = chunk.vectors, k
    cdef lane* s = chunk.scratch
    cdef lane* spare = s + vectors
    cdef lane* b = spare + vectors

    ratios(chunk, s)
    scheme_basis(b, s, spare, n, chunk.mirrored, vectors)
    for k in range(1, plan.top + 1):
        differentiate_basis(b, spare, n, plan.gain[k], vectors)
    return emit(chunk, plan.top, 0, n + 1, b, chunk.factors[plan.top].high)


cdef Kernel products = Kernel(
    basis_table_size, prepare_basis, basis_scratch_size, evaluate_basis, GROUP, GROUP,
    basis_mixes,
)
PRODUCTS = PyCapsule_New(&products, "Kernel", NULL)

cdef Kernel scheme = Kernel(NULL, NULL, scratch_size, evaluate, 1, GROUP, NULL)
SCHEME = PyCapsule_New(&scheme, "Kernel", NULL)
