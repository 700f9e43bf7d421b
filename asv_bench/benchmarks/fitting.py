"""Fits to data, and the matrices of optimisation."""

import numpy as np

import bernstein

from .common import paper_curve, require
from .suite import Suite


def spiral(count: int) -> np.ndarray:
    t = np.linspace(0, 1, count)
    return (1 + 2 * t)[:, None] * np.column_stack([np.cos(10 * t), np.sin(10 * t)])


class Cubics(Suite):
    params = [[100, 10_000], [0.0, 3e-4]]
    param_names = ["points", "noise"]

    def setup(self, count: int, noise: float) -> None:
        require("PiecewiseBezier.fit")
        jitter = np.random.default_rng(0).uniform(-noise, noise, (count, 2))
        self.points = spiral(count) + jitter

    def time_fit(self, count: int, noise: float) -> None:
        bernstein.PiecewiseBezier.fit(self.points, 1e-3)

    def track_segments(self, count: int, noise: float) -> int:
        return len(bernstein.PiecewiseBezier.fit(self.points, 1e-3).segments)


class NoisyCurve(Suite):
    def setup(self) -> None:
        require("BezierCurve.fit")
        self.points = spiral(150)[:50] + np.random.default_rng(0).normal(
            0, 0.02, (50, 2)
        )

    def time_fit(self) -> None:
        bernstein.BezierCurve.fit(self.points, 5)


class Regression(Suite):
    params = [10, 60]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("BernsteinPolynomial.interpolate")
        self.x = np.linspace(0, 1, 1000)
        self.y = np.sqrt(self.x) + np.random.default_rng(0).normal(0, 0.05, 1000)

    def time_shaped(self, degree: int) -> None:
        shape = ("increasing", "concave")
        bernstein.BernsteinPolynomial.fit(self.x, self.y, degree, shape=shape)

    def time_smoothed(self, degree: int) -> None:
        bernstein.BernsteinPolynomial.fit(self.x, self.y, degree, smoothing=1e-3)

    def time_interpolate(self, degree: int) -> None:
        bernstein.BernsteinPolynomial.interpolate(np.exp, degree)


class Matrices(Suite):
    params = [7, 100]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("gram_matrix")

    def time_gram(self, degree: int) -> None:
        bernstein.gram_matrix(degree, 4)

    def time_product(self, degree: int) -> None:
        bernstein.product_matrix(np.ones(degree + 1), degree)

    def time_restriction(self, degree: int) -> None:
        bernstein.restriction_matrix(degree, 0.3, 0.7)


class DesignMatrix(Suite):
    params = [["polynomial", "rational"], [3, 50]]
    param_names = ["kind", "degree"]

    def setup(self, kind: str, degree: int) -> None:
        require("BezierCurve.design_matrix")
        self.curve, self.t = paper_curve(kind, degree, 2), np.linspace(0, 1, 10_000)

    def time_velocity(self, kind: str, degree: int) -> None:
        self.curve.design_matrix(self.t, 1)

    def peakmem_velocity(self, kind: str, degree: int) -> None:
        self.curve.design_matrix(self.t, 1)
