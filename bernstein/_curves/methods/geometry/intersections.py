"""Where curves meet, and how near they come."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bernstein._arguments import checks
from bernstein._arguments.requirements import (
    ANY_DIM,
    PLANE,
    pieces_to_search,
    warn_unless,
)
from bernstein._core.array_checks import all_finite
from bernstein._core.pieces import Floats, Indices, Pieces
from bernstein._curves.base import BernsteinForm
from bernstein._curves.intersection import Distance, Intersections
from bernstein._geometry.distance.search import distances
from bernstein._geometry.intersection.search import intersections

if TYPE_CHECKING:
    from bernstein._curves.curve import Curve

Arrays = tuple[Floats, Floats | None, Floats]  # points, weights and breaks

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
    own, theirs = _planar(self, "intersect"), _planar(other, "intersect")
    return _search(own, theirs, tolerance)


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
    own = _planar(self, "self_intersections")
    return _search(own, None, tolerance)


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
    own = pieces_to_search(self, "distance", ANY_DIM)
    theirs = pieces_to_search(other, "distance", ANY_DIM)
    if own.dim != theirs.dim:
        raise ValueError(
            f"the curves must have the same dimension, got {own.dim} and {theirs.dim}"
        )
    members = _paired_members(self._layout.batch, other._layout.batch)
    params, least = distances(_arrays(own), _arrays(theirs), members)
    if not all_finite(least):
        warn_unless(True, least, "distance")
    return Distance(params, least[()])  # type: ignore[arg-type]


def _paired_members(first: tuple[int, ...], second: tuple[int, ...]) -> Indices:
    """The index in each batch, (..., 2), for each entry of their broadcast shape."""
    if not first and not second:
        return np.zeros(2, np.intp)
    try:
        shape = np.broadcast_shapes(first, second)
    except ValueError:
        raise ValueError(
            f"the batch shapes {first} and {second} do not broadcast; for all pairs, "
            "give one batch a new axis, as in `batch[:, None]`"
        ) from None
    members = np.empty((*shape, 2), np.intp)
    for side, batch in enumerate((first, second)):
        members[..., side] = np.arange(math.prod(batch)).reshape(batch)
    return members


def _planar(curve: BernsteinForm, query: str) -> Arrays:
    return _arrays(pieces_to_search(curve, query, PLANE, single=True))


def _arrays(pieces: Pieces) -> Arrays:
    return pieces.points, pieces.weights, pieces.breaks


def _search(own: Arrays, theirs: Arrays | None, given: float | None) -> Intersections:
    tolerance = 0.0 if given is None else checks.finite_number(given, "tolerance")
    if tolerance < 0:
        raise ValueError(f"tolerance must not be negative, got {tolerance}")
    return Intersections._make(intersections(own, theirs, tolerance, MOST_CONTACTS))
