"""How a curve's derivatives at given parameters depend on its control points.

A curve is Σ φ_j W_j, where φ_j is the Bernstein basis or the rational one of the
segment. So the Jacobian holds the derivatives of the φ_j, degree + 1 in each row.
"""

import math

import numpy as np

from bernstein._core.numbers.scaling import below_one
from bernstein._core.pieces import Floats, Indices, Pieces
from bernstein._evaluation.evaluator import basis_values, evaluate

# Temporary arrays hold about this many numbers.
BLOCK = 2**17
# Leibniz's rule in doubles is trusted while it cancels less than this, which leaves a
# scaled error of about 2e-13.
MOST_CANCELLATION = 1000.0
# The basis may be given as 0 below 1e-301, which only a sum this small would notice.
LEAST_DENOMINATOR = 1e-250


def place(
    breaks: Floats, t: Floats, order: int, extrapolate: bool | str
) -> tuple[Floats, Indices, Floats]:
    """Where a call evaluates each t, on which segment, and a factor on its result.

    The factor is 1, or 0 for a derivative of a held end value, or NaN.
    """
    start, end = breaks[0], breaks[-1]
    has_value = ~np.isnan(t) if extrapolate == "constant" else np.isfinite(t)
    factor, t = np.where(has_value, 1.0, np.nan), np.where(has_value, t, start)
    if extrapolate == "periodic":
        wrapped = np.minimum(start + np.mod(t - start, end - start), end)
        t = np.where((start <= t) & (t < end), t, wrapped)
    elif extrapolate is not True:
        outside = (t < start) | (t > end)
        factor[outside] = float(order == 0) if extrapolate == "constant" else np.nan
        t = t.clip(start, end)
    return t, np.searchsorted(breaks[1:-1], t, "right"), factor


@np.errstate(all="ignore")
def basis_derivatives(
    pieces: Pieces, t: Floats, segment: Indices, order: int
) -> Floats:
    """φ_j^(order) at each t, of shape (len(t), members, degree + 1).

    The members of a polynomial batch share their basis, so that axis then has length 1.
    """
    n, weights = pieces.degree, pieces.weights
    members = 1 if weights is None else pieces.members
    if weights is None and order > n:
        return np.zeros((len(t), 1, n + 1))
    result = np.empty((len(t), members, n + 1))
    stored = 1 if weights is None else max(members, 1) * (order + 1)
    step = max(BLOCK // (stored * (n + 1)), 1)
    for start in range(0, len(t), step):
        rows = slice(start, start + step)
        own, block = segment[rows], result[rows]
        width = pieces.breaks[own + 1] - pieces.breaks[own]
        u = (t[rows] - pieces.breaks[own]) / width
        if weights is None:
            values = basis_values(n, u, order)[:, None]
        else:
            values = _quotient_rule(weights[:, own], u, order)
        if order:
            mantissa, exponent = np.frexp(width[:, None, None])
            values = np.ldexp(values / (2 * mantissa) ** order, order * (1 - exponent))
        block[:] = values
        if not np.isfinite(block).all():
            hard = np.flatnonzero(~np.isfinite(block).all(axis=(1, 2)))
            block[hard] = _as_a_curve(pieces, t[rows][hard], own[hard], order)
    return result


def _quotient_rule(weights: Floats, u: Floats, order: int) -> Floats:
    """Eq. 3.1 for φ_j = ω_j B_j / Σ ω_i B_i, with NaN where it cannot be trusted.

    `weights` has shape (degree + 1, len(u), members). The same recurrence, run on
    magnitudes, bounds what rounding does to each order.
    """
    n = len(weights) - 1
    weights = np.moveaxis(below_one(weights)[0], 0, -1)
    phi = np.zeros((order + 1, *weights.shape))
    for k in range(min(order, n) + 1):
        phi[k] = weights * basis_values(n, u, k)[:, None]
    sums, magnitudes = _row_sums(phi), _row_sums(np.abs(phi))
    sizes, bounds = np.zeros_like(sums), np.zeros_like(sums)
    for k in range(order + 1):
        i = np.arange(1, min(k, n) + 1)
        binomials = np.array([math.comb(k, j) for j in i], float)[:, None, None]
        if len(i):
            phi[k] -= np.einsum("itm,itmj->tmj", binomials * sums[i], phi[k - i])
        phi[k] /= sums[0, ..., None]
        sizes[k] = _row_sums(np.abs(phi[k]))
        inherited = magnitudes[i] * sizes[k - i] + np.abs(sums[i]) * bounds[k - i]
        bounds[k] = magnitudes[k] + magnitudes[0] * sizes[k]
        bounds[k] = (bounds[k] + (binomials * inherited).sum(axis=0)) / np.abs(sums[0])
    trusted = bounds[order] <= MOST_CANCELLATION * sizes[order]
    trusted &= (np.abs(sums[0]) > LEAST_DENOMINATOR) & (
        weights.min(initial=1) > LEAST_DENOMINATOR
    )
    result: Floats = phi[order]
    result[~trusted] = np.nan
    return result


def _row_sums(values: Floats) -> Floats:
    """A sum over the last axis. `np.sum` is slow where that axis is short."""
    return np.asarray(np.einsum("...j->...", values))


def _as_a_curve(pieces: Pieces, t: Floats, segment: Indices, order: int) -> Floats:
    """The φ_j as the coordinates of a curve whose control points are the unit vectors.

    This has the range and the accuracy of any call, at degree + 1 times the cost.
    """
    n, weights = pieces.degree, pieces.weights
    members = 1 if weights is None else pieces.members
    # Only the segments in use are kept, with a filler wherever two of them do not meet.
    kept = np.unique(np.concatenate([segment, segment + 1]))
    weights = None if weights is None else weights[:, kept[:-1]]
    shape = (n + 1, len(kept) - 1, members)
    result = np.empty((len(t), members, n + 1))
    step = max(BLOCK // math.prod(shape), 1)
    for start in range(0, n + 1, step):
        units = np.eye(n + 1, min(step, n + 1 - start), -start)[:, None, None]
        points = np.broadcast_to(units, (*shape, units.shape[-1]))
        curves = Pieces(points, weights, pieces.breaks[kept])
        result[..., start : start + step] = evaluate(
            curves, t, order, segment=np.searchsorted(kept, segment)
        )[0]
    return result
