"""The dot and cross products of curves, as functions of the parameter."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from bernstein._algebra import arithmetic
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.pieces import Pieces
from bernstein._curves.base import BernsteinForm
from bernstein._curves.methods.arithmetic import combine
from bernstein._curves.methods.selections import SameScalar, Scalar, coordinate

if TYPE_CHECKING:
    from bernstein._curves.bezier import BezierCurve
    from bernstein._curves.curve import Curve
    from bernstein._curves.piecewise import PiecewiseBezier
    from bernstein._curves.polynomial import BernsteinPolynomial
    from bernstein._curves.rational import RationalBezierCurve


@overload
def dot(self: Curve, other: PiecewiseBezier) -> PiecewiseBezier: ...
@overload
def dot(self: BezierCurve, other: RationalBezierCurve) -> RationalBezierCurve: ...
@overload
def dot(self: BezierCurve, other: BezierCurve | ArrayLike) -> BernsteinPolynomial: ...
@overload
def dot(self: SameScalar, other: Curve | ArrayLike) -> SameScalar: ...
@overload
def dot(self: Curve, other: Curve | ArrayLike) -> Scalar: ...
def dot(self: BernsteinForm, other: Curve | ArrayLike) -> BernsteinForm:
    """The dot product with another curve or a fixed vector, at each parameter.

    Parameters
    ----------
    other : curve or array_like, shape (dim,)
        In as many dimensions as this curve. A curve must have the same domain, and the
        batches broadcast.

    Returns
    -------
    BernsteinPolynomial, RationalBezierCurve or PiecewiseBezier
        A scalar function, as `coordinate` gives: piecewise if either curve is, and else
        rational if either is. The degrees add.

    Examples
    --------
    The square of the speed:

    >>> from bernstein import BezierCurve
    >>> velocity = BezierCurve([(0, 0), (1, 2), (2, 0)]).derivative()
    >>> velocity.dot(velocity)
    BernsteinPolynomial([20.0, -12.0, 20.0])
    """
    factor = _read_factor(self, other, "dot")
    return coordinate(combine(self, factor, arithmetic.dot, "the dot product"), 0)


@overload
def cross(self: Curve, other: PiecewiseBezier) -> PiecewiseBezier: ...
@overload
def cross(self: BezierCurve, other: RationalBezierCurve) -> RationalBezierCurve: ...
@overload
def cross(
    self: BezierCurve, other: BezierCurve | ArrayLike
) -> BernsteinPolynomial | BezierCurve: ...
@overload
def cross(self: SameScalar, other: Curve | ArrayLike) -> SameScalar: ...
@overload
def cross(self: Curve, other: Curve | ArrayLike) -> Scalar | BezierCurve: ...
def cross(self: BernsteinForm, other: Curve | ArrayLike) -> BernsteinForm:
    """The cross product with another curve or a fixed vector, at each parameter.

    Parameters
    ----------
    other : curve or array_like, shape (dim,)
        In the plane or in space, as this curve. A curve must have the same domain, and
        the batches broadcast.

    Returns
    -------
    curve
        In space, a curve. In the plane, the scalar function ``x1 * y2 - y1 * x2``, of
        the class that `dot` gives. The degrees add. A type checker cannot see the
        dimension, so narrow the result with ``isinstance``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(1, 0), (0, 1)]).cross((0, 1))
    BernsteinPolynomial([1.0, 0.0])
    >>> BezierCurve([(1, 0, 0), (0, 1, 0)]).cross((0, 0, 1))
    BezierCurve([[0.0, -1.0, 0.0], [1.0, 0.0, 0.0]])
    """
    if self.dim not in (2, 3):
        raise ValueError(f"cross needs a curve in 2 or 3 dimensions, got {self.dim}")
    factor = _read_factor(self, other, "cross")
    result = combine(self, factor, arithmetic.cross, "the cross product")
    return result if self.dim == 3 else coordinate(result, 0)


def _read_factor(
    curve: BernsteinForm, other: BernsteinForm | ArrayLike, what: str
) -> BernsteinForm:
    """`other` as a curve; a vector becomes a constant one."""
    from bernstein._curves.bezier import BezierCurve

    if isinstance(other, BernsteinForm):
        if other.dim != curve.dim:
            raise ValueError(
                f"{what} needs curves with equally many coordinates, got {curve.dim} "
                f"and {other.dim}"
            )
        return other
    vector = checks.finite_array(other, "other")
    if vector.shape != (curve.dim,):
        raise ValueError(
            f"other must be a curve or a vector of shape ({curve.dim},), got shape "
            f"{vector.shape}"
        )
    pieces = Pieces(vector.reshape(1, 1, 1, -1), None, curve._pieces.breaks[[0, -1]])
    constant = BezierCurve.__new__(BezierCurve)
    constant._adopt(pieces, Layout((), curve._layout.space, 0), curve._extrapolate)
    return constant
