"""Geometric queries."""

import numpy as np
from scipy.interpolate import CubicSpline

import bernstein

from .common import PAPER_PARAMETERS, paper_curve, require
from .suite import Suite

# The arguments of each query, for a planar curve of size about 1.
ONE_QUERY: dict[str, tuple[object, ...]] = {
    "area": (),
    "bounding_box": (),
    "tangent": (0.3,),
    "normal": (0.3,),
    "curvature": (0.3,),
    "length": (),
    "parameter_at_length": (0.5,),
    "project": (np.array([0.3, 0.2]),),
    "solve": (0.1, 0),
    "inflections": (),
    "flatten": (1e-3,),
    "max_norm": (1,),
}


def spiral(segments: int) -> "bernstein.PiecewiseBezier":
    """(x cos x, x sin x) as a cubic spline, with a breakpoint every 0.1."""
    x = 0.1 * np.arange(segments + 1)
    spline = CubicSpline(x, np.c_[x * np.cos(x), x * np.sin(x)])
    return bernstein.PiecewiseBezier.from_scipy(spline)


def points_in_spiral(segments: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(-0.07, 0.07, (1_000, 2)) * segments


class Queries(Suite):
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


class OneQuery(Suite):
    """Calls on one curve, where the overhead of the call counts."""

    params = (["polynomial", "rational"], [3, 5], list(ONE_QUERY))
    param_names = ["kind", "degree", "query"]

    def setup(self, kind: str, degree: int, query: str) -> None:
        require(f"BezierCurve.{query}")
        self.method = getattr(paper_curve(kind, degree, 2), query)

    def time_query(self, kind: str, degree: int, query: str) -> None:
        self.method(*ONE_QUERY[query])


class LongSpline(Suite):
    params = [1_000, 10_000]
    param_names = ["segments"]

    def setup(self, segments: int) -> None:
        require("PiecewiseBezier.from_scipy", "PiecewiseBezier.project")
        self.curve, self.points = spiral(segments), points_in_spiral(segments)

    def time_length(self, segments: int) -> None:
        self.curve.length()

    def time_project(self, segments: int) -> None:
        self.curve.project(self.points)

    def time_flatten(self, segments: int) -> None:
        self.curve.flatten(0.01)

    def peakmem_flatten(self, segments: int) -> None:
        self.curve.flatten(0.01)
