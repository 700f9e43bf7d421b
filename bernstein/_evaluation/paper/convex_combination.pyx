# build: once for each instruction set
"""Eq. 1.10 over any non-negative basis, by Algorithm 1.1 of Woźny and Chudy."""

cimport numpy as cnp

from bernstein._core.arrays cimport floats_of
from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, equal, fill, fma, gather, lane, larger, select, splat, take_lanes,
)
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace, spend

cnp.import_array()

cdef enum:
    ROWS = GROUP * WIDTH


cdef void combine_rows(
    lane* q, const double* points, const double* weights, const double** rows,
    Py_ssize_t count, Py_ssize_t d,
) noexcept nogil:
    """q[x] for ROWS rows of basis values; the pointers in `rows` are used up."""
    cdef lane total[GROUP]
    cdef lane largest[GROUP]
    cdef lane term, divisor, h, rest
    cdef Py_ssize_t k, g, x, i
    fill(largest, 0, GROUP)
    for _ in range(count):
        for g in range(GROUP):
            largest[g] = larger(largest[g], gather(rows + g * WIDTH))
        for i in range(ROWS):
            rows[i] += 1
    for i in range(ROWS):
        rows[i] -= count
    fill(total, 0, GROUP)
    fill(q, 0, d * GROUP)
    for k in range(count):
        for g in range(GROUP):
            # Relative to the largest value, no term overflows.
            term = gather(rows + g * WIDTH) / largest[g] * weights[k]
            divisor = total[g] + term
            # Leading terms that vanish are skipped.
            divisor = select(equal(divisor, splat(0)), splat(1), divisor)
            h, rest = term / divisor, total[g] / divisor
            total[g] = total[g] + term
            for x in range(d):
                q[x * GROUP + g] = fma(rest, q[x * GROUP + g], h * points[k * d + x])
        for i in range(ROWS):
            rows[i] += 1


cdef int combine_all(
    Workspace* work, const double* points, const double* weights, const double* values,
    Py_ssize_t size, Py_ssize_t count, Py_ssize_t d, double* out,
) except -1 nogil:
    cdef const double* rows[ROWS]
    cdef Py_ssize_t start = 0, i, x
    cdef lane* q = take_lanes(work, d * GROUP)
    while start < size:
        for i in range(ROWS):
            rows[i] = values + min(start + i, size - 1) * count
        combine_rows(q, points, weights, rows, count, d)
        for i in range(min(ROWS, size - start)):
            for x in range(d):
                out[(start + i) * d + x] = (<double*>q)[x * ROWS + i]
        start += ROWS
        spend(work, ROWS * count * (d + 1))
    return 0


def combine(
    cnp.ndarray points, cnp.ndarray weights, cnp.ndarray basis_values, cnp.ndarray out
):
    """Fill out (rows, d) from points (N + 1, d) and basis_values (rows, N + 1)."""
    cdef Workspace work
    open_workspace(&work)
    try:
        combine_all(
            &work, floats_of(points), floats_of(weights), floats_of(basis_values),
            out.shape[0], points.shape[0], points.shape[1], floats_of(out),
        )
    finally:
        close_workspace(&work)
