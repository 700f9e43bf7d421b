"""Between the Bernstein basis and the series of `numpy.polynomial`.

A change of basis cancels heavily, so both directions work in Python's integers and
round each coefficient once. A result too large for a double raises OverflowError.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bernstein._core.pieces import Floats

Integers: TypeAlias = NDArray[Any]

# (d, a, b, c) such that d P_(k+1) = (a x + b) P_k - c P_(k-1).
RECURRENCES: dict[str, Callable[[int], tuple[int, int, int, int]]] = {
    "Polynomial": lambda k: (1, 1, 0, 0),
    "Chebyshev": lambda k: (1, 2, 0, 1) if k else (1, 1, 0, 0),
    "Legendre": lambda k: (k + 1, 2 * k + 1, 0, k),
    "Laguerre": lambda k: (k + 1, -1, 2 * k + 1, k),
    "Hermite": lambda k: (1, 2, 0, 2 * k),
    "HermiteE": lambda k: (1, 1, 0, k),
}


def from_series(
    family: str, coefficients: Floats, first: Fraction, last: Fraction
) -> Floats:
    """The Bernstein coefficients of Σ coefficients[k] P_k(x), for x from first to last.

    Polynomials are held as coefficients of (1 - t)^(k-j) t^j, where a product is a
    convolution, and over the common denominator `scale`.
    """
    whole, scale = _integers(coefficients.tolist())
    (x0, x1), unit = _integers([first, last])
    term, previous = np.array([1], dtype=object), np.zeros(0, dtype=object)
    total, growth = whole[0] * term, 1
    for k, coefficient in enumerate(whole[1:]):
        d, a, b, c = RECURRENCES[family](k)
        following = _times_line(term, a * x0 + b * unit, a * x1 + b * unit)
        if c:
            following -= c * unit * growth * _times_one(_times_one(previous))
        term, previous, growth = following, term, d * unit
        total = growth * _times_one(total) + coefficient * term
        scale *= growth
    n = len(total) - 1
    return np.array([x / (scale * math.comb(n, j)) for j, x in enumerate(total)])


def to_powers(coefficients: Floats) -> Floats:
    """The coefficients of x^j, where x = 2t - 1 runs over [-1, 1].

    This is 2^-n Σ C(n, k) c_k (1 + x)^k (1 - x)^(n-k), nested in 1 - x.
    """
    whole, scale = _integers(coefficients.tolist())
    n = len(whole) - 1
    power = np.array([1], dtype=object)
    total = whole[0] * power
    for k in range(1, n + 1):
        power = _times_one(power)
        total = _times_line(total, 1, -1) + math.comb(n, k) * whole[k] * power
    return np.array([x / (scale << n) for x in total])


def _integers(values: Sequence[float | Fraction]) -> tuple[list[int], int]:
    """The numerators of `values` over their common denominator, and that one."""
    ratios = [value.as_integer_ratio() for value in values]
    common = math.lcm(*(bottom for _, bottom in ratios))
    return [top * (common // bottom) for top, bottom in ratios], common


def _times_line(values: Integers, first: int, second: int) -> Integers:
    """The convolution with (first, second)."""
    result = np.zeros(len(values) + 1, dtype=object)
    result[:-1] = first * values
    result[1:] += second * values
    return result


def _times_one(values: Integers) -> Integers:
    return _times_line(values, 1, 1)
