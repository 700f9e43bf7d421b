"""Derivatives and antiderivatives as curves, and definite integrals."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra import linear_maps
from bernstein._algebra.integrals.definite import integrals, leaves_domain
from bernstein._algebra.parts.true_degree import in_true_degree
from bernstein._algebra.products.product import differentiate_rationals
from bernstein._core.entry import checks
from bernstein._core.entry.requirements import need_polynomial
from bernstein._core.entry.types import FloatOrArray, Integer
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats, Pieces
from bernstein._curves.base import BernsteinForm, SameClass
from bernstein._curves.methods.arithmetic import MAX_PRODUCT_DEGREE, check_product

# Outside the domain, the poles of a rational curve are found as roots.
MAX_QUADRATURE_DEGREE = 2_000
_NUMBERS = (float, int)


def derivative(self: SameClass, nu: Integer = 1) -> SameClass:
    """The derivative of order `nu`, as a curve of the same class.

    For values alone, ``curve(t, nu)`` is quicker and more accurate.

    Parameters
    ----------
    nu : int, optional
        The order.

    Returns
    -------
    curve
        A polynomial loses `nu` degrees. A rational curve of degree n gets degree
        ``(nu + 1) * n``, which may be 20,000 at most. With ``extrapolate="constant"``
        the derivative jumps to zero at the ends, which no curve can do; so the result
        gives NaN outside the domain, where ``curve(t, nu)`` gives 0.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (1, 2), (2, 0)]).derivative()
    BezierCurve([[2.0, 4.0], [2.0, -4.0]])
    """
    pieces, nu = self._pieces, checks.count(nu, "nu")
    if nu == 0:
        return self._like(pieces)
    n, weights = pieces.degree, pieces.weights
    if weights is None or linear_maps.has_equal_weights(pieces):
        if 1 < nu <= n:
            check_product(nu * n, n, f"derivative {nu}")
        derived = linear_maps.polynomial_derivative(pieces, min(nu, n + 1))
        if derived is None:
            raise ValueError(
                "the control points of the derivative do not fit a double; scale the "
                "curve or its domain"
            )
        result = self._like(derived)
    else:
        checks.count(nu, "nu of a rational curve", checks.MAX_ORDER)
        checks.degree_limit((nu + 1) * n, MAX_PRODUCT_DEGREE, "a rational derivative")
        derived = differentiate_rationals(pieces, nu)
        result = self._derived(derived, "the derivative")
    if self._extrapolate == "constant":
        result._adopt(result._pieces, self._layout, False)
    return result


def antiderivative(self: SameClass, nu: Integer = 1) -> SameClass:
    """The antiderivative of order `nu` of a polynomial curve.

    Parameters
    ----------
    nu : int, optional
        The order, at most 1,000.

    Returns
    -------
    curve
        Of the same class and `nu` degrees more. It is zero at the start of the domain,
        with its first ``nu - 1`` derivatives, and continuous across breakpoints. It
        neither repeats nor stays constant outside the domain, so that of a curve which
        does so gives NaN there; `integrate` takes such limits.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 2]).antiderivative()
    BernsteinPolynomial([0.0, 0.0, 1.0])
    """
    need_polynomial(self, "antiderivative", "integrate gives definite integrals")
    pieces, nu = self._pieces, checks.count(nu, "nu", checks.MAX_ORDER)
    checks.degree_of(pieces.degree + nu + 1, "the antiderivative")
    for _ in range(nu):
        pieces = linear_maps.antiderivative(pieces)
    result = self._derived(pieces, "the antiderivative")
    if nu and isinstance(self._extrapolate, str):
        result._adopt(pieces, self._layout, False)
    return result


def integrate(
    self: BernsteinForm,
    a: ArrayLike,
    b: ArrayLike,
    extrapolate: bool | str | None = None,
) -> FloatOrArray:
    """The integral from `a` to `b`.

    A rational curve is integrated by quadrature, to rounding. Above degree 2,000 a
    polynomial's error is relative to the whole domain, not to the interval.

    Parameters
    ----------
    a, b : float or array_like
        Finite limits, in either order. Arrays broadcast against each other.
    extrapolate : bool or str, optional
        What the curve does outside its domain, as in a call; if False, limits there
        give NaN. The default is the curve's own setting.

    Returns
    -------
    float or ndarray
        Shaped as a call, with the shape of the limits in the place of that of ``t``.

    Warns
    -----
    RuntimeWarning
        If an integral is too large for a double, or is NaN because a rational curve has
        a pole between the limits, or a denominator that is lost in rounding there.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial, BezierCurve
    >>> BezierCurve([(0, 0), (1, 3), (2, 0)]).integrate(0, 1)
    array([1., 1.])
    >>> BernsteinPolynomial([0, 2]).integrate(0, [0.5, 1, 2])
    array([0.25, 1.  , 4.  ])
    """
    pieces = self._pieces
    low: float | Floats
    high: float | Floats
    if isinstance(a, _NUMBERS) and isinstance(b, _NUMBERS):
        low, high = checks.finite_number(a, "a"), checks.finite_number(b, "b")
        shape: tuple[int, ...] = ()
    else:
        low, high, shape = _read_limits(a, b)
    if extrapolate is None:
        extrapolate = self._extrapolate
    else:
        extrapolate = checks.extrapolation(
            extrapolate, allow_periodic=self._is_piecewise
        )
    if pieces.weights is not None:
        checks.degree_limit(pieces.degree, MAX_QUADRATURE_DEGREE, "a rational integral")
        if linear_maps.has_equal_weights(pieces):
            pieces = Pieces(pieces.points, None, pieces.breaks)
    # Outside the domain, rounding in an elevated polynomial grows with its degree.
    continues = extrapolate is True and pieces.weights is None
    if continues and leaves_domain(pieces, low, high):
        pieces = in_true_degree(pieces)
    values, are_reliable = integrals(pieces, low, high, extrapolate)
    if not are_reliable:
        warn_caller(
            "the integral is too large for a double, or could not reach its tolerance "
            "because of a pole or of cancellation outside the domain"
        )
    return self._layout.float_or_vectors(values, shape)


def _read_limits(a: ArrayLike, b: ArrayLike) -> tuple[Floats, Floats, tuple[int, ...]]:
    """The limits as two vectors of one length, and the shape that they broadcast to."""
    first, second = checks.finite_array(a, "a"), checks.finite_array(b, "b")
    try:
        shape = np.broadcast(first, second).shape
    except ValueError:
        raise ValueError(
            f"a and b must broadcast, got shapes {first.shape} and {second.shape}"
        ) from None
    limits = np.empty((2, *shape))
    limits[0], limits[1] = first, second
    return limits[0].ravel(), limits[1].ravel(), shape
