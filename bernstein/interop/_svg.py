"""SVG path data. svg.path parses it, once it is known to be well formed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from bernstein._arguments.optional import require
from bernstein._curves.curve import Curve
from bernstein._curves.piecewise import PiecewiseBezier
from bernstein._geometry.paths.ellipses import ArcShape, elliptical_arc
from bernstein.interop._contours import Contours
from bernstein.interop._export import commands
from bernstein.interop._svg_grammar import plain_segments


def from_svg_path(d: str) -> list[PiecewiseBezier]:
    """The subpaths of SVG path data, in its own coordinates, where y points down.

    Parameters
    ----------
    d : str
        The ``d`` attribute of one path, in the grammar of SVG 1.1 or SVG 2. As in SVG,
        the radii of an arc grow if they are too small, and a zero radius gives a line.

    Returns
    -------
    list of PiecewiseBezier
        One planar curve for each subpath, on the breakpoints 0, 1, 2, ... Elliptical
        arcs become exact rational segments of at most a quarter turn.

    Raises
    ------
    ValueError
        If the data is malformed, where a browser would draw it up to the error.

    Examples
    --------
    >>> from bernstein.interop import from_svg_path
    >>> (half_disc,) = from_svg_path("M1 0a1 1 0 01-2 0z")
    >>> print(f"{half_disc.area():.12f}")
    1.570796326795
    """
    svg = require("svg.path", "svg.path", "from_svg_path")
    if not isinstance(d, str):
        raise TypeError(f"d must be a string of path data, got {type(d).__name__}")
    texts, missing = plain_segments(d)
    contours = Contours("d")
    try:
        for i, segment in enumerate(svg.parse_path("".join(texts)) if texts else ()):
            _draw(contours, segment, missing.get(i, 0), svg)
        return contours.result()
    except (ArithmeticError, ValueError) as error:
        raise ValueError(f"d has numbers that are out of range: {error}") from error


def _draw(contours: Contours, segment: Any, missing: int, svg: Any) -> None:
    """The last `missing` points of the segment stand for the start of its subpath."""
    kind, points = type(segment), [segment.end]
    if kind is svg.CubicBezier:
        points = [segment.control1, segment.control2, segment.end]
    elif kind is svg.QuadraticBezier:
        points = [segment.control, segment.end]
    if missing:
        points[-missing:] = [contours.start] * missing
    if kind is svg.Move:
        contours.move(segment.end)
    elif kind is svg.Close:
        contours.close()
    elif kind is svg.Arc:
        _draw_arc(contours, segment, points[0])
    else:
        contours.draw(*points)


def _draw_arc(contours: Contours, arc: Any, end: complex) -> None:
    shape = ArcShape(arc.radius.real, arc.radius.imag, arc.rotation, arc.arc, arc.sweep)
    if end == contours.current:  # SVG omits an arc that ends where it starts
        return
    if shape.rx == 0 or shape.ry == 0:
        contours.draw(end)
        return
    for part in elliptical_arc(contours.current, end, shape):
        contours.draw(part.control, part.end, weight=part.weight)


def to_svg_path(
    curves: Curve | Iterable[Curve],
    *,
    tolerance: float | None = None,
    arcs: bool = False,
    close: bool = True,
) -> str:
    """SVG path data for a planar curve, or for several.

    A segment that is a line, a quadratic or a cubic is written exactly, as ``L``, ``Q``
    or ``C``, in the lowest degree that it really has. Any other becomes cubics.

    Parameters
    ----------
    curves : Curve or iterable of Curve
        Each starts a new subpath, and so does a gap between two segments.
    tolerance : float, optional
        How far those cubics may be from the curve. The default is a millionth of the
        longest side of the box of that curve's control points.
    arcs : bool, optional
        Whether to write arcs of circles and ellipses exactly, as ``A``.
    close : bool, optional
        Whether a subpath that ends at its start gets a ``Z``, so that a stroke is
        joined there.

    Returns
    -------
    str
        With absolute commands, and as many digits as each number needs.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> from bernstein.interop import from_svg_path, to_svg_path
    >>> to_svg_path(BezierCurve([(0, 0), (1, 2.5), (2, 0)]))
    'M0,0 Q1,2.5 2,0'
    >>> to_svg_path(from_svg_path("M0 0h4a2 2 0 010 4z"), arcs=True)
    'M0,0 L4,0 A2,2 0 0,1 4,4 L0,0 Z'
    """
    text = "".join(
        _FORMATS[letter].format(*numbers)
        for letter, numbers in commands(curves, tolerance, arcs, close)
    )
    for end in " ,":
        text = text.replace(f"-0.0{end}", f"0{end}").replace(f".0{end}", end)
    return text.rstrip()


_FORMATS = {
    "M": "M{},{} ",
    "L": "L{},{} ",
    "Q": "Q{},{} {},{} ",
    "C": "C{},{} {},{} {},{} ",
    "A": "A{},{} {} {},{} {},{} ",
    "Z": "Z ",
}
