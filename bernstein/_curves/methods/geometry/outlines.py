"""Curves as outlines: whether they close, what they enclose, and their offsets."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments import checks
from bernstein._arguments.requirements import PLANE, pieces_to_search
from bernstein._arguments.types import BoolOrArray, IntOrArray
from bernstein._core.array_checks import all_finite
from bernstein._core.pieces import Pieces
from bernstein._geometry import outlines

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
    closed, batch = outlines.are_closed(self._pieces), self._layout.batch
    return closed.reshape(batch) if batch else closed.item()  # type: ignore[return-value]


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
    pieces = pieces_to_search(self, "winding_number", PLANE)
    points = checks.float_array(points, "points")
    if points.shape[-1:] != (2,):
        raise ValueError(f"points must have shape (..., 2), got {points.shape}")
    if not all_finite(points):
        checks.finite_array(points, "points")  # says where
    closed = outlines.are_closed(pieces).tolist()
    if not all(closed):
        raise ValueError(_how_to_close(self, closed.index(False)))
    numbers: Any = outlines.winding_numbers(pieces, points)
    return self._layout.scalars(numbers, points.shape[:-1])[()]  # type: ignore[return-value]


def _how_to_close(curve: Curve, member: int) -> str:
    pieces, batch = curve._pieces, curve._layout.batch
    segment = outlines.gaps(pieces, member)[0]
    following = (segment + 1) % pieces.segments
    end = tuple(pieces.points[-1, segment, member].tolist())
    start = tuple(pieces.points[0, following, member].tolist())
    which = "this one"
    if batch:
        which = (
            f"curve {[int(i) for i in np.unravel_index(member, batch)]} of the batch"
        )
    if following:
        return (
            f"winding_number needs a closed curve, but {which} jumps from {end} to "
            f"{start} at t = {pieces.breaks[following]}; close the gap with a line, or "
            "if these are separate contours, ask each one and add the results"
        )
    return (
        f"winding_number needs a closed curve, but {which} starts at {start} and ends "
        f"at {end}; close it with a line, as in "
        f"PiecewiseBezier.from_curves([curve, BezierCurve([{end}, {start}])])"
    )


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
        How far the result may be from the true offset, and that from the result. The
        default is a millionth of the longest side of the control points' box.

    Returns
    -------
    PiecewiseBezier
        Of degree 3 at most, on the breakpoints 0, 1, 2, ..., and rational if it has an
        arc. Its parameter is not that of this curve.

    Examples
    --------
    A unit square grows by four strips and four quarter discs:

    >>> import numpy as np
    >>> from bernstein.interop import from_svg_path
    >>> (square,) = from_svg_path("M0 0H1V1H0Z")
    >>> print(f"{square.offset(-1).area() - np.pi:.12f}")
    5.000000000000
    """
    pieces = pieces_to_search(self, "offset", PLANE, single=True)
    distance = checks.finite_number(distance, "distance")
    if tolerance is not None:
        tolerance = checks.positive_number(tolerance, "tolerance")
    result = outlines.offset(pieces, distance, tolerance)
    if result is None:
        raise ValueError(
            "offset needs a curve that moves, but this one stays at a point and so has "
            "no left side"
        )
    return _model_contour()._derived(result, "the offset")


def as_contours(contours: list[Pieces]) -> list[PiecewiseBezier]:
    """Planar curves with default settings, from pieces that are known to be sound."""
    return list(map(_model_contour()._like, contours))


@cache
def _model_contour() -> PiecewiseBezier:
    # The class is built from these methods, so it cannot be imported before them.
    from bernstein._curves.piecewise import PiecewiseBezier

    return PiecewiseBezier(np.zeros((1, 1, 2)), (0, 1))
