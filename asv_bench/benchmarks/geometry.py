"""Geometric queries."""

import numpy as np

from .common import PAPER_PARAMETERS, paper_curve, require


class Queries:
    params = ["polynomial", "rational"]
    param_names = ["kind"]

    def setup(self, kind: str) -> None:
        require("BezierCurve.length", "BezierCurve.project")
        self.curve = paper_curve(kind, 3, 2)
        self.batch = paper_curve(kind, 3, 10_000, 2)
        self.points = np.random.default_rng(0).uniform(-1, 1, (10_000, 2))
        self.lengths = PAPER_PARAMETERS * self.curve.length()

    def time_curvature(self, kind: str) -> None:
        self.curve.curvature(PAPER_PARAMETERS)

    def time_lengths(self, kind: str) -> None:
        self.batch.length()

    def time_parameter_at_length(self, kind: str) -> None:
        self.curve.parameter_at_length(self.lengths)

    def time_project(self, kind: str) -> None:
        self.curve.project(self.points)

    def time_flatten(self, kind: str) -> None:
        self.curve.flatten(1e-5)

    def peakmem_lengths(self, kind: str) -> None:
        self.batch.length()


class Intersections:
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
