"""The basis, its matrices, and Eq. 1.10."""

import bernstein

from .common import PAPER_PARAMETERS, paper_data, require
from .suite import Suite


class Basis(Suite):
    params = ([3, 50, 1000], [0, 2])
    param_names = ["degree", "nu"]

    def setup(self, degree: int, nu: int) -> None:
        require("basis")

    def time_basis(self, degree: int, nu: int) -> None:
        bernstein.basis(degree, PAPER_PARAMETERS, nu)

    def peakmem_basis(self, degree: int, nu: int) -> None:
        bernstein.basis(degree, PAPER_PARAMETERS, nu)


class Operators(Suite):
    params = [10, 1000]
    param_names = ["degree"]

    def setup(self, degree: int) -> None:
        require("derivative_matrix", "elevation_matrix", "convex_combination")
        self.points, self.weights = paper_data(degree, 3)
        self.values = bernstein.basis(degree, PAPER_PARAMETERS)

    def time_derivative_matrix(self, degree: int) -> None:
        bernstein.derivative_matrix(degree, 2)

    def time_elevation_matrix(self, degree: int) -> None:
        bernstein.elevation_matrix(degree, 10)

    def time_convex_combination(self, degree: int) -> None:
        bernstein.convex_combination(self.points, self.values, self.weights)
