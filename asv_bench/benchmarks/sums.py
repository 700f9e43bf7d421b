"""Bernstein sums, d = 1."""

import numpy as np

import bernstein

from .common import PAPER_PARAMETERS, paper_data, require
from .suite import Suite


class Sums(Suite):
    params = [3, 20, 300, 3000, 100_000]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("bernstein_sum", "BernsteinPolynomial.derivatives")
        self.coefficients = paper_data(degree)[0]
        self.polynomial = bernstein.BernsteinPolynomial(self.coefficients)

    def time_bernstein_sum(self, degree: int) -> None:
        bernstein.bernstein_sum(self.coefficients, PAPER_PARAMETERS)

    def time_bernstein_sum_at_one_t(self, degree: int) -> None:
        bernstein.bernstein_sum(self.coefficients, 0.3)

    def time_two_derivatives(self, degree: int) -> None:
        self.polynomial.derivatives(PAPER_PARAMETERS, 2)


class HighDegree(Suite):
    """A step is a tail of the binomial distribution, whose windows must be widened."""

    params = ([1_000, 100_000], ["sorted", "step"])
    param_names = ["degree", "coefficients"]

    def setup(self, degree: int, coefficients: str) -> None:
        require("BernsteinPolynomial.inverse")
        values = np.sort(paper_data(degree)[0])
        if coefficients == "step":
            values = 1.0 * (values > 0)
        self.polynomial = bernstein.BernsteinPolynomial(values)
        self.t = np.random.default_rng(0).uniform(size=500)

    def time_values(self, degree: int, coefficients: str) -> None:
        self.polynomial(self.t)

    def time_one_value(self, degree: int, coefficients: str) -> None:
        self.polynomial(0.3)

    def time_inverse(self, degree: int, coefficients: str) -> None:
        self.polynomial.inverse(self.t[:50])


class LowDegree(Suite):
    params = ([3, 10], [20, 20_000, 2_000_000], ["sorted", "shuffled"])
    param_names = ["degree", "count", "order"]

    def setup(self, degree: int, count: int, order: str) -> None:
        require("BernsteinPolynomial")
        self.polynomial = bernstein.BernsteinPolynomial(paper_data(degree)[0])
        self.t = np.linspace(0, 1, count)
        if order == "shuffled":
            np.random.default_rng(0).shuffle(self.t)

    def time_values(self, degree: int, count: int, order: str) -> None:
        self.polynomial(self.t)


class ManyParameters(Suite):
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
