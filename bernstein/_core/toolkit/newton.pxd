# Newton's iteration, kept inside a bracket by bisection. The caller evaluates:
#
#     search = start_newton(below, above, guess, tolerance)
#     while newton_step(&search, f(search.t), slope_of_f(search.t)):
#         pass
#     root = search.t
#
# It always ends: a step that does not halve the one before last is replaced by a
# bisection, and doubles have finitely many digits.

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, isfinite


cdef extern from * nogil:
    # A tolerance, as a share of the bracket. The step after one of this size would be
    # about its square, which is below eps.
    const double LAST_STEP "1e-09"


cdef struct NewtonSearch:
    # Where to evaluate next; the root once the search has ended.
    double t
    # The function is negative at `below` and positive at `above`, in either order.
    double below, above
    double tolerance, last_step, step_before_last


cdef inline NewtonSearch start_newton(
    double below, double above, double guess, double tolerance
) noexcept nogil:
    """The search ends with a step below `tolerance`, or below 64 eps |t|. Convergence
    is quadratic, so the error that is left is about the square of that step."""
    cdef double width = fabs(above - below)
    return NewtonSearch(guess, below, above, tolerance, width, width)


cdef inline bint newton_step(
    NewtonSearch* search, double value, double slope
) noexcept nogil:
    """Move on from the value and slope at `search.t`; false if the search has ended.

    Pass a value that is lost in its own rounding error as 0, which ends the search.
    A slope of 0, infinity or NaN gives a bisection.
    """
    cdef double t = search.t, step, low, high
    cdef bint goes_on = True
    if value == 0:
        return False
    if value < 0:
        search.below = t
    else:
        search.above = t
    low, high = min(search.below, search.above), max(search.below, search.above)
    step = value / slope
    if fabs(step) <= max(search.tolerance, 64 * DBL_EPSILON * fabs(t)) and (
        isfinite(slope)
    ):
        search.t = min(max(t - step, low), high)
        return False
    if low < t - step < high and 2 * fabs(step) <= search.step_before_last:
        search.t = t - step
    else:
        step = 0.5 * (high - low)
        search.t = low + step
        goes_on = low < search.t < high
    search.step_before_last, search.last_step = search.last_step, fabs(step)
    return goes_on
