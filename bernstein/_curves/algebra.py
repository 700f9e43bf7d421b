"""The algebra methods that the public classes share."""

from bernstein._curves.base import CurveBase


class Algebra(CurveBase):
    __slots__ = ()
