# The longest cubic that follows the points from a given start, in a given direction.

from libc.math cimport sqrt
from libc.string cimport memcpy

from bernstein._core.stack cimport Stack
from bernstein._core.toolkit.vectors cimport dot, squared_distance
from bernstein._core.workspace cimport Workspace, spend
from bernstein._fitting.cubics.course cimport Course, keeps_course
from bernstein._fitting.cubics.crossings cimport (
    Hull, hull_of_chord, hull_of_cubic, hull_of_points, is_false_crossing,
)
from bernstein._fitting.cubics.cubic_fit cimport CubicFit, find_powers, set_handle
from bernstein._fitting.cubics.cubic_to_span cimport (
    FITS, NEEDS_MORE_TARGETS, Span, Verdict, check_span, choose_targets, runs_one_way,
)
from bernstein._fitting.cubics.cubic_to_targets cimport meet_targets
from bernstein._fitting.cubics.polyline cimport (
    Polyline, beyond_noise, gap_at, point_of, turns_sharply,
)
from bernstein._fitting.cubics.tuning cimport (
    FAINTEST_HANDLE, HEADING_REACH, KINK_COSINE, SHORTEST_HANDLE, STOPPING_TURN,
)


cdef enum:
    MOST_CHECKS = 8
    # With fewer points than this a cubic all but interpolates them, and a trial costs
    # more than a pass over them. So the search is cut short.
    FEW_POINTS = 8
    # The search for a cubic's end stops within one part in so many of its points. That
    # is also the part that is cut back, so a finer search would be wasted.
    LENGTH_PARTS = 8
    # A cubic is checked for crossings with so many before it. A loop can span three,
    # where the middle one rounds a sharp turn.
    NEIGHBOURS = 2
cdef struct Cubic:
    double* net
    double* parameters  # indexed by the polyline's points
    Py_ssize_t first, end


cdef struct Chain:
    Workspace* work
    Polyline line
    CubicFit fit
    Span span
    const double* given
    Py_ssize_t stop  # the corner or end that the current run of cubics leads to
    Py_ssize_t stride  # how many points the latest cubic took
    Py_ssize_t next_long_guess  # the first point from which `likely_end` may make one
    Cubic current  # fitted, but not yet cut back and written out
    Cubic following  # the longest so far that could come after it
    double* tangent  # at the start of the following cubic
    double* seam_tangent  # of a closed curve without corners
    double* cut_back  # the net that is kept of the current cubic
    double* remainder  # and the net of the rest
    bint kink_at_start
    Stack points  # of the finished cubics
    Course course
    # In the plane: the cubics before the following one, the nearest first, and the
    # chain's very first.
    Hull recent[NEIGHBOURS]
    Py_ssize_t recent_count
    Hull opening
    Stack pairs  # of HullPair
cdef inline double kink_handle(const Polyline* line, double chord) noexcept nogil:
    """A handle so short that it may point anywhere, and stay within the leeway."""
    return max(
        min(line.tolerance / 2, SHORTEST_HANDLE * chord), FAINTEST_HANDLE * chord
    )


cdef inline bint is_kink(
    const Polyline* line, Py_ssize_t i, int side, const double* tangent
) noexcept nogil:
    """Whether the points to this side of point i leave `tangent` by more than 15°."""
    cdef const double* near = point_of(line, i)
    cdef const double* far = point_of(line, beyond_noise(line, i, side, HEADING_REACH))
    cdef double advance = dot(far, tangent, line.dim) - dot(near, tangent, line.dim)
    return side * advance < KINK_COSINE * sqrt(squared_distance(near, far, line.dim))


cdef inline double aim_at(Chain* chain, Py_ssize_t end) noexcept nogil:
    """Set the conditions at the far end, and return the length of the chord."""
    cdef CubicFit* fit = &chain.fit
    cdef Polyline* line = &chain.line
    cdef double chord = sqrt(squared_distance(fit.net, point_of(line, end), line.dim))
    chain.span.end = end
    fit.end_is_fixed = end == chain.stop or end == chain.span.first
    fit.shortest[0] = fit.shortest[1] = SHORTEST_HANDLE * chord
    if chain.kink_at_start:
        fit.shortest[0] = kink_handle(line, chord)
    fit.tangents[1] = NULL
    if end == line.last and not line.is_corner[end]:
        fit.tangents[1] = chain.seam_tangent
        if is_kink(line, end, -1, chain.seam_tangent):
            fit.shortest[1] = kink_handle(line, chord)
    return chord


cdef inline void keep_cubic(Chain* chain) noexcept nogil:
    cdef Cubic* kept = &chain.following
    memcpy(kept.net, chain.fit.net, 4 * chain.line.dim * sizeof(double))
    kept.parameters, chain.span.parameters = chain.span.parameters, kept.parameters
    kept.first, kept.end = chain.span.first, chain.span.end


cdef inline int try_cubic(Chain* chain, Py_ssize_t end) except -1 nogil:
    """Whether one cubic reaches point `end`. If so, it becomes the following one."""
    cdef CubicFit* fit = &chain.fit
    cdef Polyline* line = &chain.line
    cdef Span* span = &chain.span
    cdef double chord = aim_at(chain, end)
    cdef double shortest = kink_handle(line, chord) / 2
    cdef Verdict verdict = NEEDS_MORE_TARGETS
    cdef int checks
    if chord == 0:
        return False
    choose_targets(fit, line, span)
    for checks in range(MOST_CHECKS):
        spend(chain.work, (2000 + 10 * (end - span.first)) * fit.dim)
        if not meet_targets(fit, checks == 0):
            return False
        verdict = check_span(fit, line, span)
        if verdict != NEEDS_MORE_TARGETS:
            break
    if verdict != FITS:
        return False
    if not is_sound(chain, shortest):
        # It may have followed noise that the first guess is close enough to.
        choose_targets(fit, line, span)
        find_powers(fit)
        if not (
            runs_one_way(fit, shortest) and check_span(fit, line, span) == FITS
            and is_sound(chain, shortest)
        ):
            return False
    keep_cubic(chain)
    return True


cdef inline int is_sound(Chain* chain, double shortest) except -1 nogil:
    """Whether the cubic on trial, which passes its points, also follows their path."""
    cdef bint ends_run = chain.span.end == chain.stop
    return (
        runs_one_way(&chain.fit, shortest)
        and keeps_course(&chain.fit, &chain.line, &chain.span, chain.course, ends_run)
        and not ties_loop(chain)
    )


cdef inline int ties_loop(Chain* chain) except -1 nogil:
    """Whether the cubic on trial crosses a neighbour where the points do not.

    Later cubics can always follow the points themselves. So it is enough that this one
    keeps clear of those, for twice its own length.
    """
    cdef const Polyline* line = &chain.line
    cdef Stack* pairs = &chain.pairs
    cdef Py_ssize_t first = chain.span.first, end = chain.span.end, i
    if line.dim != 2:
        return False
    cdef Hull own = hull_of_cubic(chain.fit.net, first - 1, end), onwards
    cdef double reach = 2 * (line.along[end] - line.along[first - 1])
    for i in range(chain.recent_count):
        if is_false_crossing(pairs, line, chain.recent[i], own):
            return True
    if line.closed and chain.recent_count == 0 and end < line.last - 1:
        i = gap_at(line, end + 1, line.last, line.along[line.last] - reach) - 1
        onwards = hull_of_points(line, max(min(i, line.last - 2), end + 1), line.last)
        if is_false_crossing(pairs, line, onwards, own):
            return True
    if end == line.last:  # until the opening is written, it is among the recent ones
        return line.closed and chain.points.count > 0 and (
            is_false_crossing(pairs, line, own, chain.opening)
        )
    i = end_of_first_chord(line, end, reach / LENGTH_PARTS)
    onwards = hull_of_chord(own.points + 6, point_of(line, i), end, i)
    if is_false_crossing(pairs, line, own, onwards):
        return True
    end = gap_at(line, min(i + NEIGHBOURS, line.last), line.last, line.along[i] + reach)
    return i < end and (
        is_false_crossing(pairs, line, own, hull_of_points(line, i, end))
    )


cdef inline Py_ssize_t end_of_first_chord(
    const Polyline* line, Py_ssize_t start, double length
) noexcept nogil:
    """How far one chord may stand for the points after `start`: for this length if they
    are many and no less straight than a staircase, and otherwise past their noise."""
    cdef Py_ssize_t i = gap_at(line, start + 1, line.last, line.along[start] + length)
    cdef double chord2 = squared_distance(point_of(line, start), point_of(line, i), 2)
    length = line.along[i] - line.along[start]
    if i - start > NEIGHBOURS + 1 and length * length <= 2 * chord2:
        return i
    i = beyond_noise(line, start, 1, 1)
    return i if i > start else line.last


cdef inline void remember(Chain* chain, const double* net) noexcept nogil:
    """What is kept of the current cubic, for `ties_loop`."""
    if chain.line.dim == 2:
        chain.recent[0] = hull_of_cubic(net, chain.current.first - 1, chain.current.end)


cdef inline bint is_vertex(const Polyline* line, Py_ssize_t i) noexcept nogil:
    """Whether the points turn sharply here, between gaps longer than noise."""
    return i < line.last and turns_sharply(line, i) and (
        min(line.gaps[i], line.gaps[i + 1]) > 2 * line.tolerance
    )


cdef inline Py_ssize_t likely_end(Chain* chain, Py_ssize_t reached) noexcept nogil:
    """A vertex a few cubics ahead, or else as many points on as the last cubic took.

    Among dense noisy points, a short cubic sees no direction and fails where a longer
    one would not. So a guess also leaves the noise behind, but no more often than keeps
    the time linear in a crowd that never ends.
    """
    cdef Py_ssize_t first = chain.span.first, i
    cdef Py_ssize_t ahead = 3 * chain.stride + 2 * FEW_POINTS
    for i in range(reached + 1, min(reached + ahead, chain.stop)):
        if is_vertex(&chain.line, i):
            return i
    if first >= chain.next_long_guess:
        i = beyond_noise(&chain.line, first, 1, HEADING_REACH) - 1
        if i > first + chain.stride:
            chain.next_long_guess = first + (i - first) // (2 * LENGTH_PARTS)
            return i
    return first + chain.stride


cdef inline int lengthen(
    Chain* chain, Py_ssize_t reached, Py_ssize_t end
) except -1 nogil:
    """Whether a cubic gets past point `reached`. The longest becomes the following one.

    The search gallops away from `end`, and then bisects.
    """
    cdef Py_ssize_t first = chain.span.first, failed = chain.stop + 1, i
    cdef Py_ssize_t leap = max((end - first) // LENGTH_PARTS, 1)
    cdef bint found = False
    reached = max(reached, first - 1)
    while True:
        end = min(max(end, reached + 1), failed - 1)
        if failed > chain.stop and LENGTH_PARTS * (chain.stop - end) <= end - first:
            end = chain.stop
        if try_cubic(chain, end):
            reached, found = end, True
            if is_vertex(&chain.line, end):
                leap = 1
            # If this one was hard to find, one more point is unlikely.
            if end - first < FEW_POINTS and chain.fit.steps > 2:
                if end + 1 != chain.stop:
                    return True
        else:
            failed = end
        if failed - reached <= 1:
            return found
        if failed > chain.stop:
            end = reached + leap
        elif not found:
            end = max(failed - leap, (reached + failed) // 2)
            if is_vertex(&chain.line, failed):  # which was a bolder guess than usual
                end = min(end, first + chain.stride)
        elif failed - reached > (reached - first) // LENGTH_PARTS:
            end = (reached + failed) // 2
        else:
            break
        leap *= 2
    # A cubic that stopped just short of a kink would leave it to one more.
    end = reached
    for i in range(reached + 1, failed):
        if chain.line.turns[i] > max(chain.line.turns[end], STOPPING_TURN):
            end = i
    if end > reached:
        try_cubic(chain, end)
    return True


cdef inline int bridge_gap(Chain* chain) except -1 nogil:
    """The cubic that is always possible: along the next gap, with kinks at its ends."""
    cdef CubicFit* fit = &chain.fit
    cdef Py_ssize_t dim = fit.dim, end = chain.span.first, x
    cdef double length = aim_at(chain, end), chord
    cdef double handle = kink_handle(&chain.line, length)
    cdef int side
    for x in range(dim):
        fit.net[3 * dim + x] = point_of(&chain.line, end)[x]
        chord = fit.net[3 * dim + x] - fit.net[x]
        fit.net[dim + x] = fit.net[x] + chord / 3
        fit.net[2 * dim + x] = fit.net[3 * dim + x] - chord / 3
    while True:
        for side in range(2):
            if fit.tangents[side] != NULL:
                set_handle(fit, side, handle)
        # The shorter the handles, the nearer it keeps to the gap.
        handle /= 4
        if handle <= FAINTEST_HANDLE * length or not ties_loop(chain):
            break
    chain.span.parameters[end] = 1
    keep_cubic(chain)
    return 0
