"""Values and partial derivatives."""

from __future__ import annotations

from collections.abc import Sequence

from numpy.typing import ArrayLike

from bernstein._core.entry.types import Integer
from bernstein._core.pieces import Floats
from bernstein._surfaces.calls import evaluate, evaluate_on_grid
from bernstein._surfaces.state import Function


def __call__(
    self: Function,
    x: ArrayLike,
    nu: Sequence[Integer] | None = None,
    *,
    method: str = "auto",
    workers: int | None = 1,
    out: Floats | None = None,
) -> Floats:
    """Evaluate the function, or one of its partial derivatives.

    Parameters
    ----------
    x : array_like, shape (..., ndim)
        Points, with the variables on the last axis; a surface has two. NaN or infinity
        gives NaN in its own place. A Dask array gives a lazy Dask array.
    nu : tuple of int, optional
        The order of the derivative in each variable. With weights, their sum is at
        most 100.
    method : {"auto", "de_casteljau", "geometric"}, optional
        ``"auto"`` is the fastest. ``"geometric"`` is the paper's scheme of convex
        combinations, which is linear in the number of control points. With weights it
        gives values only, and outside the domain, where its divisions can fail, it
        hands over to ``"auto"``.
    workers : int, optional
        The most threads to use; -1 is all usable cores. The result does not depend on
        it.
    out : ndarray, optional
        A float64 array of the result's shape, to write to.

    Returns
    -------
    ndarray
        Of shape ``x.shape[:-1]``, followed by the axes of the batch and of space.

    Warns
    -----
    RuntimeWarning
        If a result is too large for a double, or cannot be had accurately.

    See Also
    --------
    derivatives

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> xy = NdBernsteinPolynomial([[0, 0], [0, 1]])
    >>> xy([(0.5, 0.5), (1, 0.25)])
    array([0.25, 0.25])
    >>> xy([(0.5, 0.5), (1, 0.25)], nu=(0, 1))
    array([0.5, 1. ])
    """
    result: Floats = evaluate(self._state, ("call", nu, method), x, workers, out)
    return result


def derivatives(
    self: Function,
    x: ArrayLike,
    order: Integer,
    *,
    method: str = "auto",
    workers: int | None = 1,
    out: Floats | None = None,
) -> Floats:
    """Evaluate the function and all its partial derivatives up to a total order.

    Parameters
    ----------
    x : array_like, shape (..., ndim)
        Points, with the variables on the last axis.
    order : int
        The highest total order.
    method, workers, out
        As for `__call__`.

    Returns
    -------
    ndarray
        ``f(x, nu)`` for each `nu`, stacked on a new first axis. They go by total order,
        and within it from the first variable to the last: (0, 0), (1, 0), (0, 1),
        (2, 0), (1, 1), (0, 2), and so on.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> saddle = BezierSurface([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 1)]])
    >>> point, du, dv = saddle.derivatives((0.5, 0.25), 1)
    >>> du, dv
    (array([1.  , 0.  , 0.25]), array([0. , 1. , 0.5]))
    """
    request = "derivatives", order, method
    result: Floats = evaluate(self._state, request, x, workers, out)
    return result


def grid(
    self: Function,
    *axes: ArrayLike,
    nu: Sequence[Integer] | None = None,
    out: Floats | None = None,
) -> Floats:
    """Evaluate on all combinations of the given values of the variables.

    For a polynomial inside its domain, this is much quicker than a call on the same
    points.

    Parameters
    ----------
    *axes : array_like
        One 1-D array for each variable.
    nu, out
        As for `__call__`.

    Returns
    -------
    ndarray
        Of shape ``(len(axes[0]), len(axes[1]), ...)``, followed by the axes of the
        batch and of space.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).grid([0.5, 1], [0, 0.5, 1])
    array([[0.  , 0.25, 0.5 ],
           [0.  , 0.5 , 1.  ]])
    """
    return evaluate_on_grid(self._state, axes, nu, out)
