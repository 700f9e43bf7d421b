# The nested form for consecutive polynomial curves, each at its own parameter. Lanes
# run across the columns, so that the table is read and the output written in order.
# A batch that is called with paired=True takes 3 times as long without it.

from bernstein._core.numbers.lane cimport (
    WIDTH, fetch_ahead, fma, gather, lane, less, load, save, select, splat,
)
from bernstein._evaluation.driver.chunk cimport Ends, count_work, ends_of, near_distance
from bernstein._evaluation.driver.output cimport column_start, position
from bernstein._evaluation.driver.structs cimport Chunk, Plan
from bernstein._evaluation.driver.table cimport row_of


cdef enum:
    # In curves. The processor's own prefetching stops between one chunk and the next.
    AHEAD = 128


cdef struct Stream:
    double* out
    const double* row
    const double* origin
    const double* source  # the caller's parameters
    const lane* t
    # NULL at low degree. There they are computed on the way, while the table arrives.
    const lane* s
    const lane* scale
    Py_ssize_t stride, vectors
    Ends ends
    double factor


cdef inline bint suits_paired(const Chunk* chunk) noexcept nogil:
    return (
        chunk.curve != NULL and chunk.job.member == NULL
        and chunk.plan.curves.dim <= 3 and chunk.size % WIDTH == 0
        and chunk.curve[chunk.size - 1] == chunk.curve[0] + chunk.size - 1
    )


cdef inline lane _repeated(const lane* x, Py_ssize_t d, Py_ssize_t part) noexcept nogil:
    """One of the d lanes that hold each entry of x d times over."""
    cdef const double* sources[WIDTH]
    cdef Py_ssize_t i
    for i in range(WIDTH):
        sources[i] = <const double*>x + (part * WIDTH + i) // d
    return gather(sources)


cdef inline void _run(Stream stream, Py_ssize_t m, Py_ssize_t d) noexcept nogil:
    """`d` must be a constant."""
    cdef Py_ssize_t v, part, j, at = 0
    cdef const double* row
    cdef lane mirrored, s, total, near, far, ratio, scale
    for v in range(stream.vectors):
        if stream.s != NULL:
            ratio, scale = stream.s[v], stream.scale[v]
        else:
            near = near_distance(stream.ends, stream.t[v])
            far = 1.0 - near
            ratio, scale = near / far, far if m else splat(1)
            for _ in range(m - 1):
                scale = scale * far
            scale = scale * stream.factor
        for j in range(m + 1):
            fetch_ahead(stream.row + at + j * stream.stride, AHEAD * d)
        fetch_ahead(stream.out + at, AHEAD * d)
        fetch_ahead(stream.source + v * WIDTH, AHEAD)
        for part in range(d):
            row = stream.row + at
            mirrored = less(splat(stream.ends.middle), _repeated(stream.t + v, d, part))
            s = _repeated(&ratio, d, part)
            total = select(mirrored, load(row), load(row + m * stream.stride))
            for j in range(1, m + 1):
                total = fma(total, s, select(
                    mirrored,
                    load(row + j * stream.stride),
                    load(row + (m - j) * stream.stride),
                ))
            total = total * _repeated(&scale, d, part)
            total = total + (
                splat(0) if stream.origin == NULL else load(stream.origin + at)
            )
            save(stream.out + at, total)
            at += WIDTH


cdef inline void _run_any(Stream stream, Py_ssize_t m, Py_ssize_t d) noexcept nogil:
    if d == 1:
        _run(stream, m, 1)
    elif d == 2:
        _run(stream, m, 2)
    else:
        _run(stream, m, 3)


cdef inline int evaluate_paired(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t m, const lane* s, const lane* scale
) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t d = plan.curves.dim, column = chunk.curve[0] * d
    cdef Stream stream
    stream.out = column_start(chunk, order, 0) + position(chunk, 0)
    stream.row, stream.stride = row_of(plan, order) + column, plan.stride
    stream.origin = NULL
    if order == 0 and plan.survey.origin != NULL:
        stream.origin = plan.survey.origin + column
    stream.source = chunk.job.t + chunk.offset
    stream.t, stream.s, stream.scale = chunk.t, s, scale
    stream.vectors, stream.ends = chunk.size // WIDTH, ends_of(chunk)
    stream.factor = chunk.factors[order].high
    if m == 3:  # the commonest degree gets its loop unrolled
        _run_any(stream, 3, d)
    else:
        _run_any(stream, m, d)
    return count_work(chunk, d * chunk.vectors * (m + 8.0))
