"""A curve's direction, and how it bends."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from bernstein._core.pieces import Floats
from bernstein._geometry.frames import frames

if TYPE_CHECKING:
    from bernstein._curves.curve import Curve


def tangent(self: Curve, t: ArrayLike) -> Floats:
    """The unit tangent.

    Where the speed is zero, it is the limit from the right, and at the end of the
    domain from the left. A curve that is a single point gives NaN.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape. Outside the domain, the curve's ``extrapolate``
        applies; ``"constant"`` holds the result at the nearer end.

    Returns
    -------
    ndarray
        Shaped as ``curve(t)``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (0, 0), (3, 4), (9, 4)]).tangent([0, 1])
    array([[0.6, 0.8],
           [1. , 0. ]])
    """
    return frames.tangent(self, t)


def normal(self: Curve, t: ArrayLike) -> Floats:
    """The unit normal.

    In the plane it is the tangent turned left. In more dimensions it is the
    principal normal, or its one-sided limit, and NaN on a straight segment.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape. Outside the domain, the curve's ``extrapolate``
        applies; ``"constant"`` holds the result at the nearer end.

    Returns
    -------
    ndarray
        Shaped as ``curve(t)``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (2, 0)]).normal(0.5)
    array([0., 1.])
    """
    return frames.normal(self, t)


def frenet_frame(self: Curve, t: ArrayLike) -> Floats:
    """The tangent, the normal and, in space, the binormal, on a new first axis.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape. Outside the domain, the curve's ``extrapolate``
        applies; ``"constant"`` holds the result at the nearer end.

    Returns
    -------
    ndarray
        ``dim`` unit vectors, each shaped as ``curve(t)``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0, 0), (1, 0, 0), (1, 1, 0)]).frenet_frame(0)
    array([[1., 0., 0.],
           [0., 1., 0.],
           [0., 0., 1.]])
    """
    return frames.frenet_frame(self, t)


def curvature(self: Curve, t: ArrayLike) -> Floats:
    r"""The curvature, :math:`|P' \times P''| / |P'|^3`.

    In the plane it is signed, and positive when turning left. Where the speed is
    zero it is the one-sided limit, as for `tangent`, which may be infinite.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape. Outside the domain, the curve's ``extrapolate``
        applies; ``"constant"`` holds the result at the nearer end.

    Returns
    -------
    ndarray
        Shaped as ``curve(t)`` without the space axis.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(-1, 1), (0, -1), (1, 1)]).curvature(0.5)
    array(2.)
    """
    return frames.curvature(self, t)


def torsion(self: Curve, t: ArrayLike) -> Floats:
    r"""The torsion in space, :math:`\det(P', P'', P''') / |P' \times P''|^2`.

    Where the curvature or the speed is zero, it is the one-sided limit. On a
    straight segment it is 0.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape. Outside the domain, the curve's ``extrapolate``
        applies; ``"constant"`` holds the result at the nearer end.

    Returns
    -------
    ndarray
        Shaped as ``curve(t)`` without the space axis.

    Examples
    --------
    The twisted cubic, scaled by three:

    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0, 0), (1, 0, 0), (2, 1, 0), (3, 3, 3)]).torsion(0)
    array(1.)
    """
    return frames.torsion(self, t)
