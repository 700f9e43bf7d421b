"""Rectangular Bézier surfaces."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from bernstein._arguments import batches, net_checks, pickles
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer, public
from bernstein._curves.bezier import BezierCurve
from bernstein._curves.rational import RationalBezierCurve
from bernstein._surfaces import one_variable
from bernstein._surfaces.methods import (
    algebra,
    evaluation,
    geometry,
    properties,
    stacking,
    storage,
)
from bernstein._surfaces.state import FunctionState


@public
class BezierSurface:
    r"""A rectangular Bézier surface, polynomial or rational, or a batch of them.

    .. math::

        S(u, v) = \frac{\sum_{i,j} \omega_{ij} B^m_i(u) B^n_j(v)\, W_{ij}}
                       {\sum_{i,j} \omega_{ij} B^m_i(u) B^n_j(v)}

    Parameters
    ----------
    control_points : array_like, shape (m + 1, n + 1, ..., d)
        The points :math:`W_{ij}`. The last axis is space, and any between are a batch
        of surfaces. They are copied.
    weights : array_like, optional
        The positive numbers :math:`\omega_{ij}`. Shape ``(m + 1, n + 1)`` is shared by
        the whole batch. For each surface to have its own, give the shape of
        `control_points` without the space axis.
    domain : array_like, shape (2, 2), optional
        The interval of each parameter, which is mapped to [0, 1].
    extrapolate : bool, optional
        If False, parameters outside the domain give NaN.

    See Also
    --------
    BezierTriangle, NdBernsteinPolynomial

    Examples
    --------
    A quarter of a cylinder:

    >>> from bernstein import BezierSurface
    >>> points = [[(x, y, 0), (x, y, 1)] for x, y in [(1, 0), (1, 1), (0, 1)]]
    >>> cylinder = BezierSurface(points, [(1, 1), (1, 1), (2, 2)])
    >>> cylinder((0.5, 0.25))
    array([0.6 , 0.8 , 0.25])
    >>> print(cylinder.area().round(6))
    1.570796
    """

    __slots__ = ("__weakref__", "_state")
    _state: FunctionState

    def __init__(
        self,
        control_points: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        domain: ArrayLike | None = None,
        extrapolate: bool = True,
    ) -> None:
        net, batch, space, given = net_checks.read_surface(
            control_points, weights, domain, triangular=False
        )
        extrapolate = checks.flag(extrapolate, "extrapolate")
        self._state = FunctionState(net, batch, space, extrapolate, given)

    def _arguments(self) -> dict[str, Any]:
        names = "control_points", "weights", "domain", "extrapolate"
        return {name: getattr(self, name) for name in names}

    control_points = properties.control_points
    weights = properties.weights
    degree = properties.degree
    domain = properties.domain
    dim = properties.dim
    batch_shape = properties.batch_shape
    extrapolate = properties.extrapolate

    __repr__ = storage.__repr__
    __reduce__ = pickles.reduction
    __setstate__ = storage.__setstate__
    __len__ = batches.__len__
    __getitem__ = storage.__getitem__
    __iter__ = batches.__iter__
    __bool__ = batches.__bool__
    __array__ = batches.__array__
    __array_ufunc__ = None
    _stacked_with = stacking.stacked_with

    __call__ = evaluation.__call__
    derivatives = evaluation.derivatives
    grid = evaluation.grid

    derivative = algebra.derivative
    elevate_degree = algebra.elevate_degree
    split = algebra.split
    transform = algebra.transform

    normal = geometry.normal
    gaussian_curvature = geometry.gaussian_curvature
    mean_curvature = geometry.mean_curvature
    area = geometry.area
    boundary = geometry.boundary
    tessellate = geometry.tessellate
    plot = geometry.plot

    def isocurve(
        self, axis: Integer, value: float
    ) -> BezierCurve | RationalBezierCurve:
        """The curve on the surface along which one parameter is constant.

        Parameters
        ----------
        axis : int
            The parameter that is held fixed: 0 for u, or 1 for v.
        value : float
            Its value. Only a polynomial surface that extrapolates allows one outside
            the domain.

        Returns
        -------
        BezierCurve or RationalBezierCurve
            A curve in the other parameter, on that parameter's interval.

        Examples
        --------
        >>> from bernstein import BezierSurface
        >>> saddle = BezierSurface([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 1)]])
        >>> saddle.isocurve(0, 0.5)
        BezierCurve([[0.5, 0.0, 0.0], [0.5, 1.0, 0.5]])
        """
        axis, state = checks.coordinate(axis, "axis", 2), self._state
        value = checks.finite_number(value, "value")
        row = one_variable.section(state.net, axis, value, state.extrapolate)
        return geometry.curve_of(state, row.points, row.weights, row.domain[0])
