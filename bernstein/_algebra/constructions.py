"""Control points from a description: derivatives at the ends, or a circular arc."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bernstein._algebra.products.product import multiply_columns
from bernstein._core.pieces import Floats

# One quadratic spans at most this angle, so that its middle weight is at least 1/2.
QUADRATIC_SWEEP = 2 * math.pi / 3


@np.errstate(all="ignore")
def hermite(start: Floats, end: Floats, width: float | Floats) -> Floats:
    """The control points for derivatives 0, 1, ... in the rows of `start` and `end`.

    `width` broadcasts against one row.
    """
    degree = len(start) + len(end) - 1
    backwards = _leading_points(end, degree, -width)
    return np.concatenate([_leading_points(start, degree, width), backwards[::-1]])


def _leading_points(derivatives: Floats, degree: int, width: float | Floats) -> Floats:
    """Derivative k is the k-th forward difference times n! / ((n - k)! width^k)."""
    table = np.empty_like(derivatives)
    frexp: Callable[[Any], Any] = math.frexp if isinstance(width, float) else np.frexp
    (step, step_exponent), factor, exponent = frexp(width), 1.0, 0
    for k in range(len(table)):
        table[k] = np.ldexp(derivatives[k] * factor, exponent)
        factor, shift = frexp(factor * step / max(degree - k, 1))
        exponent = exponent + shift + step_exponent
    # From the differences at point k to those at point k + 1. The first point joins
    # at the end, so that an offset is rounded only once.
    origin, table[:1] = derivatives[:1], 0
    for k in range(1, len(table)):
        table[k:] += table[k - 1 : -1].copy()
    return origin + table


def unit_arc(start: float, end: float, slack: float) -> tuple[Floats, Floats]:
    """The points and weights of an arc of the unit circle; `slack` is angles' rounding.

    As a complex function, a quadratic arc of sweep 2φ has the numerator
    ((1 - t) + t e^(iφ))² and the weights (1, cos φ, 1). Its k-th power sweeps k times
    as far. That numerator has the coefficients e^(ijφ), and the weights stay positive.
    """
    is_closed = abs(end - start) >= 2 * math.pi - slack
    sweep = math.copysign(2 * math.pi, end - start) if is_closed else end - start
    factors = min(max(math.ceil((abs(sweep) - slack) / QUADRATIC_SWEEP), 1), 3)
    step = sweep / (2 * factors)
    weights = np.ones(1)
    for _ in range(factors):
        weights = multiply_columns(weights, np.array([1, math.cos(step), 1]))
    points = np.exp(1j * start) * np.exp(1j * step * np.arange(len(weights))) / weights
    points[-1] = points[0] if is_closed else np.exp(1j * end)
    return np.column_stack([points.real, points.imag]), weights
