# The nested form for consecutive polynomial curves, each at its own parameter. Lanes run
# across the columns, so that the table and the output are read and written in order.

from bernstein._kernels.simd.chunk cimport Ends, ends_of, near_distance, spend
from bernstein._kernels.simd.job cimport Chunk, Plan
from bernstein._kernels.simd.lane cimport (
    WIDTH, fma, lane, less, load, save, select, splat,
)
from bernstein._kernels.simd.output cimport column_start, interleave, position
from bernstein._kernels.simd.table cimport row_of

cdef enum:
    # A parameter is repeated for each coordinate, within the nested form's scratch.
    MOST_COORDINATES = 8


cdef inline bint suits_paired(const Chunk* chunk) noexcept nogil:
    cdef Py_ssize_t d = chunk.plan.curves.dim, k
    if chunk.curve == NULL or chunk.job.member != NULL or chunk.plan.keep_degree:
        return False
    for k in range(chunk.plan.first, chunk.plan.top + 1):
        if chunk.factors[k].exponent != 0:
            return False
    return (
        d <= MOST_COORDINATES and chunk.size * d % WIDTH == 0
        and chunk.curve[chunk.size - 1] == chunk.curve[0] + chunk.size - 1
    )


cdef inline void _one_order(
    double* out, const double* row, Py_ssize_t stride, Py_ssize_t m, const lane* t,
    Ends ends, double factor, const double* origin, Py_ssize_t vectors,
) noexcept nogil:
    cdef Py_ssize_t v, j
    cdef lane mirrored, near, far, s, power, total
    for v in range(vectors):
        mirrored = less(splat(ends.middle), t[v])
        near = near_distance(ends, t[v])
        far = 1.0 - near
        s, power = near / far, splat(1)
        total = select(mirrored, load(row), load(row + m * stride))
        for j in range(1, m + 1):
            total = fma(
                total, s,
                select(mirrored, load(row + j * stride), load(row + (m - j) * stride)),
            )
            power = power * far
        total = total * (power * factor)
        save(out, total + (splat(0) if origin == NULL else load(origin + v * WIDTH)))
        row += WIDTH
        out += WIDTH


cdef inline int evaluate_paired(Chunk* chunk) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, column = chunk.curve[0] * d, k, m
    cdef Py_ssize_t vectors = chunk.size * d // WIDTH
    cdef Ends ends = ends_of(chunk)
    cdef const lane* t = chunk.t
    cdef const double* origin
    cdef const double* row
    cdef double* out
    cdef double factor
    ends.both_sides = True
    if d == 2:
        interleave(<double*>chunk.scratch, 2, NULL, t, 0, 2, chunk.size)
    elif d > 2:
        interleave(<double*>chunk.scratch, d, NULL, t, 0, d, chunk.size)
    if d > 1:
        t = chunk.scratch
    for k in range(plan.first, plan.top + 1):
        out = column_start(chunk, k, 0) + position(chunk, 0)
        row, m = row_of(plan, k) + column, plan.curves.degree - k
        factor, origin = chunk.factors[k].high, NULL
        if k == 0 and plan.curves.origin != NULL:
            origin = plan.curves.origin + column
        if m == 3:  # the commonest degree gets its loop unrolled
            _one_order(out, row, plan.stride, 3, t, ends, factor, origin, vectors)
        else:
            _one_order(out, row, plan.stride, m, t, ends, factor, origin, vectors)
        spend(chunk, vectors * (m + 8.0))
    return 0
