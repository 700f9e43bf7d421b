"""Bernstein algebra in exact rational arithmetic."""

from fractions import Fraction
from itertools import pairwise
from math import comb

import numpy as np


def product(a, b):
    m, n = len(a) - 1, len(b) - 1
    a = [Fraction(x) * comb(m, i) for i, x in enumerate(a)]
    b = [Fraction(x) * comb(n, j) for j, x in enumerate(b)]
    return [
        sum(a[i] * b[k - i] for i in range(max(k - n, 0), min(k, m) + 1))
        / comb(m + n, k)
        for k in range(m + n + 1)
    ]


def rounded(fractions):
    return np.array([float(x) for x in fractions])


def with_roots(roots, factor=(1,)):
    """The coefficients on [0, 1] of `factor` times Π (t - root), rounded once."""
    for root in map(Fraction, roots):
        factor = product(factor, [-root, 1 - root])
    return rounded(factor)


def value(coefficients, t):
    n, t = len(coefficients) - 1, Fraction(t)
    return sum(
        Fraction(c) * comb(n, k) * t**k * (1 - t) ** (n - k)
        for k, c in enumerate(coefficients)
    )


def restricted(coefficients, a, b):
    """The coefficients on [a, b]: the blossom at a, ..., a, b, ..., b."""
    n, result = len(coefficients) - 1, []
    for k in range(n + 1):
        row = [Fraction(c) for c in coefficients]
        for t in [Fraction(a)] * (n - k) + [Fraction(b)] * k:
            row = [x + t * (y - x) for x, y in pairwise(row)]
        result += row
    return result
