# Cuts the parameters of one interval into chunks, by the end that each is nearer to.

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, nextafter
from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, any_set, either, equal, fill, lane, load, outside, repeat_last, save,
    splat,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.driver.output cimport (
    column_start, position, settle_stray, store,
)
from bernstein._evaluation.driver.structs cimport (
    Chunk, Job, Kernel, Mixture, extrapolates,
)


cdef enum:
    # Mixed parameters are sorted by side this many at a time.
    WINDOW = 1024
    # A shorter run on one side does not pay for a chunk of its own.
    SHORTEST_RUN = 16
    # The left side is 0 and the right one 1.
    BOTH_SIDES = 2


cdef struct Sweep:
    # The state of one pass over a job.
    const Kernel* kernel
    Chunk chunk
    Py_ssize_t capacity  # parameters in a chunk
    double ends[2]
    # The job's parameters on the left side are those in low[0]..high[0], and so on.
    double low[2]
    double high[2]
    lane* window  # room for WINDOW parameters,
    Py_ssize_t* indices  # and for their indices


cdef inline double reach_beyond(
    const Job* job, double end, double other
) noexcept nogil:
    """The furthest parameter past one end of an interval that the job covers."""
    cdef double reach = job.reach if extrapolates(job) else 0
    return max(min(end + reach * (end - other), DBL_MAX), -DBL_MAX)


cdef inline void enter_interval(Sweep* sweep, Py_ssize_t segment) noexcept nogil:
    cdef const Job* job = sweep.chunk.job
    cdef const double* breaks = sweep.chunk.plan.curves.breaks + segment
    cdef double a = breaks[0], b = breaks[1], width = b - a
    cdef double middle = a + sweep.chunk.plan.turning_point * width
    if middle >= b:  # few doubles lie between a and b
        middle = a
    sweep.ends[0], sweep.ends[1], sweep.chunk.middle = a, b, middle
    sweep.low[0], sweep.high[1] = reach_beyond(job, a, b), reach_beyond(job, b, a)
    if job.done < 0:
        sweep.high[0], sweep.low[1] = middle, nextafter(middle, INFINITY)
    else:
        sweep.high[0] = nextafter(a - job.done * width, -INFINITY)
        sweep.low[1] = nextafter(b + job.done * width, INFINITY)


cdef inline bint mixes(const Sweep* sweep, Mixture mixture) noexcept nogil:
    return (
        sweep.kernel.mixes != NULL and sweep.chunk.job.done < 0
        and sweep.kernel.mixes(sweep.chunk.plan, mixture)
    )


cdef inline void _pin_ends(Chunk* chunk) noexcept nogil:
    """At an end, give the control point itself, whatever rounding the kernel did."""
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t d = curves.dim, columns = curves.segments * curves.members * d
    cdef const double* t = <const double*>chunk.t
    cdef const lane* lanes = chunk.t
    cdef lane near_end = splat(chunk.near_end), far_end = splat(chunk.far_end)
    cdef const double* point
    cdef Py_ssize_t v, i, column
    cdef lane found = splat(0)
    for v in range(chunk.vectors):  # most chunks hold no end, and this does not branch
        found = either(found, equal(lanes[v], near_end))
    if not (chunk.both_sides or any_set(found)):
        return
    for v in range(chunk.vectors):
        if not any_set(either(equal(lanes[v], near_end), equal(lanes[v], far_end))):
            continue
        for i in range(v * WIDTH, min((v + 1) * WIDTH, chunk.size)):
            if t[i] == chunk.near_end or t[i] == chunk.far_end:
                point = curves.points + (t[i] > chunk.middle) * curves.degree * columns
                if chunk.curve != NULL:
                    point += (chunk.curve[i] - chunk.start) * d
                for column in range(chunk.start * d, chunk.stop * d):
                    column_start(chunk, 0, column)[position(chunk, i)] = point[column]


cdef inline int run_chunk(Sweep* sweep, int side, Py_ssize_t size) except -1 nogil:
    """Evaluate the `size` parameters that are in chunk.t."""
    cdef Chunk* chunk = &sweep.chunk
    cdef const Curves* curves = &chunk.plan.curves
    cdef Py_ssize_t group = sweep.kernel.group, order, column
    chunk.size = size
    chunk.vectors = ((size - 1) // WIDTH + group) & -group
    repeat_last(<double*>chunk.t, size, chunk.vectors)
    chunk.mirrored, chunk.both_sides = side == 1, side == BOTH_SIDES
    chunk.near_end = sweep.ends[chunk.mirrored]
    chunk.far_end = sweep.ends[1 - chunk.mirrored]
    if chunk.plan.first <= chunk.plan.top:
        sweep.kernel.evaluate(chunk)
    # Only division and scaling by exponents can move an end point.
    if chunk.plan.first == 0 and curves.points != NULL and (
        curves.weights != NULL or chunk.plan.survey.exponent != NULL
        or chunk.plan.keep_degree
    ):
        _pin_ends(chunk)
    for order in range(max(chunk.plan.top + 1, chunk.plan.first), chunk.job.last + 1):
        fill(chunk.scratch, 0, chunk.vectors)
        for column in range(chunk.start * curves.dim, chunk.stop * curves.dim):
            store(chunk, order, column, 1, chunk.scratch)
    return 0


cdef inline Py_ssize_t copy_run(
    lane* target, const double* t, Py_ssize_t count, double low, double high
) noexcept nogil:
    """Copy the leading parameters that lie in low..high, and count them."""
    cdef Py_ssize_t i = 0, g
    cdef lane x, stray
    while i + GROUP * WIDTH <= count:
        stray = splat(0)
        for g in range(GROUP):
            x = load(t + i + g * WIDTH)
            stray = either(stray, outside(x, splat(low), splat(high)))
            save(<double*>target + i + g * WIDTH, x)
        if any_set(stray):
            break
        i += GROUP * WIDTH
    while i + WIDTH <= count:
        x = load(t + i)
        if any_set(outside(x, splat(low), splat(high))):
            break
        target[i // WIDTH] = x
        i += WIDTH
    while i < count and low <= t[i] <= high:
        (<double*>target)[i] = t[i]
        i += 1
    return i


cdef inline int _cut_mixed(
    Sweep* sweep, const double* t, const Py_ssize_t* where, Py_ssize_t offset,
    Py_ssize_t count,
) except -1 nogil:
    """The left side fills the window from its front, and the right from its back."""
    cdef double* ordered = <double*>sweep.window
    cdef Py_ssize_t* indices = sweep.indices
    cdef Py_ssize_t left = 0, right = count - 1, i, at, side, start, stop, size
    cdef double middle = sweep.chunk.middle, x
    if where == NULL and sweep.chunk.job.done < 0 and count == copy_run(
        sweep.window, t, count, sweep.low[0], sweep.high[1]
    ):
        for i in range(count):
            # No branch: for shuffled parameters it would be mispredicted half the time.
            side = t[i] > middle
            at = left + side * (count - 1 - i)
            ordered[at], indices[at] = t[i], offset + i
            left += 1 - side
        right = left - 1
    else:
        for i in range(count):
            x, at = t[i], offset + i if where == NULL else where[i]
            if sweep.low[0] <= x <= sweep.high[0]:
                ordered[left], indices[left] = x, at
                left += 1
            elif sweep.low[1] <= x <= sweep.high[1]:
                ordered[right], indices[right] = x, at
                right -= 1
            elif not sweep.low[0] <= x <= sweep.high[1]:
                settle_stray(&sweep.chunk, x, at)
    for side in range(2):
        start = right + 1 if side else 0
        stop = count if side else left
        while start < stop:
            size = min(sweep.capacity, stop - start)
            memcpy(sweep.chunk.t, ordered + start, size * sizeof(double))
            sweep.chunk.where = indices + start
            run_chunk(sweep, side, size)
            start += size
    return 0


cdef inline int cut_interval(
    Sweep* sweep, const double* t, const Py_ssize_t* where, Py_ssize_t offset,
    Py_ssize_t count,
) except -1 nogil:
    """Evaluate parameters whose indices are `where`, or else run from `offset`."""
    cdef Py_ssize_t done = 0, size = sweep.capacity, most, side
    # If one side serves nearly all parameters, a short run is an end point among them.
    cdef bint continued, lopsided = sweep.chunk.plan.turning_point != 0.5
    cdef const Py_ssize_t* rest = NULL
    while done < count:
        if where != NULL:
            rest = where + done
        continued = size == sweep.capacity and done > 0
        if lopsided and size >= SHORTEST_RUN:
            continued = True
        most = min(sweep.capacity, count - done)
        side = t[done] > sweep.chunk.middle
        size = copy_run(
            sweep.chunk.t, t + done, most, sweep.low[side], sweep.high[side]
        )
        if size < min(SHORTEST_RUN, most) and mixes(sweep, Mixture.SIDES):
            side = BOTH_SIDES
            size = copy_run(
                sweep.chunk.t, t + done, most, sweep.low[0], sweep.high[1]
            )
        if size >= min(SHORTEST_RUN, most) or size and continued:
            sweep.chunk.where, sweep.chunk.offset = rest, offset + done
            run_chunk(sweep, side, size)
        else:
            size = min(WINDOW, count - done)
            _cut_mixed(sweep, t + done, rest, offset + done, size)
        done += size
    return 0
