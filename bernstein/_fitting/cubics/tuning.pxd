# The constants that steer the search for a chain of cubics.
#
# `python -m asv_bench.tuning` halves and doubles each one, or its distance from 1.
# Unless its comment says otherwise, that changes the number of segments by at most 1%
# and the time by at most 4%, so its exact value does not matter.

cdef extern from * nogil:
    # A turn is sharp beyond that of a regular hexagon, which is 1 in the measure of
    # polyline.pxd.
    const double SHARP_TURN "1.01"
    # A corner must also show between points this many tolerances away. Noise moves two
    # points by up to 2 tolerances against each other.
    const double NOISE_REACH "3.0"
    # The points head in a direction once they are this many tolerances away. Noise then
    # turns it by at most 2 / 8, or 15°.
    const double HEADING_REACH "8.0"
    # So a kink is a turn by more than 15°, and this is its cosine.
    const double KINK_COSINE "0.966"
    # The curve may arch this many times as high over a gap as its neighbours suggest.
    # Allowing 2 would save 2% of the segments, at the price of larger bulges.
    const double ARCH_ALLOWANCE "1.5"
    # One end of an arch is at most this many times as steep as the other, and this
    # angle more. Beyond that, its turn is a kink.
    const double ARCH_IMBALANCE "3.0"
    const double SLIGHT_TURN "0.1"
    # The shortest handle, as a share of the chord. A shorter one would show as a kink.
    # Twice as much would cost 2% more segments.
    const double SHORTEST_HANDLE "0.08"
    # That of a true kink, which still has a direction to ten digits.
    const double FAINTEST_HANDLE "1e-06"
    # The share of a cubic that is kept when it is cut back. Keeping 3/4 would cost 3%
    # more segments and 12% more time, and 15/16 would save 2% and 7%.
    const double KEPT_SHARE "0.875"
    # A cubic tries to end at a turn above this angle, if it stops just short of one.
    const double STOPPING_TURN "0.25"
    # A gap gets guides if it is longer than one part in so many of the span.
    const double LONG_GAP "5.0"
    # An arc is probed if it may bow out by more than one part in so many of the
    # tolerance.
    const double PROBED_BOW "8.0"
    # A target within a gap gets this share of the leeway, so that it is not missed
    # again.
    const double PROBE_RADIUS "0.95"
    # A foot is good enough once a step would gain less than this share of its excess.
    const double FOOT_GAIN "0.01"
    # A target slides by at most this much of the cubic in one step.
    const double LONGEST_SLIDE "0.25"
    # Sliding stops once it would gain less than this share of the squared misses, each
    # of which counts as at least the second share of its squared radius.
    const double SLIDE_GAIN "0.02"
    const double LEAST_MISS "0.1"
    # A fit ends at once below this share of the squared radius. A little to spare helps
    # the points between the targets.
    const double SPARE_MISS "0.8"
    # Steps have stalled if they leave more than this share of the sum of squares.
    const double STALLED_GAIN "0.5"
    # Lawson's rule then multiplies each weight by this plus its share of the worst
    # miss.
    const double KEPT_WEIGHT "0.3"
    # The damping makes a slide of chord / sqrt(CAUTION) cost as much as a typical miss.
    # A setback multiplies that by the second number, and the third is the greatest
    # damping.
    const double CAUTION "16.0"
    const double SETBACK_CAUTION "10.0"
    const double MOST_DAMPING "0.03"
