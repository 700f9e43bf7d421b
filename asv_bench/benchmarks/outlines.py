"""Winding numbers, offsets, and the import and export of outlines."""

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

import bernstein

from .common import dejavu_sans, paper_curve, require
from .suite import Suite


def flower(segments: int) -> "bernstein.PiecewiseBezier":
    """A closed cubic spline with five petals."""
    angle = np.linspace(0, 2 * np.pi, segments + 1)
    radius = 1 + 0.3 * np.cos(5 * angle)
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    points[-1] = points[0]
    spline = CubicSpline(angle, points, bc_type="periodic")
    return bernstein.PiecewiseBezier.from_scipy(spline)


class Winding(Suite):
    params = [6, 1_000, 100_000]
    param_names = ["segments"]

    def setup(self, segments: int) -> None:
        require("BezierCurve.winding_number")
        self.contour = flower(segments)
        self.points = np.random.default_rng(0).uniform(-1.3, 1.3, (10_000, 2))

    def time_winding_number(self, segments: int) -> None:
        self.contour.winding_number(self.points)

    def peakmem_winding_number(self, segments: int) -> None:
        self.contour.winding_number(self.points)


class Offset(Suite):
    params = [["polynomial", "rational"], [3, 10], [1e-3, 1e-8]]
    param_names = ["kind", "degree", "tolerance"]

    def setup(self, kind: str, degree: int, tolerance: float) -> None:
        require("BezierCurve.offset")
        self.curve = paper_curve(kind, degree, 2)

    def time_offset(self, kind: str, degree: int, tolerance: float) -> None:
        self.curve.offset(0.1, tolerance)


class Conversion(Suite):
    def setup(self) -> None:
        require("PiecewiseBezier.from_scipy", "interop.to_svg_path")
        x = np.linspace(0, 100, 10_001)
        self.powers = CubicSpline(x, np.sin(x))
        self.bspline = make_interp_spline(x, np.sin(x))
        self.contour = flower(1_000)

    def time_from_ppoly(self) -> None:
        bernstein.PiecewiseBezier.from_scipy(self.powers)

    def time_from_bspline(self) -> None:
        bernstein.PiecewiseBezier.from_scipy(self.bspline)

    def time_to_svg_path(self) -> None:
        bernstein.interop.to_svg_path(self.contour)


class Font(Suite):
    def setup(self) -> None:
        require("interop.from_glyph")
        font = dejavu_sans()
        self.glyphs, self.names = font.getGlyphSet(), font.getGlyphOrder()[::20]

    def time_import_and_measure(self) -> None:
        for name in self.names:
            for contour in bernstein.interop.from_glyph(self.glyphs, name):
                contour.area(), contour.length(), contour.bounding_box()
