"""Arithmetic, subdivision, roots and fits."""

import numpy as np

import bernstein

from .common import paper_curve, paper_data, require
from .suite import Suite


class Algebra(Suite):
    params = [5, 20, 500]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("BernsteinPolynomial.roots", "BezierCurve.split")
        self.polynomial = bernstein.BernsteinPolynomial(paper_data(degree)[0])
        self.rational = paper_curve("rational", degree, 2)

    def time_product(self, degree: int) -> None:
        self.polynomial * self.polynomial

    def time_elevate(self, degree: int) -> None:
        self.polynomial.elevate_degree(3)

    def time_split(self, degree: int) -> None:
        self.rational.split(0.3)

    def time_rational_derivative(self, degree: int) -> None:
        self.rational.derivative()

    def time_roots(self, degree: int) -> None:
        self.polynomial.roots()


class Fit(Suite):
    def setup(self) -> None:
        require("BezierCurve.fit", "BernsteinPolynomial.fit")
        self.x = np.linspace(0, 1, 2000)
        self.points = np.column_stack([np.cos(3 * self.x**2), np.sin(3 * self.x**2)])

    def time_function(self) -> None:
        bernstein.BernsteinPolynomial.fit(self.x, self.points[:, 0], 30)

    def time_curve(self) -> None:
        bernstein.BezierCurve.fit(self.points[::20], 5)

    def peakmem_function(self) -> None:
        bernstein.BernsteinPolynomial.fit(self.x, self.points[:, 0], 30)


class SplineCalculus(Suite):
    params = [8, 100_000]
    param_names = ["segments"]

    def setup(self, segments: int) -> None:
        require("PiecewiseBezier.integrate")
        self.points, self.breaks = paper_data(3, segments)[0], np.arange(segments + 1.0)
        self.spline = bernstein.PiecewiseBezier(self.points, self.breaks)

    def time_construct(self, segments: int) -> None:
        bernstein.PiecewiseBezier(self.points, self.breaks)

    def time_solve(self, segments: int) -> None:
        self.spline.solve(0.9, 0)

    def time_integrate_a_hundredth(self, segments: int) -> None:
        self.spline.integrate(0.503 * segments, 0.513 * segments)

    def time_derivative(self, segments: int) -> None:
        self.spline.derivative()

    def time_antiderivative(self, segments: int) -> None:
        self.spline.antiderivative()


class Inverse(Suite):
    params = [5, 100]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("BernsteinPolynomial.inverse")
        coefficients = np.sort(paper_data(degree, 10_000)[0], axis=0)
        coefficients[0], coefficients[-1] = -1, 1
        self.many = bernstein.BernsteinPolynomial(coefficients)
        self.one = bernstein.BernsteinPolynomial(coefficients[:, 0])
        self.levels = paper_data(0, 10_000)[0][0]

    def time_many_levels(self, degree: int) -> None:
        self.one.inverse(self.levels)

    def time_paired(self, degree: int) -> None:
        self.many.inverse(self.levels, paired=True)
