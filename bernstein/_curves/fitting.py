"""The arguments of the two `fit` constructors."""

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algorithms.curve_fitting import fit_parameters
from bernstein._algorithms.least_squares import basis_matrix, fit_columns
from bernstein._algorithms.pieces import Floats
from bernstein._curves import checks

# Dense least squares are cubic in the degree.
MAX_FIT_DEGREE = 2_000


def fit_curve(
    points: ArrayLike,
    degree: int,
    t: ArrayLike | None,
    weights: ArrayLike | None,
    fix_ends: bool,
) -> tuple[Floats, Floats]:
    """The control points and the domain."""
    points = checks.finite_array(points, "points")
    if points.ndim not in (1, 2) or 0 in points.shape[1:]:
        raise ValueError(f"points must have shape (count, dim), got {points.shape}")
    degree, fix_ends = _degree(degree), checks.flag(fix_ends, "fix_ends")
    if fix_ends and degree == 0:
        raise ValueError("fix_ends needs degree 1 or more, got 0")
    weights = _weights(weights, len(points))
    if t is None:
        _check_enough(np.count_nonzero(weights), degree, "points")
        t = fit_parameters(points.reshape(len(points), -1), weights, degree, fix_ends)
    else:
        t = _one_each(t, "t", len(points))
        _check_enough(len(np.unique(t[weights > 0])), degree, "distinct values of t")
    domain = np.array([t.min(), t.max()])
    if domain[0] >= 0 and domain[1] <= 1 and not fix_ends:
        domain = np.array([0.0, 1.0])
    ends = points[[t.argmin(), len(t) - 1 - t[::-1].argmax()]] if fix_ends else None
    return _solve(t, points, degree, weights, checks.domain(domain, "t"), ends), domain


def fit_function(
    x: ArrayLike,
    y: ArrayLike,
    degree: int,
    weights: ArrayLike | None,
    domain: ArrayLike | None,
) -> tuple[Floats, Floats]:
    """The coefficients and the domain."""
    y = checks.finite_array(y, "y")
    if y.ndim == 0:
        raise ValueError(f"y must have one row for each x, got the number {y}")
    x, degree, weights = (
        _one_each(x, "x", len(y)),
        _degree(degree),
        _weights(weights, len(y)),
    )
    _check_enough(len(np.unique(x[weights > 0])), degree, "distinct values of x")
    if domain is None:
        domain = checks.domain((x.min(), x.max()), "the range of x, as the domain,")
    else:
        domain = checks.domain(domain)
    return _solve(x, y, degree, weights, domain, None), domain


def _solve(
    t: Floats,
    values: Floats,
    degree: int,
    weights: Floats,
    domain: Floats,
    ends: Floats | None,
) -> Floats:
    with np.errstate(all="ignore"):
        basis = basis_matrix(degree, (t - domain[0]) / (domain[1] - domain[0]))
    if not np.isfinite(basis).all():
        raise ValueError("the data lies too far outside the domain for this degree")
    ends = None if ends is None else ends.reshape(2, -1)
    solution = fit_columns(basis, values.reshape(len(values), -1), weights, ends)
    return solution.reshape(degree + 1, *values.shape[1:])


def _degree(degree: int) -> int:
    return checks.count(degree, "degree", MAX_FIT_DEGREE)


def _one_each(values: ArrayLike, name: str, count: int) -> Floats:
    array = checks.finite_array(values, name)
    if array.shape != (count,):
        raise ValueError(
            f"{name} must have shape ({count},), one for each point, got {array.shape}"
        )
    return array


def _weights(weights: ArrayLike | None, count: int) -> Floats:
    if weights is None:
        return np.ones(count)
    weights = _one_each(weights, "weights", count)
    if (weights < 0).any():
        raise ValueError(f"weights must be non-negative, got {weights.min()}")
    return weights


def _check_enough(found: int | np.integer, degree: int, what: str) -> None:
    if found <= degree:
        raise ValueError(
            f"degree {degree} needs at least {degree + 1} {what} with a positive "
            f"weight, got {found}"
        )
