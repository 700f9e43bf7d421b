"""Intersections against bezier, and distances against OpenCASCADE."""

from functools import partial
from typing import Any

import bezier
import numpy as np
from OCP.collections import Array1_gp_Pnt
from OCP.Geom import Geom_BezierCurve
from OCP.GeomAPI import GeomAPI_ExtremaCurveCurve
from OCP.gp import gp_Pnt

import bernstein

from ..benchmarks.geometry import spiral
from ..benchmarks.intersections import interleaved_spirals
from .timing import OURS, race, report, report_cost, small_numpy_call


def crossings() -> None:
    nets = np.random.default_rng(0).uniform(-1, 1, (100, 2, 4, 2))
    ours = [[bernstein.BezierCurve(net) for net in pair] for pair in nets]
    theirs = [[bezier.Curve(net.T, 3) for net in pair] for pair in nets]
    rivals = {
        OURS: lambda: [a.intersect(b).params for a, b in ours],
        "bezier": lambda: [a.intersect(b).T for a, b in theirs],
    }
    for left, right in zip(*(call() for call in rivals.values()), strict=True):
        np.testing.assert_allclose(left, right[np.argsort(right[:, 0])], atol=1e-10)
    report("intersect, 100 pairs of cubics in turn", race(rivals), 2)


def self_intersections() -> None:
    add = small_numpy_call()
    for degree in (3, 4, 5):
        nets = np.random.default_rng(degree).uniform(-1, 1, (100, degree + 1, 2))
        curves = [bernstein.BezierCurve(net) for net in nets]
        rivals = {
            OURS: lambda curves=curves: [c.self_intersections() for c in curves],
            "one np.add": lambda: [add() for _ in range(100)],
        }
        seconds = {name: time / 100 for name, time in race(rivals).items()}
        report_cost(f"self_intersections, degree {degree}", seconds, 40)


def long_splines() -> None:
    curves = {OURS: spiral(100_000), "10,000 segments": spiral(10_000)}
    rivals = {name: curve.self_intersections for name, curve in curves.items()}
    report_cost("self_intersections, 100,000-segment spiral", race(rivals), 16)
    rivals = {
        name: partial(curve.intersect, curve + np.array([10, 3]))
        for name, curve in curves.items()
    }
    report_cost("intersect, two 100,000-segment spirals", race(rivals), 16)
    rivals = {
        name: partial(bernstein.PiecewiseBezier.distance, *interleaved_spirals(count))
        for name, count in [(OURS, 100_000), ("10,000 segments", 10_000)]
    }
    report_cost("distance, two interleaved 100,000-segment spirals", race(rivals), 16)


def opencascade_curve(net: np.ndarray) -> Any:
    poles = Array1_gp_Pnt(1, len(net))
    for index, point in enumerate(net, 1):
        poles.SetValue(index, gp_Pnt(*point))
    return Geom_BezierCurve(poles)


def opencascade_distance(first: Any, second: Any) -> float:
    return float(GeomAPI_ExtremaCurveCurve(first, second).TotalLowerDistance())


def distances() -> None:
    nets = np.random.default_rng(0).uniform(-1, 1, (50, 2, 4, 3))
    ours = [[bernstein.BezierCurve(net) for net in pair] for pair in nets]
    theirs = [[opencascade_curve(net) for net in pair] for pair in nets]
    rivals = {
        OURS: lambda: [a.distance(b).distance for a, b in ours],
        "OpenCASCADE": lambda: [opencascade_distance(a, b) for a, b in theirs],
    }
    excess = np.subtract(rivals["OpenCASCADE"](), rivals[OURS]())
    assert excess.min() > -1e-12, "OpenCASCADE found a shorter distance"
    assert np.median(excess) < 1e-9, "the two do not answer the same question"
    report("distance, 50 pairs of cubics in space", race(rivals), 10)


def main() -> None:
    for measure in (crossings, self_intersections, distances, long_splines):
        measure()
