"""Gradients, integrals, sections and ranges of polynomials in several variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments import net_checks
from bernstein._core.entry import checks
from bernstein._core.entry.types import FloatOrArray, Integer
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats
from bernstein._multivariate.control_net import ControlNet
from bernstein._multivariate.range_search import enclose_ranges
from bernstein._surfaces import one_variable
from bernstein._surfaces.calls import evaluate
from bernstein._surfaces.state import derived

if TYPE_CHECKING:
    from bernstein._surfaces.polynomial import NdBernsteinPolynomial

# One polynomial's search gets this many operations on coefficients: a few seconds.
ENCLOSURE_BUDGET = 2e9


def gradient(
    self: NdBernsteinPolynomial,
    x: ArrayLike,
    *,
    method: str = "auto",
    workers: int | None = 1,
) -> Floats:
    """The first partial derivatives.

    Parameters
    ----------
    x : array_like, shape (..., ndim)
        Points.
    method, workers
        As for `__call__`.

    Returns
    -------
    ndarray, shape ``x.shape[:-1] + batch_shape + (ndim,)``
        For a map to vectors, that is the Jacobian matrix at each point.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).gradient((0.5, 0.25))
    array([0.25, 0.5 ])
    """
    stacked: Floats = evaluate(self._state, ("gradient", 1, method), x, workers, None)
    return stacked.transpose(*range(1, stacked.ndim), 0)


def hessian(
    self: NdBernsteinPolynomial,
    x: ArrayLike,
    *,
    method: str = "auto",
    workers: int | None = 1,
) -> Floats:
    """The matrix of second partial derivatives.

    Parameters
    ----------
    x : array_like, shape (..., ndim)
        Points.
    method, workers
        As for `__call__`.

    Returns
    -------
    ndarray, shape ``x.shape[:-1] + batch_shape + (ndim, ndim)``
        Exactly symmetric in its last two axes.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).hessian((0.5, 0.25))
    array([[0., 1.],
           [1., 0.]])
    """
    stacked: Floats = evaluate(self._state, ("hessian", 2, method), x, workers, None)
    return stacked.transpose(*range(2, stacked.ndim), 0, 1)


def integrate(
    self: NdBernsteinPolynomial, box: ArrayLike | None = None
) -> FloatOrArray:
    """The integral over a box.

    Parameters
    ----------
    box : array_like, shape (ndim, 2), optional
        The lower and the upper limit of each variable; the domain by default.

    Returns
    -------
    float or ndarray, shape ``batch_shape``
        NaN if the box leaves the domain of a polynomial that does not extrapolate.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> xy = NdBernsteinPolynomial([[0, 0], [0, 1]])
    >>> print(xy.integrate(), xy.integrate([(0, 0.5), (0, 1)]))
    0.25 0.0625
    """
    net = self._state.net
    limits = net.domain if box is None else net_checks.read_pairs(box, "box", self.ndim)
    is_inside = (net.domain[:, :1] <= limits) & (limits <= net.domain[:, 1:])
    if not (self.extrapolate or is_inside.all()):
        return np.full(self.batch_shape, np.nan)[()]  # type: ignore[return-value]
    for a, b in limits.tolist():
        net = one_variable.integrated(net, 0, a, b)
    return net.points.reshape(self.batch_shape)[()]  # type: ignore[return-value]


def marginal(
    self: NdBernsteinPolynomial, axis: Integer | Sequence[Integer]
) -> NdBernsteinPolynomial:
    """The integral over some variables, as a polynomial in the others.

    Parameters
    ----------
    axis : int or tuple of int
        The variables that are integrated out, each over its whole interval. At least
        one must remain.

    Returns
    -------
    NdBernsteinPolynomial
        In the other variables, in their order.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).marginal(1)
    NdBernsteinPolynomial([0.0, 0.5])
    """
    given = axis if net_checks.is_sequence(axis) else [axis]
    axes = [checks.coordinate(each, "axis", self.ndim) for each in given]  # type: ignore[union-attr]
    if len(set(axes)) < len(axes):
        raise ValueError(f"axis names a variable twice: {axis}")
    net = self._state.net
    for each in sorted(axes, reverse=True):
        net = one_variable.integrated(net, each, *self.domain[each])
    return _in_fewer_variables(self, net, "the marginal", "use integrate")


def at(
    self: NdBernsteinPolynomial, axis: Integer, value: float
) -> NdBernsteinPolynomial:
    """The polynomial in the other variables, with one held fixed.

    Parameters
    ----------
    axis : int
        The number of the variable.
    value : float
        Its value. Outside the domain, the polynomial must extrapolate.

    Returns
    -------
    NdBernsteinPolynomial
        With one variable fewer.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> NdBernsteinPolynomial([[0, 0], [0, 1]]).at(0, 0.25)
    NdBernsteinPolynomial([0.0, 0.25])
    """
    axis = checks.coordinate(axis, "axis", self.ndim)
    value = checks.finite_number(value, "value")
    net = one_variable.section(self._state.net, axis, value, self.extrapolate)
    return _in_fewer_variables(self, net, "the section", "call the polynomial")


def _in_fewer_variables(
    p: NdBernsteinPolynomial, net: ControlNet, what: str, advice: str
) -> NdBernsteinPolynomial:
    if not net.variables:
        raise ValueError(f"{what} would have no variable left; {advice} instead")
    return derived(p, net, what)


def enclosure(
    self: NdBernsteinPolynomial, *, rtol: float = 1e-6
) -> tuple[FloatOrArray, FloatOrArray]:
    """Bounds that hold the polynomial on its whole domain, rounding included.

    A polynomial lies between its least and its greatest coefficient. The domain is
    halved until those are close enough to values that the polynomial takes.

    Parameters
    ----------
    rtol : float, optional
        Each bound exceeds the true range by at most this share of the polynomial's
        largest absolute value.

    Returns
    -------
    lower, upper : float or ndarray, shape ``batch_shape``
        No exact value of the polynomial lies outside them.

    Warns
    -----
    RuntimeWarning
        If the search ends before `rtol` is reached, after a few seconds for one
        polynomial or at the limit of rounding. The bounds hold even then.

    Examples
    --------
    >>> from bernstein import NdBernsteinPolynomial
    >>> bump = NdBernsteinPolynomial([[0, 0, 0], [0, 4, 0], [0, 0, 0]])
    >>> lower, upper = bump.enclosure()
    >>> print(lower, round(upper, 5))
    0.0 1.0
    """
    rtol, net = checks.positive_number(rtol, "rtol"), self._state.net
    nets = np.ascontiguousarray(np.moveaxis(net.points[..., 0], -1, 0))
    bounds = np.empty((2, net.members))
    if enclose_ranges(nets, rtol, ENCLOSURE_BUDGET, bounds):
        warn_caller(
            f"the search ended before it reached rtol={rtol:g}; the bounds hold, but "
            "may be wider than that"
        )
    lower, upper = bounds.reshape(2, *self.batch_shape) + 0.0
    return lower, upper
