"""Sums and products of curves, polynomial or rational. What overflows is not finite.

The operands have the same breaks and equally many members. Their dimensions are equal,
or one of them is 1.
"""

import numpy as np

from bernstein._algebra.products.product import (
    elevate_columns,
    elevate_rationals,
    multiply_columns,
    multiply_rationals,
)
from bernstein._core.pieces import Pieces


@np.errstate(all="ignore")
def add(a: Pieces, b: Pieces) -> Pieces:
    """Rational operands are brought to a common denominator, unless they have one."""
    if a.weights is None and b.weights is None:
        degree = max(a.degree, b.degree)
        a, b = (elevate_degree(p, degree - p.degree) for p in (a, b))
    elif not share_weights(a, b):
        a, b = product(a, _one_like(b)), product(_one_like(a), b)
    return Pieces(a.points + b.points, a.weights, a.breaks)


def share_weights(a: Pieces, b: Pieces) -> bool:
    if a.weights is None or b.weights is None:
        return a.weights is b.weights
    return np.array_equal(a.weights, b.weights)


def product(a: Pieces, b: Pieces) -> Pieces:
    """Coordinate by coordinate; the degrees add."""
    if a.weights is None and b.weights is None:
        return Pieces(multiply_columns(a.points, b.points), None, a.breaks)
    if a.weights is None:
        a, b = b, a
    if b.degree == 0:
        with np.errstate(all="ignore"):
            return Pieces(a.points * b.points, a.weights, a.breaks)
    return multiply_rationals(a, b)


@np.errstate(all="ignore")
def dot(a: Pieces, b: Pieces) -> Pieces:
    terms = product(a, b)
    return Pieces(terms.points.sum(axis=-1, keepdims=True), terms.weights, a.breaks)


@np.errstate(all="ignore")
def cross(a: Pieces, b: Pieces) -> Pieces:
    """One coordinate in the plane, and three in space."""
    left, right = ([0], [1]) if a.dim == 2 else ([1, 2, 0], [2, 0, 1])
    terms = product(
        Pieces(a.points[..., left + right], a.weights, a.breaks),
        Pieces(b.points[..., right + left], b.weights, b.breaks),
    )
    points = terms.points[..., : len(left)] - terms.points[..., len(left) :]
    return Pieces(points, terms.weights, a.breaks)


def elevate_degree(pieces: Pieces, by: int) -> Pieces:
    if by == 0:
        return pieces
    if pieces.weights is None:
        return Pieces(elevate_columns(pieces.points, by), None, pieces.breaks)
    return elevate_rationals(pieces, by)


def power(pieces: Pieces, exponent: int) -> Pieces:
    """By repeated squaring."""
    result = Pieces(np.ones_like(pieces.points[:1]), None, pieces.breaks)
    for bit in f"{exponent:b}":
        if result.fits_doubles():
            result = product(result, result)
        if bit == "1" and result.fits_doubles():
            result = product(pieces, result)
    return result


def _one_like(pieces: Pieces) -> Pieces:
    """The constant 1, with the degree and the weights of `pieces`."""
    return Pieces(np.ones_like(pieces.points[..., :1]), pieces.weights, pieces.breaks)
