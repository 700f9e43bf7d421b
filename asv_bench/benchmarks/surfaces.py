"""Patches, triangles and polynomials on boxes."""

import numpy as np

import bernstein

from .common import paper_data, require
from .suite import Suite


def points(count: int, variables: int) -> np.ndarray:
    """In the unit box, and in two variables within the unit triangle too."""
    return np.random.default_rng(0).random((count, variables)) / 2


def hills() -> np.ndarray:
    """A bicubic net over the square [0, 3]²."""
    return np.dstack([*np.indices((4, 4)), paper_data(3, 4)[0]])


class Partials(Suite):
    params = [["patch", "weighted patch", "triangle"], [3, 10], [1, 10_000]]
    param_names = ["kind", "degree", "points"]

    def setup(self, kind: str, degree: int, count: int) -> None:
        require("BezierSurface", "BezierTriangle")
        net, weights = paper_data(degree, degree + 1, 3)
        if kind == "triangle":
            self.surface = bernstein.BezierTriangle(net[np.triu_indices(degree + 1)])
        else:
            own = weights if kind == "weighted patch" else None
            self.surface = bernstein.BezierSurface(net, own)
        self.x = points(count, 2)

    def time_six_partials(self, kind: str, degree: int, count: int) -> None:
        self.surface.derivatives(self.x, 2)


class SurfaceMethods(Suite):
    params = ["auto", "de_casteljau", "geometric"]
    param_names = ["method"]

    def setup(self, method: str) -> None:
        require("BezierSurface")
        self.surface = bernstein.BezierSurface(*paper_data(10, 11, 3))
        self.x = points(1000, 2)

    def time_values(self, method: str) -> None:
        self.surface(self.x, method=method)


class Boxes(Suite):
    params = [2, 3, 6]
    param_names = ["variables"]

    def setup(self, variables: int) -> None:
        require("NdBernsteinPolynomial")
        coefficients = paper_data(3, *[4] * (variables - 1))[0]
        self.p = bernstein.NdBernsteinPolynomial(coefficients)
        self.x = points(10_000, variables)
        self.axes = [np.linspace(0, 1, round(1e5 ** (1 / variables)))] * variables

    def time_values(self, variables: int) -> None:
        self.p(self.x)

    def peakmem_values(self, variables: int) -> None:
        self.p(self.x)

    def time_grid(self, variables: int) -> None:
        self.p.grid(*self.axes)

    def time_enclosure(self, variables: int) -> None:
        self.p.enclosure()


class SurfaceQueries(Suite):
    def setup(self) -> None:
        require("BezierSurface")
        self.surface = bernstein.BezierSurface(hills())
        self.x = points(10_000, 2)

    def time_gaussian_curvature(self) -> None:
        self.surface.gaussian_curvature(self.x)

    def time_area(self) -> None:
        self.surface.area()

    def time_tessellate(self) -> None:
        self.surface.tessellate(1e-3)
