"""Where curves meet, and how near they come."""

import numpy as np

import bernstein

from .common import paper_curve, require
from .geometry import spiral
from .suite import Suite


def interleaved_spirals(segments: int) -> "tuple[bernstein.PiecewiseBezier, ...]":
    """Without the centre, where they would meet."""
    curve = spiral(segments + 10)
    curve = curve.restrict(curve.breakpoints[10], curve.domain[1])
    return curve, curve * -1.0


class Intersections(Suite):
    params = ["crossings", "tangency", "overlap"]
    param_names = ["case"]

    def setup(self, case: str) -> None:
        require("BezierCurve.intersect", "BezierCurve.restrict")
        self.curve = paper_curve("polynomial", 3, 2)
        point, velocity = self.curve.derivatives(0.3, 1)
        self.other = {
            "crossings": self.curve.transform([[0, 1], [-1, 0]]),
            "tangency": type(self.curve)([point - velocity, point + velocity]),
            "overlap": self.curve.restrict(0.2, 0.7),
        }[case]

    def time_intersect(self, case: str) -> None:
        self.curve.intersect(self.other)


class NearCopies(Suite):
    params = [1e-6, 1e-10, 1e-13]
    param_names = ["gap"]

    def setup(self, gap: float) -> None:
        # Commits without it take seconds over these.
        require("BezierCurve.distance")
        self.curve = paper_curve("polynomial", 3, 2)
        self.copy = self.curve + np.array([0, gap])

    def time_intersect(self, gap: float) -> None:
        self.curve.intersect(self.copy)

    def time_intersect_within_tolerance(self, gap: float) -> None:
        self.curve.intersect(self.copy, tolerance=10 * gap)


class SelfIntersections(Suite):
    params = [["polynomial", "rational"], [3, 5]]
    param_names = ["kind", "degree"]

    def setup(self, kind: str, degree: int) -> None:
        require("BezierCurve.self_intersections")
        self.curve = paper_curve(kind, degree, 2)

    def time_self_intersections(self, kind: str, degree: int) -> None:
        self.curve.self_intersections()


class LongSplines(Suite):
    params = [1_000, 10_000]
    param_names = ["segments"]

    def setup(self, segments: int) -> None:
        require("PiecewiseBezier.intersect")
        self.curve = spiral(segments)
        self.shifted = self.curve + np.array([10, 3])

    def time_self_intersections(self, segments: int) -> None:
        self.curve.self_intersections()

    def time_intersect(self, segments: int) -> None:
        self.curve.intersect(self.shifted)

    def peakmem_intersect(self, segments: int) -> None:
        self.curve.intersect(self.shifted)


class Distances(Suite):
    params = ["cubics in space", "concentric arcs", "1,000 pairs"]
    param_names = ["case"]

    def setup(self, case: str) -> None:
        require("BezierCurve.distance")
        if case == "concentric arcs":
            arc = bernstein.RationalBezierCurve.arc
            self.first, self.second = arc((0, 0), 1, 0, 2), arc((0, 0), 2, 0.5, 2.5)
        else:
            batch = (1_000,) if case == "1,000 pairs" else ()
            self.first = paper_curve("polynomial", 3, *batch, 3)
            self.second = self.first.transform([[0, 1, 0], [0, 0, 1], [-1, 0, 0]])

    def time_distance(self, case: str) -> None:
        self.first.distance(self.second)


class InterleavedSpirals(Suite):
    params = [1_000, 30_000]
    param_names = ["segments"]

    def setup(self, segments: int) -> None:
        require("PiecewiseBezier.distance")
        self.first, self.second = interleaved_spirals(segments)

    def time_distance(self, segments: int) -> None:
        self.first.distance(self.second)

    def peakmem_distance(self, segments: int) -> None:
        self.first.distance(self.second)
