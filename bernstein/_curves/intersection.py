"""The intersection methods that the public classes share."""

from bernstein._curves.base import CurveBase


class Intersection(CurveBase):
    __slots__ = ()
