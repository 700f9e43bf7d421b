# build: once for each instruction set
"""The direct kernel: takes parameters a block at a time, in the order they come in.

At low degree, sorting parameters by segment and side costs more than evaluating them.
One polynomial runs in the centred form, and a spline fetches a segment for each lane.
Without it, curves of low degree take twice as long, and splines 10 times.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport fabs

from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, any_sign, either, equal, fma, lane, load, outside, repeat_last,
    save, select, splat,
)
from bernstein._core.toolkit.curves cimport PERIODIC, Curves, wrapped
from bernstein._evaluation.auto.direct.centred_form cimport (
    evaluate_centred, takes_one_pass,
)
from bernstein._evaluation.auto.direct.centred_table cimport (
    centred_table_size, runs_backwards, write_centred_table,
)
from bernstein._evaluation.auto.direct.spline_form cimport (
    SPLINE_BLOCK, evaluate_spline, spline_table_size, write_spline_table,
)
from bernstein._evaluation.driver.chunk cimport count_work
from bernstein._evaluation.driver.chunking cimport reach_beyond
from bernstein._evaluation.driver.output cimport settle_stray
from bernstein._evaluation.driver.structs cimport DECLINED, Chunk, Job, Kernel, Plan
from bernstein._evaluation.driver.tiles cimport TILE


cdef enum:
    # A block's parameters and one order of its results fit the first-level cache.
    BLOCK_DOUBLES = 2048
    LARGEST_BLOCK = BLOCK_DOUBLES // 2
    # Parameters that are read only once need no room, and need not stay in the cache.
    STREAMED_BLOCK = 16 * LARGEST_BLOCK


cdef Py_ssize_t table_size(const Plan* plan) noexcept nogil:
    if plan.curves.segments > 1:
        return spline_table_size(plan)
    return centred_table_size(plan)


cdef int prepare(Plan* plan) except -1 nogil:
    cdef double end = plan.curves.breaks[1], width = end - plan.curves.breaks[0]
    if plan.curves.segments > 1:
        write_spline_table(plan)
        return 0
    if not (1e-100 < width and fabs(end) + width < 1e100):
        return DECLINED
    return write_centred_table(plan)


cdef const double* read_block(
    const Chunk* chunk, double* room, Py_ssize_t padded
) noexcept nogil:
    """The parameters, wrapped if periodic, with the last repeated up to `padded`."""
    cdef const double* t = chunk.job.t + chunk.offset
    cdef Py_ssize_t i
    if chunk.job.extrapolation == PERIODIC:
        for i in range(chunk.size):
            room[i] = wrapped(&chunk.plan.curves, t[i])
    elif chunk.size < padded:
        for i in range(chunk.size):
            room[i] = t[i]
    else:
        return t
    repeat_last(room, chunk.size, padded // WIDTH)
    return room


cdef void settle_strays(
    Chunk* chunk, const double* t, double low, double high
) noexcept nogil:
    """See to the parameters outside low..high, whose results are not yet right."""
    cdef const Curves* curves = &chunk.plan.curves
    cdef Chunk end = chunk[0]
    cdef Py_ssize_t v, i
    end.middle = low
    for v in range((chunk.size + WIDTH - 1) // WIDTH):
        if (v + 1) * WIDTH <= chunk.size and not any_set(
            outside(load(t + v * WIDTH), splat(low), splat(high))
        ):
            continue
        for i in range(v * WIDTH, min((v + 1) * WIDTH, chunk.size)):
            if not low <= t[i] <= high:
                end.start = (t[i] > low) * (curves.segments - 1) * curves.members
                end.stop = end.start + curves.members
                end.origin_column = end.start * curves.dim
                settle_stray(&end, t[i], chunk.offset + i)


cdef bint to_unit_interval(
    double* out, const double* t, Py_ssize_t count, const Curves* curves
) noexcept nogil:
    """True if some parameter lies outside the domain."""
    cdef double start = curves.breaks[0], end = curves.breaks[1]
    cdef bint backwards = runs_backwards(curves)
    cdef double zero = curves.breaks[backwards], one = curves.breaks[1 - backwards]
    cdef lane scale = splat(1 / (one - zero))
    cdef lane own, short = splat(0)
    cdef Py_ssize_t v, at
    for v in range((count + WIDTH - 1) // WIDTH):
        at = min(v * WIDTH, count - WIDTH)
        own = load(t + at)
        short = either(short, either(own - start, end - own))
        # The width times its reciprocal may round to just below 1.
        own = select(equal(own, splat(one)), splat(1), fma(own - zero, scale, splat(0)))
        save(out + at, own)
    return any_sign(short)


cdef int run_centred(Chunk* chunk, double low, double high) except -1 nogil:
    cdef const Job* job = chunk.job
    cdef const double* breaks = chunk.plan.curves.breaks
    cdef bint unit = breaks[0] == 0 and breaks[1] == 1, strays
    cdef Py_ssize_t most = BLOCK_DOUBLES // (job.inner + 1) // TILE * TILE, done = 0
    cdef double room[LARGEST_BLOCK]
    cdef double on_unit[LARGEST_BLOCK]
    cdef double spare[BLOCK_DOUBLES]
    cdef const double* t
    if unit and job.extrapolation != PERIODIC and takes_one_pass(chunk):
        most = STREAMED_BLOCK
    while done < job.count:
        # A last block that is shorter than a tile reaches back into the one before.
        chunk.offset = max(min(done, job.count - TILE), 0)
        chunk.size = min(most, job.count - chunk.offset)
        t = read_block(chunk, room, TILE)
        strays = not unit and to_unit_interval(
            on_unit, t, max(chunk.size, TILE), &chunk.plan.curves
        )
        if evaluate_centred(chunk, t if unit else &on_unit[0], spare) or strays:
            settle_strays(chunk, t, low, high)
        done = chunk.offset + chunk.size
        count_work(chunk, 4.0 * chunk.size * chunk.plan.stride * (job.last + 1))
    return 0


cdef int run_spline(Chunk* chunk, double low, double high) except -1 nogil:
    cdef double room[SPLINE_BLOCK]
    cdef double reachable[SPLINE_BLOCK]
    cdef const double* t
    cdef lane own, stray, strays, stand_in = splat(chunk.plan.curves.breaks[0])
    cdef Py_ssize_t v
    while chunk.offset < chunk.job.count:
        chunk.size = min(SPLINE_BLOCK, chunk.job.count - chunk.offset)
        chunk.vectors = (chunk.size + WIDTH - 1) // WIDTH
        t, strays = read_block(chunk, room, chunk.vectors * WIDTH), splat(0)
        for v in range(chunk.vectors):
            own = load(t + v * WIDTH)
            stray = outside(own, splat(low), splat(high))
            save(&reachable[v * WIDTH], select(stray, stand_in, own))
            strays = either(strays, stray)
        evaluate_spline(chunk, reachable)
        if any_set(strays):
            settle_strays(chunk, t, low, high)
        chunk.offset += chunk.size
    return 0


cdef int run(const Kernel* kernel, const Plan* plan, Job* job) except -1 nogil:
    cdef const double* first = plan.curves.breaks
    cdef const double* last = first + plan.curves.segments - 1
    cdef double low = reach_beyond(job, first[0], first[1])
    cdef double high = reach_beyond(job, last[1], last[0])
    cdef Chunk chunk
    chunk.plan, chunk.job, chunk.work = plan, job, 0
    chunk.start, chunk.stop, chunk.origin_column = 0, plan.curves.members, 0
    chunk.offset, chunk.where = 0, NULL
    if plan.curves.segments > 1:
        return run_spline(&chunk, low, high)
    return run_centred(&chunk, low, high)


cdef Kernel direct = Kernel(table_size, prepare, NULL, NULL, 1, 0, NULL)
KERNEL = PyCapsule_New(&direct, "Kernel", NULL)
SWEEP = PyCapsule_New(<void*>run, "SweepFunction", NULL)
