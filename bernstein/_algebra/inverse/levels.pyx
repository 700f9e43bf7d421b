# build: once for each instruction set
"""The inverses of monotone functions, at many levels; halley.pxd has the method."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport NAN, fabs, sqrt
from libc.string cimport memset

from bernstein._algebra.inverse.halley cimport (
    HIGHEST_NESTED_DEGREE, Crossing, LaneSearch, LaneSums, bracketed_step,
    follow_polygon, guess_root, nested_sums, open_bracket, orient, parameter_found,
    quick_step,
)
from bernstein._algebra.inverse.window cimport Gaps, cross_polygon, window_sums
from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, fma, lane, load, outside, pick, save, select, splat, take_lanes,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.rounding cimport (
    POINT_ROUNDINGS, Extent, extent_of, rounding_at_level, rounding_near,
)
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

cnp.import_array()

cdef enum:
    # Each stage runs over a batch of lanes, so that the processor can overlap them. At
    # high degrees a batch is smaller, so that its terms fit the nearest cache.
    MOST_SEARCHES = 16
    CACHED_TERMS = 512
    # The first guess has about one digit and a step triples them. So the first two
    # steps are seldom the last, and a root that needs more than five is a hard one.
    UNCHECKED_STEPS = 2
    QUICK_STEPS = 5


cdef struct Inversion:
    Curves curves
    const double* units
    bint is_polynomial
    # How far rounding may have moved each function's first and last value. It is found
    # when a level comes near one, and is negative until then.
    double* roundings
    double* binomials  # NULL above HIGHEST_NESTED_DEGREE


cdef struct Levels:
    # One lane of levels, with the segment in which each is reached.
    lane start, end, is_outside
    Py_ssize_t places[WIDTH]  # segment * members + member
    Gaps gaps  # above HIGHEST_NESTED_DEGREE


cdef struct Range:
    # For a lane of functions: their units, and in those the levels that lie further
    # than any rounding from their first and last values.
    lane low, high, unit


def invert(
    Pieces pieces not None, cnp.ndarray units not None, cnp.ndarray y not None,
    Py_ssize_t repeats, cnp.ndarray members, bint is_polynomial,
):
    """The first t at which monotone functions reach the levels `y`, as a vector.

    Parameters
    ----------
    pieces : Pieces
        With one coordinate, and with weights of at most 1.
    units : ndarray, shape (members,)
        A signed power of two for each function, which makes it rise and stay below 1.
    y : ndarray
        Each level is used `repeats` times in a row.
    members : ndarray of intp, or None
        The function of each result; by default they take turns.
    is_polynomial : bool
        Whether each value has only a rounding of its own, as in `solve`.
    """
    cdef Py_ssize_t count = cnp.PyArray_SIZE(y) * repeats
    cdef cnp.ndarray result = new_floats(1, count)
    cdef Inversion job
    cdef const Py_ssize_t* owners = NULL
    cdef Workspace work
    if members is not None:
        owners = <Py_ssize_t*>members.data
    job.curves, job.units = pieces.curves, floats_of(units)
    job.is_polynomial = is_polynomial
    open_workspace(&work)
    try:
        invert_all(
            &work, &job, <double*>y.data, repeats, owners, <double*>result.data, count
        )
    finally:
        close_workspace(&work)
    return result


cdef int invert_all(
    Workspace* work, Inversion* job, const double* y, Py_ssize_t repeats,
    const Py_ssize_t* owners, double* out, Py_ssize_t count,
) except -1 nogil:
    cdef const Curves* curves = &job.curves
    cdef Py_ssize_t n = curves.degree, done = 0, size, lanes, v, i, member = 0, turn = 0
    cdef Py_ssize_t stride = curves.segments * curves.members
    cdef LaneSearch[MOST_SEARCHES] searches
    cdef Levels[MOST_SEARCHES] levels
    cdef double[MOST_SEARCHES * WIDTH] values
    cdef Py_ssize_t[MOST_SEARCHES * WIDTH] members
    cdef Py_ssize_t stored = n + 1 if n <= HIGHEST_NESTED_DEGREE else 0
    cdef Py_ssize_t batch = min(max(CACHED_TERMS // (n + 1) & ~1, 2), MOST_SEARCHES)
    cdef lane* terms = take_lanes(work, batch * stored)
    cdef lane t
    cdef const double* source
    cdef double* target
    cdef bint is_whole  # only whole lanes can be read and written in place
    job.binomials = NULL
    if stored:
        job.binomials = take_doubles(work, n + 1)
        fill_binomials(job.binomials, n)
    job.roundings = take_doubles(work, 2 * curves.members)
    for i in range(curves.members):
        job.roundings[2 * i] = -1
    memset(members, 0, sizeof(members))
    for v in range(batch):
        searches[v].terms = terms + v * stored
        memset(levels[v].places, 0, sizeof(levels[v].places))
        levels[v].start = splat(curves.breaks[0])
        levels[v].end = splat(curves.breaks[1])
    while done < count:
        size = min(count - done, batch * WIDTH)
        lanes = (size + WIDTH - 1) // WIDTH
        spend(work, size * (min(n, 50 * sqrt(n)) + 20))
        is_whole = size == lanes * WIDTH
        source, target = &values[0], out + done if is_whole else &values[0]
        if curves.members == 1 and is_whole:
            source, y = y, y + size
        else:
            for i in range(size):
                values[i] = y[0]
                members[i] = member if owners == NULL else owners[done + i]
                member = member + 1 if member + 1 < curves.members else 0
                turn = turn + 1 if turn + 1 < repeats else 0
                y += turn == 0
        for i in range(size, lanes * WIDTH):
            values[i], members[i] = values[size - 1], members[size - 1]
        if stride == 1 and curves.weights == NULL:  # constants take the branches away
            start(searches, levels, lanes, job, source, members, 1, NULL)
        else:
            start(
                searches, levels, lanes, job, source, members, stride, curves.weights
            )
        iterate(searches, levels, lanes, job)
        for v in range(lanes):
            t = parameter_found(&searches[v], levels[v].start, levels[v].end)
            save(target + v * WIDTH, select(levels[v].is_outside, splat(NAN), t))
        if not is_whole:
            for i in range(size):
                out[done + i] = values[i]
        done += size
    return 0


cdef inline void start(
    LaneSearch* searches, Levels* levels, Py_ssize_t count, const Inversion* shared,
    const double* y, const Py_ssize_t* members, Py_ssize_t stride,
    const double* weights,
) noexcept nogil:
    # A copy, which the compiler need not read again after each store.
    cdef Inversion job = shared[0]
    cdef Crossing[MOST_SEARCHES] crossings
    cdef Range reach = range_of(&job, members)
    cdef lane level
    cdef double[WIDTH] settled
    cdef const double* source
    cdef Py_ssize_t v
    for v in range(count):
        if stride > 1:
            reach = range_of(&job, members + v * WIDTH)
        source = y + v * WIDTH
        if any_set(outside(load(source) * reach.unit, reach.low, reach.high)):
            settle_levels(settled, shared, source, members + v * WIDTH)
            source = settled
        if stride > 1:
            locate_levels(&levels[v], &job, source, members + v * WIDTH)
        level = load(source)
        levels[v].is_outside = outside(level, level, level)
        if job.binomials == NULL:
            levels[v].gaps = Gaps(
                &shared.curves, &levels[v].places[0], reach.unit, level * reach.unit
            )
            crossings[v] = cross_polygon(&searches[v], &levels[v].gaps)
        else:
            crossings[v] = read_gaps(
                searches[v].terms, &job, &levels[v], level, reach.unit, stride, weights
            )
    if job.binomials != NULL:
        for v in range(count):
            orient(&searches[v], job.binomials, job.curves.degree, &crossings[v])
    for v in range(count):
        guess_root(&searches[v], &crossings[v], splat(job.curves.degree))


cdef inline Range range_of(
    const Inversion* job, const Py_ssize_t* members
) noexcept nogil:
    cdef const Curves* curves = &job.curves
    cdef Py_ssize_t last_row = (curves.degree + 1) * curves.segments - 1
    cdef const double* ends = curves.points + last_row * curves.members
    cdef lane first = pick(curves.points, members), last = pick(ends, members)
    cdef lane unit = pick(job.units, members)
    cdef lane margin = splat(POINT_ROUNDINGS * DBL_EPSILON)
    return Range(fma(first, unit, margin), fma(last, unit, -margin), unit)


cdef void settle_levels(
    double* settled, const Inversion* job, const double* y, const Py_ssize_t* members
) noexcept nogil:
    """A level within rounding of the first or last value becomes that value, and any
    other outside the range becomes NaN."""
    cdef const Curves* curves = &job.curves
    cdef Py_ssize_t last = curves.segments - 1, i, side
    cdef double[2] ends
    cdef double* roundings
    cdef bint is_inside
    for i in range(<Py_ssize_t>WIDTH):
        ends[0] = control_point(curves, 0, 0, members[i])[0]
        ends[1] = control_point(curves, curves.degree, last, members[i])[0]
        is_inside = min(ends[0], ends[1]) <= y[i] <= max(ends[0], ends[1])
        settled[i] = y[i] if is_inside else NAN
        if is_inside and job.is_polynomial:
            continue
        roundings = job.roundings + 2 * members[i]
        if roundings[0] < 0:
            find_end_roundings(roundings, job, members[i], ends)
        for side in range(2):
            if fabs(y[i] - ends[side]) <= rounding_at_level(roundings[side], y[i]):
                settled[i] = ends[side]


cdef void find_end_roundings(
    double* roundings, const Inversion* job, Py_ssize_t member, const double* ends
) noexcept nogil:
    cdef const Curves* curves = &job.curves
    cdef Extent whole = extent_of(curves, member)
    cdef Py_ssize_t side
    for side in range(2):
        if job.is_polynomial:
            whole.reach = fabs(ends[side])
        roundings[side] = rounding_near(
            curves, member, side * (curves.segments - 1), whole
        )


cdef inline void locate_levels(
    Levels* levels, const Inversion* job, const double* y, const Py_ssize_t* members
) noexcept nogil:
    """Each level belongs to the first segment whose end reaches it."""
    cdef const Curves* curves = &job.curves
    cdef const double* ends = control_point(curves, curves.degree, 0, 0)
    cdef Py_ssize_t[WIDTH] segments
    cdef Py_ssize_t left = curves.segments, half, i, probe
    cdef double unit
    for i in range(<Py_ssize_t>WIDTH):
        segments[i] = 0
    while left > 1:
        half = left // 2
        for i in range(<Py_ssize_t>WIDTH):
            unit = job.units[members[i]]
            probe = (segments[i] + half - 1) * curves.members + members[i]
            segments[i] += half * (ends[probe] * unit < y[i] * unit)
        left -= half
    for i in range(<Py_ssize_t>WIDTH):
        levels.places[i] = segments[i] * curves.members + members[i]
    levels.start = pick(curves.breaks, segments)
    levels.end = pick(curves.breaks + 1, segments)


cdef inline Crossing read_gaps(
    lane* gaps, const Inversion* job, const Levels* levels, lane y, lane unit,
    Py_ssize_t stride, const double* weights,
) noexcept nogil:
    """A level that is NaN has no crossing, which closes its entry."""
    cdef const Curves* curves = &job.curves
    cdef lane zero = splat(0), level = y * unit, gap
    cdef Crossing crossing = Crossing(zero, zero, zero, zero, zero)
    cdef Py_ssize_t k
    for k in range(curves.degree + 1):
        gap = fma(coefficients(curves.points, k, stride, levels), unit, -level)
        if weights != NULL:
            gap = gap * coefficients(weights, k, stride, levels)
        follow_polygon(&crossing, gap, job.binomials[k])
        gaps[k] = gap
    return crossing


cdef inline lane coefficients(
    const double* values, Py_ssize_t k, Py_ssize_t stride, const Levels* levels
) noexcept nogil:
    return splat(values[k]) if stride == 1 else pick(values + k * stride, levels.places)


cdef void iterate(
    LaneSearch* searches, const Levels* levels, Py_ssize_t count, const Inversion* job
) noexcept nogil:
    """Step the searches that are open, until none is."""
    cdef LaneSearch* waiting[MOST_SEARCHES + 1]
    cdef LaneSums[MOST_SEARCHES] sums
    cdef LaneSums a, b
    cdef Py_ssize_t n = job.curves.degree, v, pair, kept, steps = 0
    cdef lane degree = splat(n)
    for v in range(count):
        waiting[v] = &searches[v]
    while count and n:
        if job.binomials == NULL:
            for v in range(count):
                sums[v] = window_sums(
                    &levels[waiting[v] - searches].gaps, waiting[v].s,
                    waiting[v].is_mirrored, waiting[v].is_open,
                )
        else:
            waiting[count] = waiting[0]  # the partner of an odd one out
            for pair in range((count + 1) // 2):
                v = 2 * pair
                nested_sums(&a, waiting[v], &b, waiting[v + 1], n)
                sums[v], sums[v + 1] = a, b
        steps, kept = steps + 1, 0
        if steps <= UNCHECKED_STEPS:
            for v in range(count):
                quick_step(waiting[v], &sums[v], degree, False)
            continue
        if steps <= QUICK_STEPS:
            for v in range(count):
                quick_step(waiting[v], &sums[v], degree, True)
        else:
            for v in range(count):
                if steps == QUICK_STEPS + 1:
                    open_bracket(waiting[v])
                bracketed_step(waiting[v], &sums[v], degree)
        for v in range(count):
            waiting[kept] = waiting[v]
            kept += any_set(waiting[v].is_open) != 0
        count = kept
