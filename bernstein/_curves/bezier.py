"""Polynomial Bézier curves."""

from typing import Any

from numpy.typing import ArrayLike

from bernstein._algorithms.pieces import Floats, Pieces
from bernstein._curves import checks
from bernstein._curves.algebra import Algebra
from bernstein._curves.conversion import Conversion
from bernstein._curves.evaluation import Evaluation
from bernstein._curves.geometry import Geometry
from bernstein._curves.intersection import Intersection
from bernstein._curves.layout import Layout
from bernstein._curves.segment import (
    UNIT_DOMAIN,
    Segment,
    arguments_for,
    read_domain,
    read_points,
)


class BezierCurve(Evaluation, Algebra, Geometry, Intersection, Conversion, Segment):
    r"""A polynomial Bézier curve, or a batch of them.

    .. math:: P(t) = \sum_{k=0}^n B^n_k(u)\, W_k, \qquad u = \frac{t - a}{b - a}

    Parameters
    ----------
    control_points : array_like
        The points :math:`W_k`, along `axis`. Of the other axes the last is space,
        and any before it are a batch of curves. They are copied.
    domain : (float, float), optional
        The interval :math:`(a, b)` of the parameter.
    axis : int, optional
        The axis that runs along the control points. In results, the shape of the
        parameters takes its place.
    extrapolate : bool, optional
        If False, parameters outside the domain give NaN.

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

    def __init__(
        self,
        control_points: ArrayLike,
        *,
        domain: ArrayLike = UNIT_DOMAIN,
        axis: int = 0,
        extrapolate: bool = True,
    ) -> None:
        points, layout = read_points(
            control_points, "control_points", axis, spatial=True
        )
        pieces = Pieces(points, None, read_domain(domain))
        self._adopt(pieces, layout, checks.flag(extrapolate, "extrapolate"))

    @property
    def control_points(self) -> Floats:
        """The control points, read-only, in the layout in which they were given."""
        return self._points()

    def _arguments(self) -> dict[str, Any]:
        return {"control_points": self.control_points, **self._settings()}

    def _like(self, pieces: Pieces, layout: Layout | None = None) -> "BezierCurve":
        points, settings = arguments_for(pieces, layout or self._layout)
        return BezierCurve(points, extrapolate=bool(self._extrapolate), **settings)
