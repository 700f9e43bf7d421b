# Finds the segment of a piecewise curve that each parameter belongs to.

from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, either, lane, load, outside, splat,
)
from bernstein._core.toolkit.curves cimport Curves


cdef enum:
    # Of ascending parameters, one in so many is searched for first, to bound the rest.
    SAMPLED_EVERY = 16


cdef inline void _bisect(
    const double* breaks, const double* t, Py_ssize_t* segment, Py_ssize_t count,
    Py_ssize_t step, Py_ssize_t span,
) noexcept nogil:
    """Move every `step`-th segment to the right one of the `span` that start with it.

    All searches take a step before any takes the next, and none branches, so the
    processor waits for many breakpoints at once.
    """
    cdef Py_ssize_t half, i, further
    while span > 1:
        half, i = span // 2, 0
        while i < count:
            further = breaks[segment[i] + half] <= t[i]
            segment[i] += half & -further
            i += step
        span -= half


cdef inline bint _ascends(const double* t, Py_ssize_t count) noexcept nogil:
    """False if there is a NaN."""
    cdef lane descents = splat(0), following
    cdef Py_ssize_t v, i, vectors = (count - 1) // WIDTH
    for v in range(vectors):
        following = load(t + v * WIDTH + 1)
        descents = either(descents, outside(following, load(t + v * WIDTH), following))
    for i in range(vectors * WIDTH, count - 1):
        if not t[i] <= t[i + 1]:
            return False
    return not any_set(descents)


cdef inline void find_segments(
    const Curves* curves, const double* t, Py_ssize_t count, Py_ssize_t* segment
) noexcept nogil:
    """The last segment that starts at or before each t, or else the first."""
    cdef Py_ssize_t i, sample, first, last = count - 1, span = curves.segments
    cdef Py_ssize_t samples = last // SAMPLED_EVERY + 1
    if count <= SAMPLED_EVERY or not _ascends(t, count):
        for i in range(count):
            segment[i] = 0
        _bisect(curves.breaks, t, segment, count, 1, span)
        return

    segment[0] = segment[last] = 0
    _bisect(curves.breaks, t, segment, count, last, span)
    cdef Py_ssize_t final = segment[last]
    for sample in range(1, samples):
        segment[sample * SAMPLED_EVERY] = segment[0]
    _bisect(curves.breaks, t, segment, count, SAMPLED_EVERY, final - segment[0] + 1)
    span = final - segment[(samples - 1) * SAMPLED_EVERY] + 1
    for sample in range(1, samples):
        i = sample * SAMPLED_EVERY
        span = max(span, segment[i] - segment[i - SAMPLED_EVERY] + 1)
    for sample in range(samples):
        first = min(segment[sample * SAMPLED_EVERY], curves.segments - span)
        for i in range(
            sample * SAMPLED_EVERY, min((sample + 1) * SAMPLED_EVERY, count)
        ):
            segment[i] = first
    _bisect(curves.breaks, t, segment, count, 1, span)
