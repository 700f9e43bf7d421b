"""The operators that the public classes share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra import arithmetic, linear_maps
from bernstein._algebra.parts import rebreaking
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.pieces import Floats, Pieces
from bernstein._curves.base import BernsteinForm, SameClass

if TYPE_CHECKING:
    from bernstein._curves.bezier import BezierCurve
    from bernstein._curves.curve import Curve
    from bernstein._curves.piecewise import PiecewiseBezier
    from bernstein._curves.polynomial import BernsteinPolynomial
    from bernstein._curves.rational import RationalBezierCurve


Operand: TypeAlias = "BernsteinForm | ArrayLike"
SameCurve = TypeVar("SameCurve", bound="Curve")
Model = TypeVar("Model")

# Products and subdivision are quadratic, and take about a second at this degree.
MAX_PRODUCT_DEGREE = 20_000


def __neg__(self: SameClass) -> SameClass:
    pieces = self._pieces
    return self._like(Pieces(0.0 - pieces.points, pieces.weights, pieces.breaks))


def __pos__(self: SameClass) -> SameClass:
    return self


# The result has the class that can hold both operands.
@overload
def __add__(self: BernsteinForm, other: PiecewiseBezier) -> PiecewiseBezier: ...
@overload
def __add__(
    self: BernsteinPolynomial | BezierCurve, other: RationalBezierCurve
) -> RationalBezierCurve: ...
@overload
def __add__(self: BernsteinPolynomial, other: SameCurve) -> SameCurve: ...
@overload
def __add__(self: SameClass, other: Operand) -> SameClass: ...
def __add__(self: BernsteinForm, other: Operand) -> BernsteinForm:
    if isinstance(other, BernsteinForm):
        if self.dim != other.dim:
            raise ValueError(
                f"the terms must have one dimension, got {self.dim} and {other.dim}"
            )
        return combine(self, other, arithmetic.add, "the sum")
    offset = checks.finite_array(other, "the other term")
    if offset.shape not in ((), self._layout.space):
        point = f", a point of shape {self._layout.space}" if self._layout.space else ""
        raise ValueError(
            f"the other term must be a curve{point} or a number, got shape "
            f"{offset.shape}"
        )
    return self._derived(linear_maps.transform(self._pieces, None, offset), "the sum")


def _typed_as(model: Model) -> Callable[[Callable[..., BernsteinForm]], Model]:
    """Gives a function the overloads of `model`, for type checkers."""
    return lambda function: cast("Model", function)


@_typed_as(__add__)
def __sub__(self: BernsteinForm, other: Operand) -> BernsteinForm:
    if isinstance(other, BernsteinForm):
        return __add__(self, __neg__(other))
    return __add__(self, -checks.finite_array(other, "the other term"))


def __rsub__(self: SameClass, other: ArrayLike) -> SameClass:
    return __add__(__neg__(self), other)


@_typed_as(__add__)
def __mul__(self: BernsteinForm, other: Operand) -> BernsteinForm:
    if not isinstance(other, BernsteinForm):
        factor = checks.finite_number(other, "the factor")
        return self._derived(linear_maps.scale(self._pieces, factor, 1), "the product")
    if self._pieces.dim > 1 and other._pieces.dim > 1:
        raise TypeError(
            "one factor must be a number or a BernsteinPolynomial, got curves in "
            f"{self.dim} and {other.dim} dimensions; see dot and cross"
        )
    return combine(self, other, arithmetic.product, "the product")


def __truediv__(self: SameClass, other: float) -> SameClass:
    divisor = checks.finite_number(other, "the divisor")
    if divisor == 0:
        raise ZeroDivisionError("the divisor is zero")
    return self._derived(linear_maps.scale(self._pieces, 1, divisor), "the quotient")


def __radd__(self: SameClass, other: ArrayLike) -> SameClass:
    return __add__(self, other)


def __rmul__(self: SameClass, other: float) -> SameClass:
    return __mul__(self, other)


def combine(
    a: BernsteinForm,
    b: BernsteinForm,
    operation: Callable[[Pieces, Pieces], Pieces],
    what: str,
) -> BernsteinForm:
    """A sum or a product, on the segments and the batch that both curves share."""
    breaks = rebreaking.common_breaks(a._pieces, b._pieces)
    if breaks is None:
        raise ValueError(
            f"{what} needs operands on one domain, got {a.domain} and {b.domain}; "
            "restrict them first"
        )
    left, right, layout = on_common_batch(a, b)
    left, right = _on_breaks(left, breaks, what), _on_breaks(right, breaks, what)
    m, n = left.degree, right.degree
    if operation is not arithmetic.add:
        work = m * n
    elif left.weights is None and right.weights is None:
        work = min(m, n) * abs(m - n)
    else:
        work = 0 if arithmetic.share_weights(left, right) else m * n
    check_product(work, max(m, n), what)
    owner = a if a._rank >= b._rank else b
    pieces = operation(left, right)
    checks.degree_of(pieces.degree + 1, what)
    result = owner._derived(pieces, what, layout)
    if a._extrapolate != b._extrapolate:  # neither setting would be right for both
        result._adopt(pieces, result._layout, False)
    return result


def _on_breaks(pieces: Pieces, breaks: Floats, what: str) -> Pieces:
    if len(breaks) > len(pieces.breaks):
        checks.degree_limit(pieces.degree, MAX_PRODUCT_DEGREE, f"cutting for {what}")
    return rebreaking.rebreak(pieces, breaks)


def check_product(work: int, degree: int, what: str) -> None:
    """Refuse `work` products of coefficients if two factors of the highest allowed
    degree need fewer. The error names `degree` and the operation `what`."""
    if work > MAX_PRODUCT_DEGREE**2:
        checks.degree_limit(degree, MAX_PRODUCT_DEGREE, what)


def on_common_batch(
    a: BernsteinForm, b: BernsteinForm
) -> tuple[Pieces, Pieces, Layout]:
    """The pieces of both with their batches broadcast, and the layout of a result."""
    first, second = a._layout, b._layout
    if first == second:
        return a._pieces, b._pieces, first
    try:
        batch = np.broadcast_shapes(first.batch, second.batch)
    except ValueError:
        raise ValueError(
            f"the batches must broadcast, got shapes {first.batch} and {second.batch}"
        ) from None
    # The operand with the most axes decides where the parameters go.
    leader = max(first, second, key=lambda each: (len(each.batch), len(each.space)))
    layout = Layout(batch, max(first.space, second.space), leader.axis)
    return _broadcast(a, batch), _broadcast(b, batch), layout


def _broadcast(curve: BernsteinForm, batch: tuple[int, ...]) -> Pieces:
    pieces, own = curve._pieces, curve._layout.batch
    members = np.broadcast_to(np.arange(math.prod(own)).reshape(own), batch).ravel()
    weights = None if pieces.weights is None else pieces.weights[:, :, members]
    return Pieces(pieces.points[:, :, members], weights, pieces.breaks)
