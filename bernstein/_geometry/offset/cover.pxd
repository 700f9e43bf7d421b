# Covers the offset of a run of cells with few cubics. Each takes about the longest
# stretch that it can fit within the tolerance, and none reaches past a cusp. A speck is
# a stretch that stays well within the tolerance of its start, and needs no fit.

from libc.math cimport INFINITY, ceil, fabs, pow

from bernstein._core.toolkit.newton cimport (
    LAST_STEP, NewtonSearch, newton_step, start_newton,
)
from bernstein._core.toolkit.plane cimport PlaneVector, modulus
from bernstein._core.workspace cimport Workspace, spend
from bernstein._geometry.offset.cells cimport (
    CellRun, OffsetCell, OffsetSample, cell_at, cell_of, sample_cell, sample_run,
)
from bernstein._geometry.offset.cubic cimport (
    MOST_SAMPLES, FittedCubic, OffsetStretch, compare_with_samples, fit_cubic,
    match_samples, unpack_samples,
)
from bernstein._geometry.offset.joins cimport (
    OffsetPath, add_cubic, stretch_last_cubic, take_back_cubic,
)
from bernstein._geometry.offset.tuning cimport (
    AIMED_SHARE, BRACKET_HIGH, BRACKET_LOW, CLOSE_BRACKET, CLOSEST_SAMPLES, ERROR_POWER,
    GOOD_SHARE, LEAST_GROWTH, MOST_GROWTH, NEAR_STOP, SPECK_SHARE, TRIFLING_SHARE,
)


cdef enum:
    # The miss of a good cubic has up to four lobes. This many samples steer the fit,
    # and twice as many then check it.
    FEWEST_SAMPLES = 6


cdef inline int cover_with_cubics(
    Workspace* work, OffsetPath* path, const CellRun* run, OffsetStretch* stretch
) except -1 nogil:
    cdef OffsetSample start = run.start, stop = run.end
    cdef double step = INFINITY
    cdef PlaneVector origin = run.table.origin, end
    cdef FittedCubic cubic = chord_of(start.point, start.point)
    cdef bint is_last = False, follows_speck = False
    while not is_last:
        if start.progress >= stop.progress:
            stop, step = run.end, INFINITY
        next_cubic(work, run, stretch, &start, &stop, &step, &cubic)
        is_last, end = start.progress >= run.end.progress, origin + cubic.points[3]
        # A swallowtail below the tolerance needs no segment of its own, if the cubic
        # after it can afford to start that far off.
        if follows_speck and cubic.error >= 0:
            take_back_cubic(path, run.table.tolerance - cubic.error)
        follows_speck = False
        # The smallest specks are left out, but the run must end in the right place.
        if cubic.error >= 0 or modulus(end - path.pen) > path.nudge or (
            is_last and not stretch_last_cubic(path, end)
        ):
            add_cubic(path, cubic.points, origin)
            follows_speck = cubic.error < 0
    return 0


cdef inline int next_cubic(
    Workspace* work, const CellRun* run, OffsetStretch* stretch, OffsetSample* start,
    OffsetSample* stop, double* step, FittedCubic* best,
) except -1 nogil:
    """Fit from `start` towards `stop`, and move `start` to where the cubic ends.

    `step` is a guess at its progress, and `stop` moves back to any cusp that is found.
    The error of a speck is -1.
    """
    cdef double tolerance = run.table.tolerance, fits = 0, fails = INFINITY, rest
    cdef double trial = step[0], good
    cdef OffsetSample end, reached = start[0]
    cdef FittedCubic cubic
    cdef bint to_stop
    while True:
        spend(work, 2_000 + 12 * run.table.cells.item_size)
        rest = stop.progress - start.progress
        to_stop = trial >= rest or (trial >= NEAR_STOP * rest and fails > rest)
        trial = rest if to_stop else trial
        end = stop[0] if to_stop else sample_run(run, start.progress + trial)
        if not gather_samples(run, stretch, start, &end):
            cubic.error = INFINITY
        elif is_speck(stretch, tolerance):
            cubic = chord_of(start.point, end.point)
        elif find_cusp(run, stretch, stop):
            if stop.progress - start.progress <= fits:
                fits = 0
            continue
        else:
            good = tolerance if to_stop else GOOD_SHARE * tolerance
            cubic = fit_cubic(stretch, tolerance, good)
            if cubic.error <= tolerance:
                cubic.error = checked_error(run, stretch)

        if cubic.error <= tolerance:
            best[0], reached, fits = cubic, end, trial
            if to_stop or cubic.error >= GOOD_SHARE * tolerance:
                break
        else:
            fails = trial
        if fails <= CLOSE_BRACKET * fits:
            break
        trial *= max(growth_for(cubic.error, tolerance), LEAST_GROWTH)
        if fails < INFINITY:
            trial = min(trial, fails - BRACKET_HIGH * (fails - fits))
            trial = max(trial, fits + BRACKET_LOW * (fails - fits))
    start[0] = reached
    step[0] = fits * min(growth_for(best.error, tolerance), MOST_GROWTH)
    return 0


cdef inline double growth_for(double error, double tolerance) noexcept nogil:
    """The factor on the step that should bring the error a little below the tolerance.

    An error that is as good as none gives a factor of about 3.
    """
    error = max(error, TRIFLING_SHARE * tolerance)
    return pow(AIMED_SHARE * tolerance / error, 1 / ERROR_POWER)


cdef inline bint gather_samples(
    const CellRun* run, OffsetStretch* stretch, const OffsetSample* start,
    const OffsetSample* end,
) noexcept nogil:
    """Sample evenly, and in each cell that matters. False if that takes too many."""
    cdef double spacing = (end.progress - start.progress) / FEWEST_SAMPLES
    cdef double closest = CLOSEST_SAMPLES * run.table.tolerance, taken = start.progress
    cdef double low, high, progress
    cdef const OffsetCell* cell
    cdef Py_ssize_t count = 1, i, k, parts
    stretch.samples[0] = start[0]
    for i in range(cell_of(run, start.progress), run.last + 1):
        cell = cell_at(run.table, i)
        low = max(cell.progress, start.progress)
        high = min(cell.progress + cell.extent, end.progress)
        if low >= end.progress:
            break
        parts = <Py_ssize_t>ceil((high - low) / spacing) if high > low else 0
        for k in range(1, parts + 1):
            progress = low + (high - low) * k / parts
            if taken + closest < progress < end.progress - closest:
                if count == MOST_SAMPLES // 2 - 1:
                    return False
                stretch.samples[count] = sample_cell(
                    run.table, cell, min((progress - cell.progress) / cell.extent, 1)
                )
                count, taken = count + 1, progress
    stretch.samples[count], stretch.count = end[0], count + 1
    return True


cdef inline double checked_error(const CellRun* run, OffsetStretch* s) noexcept nogil:
    """The error of the fitted cubic, with a new sample between each two that it saw."""
    cdef Py_ssize_t i
    for i in range(s.count - 1, 0, -1):
        s.samples[2 * i], s.u[2 * i] = s.samples[i], s.u[i]
        s.u[2 * i - 1] = 0.5 * (s.u[i - 1] + s.u[2 * i])
        s.samples[2 * i - 1] = sample_run(
            run, 0.5 * (s.samples[i - 1].progress + s.samples[2 * i].progress)
        )
    s.count = 2 * s.count - 1
    unpack_samples(s)
    compare_with_samples(s)
    return match_samples(s, run.table.tolerance)


cdef inline bint is_speck(OffsetStretch* stretch, double tolerance) noexcept nogil:
    """Whether it stays so near its start that its chord will do."""
    cdef const OffsetSample* samples = stretch.samples
    cdef Py_ssize_t i
    for i in range(stretch.count - 1, 0, -1):
        if modulus(samples[i].point - samples[0].point) > SPECK_SHARE * tolerance:
            return False
    return True


cdef inline FittedCubic chord_of(PlaneVector start, PlaneVector end) noexcept nogil:
    cdef FittedCubic cubic
    cubic.points[0], cubic.points[3], cubic.error = start, end, -1
    cubic.points[1] = start + (end - start) * (1.0 / 3)
    cubic.points[2] = end - (end - start) * (1.0 / 3)
    return cubic


cdef inline bint find_cusp(
    const CellRun* run, OffsetStretch* stretch, OffsetSample* cusp
) noexcept nogil:
    """The first place where the speed changes sign. Else set the stretch's sense."""
    cdef const OffsetSample* samples = stretch.samples
    cdef const OffsetSample* before = NULL
    cdef Py_ssize_t i
    for i in range(stretch.count):
        if samples[i].speed == 0:
            continue
        if before != NULL and (samples[i].speed > 0) != (before.speed > 0):
            cusp[0] = cusp_between(run, before, samples + i)
            return True
        before = samples + i
    stretch.sense = -1 if before != NULL and before.speed < 0 else 1
    return False


cdef inline OffsetSample cusp_between(
    const CellRun* run, const OffsetSample* a, const OffsetSample* b
) noexcept nogil:
    """By secant steps. The offset stands still there, so a few digits are plenty."""
    if a.speed > 0:
        a, b = b, a
    cdef NewtonSearch search = start_newton(
        a.progress, b.progress, 0.5 * (a.progress + b.progress),
        max(
            LAST_STEP * fabs(b.progress - a.progress),
            TRIFLING_SHARE * run.table.tolerance,
        ),
    )
    cdef OffsetSample sample, previous = a[0]
    while True:
        sample = sample_run(run, search.t)
        if not newton_step(
            &search, sample.speed,
            (sample.speed - previous.speed) / (sample.progress - previous.progress),
        ):
            sample.speed = 0
            return sample
        previous = sample
