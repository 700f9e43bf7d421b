"""Fixed costs: one parameter, and a curve that is used once."""

from .common import PAPER_PARAMETERS, paper_curve
from .suite import Suite


class _Curve(Suite):
    params = (["polynomial", "rational"], [3, 50])
    param_names = ["kind", "degree"]

    def setup(self, kind: str, degree: int) -> None:
        self.curve = paper_curve(kind, degree, 2)
        self.arguments = [self.curve.control_points]
        if kind == "rational":
            self.arguments.append(self.curve.weights)


class Scalar(_Curve):
    def time_value(self, kind: str, degree: int) -> None:
        self.curve(0.3)

    def time_two_derivatives(self, kind: str, degree: int) -> None:
        self.curve.derivatives(0.3, 2)


class Construction(_Curve):
    def time_build(self, kind: str, degree: int) -> None:
        type(self.curve)(*self.arguments)

    def time_build_and_evaluate(self, kind: str, degree: int) -> None:
        type(self.curve)(*self.arguments).derivatives(PAPER_PARAMETERS, 2)
