"""A spline of 200 planar quintics against scipy's BPoly."""

from functools import partial

import numpy as np
from scipy.interpolate import BPoly

import bernstein

from ..benchmarks.common import paper_data
from .timing import OURS, race, report


def main() -> None:
    rng = np.random.default_rng(0)
    c, x = paper_data(5, 200, 2)[0], np.cumsum(rng.uniform(0.5, 1.5, 201))
    ours, theirs = bernstein.PiecewiseBezier(c, x), BPoly(c, x)
    shuffled = rng.uniform(x[0], x[-1], 100_000)
    for title, t, target in [
        ("sorted", np.sort(shuffled), 5),
        ("shuffled", shuffled, 2),
    ]:
        np.testing.assert_allclose(ours(t), theirs(t), atol=1e-13)
        seconds = race({OURS: partial(ours, t), "BPoly": partial(theirs, t)})
        report(f"100,000 {title} parameters", seconds, target)
