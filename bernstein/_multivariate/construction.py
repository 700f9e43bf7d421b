"""Tensor-product coefficients from powers, and from data."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bernstein._core.numbers.exact_binomials import binomial_row
from bernstein._core.pieces import Floats
from bernstein._evaluation.evaluator import basis_values


def from_powers(coefficients: Floats, domain: Floats) -> Floats:
    """The Bernstein coefficients of Σ c[i, j, ...] x^i y^j ...

    A change of basis cancels heavily, so it is done in Python's integers and each
    coefficient is rounded once. One too large for a double raises OverflowError.
    """
    ratios = [value.as_integer_ratio() for value in coefficients.ravel().tolist()]
    common = max((bottom for _, bottom in ratios), default=1)  # all are powers of two
    whole = np.array([top * (common // bottom) for top, bottom in ratios], object)
    whole = whole.reshape(coefficients.shape)
    divisors = np.full((1,) * whole.ndim, common, object)
    for axis, ends in enumerate(domain.tolist()):
        unit = max(Fraction(end).denominator for end in ends)
        start, end = (int(Fraction(end) * unit) for end in ends)
        n = whole.shape[axis] - 1
        shape = [-1 if k == axis else 1 for k in range(whole.ndim)]
        powers = np.moveaxis(whole, axis, -1)
        whole = np.moveaxis(_homogenise(powers, start, end, unit), -1, axis)
        row = np.array(binomial_row(n), object) * unit**n
        divisors = divisors * row.reshape(shape)
    return np.asarray(whole / divisors, np.float64)


def _homogenise(powers: NDArray[Any], start: int, end: int, unit: int) -> NDArray[Any]:
    """With z = u / (1 - u), x is (start + end z) / (unit (1 + z)). This is Horner's
    rule in x along the last axis, over the denominator (unit (1 + z))^n."""
    n = powers.shape[-1] - 1
    total = powers[..., n:]
    for k in range(1, n + 1):
        row = np.array(binomial_row(k), object) * unit**k
        following = powers[..., n - k, None] * row
        following[..., :-1] += start * total
        following[..., 1:] += end * total
        total = following
    return total


def fit_net(u: Floats, values: Floats, degree: tuple[int, ...]) -> tuple[Floats, int]:
    """The least-squares coefficients, (size, columns), and the rank of the problem.

    `u` holds points of the unit box. The rows are folded into a triangular factor a
    block at a time, so the whole design matrix never exists.
    """
    from scipy.linalg import lstsq

    size = math.prod(n + 1 for n in degree)
    exponents = np.frexp(np.abs(values).max(axis=0))[1]
    values = np.ldexp(values, -exponents)
    # The solver sees only the departure from a constant, which is then fitted exactly.
    level = values.min(axis=0) / 2 + values.max(axis=0) / 2
    factor = np.empty((0, size + values.shape[1]))
    step = max(4 * size, (1 << 18) // size)
    for start in range(0, len(u), step):
        block = u[start : start + step]
        rows = np.ones((len(block), 1))
        for n, column in zip(degree, block.T, strict=True):
            basis = basis_values(n, column)
            rows = (rows[:, :, None] * basis[:, None]).reshape(len(block), -1)
        if not np.isfinite(rows).all():
            raise ValueError("x lies too far outside the domain for this degree")
        rows = np.hstack([rows, values[start : start + step] - level])
        factor = np.vstack([factor, rows])
        if start + step < len(u):
            factor = np.asarray(np.linalg.qr(factor, mode="r"))[:size]
    cutoff = np.finfo(float).eps * size**0.5
    solution, _, rank, _ = lstsq(
        factor[:, :size], factor[:, size:], cutoff, lapack_driver="gelsy"
    )
    with np.errstate(over="ignore"):
        return np.ldexp(solution + level, exponents), int(rank)
