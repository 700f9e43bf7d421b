"""The shape of a surface, rectangular or triangular."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments import net_checks
from bernstein._arguments.lazy import is_dask_array
from bernstein._arguments.optional import require
from bernstein._core.entry import checks
from bernstein._core.entry.types import FloatOrArray
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats, Indices
from bernstein._curves.bezier import BezierCurve
from bernstein._curves.rational import RationalBezierCurve
from bernstein._multivariate import tessellation, triangles
from bernstein._multivariate.area import areas
from bernstein._multivariate.shape_operator import Quantity, ShapeQuery
from bernstein._surfaces import calls
from bernstein._surfaces.state import FunctionState, Surface

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Partials are held for this many points of one surface at a time.
POINTS_AT_ONCE = 2048


def normal(self: Surface, x: ArrayLike) -> Floats:
    """The unit normal of a surface in space, in the direction of S_u × S_v.

    Where that product vanishes, as on an edge that has collapsed to a point, this is
    the limit from inside the domain.

    Parameters
    ----------
    x : array_like, shape (..., 2)
        Parameters. A Dask array gives a lazy Dask array.

    Returns
    -------
    ndarray, shape ``x.shape[:-1] + batch_shape + (3,)``
        NaN for a surface that is only a curve or a point.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> wedge = BezierSurface([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (0, 1, 0)]])
    >>> wedge.normal([(0.5, 0.5), (0.5, 1)]) + 0
    array([[0., 0., 1.],
           [0., 0., 1.]])
    """
    return _local_shape(self._state, Quantity.NORMAL, x)


def gaussian_curvature(self: Surface, x: ArrayLike) -> FloatOrArray:
    """The product of the principal curvatures of a surface in space.

    Where S_u × S_v vanishes, this is the limit from inside, which may be infinite.

    Parameters
    ----------
    x : array_like, shape (..., 2)
        Parameters. A Dask array gives a lazy Dask array.

    Returns
    -------
    float or ndarray, shape ``x.shape[:-1] + batch_shape``
        Positive on a dome or a bowl, and negative on a saddle.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> saddle = BezierSurface([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 1)]])
    >>> print(saddle.gaussian_curvature((0, 0)))
    -1.0
    """
    return _local_shape(self._state, Quantity.GAUSSIAN_CURVATURE, x)[()]  # type: ignore[return-value]


def mean_curvature(self: Surface, x: ArrayLike) -> FloatOrArray:
    """The mean of the principal curvatures of a surface in space.

    Where S_u × S_v vanishes, this is the limit from inside, which may be infinite.

    Parameters
    ----------
    x : array_like, shape (..., 2)
        Parameters. A Dask array gives a lazy Dask array.

    Returns
    -------
    float or ndarray, shape ``x.shape[:-1] + batch_shape``
        Positive where the surface bends towards its `normal`. A sphere of radius r
        whose normal points outwards has -1/r.

    Examples
    --------
    The trough z = x²:

    >>> from bernstein import BezierSurface
    >>> section = [(-1, 1), (0, -1), (1, 1)]
    >>> trough = BezierSurface([[(x, 0, z), (x, 1, z)] for x, z in section])
    >>> print(trough.mean_curvature((0.5, 0.5)))
    1.0
    """
    return _local_shape(self._state, Quantity.MEAN_CURVATURE, x)[()]  # type: ignore[return-value]


def _local_shape(state: FunctionState, quantity: Quantity, x: Any) -> Floats:
    net, tail = state.net, (3,) if quantity == Quantity.NORMAL else ()
    if net.dim != 3:
        raise ValueError(
            f"{quantity.name.lower()} needs a surface in 3 dimensions, got {net.dim}"
        )
    if is_dask_array(x):
        block = partial(_local_shape, state, quantity)
        lazy: Floats = calls.lazily(block, x, 2, (), state.batch + tail)
        return lazy
    x = net_checks.read_points(x, 2)
    if quantity not in state.queries:
        state.queries[quantity] = ShapeQuery(net, quantity, state.extrapolate)
    out = np.empty((x.size // 2, net.members, *tail))
    flat = x.reshape(-1) if x.flags.c_contiguous else x.flat
    step = max(POINTS_AT_ONCE // max(net.members, 1), 16)
    query, is_sure = state.queries[quantity], True
    for start in range(0, len(out), step):
        piece = np.ascontiguousarray(flat[2 * start : 2 * (start + step)], np.float64)
        is_sure &= query.at(piece.reshape(-1, 2), out[start : start + step])
    if not is_sure:
        warn_caller(
            f"{quantity.name.lower()} is a limit at some of these points, and may be "
            "wrong there, since the weights are more than a factor of 1e9 apart"
        )
    return out.reshape(x.shape[:-1] + state.batch + tail)


def area(self: Surface, *, rtol: float = 1e-10) -> FloatOrArray:
    """The area of the surface.

    In the plane it is signed: positive where the surface keeps the orientation of its
    parameters, and negative where it turns them over.

    Parameters
    ----------
    rtol : float, optional
        The relative accuracy wanted. A smooth surface usually gets all digits.

    Returns
    -------
    float or ndarray, shape ``batch_shape``
        The area of each surface.

    Warns
    -----
    RuntimeWarning
        If `rtol` is not reached, as can happen along a fold.

    Examples
    --------
    >>> from bernstein import BezierTriangle
    >>> print(BezierTriangle([(0, 0), (3, 0), (0, 4)]).area().round(12))
    6.0
    """
    state, rtol = self._state, checks.positive_number(rtol, "rtol")
    if state.net.dim < 2:
        raise ValueError("area needs a surface in 2 or more dimensions, got 1")
    results, reached = areas(state.net, rtol)
    if not np.isfinite(results).all():
        warn_caller("the area is too large for a double and is not finite")
    elif not reached:
        warn_caller(
            f"the area did not reach rtol={rtol:g}; the surface may have a fold"
        )
    return results.reshape(state.batch)[()]  # type: ignore[return-value]


def boundary(self: Surface) -> tuple[BezierCurve | RationalBezierCurve, ...]:
    """The edges of the surface, as curves.

    Returns
    -------
    tuple of BezierCurve or RationalBezierCurve
        Four curves, or three for a triangle, each on [0, 1]. They run counter-clockwise
        around the domain, and each starts where the one before it ends. The first is
        the edge where the second parameter is least. A batch gives batches.

    Examples
    --------
    >>> from bernstein import BezierTriangle
    >>> [float(edge.length()) for edge in BezierTriangle([(0, 0), (3, 0), (0, 4)])
    ...     .boundary()]
    [3.0, 5.0, 4.0]
    """
    state, net = self._state, self._state.net
    if net.triangular:
        edges: list[Any] = triangles.edges(net.degree[0])
    else:
        edges = [np.s_[:, 0], np.s_[-1, :], np.s_[::-1, -1], np.s_[0, ::-1]]
    return tuple(
        curve_of(
            state, net.points[edge], None if net.weights is None else net.weights[edge]
        )
        for edge in edges
    )


def curve_of(
    state: FunctionState,
    points: Floats,
    weights: Floats | None,
    domain: ArrayLike = (0.0, 1.0),
) -> BezierCurve | RationalBezierCurve:
    """A curve with the surface's batch and settings, from one row of a net."""
    points = points.reshape(len(points), *state.batch, *state.space)
    if weights is None:
        return BezierCurve(points, domain=domain, extrapolate=state.extrapolate)
    weights = weights.reshape(len(weights), *state.batch)
    return RationalBezierCurve(
        points, weights, domain=domain, extrapolate=state.extrapolate
    )


def tessellate(self: Surface, tolerance: float) -> tuple[Floats, Indices]:
    """A mesh of triangles that stays within a distance of the surface.

    The mesh is finer where the surface bends more. Its vertices on an edge depend only
    on that edge's control points and on `tolerance`, so the meshes of patches that
    share an edge have no cracks between them.

    Parameters
    ----------
    tolerance : float
        The largest distance between the mesh and the surface. It is measured at 28
        points of each triangle, with a margin for what lies between them.

    Returns
    -------
    vertices : ndarray, shape (count, dim)
        Points of the surface, each once. A batch gives one mesh of all its surfaces.
    triangles : ndarray of int, shape (faces, 3)
        Rows of `vertices`, counter-clockwise about the normal; at most 5 million.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> square = BezierSurface([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]])
    >>> vertices, triangles = square.tessellate(1e-3)
    >>> triangles
    array([[0, 2, 1],
           [3, 1, 2]])
    """
    net, tolerance = self._state.net, checks.positive_number(tolerance, "tolerance")
    # Each sample is off by a few roundings, which no finer mesh would remove.
    least = 32 * math.ulp(np.abs(net.points).max(initial=0))
    if tolerance < least:
        raise ValueError(
            f"tolerance must be at least {least:.2g}, for the rounding of these "
            f"control points, got {tolerance:g}"
        )
    return tessellation.tessellate(net, tolerance)


def plot(
    self: Surface, ax: Axes | None = None, *, control_net: bool = False, **style: Any
) -> Axes:
    """Draw a surface in the plane or in space with matplotlib.

    Parameters
    ----------
    ax : matplotlib.axes.Axes, optional
        Where to draw; a new figure by default. Space needs 3-D axes.
    control_net : bool, optional
        Whether to draw the control points and the lines between them.
    **style
        Passed to ``ax.plot_trisurf`` in space, and to ``PolyCollection`` in the plane.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from bernstein import BezierSurface
    >>> saddle = BezierSurface([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 1)]])
    >>> ax = saddle.plot(Figure().add_subplot(projection="3d"), control_net=True)
    """
    net, has_net = self._state.net, checks.flag(control_net, "control_net")
    if net.dim not in (2, 3):
        raise ValueError(f"plot needs a surface in 2 or 3 dimensions, got {net.dim}")
    axes: Any = ax
    if ax is None:
        pyplot = require("matplotlib.pyplot", "matplotlib", "plot")
        figure = pyplot.figure(layout="constrained")
        axes = figure.add_subplot(projection="3d" if net.dim == 3 else None)
    elif hasattr(ax, "get_zlim") != (net.dim == 3):
        kind = "3-D axes, made with projection='3d'" if net.dim == 3 else "flat axes"
        raise ValueError(f"a surface in {net.dim} dimensions needs {kind}")
    if net.members:
        _draw_mesh(self, axes, style)
    for row in _rows_of(self) if has_net else ():
        for line in np.moveaxis(row, 1, 0):
            axes.plot(*line.T, "o--", color="0.5", markersize=3, linewidth=0.6)
    axes.set_aspect("equal", adjustable="datalim" if net.dim == 3 else "box")
    drawn: Axes = axes
    return drawn


def _draw_mesh(surface: Surface, ax: Any, style: dict[str, Any]) -> None:
    points = surface._state.net.points.reshape(-1, surface.dim)
    # About half a pixel, if the surface fills the figure.
    tolerance = max(np.ptp(points, axis=0).max() / 1000, np.abs(points).max() * 1e-13)
    vertices, faces = tessellate(surface, tolerance or 1.0)
    if not len(faces):
        return
    # Smoothed edges would show the background between the triangles.
    style = {"antialiased": False, "linewidth": 0, **style}
    if surface.dim == 3:
        x, y, z = vertices.T
        ax.plot_trisurf(x, y, z, triangles=faces, **style)
    else:
        collections = require("matplotlib.collections", "matplotlib", "plot")
        ax.add_collection(collections.PolyCollection(vertices[faces], **style))
        ax.autoscale_view()


def _rows_of(surface: Surface) -> list[Floats]:
    """The lines of the control net, each as (points, members, dim)."""
    net = surface._state.net
    if not net.triangular:
        return [*net.points, *net.points.swapaxes(0, 1)]
    i, j = triangles.indices(net.degree[0])
    return [net.points[k == row] for k in (i, j, i + j) for row in range(i.max() + 1)]
