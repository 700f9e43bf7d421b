"""A word, a circle and a long Bernstein sum, each with derivatives."""

import timeit
from collections.abc import Callable

import numpy as np
from fontTools.ttLib import TTFont
from matplotlib import get_data_path
from scipy.interpolate import BPoly

import bernstein
from bernstein.interop import from_glyph

T = np.linspace(0, 1, 501)


def best_seconds(call: Callable[[], object]) -> float:
    return min(timeit.repeat(call, number=1, repeat=7))


def beside_scipy(points: np.ndarray, order: int) -> None:
    curve = bernstein.BezierCurve(points)
    splines = [BPoly(points[:, None], [0, 1])]
    splines += [splines[0].derivative(k) for k in range(1, order + 1)]
    expected = np.array([spline(T) for spline in splines])
    gap = np.abs(curve.derivatives(T, order) - expected).max() / np.abs(expected).max()
    ours = best_seconds(lambda: curve.derivatives(T, order))
    theirs = best_seconds(lambda: [spline(T) for spline in splines])
    print(
        f"  {ours * 1e3:.3f} ms; scipy's BPoly {theirs * 1e3:.1f} ms, or "
        f"{theirs / ours:.0f} times as long; they agree to {gap:.0e}"
    )


def word(text: str) -> None:
    with TTFont(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf") as font:
        glyphs, names = font.getGlyphSet(), font.getBestCmap()
        contours = [
            c for letter in text for c in from_glyph(glyphs, names[ord(letter)])
        ]
    points = bernstein.PiecewiseBezier.from_curves(contours).control_points
    segments = bernstein.BezierCurve(points)
    _, velocity, acceleration = segments.derivatives(T, 2)
    print(f"\n{text!r} in DejaVu Sans: {segments}, at {len(T)} parameters")
    print(
        f"  outline {segments.length().sum():,.1f} font units; top speed "
        f"{np.hypot(*velocity.T).max():,.0f}, acceleration "
        f"{np.hypot(*acceleration.T).max():,.0f}"
    )
    beside_scipy(points, 2)


def circle() -> None:
    arc = bernstein.RationalBezierCurve.arc((0, 0), 1, 0, np.pi / 2)
    print("\nA quarter of the unit circle: x and its first five derivatives at t = 0.3")
    for method in ("auto", "de_casteljau", "recurrence", "leibniz", "compensated"):
        x = arc.derivatives(0.3, 5, method=method)[:, 0]
        print(f"  {method:<13}" + "".join(f"{value:12.7f}" for value in x))
    print(f"  it leaves the circle by {np.abs(np.hypot(*arc(T).T) - 1).max():.0e}")


def long_sum(degree: int) -> None:
    wave = bernstein.BernsteinPolynomial.from_function(lambda x: np.sin(7 * x), degree)
    print(f"\nThe Bernstein sum of sin(7t), degree {degree}, with three derivatives")
    print(f"  at t = 0.5: {wave.derivatives(0.5, 3).round(4)}")
    print(f"  roots {wave.roots().round(4)}")
    beside_scipy(wave.coefficients, 3)


if __name__ == "__main__":
    bernstein.show_config()
    word("Bézier")
    circle()
    long_sum(300)
