"""Draws curves on matplotlib's axes."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from bernstein._arguments.optional import require
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._core.entry.requirements import pieces_for
from bernstein._core.pieces import Floats, Pieces
from bernstein._curves.base import BernsteinForm
from bernstein._geometry.drawing import strokes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TEETH = 120
# The samples that a polynomial needs grow with the root of its degree, and each costs
# as much as the degree.
MAX_PLOT_DEGREE = 100_000


def plot(
    self: BernsteinForm,
    ax: Axes | None = None,
    *,
    control_polygon: bool = False,
    comb: bool | int = False,
    comb_scale: float | None = None,
    **style: Any,
) -> Axes:
    """Draw the curve with matplotlib, or each curve of a batch.

    A polynomial, or a curve in one dimension, is drawn against its parameter. A curve
    in the plane or in space gets the same scale on all axes, unless they are twinned
    or not linear. An axis may be made logarithmic before the call, or also after it if
    the curve has no negative values there.

    Parameters
    ----------
    ax : matplotlib.axes.Axes, optional
        Where to draw; a new figure by default. Space needs 3-D axes.
    control_polygon : bool, optional
        Whether to draw the control points, or a polynomial's coefficients.
    comb : bool or int, optional
        Whether to draw a curvature comb, or its number of teeth. It needs a curve in
        the plane or in space.
    comb_scale : float, optional
        The length of a tooth for a curvature of 1. By default, a long tooth is a
        fifth of the curve's size.
    **style
        Passed to ``ax.plot`` for the curve itself.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from bernstein import BezierCurve
    >>> arch = BezierCurve([(0, 0), (1, 2), (2, 0)])
    >>> ax = arch.plot(Figure().add_subplot(), control_polygon=True, color="C1")
    >>> len(ax.lines)
    2
    """
    pieces = pieces_for(self, "plot", highest_degree=checks.MAX_DEGREE)
    checks.degree_limit(pieces.degree, MAX_PLOT_DEGREE, "plot")
    if isinstance(comb, bool | np.bool_):
        comb = TEETH * int(comb)
    teeth = checks.count(comb, "comb", 100_000)
    if pieces.dim > 3 or (teeth and pieces.dim == 1):
        raise ValueError(
            f"plot needs at most 3 dimensions, and a comb at least 2; got {pieces.dim}"
        )
    if comb_scale is not None:
        comb_scale = checks.positive_number(comb_scale, "comb_scale")
    polygon = checks.flag(control_polygon, "control_polygon")

    axes = _axes_for(ax, pieces.dim)
    for member in range(pieces.members):
        curve = pieces.member(member)
        (line,) = axes.plot(*strokes.polyline(curve, not _is_linear(axes)).T, **style)
        behind: dict[str, Any] = {"zorder": line.get_zorder() - 0.5, "linewidth": 0.6}
        if polygon:
            points = strokes.polygon(curve).T
            axes.plot(*points, "o--", color="0.5", markersize=4, mfc="white", **behind)
        if teeth:
            for lines in _comb(self, curve, teeth, comb_scale):
                axes.plot(*lines.T, color=line.get_color(), alpha=0.5, **behind)
    if pieces.dim > 1 and _can_be_equal(axes):
        axes.set_aspect("equal", adjustable="datalim" if pieces.dim == 3 else None)
    return axes


def _axes_for(ax: Axes | None, dim: int) -> Axes:
    if ax is None:
        pyplot = require("matplotlib.pyplot", "matplotlib", "plot")
        figure = pyplot.figure(layout="constrained")
        new: Axes = figure.add_subplot(projection="3d" if dim == 3 else None)
        return new
    if not hasattr(ax, "transData"):
        raise TypeError(f"ax must be matplotlib axes, got {type(ax).__name__}")
    if dim == 3 and not hasattr(ax, "get_zlim"):
        raise ValueError(
            "ax is flat, but the curve has 3 dimensions; make it with projection='3d'"
        )
    return ax


def _is_linear(ax: Axes) -> bool:
    scales = {ax.get_xscale(), ax.get_yscale()}
    if hasattr(ax, "get_zscale"):
        scales.add(ax.get_zscale())
    return scales == {"linear"} and ax.name in ("rectilinear", "3d")


def _can_be_equal(ax: Axes) -> bool:
    """Twins share one box, which an aspect ratio would have to change for both."""
    box = ax.get_position(original=True).bounds
    shared = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    return _is_linear(ax) and not any(
        other is not ax and other.get_position(original=True).bounds == box
        for group in shared
        for other in group.get_siblings(ax)
    )


def _comb(
    model: BernsteinForm, pieces: Pieces, teeth: int, scale: float | None
) -> tuple[Floats, Floats]:
    """For `pieces`, which are one member of `model`."""
    curve: Any = model._like(pieces, Layout((), (pieces.dim,), 0))
    with warnings.catch_warnings():
        # At a cusp the curvature is infinite, and the tooth is cut short.
        warnings.simplefilter("ignore", RuntimeWarning)
        length = curve.length()
        t = curve.parameter_at_length(np.linspace(0, length, teeth))
        feet, normals, curvatures = curve(t), curve.normal(t), curve.curvature(t)
    size = np.ptp(pieces.points, axis=(0, 1, 2)).max()
    spacing = length / max(teeth - 1, 1)
    return strokes.comb(feet, normals, curvatures, spacing, size, scale)
