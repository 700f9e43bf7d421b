# One cubic for a span of the polyline, however many points that has.
#
# The cubic is fitted to about a dozen targets and then checked against the whole span.
# The worst offenders become targets too, and the fit goes on from where it was.

from libc.math cimport ceil, sqrt
from libc.string cimport memcpy

from bernstein._core.toolkit.vectors cimport dot, squared_distance
from bernstein._fitting.cubics.cubic_fit cimport (
    MOST_TARGETS, CubicFit, Target, miss_at, set_handle, slid,
)
from bernstein._fitting.cubics.polyline cimport (
    Arch, Polyline, arch_of, arch_point, gap_at, leeway_of, point_of,
)
from bernstein._fitting.cubics.tuning cimport (
    FOOT_GAIN, LONG_GAP, NOISE_REACH, PROBE_RADIUS, PROBED_BOW,
)


cdef enum:
    FIRST_TARGETS = 10
    # A check reports its worst offender in each of this many parts of the cubic.
    PARTS = 8
    MOST_PROBES = 16
    # The evaluations that a point gets to find its foot, from that of the point before.
    FOOT_STEPS = 6


cdef enum Verdict:
    FITS, NEEDS_MORE_TARGETS, FAILS


cdef extern from * nogil:
    # Normal equations keep six digits of a target of this weight, and less of a lighter
    # one.
    const double LIGHTEST_TARGET "1e-09"


cdef struct Span:
    # The cubic must pass points first..end. Up to `overlap`, the one before has passed
    # those whose parameter on it, in `earlier`, is at most `cut`.
    Py_ssize_t first, end, overlap
    const double* earlier
    double cut
    double* parameters  # for each point, where the cubic passes it


cdef struct Offender:
    double excess, t
    Py_ssize_t index  # of a point or a gap
    double share  # of that gap, or -1 for the point


cdef inline bint is_done(const Span* span, Py_ssize_t i) noexcept nogil:
    return i <= span.overlap and span.earlier[i] <= span.cut


cdef inline Target* add_target(
    CubicFit* fit, const Polyline* line, Py_ssize_t index, double radius
) noexcept nogil:
    cdef Target* target = &fit.targets[fit.count]
    fit.count += 1
    target.index, target.is_binding, target.slides = index, True, True
    target.radius2 = radius * radius
    target.weight = max(fit.tolerance2 / target.radius2, LIGHTEST_TARGET)
    if index >= 0:
        memcpy(target.point, point_of(line, index), line.dim * sizeof(double))
    return target


cdef inline void choose_targets(
    CubicFit* fit, const Polyline* line, const Span* span
) noexcept nogil:
    """Points spread over the span, guides in its long gaps, and a first cubic."""
    cdef Py_ssize_t dim = line.dim, i = span.first, gap = span.first, arched = -1, k, x
    cdef double start = line.along[i] - sqrt(
        squared_distance(fit.net, point_of(line, i), dim)
    )
    cdef double length = line.along[span.end] - start, along, u, travelled = 0
    cdef bint takes_all = span.end - span.first <= FIRST_TARGETS, is_long
    cdef const double* previous = fit.net
    cdef Target* target
    cdef Arch arch = Arch(0, 0)
    fit.count = fit.steps = 0
    for k in range(FIRST_TARGETS + 1):
        # Closer together towards the ends, as the extremes of the error are.
        u = (k + 1.0) / (FIRST_TARGETS + 1)
        along = start + length * u * (0.5 + u * (1.5 - u))
        gap = gap_at(line, gap, span.end, along) if k < FIRST_TARGETS else span.end
        is_long = line.gaps[gap] > length / LONG_GAP
        if not takes_all:
            i = max(i, gap - is_long)
        while i < gap + (not is_long) and i < span.end:
            if not is_done(span, i):
                add_target(fit, line, i, line.tolerance)
            i += 1
        if is_long and k % 2 == 0 and k < FIRST_TARGETS:
            if arched != gap:
                arched, arch = gap, arch_of(line, gap)
            target = add_target(fit, line, -1, leeway_of(line, gap, arch))
            target.is_binding = False
            u = 1 - (line.along[gap] - along) / line.gaps[gap]
            arch_point(line, gap, arch, min(max(u, 0), 1), target.point)
    add_target(fit, line, span.end, line.tolerance).slides = False
    for k in range(fit.count):
        travelled += sqrt(squared_distance(previous, fit.targets[k].point, dim))
        fit.targets[k].t, previous = travelled, fit.targets[k].point
    for k in range(fit.count):
        fit.targets[k].t /= travelled
    fit.count -= fit.end_is_fixed

    for x in range(dim):
        fit.net[3 * dim + x] = previous[x]
        fit.net[dim + x] = fit.net[x] + (previous[x] - fit.net[x]) / 3
        fit.net[2 * dim + x] = previous[x] - (previous[x] - fit.net[x]) / 3
    for k in range(2):
        if fit.tangents[k] != NULL:
            set_handle(fit, k, travelled / 3)


cdef inline bint runs_one_way(const CubicFit* fit, double shortest) noexcept nogil:
    """Whether the cubic advances in some direction throughout, and has two handles.

    Then it has neither a loop nor a cusp. The chord is tried as that direction, and so
    is the mean of the end tangents.
    """
    cdef Py_ssize_t dim = fit.dim, x, leg, at
    cdef const double* net = fit.net
    cdef double first = sqrt(squared_distance(net, net + dim, dim))
    cdef double last = sqrt(squared_distance(net + 2 * dim, net + 3 * dim, dim))
    cdef double direction
    cdef double advance[3]
    cdef int attempt
    if not (first >= shortest and last >= shortest):
        return False
    for attempt in range(2):
        advance[0] = advance[1] = advance[2] = 0
        for x in range(dim):
            direction = net[3 * dim + x] - net[x]
            if attempt:
                direction = (net[dim + x] - net[x]) / first
                direction += (net[3 * dim + x] - net[2 * dim + x]) / last
            for leg in range(3):
                at = leg * dim + x
                advance[leg] += direction * (net[at + dim] - net[at])
        # The speed along it is a quadratic, which touches zero at a factor of -1.
        # Half of that keeps the cubic well away from a cusp.
        if min(advance[0], advance[2]) > 0 and (
            advance[1] > -0.5 * sqrt(advance[0] * advance[2])
        ):
            return True
    return False


cdef inline void _report(Offender* offenders, Offender found) noexcept nogil:
    cdef Offender* worst = offenders + min(<int>(found.t * PARTS), PARTS - 1)
    if found.excess > worst.excess:
        worst[0] = found


cdef inline void _probe_gap(
    CubicFit* fit, const Polyline* line, Py_ssize_t gap, double start, double end,
    double bow, Offender* offenders,
) noexcept nogil:
    """Report where the arc from t = start to end leaves the leeway of a gap's chord.

    `bow` bounds how far that arc is from its own chord. The bound falls with the square
    of the number of probes, until what they can overlook is a sixteenth of the leeway.
    """
    cdef const double* a = point_of(line, gap - 1)
    cdef const double* b = point_of(line, gap)
    cdef double leeway = leeway_of(line, gap, arch_of(line, gap))
    cdef int parts = <int>min(max(ceil(4 * sqrt(bow / leeway)), 2), MOST_PROBES), k
    cdef double* miss = fit.gradients
    cdef double t, share, distance2
    cdef Py_ssize_t dim = fit.dim, x
    for k in range(1, parts):
        t = start + (end - start) * k / parts
        miss_at(fit, a, t, miss, miss + dim)
        share = distance2 = 0
        for x in range(dim):
            share -= miss[x] * (b[x] - a[x])
        share = min(max(share / line.gaps[gap] ** 2, 0), 1)
        for x in range(dim):
            distance2 += (miss[x] + share * (b[x] - a[x])) ** 2
        if distance2 > leeway * leeway:
            _report(offenders, Offender(distance2 / leeway**2, t, gap, share))


cdef inline Verdict check_span(
    CubicFit* fit, const Polyline* line, const Span* span
) noexcept nogil:
    """Walk along the points and the cubic together, and make offenders into targets."""
    cdef Offender offenders[PARTS]
    cdef double tolerance2 = line.tolerance**2, t = 0, furthest = 0, bending = 0
    cdef double distance2, speed2, ahead, bow, start_bending = 0, heaviest = 0
    cdef double* miss = fit.saved_net
    cdef double* velocity = miss + fit.dim
    cdef const double* previous = fit.net
    cdef const double* point
    cdef Py_ssize_t dim = fit.dim, count = fit.count, i, k, x
    cdef Target* target
    for x in range(dim):  # P'' is linear, so it is largest at an end
        start_bending += (2 * fit.powers[3 * x + 1]) ** 2
        bending += (2 * fit.powers[3 * x + 1] + 6 * fit.powers[3 * x + 2]) ** 2
    bending = sqrt(max(bending, start_bending))
    for k in range(PARTS):
        offenders[k].excess = 0
    for i in range(span.first, span.end):
        span.parameters[i] = -1
    for k in range(count):
        if fit.targets[k].index >= 0:
            span.parameters[fit.targets[k].index] = fit.targets[k].t
            heaviest = max(heaviest, fit.targets[k].weight)
    span.parameters[span.end] = 1

    miss_at(fit, previous, 0, miss, velocity)
    speed2 = dot(velocity, velocity, dim)
    for i in range(span.first, span.end + 1):
        if is_done(span, i):
            span.parameters[i] = 0
            continue
        point = point_of(line, i)
        if span.parameters[i] >= 0:
            t = span.parameters[i]
        else:
            for x in range(dim):
                miss[x] += point[x] - previous[x]
            t = slid(t, dot(miss, velocity, dim), speed2)
        for k in range(FOOT_STEPS):
            distance2 = miss_at(fit, point, t, miss, velocity)
            speed2 = dot(velocity, velocity, dim)
            if distance2 <= tolerance2 or k == FOOT_STEPS - 1 or i == span.end:
                break
            ahead = dot(miss, velocity, dim)
            if ahead**2 < FOOT_GAIN * speed2 * (distance2 - tolerance2):
                break
            t = slid(t, ahead, speed2)
        span.parameters[i], previous = t, point
        if not distance2 <= tolerance2:
            if not distance2 < 1e300:
                return FAILS
            _report(offenders, Offender(distance2 / tolerance2, t, i, -1))
        elif t > furthest:
            bow = bending * (t - furthest) ** 2 / 8
            if bow > line.tolerance / PROBED_BOW:
                _probe_gap(fit, line, i, furthest, t, bow, offenders)
        elif (furthest - t) ** 2 * speed2 > NOISE_REACH**2 * tolerance2:
            return FAILS  # the points go back further than noise would
        furthest = max(furthest, t)

    for k in range(PARTS):
        if offenders[k].excess == 0:
            continue
        if fit.count == MOST_TARGETS:
            return FAILS
        i = offenders[k].index
        if offenders[k].share < 0:
            target = add_target(fit, line, i, line.tolerance)
        else:
            target = add_target(
                fit, line, -1, PROBE_RADIUS * leeway_of(line, i, arch_of(line, i))
            )
            arch_point(line, i, Arch(0, 0), offenders[k].share, target.point)
        target.t = offenders[k].t
        if heaviest > 0:
            target.weight *= heaviest
    return FITS if fit.count == count else NEEDS_MORE_TARGETS
