"""Selections: curves from a batch, and coordinates from a curve."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias, TypeVar, overload

from bernstein._arguments.batches import AxisIndex, select
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.entry.types import Integer
from bernstein._core.pieces import Pieces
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
    pieces, layout = self._pieces, self._layout
    points, weights, shape = select(self, index, pieces.points, pieces.weights)
    axis = max(layout.axis + len(shape) - len(layout.batch), 0) if layout.axis else 0
    selection = Pieces(points, weights, pieces.breaks)
    return self._like(selection, Layout(shape, layout.space, axis))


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

    pieces, batch, axis = self._pieces, self._layout.batch, self._layout.axis
    i = checks.coordinate(i, "i", pieces.dim)
    scalar = Pieces(pieces.points[..., i, None], pieces.weights, pieces.breaks)
    if self._is_piecewise or pieces.weights is not None:
        layout = Layout(batch, (1,), axis) if batch else Layout((), (), 0)
        return self._like(scalar, layout)
    polynomial = BernsteinPolynomial.__new__(BernsteinPolynomial)
    layout = Layout(batch, (), min(axis, len(batch)))
    polynomial._adopt(scalar.lock(), layout, self._extrapolate)
    return polynomial
