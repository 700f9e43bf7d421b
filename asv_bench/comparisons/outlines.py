"""Winding numbers against libigl, offsets against kurbopy, fonts against fontTools."""

import os
from functools import partial

import igl.cycodebase
import igl.predicates
import kurbopy
import numpy as np
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.perimeterPen import PerimeterPen
from scipy.interpolate import BPoly, CubicSpline, PPoly, make_interp_spline

from bernstein import BezierCurve, PiecewiseBezier
from bernstein.interop import from_glyph

from ..benchmarks.common import dejavu_sans
from ..benchmarks.outlines import flower
from .timing import OURS, race, report, report_cost


def winding_numbers() -> None:
    # All comparisons are on one thread, and threadpoolctl does not see libigl's.
    os.environ["IGL_NUM_THREADS"] = "1"
    points = np.random.default_rng(0).uniform(-1.3, 1.3, (10_000, 2))
    for segments in (6, 1_000):
        contour = flower(segments)
        # libigl takes each joint once, and a tree that is built beforehand.
        vertices = contour.control_points[:3].swapaxes(0, 1).reshape(-1, 2)
        cubics = (3 * np.arange(segments)[:, None] + np.arange(4)) % len(vertices)
        tree = igl.cycodebase.spline_eytzinger_aabb(vertices, cubics)
        winding = igl.predicates.spline_winding_number
        rivals = {
            OURS: partial(contour.winding_number, points),
            "libigl": partial(winding, vertices, cubics, *tree, points),
        }
        np.testing.assert_allclose(*(call() for call in rivals.values()), atol=1e-6)
        report(f"10,000 points in or out of {segments:,} cubics", race(rivals), 10)


def offsets() -> None:
    one = np.array([[(0, 0), (2, 4), (4, -3), (7, 1)]], float)
    many = np.random.default_rng(0).uniform(-1, 1, (100, 4, 2))
    cases = [("a cubic", one, 0.3, 1e-4)]
    cases += [("100 cubics", many, 0.1, tolerance) for tolerance in (1e-2, 1e-4, 1e-8)]
    for title, nets, distance, tolerance in cases:
        ours = [partial(BezierCurve(net).offset, distance, tolerance) for net in nets]
        cubics = [kurbopy.CubicBez(*(kurbopy.Point(*p) for p in net)) for net in nets]
        theirs = [partial(kurbopy.offset_cubic, c, distance, tolerance) for c in cubics]
        rivals = {
            OURS: lambda calls=ours: [call() for call in calls],
            "kurbopy": lambda calls=theirs: [call() for call in calls],
        }
        report_cost(f"offset of {title} to {tolerance:g}", race(rivals), 5)
        count = sum(len(path.breakpoints) - 1 for path in rivals[OURS]())
        other = sum(len(list(path.segments())) for path in rivals["kurbopy"]())
        print(
            f"  in {count:,} segments against {other:,}: {count / other:.2f} times as "
            "many, limit 1.25" + ("" if count <= 1.25 * other else "  MISSED")
        )


def font() -> None:
    glyphs = dejavu_sans().getGlyphSet()

    def ours() -> None:
        for name in glyphs:
            for contour in from_glyph(glyphs, name):
                contour.area(), contour.length(), contour.bounding_box()

    def theirs() -> None:
        for name in glyphs:
            glyph = glyphs[name]
            for pen in (AreaPen, PerimeterPen, BoundsPen):
                glyph.draw(pen(glyphs))

    seconds = race({OURS: ours, "fontTools' pens": theirs}, rounds=2)
    report("area, length and box of a font's contours", seconds, 2)


def scipy_splines() -> None:
    for segments in (8, 1_000):
        x = np.linspace(0, 10, segments + 1)
        powers, bspline = CubicSpline(x, np.sin(x)), make_interp_spline(x, np.sin(x))
        for kind, spline, convert in (
            ("PPoly", powers, BPoly.from_power_basis),
            ("B-spline", bspline, PPoly.from_spline),
        ):
            rivals = {
                OURS: partial(PiecewiseBezier.from_scipy, spline),
                f"scipy, to {convert.__self__.__name__}": partial(convert, spline),
            }
            report(f"conversion of a {kind} on {segments + 1:,} points", race(rivals))


def main() -> None:
    for measure in (winding_numbers, offsets, font, scipy_splines):
        measure()
