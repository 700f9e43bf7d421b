"""Triangular Bézier surfaces."""

from __future__ import annotations

from typing import Any, Self

from numpy.typing import ArrayLike

from bernstein._arguments import batches, net_checks, pickles
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer, public
from bernstein._multivariate import triangles
from bernstein._surfaces.methods import (
    algebra,
    evaluation,
    geometry,
    properties,
    stacking,
    storage,
)
from bernstein._surfaces.state import FunctionState, derived

# Subdivision costs the fifth power of the degree.
MAX_SPLIT_DEGREE = 50


@public
class BezierTriangle:
    r"""A triangular Bézier surface, polynomial or rational, or a batch of them.

    .. math::

        S(s, t) = \frac{\sum_{i+j \le n} \omega_{ij} B^n_{ij}(s, t)\, W_{ij}}
                       {\sum_{i+j \le n} \omega_{ij} B^n_{ij}(s, t)},
        \qquad
        B^n_{ij} = \frac{n!\, s^i\, t^j\, (1 - s - t)^{n-i-j}}{i!\, j!\, (n - i - j)!}

    The domain is the triangle with the corners (0, 0), (1, 0) and (0, 1).

    Parameters
    ----------
    control_points : array_like, shape ((n + 1)(n + 2) / 2, ..., d)
        The points :math:`W_{ij}`, row by row from the edge t = 0, and in each row by
        increasing s. The last axis is space, and any between are a batch of surfaces.
        They are copied.
    weights : array_like, optional
        The positive numbers :math:`\omega_{ij}`. A one-dimensional array is shared by
        the whole batch. For each surface to have its own, give the shape of
        `control_points` without the space axis.
    extrapolate : bool, optional
        If False, parameters outside the domain give NaN.

    See Also
    --------
    BezierSurface

    Examples
    --------
    A quadratic triangle whose long edge bulges:

    >>> from bernstein import BezierTriangle
    >>> sail = BezierTriangle([(0, 0), (1, 0), (2, 0), (0, 1), (2, 2), (0, 2)])
    >>> sail([(0.5, 0), (0.5, 0.5)])
    array([[1. , 0. ],
           [1.5, 1.5]])
    """

    __slots__ = ("__weakref__", "_state")
    _state: FunctionState

    def __init__(
        self,
        control_points: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        extrapolate: bool = True,
    ) -> None:
        net, batch, space, given = net_checks.read_surface(
            control_points, weights, None, triangular=True
        )
        extrapolate = checks.flag(extrapolate, "extrapolate")
        self._state = FunctionState(net, batch, space, extrapolate, given)

    def _arguments(self) -> dict[str, Any]:
        names = "control_points", "weights", "extrapolate"
        return {name: getattr(self, name) for name in names}

    @property
    def degree(self) -> int:
        """The total degree.

        Returns
        -------
        int
            The n for which there are (n + 1)(n + 2) / 2 control points.

        Examples
        --------
        >>> from bernstein import BezierTriangle
        >>> BezierTriangle([(0, 0), (1, 0), (0, 1)]).degree
        1
        """
        return self._state.net.degree[0]

    control_points = properties.control_points
    weights = properties.weights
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

    derivative = algebra.derivative
    transform = algebra.transform

    normal = geometry.normal
    gaussian_curvature = geometry.gaussian_curvature
    mean_curvature = geometry.mean_curvature
    area = geometry.area
    boundary = geometry.boundary
    tessellate = geometry.tessellate
    plot = geometry.plot

    def elevate_degree(self, by: Integer = 1) -> Self:
        """The same surface, written in a higher degree.

        Parameters
        ----------
        by : int, optional
            How much to raise the total degree.

        Returns
        -------
        BezierTriangle
            With more control points.

        Examples
        --------
        >>> from bernstein import BezierTriangle
        >>> BezierTriangle([0, 2, 4]).elevate_degree()
        BezierTriangle([0.0, 1.0, 2.0, 2.0, 3.0, 4.0])
        """
        by = checks.count(by, "by")
        net_checks.check_degree([self.degree + by] * 2, "by", triangular=True)
        return derived(self, triangles.elevate(self._state.net, by), "the elevation")

    def split(self, x: ArrayLike | None = None) -> tuple[Self, ...]:
        """Cut the triangle into four at the middles of its edges, or about a point.

        Parameters
        ----------
        x : array_like, shape (2,), optional
            A point (s, t) of the domain, other than a corner, to join to the corners.

        Returns
        -------
        tuple of BezierTriangle
            Each has the whole unit triangle as its domain, and the orientation of this
            one. Without `x` they are the part at the corner (0, 0), the middle, and the
            parts at (1, 0) and (0, 1). With `x`, part k has edge k of `boundary` as its
            first edge and `x` as its last corner; if `x` is on an edge, the part
            without area is left out.

        Examples
        --------
        >>> from bernstein import BezierTriangle
        >>> BezierTriangle([(0, 0), (2, 0), (0, 2)]).split()[1]
        BezierTriangle([[1.0, 1.0], [0.0, 1.0], [1.0, 0.0]])
        """
        checks.degree_limit(self.degree, MAX_SPLIT_DEGREE, "split of a triangle")
        a, b, c = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
        if x is None:
            ab, bc, ca = (0.5, 0.5, 0.0), (0.0, 0.5, 0.5), (0.5, 0.0, 0.5)
            parts = [(a, ab, ca), (bc, ca, ab), (ab, b, bc), (ca, bc, c)]
        else:
            p = _barycentric(x)
            around = [((a, b, p), p[2]), ((b, c, p), p[0]), ((c, a, p), p[1])]
            parts = [corners for corners, share in around if share > 0]
        nets = (triangles.restrict(self._state.net, corners) for corners in parts)
        return tuple(derived(self, net, "a part") for net in nets)


def _barycentric(x: ArrayLike) -> tuple[float, float, float]:
    point = checks.finite_array(x, "x")
    if point.shape != (2,):
        raise ValueError(f"x must be one point (s, t), got shape {point.shape}")
    s, t = point.tolist()
    shares = 1 - (s + t), s, t
    if min(shares) < 0 or max(shares) == 1:
        raise ValueError(
            f"x must have s ≥ 0, t ≥ 0 and s + t ≤ 1, and be no corner, got ({s}, {t})"
        )
    return shares
