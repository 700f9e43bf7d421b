"""The one form in which every algorithm sees every kind of curve."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bernstein._algorithms.evaluator import Evaluator
from bernstein._kernels.normalise import NormalisedCurves

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


class Pieces:
    """A batch of piecewise curves. A plain Bézier curve has one segment.

    The arrays are C-contiguous float64 and are never written to.

    Attributes
    ----------
    points : ndarray, shape (degree + 1, segments, members, dim)
    weights : ndarray, shape (degree + 1, segments, members), or None if polynomial
    breaks : ndarray, shape (segments + 1,), increasing
    """

    __slots__ = ("_evaluator", "breaks", "points", "weights")

    def __init__(self, points: Floats, weights: Floats | None, breaks: Floats) -> None:
        self.points = np.ascontiguousarray(points)
        self.weights = None if weights is None else np.ascontiguousarray(weights)
        self.breaks = np.ascontiguousarray(breaks)
        self._evaluator: Evaluator | None = None

    @property
    def degree(self) -> int:
        return int(self.points.shape[0]) - 1

    @property
    def segments(self) -> int:
        return int(self.points.shape[1])

    @property
    def members(self) -> int:
        """The number of curves in the batch."""
        return int(self.points.shape[2])

    @property
    def dim(self) -> int:
        return int(self.points.shape[3])

    @property
    def evaluator(self) -> Evaluator:
        # Two threads may each build one; they are equal, and either may stay.
        if self._evaluator is None:
            source = NormalisedCurves(self.points, self.weights, self.breaks)
            self._evaluator = Evaluator(source)
        return self._evaluator

    def evaluate(
        self,
        t: Floats,
        first: int = 0,
        last: int | None = None,
        *,
        taylor: bool = False,
        method: str = "auto",
        extrapolate: bool | str = True,
        segment: Indices | None = None,
        member: Indices | None = None,
    ) -> Floats:
        """Derivatives of orders ``first..last`` at the 1-D parameters `t`.

        The result has shape (orders, len(t), members, dim). With `member`, each
        parameter belongs to one curve of the batch and the members axis is absent.
        With `segment`, each parameter is evaluated on that segment, which gives
        one-sided limits at a break. Overflow is not warned about here.
        """
        last = first if last is None else last
        batch = (self.members,) if member is None else ()
        out = np.empty((last - first + 1, len(t), *batch, self.dim))
        self.evaluator.fill(
            out, t, first, last, taylor, method, extrapolate, segment, member
        )
        return out
