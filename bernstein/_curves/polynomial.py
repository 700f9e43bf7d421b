"""Scalar polynomials in the Bernstein basis."""

from typing import Any

from numpy.typing import ArrayLike

from bernstein._algorithms.pieces import Floats, Pieces
from bernstein._curves import checks
from bernstein._curves.algebra import Algebra
from bernstein._curves.conversion import Conversion
from bernstein._curves.evaluation import Evaluation
from bernstein._curves.layout import Layout
from bernstein._curves.segment import (
    UNIT_DOMAIN,
    Segment,
    arguments_for,
    read_domain,
    read_points,
)


class BernsteinPolynomial(Evaluation, Algebra, Conversion, Segment):
    r"""A polynomial in the Bernstein basis, or a batch of them.

    .. math:: p(t) = \sum_{k=0}^n c_k B^n_k(u), \qquad u = \frac{t - a}{b - a}

    Parameters
    ----------
    coefficients : array_like
        The numbers :math:`c_k`, along `axis`. Every other axis is a batch of
        polynomials. They are copied.
    domain : (float, float), optional
        The interval :math:`(a, b)` of the parameter.
    axis : int, optional
        The axis that runs along the coefficients. In results, the shape of the
        parameters takes its place.
    extrapolate : bool, optional
        If False, parameters outside the domain give NaN.

    See Also
    --------
    bernstein_sum, BezierCurve

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> square = BernsteinPolynomial([0, 0, 4], domain=(0, 2))
    >>> square([0, 1, 2])
    array([0., 1., 4.])
    >>> square.derivatives(1.0, 3)
    array([1., 2., 2., 0.])
    """

    __slots__ = ()

    def __init__(
        self,
        coefficients: ArrayLike,
        *,
        domain: ArrayLike = UNIT_DOMAIN,
        axis: int = 0,
        extrapolate: bool = True,
    ) -> None:
        points, layout = read_points(coefficients, "coefficients", axis, spatial=False)
        pieces = Pieces(points, None, read_domain(domain))
        self._adopt(pieces, layout, checks.flag(extrapolate, "extrapolate"))

    @property
    def coefficients(self) -> Floats:
        """The coefficients, read-only, in the layout in which they were given."""
        return self._points()

    def _arguments(self) -> dict[str, Any]:
        return {"coefficients": self.coefficients, **self._settings()}

    def _like(
        self, pieces: Pieces, layout: Layout | None = None
    ) -> "BernsteinPolynomial":
        points, settings = arguments_for(pieces, layout or self._layout)
        extrapolate = bool(self._extrapolate)
        return BernsteinPolynomial(points, extrapolate=extrapolate, **settings)
