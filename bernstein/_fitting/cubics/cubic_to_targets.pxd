# One cubic, moved until it passes each of a few targets within that target's radius.
#
# Damped Gauss-Newton steps find the least squares. When those stall with some target
# still out of reach, Lawson's reweighting turns them towards the least maximum.

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY
from libc.string cimport memcpy

from bernstein._core.toolkit.vectors cimport squared_distance
from bernstein._fitting.cubics.cubic_fit cimport (
    CubicFit, Target, find_misses, find_powers, set_handle, slide_targets,
)
from bernstein._fitting.cubics.cubic_step cimport LEAST_DAMPING, step_cubic
from bernstein._fitting.cubics.tuning cimport (
    CAUTION, KEPT_WEIGHT, MOST_DAMPING, SETBACK_CAUTION, SPARE_MISS, STALLED_GAIN,
)


cdef enum:
    MOST_ITERATIONS = 20
    MOST_SETBACKS = 3


cdef struct Misses:
    double squares  # their weighted sum
    double allowed  # the same, if every target were missed by its radius
    double worst  # the greatest distance2 / radius2 of a binding target


cdef inline int _short_handles(CubicFit* fit) noexcept nogil:
    """A bit for each given tangent whose handle is too short, or points backwards."""
    cdef int end, found = 0
    cdef double length
    cdef Py_ssize_t dim = fit.dim, x
    for end in range(2):
        if fit.tangents[end] != NULL:
            length = 0
            for x in range(dim):
                length += fit.tangents[end][x] * (
                    fit.net[(2 * end + 1) * dim + x] - fit.net[2 * end * dim + x]
                )
            found |= (not length >= fit.shortest[end]) << end
    return found


cdef inline double _step_within_limits(CubicFit* fit, double damping) noexcept nogil:
    """A step that is taken again, if need be, with a handle held at its shortest."""
    cdef Py_ssize_t dim = fit.dim
    cdef int held = 0, too_short, end
    cdef double fall
    memcpy(fit.saved_net, fit.net, 4 * dim * sizeof(double))
    while True:
        fall = step_cubic(fit, damping, held)
        too_short = _short_handles(fit) & ~held
        if not too_short:
            return fall
        held |= too_short
        memcpy(fit.net, fit.saved_net, 4 * dim * sizeof(double))
        for end in range(2):
            if held >> end & 1:
                set_handle(fit, end, fit.shortest[end])
        find_powers(fit)
        find_misses(fit)


cdef inline Misses _add_up(const CubicFit* fit) noexcept nogil:
    cdef Misses misses = Misses(0, 0, 0)
    cdef const Target* target
    cdef Py_ssize_t k
    for k in range(fit.count):
        target = &fit.targets[k]
        misses.allowed += target.weight * target.radius2
        misses.squares += target.weight * target.distance2
        if target.is_binding:
            misses.worst = max(misses.worst, target.distance2 / target.radius2)
    return misses


cdef inline bint meet_targets(CubicFit* fit, bint is_guess) noexcept nogil:
    """Whether the cubic could be brought within the radius of every binding target.

    The first step from a mere guess keeps the targets' parameters.
    """
    cdef double damping = 1, before = INFINITY, best = INFINITY, foreseen = 0, gain
    cdef double caution = CAUTION, typical2, chord2, share
    cdef int iteration, setbacks = 0
    cdef Misses misses
    cdef Target* target
    cdef Py_ssize_t dim = fit.dim, k
    if is_guess:
        find_powers(fit)
        find_misses(fit)
    for iteration in range(MOST_ITERATIONS):
        if iteration or is_guess:
            fit.steps += 1
            foreseen = before - _step_within_limits(fit, damping)
        find_powers(fit)
        slide_targets(fit)
        misses = _add_up(fit)
        gain = misses.squares / before
        if misses.worst < SPARE_MISS or (misses.worst <= 1 and gain > STALLED_GAIN):
            return misses.squares < INFINITY
        # A step along a curved valley may go uphill, and the next one mends that.
        if not misses.squares < best:
            setbacks, caution = setbacks + 1, SETBACK_CAUTION * caution
            if setbacks > MOST_SETBACKS:
                return False
        best = min(best, misses.squares)
        # No weighted mean exceeds the least maximum. So give up if the linear model
        # leaves the mean too high and promises little, and four such gains would fail.
        if iteration and foreseen > max(misses.allowed, STALLED_GAIN * before):
            if misses.squares * min(gain, 1) ** 4 > misses.allowed:
                return False
        if gain > STALLED_GAIN and misses.squares < misses.allowed:
            for k in range(fit.count):
                target = &fit.targets[k]
                share = target.distance2 / target.radius2 / misses.worst
                target.weight *= KEPT_WEIGHT + share
            misses = _add_up(fit)
            best = misses.squares
        before = misses.squares
        typical2 = fit.tolerance2 * misses.squares / misses.allowed
        chord2 = squared_distance(fit.net, fit.net + 3 * dim, dim)
        damping = caution * typical2 / max(chord2, DBL_MIN)
        damping = LEAST_DAMPING + min(damping, MOST_DAMPING)
    return False
