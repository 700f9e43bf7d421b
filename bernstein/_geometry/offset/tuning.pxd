# The constants that steer the search for the cubics of an offset.
#
# `python -m asv_bench.tuning` halves and doubles each one, or its distance from 1.
# Unless its comment says otherwise, that changes the number of segments by at most 1%
# and the time by at most 4%, so its exact value does not matter.

cdef extern from * nogil:
    # The shares of the tolerance for the fit, and for each of two nudges of an end. The
    # rest is kept for what the samples miss. A fit within 0.84 would cost 2% more
    # segments.
    const double FITTED_SHARE "0.92"
    const double NUDGE_SHARE "0.02"
    # A ripple that moves the offset by less than this share of it needs no cell of its
    # own.
    const double FAINT_SHARE "0.1"
    # A length below this share counts as none, as when a cusp of the offset is sought.
    const double TRIFLING_SHARE "0.001"
    # Samples are at least this share apart.
    const double CLOSEST_SAMPLES "0.05"
    # A stretch that stays within this share of its start is a speck.
    const double SPECK_SHARE "0.5"
    # A cubic with an error below this share could be longer, and is not improved. Half
    # of it would cost 3% more segments, and twice as much 27% more time.
    const double GOOD_SHARE "0.3"
    # The next trial aims at this share. The error grows with the fifth or sixth power
    # of the step. Half or twice that power would cost 10% or 16% more time. The aim
    # must be above GOOD_SHARE, or the trials would never end; just above it they take
    # 29% longer.
    const double AIMED_SHARE "0.65"
    const double ERROR_POWER "5.5"
    # A failed trial shrinks the step to no less than the first factor, and the next
    # cubic starts at no more than the second. With 0.8 for the first, the search takes
    # 16% longer.
    const double LEAST_GROWTH "0.4"
    const double MOST_GROWTH "1.2"
    # A trial that takes this share of what is left tries to take all of it.
    const double NEAR_STOP "0.8"
    # The search ends once a step that fails is within this factor of one that fits. At
    # 1.3 it would take 6% less time and give 1% more segments.
    const double CLOSE_BRACKET "1.15"
    # Until then, a trial keeps these shares of the bracket away from its two ends. Half
    # of the first would cost 6% more time.
    const double BRACKET_LOW "0.3"
    const double BRACKET_HIGH "0.1"
    # A fit has stalled if a step leaves more than this share of its error.
    const double STALLED_ERROR "0.95"
    # Matches slide until they are off by this share of the miss, which adds 0.1% to it.
    const double MATCHED_SHARE "0.05"
    # The damping, as a share of the term that Gauss-Newton leaves out. Half or twice as
    # much would cost 4% or 2% more segments.
    const double HANDLE_DAMPING "0.3"
    # A step takes at most this share off a handle, so that the handle stays positive.
    const double MOST_SHORTENING "0.8"
