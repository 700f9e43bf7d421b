"""Undoes an exact elevation of the degree."""

import math
import sys
from fractions import Fraction

import numpy as np

from bernstein._core.pieces import Pieces
from bernstein._evaluation.evaluator import evaluator_of


def in_true_degree(pieces: Pieces) -> Pieces:
    """Exactly elevated polynomials in their lowest degree, which extrapolates well."""
    n, m = pieces.degree, evaluator_of(pieces).true_degree
    if m == n:
        return pieces
    # The differences at the start give the derivatives, in either degree. They are
    # exact as doubles, but their sums would cancel by up to 3^m.
    differences = [np.diff(pieces.points[: k + 1], k, 0)[0] for k in range(m + 1)]
    table = np.frompyfunc(Fraction, 1, 1)(np.stack(differences))
    for k in range(1, m + 1):
        table[k] *= Fraction(math.comb(n, k), math.comb(m, k))
    for k in range(1, m + 1):
        table[k:] += table[k - 1 : -1].copy()
    if np.abs(table).max(initial=0) > sys.float_info.max:
        return pieces
    return Pieces(table.astype(float), None, pieces.breaks)
