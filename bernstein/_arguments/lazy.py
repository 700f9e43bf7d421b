"""Evaluation at parameters that are held in a Dask array."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from bernstein._core.entry import checks
from bernstein._core.pieces import Floats


def is_dask_array(value: Any) -> bool:
    """Dask is not imported for this: without it, there are no Dask arrays."""
    return isinstance(value, getattr(sys.modules.get("dask.array"), "Array", ()))


def evaluate_lazily(
    function: Callable[[Any], Floats],
    t: Any,
    lead: tuple[int, ...],
    before: tuple[int, ...],
    after: tuple[int, ...],
    *,
    has_point_axis: bool = False,
) -> Any:
    """A Dask array with one call of `function` for each chunk of `t`.

    A block of parameters gives the shape ``lead + before + block.shape + after``.
    The axes of `t` keep their chunks, known or not; each other axis is one chunk.
    With `has_point_axis`, the last axis of `t` holds the variables of one point. Each
    block gets the whole of it, and the result does not have it.
    """
    checks.real_array(np.empty(0, t.dtype), "x" if has_point_axis else "t")
    kept = t.shape[:-1] if has_point_axis else t.shape
    shape = lead + before + kept + after
    axes = tuple(range(len(shape)))
    own = axes[len(lead + before) :][: len(kept)]
    return sys.modules["dask.array"].blockwise(
        function,
        axes,
        t,
        (*own, len(shape)) if has_point_axis else own,
        concatenate=has_point_axis or None,
        new_axes={axis: shape[axis] for axis in axes if axis not in own},
        token="bernstein",
        dtype=np.float64,
        meta=np.empty((0,) * len(shape)),
    )
