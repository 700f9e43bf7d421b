"""Reads scipy's splines as the arguments of `PiecewiseBezier`."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.splines import forms, joints
from bernstein._core.entry import checks
from bernstein._core.pieces import Floats
from bernstein._core.probes import all_finite

if TYPE_CHECKING:
    from scipy.interpolate import BPoly, BSpline, PPoly, UnivariateSpline

Spline: TypeAlias = (
    "PPoly[Any] | BPoly[Any] | BSpline[Any] | UnivariateSpline | Sequence[Any]"
)

# Each span costs the square of the degree.
MAX_SPLINE_DEGREE = 2_000

# For each `ext` of a UnivariateSpline: extrapolate, give 0, raise, hold the end values.
_EXTRAPOLATION_OF_EXT = (True, False, False, "constant")


class SplineArguments(NamedTuple):
    control_points: Floats
    breakpoints: Floats
    weights: ArrayLike | None
    extrapolate: bool | str


def read_spline(spline: Any, weights: ArrayLike | None) -> SplineArguments:
    scipy = _interpolate()
    # Readers of DXF files give empty weights for a polynomial spline.
    if weights is not None and checks.real_array(weights, "weights").shape == (0,):
        weights = None
    if isinstance(spline, scipy.PPoly | scipy.BPoly):
        return _read_piecewise(spline, weights, isinstance(spline, scipy.PPoly))
    if isinstance(spline, scipy.BSpline):
        # scipy keeps the axis along the coefficients first, whatever the `axis`.
        return _read_bspline(spline.t, spline.c, spline.k, weights, spline.extrapolate)
    if isinstance(spline, scipy.UnivariateSpline):
        knots, c = spline.get_knots(), spline.get_coeffs()
        k = len(c) - len(knots) + 1
        extrapolate = _EXTRAPOLATION_OF_EXT[spline.ext]
        return _read_bspline(np.pad(knots, k, "edge"), c, k, weights, extrapolate)
    if isinstance(spline, tuple | list) and len(spline) == 3:
        knots, c, k = spline
        return _read_bspline(knots, _rows_of_tck(knots, c, k), k, weights, True)
    found = type(spline).__name__
    if isinstance(spline, tuple | list) and len(spline) in (2, 4):
        found += "; of a result such as (tck, u), pass only the first item"
    raise TypeError(
        "spline must be a BPoly, PPoly, CubicSpline, BSpline, UnivariateSpline or "
        f"(knots, coefficients, degree), got {found}"
    )


@cache
def _interpolate() -> ModuleType:
    import scipy.interpolate

    return scipy.interpolate


def _finite(value: ArrayLike, name: str) -> Floats:
    """As `checks.finite_array`, without the copy."""
    array = checks.float_array(value, name)
    return array if all_finite(array) else checks.finite_array(array, name)


def _read_piecewise(
    spline: Any, weights: ArrayLike | None, in_powers: bool
) -> SplineArguments:
    c, breaks = _finite(spline.c, "spline.c"), _finite(spline.x, "spline.x")
    if c.ndim < 2 or c.size == 0 or breaks.shape != (c.shape[1] + 1,):
        raise ValueError(
            "spline.c must have shape (degree + 1, len(spline.x) - 1, ...) and not be "
            f"empty, got {c.shape} with spline.x of shape {breaks.shape}"
        )
    points = c
    if in_powers:
        if weights is not None:
            raise ValueError(
                "weights need a BSpline or a BPoly, whose c are control points"
            )
        checks.degree_limit(len(c) - 1, MAX_SPLINE_DEGREE, "from_scipy")
        points = forms.from_powers(c, breaks)
    read = SplineArguments(points, breaks, weights, spline.extrapolate)
    if breaks[-2] != breaks[-1] and breaks[0] != breaks[1]:
        return read
    if breaks[0] >= breaks[-1] or read.extrapolate == "periodic":
        return read
    if len(c) == 1:
        return _with_end_steps(read, c[0, 0], c[0, -1])
    if in_powers and breaks[-2] == breaks[-1]:
        _refuse_last_jump(points, breaks)
    return read


def _refuse_last_jump(points: Floats, breaks: Floats) -> None:
    """A PPoly takes its last value from the last piece, even if that has no width."""
    last = np.flatnonzero(np.diff(breaks))[-1]
    size = np.abs(points[:, last:]).max()
    if np.abs(points[0, -1] - points[-1, last]).max() > 1e-8 * size:
        raise ValueError(
            f"spline jumps at its last breakpoint {breaks[-1]}, in a piece of no "
            "width, which a PiecewiseBezier cannot hold; widen or remove that piece"
        )


def _rows_of_tck(knots: ArrayLike, c: Any, k: int) -> Floats:
    """``splprep`` gives a list with an array for each coordinate."""
    rows = _finite(c, "spline.c")
    count = _finite(knots, "spline.t").size - checks.count(k, "spline.k") - 1
    if rows.ndim == 2 and rows.shape[1] >= count:
        is_list = isinstance(c, Sequence) and all(isinstance(x, np.ndarray) for x in c)
        if is_list or len(rows) < count:
            return rows.T
    return rows


def _read_bspline(
    knots: ArrayLike,
    c: ArrayLike,
    k: int,
    weights: ArrayLike | None,
    extrapolate: bool | str,
) -> SplineArguments:
    t, c = _finite(knots, "spline.t"), _finite(c, "spline.c")
    k = checks.count(k, "spline.k")
    checks.degree_limit(k, MAX_SPLINE_DEGREE, "from_scipy")
    count = t.size - k - 1  # scipy ignores any further rows
    if t.ndim != 1 or count <= k or t[k] >= t[count] or (t[1:] < t[:-1]).any():
        raise ValueError(
            f"spline.t must be at least {2 * k + 2} knots in order, with t[k] < "
            f"t[-k - 1] for the degree k = {k}; got {np.array2string(t, threshold=12)}"
        )
    if c.ndim == 0 or len(c) < count or c.size == 0:
        raise ValueError(
            f"spline.c must have {count} rows for {len(t)} knots and degree {k}, got "
            f"shape {c.shape}"
        )
    if weights is not None:
        weights = checks.finite_array(weights, "weights")
        if weights.shape not in ((count,), (len(c),)):
            raise ValueError(f"weights must have shape ({count},), got {weights.shape}")
        weights = checks.positive_array(weights[:count], "weights")
    columns = c.reshape(len(c), -1)[:count]
    points, weights, breaks = forms.from_bspline(t, columns, k, weights)
    periodic = extrapolate == "periodic"
    joints.close_seam(points, t, columns, periodic)
    points = points.reshape(points.shape[:2] + c.shape[1:])
    read = SplineArguments(points, breaks, weights, extrapolate)
    return read if k or periodic else _with_end_steps(read, c[0], c[count - 1])


def _with_end_steps(
    steps: SplineArguments, first: Floats, last: Floats
) -> SplineArguments:
    """scipy takes a step function's value at its end, and outside, from the outermost
    steps even if they have no width. Such a step gets the least width there is."""
    wide = np.diff(steps.breakpoints) > 0
    values = steps.control_points[0, wide]
    breaks = np.append(steps.breakpoints[:-1][wide], steps.breakpoints[-1])
    has_first = steps.extrapolate is not False and (first != values[0]).any()
    if not has_first and (last == values[-1]).all():
        return steps
    if has_first:
        values = np.concatenate([[first], values])
        breaks = np.append(-_just_above(-breaks[0]), breaks)
    if (last != values[-1]).any():
        values = np.concatenate([values, [last]])
        breaks = np.append(breaks, _just_above(breaks[-1]))
    # The weights of a constant cancel.
    return SplineArguments(values[None], breaks, None, steps.extrapolate)


def _just_above(x: float) -> float:
    return max(math.nextafter(x, math.inf), x + sys.float_info.min)
