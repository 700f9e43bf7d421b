"""The one form in which every algorithm sees a function of several variables."""

from typing import NamedTuple

import numpy as np

from bernstein._core.pieces import Floats, Indices


class ControlNet(NamedTuple):
    """A batch of tensor-product or triangular functions.

    The arrays are C-contiguous float64 and are never written to.

    Attributes
    ----------
    points : ndarray, shape (..., members, dim)
        With one leading axis for each variable, or one in all for a triangle.
    weights : ndarray, shape (..., members), or None if polynomial
    domain : ndarray, shape (variables, 2)
    triangular : bool
    """

    points: Floats
    weights: Floats | None
    domain: Floats
    triangular: bool

    @property
    def variables(self) -> int:
        return len(self.domain)

    @property
    def shape(self) -> tuple[int, ...]:
        """The leading axes of `points`."""
        return self.points.shape[:-2]

    @property
    def members(self) -> int:
        return int(self.points.shape[-2])

    @property
    def dim(self) -> int:
        return int(self.points.shape[-1])

    @property
    def degree(self) -> tuple[int, ...]:
        """One for each variable; a triangle's stands twice."""
        if self.triangular:
            return (triangle_degree(len(self.points)),) * 2
        return tuple(length - 1 for length in self.shape)

    def holding(self, points: Floats, weights: Floats | None = None) -> "ControlNet":
        """A net on the same domain with these arrays."""
        if weights is not None:
            weights = np.ascontiguousarray(weights)
        points = np.ascontiguousarray(points)
        return ControlNet(points, weights, self.domain, self.triangular)

    def select(self, first: int, count: int = 1) -> "ControlNet":
        """So many members, from the first on."""
        members = slice(first, first + count)
        weights = None if self.weights is None else self.weights[..., members]
        return self.holding(self.points[..., members, :], weights)

    def weight_ratios(self) -> Floats:
        """The largest weight of each member over its smallest."""
        if self.weights is None:
            return np.ones(self.members)
        axes = tuple(range(len(self.shape)))
        with np.errstate(all="ignore"):
            ratios: Floats = self.weights.max(axes) / self.weights.min(axes)
        return ratios

    def weight_ratio(self) -> float:
        """The largest of `weight_ratios`."""
        if self.weights is None:
            return 1.0
        return float(self.weight_ratios().max(initial=1))

    def in_unit_size(self) -> tuple["ControlNet", Indices]:
        """The net on the unit domain, with each member's extent in [1/2, 1), and the
        powers of two that were divided out. No digit changes."""
        points = self.points.reshape(np.prod(self.shape), self.members, self.dim)
        half_extent = (points.max(axis=0) / 2 - points.min(axis=0) / 2).max(axis=1)
        # A constant coordinate can be far larger than the extent.
        least = np.abs(points).max(axis=(0, 2)) * 1e-280
        exponents = np.frexp(np.maximum(half_extent, least))[1].astype(np.intp) + 1
        scaled = np.ldexp(self.points, -exponents[:, None])
        domain = np.array([(0.0, 1.0)] * self.variables)
        return ControlNet(scaled, self.weights, domain, self.triangular), exponents


def triangle_size(degree: int) -> int:
    return (degree + 1) * (degree + 2) // 2


def triangle_degree(size: int) -> int:
    """The highest degree whose triangle has at most this many control points."""
    return (int((8 * size + 1) ** 0.5) - 3) // 2
