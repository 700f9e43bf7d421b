"""Polynomial curves as scipy's splines."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bernstein._algebra.splines import joints
from bernstein._core.entry.requirements import need_polynomial
from bernstein._core.pieces import Pieces
from bernstein._curves.base import BernsteinForm

if TYPE_CHECKING:
    from scipy.interpolate import BPoly, BSpline


def to_bpoly(self: BernsteinForm) -> BPoly[np.float64]:
    """The same function as a ``scipy.interpolate.BPoly``.

    Returns
    -------
    scipy.interpolate.BPoly
        With ``c`` of shape (degree + 1, segments, ...), and this curve's ``axis`` and
        ``extrapolate``.

    Notes
    -----
    scipy has no ``extrapolate="constant"``. With that setting the result gets one
    more piece at each end, which holds the end value over a million times the width of
    the domain, and beyond those it is NaN. The last breakpoint then belongs to a
    constant piece, so derivatives are 0 there.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 0, 4]).to_bpoly()(0.5)
    array(1.)
    """
    from scipy.interpolate import BPoly

    pieces, extrapolate = _for_scipy(self, "to_bpoly")
    c = self._layout.vectors(pieces.points, (pieces.degree + 1, pieces.segments))
    return BPoly(c.copy(), pieces.breaks.copy(), extrapolate, self._layout.axis)


def to_bspline(self: BernsteinForm) -> BSpline[np.float64]:
    """The same function as a ``scipy.interpolate.BSpline``.

    Returns
    -------
    scipy.interpolate.BSpline
        Each breakpoint is a knot, `degree` times, or once more where the curve jumps.
        It has this curve's ``axis`` and ``extrapolate``; for ``"constant"``, see
        `to_bpoly`.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 0, 4]).to_bspline().t
    array([0., 0., 0., 1., 1., 1.])
    """
    from scipy.interpolate import BSpline

    pieces, extrapolate = _for_scipy(self, "to_bspline")
    knots, rows = joints.to_bspline(pieces)
    c = self._layout.vectors(rows, (len(rows),))
    return BSpline(knots, c, self.degree, extrapolate, self._layout.axis)


def _for_scipy(curve: BernsteinForm, what: str) -> tuple[Pieces, Any]:
    """The pieces, and a setting of `extrapolate` that scipy knows."""
    need_polynomial(curve, what, "scipy has no rational splines")
    if curve._extrapolate == "constant":
        return joints.with_level_ends(curve._pieces), False
    return curve._pieces, curve._extrapolate
