"""Sums, products and powers of polynomials in several variables."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments import net_checks
from bernstein._core.entry import checks
from bernstein._core.pieces import Floats
from bernstein._multivariate.products import multiply_boxes
from bernstein._surfaces import one_variable
from bernstein._surfaces.methods.algebra import check_product_cost
from bernstein._surfaces.state import derived, family_of

if TYPE_CHECKING:
    from bernstein._surfaces.polynomial import NdBernsteinPolynomial


def __pos__(self: NdBernsteinPolynomial) -> NdBernsteinPolynomial:
    """The same polynomial."""
    return self


def __neg__(self: NdBernsteinPolynomial) -> NdBernsteinPolynomial:
    """The polynomial with the opposite sign."""
    return _holding(self, -self.coefficients, "the negative")


def __add__(
    self: NdBernsteinPolynomial, other: NdBernsteinPolynomial | ArrayLike
) -> NdBernsteinPolynomial:
    """The sum with a polynomial on the same domain, or with constants."""
    return _termwise(self, other, np.add, "the sum")


def __sub__(
    self: NdBernsteinPolynomial, other: NdBernsteinPolynomial | ArrayLike
) -> NdBernsteinPolynomial:
    """The difference with a polynomial on the same domain, or with constants."""
    return _termwise(self, other, np.subtract, "the difference")


def __rsub__(self: NdBernsteinPolynomial, other: ArrayLike) -> NdBernsteinPolynomial:
    """Constants less this polynomial."""
    return _termwise(self, other, lambda a, b: b - a, "the difference")


def __mul__(
    self: NdBernsteinPolynomial, other: NdBernsteinPolynomial | ArrayLike
) -> NdBernsteinPolynomial:
    """The product with a polynomial on the same domain, or with constants."""
    if not isinstance(other, family_of(self)):
        return _termwise(self, other, np.multiply, "the product")
    _check_domains(self, other)
    degree = [m + n for m, n in zip(self.degree, other.degree, strict=True)]
    net_checks.check_degree(degree, "the product")
    sizes = (math.prod(each._state.net.shape) for each in (self, other))
    check_product_cost(math.prod(sizes), "the product")
    a, b = _aligned(self.coefficients, other.coefficients, self.ndim)
    return _holding(self, multiply_boxes(a, b, self.ndim, False), "the product")


def __truediv__(self: NdBernsteinPolynomial, other: ArrayLike) -> NdBernsteinPolynomial:
    """The polynomial divided by constants."""
    if isinstance(other, family_of(self)):
        return NotImplemented
    return _termwise(self, other, _divide, "the quotient")


def __pow__(self: NdBernsteinPolynomial, exponent: int) -> NdBernsteinPolynomial:
    """The polynomial to a non-negative whole power."""
    exponent = checks.count(exponent, "exponent", net_checks.MAX_TENSOR_DEGREE)
    degree = [n * exponent for n in self.degree]
    net_checks.check_degree(degree, "the power")
    size = math.prod(n + 1 for n in degree)
    check_product_cost(size * math.prod(self._state.net.shape) * exponent, "the power")
    ones = np.ones((1,) * self.ndim + self.batch_shape)
    result = _holding(self, ones, "the power")
    for _ in range(exponent):
        result = __mul__(result, self)
    return result


def _divide(a: Floats, b: Floats) -> Floats:
    if not b.all():
        raise ZeroDivisionError("a polynomial cannot be divided by zero")
    return a / b


def _termwise(
    p: NdBernsteinPolynomial,
    other: Any,
    operation: Callable[[Floats, Floats], Floats],
    what: str,
) -> NdBernsteinPolynomial:
    if isinstance(other, family_of(p)):
        _check_domains(p, other)
        degree = tuple(map(max, p.degree, other.degree))
        net_checks.check_degree(degree, what)
        a, b = _in_degree(p, degree), _in_degree(other, degree)
    else:
        try:
            constants = checks.finite_array(other, "the other operand")
        except TypeError:
            return NotImplemented  # type: ignore[no-any-return]
        a, b = p.coefficients, constants[(None,) * p.ndim]
    with np.errstate(all="ignore"):
        return _holding(p, operation(*_aligned(a, b, p.ndim)), what)


def _check_domains(p: NdBernsteinPolynomial, q: NdBernsteinPolynomial) -> None:
    if p.domain != q.domain:
        raise ValueError(
            f"the operands must have the same domain, got {p.domain} and {q.domain}"
        )


def _in_degree(p: NdBernsteinPolynomial, degree: tuple[int, ...]) -> Floats:
    by = tuple(n - own for n, own in zip(degree, p.degree, strict=True))
    net = one_variable.elevated(p._state.net, by)
    return net.points.reshape(net.shape + p.batch_shape)


def _aligned(a: Floats, b: Floats, ndim: int) -> tuple[Floats, Floats]:
    """Coefficients whose batch axes broadcast as they would by themselves."""
    try:
        axes = ndim + len(np.broadcast_shapes(a.shape[ndim:], b.shape[ndim:]))
    except ValueError:
        raise ValueError(
            f"the batch shapes {a.shape[ndim:]} and {b.shape[ndim:]} do not broadcast"
        ) from None
    a, b = (np.expand_dims(c, tuple(range(ndim, ndim + axes - c.ndim))) for c in (a, b))
    return a, b


def _holding(
    p: NdBernsteinPolynomial, coefficients: Floats, what: str
) -> NdBernsteinPolynomial:
    shape, batch = coefficients.shape[: p.ndim], coefficients.shape[p.ndim :]
    net = p._state.net.holding(coefficients.reshape(*shape, math.prod(batch), 1))
    return derived(p, net, what, batch)
