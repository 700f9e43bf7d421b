"""Least squares with a given shape, and with a penalty on bending.

The sequences of coefficients that have a shape form a cone: they are the combinations,
with non-negative factors, of a few generators. For "increasing" those are the steps
(0, ..., 0, 1, ..., 1) and the constants 1 and -1. So the constrained fit is a
non-negative least-squares problem in the factors.
"""

import math

import numpy as np

from bernstein._core.numbers.scaling import EPSILON, below_one
from bernstein._core.pieces import Floats
from bernstein._fitting.least_squares import (
    basis_on,
    bending_rows,
    minimise,
)
from bernstein._fitting.nonnegative import minimise_nonnegative

SHAPES = ("nonnegative", "increasing", "decreasing", "convex", "concave")
# A penalty that outweighs the data by more bits than this leaves a line all the same.
MOST_PENALTY_BITS = 300


def fit_shaped(
    domain: Floats,
    x: Floats,
    y: Floats,
    degree: int,
    weights: Floats,
    shapes: frozenset[str],
    smoothing: float,
) -> Floats:
    """The coefficients, of shape (degree + 1, ...), for y of shape (len(x), ...)."""
    # QR keeps the digits of light rows only if the heavy ones come first.
    order = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
    weights, weight_bits = below_one(weights[order])
    values, exponent = below_one(y.reshape(len(y), -1)[order])
    level = weights**2 @ values / (weights @ weights)
    if "nonnegative" in shapes:  # the only shape that adding a constant changes
        level[:] = 0
    basis = basis_on(domain, degree, x[order])
    triangle, targets = _reduce_rows(
        weights[:, None] * basis, weights[:, None] * (values - level)
    )

    generators = _generators(degree, shapes) if shapes else _lines_and_rest(degree)
    if shapes and "nonnegative" not in shapes:
        # Zero where the data is, so that large factors need not cancel there.
        generators -= generators[np.abs(weights @ basis).argmax()]
        generators = np.hstack([generators, np.full((degree + 1, 2), [1, -1])])
    matrix = triangle @ generators
    if smoothing and degree >= 2:
        width = float(domain[1] - domain[0])
        bits = (math.log2(smoothing) - 3 * math.log2(width)) / 2 - int(weight_bits)
        # The generators are integers, so a line's penalty is exactly zero.
        bending = bending_rows(degree) @ np.diff(generators, 2, axis=0)
        matrix = np.vstack([matrix, 2.0 ** min(bits, MOST_PENALTY_BITS) * bending])
        targets = np.pad(targets, ((0, degree - 1), (0, 0)))
    lengths = np.hypot.reduce(matrix, axis=0, initial=0)  # squares could overflow
    lengths[lengths == 0] = 1
    solve = minimise_nonnegative if shapes else minimise
    factors = solve(matrix / lengths, targets) / lengths[:, None]
    coefficients = _mend_rounding(generators @ factors + level, shapes)
    with np.errstate(over="ignore"):
        return np.ldexp(coefficients, exponent).reshape(degree + 1, *y.shape[1:])


@np.errstate(all="ignore")
def cancels_at(domain: Floats, coefficients: Floats, x: Floats, y: Floats) -> bool:
    """Whether the fit loses half its digits at the data, as it can outside the domain.

    There the basis has both signs and grows with the distance. Its rounding then also
    hides better fits from the solver.
    """
    basis = basis_on(domain, len(coefficients) - 1, np.array([x.min(), x.max()]))
    size = np.abs(y).max(axis=0)
    terms = np.tensordot(np.abs(basis), np.maximum(np.abs(coefficients), size), 1)
    return bool((math.sqrt(EPSILON) * terms > size).any())


def _reduce_rows(matrix: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The same least-squares problem, with no more rows than unknowns."""
    from scipy.linalg.lapack import dgeqp3, dormqr

    # Without pivoting, a heavy row that begins with a zero would swamp the light ones.
    room = 64 * (matrix.shape[1] + 1)  # lets LAPACK work on blocks of columns
    packed, pivots, scales = dgeqp3(matrix, room)[:3]
    count = len(scales)
    turned = dormqr("L", "T", packed[:, :count], scales, values, max(values.size, 1))[0]
    return np.triu(packed[:count])[:, pivots.argsort()], turned[:count]


def _generators(n: int, shapes: frozenset[str]) -> Floats:
    """Columns that generate the cone, but for the constant -1 where that belongs.

    Some are redundant. The lines among them let a heavy penalty be met exactly.
    """
    if "decreasing" in shapes:
        return _generators(n, shapes ^ {"decreasing", "increasing"})[::-1]
    k = np.arange(n + 1.0)
    i = k[:, None]
    rising = "increasing" in shapes
    if "convex" in shapes:
        # Such a sequence is its least entry, with hinges that rise to either side.
        hinges = np.maximum(i - k, 0)[:, :-1]
        bends = hinges if rising else np.hstack([hinges, hinges[::-1]])
    elif "concave" in shapes:
        # Ramps that level off at k, or tents with their peak at k.
        bends = np.minimum(i, k) if rising else np.minimum(i * (n - k), k * (n - i))
    else:
        bends = (i >= k if rising else i == k).astype(float)
    lines = [np.ones_like(i), i] if rising else [np.ones_like(i), i, n - i]
    return np.hstack([*lines, bends])


def _lines_and_rest(n: int) -> Floats:
    """A basis of all sequences, in which the first two columns are lines."""
    i = np.arange(n + 1.0)
    return np.column_stack([np.ones(n + 1), i, np.eye(n + 1)[:, 1:-1]])


def _mend_rounding(coefficients: Floats, shapes: frozenset[str]) -> Floats:
    """Make order and sign hold exactly, as `inverse` and a logarithm need."""
    if "increasing" in shapes:
        coefficients = np.maximum.accumulate(coefficients)
    if "decreasing" in shapes:
        coefficients = np.maximum.accumulate(coefficients[::-1])[::-1]
    return np.maximum(coefficients, 0) if "nonnegative" in shapes else coefficients
