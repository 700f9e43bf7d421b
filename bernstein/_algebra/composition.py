"""The composition of scalar piecewise polynomials. What overflows is not finite."""

import math

import numpy as np

from bernstein._algebra.parts.rebreaking import common_breaks, rebreak
from bernstein._algebra.parts.true_degree import in_true_degree
from bernstein._algebra.products.product import elevate_columns, multiply_columns
from bernstein._algebra.roots.level_crossings import solve
from bernstein._core.numbers.scaling import below_one
from bernstein._core.pieces import Floats, Indices, Pieces


@np.errstate(all="ignore")
def compose(outer: Pieces, inner: Pieces) -> Pieces:
    """outer(inner(t)), for equally many members, and an outer degree of 1,000 at most.

    An outer function of several segments must be a single one.
    """
    degree, outer = outer.degree * inner.degree, in_true_degree(outer)
    used: slice | Indices = slice(None)
    if outer.segments > 1:
        inner = _cut_at_levels(inner, outer.breaks[1:-1])
        # A mean lies strictly between the extremes, unless the segment is constant.
        first = inner.points[0]
        means = first + (inner.points - first).mean(axis=0)
        used = np.searchsorted(outer.breaks[1:-1], means.ravel(), "right")
    start, end = outer.breaks[:-1][used, None, None], outer.breaks[1:][used, None, None]
    u, v = (inner.points - start) / (end - start), (end - inner.points) / (end - start)
    coefficients, exponent = below_one(outer.points[:, used])
    points = _substituted(coefficients, u, v)
    points = elevate_columns(points, degree + 1 - len(points))
    return Pieces(np.ldexp(points, exponent), None, inner.breaks)


def _cut_at_levels(pieces: Pieces, levels: Floats) -> Pieces:
    """With a break wherever the function takes one of these values."""
    start, end = pieces.breaks[0], pieces.breaks[-1]
    reached = levels[(pieces.points.min() <= levels) & (levels <= pieces.points.max())]
    found = [solve(pieces, 0, level) for level in reached.tolist()]
    cuts = np.unique(np.concatenate([[start, end], *found]))
    breaks = common_breaks(
        pieces, Pieces(np.zeros((1, len(cuts) - 1, 1, 1)), None, cuts)
    )
    assert breaks is not None
    return rebreak(pieces, breaks)


def _substituted(coefficients: Floats, u: Floats, v: Floats) -> Floats:
    """Σ C(n, k) c_k u^k v^(n-k), nested in v, for polynomials u and v = 1 - u.

    With |c_k| < 1 and u in [0, 1], the partial sums stay below 2^n.
    """
    n = len(coefficients) - 1
    # Where u leaves [0, 1] the terms cancel, which must not blur a large constant.
    is_offset = (abs(coefficients - coefficients[0]) <= abs(coefficients[0]) / 2).all(0)
    offset = coefficients[0] * is_offset
    coefficients = coefficients - offset
    total, u_power = coefficients[:1], np.ones_like(u[:1])
    for k in range(1, n + 1):
        u_power = multiply_columns(u_power, u)
        total = (
            multiply_columns(total, v)
            + float(math.comb(n, k)) * coefficients[k] * u_power
        )
    return np.asarray(total + offset)
