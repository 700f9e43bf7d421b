"""The public functions that evaluate without a curve object."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments.control_points import UNIT_DOMAIN, read_domain, read_points
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.entry.types import Integer, public
from bernstein._core.pieces import Floats
from bernstein._curves.caller import Caller
from bernstein._evaluation.combination import combine
from bernstein._evaluation.evaluator import Evaluator, basis_evaluator


@public
def basis(
    degree: Integer, t: ArrayLike, nu: Integer = 0, *, domain: ArrayLike = UNIT_DOMAIN
) -> Floats:
    r"""Evaluate all Bernstein polynomials of one degree, or their derivatives.

    .. math:: B^n_k(t) = \binom{n}{k} t^k (1 - t)^{n - k}, \qquad k = 0, \ldots, n

    Derivatives follow Eq. 2.8 of the paper. At orders where that would cancel, and
    outside the domain, a stable recurrence over k takes its place.

    Parameters
    ----------
    degree : int
        The degree n, at most 1,000,000.
    t : array_like
        Parameters, of any shape. Outside the domain the polynomials continue, and
        grow quickly. A Dask array gives a lazy Dask array.
    nu : int, optional
        The order of the derivative with respect to `t`.
    domain : (float, float), optional
        The interval that takes the place of [0, 1] in the formula.

    Returns
    -------
    ndarray
        Of shape ``t.shape + (degree + 1,)``. Values below 1e-301 may be given as 0.

    Examples
    --------
    >>> from bernstein import basis
    >>> basis(2, [0.5, 1])
    array([[0.25, 0.5 , 0.25],
           [0.  , 0.  , 1.  ]])
    >>> basis(2, 0, nu=1)
    array([-2.,  2.,  0.])
    >>> basis(2, 5, domain=(0, 10))
    array([0.25, 0.5 , 0.25])
    """
    degree = checks.count(degree, "degree", checks.MAX_DEGREE)
    evaluator = basis_evaluator(degree, read_domain(domain))
    caller = Caller(evaluator, Layout((), (degree + 1,), 0), True, False)
    return caller.value(t, nu, None, "basis", False, 1, None)


@public
def bernstein_sum(
    coefficients: ArrayLike,
    t: ArrayLike,
    nu: Integer = 0,
    *,
    domain: ArrayLike = UNIT_DOMAIN,
    method: str = "auto",
) -> Floats:
    r"""Evaluate :math:`\sum_k c_k B^n_k(t)`, or one of its derivatives.

    To evaluate one sum many times, make a `BernsteinPolynomial`, which prepares its
    coefficients once.

    Parameters
    ----------
    coefficients : array_like
        The numbers :math:`c_k`, along the first axis. Further axes are a batch.
    t : array_like
        Parameters, of any shape. Outside the domain the polynomials continue, and
        grow quickly. A Dask array gives a lazy Dask array.
    nu : int, optional
        The order of the derivative with respect to `t`.
    domain : (float, float), optional
        The interval that takes the place of [0, 1] in the formula.
    method : str, optional
        As for `BernsteinPolynomial.__call__`.

    Returns
    -------
    ndarray
        Of shape ``t.shape + coefficients.shape[1:]``.

    Examples
    --------
    >>> from bernstein import bernstein_sum
    >>> bernstein_sum([0, 0, 1], [0.5, 1])
    array([0.25, 1.  ])
    >>> bernstein_sum([0, 0, 1], [5, 10], nu=1, domain=(0, 10))
    array([0.1, 0.2])
    """
    points, layout = read_points(coefficients, "coefficients", 0, spatial=False)
    caller = Caller(Evaluator(points, None, read_domain(domain)), layout, True, False)
    return caller.value(t, nu, None, method, False, 1, None)


@public
def convex_combination(
    points: ArrayLike, basis_values: ArrayLike, weights: ArrayLike | None = None
) -> Floats:
    r"""Evaluate a weighted average of points over any non-negative basis.

    .. math:: S = \frac{\sum_k \omega_k b_k W_k}{\sum_k \omega_k b_k}

    This is Eq. 1.10 of the paper. Only convex combinations of points are formed. The
    basis may be that of a tensor-product or triangular patch, or of a B-spline.

    Parameters
    ----------
    points : array_like, shape (N + 1, ...)
        The control points :math:`W_k`.
    basis_values : array_like, shape (..., N + 1)
        The values :math:`b_k \ge 0`, not all zero. A row with NaN or inf gives NaN.
    weights : array_like, shape (N + 1,), optional
        The positive numbers :math:`\omega_k`; equal by default.

    Returns
    -------
    ndarray
        Of shape ``basis_values.shape[:-1] + points.shape[1:]``.

    Examples
    --------
    >>> from bernstein import convex_combination
    >>> convex_combination([(0, 0), (4, 0), (0, 4)], [0.5, 0.25, 0.25])
    array([1., 1.])
    """
    points = checks.finite_array(points, "points")
    if points.ndim == 0 or len(points) == 0:
        raise ValueError(f"points must hold at least one, got shape {points.shape}")
    count = len(points)
    values = checks.float_array(basis_values, "basis_values")
    if values.shape[-1:] != (count,):
        raise ValueError(
            f"basis_values must have shape (..., {count}) for {count} points, "
            f"got {values.shape}"
        )
    rows = values.reshape(-1, count)
    _check_basis_values(rows)
    if weights is None:
        weights = np.ones(count)
    weights = checks.positive_array(weights, "weights")
    if weights.shape != (count,):
        raise ValueError(f"weights must have shape {(count,)}, got {weights.shape}")
    result = combine(points.reshape(count, points[0].size), rows, weights)
    return result.reshape(values.shape[:-1] + points.shape[1:])


def _check_basis_values(rows: Floats) -> None:
    lowest = np.fmin.reduce(rows, axis=None, initial=0)
    if lowest < 0:
        raise ValueError(f"basis_values must be non-negative, got {lowest}")
    if not rows.any(axis=1).all():
        raise ValueError("basis_values has a row of zeros; each needs a positive entry")
