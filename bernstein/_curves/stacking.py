"""Makes a batch from single curves."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from bernstein._arguments import batches
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.entry.types import public
from bernstein._core.pieces import Pieces
from bernstein._curves.base import BernsteinForm
from bernstein._curves.methods.elevation import elevate_degree


class SeveralVariables(Protocol):
    """The classes in several variables, which are built on curves, join their own."""

    def _stacked_with(self, others: list[Any]) -> Self: ...


Stackable = TypeVar("Stackable", bound=BernsteinForm | SeveralVariables)


@public
def stack(curves: Iterable[Stackable]) -> Stackable:
    """Join curves, or surfaces, into a batch, along a new first axis.

    Parameters
    ----------
    curves : iterable of curves
        Curves, or batches of one shape. They have the same class, domain and number of
        coordinates, and piecewise curves have the same breakpoints. Surfaces and
        instances of `NdBernsteinPolynomial` are joined in the same way.

    Returns
    -------
    curve
        A batch in the highest of their degrees, with ``batch[i]`` the same function as
        ``curves[i]``. Its control points run along axis 0. It extrapolates as the
        curves do, and not at all if they differ in that. Curves without a space axis
        gain one of length 1, unless they are of the class `BernsteinPolynomial`.

    Examples
    --------
    >>> from bernstein import BezierCurve, stack
    >>> line = BezierCurve([(0, 0), (2, 0)])
    >>> arch = BezierCurve([(0, 0), (1, 2), (2, 0)])
    >>> stack([line, arch])(0.5)
    array([[1., 0.],
           [1., 1.]])
    """
    if not np.iterable(curves):
        given = (
            "one curve" if isinstance(curves, BernsteinForm) else type(curves).__name__
        )
        raise TypeError(f"curves must be an iterable of curves, got {given}")
    items: list[Any] = list(curves)
    is_curve = not (items and hasattr(items[0], "_stacked_with"))
    batch: Stackable = _join(items) if is_curve else items[0]._stacked_with(items[1:])
    return batch


def _join(items: list[BernsteinForm]) -> Any:
    _check_alike(checks.curve_list(items, BernsteinForm))
    degree, first = max(curve.degree for curve in items), items[0]
    parts = [
        (elevate_degree(c, degree - c.degree) if c.degree < degree else c)._pieces
        for c in items
    ]
    points, weights = batches.join(parts)
    batch, space = first._layout.batch, first._layout.space
    # Only a polynomial's batch can do without a space axis behind it.
    layout = Layout((len(items), *batch), space or ((1,) if first._rank else ()), 0)
    result = first._like(Pieces(points, weights, first._pieces.breaks), layout)
    if any(curve._extrapolate != first._extrapolate for curve in items):
        result._adopt(result._pieces, layout, False)
    return result


def _check_alike(curves: list[BernsteinForm]) -> None:
    if not curves:
        raise ValueError("curves is empty; at least one is needed")
    first = curves[0]
    batches.check_alike(curves, first._family)
    for number, curve in enumerate(curves):
        if curve._is_piecewise and not np.array_equal(
            curve._pieces.breaks, first._pieces.breaks
        ):
            raise ValueError(
                f"curves must have the same breakpoints, but those at index {number} "
                "differ from the first"
            )
