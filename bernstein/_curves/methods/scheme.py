"""The intermediate results of the paper's geometric scheme."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bernstein._core.entry import checks
from bernstein._core.entry.types import public
from bernstein._core.pieces import Floats
from bernstein._curves.base import BernsteinForm
from bernstein._evaluation.paper.scheme_steps import scheme_steps


@public
class GeometricScheme(NamedTuple):
    """The steps of the geometric scheme, from `BezierCurve.geometric_scheme`.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> h, points = BezierCurve([(0, 0), (4, 8)]).geometric_scheme(0.25)
    >>> points[-1]
    array([1., 2.])
    """

    h: Floats
    points: Floats


# The fields of a named tuple get their help and their reference only in this way.
GeometricScheme.h.__doc__ = """The fraction of the way that each step moves.

The ``degree + 1`` steps run along the first axis, and the first fraction is 1."""
GeometricScheme.points.__doc__ = """The point that each step reaches.

The ``degree + 1`` steps run along the first axis, and the last point is on the curve.
"""


def geometric_scheme(self: BernsteinForm, t: ArrayLike) -> GeometricScheme:
    r"""The steps by which the paper's geometric scheme reaches a point of the curve.

    The scheme (Eq. 1.9) starts at the first control point, and moves a fraction
    :math:`h_i` of the way to each further control point :math:`W_i` in turn:
    :math:`Q_i = (1 - h_i)\,Q_{i-1} + h_i W_i`. Its last point is ``curve(t)``. A
    piecewise curve runs it on the segment that holds `t`.

    Parameters
    ----------
    t : array_like
        Parameters in the domain. Outside it the fractions leave [0, 1] and can be
        infinite, so that is an error. NaN gives NaN.

    Returns
    -------
    GeometricScheme
        The fractions ``h`` and the ``points`` :math:`Q_i`. Both have a first axis of
        length ``degree + 1``. After it, ``points`` is shaped as ``curve(t)``, and ``h``
        is the same without the space axis.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> h, points = BezierCurve([(0, 0), (3, 6), (6, 0)]).geometric_scheme(0.5)
    >>> h.round(4)
    array([1.    , 0.6667, 0.25  ])
    >>> points
    array([[0., 0.],
           [2., 4.],
           [3., 3.]])
    """
    pieces, layout = self._pieces, self._layout
    t = checks.in_domain(t, "t", pieces)
    h, points = scheme_steps(pieces, t)
    # The layout takes the steps for a further axis of t; they then move to the front.
    shape = (len(h), *t.shape)
    return GeometricScheme(
        np.moveaxis(layout.scalars(h, shape), min(layout.axis, len(layout.batch)), 0),
        np.moveaxis(layout.vectors(points, shape), layout.axis, 0),
    )
