"""A curve's values as a linear function of its control points."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.matrices import index_type
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer
from bernstein._core.entry.warning import warn_caller
from bernstein._curves.base import BernsteinForm
from bernstein._fitting import jacobian

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def design_matrix(
    self: BernsteinForm,
    t: ArrayLike,
    nu: Integer = 0,
    extrapolate: bool | str | None = None,
) -> csr_array[np.float64]:
    """The Jacobian of ``curve(t, nu)`` with respect to the control points.

    A curve is linear in its control points, so the matrix does not depend on them. The
    weights of a rational curve count as fixed.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape and in any order. Where a call gives NaN, the row
        holds NaN.
    nu : int, optional
        The order of the derivative; at most 1,000 for a rational curve.
    extrapolate : bool or str, optional
        As in a call. The default is the curve's own setting.

    Returns
    -------
    scipy.sparse.csr_array
        ``A``, such that ``A @ control_points.reshape(-1, dim)`` equals
        ``curve(t, nu).reshape(-1, dim)``. For one curve it has a row for each
        parameter and a column for each control point. Every row stores
        ``degree + 1`` entries, zeros included.

    Notes
    -----
    Time and memory are proportional to the stored entries. The exception is a high
    derivative of a rational curve, where the usual formula can lose more than three
    digits. Such a row is computed again, and takes up to ``degree + 1`` times as long.

    The same equation holds for a batch, where each curve has rows and columns of its
    own, and for the coefficients of a `BernsteinPolynomial`, where ``dim`` is 1. If
    `axis` is the last axis of the control points, move the space axis behind it first.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> arch = BezierCurve([(0, 0), (1, 2), (2, 0)])
    >>> A = arch.design_matrix([0, 0.5], nu=1)
    >>> A.toarray()
    array([[-2.,  2.,  0.],
           [-1.,  0.,  1.]])
    >>> A @ arch.control_points
    array([[2., 4.],
           [2., 0.]])
    """
    from scipy.sparse import csr_array

    pieces, batch, axis = self._pieces, self._layout.batch, self._layout.axis
    t = checks.float_array(t, "t").ravel()
    if pieces.weights is None:
        nu = checks.count(nu, "nu")
    else:
        nu = checks.count(nu, "nu of a rational curve", checks.MAX_ORDER)
    extrapolate = checks.extrapolation(
        self._extrapolate if extrapolate is None else extrapolate,
        allow_periodic=self._is_piecewise,
    )
    t, segment, factor = jacobian.place(pieces.breaks, t, nu, extrapolate)
    values = jacobian.basis_derivatives(pieces, t, segment, nu)
    special = factor != 1
    values[special] = 0
    if not np.isfinite(values).all():
        warn_caller("some entries are too large for a double and are not finite")
    values[special] = factor[special, None, None]

    # The batch axes before `axis` stand before the parameters' in a result, and before
    # the control points' in the input. The others stand behind them.
    before, behind = math.prod(batch[:axis]), math.prod(batch[axis:])
    width = pieces.degree + 1
    values = np.broadcast_to(values, (len(t), before * behind, width))
    entries = values.reshape(len(t), before, behind, width).swapaxes(0, 1).flatten()
    shape = before * len(t) * behind, before * width * pieces.segments * behind
    index = index_type(max(entries.size, *shape))
    outer, inner, point = np.ogrid[:before, :behind, :width]
    first = ((outer * width + point) * pieces.segments * behind + inner).astype(index)
    columns = first[:, None] + (segment * behind).astype(index)[:, None, None]
    starts = np.arange(0, entries.size + 1, width, dtype=index)
    return csr_array((entries, columns.ravel(), starts), shape=shape)
