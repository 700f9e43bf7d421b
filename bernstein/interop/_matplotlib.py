"""matplotlib's `Path`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from bernstein._arguments.optional import require
from bernstein._core.entry import checks
from bernstein._curves.curve import Curve
from bernstein._curves.piecewise import PiecewiseBezier
from bernstein.interop._contours import Contours
from bernstein.interop._export import commands

if TYPE_CHECKING:
    from matplotlib.path import Path

# The values of Path.codes. A segment's code is repeated for each of its new points.
_STOP, _MOVETO, _LINETO, _CURVE3, _CURVE4, _CLOSEPOLY = 0, 1, 2, 3, 4, 79
_CODES = {"M": _MOVETO, "L": _LINETO, "Q": _CURVE3, "C": _CURVE4, "Z": _CLOSEPOLY}


def from_matplotlib_path(path: Path) -> list[PiecewiseBezier]:
    """The contours of a ``matplotlib.path.Path``.

    Parameters
    ----------
    path : matplotlib.path.Path
        As when matplotlib draws it, a segment is left out if one of its vertices is
        NaN, infinite or masked. The gap ends one contour, and the next starts after it.

    Returns
    -------
    list of PiecewiseBezier
        One planar curve for each contour, on the breakpoints 0, 1, 2, ...

    Examples
    --------
    >>> from matplotlib.path import Path
    >>> from bernstein.interop import from_matplotlib_path
    >>> (square,) = from_matplotlib_path(Path.unit_rectangle())
    >>> print(f"{square.length():g} {square.area():g}")
    4 1
    """
    if not isinstance(path, _path_class()):
        raise TypeError(f"path must be a matplotlib Path, got {type(path).__name__}")
    vertices = checks.float_array(path.vertices, "path.vertices")
    points = vertices.tolist()
    finite = np.logical_and(*np.isfinite(vertices).T).tolist()
    codes = [_MOVETO] + [_LINETO] * len(points)
    if path.codes is not None:
        codes = np.asarray(path.codes).tolist()
    contours = Contours("path")
    # The vertices at which the subpath started and the pen stands.
    i = start = pen = 0
    has_gap = False
    while i < len(points) and codes[i] != _STOP:
        code = codes[i]
        count = code - 1 if code in (_LINETO, _CURVE3, _CURVE4) else 1
        if code not in _CODES.values() or codes[i : i + count] != [code] * count:
            raise ValueError(f"path has an unknown or unfinished code {code} at {i}")
        if code == _MOVETO:
            contours.move(points[i])
            start, has_gap = i, not finite[i]
        elif code == _CLOSEPOLY:  # its vertex means nothing
            if not has_gap:
                contours.close()
            else:
                if finite[pen] and finite[start] and points[pen] != points[start]:
                    contours.draw(points[start])
                contours.move(points[start])
        elif finite[pen] and all(finite[i : i + count]):
            contours.draw(*points[i : i + count])
        else:
            contours.move(points[i + count - 1])
            has_gap = True
        i += count
        pen = start if code == _CLOSEPOLY else i - 1
    return contours.result()


def to_matplotlib_path(
    curves: Curve | Iterable[Curve],
    *,
    tolerance: float | None = None,
    close: bool = True,
) -> Path:
    """One ``matplotlib.path.Path`` for a planar curve, or for several.

    A segment that is a line, a quadratic or a cubic is exact, in the lowest degree that
    it really has. Any other becomes cubics.

    Parameters
    ----------
    curves : Curve or iterable of Curve
        Each starts a new subpath, and so does a gap between two segments.
    tolerance : float, optional
        How far those cubics may be from the curve. The default is a millionth of the
        longest side of the box of that curve's control points.
    close : bool, optional
        Whether a subpath that ends at its start gets a ``CLOSEPOLY``.

    Returns
    -------
    matplotlib.path.Path

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> from bernstein.interop import to_matplotlib_path
    >>> to_matplotlib_path(BezierCurve([(0, 0), (1, 2), (2, 0)])).codes
    array([1, 3, 3], dtype=uint8)
    """
    path = _path_class()
    coordinates: list[float] = []
    codes: list[int] = []
    for letter, numbers in commands(curves, tolerance, False, close):
        coordinates += numbers
        codes += [_CODES[letter]] * (len(numbers) // 2)
    return path(np.reshape(coordinates, (-1, 2)), codes)


def _path_class() -> type[Path]:
    path: type[Path] = require(
        "matplotlib.path", "matplotlib", "converting a Path"
    ).Path
    return path
