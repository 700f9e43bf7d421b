"""The results of comparing two curves. Stored pickles name this module."""

from __future__ import annotations

from typing import NamedTuple

from bernstein._core.entry.types import FloatOrArray, public
from bernstein._core.pieces import Floats


@public
class Intersections(NamedTuple):
    """Where curves meet, from ``intersect`` and ``self_intersections``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (2, 2)]).intersect(BezierCurve([(0, 1), (4, 1)])).points
    array([[1., 1.]])
    """

    params: Floats
    points: Floats
    overlaps: Floats


@public
class Distance(NamedTuple):
    """Where two curves are nearest to each other, from ``distance``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (4, 0)]).distance(BezierCurve([(1, 2), (3, 5)])).params
    array([0.25, 0.  ])
    """

    params: Floats
    distance: FloatOrArray


# Strings under the fields would reach neither help() nor the reference.
Intersections.params.__doc__ = """The parameters of the k meetings, of shape (k, 2).

Each row holds that on the first curve and that on the second. The rows are sorted."""
Intersections.points.__doc__ = "The places of the k meetings, of shape (k, 2)."
Intersections.overlaps.__doc__ = """The j shared stretches, of shape (j, 2, 2).

The first row of each is its interval on the first curve, in increasing order. The
second row holds the matching parameters on the second curve."""
Distance.params.__doc__ = """The parameters of the nearest points, of shape (..., 2).

The one on the first curve comes first. Any leading axes are those of the batch."""
Distance.distance.__doc__ = "The distance between those points, for each pair."
