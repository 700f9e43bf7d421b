"""Unpickling, ``repr``, and selections from a batch."""

from __future__ import annotations

from typing import Any

import numpy as np

from bernstein._arguments import pickles
from bernstein._arguments.batches import AxisIndex, select
from bernstein._surfaces.state import Function, SameClass, family_of, like


def __setstate__(self: Function, state: dict[str, Any]) -> None:
    pickles.restore(self, family_of(self), state)


def __repr__(self: Function) -> str:
    state, given = self._state, self._arguments()
    arrays = [value for value in given.values() if isinstance(value, np.ndarray)]
    settings = []
    if (state.net.domain != (0, 1)).any():
        settings.append(f"domain={given['domain']}")
    if not state.extrapolate:
        settings.append("extrapolate=False")
    if 0 < state.net.points.size <= 24:
        parts = [repr(array.tolist()) for array in arrays]
        if "ndim" in given and state.batch:
            parts.append(f"ndim={given['ndim']}")
        return f"{type(self).__name__}({', '.join(parts + settings)})"
    parts = [f"degree={self.degree}"]
    if state.space:
        parts.append(f"dim={state.net.dim}")
    if state.batch:
        parts.append(f"batch_shape={state.batch}")
    if state.weights is not None:
        parts.append("weighted")
    return f"<{type(self).__name__} {', '.join(parts + settings)}>"


def __getitem__(self: SameClass, index: AxisIndex | tuple[AxisIndex, ...]) -> SameClass:
    """Select from a batch.

    Parameters
    ----------
    index : int, slice, array_like or tuple
        Anything that numpy takes as an index into an array of shape `batch_shape`.

    Returns
    -------
    function
        One function or a batch, of the same class.

    Examples
    --------
    >>> import numpy as np
    >>> from bernstein import BezierSurface
    >>> patches = BezierSurface(np.zeros((4, 4, 32, 3)))
    >>> patches[:8]
    <BezierSurface degree=(3, 3), dim=3, batch_shape=(8,)>
    """
    net = self._state.net
    points, weights, shape = select(self, index, net.points, net.weights)
    return like(self, net.holding(points, weights), shape)
