"""Tangents, normals, curvature and torsion, as one-sided limits where need be.

About a parameter, the hodograph is a series Σ c_k x^k. Let c_p be its first term that
is not zero, c_q the first that leaves that line, and c_r the first that leaves their
plane, with m_1, m_2 and m_3 the sizes of what is new in each. To leading order,

    curvature = w² (q - p) m_2 / m_1² x^(q - 2p - 1)
    torsion   = w² (r - p) (r - q) / (q - p) m_3 / (m_1 m_2) x^(r - p - q - 1)

A regular point has (p, q, r) = (0, 1, 2), and no power of x is left.
"""

from typing import NamedTuple

import numpy as np

from bernstein._algorithms.pieces import Floats, Indices, Pieces
from bernstein._algorithms.scaling import EPSILON
from bernstein._algorithms.unit_curves import (
    UnitCurves,
    cross,
    locate,
    norm,
    on_unit_interval,
)
from bernstein._kernels.instruction_set import kernel

# Derivatives of the hodograph beyond this could overflow.
_HIGHEST_ORDER = 60


class _Osculation(NamedTuple):
    """By level (p, q, r) and then by query. A level never reached has order -1."""

    orders: Indices
    directions: Floats
    sizes: Floats
    scale: Floats  # w², over the curve's power of two
    from_left: np.ndarray


def tangents(pieces: Pieces, t: Floats, extrapolate: bool | str) -> Floats:
    """(T, members, dim)."""
    velocity: Floats = pieces.evaluate(t, 1, extrapolate=extrapolate)[0]
    slowest = kernel("curvature").least_safe_speed(pieces.points, pieces.breaks)
    with np.errstate(all="ignore"):
        speed = np.sqrt(np.einsum("...x,...x", velocity, velocity))
        velocity /= speed[..., None]
    index, member = np.nonzero(~((speed >= slowest) & (speed < np.inf)))
    if len(index):
        found = _osculate(pieces, t[index], member, extrapolate, 1)
        velocity[index, member] = _tangent(found)
    return velocity


def frames(pieces: Pieces, t: Floats, extrapolate: bool | str) -> Floats:
    """(2, T, members, dim): the tangent and the normal."""
    if pieces.dim == 2:
        tangent = tangents(pieces, t, extrapolate)
        return np.stack([tangent, tangent[..., ::-1] * (-1, 1) + 0.0])
    found = _osculate(pieces, *_every_member(pieces, t), extrapolate, 2)
    sign = _sign(found, found.orders[1] - 1)[:, None]
    frame = np.stack([_tangent(found), sign * found.directions[1]])
    return frame.reshape(2, len(t), pieces.members, pieces.dim)


def curvatures(pieces: Pieces, t: Floats, extrapolate: bool | str) -> Floats:
    """(T, members) for T parameters of any shape; signed in the plane."""
    jets = pieces.evaluate(t, 1, 2, extrapolate)
    result: Floats
    result, unfinished = kernel("curvature").curvatures(
        jets, pieces.points, pieces.breaks
    )
    if unfinished:
        index, member = np.nonzero(~np.isfinite(result))
        found = _osculate(pieces, t.ravel()[index], member, extrapolate, 2)
        (p, q), (m_1, m_2) = found.orders, found.sizes
        with np.errstate(all="ignore"):
            factor = (q - p) * (m_2 / m_1) * (found.scale / m_1)
        if pieces.dim == 2:
            turn = np.sign(cross(*found.directions))
            factor *= turn * _sign(found, p + q - 1)
        result[index, member] = _limit(found, factor, q - 2 * p - 1)
    return result


def torsions(pieces: Pieces, t: Floats, extrapolate: bool | str) -> Floats:
    """(T, members), in space."""
    found = _osculate(pieces, *_every_member(pieces, t), extrapolate, 3)
    (p, q, r), (m_1, m_2, m_3) = found.orders, found.sizes
    tangent, normal, third = found.directions
    with np.errstate(all="ignore"):
        factor = (r - p) * (r - q) / (q - p) * (m_3 / m_2) * (found.scale / m_1)
        factor *= np.sign((np.cross(tangent, normal) * third).sum(axis=-1))
    factor *= _sign(found, p + q + r - 3)
    return _limit(found, factor, r - p - q - 1).reshape(len(t), pieces.members)


def _every_member(pieces: Pieces, t: Floats) -> tuple[Floats, Indices]:
    return t.repeat(pieces.members), np.tile(np.arange(pieces.members), len(t))


def _tangent(found: _Osculation) -> Floats:
    tangent: Floats = _sign(found, found.orders[0])[:, None] * found.directions[0] + 0.0
    return tangent


def _sign(found: _Osculation, power: Indices) -> Floats:
    """The sign of x^power, on the side from which the limit is taken."""
    return np.where(found.from_left & (power % 2 == 1), -1.0, 1.0)


def _limit(found: _Osculation, factor: Floats, power: Indices) -> Floats:
    """That of factor |x|^power. A curve that never reaches the last level gives 0."""
    limit = np.where(power < 0, np.copysign(np.inf, factor), factor)
    limit[(power > 0) | (found.orders[-1] < 0)] = 0
    limit[found.orders[0] < 0] = np.nan
    return limit


def _osculate(
    pieces: Pieces, t: Floats, member: Indices, extrapolate: bool | str, levels: int
) -> _Osculation:
    """Gram-Schmidt on the series, skipping what rounding alone could have produced."""
    curves = UnitCurves(pieces)
    segment, u = _place(pieces, t, extrapolate)
    curve = segment * pieces.members + member
    hodographs = on_unit_interval(curves.hodograph)
    noise = _noise(curves)
    orders = np.full((levels, len(t)), -1)
    directions = np.zeros((levels, len(t), pieces.dim))
    sizes = np.ones((levels, len(t)))
    blur = np.zeros(len(t))  # the angle by which the directions so far may be off
    level = np.zeros(len(t), np.intp)
    active = np.flatnonzero(np.isfinite(u))
    factor = 1.0  # 1 / k!
    for k in range(min(hodographs.degree, _HIGHEST_ORDER) + 1):
        if len(active) == 0:
            break
        at, owner = u[active], curve[active]
        term = factor * hodographs.evaluate(at, k, member=owner)[0]
        doubts = on_unit_interval(noise[..., None]).evaluate(
            at.clip(0, 1), member=owner
        )
        doubt = doubts[0, :, 0] + blur[active] * norm(term)
        for _ in range(2):  # twice is enough to stay orthogonal
            basis = directions[:, active]
            term = term - ((basis * term).sum(axis=-1, keepdims=True) * basis).sum(
                axis=0
            )
        size = norm(term)
        # Where the curve bends, the torsion is finite and is taken as it comes.
        new = size > np.where((k == 2) & (level[active] == 2), 0, doubt)
        where = level[active[new]], active[new]
        orders[where], sizes[where] = k, size[new]
        directions[where] = term[new] / size[new, None]
        blur[active[new]] = np.minimum(doubt[new] / size[new], 1e-3)
        level[active[new]] += 1
        active = active[level[active] < levels]
        noise = (noise[1:] + noise[:-1]) * ((len(noise) - 1) / (k + 1))
        factor /= k + 1
    directions[orders < 0] = np.nan
    scale = np.ones(len(t))
    if curves.weights is not None:
        denominators = on_unit_interval(curves.weights[..., None])
        scale = denominators.evaluate(u, member=curve)[0, :, 0] ** 2
    with np.errstate(over="ignore"):
        scale = np.ldexp(scale, -curves.exponent[curve])
    return _Osculation(orders, directions, sizes, scale, u == 1)


def _noise(curves: UnitCurves) -> Floats:
    """What rounding may have left of a zero in each coefficient of the hodograph.

    Inner coefficients also carry the rounding of the control points. The end ones do
    not: there the data is taken at its word, however short the first edge.
    """
    sizes = curves.hodograph_size
    noise = 8 * EPSILON * sizes
    spread = 1.0 if curves.weights is None else curves.weights.min(axis=0) ** 2
    noise[1:-1] += 2 * curves.degree * curves.grain * spread * (sizes[1:-1] > 0)
    return noise


def _place(
    pieces: Pieces, t: Floats, extrapolate: bool | str
) -> tuple[Indices, Floats]:
    """`locate`, with NaN where evaluation gives it."""
    start, end = pieces.breaks[[0, -1]]
    t = np.where(np.isfinite(t), t, np.nan)
    outside = (t < start) | (t > end)
    if extrapolate == "periodic":
        t = np.where(outside | (t == end), start + (t - start) % (end - start), t)
    elif not extrapolate:
        t[outside] = np.nan
    with np.errstate(over="ignore"):
        return locate(pieces.breaks, t)
