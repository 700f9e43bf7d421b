"""Length and intersections against bezier, and projection against splinepy."""

from functools import partial

import bezier
import numpy as np
import splinepy

import bernstein

from ..benchmarks.common import PAPER_PARAMETERS, paper_curve, paper_data
from .timing import OURS, race, report


def lengths() -> None:
    points = paper_data(3, 10_000, 2)[0]
    theirs = [bezier.Curve(net.T, 3) for net in points.swapaxes(0, 1)]
    for rtol in (1.5e-8, 1e-12):  # what bezier asks of QUADPACK, and our default
        rivals = {
            OURS: partial(bernstein.BezierCurve(points).length, rtol=rtol),
            "bezier": lambda: [curve.length for curve in theirs],
        }
        np.testing.assert_allclose(*(call() for call in rivals.values()), rtol=1e-5)
        report(f"length of 10,000 cubics, rtol={rtol:g}", race(rivals), 10)


def projection() -> None:
    curve = paper_curve("polynomial", 3, 2)
    queries = np.random.default_rng(0).uniform(-1, 1, (10_000, 2))
    theirs = splinepy.Bezier([3], curve.control_points.copy())
    search = partial(
        theirs.proximities, queries, [100], nthreads=1, return_verbose=True
    )
    distances = np.hypot(*(curve(search()[0].ravel().clip(0, 1)) - queries).T)
    excess = distances - curve.project(queries).distance
    assert excess.min() > -1e-12, "splinepy found a nearer point"
    if missed := np.count_nonzero(excess > 1e-9):
        print(f"  splinepy misses the nearest point for {missed} queries")
    rivals = {OURS: partial(curve.project, queries), "splinepy": search}
    report("10,000 points projected on a cubic", race(rivals), 5)


def intersections() -> None:
    nets = np.random.default_rng(0).uniform(-1, 1, (100, 2, 4, 2))
    ours = [[bernstein.BezierCurve(net) for net in pair] for pair in nets]
    theirs = [[bezier.Curve(net.T, 3) for net in pair] for pair in nets]
    rivals = {
        OURS: lambda: [a.intersect(b).params for a, b in ours],
        "bezier": lambda: [a.intersect(b).T for a, b in theirs],
    }
    for left, right in zip(*(call() for call in rivals.values()), strict=True):
        np.testing.assert_allclose(left, right[np.argsort(right[:, 0])], atol=1e-10)
    report("100 cubic-cubic intersections, one a call", race(rivals), 1)


def curvature() -> None:
    for kind, dim in [("polynomial", 2), ("polynomial", 3), ("rational", 2)]:
        curve, t = paper_curve(kind, 3, dim), PAPER_PARAMETERS
        seconds = race(
            {
                OURS: partial(curve.curvature, t),
                "both": partial(curve.derivatives, t, 2),
            }
        )
        cost = seconds[OURS] / seconds["both"]
        print(f"curvature, {kind} d={dim}: {cost:.2f}× derivatives; target at most 2×")


def main() -> None:
    for measure in (lengths, projection, intersections, curvature):
        measure()
