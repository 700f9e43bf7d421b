"""Curves of several segments."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from itertools import pairwise
from typing import Any, ParamSpec, Self

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.splines import joints
from bernstein._arguments import fitting, hermite_data, scipy_splines
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.entry.types import public
from bernstein._core.pieces import Floats, Pieces
from bernstein._curves.base import BernsteinForm
from bernstein._curves.bezier import BezierCurve
from bernstein._curves.curve import Curve
from bernstein._curves.methods import conversion, scalar
from bernstein._curves.methods.arithmetic import check_product
from bernstein._curves.rational import RationalBezierCurve

_Arguments = ParamSpec("_Arguments")


def _points_before_breakpoints(
    constructor: Callable[_Arguments, None],
) -> Callable[_Arguments, None]:
    """A list of curves is to be told of from_curves, and not of missing breakpoints."""

    @wraps(constructor)
    def construct(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        if len(args) == 2 and "breakpoints" not in kwargs:
            checks.real_array(args[1], "control_points")
        constructor(*args, **kwargs)

    return construct


@public
class PiecewiseBezier(Curve):
    """Bézier curves of one degree on consecutive intervals.

    ``PiecewiseBezier(c, x)`` is the same function as ``scipy.interpolate.BPoly(c, x)``.
    Segments need not meet. The value at a breakpoint is that of the segment which
    starts there, and at the last breakpoint that of the last segment.

    Parameters
    ----------
    control_points : array_like, shape (degree + 1, segments, ...)
        If there are further axes, the last holds the coordinates of a point, and any
        before it form a batch of curves.
    breakpoints : array_like, shape (segments + 1,)
        The ends of the segments, in order. Segments of no width are dropped. Decreasing
        breakpoints are stored in increasing order, with their segments reversed. The
        value at a jump, and the zero of an antiderivative, then differ from those of
        ``BPoly``.
    weights : array_like, optional
        Positive, with shape ``(degree + 1, segments)`` or that of `control_points`
        without the space axis. They make the segments rational.
    extrapolate : bool, "periodic" or "constant", optional
        Outside the breakpoints, the end segments continue (True), the result is NaN
        (False), the curve repeats, or it stays at its end points.

    Notes
    -----
    With one coordinate the curve is a scalar function, and also has `roots`, `bounds`,
    `inverse`, `compose` and ``**``.

    Examples
    --------
    >>> from bernstein import PiecewiseBezier
    >>> hat = PiecewiseBezier([[0, 1], [1, 0]], [0, 1, 3], extrapolate="periodic")
    >>> hat([0.5, 2, 4])
    array([0.5, 0.5, 1. ])
    """

    __slots__ = ()
    _rank = 3
    _is_piecewise = True

    __pow__ = scalar.__pow__
    compose = scalar.compose
    roots = scalar.roots
    solve = scalar.solve_coordinate
    bounds = scalar.bounds
    inverse = scalar.inverse

    to_bpoly = conversion.to_bpoly
    to_bspline = conversion.to_bspline

    @_points_before_breakpoints
    def __init__(
        self,
        control_points: ArrayLike,
        breakpoints: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        extrapolate: bool | str = True,
    ) -> None:
        points = checks.finite_array(control_points, "control_points")
        if points.ndim < 2 or 0 in (points.shape[1], points.shape[-1]):
            raise ValueError(
                "control_points must have shape (degree + 1, segments, ...), with at "
                f"least one segment and coordinate, got {points.shape}"
            )
        checks.degree_of(len(points), "control_points")
        layout = Layout(points.shape[2:-1], points.shape[2:][-1:], 0)
        shape = (*points.shape[:2], math.prod(layout.batch))
        each = None if weights is None else _read_weights(weights, shape, layout)
        breaks = checks.finite_array(breakpoints, "breakpoints")
        if breaks.shape != (shape[1] + 1,):
            raise ValueError(
                f"breakpoints must have shape ({shape[1] + 1},) for {shape[1]} "
                f"segments, got {breaks.shape}"
            )
        points = points.reshape(*shape, math.prod(layout.space))
        pieces = _in_order(points, each, breaks).lock()
        extrapolate = checks.extrapolation(extrapolate, allow_periodic=True)
        self._adopt(pieces, layout, extrapolate)

    @classmethod
    def from_curves(
        cls, curves: Iterable[BernsteinForm], *, extrapolate: bool | str = True
    ) -> Self:
        """Curves of any class, one after the other, in their highest degree.

        Each keeps the width of its domain, and is shifted to start where the last one
        ends. So the parts that `split` gives keep their parameter.

        Parameters
        ----------
        curves : iterable of curves
            Their values must have one shape, but their ends need not meet. A batch
            counts as one item; to chain its members, pass ``list(batch)``.
        extrapolate : bool or str, optional
            As for the constructor.

        Returns
        -------
        PiecewiseBezier
            With the segments of all curves; rational if any of them is.

        Examples
        --------
        >>> from bernstein import BezierCurve, PiecewiseBezier
        >>> line = BezierCurve([(0, 0), (1, 0)])
        >>> bend = BezierCurve([(1, 0), (2, 0), (2, 1)])
        >>> PiecewiseBezier.from_curves([line, bend])
        <PiecewiseBezier degree=2, segments=2, dim=2, domain=(0.0, 2.0)>
        """
        curves = checks.curve_list(curves, BernsteinForm)
        if not curves:
            raise ValueError("curves is empty; at least one is needed")
        shapes = {(curve._layout.batch, curve._layout.space) for curve in curves}
        if len(shapes) > 1:
            found = sorted(batch + space for batch, space in shapes)
            raise ValueError(f"curves must have values of one shape, got {found}")
        degree = max(curve.degree for curve in curves)
        breaks = [curves[0]._pieces.breaks[:1]]
        for curve in curves:
            check_product(curve.degree * (degree - curve.degree), degree, "elevation")
            own = curve._pieces.breaks
            breaks.append(own[1:] + (breaks[-1][-1] - own[0]))
        if not (np.diff(np.concatenate(breaks)) > 0).all():
            raise ValueError("curves has a domain too narrow to follow the ones before")
        points, weights = joints.concatenate([curve._pieces for curve in curves])
        batch, space = shapes.pop()
        shape = points.shape[:2] + batch
        return cls(
            points.reshape(shape + space),
            np.concatenate(breaks),
            None if weights is None else weights.reshape(shape),
            extrapolate=extrapolate,
        )

    @classmethod
    def from_derivatives(
        cls,
        x: ArrayLike,
        y: ArrayLike | Sequence[ArrayLike],
        orders: ArrayLike | None = None,
        *,
        extrapolate: bool | str = True,
    ) -> Self:
        """The Hermite spline with given values and derivatives at its breakpoints.

        It is the same function as ``scipy.interpolate.BPoly.from_derivatives``.

        Parameters
        ----------
        x : array_like, shape (points,)
            The breakpoints, strictly increasing.
        y : array_like, shape (points, derivatives, ...), or a list
            ``y[i][k]`` is derivative k at ``x[i]``, starting with the value. In a list,
            the points may have different numbers of derivatives.
        orders : int or array_like of int, shape (points - 1,), optional
            The degree of each segment, which then takes about equally many derivatives
            from its two ends. By default it takes all.
        extrapolate : bool or str, optional
            As for the constructor.

        Returns
        -------
        PiecewiseBezier
            Each segment has the lowest degree that fits its data, and is then elevated
            to the highest of those degrees.

        Examples
        --------
        >>> from bernstein import PiecewiseBezier
        >>> step = PiecewiseBezier.from_derivatives([0, 1], [[0, 0], [1, 0]])
        >>> step.control_points.ravel()
        array([0., 0., 1., 1.])
        """
        points, breaks = hermite_data.spline_through(x, y, orders)
        return cls(points, breaks, extrapolate=extrapolate)

    @classmethod
    def from_scipy(
        cls, spline: scipy_splines.Spline, weights: ArrayLike | None = None
    ) -> Self:
        """The same function as one of scipy's splines in one variable.

        It keeps the spline's ``extrapolate``. Whatever the spline's ``axis``, the shape
        of the parameters comes first in results.

        Parameters
        ----------
        spline : PPoly, BPoly, BSpline, UnivariateSpline or tuple
            Or a subclass such as ``CubicSpline``. A tuple is the ``tck`` of ``splrep``
            or ``splprep``. A ``UnivariateSpline`` that gives 0 or raises outside its
            knots gives NaN there.
        weights : array_like, optional
            One for each coefficient of a B-spline, which gives the exact NURBS curve,
            or of a ``BPoly``. The coefficients are the unweighted points. Empty
            weights are the same as none.

        Returns
        -------
        PiecewiseBezier
            With a segment between each two distinct knots. A periodic spline is closed
            exactly. If a step function takes a new value at its very end, the domain
            grows by one floating-point number to hold that step.

        Examples
        --------
        >>> from scipy.interpolate import CubicSpline
        >>> from bernstein import PiecewiseBezier
        >>> spline = CubicSpline([0, 1, 2, 3], [0, 1, 8, 27])
        >>> PiecewiseBezier.from_scipy(spline).solve(3.375)
        array([1.5])
        """
        points, breaks, each, extrapolate = scipy_splines.read_spline(spline, weights)
        return cls(points, breaks, each, extrapolate=extrapolate)

    @classmethod
    def fit(
        cls,
        points: ArrayLike,
        tolerance: float,
        *,
        closed: bool = False,
        corner_angle: float | None = None,
    ) -> Self:
        """Few cubics with a continuous tangent, within `tolerance` of every point.

        Between two points the curve does not loop, and arches only as far as the
        neighbouring points suggest. It passes through the ends and the corners exactly.

        Parameters
        ----------
        points : array_like, shape (count, dim) or (count,)
            At least two, in their order along the curve. They may repeat.
        tolerance : float
            The greatest distance from a point to the curve; at least 1e-13 times the
            largest coordinate. For noisy points, choose it above the noise.
        closed : bool, optional
            Whether the last point leads back to the first. The curve is then periodic,
            and starts at the first corner if there is one.
        corner_angle : float, optional
            A point where the direction changes by more than this, in radians, is a
            corner: the tangent may jump there. By default the only corners are points
            where the path turns straight back.

        Returns
        -------
        PiecewiseBezier
            With control points of shape ``(4, segments, *points.shape[1:])``, and the
            breakpoints 0, 1, 2 and so on. The speed may jump at those.

        Examples
        --------
        >>> from bernstein import PiecewiseBezier
        >>> square = [(0, 0), (1, 0), (2, 0), (2, 2), (0, 2)]
        >>> PiecewiseBezier.fit(square, 0.01, closed=True, corner_angle=1.0)
        <PiecewiseBezier degree=3, segments=4, dim=2, domain=(0.0, 4.0)>
        """
        nets = fitting.fit_piecewise(points, tolerance, closed, corner_angle)
        breakpoints = np.arange(nets.shape[1] + 1.0)
        return cls(nets, breakpoints, extrapolate="periodic" if closed else True)

    @property
    def control_points(self) -> Floats:
        """The control points, read-only.

        Returns
        -------
        ndarray, shape (degree + 1, segments, ...)
            Those of segment i are ``control_points[:, i]``.

        Examples
        --------
        >>> from bernstein import PiecewiseBezier
        >>> hat = PiecewiseBezier([[0, 1], [1, 0]], [0, 1, 3])
        >>> hat.control_points[:, 1]
        array([1., 0.])
        """
        return self._layout.vectors(self._pieces.points, self._pieces.points.shape[:2])

    @property
    def weights(self) -> Floats | None:
        """The weights, read-only, or None if the segments are polynomial.

        Returns
        -------
        ndarray or None
            Shaped as `control_points` without the space axis.

        Examples
        --------
        >>> from bernstein import PiecewiseBezier
        >>> hat = PiecewiseBezier([[0, 1], [1, 0]], [0, 1, 3])
        >>> print(hat.weights)
        None
        """
        weights = self._pieces.weights
        return (
            None
            if weights is None
            else self._layout.scalars(weights, weights.shape[:2])
        )

    @property
    def breakpoints(self) -> Floats:
        """The increasing ends of the segments, read-only.

        Returns
        -------
        ndarray, shape (segments + 1,)
            The first and the last are the ends of the domain.

        Examples
        --------
        >>> from bernstein import PiecewiseBezier
        >>> hat = PiecewiseBezier([[0, 1], [1, 0]], [0, 1, 3])
        >>> hat.breakpoints
        array([0., 1., 3.])
        """
        return self._pieces.breaks.view()

    @property
    def segments(self) -> tuple[BezierCurve | RationalBezierCurve, ...]:
        """Each segment as a curve on its own interval. They are made on each access.

        They extrapolate only if this curve has ``extrapolate=True``.

        Returns
        -------
        tuple of BezierCurve or of RationalBezierCurve
            In the order of the parameter.

        Examples
        --------
        >>> from bernstein import PiecewiseBezier
        >>> hat = PiecewiseBezier([[0, 1], [1, 0]], [0, 1, 3])
        >>> hat.segments[1]
        BezierCurve([1.0, 0.0], domain=(1.0, 3.0))
        """
        points, weights = self.control_points, self.weights
        extrapolate = self._extrapolate is True
        return tuple(
            BezierCurve(points[:, i], domain=domain, extrapolate=extrapolate)
            if weights is None
            else RationalBezierCurve(
                points[:, i], weights[:, i], domain=domain, extrapolate=extrapolate
            )
            for i, domain in enumerate(pairwise(self._pieces.breaks))
        )

    def _arguments(self) -> dict[str, Any]:
        return {
            "control_points": self.control_points,
            "breakpoints": self.breakpoints,
            "weights": self.weights,
            "extrapolate": self._extrapolate,
        }

    def __repr__(self) -> str:
        parts = [f"degree={self.degree}", f"segments={self._pieces.segments}"]
        if self._layout.space:
            parts.append(f"dim={self.dim}")
        if self.batch_shape:
            parts.append(f"batch_shape={self.batch_shape}")
        if self._pieces.weights is not None:
            parts.append("rational")
        return f"<{type(self).__name__} {', '.join(parts)}, domain={self.domain}>"


PiecewiseBezier._family = PiecewiseBezier


def _read_weights(value: ArrayLike, shape: tuple[int, ...], layout: Layout) -> Floats:
    if isinstance(value, bool | np.bool_ | str):
        raise TypeError(
            f"the third argument is weights, got {value!r}; unlike BPoly, write "
            f"extrapolate={value!r}"
        )
    weights = checks.positive_array(value, "weights")
    shared, separate = shape[:2], shape[:2] + layout.batch
    if weights.shape == shared:
        return weights.repeat(shape[2]).reshape(shape)
    if weights.shape != separate:
        allowed = f"{shared} or {separate}" if layout.batch else f"{shared}"
        raise ValueError(f"weights must have shape {allowed}, got {weights.shape}")
    return weights.reshape(shape)


def _in_order(points: Floats, weights: Floats | None, breaks: Floats) -> Pieces:
    """The segments in increasing order of their breaks, without those of no width."""
    if checks.are_usable_breaks(breaks):
        return Pieces(points, weights, breaks)
    if breaks[0] > breaks[-1]:
        points, breaks = points[::-1, ::-1], breaks[::-1]
        weights = None if weights is None else weights[::-1, ::-1]
    checks.domain(breaks[[0, -1]], "the range of breakpoints")
    with np.errstate(over="ignore"):
        widths = np.diff(breaks)
    if widths.min() < sys.float_info.min:
        wrong = np.flatnonzero((widths < sys.float_info.min) & (widths != 0))
        if len(wrong):
            raise ValueError(
                "breakpoints must be in order, and equal or at least 2.3e-308 apart; "
                f"got {breaks[wrong[0]]} beside {breaks[wrong[0] + 1]}"
            )
        points, breaks = points[:, widths > 0], np.unique(breaks)
        weights = None if weights is None else weights[:, widths > 0]
    return Pieces(points, weights, breaks)
