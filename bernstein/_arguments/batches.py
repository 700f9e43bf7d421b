"""Batches, in one variable or in several: as sequences, indexed and stacked.

Points hold their members on the last axis but one, and weights on the last.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Protocol, Self, SupportsIndex, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from bernstein._arguments.members import select_by_numbers
from bernstein._core.pieces import Floats

AxisIndex: TypeAlias = (
    SupportsIndex
    | slice
    | EllipsisType
    | Sequence[int]
    | NDArray[np.integer | np.bool_]
    | None
)


class HasBatch(Protocol):
    @property
    def batch_shape(self) -> tuple[int, ...]: ...


class HasMembers(Protocol):
    @property
    def points(self) -> Floats: ...
    @property
    def weights(self) -> Floats | None: ...


class Batch(HasBatch, Protocol):
    def __getitem__(self, index: int, /) -> Self: ...


SameClass = TypeVar("SameClass", bound=Batch)


def __len__(self: HasBatch) -> int:
    """The length of the first axis of a batch. One curve or function has none."""
    return batch_of(self, "has no len")[0]


def __bool__(self: object) -> bool:
    """Always true, also for an empty batch."""
    return True


def _members(self: SameClass) -> Iterator[SameClass]:
    """The members, or smaller batches, along the first axis of a batch."""
    return (self[index] for index in range(self.batch_shape[0]))


if TYPE_CHECKING:
    __iter__ = _members
else:

    @property
    def __iter__(self: Batch) -> object:
        """Only a batch has this method, since pandas unpacks whatever has it."""
        return _members.__get__(self) if self.batch_shape else None


def __array__(self: object, dtype: object = None, copy: object = None) -> object:
    """Makes a batch one object to numpy, which would otherwise unpack its members."""
    # The return type is vague so that type checkers do not take a curve for ArrayLike.
    holder = np.empty((), dtype=object)
    holder[()] = self
    return holder


def batch_of(function: HasBatch, complaint: str) -> tuple[int, ...]:
    """The batch's shape; a `TypeError` with this complaint if there is no batch."""
    if not function.batch_shape:
        kind = type(function)
        parts = ("control_points", "coefficients", "segments")
        offered = " or ".join(name for name in parts if hasattr(kind, name))
        raise TypeError(
            f"one {kind.__name__} {complaint}, only a batch; for its parts, use "
            f"{offered}"
        )
    return function.batch_shape


def select(
    function: HasBatch,
    index: AxisIndex | tuple[AxisIndex, ...],
    points: Floats,
    weights: Floats | None,
) -> tuple[Floats, Floats | None, tuple[int, ...]]:
    """The points and weights of some members, and the shape of their batch."""
    if found := select_by_numbers(function.batch_shape, index, points, weights):
        return found
    batch = batch_of(function, "cannot be indexed")
    index = index if isinstance(index, tuple) else (index,)
    # A bad index fails here, where numpy's message speaks of the batch's own shape.
    shape = np.broadcast_to(0, batch)[index].shape
    if weights is not None:
        weights = _selected(weights[..., None], batch, index)[..., 0]
    return _selected(points, batch, index), weights, shape


def _selected(
    values: Floats, batch: tuple[int, ...], index: tuple[AxisIndex, ...]
) -> Floats:
    """A copy, which costs as much as the selection and not as the whole batch."""
    by_member = values.swapaxes(0, -2)
    each = by_member.shape[1:]
    chosen = by_member.reshape(batch + each)[(*index, *[slice(None)] * len(each))]
    members = math.prod(chosen.shape[: -len(each)])
    return chosen.reshape(members, *each).swapaxes(0, -2).copy()


def join(parts: Sequence[HasMembers]) -> tuple[Floats, Floats | None]:
    """The points and weights of all members in turn. Missing weights are 1."""
    points = np.concatenate([part.points for part in parts], axis=-2)
    if all(part.weights is None for part in parts):
        return points, None
    ones = np.ones(parts[0].points.shape[:-1])
    weights = [ones if part.weights is None else part.weights for part in parts]
    return points, np.concatenate(weights, axis=-1)


def check_alike(items: Sequence[Any], family: type) -> None:
    """Refuse to stack what differs in class or in shape."""
    first = items[0]
    for number, item in enumerate(items):
        if not isinstance(item, family):
            raise TypeError(
                f"curves must have one class, got a {type(first).__name__} and, at "
                f"index {number}, a {type(item).__name__}"
            )
        for name in ("dim", "batch_shape", "domain"):
            if getattr(item, name, None) != getattr(first, name, None):
                raise ValueError(
                    f"curves must have one {name}, got {getattr(first, name)} and, at "
                    f"index {number}, {getattr(item, name)}"
                )
