"""The conversion methods that the public classes share."""

from bernstein._curves.base import CurveBase


class Conversion(CurveBase):
    __slots__ = ()
