# build: once for each instruction set
"""Runs a kernel over a job: finds each parameter's curve and hands out chunks."""

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport fabs
from libc.string cimport memcpy, memset

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.lane cimport (
    WIDTH, first_entry, lane, power_of_two, splat, take_lanes,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._core.toolkit.curves cimport PERIODIC, Curves, wrapped
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, take, take_doubles, take_indices,
)
from bernstein._evaluation.driver.chunking cimport (
    BOTH_SIDES, WINDOW, Sweep, copy_run, cut_interval, enter_interval, mixes, run_chunk,
)
from bernstein._evaluation.driver.segment_search cimport find_segments
from bernstein._evaluation.driver.structs cimport (
    Chunk, Factor, Job, Kernel, Mixture, Plan,
)


cdef enum:
    # A chunk grows until its scratch fills this much of the first-level cache,
    CACHE_BYTES = 24 * 1024
    # or has this many parameters, which amortise every cost that comes once a chunk.
    LARGEST_CHUNK = 288
    # Parameters are grouped by curve this many at a time, in this many buckets.
    GROUPING = 16384
    BUCKETS = 1024
    # With more curves than this, paired parameters fill a chunk too slowly, and each
    # lane fetches its own coefficients.
    GATHER_FROM = 64


cdef struct Groups:
    # Room for GROUPING parameters, sorted by the first curve that they belong to.
    Py_ssize_t* curve
    Py_ssize_t* index
    double* t
    Factor* factors
    Py_ssize_t segment  # the one that the sweep has entered


cdef void factors(const Plan* plan, Py_ssize_t segment, Factor* out) noexcept nogil:
    """What turns each raw order into a derivative, or a Taylor coefficient, in t."""
    cdef const double* breaks = plan.curves.breaks + segment
    cdef Scaled width = scaled.normalised(
        dd.two_sum(splat(breaks[1]), splat(-breaks[0])), splat(0)
    )
    cdef Scaled factor = scaled.exactly(1)
    cdef bint raw_is_taylor = plan.curves.weights != NULL
    cdef double exponent, scale
    cdef Py_ssize_t k
    for k in range(plan.top + 1):
        if k:
            factor = scaled.divide(
                factor, scaled.multiply(width, scaled.exactly(plan.gain[k]))
            )
            if plan.taylor and not raw_is_taylor:
                factor = scaled.divide(factor, scaled.exactly(k))
            elif raw_is_taylor and not plan.taylor:
                factor = scaled.multiply(factor, scaled.exactly(k))
        exponent = first_entry(factor.exponent)
        # The nested form multiplies this into powers as small as 2^-LONGEST_CHAIN.
        out[k].exponent = exponent if fabs(exponent) > 200 else 0
        scale = first_entry(power_of_two(splat(exponent - out[k].exponent)))
        out[k].high = first_entry(factor.mantissa.high) * scale
        out[k].low = first_entry(factor.mantissa.low) * scale


cdef int run_group(
    Sweep* sweep, Groups* groups, Py_ssize_t curve, const double* t,
    const Py_ssize_t* where, Py_ssize_t offset, Py_ssize_t count,
) except -1 nogil:
    """Evaluate parameters that share their segment and, if paired, their member."""
    cdef Chunk* chunk = &sweep.chunk
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t segment = 0 if curves.segments == 1 else curve // curves.members
    cdef Py_ssize_t together = 1 if chunk.job.paired else curves.members
    chunk.start = max(curve, chunk.job.start)
    chunk.stop = min(curve + together, chunk.job.stop)
    if chunk.start >= chunk.stop:
        return 0
    if chunk.job.done >= 0 and chunk.job.segment == NULL:
        if 0 < segment < curves.segments - 1:
            return 0  # what an earlier stage has left lies outside the domain
    chunk.origin_column = curve * curves.dim
    if segment != groups.segment:
        groups.segment = segment
        enter_interval(sweep, segment)
        factors(chunk.plan, segment, groups.factors)
        chunk.factors = groups.factors
    return cut_interval(sweep, t, where, offset, count)


cdef void find_members(
    const Chunk* chunk, Py_ssize_t offset, Py_ssize_t count, Py_ssize_t* out
) noexcept nogil:
    cdef const Job* job = chunk.job
    cdef Py_ssize_t members = chunk.plan.curves.members, size, i
    cdef Py_ssize_t member = (job.cycle + offset) % members
    if job.member != NULL:
        for i in range(count):
            out[i] = job.member[offset + i]
    else:
        while count:
            size = min(count, members - member)
            for i in range(size):
                out[i] = member + i
            out, count, member = out + size, count - size, 0


cdef int run_grouped(
    Sweep* sweep, Groups* groups, Py_ssize_t offset, Py_ssize_t count
) except -1 nogil:
    """Bring together the parameters of each curve, by a counting sort if need be."""
    cdef const Job* job = sweep.chunk.job
    cdef const Curves* curves = &sweep.chunk.plan.curves
    cdef Py_ssize_t* curve = groups.curve
    cdef const double* t = job.t + offset
    cdef Py_ssize_t starts[BUCKETS + 1]
    cdef Py_ssize_t i, at, descents = 0
    # Until it is used, `curve` counts in steps of `unit`.
    cdef Py_ssize_t unit = 1 if job.paired else curves.members
    cdef bint periodic = job.extrapolation == PERIODIC

    if periodic:
        for i in range(count):
            groups.t[i] = wrapped(curves, t[i])
    if job.segment != NULL:
        memcpy(curve, job.segment + offset, count * sizeof(Py_ssize_t))
    else:
        find_segments(curves, <const double*>groups.t if periodic else t, count, curve)
    if job.paired:
        find_members(&sweep.chunk, offset, count, curve + count)
        for i in range(count):
            curve[i] = curve[i] * curves.members + curve[count + i]
    for i in range(1, count):
        descents += curve[i] < curve[i - 1]
    cdef bint moved = periodic or descents > 2
    if moved:
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[curve[i] % BUCKETS + 1] += 1
        for i in range(BUCKETS):
            starts[i + 1] += starts[i]
        for i in range(count):
            at = starts[curve[i] % BUCKETS]
            starts[curve[i] % BUCKETS] += 1
            groups.t[at] = wrapped(curves, t[i]) if periodic else t[i]
            groups.index[at] = offset + i
            curve[count + at] = curve[i]
        t, curve = groups.t, curve + count

    at = 0
    for i in range(1, count + 1):
        if i == count or curve[i] != curve[at]:
            run_group(
                sweep, groups, curve[at] * unit, t + at,
                groups.index + at if moved else NULL, offset + at, i - at,
            )
            at = i
    return 0


cdef int run_gathered(Sweep* sweep, Groups* groups) except -1 nogil:
    """Paired parameters in their own order, each lane with a curve of its own."""
    cdef Chunk* chunk = &sweep.chunk
    cdef const Job* job = chunk.job
    cdef Py_ssize_t offset = 0, size, i
    while offset < job.count:
        size = min(sweep.capacity, job.count - offset)
        if size > copy_run(
            chunk.t, job.t + offset, size, sweep.low[0], sweep.high[1]
        ):
            run_grouped(sweep, groups, offset, size)
        else:
            find_members(chunk, offset, size, groups.curve)
            for i in range(size, min(size + 4 * WIDTH, sweep.capacity)):
                groups.curve[i] = groups.curve[size - 1]
            chunk.start, chunk.stop, chunk.origin_column = 0, 1, 0
            chunk.where, chunk.offset, chunk.curve = NULL, offset, groups.curve
            run_chunk(sweep, BOTH_SIDES, size)
            chunk.curve = NULL
        offset += size
    return 0


cdef inline bint can_gather(const Sweep* sweep) noexcept nogil:
    cdef const Curves* curves = &sweep.chunk.plan.curves
    cdef const Job* job = sweep.chunk.job
    return (
        job.paired and job.extrapolation != PERIODIC and curves.segments == 1
        and job.stop - job.start == curves.members > GATHER_FROM
        and mixes(sweep, Mixture.CURVES)
    )


cdef Py_ssize_t chunk_vectors(
    const Kernel* kernel, const Plan* plan, Py_ssize_t count
) noexcept nogil:
    if kernel.fewest == 0:
        return 1
    cdef Py_ssize_t needed = ((count - 1) // WIDTH + kernel.group) & -kernel.group
    if needed <= kernel.fewest:
        return needed
    cdef Py_ssize_t each = kernel.scratch_size(plan, 2) - kernel.scratch_size(plan, 1)
    if each > 65536:  # at such degrees memory matters more than latency
        return kernel.group
    cdef int fitting = <int>CACHE_BYTES // <int>(max(each, 1) * sizeof(lane))
    cdef int fewest = kernel.fewest
    return min(needed, max(min(fitting, LARGEST_CHUNK // WIDTH) // fewest, 1) * fewest)


cdef int run(const Kernel* kernel, const Plan* plan, Job* job) except -1 nogil:
    cdef Workspace work
    open_workspace(&work)
    try:
        return run_in(&work, kernel, plan, job)
    finally:
        close_workspace(&work)


cdef inline int run_in(
    Workspace* work, const Kernel* kernel, const Plan* plan, Job* job
) except -1 nogil:
    cdef Py_ssize_t vectors = chunk_vectors(kernel, plan, job.count), offset, group
    cdef Py_ssize_t grouped = min(job.count, GROUPING) + LARGEST_CHUNK
    cdef lane window[WINDOW / WIDTH]
    cdef Py_ssize_t indices[WINDOW]
    cdef Sweep sweep
    cdef Groups groups
    cdef Chunk* chunk = &sweep.chunk
    sweep.kernel, sweep.capacity = kernel, vectors * WIDTH
    sweep.window, sweep.indices = &window[0], &indices[0]
    chunk.plan, chunk.job, chunk.factors = plan, job, plan.factors
    chunk.curve, chunk.work = NULL, 0
    chunk.t = take_lanes(work, vectors)
    chunk.scratch = take_lanes(work, max(kernel.scratch_size(plan, vectors), vectors))
    groups.segment, groups.factors = 0, NULL
    enter_interval(&sweep, 0)
    if plan.curves.segments == 1 and not job.paired and job.extrapolation != PERIODIC:
        return run_group(&sweep, &groups, 0, job.t, NULL, 0, job.count)
    groups.t, groups.index = take_doubles(work, grouped), take_indices(work, grouped)
    groups.curve = take_indices(work, 2 * grouped)
    groups.factors = <Factor*>take(work, plan.top + 1, sizeof(Factor))
    if can_gather(&sweep):
        return run_gathered(&sweep, &groups)
    for group in range((job.count + GROUPING - 1) // GROUPING):
        offset = group * GROUPING
        run_grouped(&sweep, &groups, offset, min(GROUPING, job.count - offset))
    return 0


SWEEP = PyCapsule_New(<void*>run, "SweepFunction", NULL)
FACTORS = PyCapsule_New(<void*>factors, "FactorFunction", NULL)
LANE_WIDTH = WIDTH
