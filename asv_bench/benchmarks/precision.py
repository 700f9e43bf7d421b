"""High orders and smooth weights, where "auto" leaves the nested form in doubles."""

import numpy as np

import bernstein

from .common import PAPER_PARAMETERS, paper_data, require
from .suite import Suite


class OneHighOrder(Suite):
    params = ([100, 1000], [3, 10, 30])
    param_names = ["degree", "order"]

    def setup(self, degree: int, order: int) -> None:
        require("BezierCurve.derivatives")
        self.curve = bernstein.BezierCurve(paper_data(degree, 1)[0])

    def time_polynomial(self, degree: int, order: int) -> None:
        self.curve(PAPER_PARAMETERS, order)


class NewRationalCurve(Suite):
    """A first call includes the test of cancellation."""

    params = (["random", "linear"], [5, 20])
    param_names = ["weights", "degree"]

    def setup(self, weights: str, degree: int) -> None:
        require("RationalBezierCurve.derivatives")
        self.points, self.weights = paper_data(degree, 2)
        if weights == "linear":
            self.weights = np.linspace(2, 0.01, degree + 1)

    def time_all_orders(self, weights: str, degree: int) -> None:
        curve = bernstein.RationalBezierCurve(self.points, self.weights)
        curve.derivatives(PAPER_PARAMETERS, degree)
