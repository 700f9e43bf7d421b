"""Every method, over a sample of the paper's (n, d, r)."""

from .common import PAPER_PARAMETERS, paper_curve
from .suite import Suite


class _Methods(Suite):
    param_names = ["(n, d, r)", "method"]
    kind: str

    def setup(self, cell: tuple[int, int, int], method: str) -> None:
        degree, dim, order = cell
        self.curve = paper_curve(self.kind, degree, dim)
        try:
            self.curve.derivatives(0.5, order, method=method)
        except ValueError as error:
            if repr(method) not in str(error):
                raise
            raise NotImplementedError("this commit lacks the method") from error

    def time_derivatives(self, cell: tuple[int, int, int], method: str) -> None:
        self.curve.derivatives(PAPER_PARAMETERS, cell[2], method=method)


class Polynomial(_Methods):
    kind = "polynomial"
    params = (
        [(3, 2, 2), (10, 3, 3), (20, 1, 20), (50, 2, 3), (50, 2, 50), (300, 1, 3)],
        ["auto", "de_casteljau", "geometric", "keep_degree", "compensated"],
    )


class RationalValue(_Methods):
    kind = "rational"
    params = ([(3, 2, 0), (50, 2, 0)], ["auto", "de_casteljau", "geometric"])


class RationalLowOrder(_Methods):
    kind = "rational"
    params = (
        [(3, 2, 1), (10, 3, 2), (50, 2, 2), (300, 2, 2)],
        ["auto", "floater", "fast_floater", "recurrence", "leibniz"],
    )


class RationalHighOrder(_Methods):
    kind = "rational"
    params = (
        [(5, 2, 5), (20, 3, 10), (50, 2, 30)],
        ["auto", "de_casteljau", "recurrence", "leibniz", "compensated"],
    )
