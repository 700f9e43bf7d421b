"""Polynomial Bézier curves."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.constructions import hermite
from bernstein._arguments import fitting
from bernstein._arguments.control_points import UNIT_DOMAIN, read_domain
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer, public
from bernstein._core.pieces import Floats
from bernstein._curves import segment
from bernstein._curves.curve import Curve
from bernstein._curves.methods import conversion


@public
class BezierCurve(Curve):
    r"""A polynomial Bézier curve, or a batch of them.

    .. math:: P(t) = \sum_{k=0}^n B^n_k(u)\, W_k, \qquad u = \frac{t - a}{b - a}

    Here :math:`n` is the degree, and the :math:`B^n_k` are the Bernstein polynomials
    that `basis` evaluates.

    Parameters
    ----------
    control_points : array_like
        The points :math:`W_k`, along `axis`. Of the other axes, the last holds the
        coordinates of a point, and any before it form a batch of curves. The array is
        copied.
    domain : (float, float), optional
        The interval :math:`(a, b)` of the parameter.
    axis : int, optional
        The axis that runs along the control points. In results, the shape of the
        parameters takes its place.
    extrapolate : bool or "constant", optional
        What parameters outside the domain give. True continues the polynomial, False
        gives NaN, and ``"constant"`` holds the value at the nearer end.

    See Also
    --------
    RationalBezierCurve, BernsteinPolynomial

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> curve = BezierCurve([(1, 3), (2, 4), (1, 5)])
    >>> curve(0.5)
    array([1.5, 4. ])
    >>> curve([0, 1], nu=1)
    array([[ 2.,  2.],
           [-2.,  2.]])
    """

    __slots__ = ()
    _rank = 1

    axis = segment.axis
    __repr__ = segment.__repr__
    to_bpoly = conversion.to_bpoly
    to_bspline = conversion.to_bspline

    def __init__(
        self,
        control_points: ArrayLike,
        *,
        domain: ArrayLike = UNIT_DOMAIN,
        axis: int = 0,
        extrapolate: bool | str = True,
    ) -> None:
        self._read_segment(
            control_points, "control_points", None, domain, axis, extrapolate
        )

    @property
    def control_points(self) -> Floats:
        """The control points, in the layout in which they were given.

        Returns
        -------
        ndarray
            A read-only array with ``degree + 1`` entries along `axis`. To change them,
            edit a copy and make a new curve from it.

        Examples
        --------
        >>> from bernstein import BezierCurve
        >>> BezierCurve([(0, 0), (4, 2)]).elevate_degree().control_points
        array([[0., 0.],
               [2., 1.],
               [4., 2.]])
        """
        return segment.points_of(self)

    def _arguments(self) -> dict[str, Any]:
        return {"control_points": self.control_points, **segment.settings_of(self)}

    @classmethod
    def fit(
        cls,
        points: ArrayLike,
        degree: Integer,
        *,
        t: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        fix_ends: bool = False,
        domain: ArrayLike | None = None,
    ) -> Self:
        """The curve that is nearest to `points` in least squares.

        Parameters
        ----------
        points : array_like, shape (count, dim) or (count,)
            At least ``degree + 1`` points, in their order along the curve.
        degree : int
            The degree of the curve, at most 2,000.
        t : array_like, shape (count,), optional
            The parameter of each point. Without it, the parameters are found together
            with the curve, which gives up a little closeness where it would otherwise
            loop or swing out between two points.
        weights : array_like, shape (count,), optional
            Non-negative factors on the residuals, as ``w`` in ``numpy.polyfit``.
        fix_ends : bool, optional
            Whether the curve must pass through the first and the last point or, with
            `t`, through those with the least and the greatest parameter.
        domain : (float, float), optional
            The domain of the result. Without `t`, the default is [0, 1]. With `t`, it
            is the interval from the least `t` to the greatest. But [0, 1] is taken
            instead if it holds all of `t`, the fit on it is as close, and `fix_ends` is
            false.

        Returns
        -------
        BezierCurve
            With control points of shape ``(degree + 1, *points.shape[1:])``.

        See Also
        --------
        PiecewiseBezier.fit, BernsteinPolynomial.fit

        Examples
        --------
        >>> from bernstein import BezierCurve
        >>> points = [(0, 0), (1, 0.75), (2, 1), (3, 0.75), (4, 0)]
        >>> BezierCurve.fit(points, 2, fix_ends=True).control_points.round(10)
        array([[0., 0.],
               [2., 2.],
               [4., 0.]])
        """
        control_points, domain = fitting.fit_curve(
            points, degree, t, weights, fix_ends, domain
        )
        return cls(control_points, domain=domain)

    @classmethod
    def from_derivatives(
        cls, start: ArrayLike, end: ArrayLike, *, domain: ArrayLike = UNIT_DOMAIN
    ) -> Self:
        """The curve of least degree with given derivatives at its ends.

        This is known as Hermite interpolation.

        Parameters
        ----------
        start, end : array_like, shape (orders, ...)
            The value, the first derivative and so on, each in a row of its own. The two
            may have different numbers of rows, up to 1,001.
        domain : (float, float), optional
            The parameters at which `start` and `end` hold.

        Returns
        -------
        BezierCurve
            With control points of shape ``(len(start) + len(end), ...)``.

        Examples
        --------
        >>> from bernstein import BezierCurve
        >>> BezierCurve.from_derivatives([(0, 0), (3, 0)], [(2, 2), (0, 3)])
        BezierCurve([[0.0, 0.0], [1.0, 0.0], [2.0, 1.0], [2.0, 2.0]])
        """
        start, end = (
            checks.finite_array(start, "start"),
            checks.finite_array(end, "end"),
        )
        if 0 in (start.ndim, end.ndim) or start.shape[1:] != end.shape[1:]:
            raise ValueError(
                "start and end must have a row for each order of derivative, and rows "
                f"of the same shape; got shapes {start.shape} and {end.shape}"
            )
        checks.count(max(len(start), len(end), 1) - 1, "the order", checks.MAX_ORDER)
        checks.degree_of(len(start) + len(end), "start with end")
        breaks = read_domain(domain)
        points = hermite(start, end, float(breaks[1] - breaks[0]))
        if not np.isfinite(points).all():
            raise ValueError("start and end give control points too large for a double")
        return cls(points, domain=breaks)


BezierCurve._family = BezierCurve
