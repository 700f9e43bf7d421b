"""Selections: curves from a batch, and coordinates from a curve."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, TypeAlias, TypeVar, overload

import numpy as np

from bernstein._arguments import checks
from bernstein._arguments.layout import Layout
from bernstein._arguments.sequences import AxisIndex, batch_of
from bernstein._arguments.types import Integer
from bernstein._core.pieces import Floats, Pieces
from bernstein._curves.base import BernsteinForm, SameClass

if TYPE_CHECKING:
    from bernstein._curves.bezier import BezierCurve
    from bernstein._curves.piecewise import PiecewiseBezier
    from bernstein._curves.polynomial import BernsteinPolynomial
    from bernstein._curves.rational import RationalBezierCurve

# The classes that have the queries of a scalar function, such as `roots`.
Scalar: TypeAlias = "BernsteinPolynomial | RationalBezierCurve | PiecewiseBezier"
SameScalar = TypeVar("SameScalar", bound=Scalar)


def __getitem__(self: SameClass, index: AxisIndex | tuple[AxisIndex, ...]) -> SameClass:
    """Select curves from a batch.

    Parameters
    ----------
    index : int, slice, array_like or tuple
        Anything that numpy takes as an index into an array of shape `batch_shape`.

    Returns
    -------
    curve
        One curve or a batch, of the same class. If ``axis`` was 0, it stays 0.
        Otherwise it shifts by the number of batch axes that the index adds or removes,
        but not below 0.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> lines = BezierCurve([[(0, 0), (4, 0)], [(0, 0), (0, 8)]], axis=1)
    >>> lines[1]
    BezierCurve([[0.0, 0.0], [0.0, 8.0]])
    >>> lines[lines.length() > 5].batch_shape
    (1,)
    """
    batch, (_, space, axis) = batch_of(self, "cannot be indexed"), self._layout
    pieces = self._pieces
    # Indexing the batch's axes in place costs as much as the selection, not the batch.
    points = _selected(pieces.points, batch, index)
    weights = (
        None
        if pieces.weights is None
        else _selected(pieces.weights[..., None], batch, index)
    )
    shape = points.shape[2:-1]
    if axis:
        axis = max(axis + len(shape) - len(batch), 0)
    rows = (*points.shape[:2], math.prod(shape))
    selection = Pieces(
        points.reshape(*rows, pieces.dim),
        None if weights is None else weights.reshape(rows),
        pieces.breaks,
    )
    return self._like(selection, Layout(shape, space, axis))


@overload
def coordinate(self: BezierCurve, i: Integer) -> BernsteinPolynomial: ...
@overload
def coordinate(self: SameScalar, i: Integer) -> SameScalar: ...
@overload
def coordinate(self: BernsteinForm, i: Integer) -> Scalar: ...
def coordinate(self: BernsteinForm, i: Integer) -> BernsteinForm:
    """One coordinate of the curve, as a scalar function of the parameter.

    Parameters
    ----------
    i : int
        The number of the coordinate. Negative numbers count from the last.

    Returns
    -------
    curve
        A `BernsteinPolynomial` for a polynomial curve of one segment, and otherwise a
        curve of the same class without a space axis. A batch of rational or piecewise
        curves keeps a space axis of length 1.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> height = BezierCurve([(0, 0), (1, 2), (2, 0)]).coordinate(1)
    >>> height
    BernsteinPolynomial([0.0, 2.0, 0.0])
    >>> height.solve(0.75)
    array([0.25, 0.75])
    """
    from bernstein._curves.polynomial import BernsteinPolynomial

    pieces, (batch, _, axis) = self._pieces, self._layout
    i = checks.coordinate(i, "i", pieces.dim)
    scalar = Pieces(pieces.points[..., i, None], pieces.weights, pieces.breaks)
    if self._is_piecewise or pieces.weights is not None:
        layout = Layout(batch, (1,), axis) if batch else Layout((), (), 0)
        return self._like(scalar, layout)
    polynomial = BernsteinPolynomial.__new__(BernsteinPolynomial)
    layout = Layout(batch, (), min(axis, len(batch)))
    polynomial._adopt(scalar.lock(), layout, self._extrapolate)
    return polynomial


def _selected(
    values: Floats, batch: tuple[int, ...], index: AxisIndex | tuple[AxisIndex, ...]
) -> Floats:
    """A copy of `values`, of shape (degree + 1, segments, members, dim), in which the
    axis of the members is reshaped to `batch` and then indexed."""
    index = index if isinstance(index, tuple) else (index,)
    # A bad index fails here, where numpy's message speaks of the batch's own shape.
    np.broadcast_to(0, batch)[index]
    by_member = np.moveaxis(values, 2, 0).reshape(
        *batch, *values.shape[:2], values.shape[3]
    )
    chosen = by_member[(*index, slice(None), slice(None), slice(None))]
    return np.moveaxis(chosen, (-3, -2), (0, 1)).copy()
