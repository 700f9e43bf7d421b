"""Derivatives, elevation, parts and affine images, as functions of the same class."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments import net_checks
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer
from bernstein._curves.bezier import BezierCurve
from bernstein._multivariate.products import derivative_net
from bernstein._surfaces import one_variable
from bernstein._surfaces.state import SameClass, derived

# A product costs the product of its operands' numbers of coefficients.
MAX_PRODUCT_COST = 1_000_000_000


def check_product_cost(cost: int, what: str) -> None:
    if cost > MAX_PRODUCT_COST:
        raise ValueError(
            f"{what} needs {cost:,} products of coefficients; the limit is "
            f"{MAX_PRODUCT_COST:,}"
        )


def derivative(self: SameClass, nu: Sequence[Integer]) -> SameClass:
    """A partial derivative, as a function of the same class.

    Parameters
    ----------
    nu : tuple of int
        The order in each variable.

    Returns
    -------
    function
        A polynomial loses those orders from its degree. Where weights differ, the
        degree is multiplied by ``sum(nu) + 1``, so a call with `nu` is much cheaper.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).derivative((1, 0))
    NdBernsteinPolynomial([[0.0, 1.0]])
    """
    net = self._state.net
    orders = net_checks.counts(nu, "nu", net.variables)
    if not any(orders):
        return derived(self, net, "the derivative")
    if net.weight_ratio() > 1:
        degree = [n * (sum(orders) + 1) for n in net.degree]
        net_checks.check_degree(degree, "the derivative", net.triangular)
        sizes = (math.prod(n + 1 for n in each) for each in (degree, net.degree))
        check_product_cost(sum(orders) * math.prod(sizes), "the derivative")
    return derived(self, derivative_net(net, orders), "the derivative")


def elevate_degree(self: SameClass, by: Integer | Sequence[Integer] = 1) -> SameClass:
    """The same function, written in a higher degree.

    Parameters
    ----------
    by : int or tuple of int, optional
        How much to raise the degree in all variables, or in each.

    Returns
    -------
    function
        Of the same class, with more coefficients.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).elevate_degree((0, 1))
    NdBernsteinPolynomial([[0.0, 0.0, 0.0], [0.0, 0.5, 1.0]])
    """
    net = self._state.net
    steps = net_checks.counts_or_one(by, "by", net.variables)
    degree = [n + k for n, k in zip(net.degree, steps, strict=True)]
    net_checks.check_degree(degree, "by")
    return derived(self, one_variable.elevated(net, steps), "the elevation")


def split(self: SameClass, axis: Integer, value: ArrayLike) -> tuple[SameClass, ...]:
    """Cut the domain across one variable.

    Parameters
    ----------
    axis : int
        The number of the variable.
    value : float or array_like
        Where to cut: one value strictly inside its interval, or increasing ones.

    Returns
    -------
    tuple of functions
        One more than there are cuts. They keep this function's variables, and
        neighbours have the same coefficients along their cut.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> left, right = NdBernsteinPolynomial([[0, 0], [0, 1]]).split(0, 0.5)
    >>> right.domain
    ((0.5, 1.0), (0.0, 1.0))
    >>> right.coefficients
    array([[0. , 0.5],
           [0. , 1. ]])
    """
    net = self._state.net
    axis = checks.coordinate(axis, "axis", net.variables)
    cuts, (start, end) = checks.finite_array(value, "value"), net.domain[axis].tolist()
    if cuts.ndim > 1 or not (np.diff([start, *cuts.ravel(), end]) > 0).all():
        raise ValueError(
            f"value must be a number, or increasing numbers, strictly inside ({start}, "
            f"{end}), got {cuts}"
        )
    parts, rest = [], one_variable.curves_along(net, axis)
    for cut in cuts.ravel().tolist():
        part, rest = rest.split(cut)
        parts.append(part)
    nets = (one_variable.net_of(part, net, axis) for part in (*parts, rest))
    return tuple(derived(self, each, "a part") for each in nets)


def transform(
    self: SameClass, matrix: ArrayLike | None = None, offset: ArrayLike | None = None
) -> SameClass:
    """The image of the surface under ``x -> matrix @ x + offset``.

    Parameters
    ----------
    matrix : array_like, shape (new_dim, dim), or a number, optional
        The linear part.
    offset : array_like, shape (new_dim,), or a number, optional
        The translation.

    Returns
    -------
    surface
        Of the same class and with the same weights. Equal control points stay equal, so
        shared and collapsed edges remain so.

    Examples
    --------
    >>> from bernstein import BezierTriangle
    >>> BezierTriangle([(0, 0), (1, 0), (0, 1)]).transform(2, (5, 0))
    BezierTriangle([[5.0, 0.0], [7.0, 0.0], [5.0, 2.0]])
    """
    net, space = self._state.net, self._state.space
    # Each control point is a curve of degree 0.
    constants = BezierCurve(net.points[None])
    points = constants.transform(matrix, offset).control_points[0]
    if space or points.shape[-1] > 1:
        space = points.shape[-1:]
    return derived(self, net.holding(points, net.weights), "the image", space=space)
