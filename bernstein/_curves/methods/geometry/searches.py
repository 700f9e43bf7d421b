"""Places along a curve: levels, inflections, nearest points, peaks and vertices."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from bernstein._algebra.roots import level_crossings
from bernstein._core.entry import checks
from bernstein._core.entry.requirements import pieces_for
from bernstein._core.entry.types import Integer
from bernstein._core.pieces import Floats
from bernstein._curves.geometry import Extremum, Projection
from bernstein._geometry import flattening
from bernstein._geometry.inflections import find_inflections
from bernstein._geometry.max_norm import maxima
from bernstein._geometry.nearest.projection import nearest_points

if TYPE_CHECKING:
    from bernstein._curves.base import BernsteinForm
    from bernstein._curves.curve import Curve


def solve(self: Curve, value: float, coordinate: Integer) -> Floats:
    """The sorted parameters in the domain at which a coordinate has `value`.

    A touch is reported once. A stretch that stays at the value gives its two ends.

    Parameters
    ----------
    value : float
        The level to find.
    coordinate : int
        Which coordinate; negative numbers count from the last.

    Returns
    -------
    ndarray, shape (count,)
        The parameters; empty if the level is never reached. A batch gives an object
        array of shape `batch_shape` that holds those of each member.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (1, 2), (2, 0)]).solve(0.75, coordinate=1)
    array([0.25, 0.75])
    """
    pieces = pieces_for(self, "solve")
    value = checks.finite_number(value, "value")
    coordinate = checks.coordinate(coordinate, "coordinate", pieces.dim)
    return level_crossings.solve(pieces, coordinate, value, True, self._layout.batch)


def inflections(self: Curve) -> Floats:
    """The sorted parameters at which a planar curve's curvature changes sign.

    A joint counts if the curve is smooth there or has a cusp. The ends of the domain
    never do, nor does a straight segment between opposite bends.

    Returns
    -------
    ndarray, shape (count,)
        The parameters; empty if there is no inflection. A batch gives an object array
        of shape `batch_shape` that holds those of each member.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (1, 1), (2, -1), (3, 0)]).inflections()
    array([0.5])
    """
    return find_inflections(self)


def project(self: Curve, points: ArrayLike) -> Projection:
    """The nearest point of the curve, within its domain, to each of `points`.

    It is the global minimum. Where several are equally near, one is returned.

    Parameters
    ----------
    points : array_like, shape (..., dim)
        A point that is not finite gives NaN. Each curve of a batch gets them all.

    Returns
    -------
    Projection
        ``point`` is shaped as ``curve(t)`` for a t of shape ``points.shape[:-1]``, and
        ``t`` and ``distance`` likewise, without the space axis.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> nearest = BezierCurve([(0, 0), (4, 0)]).project([(1, 3), (7, 4)])
    >>> nearest.t, nearest.distance
    (array([0.25, 1.  ]), array([3., 5.]))
    """
    # The constructor of a named tuple would cost a tenth of a short search.
    return tuple.__new__(Projection, nearest_points(self, points))


def flatten(self: Curve, tolerance: float) -> Floats:
    """The vertices of a polyline that stays within `tolerance` of the curve.

    The vertices lie on the curve, and include its ends and joints.

    Parameters
    ----------
    tolerance : float
        The greatest distance allowed, in the units of the control points.

    Returns
    -------
    ndarray, shape (vertices, dim)
        The vertices, in order along the curve.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (1, 2), (2, 0)]).flatten(0.5)
    array([[0., 0.],
           [1., 1.],
           [2., 0.]])
    """
    return flattening.flatten(self, tolerance)


def max_norm(self: BernsteinForm, nu: Integer = 0) -> Extremum:
    """The greatest Euclidean norm of the curve, or of a derivative, on its domain.

    For ``nu = 1, 2, 3`` that is the top speed, acceleration and jerk. It is the global
    maximum, and both sides of each joint count. For a scalar function the norm is the
    absolute value. The value is as accurate as ``curve(t, nu)`` is.

    Parameters
    ----------
    nu : int, optional
        The order of the derivative with respect to the parameter.

    Returns
    -------
    Extremum
        ``t`` and ``value``: floats for one curve, or arrays of shape ``batch_shape``.
        Where the maximum is reached more than once, ``t`` is one of those places.

    Warns
    -----
    RuntimeWarning
        If the value is too large for a double, or if the order is so high that the
        search would take minutes. The value may then be too low.

    See Also
    --------
    enclosure : bounds on each coordinate that are proved to hold.

    Examples
    --------
    A move from rest to rest is fastest half-way:

    >>> from bernstein import BezierCurve
    >>> move = BezierCurve([(0, 0), (0, 0), (3, 4), (3, 4)], domain=(0, 2))
    >>> print(*move.max_norm(1))
    1.0 3.75
    """
    return Extremum(*maxima.max_norm(self, nu))
