# What every method needs from a chunk: its parameters on [0, 1], and a way to stop.

from cpython.exc cimport PyErr_CheckSignals

from bernstein._kernels.simd.job cimport Chunk
from bernstein._kernels.simd.lane cimport lane, less, select, splat


cdef inline void distances(const Chunk* chunk, lane* near, lane* far) noexcept nogil:
    """The distance of each parameter from the nearer end and from the other one.

    These are t and 1 - t on [0, 1], swapped in a mirrored chunk. Measuring from the
    nearer end keeps the small distance accurate, and exactly zero at the end.
    """
    cdef double near_end = chunk.near_end, far_end = chunk.far_end
    cdef double scale = 1 / (far_end - near_end)
    cdef const lane* t = chunk.t
    cdef Py_ssize_t v, vectors = chunk.vectors
    cdef lane x
    if chunk.curve == NULL:
        for v in range(vectors):
            x = (t[v] - near_end) * scale
            near[v] = x
            far[v] = 1.0 - x
    else:
        for v in range(vectors):
            x = select(less(splat(chunk.middle), t[v]), far_end - t[v], t[v] - near_end)
            near[v] = x * scale
            far[v] = 1.0 - near[v]


cdef inline void unit_parameters(const Chunk* chunk, lane* t, lane* u) noexcept nogil:
    """t and u = 1 - t on [0, 1], whichever end is nearer."""
    if chunk.mirrored:
        distances(chunk, u, t)
    else:
        distances(chunk, t, u)


cdef inline void ratios(const Chunk* chunk, lane* s, lane* far) noexcept nogil:
    """s = near / far, which lies in [0, 1] for parameters in the interval."""
    cdef Py_ssize_t v
    distances(chunk, s, far)
    for v in range(chunk.vectors):
        s[v] = s[v] / far[v]


cdef inline int spend(Chunk* chunk, double operations) except -1 nogil:
    """Count vector operations, and look for Ctrl-C every few hundredths of a second."""
    chunk.work += operations
    if chunk.work > 5e7:
        chunk.work = 0
        with gil:
            PyErr_CheckSignals()
            if chunk.job.cancelled != NULL and chunk.job.cancelled[0]:
                raise InterruptedError
    return 0
