"""Where curves meet, and how near they come."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bernstein._curves.base import BernsteinForm
from bernstein._curves.intersection import Distance, Intersections
from bernstein._geometry.distance.search import distances
from bernstein._geometry.intersection.search import intersections

if TYPE_CHECKING:
    from bernstein._curves.curve import Curve

# Pairs of segments in contact. Each takes about 300 bytes.
MOST_CONTACTS = 5_000_000


def intersect(
    self: Curve, other: Curve, *, tolerance: float | None = None
) -> Intersections:
    """Where this planar curve meets another, within both domains.

    Each crossing and each touch is reported once, at a joint too. A stretch that the
    curves share goes to ``overlaps``, and nothing within it to ``params``.

    Parameters
    ----------
    other : Curve
        One planar curve of any class and degree.
    tolerance : float, optional
        Curves meet where they are within this distance of each other. The default,
        which is also the least, is a few dozen roundings of their coordinates.

    Returns
    -------
    Intersections
        ``params`` and ``points`` of shape (k, 2), and ``overlaps`` of shape (j, 2, 2).

    Raises
    ------
    ValueError
        If more than five million pairs of segments are in contact.

    See Also
    --------
    self_intersections, distance

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> arch = BezierCurve([(0, 0), (1, 2), (2, 0)])
    >>> arch.intersect(BezierCurve([(0, 1), (4, 1)])).params
    array([[0.5 , 0.25]])

    A copy that is slightly off counts as the same curve, within a tolerance.

    >>> arch.intersect(arch + (0, 1e-7), tolerance=1e-6).overlaps
    array([[[0., 1.],
            [0., 1.]]])
    """
    if not isinstance(other, BernsteinForm) or not other._rank:
        raise TypeError(f"other must be a planar curve, got {type(other).__name__}")
    return Intersections._make(intersections(self, other, tolerance, MOST_CONTACTS))


def self_intersections(self: Curve, *, tolerance: float | None = None) -> Intersections:
    """Where this planar curve meets itself, with the smaller parameter first.

    Joints and cusps do not count, nor does the point that closes a closed curve. A
    stretch that the curve runs along twice is an overlap.

    Parameters
    ----------
    tolerance : float, optional
        Parts of the curve meet where they are within this distance of each other. The
        default, which is also the least, is a few dozen roundings of its coordinates.

    Returns
    -------
    Intersections
        ``params`` and ``points`` of shape (k, 2), and ``overlaps`` of shape (j, 2, 2).

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> loop = BezierCurve([(0, 2), (-1, 0), (1, 1), (-0.75, 1.625)])
    >>> loop.self_intersections().points
    array([[-0.25 ,  1.375]])
    """
    return Intersections._make(intersections(self, None, tolerance, MOST_CONTACTS))


def distance(self: Curve, other: Curve) -> Distance:
    """The least distance between this curve and another, and where it is reached.

    It is the global minimum over both domains, in any dimension, to a few dozen
    roundings of the curves' size. It is exactly 0 where they cross or touch. Where
    several pairs of points are equally near, as on parallel curves, one is returned.

    Parameters
    ----------
    other : Curve
        A curve of any class and degree, in the same dimension. Batches are paired
        member by member, and their shapes broadcast as those of arrays do.

    Returns
    -------
    Distance
        ``params`` of shape (2,) and the number ``distance``. With batches, their
        common shape comes first in both.

    See Also
    --------
    project : the distance from points.
    intersect : all places where planar curves meet.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> arch = BezierCurve([(0, 0, 0), (1, 0, 2), (2, 0, 0)])
    >>> params, clearance = arch.distance(BezierCurve([(1, -1, 3), (1, 3, 3)]))
    >>> params, float(clearance)
    (array([0.5 , 0.25]), 2.0)
    """
    if not isinstance(other, BernsteinForm) or not other._rank:
        hint = "" if isinstance(other, BernsteinForm) else "; for points, use project"
        raise TypeError(f"other must be a curve, got {type(other).__name__}{hint}")
    return Distance._make(distances(self, other))
