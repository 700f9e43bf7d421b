"""A rational curve's derivatives with as many digits as they need.

Exactly linear weights make Eq. 3.1 cancel by up to 3^n, which is too much for
double-double from degree 35 or so. scaled_sums.pyx sends such parameters here.
"""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A result that is exactly zero never settles. By then it is zero for every purpose.
_MOST_DOUBLINGS = 4


def rational_derivatives(
    points: list[list[float]],
    weights: list[float],
    ends: tuple[float, float],
    t: float,
    order: int,
    taylor: bool,
) -> list[list[float]]:
    """[order][coordinate] at t. The first of `ends` belongs to the first point."""
    digits, before = 40 + len(points), None
    for _ in range(_MOST_DOUBLINGS + 1):
        # Without traps, a zero of the denominator gives what doubles would.
        with localcontext(Context(digits, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])):
            series = _series(points, weights, ends, t, order)
            result = [
                [float(x if taylor else x * math.factorial(k)) for x in row]
                for k, row in enumerate(series)
            ]
        if result == before:
            break
        digits, before = 2 * digits, result
    return result


def _decimals(values: ArrayLike) -> NDArray[np.object_]:
    """The same numbers, with no rounding."""
    return np.array(np.frompyfunc(Decimal.from_float, 1, 1)(values), dtype=object)


def _series(
    points: list[list[float]],
    weights: list[float],
    ends: tuple[float, float],
    t: float,
    order: int,
) -> NDArray[np.object_]:
    """Taylor coefficients, in the precision of the current context."""
    n = len(points) - 1
    start, end, place = _decimals([*ends, t])
    offsets = _decimals(points) - _decimals(points[0])
    rows = (
        np.column_stack([offsets, np.ones(n + 1, object)]) * _decimals(weights)[:, None]
    )
    for i in range(1, n + 1):  # to powers of the distance from the start (Eq. 2.4)
        rows[i:] = (rows[i:] - rows[i - 1 : -1]) * (n - i + 1) / (i * (end - start))
    for i in range(n - 1, -1, -1):  # to powers of the distance from t (Horner)
        rows[i:-1] += (place - start) * rows[i + 1 :]
    series = np.zeros((order + 1, len(points[0])), dtype=object)
    for k in range(order + 1):  # Eq. 3.1
        terms = min(k, n)
        known = rows[terms:0:-1, -1] @ series[k - terms : k]
        series[k] = ((rows[k, :-1] if k <= n else 0) - known) / rows[0, -1]
    series[0] += _decimals(points[0])
    return series
