"""Triangle meshes, by halving the edges that stray from the surface.

Whether an edge is halved depends on that edge alone, and not on its direction. So the
two triangles beside it decide alike without knowing of each other, and so do two
patches that share a boundary curve, whose values on it are equal bit for bit.
"""

import numpy as np
from numpy.typing import NDArray

from bernstein._core.pieces import Floats, Indices
from bernstein._multivariate.control_net import ControlNet
from bernstein._multivariate.evaluation.plans import (
    PartialsPlan,
    partials_at,
    plan_to_order,
)

MAX_TRIANGLES = 5_000_000
BLOCK = 4096

# A quadratic strays from a triangle by at most 4/3 of what it does from the edges. With
# these shares of the tolerance, the inside rarely fails once the edges have passed, and
# a tenth is left for what lies between the samples.
EDGE_SHARE, INSIDE_SHARE = 0.65, 0.9
EDGE_SAMPLES = np.arange(1, 8)[:, None] / 8
INSIDE_SAMPLES = np.vstack(
    [np.ones(3) / 3, (1 + 3 * np.eye(3)) / 6, (3 - 2 * np.eye(3)) / 7]
)
# An edge may span this many intervals between control points. The surface cannot turn
# often along it then, and the samples see every bulge.
LONGEST_SPAN = 2

# The parts of a triangle 0, 1, 2. Points 3, 4 and 5 are the middles of the edges that
# start at those corners, and 6 is the centroid. Halved edges come first.
PARTS = {
    "inside": [(0, 1, 6), (1, 2, 6), (2, 0, 6)],
    "one": [(0, 3, 2), (3, 1, 2)],
    "two, cut from 0": [(3, 1, 4), (0, 3, 4), (0, 4, 2)],
    "two, cut from 2": [(3, 1, 4), (0, 3, 2), (3, 4, 2)],
    "three": [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
}


def tessellate(net: ControlNet, tolerance: float) -> tuple[Floats, Indices]:
    """One mesh of all members. Equal vertices are merged, and triangles that have
    collapsed to an edge are left out."""
    net = net._replace(domain=np.array([(0.0, 1.0)] * 2))
    found, room = [np.empty((0, 3, net.dim))], MAX_TRIANGLES
    for member in range(net.members):
        found.append(_corners_of_mesh(net.select(member), tolerance, room))
        room -= len(found[-1])
    corners = np.concatenate(found).reshape(-1, net.dim)
    order = np.lexsort(corners.T[::-1])
    corners = corners[order]
    is_new = np.ones(len(corners), bool)
    is_new[1:] = (corners[1:] != corners[:-1]).any(axis=1)
    numbers = np.empty(len(corners), np.intp)
    numbers[order] = np.cumsum(is_new) - 1
    triangles = numbers.reshape(-1, 3)
    is_proper = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return corners[is_new], triangles[is_proper]


def _corners_of_mesh(net: ControlNet, tolerance: float, room: int) -> Floats:
    """The triangles of one surface in space, as (triangles, 3, dim)."""
    plan = plan_to_order(net, 0)
    pending = np.array([[(0.0, 0), (1, 0), (0, 1)], [(1, 1), (0, 1), (1, 0)]])
    pending, finished = pending[: 1 if net.triangular else 2], []
    # After so many rounds, the parameters along an edge are no longer exact.
    for _ in range(100):
        finer, expected = [], 0.0
        for start in range(0, len(pending), BLOCK):
            block = pending[start : start + BLOCK]
            corners, parts, growth = _refine(net, plan, block, tolerance)
            finished.append(corners)
            finer += parts
            room, expected = room - len(corners), expected + growth
        pending = np.concatenate(finer)
        if not len(pending):
            return np.concatenate(finished)
        if not max(len(pending), expected if len(pending) > 1000 else 0) <= room:
            raise ValueError(
                f"tolerance {tolerance:g} needs more than {MAX_TRIANGLES:,} triangles; "
                "use a larger one"
            )
    raise ValueError(
        f"tolerance {tolerance:g} is finer than the rounding of this surface's points "
        "or parameters; use a larger one"
    )


def _refine(
    net: ControlNet, plan: PartialsPlan, triangles: Floats, tolerance: float
) -> tuple[Floats, list[Floats], float]:
    """The corners of the triangles that pass, the parts of the others, and a low
    estimate of how many triangles those will become."""

    def surface(x: Floats) -> Floats:
        return partials_at(plan, x)[0, ..., 0, :]

    def strays(points: Floats, flat: Floats) -> Floats:
        """The largest distance along the samples, in tolerances."""
        with np.errstate(over="ignore"):
            misses = (points - flat) / tolerance
            return np.asarray(np.einsum("...i,...i", misses, misses).max(-1) ** 0.5)

    def along_edges(corners: Floats) -> Floats:
        ends = np.roll(corners, -1, axis=1)[:, :, None]
        return (1 - EDGE_SAMPLES) * corners[:, :, None] + EDGE_SAMPLES * ends

    corners = surface(triangles)
    edge_strays = strays(surface(along_edges(triangles)), along_edges(corners))
    sides = np.roll(triangles, -1, axis=1) - triangles
    is_halved = (edge_strays > EDGE_SHARE) | (_span(net, sides) > LONGEST_SPAN)
    passes = is_halved.sum(axis=1) == 0
    inside = surface(INSIDE_SAMPLES @ triangles[passes])
    passes[passes] = strays(inside, INSIDE_SAMPLES @ corners[passes]) <= INSIDE_SHARE
    # An error falls with the area of a triangle. Large ones may lie in a corner only.
    growth = float(np.median(edge_strays.max(axis=1))) * len(triangles) / 2
    return corners[passes], _parts(net, triangles[~passes], is_halved[~passes]), growth


def _span(net: ControlNet, sides: Floats) -> Floats:
    """How many intervals between control points these steps of the parameters cross."""
    if net.triangular:
        longest = np.maximum(np.abs(sides).max(axis=-1), np.abs(sides.sum(axis=-1)))
        return np.asarray(net.degree[0] * longest)
    return np.asarray(np.abs(sides) @ np.array(net.degree, float))


def _parts(
    net: ControlNet, triangles: Floats, is_halved: NDArray[np.bool_]
) -> list[Floats]:
    count = is_halved.sum(axis=1)
    first = np.where(count == 2, is_halved.argmin(axis=1) + 1, is_halved.argmax(axis=1))
    turned = (first[:, None] + np.arange(3)) % 3
    triangles = np.take_along_axis(triangles, turned[..., None], axis=1)
    middles = (triangles + np.roll(triangles, -1, axis=1)) / 2
    points = np.hstack([triangles, middles, triangles.mean(axis=1, keepdims=True)])
    from_0, from_2 = points[:, 4] - points[:, 0], points[:, 3] - points[:, 2]
    is_shorter = _span(net, from_0) < _span(net, from_2)
    kinds = count + (count == 3) + ((count == 2) & ~is_shorter)
    return [
        points[kinds == kind][:, np.array(parts)].reshape(-1, 3, 2)
        for kind, parts in enumerate(PARTS.values())
    ]
