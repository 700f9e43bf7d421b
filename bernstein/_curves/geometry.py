"""The geometry methods that the public classes share."""

from bernstein._curves.base import CurveBase


class Geometry(CurveBase):
    __slots__ = ()
