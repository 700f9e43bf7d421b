"""The evaluation methods that the public classes share."""

from bernstein._curves.base import CurveBase


class Evaluation(CurveBase):
    __slots__ = ()
