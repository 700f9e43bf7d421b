"""Proved bounds, and the steps of the geometric scheme."""

from .common import PAPER_PARAMETERS, paper_curve, require
from .suite import Suite


class Guarantees(Suite):
    params = [["polynomial", "rational"], [3, 20]]
    param_names = ["kind", "degree"]

    def setup(self, kind: str, degree: int) -> None:
        require("BezierCurve.error_bound")
        self.curve = paper_curve(kind, degree, 2)

    def time_error_bound(self, kind: str, degree: int) -> None:
        self.curve.error_bound(PAPER_PARAMETERS, 2)

    def time_enclosure(self, kind: str, degree: int) -> None:
        self.curve.enclosure(1)

    def time_geometric_scheme(self, kind: str, degree: int) -> None:
        self.curve.geometric_scheme(PAPER_PARAMETERS)
