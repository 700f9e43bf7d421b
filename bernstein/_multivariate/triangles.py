"""Triangular nets: their edges, elevation and subdivision.

Control point (i, j) belongs to s^i t^j. Nets are stored row by row, with j constant in
each row.
"""

from collections.abc import Sequence

import numpy as np

from bernstein._core.pieces import Floats, Indices
from bernstein._multivariate.control_net import ControlNet, triangle_degree


def indices(degree: int) -> tuple[Indices, Indices]:
    """i and j of each control point."""
    j, total = np.triu_indices(degree + 1)
    return total - j, j


def position(degree: int, i: Indices | int, j: Indices | int) -> Indices:
    """Where control point (i, j) is stored."""
    return np.asarray(j * (2 * degree + 3 - j) // 2 + i)


def as_box(rows: Floats) -> Floats:
    degree = triangle_degree(len(rows))
    box = np.zeros((degree + 1, degree + 1, *rows.shape[1:]))
    box[indices(degree)] = rows
    return box


def as_rows(box: Floats) -> Floats:
    return box[indices(len(box) - 1)]


def edges(degree: int) -> list[Indices]:
    """The control points of each edge, counter-clockwise from the corner (0, 0)."""
    k = np.arange(degree + 1)
    return [
        position(degree, k, 0),
        position(degree, degree - k, k),
        position(degree, 0, degree - k),
    ]


def elevate(net: ControlNet, by: int) -> ControlNet:
    weighted = _with_weights(net)
    for n in range(net.degree[0], net.degree[0] + by):
        i, j = indices(n + 1)
        sources = [position(n, i, j), position(n, i - 1, j), position(n, i, j - 1)]
        shares = np.stack([n + 1 - i - j, i, j]) / (n + 1)
        # A source that does not exist has no share.
        neighbours = weighted.take(sources, axis=0, mode="clip")
        weighted = _mean(neighbours, shares[..., None, None], net)
    return _as_net(weighted, net)


def restrict(net: ControlNet, corners: Sequence[Sequence[float]]) -> ControlNet:
    """The part with these three corners, given in barycentric coordinates.

    Its control points are values of the blossom: de Casteljau's algorithm with so many
    steps at each corner. The corners take turns in sorted order, so two parts with a
    common edge compute its control points alike.
    """
    n, order = net.degree[0], sorted(range(3), key=lambda k: tuple(corners[k]))
    first, second, third = (np.array(corners[k], float) for k in order)
    # Axis 0 runs along what is left of the net, and axis 1 over the steps taken.
    nets, steps = _with_weights(net)[:, None], np.zeros((1, 3), np.intp)
    for degree in range(n, 0, -1):
        i, j = indices(degree - 1)
        sources = [position(degree, i + a, j + b) for a, b in ((0, 0), (1, 0), (0, 1))]
        neighbours = nets[np.array(sources)]
        # No corner follows a later one, so each count of steps is reached once.
        allowed = [~steps[:, k + 1 :].any(axis=1) for k in range(3)]
        parts = [
            _mean(neighbours[:, :, chosen], corner.reshape(3, 1, 1, 1, 1), net)
            for corner, chosen in zip((first, second, third), allowed, strict=True)
        ]
        nets = np.concatenate(parts, axis=1)
        unit = np.eye(3, dtype=np.intp)
        steps = np.concatenate([steps[allowed[k]] + unit[k] for k in range(3)])
    weighted = np.empty_like(nets[0])
    i, j = steps[:, order.index(1)], steps[:, order.index(2)]
    weighted[position(n, i, j)] = nets[0]
    return _as_net(weighted, net)


def _with_weights(net: ControlNet) -> Floats:
    """The points, with any weights as one more coordinate."""
    if net.weights is None:
        return net.points
    return np.concatenate([net.points, net.weights[..., None]], axis=-1)


def _as_net(weighted: Floats, like: ControlNet) -> ControlNet:
    if like.weights is None:
        return like.holding(weighted)
    return like.holding(weighted[..., :-1], weighted[..., -1])


def _mean(neighbours: Floats, shares: Floats, net: ControlNet) -> Floats:
    """The convex combination along axis 0. Equal points give that point exactly."""
    if net.weights is None:
        mean = (shares * neighbours).sum(axis=0)
    else:
        masses = shares * neighbours[..., -1:]
        total = masses.sum(axis=0)
        mean = (masses / total * neighbours).sum(axis=0)
        mean[..., -1:] = total
    low = neighbours.min(axis=0, where=shares > 0, initial=np.inf)
    high = neighbours.max(axis=0, where=shares > 0, initial=-np.inf)
    result: Floats = np.clip(mean, low, high)
    return result
