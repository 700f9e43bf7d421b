"""The optimum of a shaped fit in 2,000-bit arithmetic, by another route than ours.

The library combines generators of the shape. This takes the shape as inequalities on
the differences of the coefficients, and finds their Lagrange multipliers.
"""

import math

import gmpy2
import numpy as np
from gmpy2 import mpfr

BITS = 2_000
# The sign and the order of the differences that each shape keeps non-negative.
DIFFERENCES = {
    "nonnegative": (1, 0),
    "increasing": (1, 1),
    "decreasing": (-1, 1),
    "convex": (1, 2),
    "concave": (-1, 2),
}
precise = np.vectorize(lambda value: mpfr(float(value)), otypes=[object])


def constraints(shape, degree):
    pairs = [DIFFERENCES[name] for name in shape]
    return np.vstack([s * np.diff(np.eye(degree + 1), k, axis=0) for s, k in pairs])


def solve(matrix, sides):
    """Gauss-Jordan elimination; a positive definite matrix needs no pivoting."""
    table = np.column_stack([matrix, sides])
    for k in range(len(table)):
        row = table[k] / table[k, k]
        table -= np.outer(table[:, k], row)
        table[k] = row
    return table[:, len(table) :]


def bending(n, width):
    """The matrix of the integral of p''²."""
    m = n - 2
    gram = [
        [
            mpfr(math.comb(m, i) * math.comb(m, j)) / math.comb(2 * m, i + j)
            for j in range(m + 1)
        ]
        for i in range(m + 1)
    ]
    second = precise(n * (n - 1) * np.diff(np.eye(n + 1), 2, axis=0))
    return second.T @ np.array(gram) @ second / (2 * m + 1) / width**3


def multipliers(matrix, slack):
    """The z >= 0 for which matrix @ z + slack >= 0, with equality where z > 0."""
    z, held = 0 * slack, []
    while len(slack):
        violations = matrix @ z + slack
        worst = violations.argmin()
        if violations[worst] >= -abs(slack).max() * mpfr(2) ** (-BITS // 2):
            break
        held.append(worst)
        while True:
            goal = solve(matrix[np.ix_(held, held)], -slack[held])[:, 0]
            shares = [a / (a - b) for a, b in zip(z[held], goal, strict=True) if b < 0]
            z[held] += min(shares, default=1) * (goal - z[held])
            if not shares:
                break
            z[held.pop(z[held].argmin())] = 0
    return z


class ShapedProblem:
    def __init__(self, x, y, degree, shape, weights=None, domain=None, smoothing=0):
        with gmpy2.context(precision=BITS):
            a, b = precise((min(x), max(x)) if domain is None else domain)
            t, n = (precise(x) - a) / (b - a), degree
            columns = [
                math.comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)
            ]
            w = precise(np.ones(len(x)) if weights is None else weights)
            self.basis = np.column_stack(columns)
            self.matrix, self.target = w[:, None] * self.basis, w * precise(y)
            self.penalty = precise(np.zeros((n + 1, n + 1)))
            if smoothing and n >= 2:
                self.penalty = mpfr(smoothing) * bending(n, b - a)

            rows = constraints(shape, n).astype(int).astype(object)
            hessian = self.matrix.T @ self.matrix + self.penalty
            both = solve(hessian, np.column_stack([self.target @ self.matrix, rows.T]))
            free, pulls = both[:, 0], both[:, 1:]
            self.optimum = free + pulls @ multipliers(rows @ pulls, rows @ free)

    def misfit(self, coefficients):
        """The root of what the fit minimises."""
        with gmpy2.context(precision=BITS):
            c = np.array([mpfr(value) for value in coefficients])
            misses = self.matrix @ c - self.target
            return gmpy2.sqrt(abs(misses @ misses + c @ self.penalty @ c))

    def excess(self, coefficients):
        return float(self.misfit(coefficients) - self.misfit(self.optimum))

    def best_values(self):
        with gmpy2.context(precision=BITS):
            return (self.basis @ self.optimum).astype(float)
