"""The results of searches along a curve. Stored pickles name this module."""

from __future__ import annotations

from typing import NamedTuple

from bernstein._core.entry.types import FloatOrArray, public
from bernstein._core.pieces import Floats


@public
class Projection(NamedTuple):
    """The nearest points of a curve, from ``project``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> t, point, distance = BezierCurve([(0, 0), (4, 0)]).project((1, 3))
    >>> print(t, point, distance)
    0.25 [1. 0.] 3.0
    """

    t: FloatOrArray
    point: Floats
    distance: FloatOrArray


Projection.t.__doc__ = """The parameter of each nearest point.

Where the weights are very uneven, the curve can move visibly between two neighbouring
doubles, and ``point`` is then more accurate than ``curve(t)``."""
Projection.point.__doc__ = "The nearest points of the curve, shaped as ``curve(t)``."
Projection.distance.__doc__ = "The distance from each given point to the curve."


@public
class Extremum(NamedTuple):
    """The greatest norm of a curve or a derivative, from ``max_norm``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> t, top_speed = BezierCurve([(0, 0), (0, 0), (3, 4)]).max_norm(1)
    >>> print(t, top_speed)
    1.0 10.0
    """

    t: FloatOrArray
    value: FloatOrArray


Extremum.t.__doc__ = """A parameter at which the greatest norm is reached.

At a joint, it may be reached from only one of the two sides."""
Extremum.value.__doc__ = "The greatest norm."
