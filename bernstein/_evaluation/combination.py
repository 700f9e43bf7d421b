"""Rational objects over any non-negative basis (Eq. 1.10)."""

import numpy as np

from bernstein._core.instruction_set import kernel
from bernstein._core.pieces import Floats


def combine(points: Floats, basis_values: Floats, weights: Floats) -> Floats:
    """(rows, d) from points (N + 1, d) and basis_values (rows, N + 1)."""
    # Weights are scaled to lie around 1, so that their sum cannot overflow. If they
    # span too many powers of two for that, they are multiplied in beforehand.
    _, (low, high) = np.frexp([weights.min(), weights.max()])
    if high - low > 500:
        basis_values, weights = _terms(basis_values, weights), np.ones(len(weights))
    else:
        weights = np.ldexp(weights, -((low + high) // 2))
    out = np.empty((len(basis_values), points.shape[1]))
    kernel("_evaluation.paper.convex_combination").combine(
        points, weights, basis_values, out
    )
    return out


def _terms(basis_values: Floats, weights: Floats) -> Floats:
    """The products of basis values and weights, each row scaled to a largest near 1.

    A tiny value with a huge weight can be the largest term, so neither factor can be
    scaled by itself.
    """
    values, exponents = np.frexp(basis_values)
    fractions, weight_exponents = np.frexp(weights)
    exponents = np.where(values == 0, -10_000, exponents + weight_exponents)
    top = exponents.max(axis=1, keepdims=True)
    terms: Floats = np.ldexp(values * fractions, exponents - top)
    return terms
