"""Seeded inputs, and a way to skip on commits that lack a feature."""

from functools import cache
from operator import attrgetter
from typing import Any

import numpy as np

import bernstein

PAPER_PARAMETERS = np.arange(501) / 500


def require(*names: str) -> None:
    """Skip the benchmark unless `bernstein` has these dotted names."""
    for name in names:
        try:
            attrgetter(name)(bernstein)
        except AttributeError:
            # asv skips a benchmark whose setup raises this.
            raise NotImplementedError(f"bernstein.{name} is missing") from None


def paper_data(degree: int, *shape: int) -> tuple[np.ndarray, np.ndarray]:
    """Points of shape (degree + 1, *shape) and weights, drawn as in the paper."""
    rng = np.random.default_rng([degree, *shape])
    points = rng.uniform(-1, 1, (degree + 1, *shape))
    return points, rng.uniform(0.01, 2, points.shape[:-1] or points.shape)


def paper_curve(kind: str, degree: int, *shape: int) -> Any:
    """A "polynomial" or "rational" curve, or a batch, from `paper_data`."""
    points, weights = paper_data(degree, *shape)
    if kind == "rational":
        require("RationalBezierCurve.derivatives")
        return bernstein.RationalBezierCurve(points, weights)
    require("BezierCurve.derivatives")
    return bernstein.BezierCurve(points)


@cache
def dejavu_sans() -> Any:
    """The font that matplotlib ships."""
    from fontTools.ttLib import TTFont
    from matplotlib import get_data_path

    return TTFont(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf")
