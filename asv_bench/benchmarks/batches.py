"""Many curves, at shared parameters and at their own."""

import numpy as np

from .common import PAPER_PARAMETERS, paper_curve, require
from .suite import Suite


class Shared(Suite):
    params = ([3, 50], ["auto", "geometric", "keep_degree"])
    param_names = ["degree", "method"]

    def setup(self, degree: int, method: str) -> None:
        self.batch = paper_curve("polynomial", degree, 200, 2)

    def time_two_derivatives(self, degree: int, method: str) -> None:
        self.batch.derivatives(PAPER_PARAMETERS, 2, method=method)


class Paired(Suite):
    params = ["polynomial", "rational"]
    param_names = ["kind"]

    def setup(self, kind: str) -> None:
        self.batch = paper_curve(kind, 3, 100_000, 2)
        self.t = np.random.default_rng(0).uniform(size=100_000)

    def time_cubics(self, kind: str) -> None:
        self.batch(self.t, paired=True)

    def peakmem_cubics(self, kind: str) -> None:
        self.batch(self.t, paired=True)


class Searches(Suite):
    def setup(self) -> None:
        require("BezierCurve.coordinate")
        self.batch = paper_curve("polynomial", 3, 2_000, 2)
        self.heights = self.batch.coordinate(1)
        try:
            self.heights.roots()
        except ValueError:
            raise NotImplementedError("searches take one curve only") from None

    def time_roots(self) -> None:
        self.heights.roots()

    def time_inflections(self) -> None:
        self.batch.inflections()
