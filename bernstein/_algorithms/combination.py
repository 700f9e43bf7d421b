"""Rational objects over any non-negative basis (Eq. 1.10)."""

import numpy as np

from bernstein._algorithms.pieces import Floats
from bernstein._kernels.instruction_set import kernel


def combine(points: Floats, basis_values: Floats, weights: Floats) -> Floats:
    """(rows, d) from points (N + 1, d) and basis_values (rows, N + 1)."""
    # Centred on 1, and at most 2^1000, the weights can be summed without overflow.
    _, (low, high) = np.frexp([weights.min(), weights.max()])
    weights = np.ldexp(weights, -max((low + high) // 2, high - 1000))
    out = np.empty((len(basis_values), points.shape[1]))
    kernel("convex").combine(points, weights, basis_values, out)
    return out
