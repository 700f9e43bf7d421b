"""Every method, as pytest parameters."""

import math
from typing import NamedTuple

import pytest

from bernstein import BezierCurve, RationalBezierCurve


class Method(NamedTuple):
    name: str
    rational: bool
    highest_order: float = math.inf

    def curve(self, points, weights, **settings):
        if self.rational:
            return RationalBezierCurve(points, weights, **settings)
        return BezierCurve(points, **settings)

    def weights(self, weights):
        return weights if self.rational else None

    def order(self, wanted):
        return min(wanted, self.highest_order)


METHODS = [
    Method("auto", False),
    Method("de_casteljau", False),
    Method("geometric", False),
    Method("keep_degree", False),
    Method("compensated", False),
    Method("auto", True),
    Method("de_casteljau", True),
    Method("geometric", True, 0),
    Method("floater", True, 2),
    Method("fast_floater", True, 2),
    Method("recurrence", True),
    Method("leibniz", True),
    Method("compensated", True),
]

every_method = pytest.mark.parametrize(
    "method",
    METHODS,
    ids=[f"{'rational' if m.rational else 'polynomial'}-{m.name}" for m in METHODS],
)
