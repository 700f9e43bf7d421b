"""Turns drawing commands into piecewise curves."""

from typing import Any

from bernstein._core.pieces import Pieces
from bernstein._curves.methods.geometry.outlines import as_contours
from bernstein._curves.piecewise import PiecewiseBezier
from bernstein._geometry.paths.conversion import contour_pieces

Point = Any  # a pair (x, y) or a complex number, whichever the other library uses


class Contours:
    """Collects one contour after another. `source` names the input in errors."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._finished: list[Pieces] = []
        self._just_closed = False
        self.start: Point = 0j
        self.drawn: list[tuple[tuple[Point, ...], float | None]] = []  # since the move

    @property
    def current(self) -> Point:
        return self.drawn[-1][0][-1] if self.drawn else self.start

    def move(self, point: Point) -> None:
        if self.drawn:
            self._finish(closed=False)
        self.start, self._just_closed = point, False

    def draw(self, *points: Point, weight: float = 1.0) -> None:
        """A segment from the current point; `weight` is a quadratic's middle one."""
        self.drawn.append((points, weight))

    def draw_quadratics(self, *points: Point) -> None:
        """As TrueType has them: a joint lies midway between two inner points.

        If the last point is None, the others are all inner points of a closed contour.
        """
        if points[-1] is None:
            (x0, y0), (x1, y1) = points[0], points[-2]
            self.move((0.5 * (x0 + x1), 0.5 * (y0 + y1)))
            points = *points[:-1], self.start
        self.drawn.append((points, None if len(points) > 2 else 1.0))

    def close(self) -> None:
        if self.drawn or not self._just_closed:
            self._finish(closed=True)
            self._just_closed = True

    def result(self) -> list[PiecewiseBezier]:
        if self.drawn:
            self._finish(closed=False)
        return as_contours(self._finished)

    def _finish(self, closed: bool) -> None:
        pieces = contour_pieces(self.start, self.drawn, closed)
        if not pieces.fits_doubles():
            raise ValueError(f"{self._source} has a point that is not finite")
        self._finished.append(pieces)
        self.drawn = []
