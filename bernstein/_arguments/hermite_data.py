"""The arguments of a Hermite spline: derivatives at breakpoints."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.constructions import hermite
from bernstein._algebra.products.product import elevate_columns
from bernstein._core.entry import checks
from bernstein._core.pieces import Floats, Indices
from bernstein._core.probes import all_finite


def spline_through(
    x: ArrayLike, y: Any, orders: ArrayLike | None
) -> tuple[Floats, Floats]:
    """The control points, of shape (degree + 1, segments, ...), and the breakpoints."""
    breaks = _read_breaks(x)
    table, counts = _read_derivatives(y, len(breaks))
    left, right = counts[:-1], counts[1:]
    if orders is not None:
        left, right = _shares(orders, left, right)
    sizes = left + right
    if sizes.min() == 0:
        raise ValueError(
            f"y has no value at either end of segment {sizes.argmin()}; one is needed"
        )
    points = np.empty((sizes.max(), len(sizes), *table.shape[2:]))
    widths = np.diff(breaks).reshape(-1, *[1] * (table.ndim - 2))
    kinds = left * (len(table) + 1) + right
    for kind in np.unique(kinds).tolist():
        m, n = divmod(kind, len(table) + 1)
        alike = np.flatnonzero(kinds == kind)
        own = hermite(table[:m, alike], table[:n, alike + 1], widths[alike])
        points[:, alike] = elevate_columns(own, len(points) - len(own))
    if not all_finite(points):
        raise ValueError(
            "the control points of this spline do not fit a double; scale x or y"
        )
    return points, breaks


def _read_breaks(x: ArrayLike) -> Floats:
    breaks = checks.finite_array(x, "x")
    if breaks.ndim != 1 or len(breaks) < 2:
        raise ValueError(
            f"x must have shape (points,), with at least two, got {breaks.shape}"
        )
    if not checks.are_usable_breaks(breaks):
        raise ValueError(
            "x must be strictly increasing, with a width of at least 2.3e-308 for each "
            "segment and at most 1.7e308 in all"
        )
    return breaks


def _read_derivatives(y: Any, points: int) -> tuple[Floats, Indices]:
    """A table (derivatives, points, ...) padded with zeros, and how many are given."""
    if isinstance(y, np.ndarray) and y.dtype == object and y.ndim == 1:
        y = list(y)
    if isinstance(y, list | tuple) and len(set(map(_length, y))) > 1:
        rows = [checks.finite_array(row, f"y[{i}]") for i, row in enumerate(y)]
        shapes = {row.shape[1:] for row in rows if row.size}
        if len(shapes) != 1 or any(row.ndim == 0 for row in rows):
            raise ValueError(
                "y must hold a list of derivatives for each point, all of one shape"
            )
        counts = np.array([len(row) if row.size else 0 for row in rows])
        table = np.zeros((len(rows), counts.max(), *shapes.pop()))
        for place, row in zip(table, rows, strict=True):
            if row.size:
                place[: len(row)] = row
    else:
        table = checks.finite_array(y, "y")
        if table.ndim < 2:
            raise ValueError(
                f"y must have shape (points, derivatives, ...), got {table.shape}; for "
                "values alone, use y[:, None]"
            )
        counts = np.full(len(table), table.shape[1])
    if len(table) != points:
        raise ValueError(f"x and y must have one length, got {points} and {len(table)}")
    checks.count(max(table.shape[1] - 1, 0), "the highest order in y", checks.MAX_ORDER)
    return table.swapaxes(0, 1), counts


def _length(row: Any) -> int:
    try:
        return len(row)
    except TypeError:
        return -1


def _shares(
    orders: ArrayLike, left: Indices, right: Indices
) -> tuple[Indices, Indices]:
    """How many derivatives a segment takes from each end; an odd one from the right."""
    degrees = checks.finite_array(orders, "orders")
    if degrees.shape not in ((), left.shape):
        raise ValueError(
            f"orders must be one number or have shape {left.shape}, got {degrees.shape}"
        )
    wrong = (degrees != degrees.round()) | (degrees < 1) | (degrees >= left + right)
    if wrong.any():
        i = wrong.argmax()
        raise ValueError(
            "orders must be positive integers below the number of derivatives at a "
            f"segment's ends; segment {i} has {left[i] + right[i]}, and order "
            f"{np.broadcast_to(degrees, left.shape)[i]:g}"
        )
    sizes = degrees.astype(np.intp) + 1
    from_right = np.minimum(sizes - np.minimum(sizes // 2, left), right)
    return sizes - from_right, from_right
