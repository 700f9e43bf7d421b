"""Between the user's axes and those of `Pieces`."""

from typing import NamedTuple

import numpy as np

from bernstein._arguments.types import FloatOrArray
from bernstein._core.pieces import Floats


class Layout(NamedTuple):
    """How the user arranged the control points.

    Attributes
    ----------
    batch : tuple of int
        Shape of the batch; its product is ``Pieces.members``.
    space : tuple of int
        ``(dim,)``, or ``()`` where there is no space axis.
    axis : int
        Position of the axis that runs along the control points.
    """

    batch: tuple[int, ...]
    space: tuple[int, ...]
    axis: int

    def for_segments(self) -> "Layout":
        """As a piecewise curve has it: axis 0, and a space axis behind any batch."""
        return Layout(self.batch, self.space or ((1,) if self.batch else ()), 0)

    def vectors(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        """Arrange (size, members, dim) values, with `shape` in the place of `axis`."""
        return _place(values, shape, self.batch + self.space, self.axis)

    def scalars(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        """Arrange (size, members) values as `vectors` does, less the space axis."""
        if not self.batch:
            return values.reshape(shape)
        return _place(values, shape, self.batch, min(self.axis, len(self.batch)))

    def float_or_vectors(self, values: Floats, shape: tuple[int, ...]) -> FloatOrArray:
        """`vectors`, with a number in the place of an array without axes."""
        batch, space, axis = self
        whole = shape + batch + space
        if not whole:
            return values.flat[0]  # type: ignore[return-value]
        if axis == 0:
            return values.reshape(whole)  # type: ignore[return-value]
        return _place(values, shape, batch + space, axis)  # type: ignore[return-value]

    def float_or_scalars(self, values: Floats, shape: tuple[int, ...]) -> FloatOrArray:
        """`scalars`, with a number in the place of an array without axes."""
        return self.scalars(values, shape)[()]  # type: ignore[return-value]


def _place(
    values: Floats, shape: tuple[int, ...], others: tuple[int, ...], axis: int
) -> Floats:
    values = values.reshape(shape + others)
    if axis == 0:
        return values
    return np.moveaxis(values, range(len(shape)), range(axis, axis + len(shape)))
