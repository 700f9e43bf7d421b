"""Curves as outlines: whether they close, what they enclose, and their offsets."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bernstein._core.entry.types import BoolOrArray, IntOrArray
from bernstein._core.pieces import Pieces
from bernstein._geometry.closure import are_closed
from bernstein._geometry.offset.offsets import offset_curve
from bernstein._geometry.winding import winding_numbers

if TYPE_CHECKING:
    from bernstein._curves.curve import Curve
    from bernstein._curves.piecewise import PiecewiseBezier


def _is_closed(self: Curve) -> BoolOrArray:
    """Whether the curve ends where it starts, and has no gap between its segments.

    Ends that differ only by the rounding of their coordinates count as meeting, as
    ``sin(0)`` and ``sin(2 * pi)`` do. The tangents need not agree.

    Returns
    -------
    bool, or ndarray of shape `batch_shape`

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (2, 1), (-2, 1), (0, 0)]).is_closed
    True
    >>> BezierCurve([(0, 0), (2, 1), (-2, 1)]).is_closed
    False
    """
    return are_closed(self)


class _TypedProperty(Protocol):
    """Outside a class, `property` would hide the type of its value from a checker."""

    def __get__(self, curve: Curve, owner: type, /) -> BoolOrArray: ...


is_closed: _TypedProperty = property(_is_closed)


def winding_number(self: Curve, points: ArrayLike) -> IntOrArray:
    """How many times a closed planar curve goes round each point.

    The number is +1 inside a simple counter-clockwise contour, −1 inside a clockwise
    one, and 0 outside. It is exact for every point whose distance from the curve
    exceeds the rounding error of the coordinates. A point on the curve gets the number
    of a region beside it.

    Parameters
    ----------
    points : array_like, shape (..., 2)
        Finite. Each curve of a batch gets them all.

    Returns
    -------
    int or ndarray of int
        The shape of `points` less its last axis stands where that of ``t`` would, as
        for `project`.

    Raises
    ------
    ValueError
        If the curve is open; see `is_closed`.

    Notes
    -----
    For a shape of several contours, add their numbers. A point is filled where the sum
    is not 0 under the nonzero rule, and where it is odd under the even-odd rule.

    Examples
    --------
    >>> import numpy as np
    >>> from bernstein import RationalBezierCurve
    >>> circle = RationalBezierCurve.arc((0, 0), 1, 0, 2 * np.pi)
    >>> circle.winding_number([(0, 0), (0.7, 0.7), (0.71, 0.71)])
    array([1, 1, 0])
    """
    return winding_numbers(self, points)


def offset(
    self: Curve, distance: float, tolerance: float | None = None
) -> PiecewiseBezier:
    """The curve at a fixed distance to the left of a planar curve.

    Lines and circular arcs give exact lines and arcs, and anything else gives cubics.
    A circular arc goes round each corner, and round the tip of a cusp. A closed curve
    has a closed offset, and a gap in the curve stays a gap.

    The offset is not trimmed. On the inner side of a corner, and of a bend that is
    tighter than `distance`, it runs backwards for a while and makes a loop.

    Parameters
    ----------
    distance : float
        To the left as the curve runs, with y pointing up; negative for the right. So a
        counter-clockwise contour shrinks for a positive distance.
    tolerance : float, optional
        How far the result may be from the true offset, and that from the result. It is
        checked at samples. The default is a millionth of the longest side of the
        control points' box.

    Returns
    -------
    PiecewiseBezier
        Of degree 3 at most, on the breakpoints 0, 1, 2, ..., and rational if it has an
        arc. Its parameter is not that of this curve.

    Warns
    -----
    RuntimeWarning
        If the curve halts, and the rounding of its control points leaves its direction
        there in such doubt that the offset may be further off than `tolerance`.

    Examples
    --------
    A unit square grows by four strips and four quarter discs:

    >>> import numpy as np
    >>> from bernstein.interop import from_svg_path
    >>> (square,) = from_svg_path("M0 0H1V1H0Z")
    >>> print(f"{square.offset(-1).area() - np.pi:.12f}")
    5.000000000000
    """
    pieces = offset_curve(self, distance, tolerance)
    return _model_contour()._derived(pieces, "the offset")


def as_contours(contours: list[Pieces]) -> list[PiecewiseBezier]:
    """Planar curves with default settings, from pieces that are known to be sound."""
    return list(map(_model_contour()._like, contours))


@cache
def _model_contour() -> PiecewiseBezier:
    # The class is built from these methods, so it cannot be imported before them.
    from bernstein._curves.piecewise import PiecewiseBezier

    return PiecewiseBezier(np.zeros((1, 1, 2)), (0, 1))
