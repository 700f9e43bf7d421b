"""Exact derivatives of Bézier curves, and the scaled error against them.

Doubles are dyadic rationals, so everything is done in Python's integers.
"""

import math
import pickle
from fractions import Fraction
from functools import cache

import numpy as np


def paper_curve(degree, dim=2, seed=0):
    """Control points and weights drawn as in the paper's experiments."""
    rng = np.random.default_rng([degree, dim, seed])
    return rng.uniform(-1, 1, (degree + 1, dim)), rng.uniform(0.01, 2, degree + 1)


def _integers(values):
    """Integers in an object array, and the number they were multiplied by."""
    fractions = [Fraction(value) for value in np.ravel(values).tolist()]
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    whole = [f.numerator * (scale // f.denominator) for f in fractions]
    return np.array(whole, dtype=object).reshape(np.shape(values)), scale


def _basis_series(degree, p, q, order):
    """[k][j]: the coefficient of x^k in C(n, j) (p + x)^j (q - p - x)^(n - j)."""
    n, u = degree, q - p
    p_powers, u_powers = [1], [1]
    for _ in range(n):
        p_powers.append(p_powers[-1] * p)
        u_powers.append(u_powers[-1] * u)
    series = np.zeros((order + 1, n + 1), dtype=object)
    for k in range(min(order, n) + 1):
        m = n - k
        row = np.zeros(n + 1, dtype=object)
        row[: m + 1] = [
            math.comb(m, j) * p_powers[j] * u_powers[m - j] for j in range(m + 1)
        ]
        for _ in range(k):  # Eq. 1.3
            row = np.roll(row, 1) - row
        series[k] = math.comb(n, k) * row
    return series


def exact_derivatives(points, t, order, weights=None, domain=(0, 1), taylor=False):
    """For each order up to `order`: the derivative at t, and the sum of |φ_j^(k)|.

    Both are `Fraction`s; the derivative is a list over the coordinates.
    """
    points, point_scale = _integers(np.reshape(points, (len(points), -1)))
    n = len(points) - 1
    width = Fraction(domain[1]) - Fraction(domain[0])
    p, q = ((Fraction(t) - Fraction(domain[0])) / width).as_integer_ratio()
    series = _basis_series(n, p, q, order)
    if weights is not None:
        series = series * _integers(weights)[0]
    a = series.sum(axis=1)
    # φ_j has the coefficients numerators[k][j] / a_0^(k + 1), by series division.
    numerators, results = [], []
    for k in range(order + 1):
        row, denominator = series[k], a[0]
        if weights is not None:
            terms = min(k, n)
            row, denominator = row * a[0] ** (k - terms + 1), a[0] ** (k + 1)
            for i in range(terms, 0, -1):  # Horner's rule in a_0
                row = (row if i == terms else row * a[0]) - numerators[k - i] * a[i]
            row = row if terms else series[k] * a[0] ** k
            numerators.append(row)
        factor = (q / width) ** k * (1 if taylor else math.factorial(k)) / denominator
        value = [factor * Fraction(x, point_scale) for x in row @ points]
        results.append((value, abs(factor) * sum(abs(row))))
    return results


def exact_table(points, t, order, weights=None, **options):
    """[order][parameter]: the exact derivative, and the scale of its error."""
    whole, point_scale = _integers(np.reshape(points, (len(points), -1)))
    sizes = [abs(whole).max(), abs(whole - whole[0]).max()]
    columns = [exact_derivatives(points, x, order, weights, **options) for x in t]
    return [
        [(values, total * sizes[min(k, 1)] / point_scale) for values, total in row]
        for k, row in enumerate(zip(*columns, strict=True))
    ]


def worst_errors(computed, table, forgive=0):
    """The worst scaled error of each order in `computed`, of shape (orders, T, ...).

    `forgive` is a relative error that does not count. A result that does not fit a
    double counts as right if it is not finite, and one that underflows if it is tiny.
    """
    computed = np.reshape(computed, (len(computed), len(table[0]), -1)).tolist()
    worst = np.zeros(len(computed))
    for k, rows in enumerate(computed):
        for row, (values, scale) in zip(rows, table[k], strict=True):
            for got, value in zip(row, values, strict=True):
                worst[k] = max(worst[k], _error(got, value, scale, Fraction(forgive)))
    return worst


def scaled_errors(computed, points, t, weights=None, *, forgive=0, **options):
    arguments = (points, t, len(computed) - 1, weights)
    return worst_errors(computed, _table(pickle.dumps((arguments, options))), forgive)


@cache
def _table(pickled):
    """Every method and instruction set is held against the same exact results."""
    arguments, options = pickle.loads(pickled)
    return exact_table(*arguments, **options)


def _error(got, value, scale, forgive):
    if not math.isfinite(got):
        return 0 if abs(value) > np.finfo(float).max else math.inf
    error = abs(Fraction(got) - value) - forgive * abs(value) - Fraction(1, 2**1073)
    if error <= 0:
        return 0
    return float(error / scale) if error < 10**300 * scale else math.inf
