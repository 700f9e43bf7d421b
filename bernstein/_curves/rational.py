"""Rational Bézier curves."""

from __future__ import annotations

import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.constructions import unit_arc
from bernstein._arguments.control_points import UNIT_DOMAIN
from bernstein._core.entry import checks
from bernstein._core.entry.types import public
from bernstein._core.pieces import Floats
from bernstein._curves import segment
from bernstein._curves.curve import Curve
from bernstein._curves.methods import scalar


@public
class RationalBezierCurve(Curve):
    r"""A rational Bézier curve, or a batch of them.

    .. math::

        R(t) = \frac{\sum_{k=0}^n \omega_k B^n_k(u)\, W_k}
                    {\sum_{k=0}^n \omega_k B^n_k(u)},
        \qquad u = \frac{t - a}{b - a}

    Here :math:`n` is the degree, and the :math:`B^n_k` are the Bernstein polynomials
    that `basis` evaluates.

    Parameters
    ----------
    control_points : array_like
        The points :math:`W_k`, along `axis`. Of the other axes, the last holds the
        coordinates of a point, and any before it form a batch of curves. The array is
        copied.
    weights : array_like
        The positive numbers :math:`\omega_k`. With the shape ``(n + 1,)``, all curves
        of a batch share them. With the shape of `control_points` less the axis of the
        coordinates, each curve has its own.
    domain : (float, float), optional
        The interval :math:`(a, b)` of the parameter.
    axis : int, optional
        The axis that runs along the control points. In results, the shape of the
        parameters takes its place.
    extrapolate : bool or "constant", optional
        Outside the domain the curve continues (True), is NaN (False), or stays at its
        end points ("constant").

    See Also
    --------
    BezierCurve

    Notes
    -----
    With one coordinate the curve is a scalar function, as `coordinate` and `dot` give,
    and also has `roots`, `bounds`, `inverse` and ``**``.

    Examples
    --------
    A quarter of the unit circle:

    >>> from bernstein import RationalBezierCurve
    >>> quarter = RationalBezierCurve([(1, 0), (1, 1), (0, 1)], [1, 1, 2])
    >>> quarter.derivatives(0.5, 1)
    array([[ 0.6 ,  0.8 ],
           [-1.28,  0.96]])
    """

    __slots__ = ("_weights",)
    _rank = 2

    axis = segment.axis
    __repr__ = segment.__repr__

    __pow__ = scalar.__pow__
    roots = scalar.roots
    solve = scalar.solve_coordinate
    bounds = scalar.bounds
    inverse = scalar.inverse

    def __init__(
        self,
        control_points: ArrayLike,
        weights: ArrayLike,
        *,
        domain: ArrayLike = UNIT_DOMAIN,
        axis: int = 0,
        extrapolate: bool | str = True,
    ) -> None:
        weights = checks.positive_array(weights, "weights")
        weights.setflags(write=False)
        self._read_segment(
            control_points, "control_points", weights, domain, axis, extrapolate
        )
        self._weights = weights

    @property
    def control_points(self) -> Floats:
        """The control points, read-only, in the layout in which they were given.

        Returns
        -------
        ndarray
            With ``degree + 1`` entries along `axis`.

        Examples
        --------
        >>> from bernstein import RationalBezierCurve
        >>> line = RationalBezierCurve([(0, 0), (4, 2)], [1, 3])
        >>> line.control_points[-1]
        array([4., 2.])
        """
        return segment.points_of(self)

    @property
    def weights(self) -> Floats:
        """The weights, read-only, in the shape in which they were given.

        Returns
        -------
        ndarray
            Of shape ``(degree + 1,)``, or that of `control_points` less the space axis.

        Examples
        --------
        >>> from bernstein import RationalBezierCurve
        >>> line = RationalBezierCurve([(0, 0), (4, 2)], [1, 3])
        >>> line.weights
        array([1., 3.])
        """
        try:
            return self._weights.view()
        except AttributeError:  # the result of an operation has weights for each curve
            assert self._pieces.weights is not None
            return self._layout.scalars(self._pieces.weights, (self.degree + 1,))

    def _arguments(self) -> dict[str, Any]:
        points = self.control_points
        if self._layout.batch and not self._layout.space:
            # A scalar curve combined with a batch of polynomials has no space axis,
            # but the constructor would take the batch's last axis for one.
            points = points[..., None]
        arrays = {"control_points": points, "weights": self.weights}
        return arrays | segment.settings_of(self)

    @classmethod
    def arc(
        cls, center: ArrayLike, radius: float, start_angle: float, end_angle: float
    ) -> Self:
        """An exact circular arc in the plane, on the domain [0, 1].

        Angles are in radians; it runs clockwise if ``end_angle < start_angle``. The
        degree is 2 up to a third of a turn, 4 up to two thirds, and 6 up to a full one.

        Parameters
        ----------
        center : array_like, shape (2,)
            The centre of the circle.
        radius : float
            Its radius, which must be positive.
        start_angle, end_angle : float
            The angles of the two ends from the x-axis, at most a full turn apart.

        Returns
        -------
        RationalBezierCurve
            A full turn is exactly closed.

        Examples
        --------
        >>> import numpy as np
        >>> from bernstein import RationalBezierCurve
        >>> circle = RationalBezierCurve.arc((0, 0), 2, 0, 2 * np.pi)
        >>> circle(0.5).round(14) + 0
        array([-2.,  0.])
        """
        center = checks.finite_array(center, "center")
        if center.shape != (2,):
            raise ValueError(f"center must have shape (2,), got {center.shape}")
        radius = checks.positive_number(radius, "radius")
        start = checks.finite_number(start_angle, "start_angle")
        end = checks.finite_number(end_angle, "end_angle")
        # The sweep from an angle to that angle plus 2π is off by their rounding.
        slack = min(2 * math.ulp(max(abs(start), abs(end))), 1e-3)
        if not abs(end - start) <= 2 * math.pi + slack:
            raise ValueError(
                "end_angle must be within a full turn of start_angle, got a sweep of "
                f"{end - start}"
            )
        points, weights = unit_arc(start, end, slack)
        with np.errstate(over="ignore"):
            return cls(center + radius * points, weights)


RationalBezierCurve._family = RationalBezierCurve
