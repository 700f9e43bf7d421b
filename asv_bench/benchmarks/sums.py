"""Bernstein sums, d = 1."""

import numpy as np

import bernstein

from .common import PAPER_PARAMETERS, paper_data, require


class Sums:
    params = [3, 20, 300, 3000, 100_000]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("bernstein_sum", "BernsteinPolynomial.derivatives")
        self.coefficients = paper_data(degree)[0]
        self.polynomial = bernstein.BernsteinPolynomial(self.coefficients)
        self.polynomial.derivatives(0.5, 2)

    def time_bernstein_sum(self, degree: int) -> None:
        bernstein.bernstein_sum(self.coefficients, PAPER_PARAMETERS)

    def time_two_derivatives(self, degree: int) -> None:
        self.polynomial.derivatives(PAPER_PARAMETERS, 2)


class ManyParameters:
    params = ["sorted", "shuffled"]
    param_names = ["order"]

    def setup(self, order: str) -> None:
        require("BernsteinPolynomial.derivatives")
        self.polynomial = bernstein.BernsteinPolynomial(paper_data(20)[0])
        self.t = np.random.default_rng(0).uniform(size=2_000_000)
        if order == "sorted":
            self.t.sort()

    def time_values(self, order: str) -> None:
        self.polynomial(self.t)

    def peakmem_values(self, order: str) -> None:
        self.polynomial(self.t)
