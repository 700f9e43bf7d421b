# What every kernel needs from a chunk: its parameters on [0, 1], and a way to stop.

from cpython.exc cimport PyErr_CheckSignals

from bernstein._core.numbers.lane cimport lane, less, select, splat
from bernstein._core.workspace cimport WORK_BETWEEN_POLLS
from bernstein._evaluation.driver.structs cimport Chunk, Factor, Plan


cdef struct Ends:
    # A copy that the compiler can keep in registers while lanes are stored.
    double near, far, middle, scale
    bint both_sides


cdef inline Ends ends_of(const Chunk* chunk) noexcept nogil:
    return Ends(
        chunk.near_end, chunk.far_end, chunk.middle,
        1 / (chunk.far_end - chunk.near_end), chunk.both_sides,
    )


cdef inline lane near_distance(Ends ends, lane t) noexcept nogil:
    """t on [0, 1], or 1 - t past the middle.

    Measuring from the nearer end keeps it accurate, and exactly zero at the end.
    """
    cdef lane distance = t - ends.near
    if ends.both_sides:
        distance = select(less(splat(ends.middle), t), ends.far - t, distance)
    return distance * ends.scale


cdef inline void distances(const Chunk* chunk, lane* near, lane* far) noexcept nogil:
    """The distances from the nearer end and from the other one, which sum to 1."""
    cdef Ends ends = ends_of(chunk)
    cdef Py_ssize_t v
    for v in range(chunk.vectors):
        near[v] = near_distance(ends, chunk.t[v])
        far[v] = 1.0 - near[v]


cdef inline void unit_parameters(const Chunk* chunk, lane* t, lane* u) noexcept nogil:
    """t and u = 1 - t on [0, 1], whichever end is nearer."""
    if chunk.mirrored:
        distances(chunk, u, t)
    else:
        distances(chunk, t, u)


cdef inline void ratios(const Chunk* chunk, lane* s) noexcept nogil:
    """s = near / far, which lies in [0, 1] for parameters on the chunk's side."""
    cdef Ends ends = ends_of(chunk)
    cdef const lane* t = chunk.t
    cdef Py_ssize_t v
    cdef lane near, far, mirrored
    for v in range(chunk.vectors):
        near, far = t[v] - ends.near, ends.far - t[v]
        if ends.both_sides:
            mirrored = less(splat(ends.middle), t[v])
            near, far = select(mirrored, far, near), select(mirrored, near, far)
        s[v] = near / far


cdef inline bint needs_no_scaling(
    const Plan* plan, const Factor* factors
) noexcept nogil:
    """Whether no column and no wanted order has a power of two of its own."""
    cdef Py_ssize_t k
    for k in range(plan.first, plan.top + 1):
        if factors[k].exponent != 0:
            return False
    return plan.survey.exponent == NULL


cdef inline int count_work(Chunk* chunk, double operations) except -1 nogil:
    """Count vector operations, and look for Ctrl-C as often as `spend` does."""
    chunk.work += operations
    if chunk.work > WORK_BETWEEN_POLLS:
        chunk.work = 0
        with gil:
            PyErr_CheckSignals()
            if chunk.job.cancelled != NULL and chunk.job.cancelled[0]:
                raise InterruptedError
    return 0
