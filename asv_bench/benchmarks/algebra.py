"""Arithmetic, subdivision, roots and fits."""

import numpy as np

import bernstein

from .common import paper_curve, paper_data, require


class Algebra:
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


class Fit:
    def setup(self) -> None:
        require("BezierCurve.fit", "BernsteinPolynomial.fit")
        self.x = np.linspace(0, 1, 2000)
        self.points = np.column_stack([np.cos(3 * self.x**2), np.sin(3 * self.x**2)])
        bernstein.BernsteinPolynomial.fit(self.x, self.x, 1)  # imports scipy

    def time_function(self) -> None:
        bernstein.BernsteinPolynomial.fit(self.x, self.points[:, 0], 30)

    def time_curve(self) -> None:
        bernstein.BezierCurve.fit(self.points[::20], 5)

    def peakmem_function(self) -> None:
        bernstein.BernsteinPolynomial.fit(self.x, self.points[:, 0], 30)
