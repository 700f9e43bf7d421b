"""Ways to present the same geometry, and curves on the domain (0, 1) to present."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
    stack,
)

# "A few dozen roundings", which is what the searches promise.
ROUNDING = 64 * np.finfo(float).eps
# No coordinate of a control point below is larger.
SIZE = 3
# Symmetric curves have their special points at 0.5, and a cut at 0.7 rounds.
CUTS = (0.25, 0.5, 0.7)
# Apart from CUTS, so that those are never corners.
BREAKS = np.array([0, 0.375, 0.8125, 1])


def breakpoints(curve):
    return np.array(getattr(curve, "breakpoints", curve.domain))


def weights(curve):
    return getattr(curve, "weights", None)


def rebuild(curve, w, domain=(0, 1)):
    """The same control points, with the weights `w` and on `domain`."""
    if isinstance(curve, PiecewiseBezier):
        breaks = np.interp(curve.breakpoints, (0, 1), domain)
        return PiecewiseBezier(curve.control_points, breaks, w)
    scalar = isinstance(curve, BernsteinPolynomial)
    points = curve.coefficients if scalar else curve.control_points
    if w is None:
        return type(curve)(points, domain=domain)
    return RationalBezierCurve(points, w, domain=domain)


def reweight(curve):
    """Equal weights for a polynomial curve, and a common factor for a rational one."""
    ones = np.ones((curve.degree + 1, len(breakpoints(curve)) - 1))
    ones = ones if isinstance(curve, PiecewiseBezier) else ones[:, 0]
    return rebuild(curve, 0.3 * (ones if weights(curve) is None else weights(curve)))


@dataclass(frozen=True)
class Presentation:
    """Points map to ``scale * rotation @ x + shift``, and (0, 1) onto `domain`."""

    name: str
    scale: float = 1
    degrees: float = 0
    shift: float = 0
    sense: int = 1  # -1 if the curve runs backwards.
    domain: tuple = (0, 1)
    rewrite: Callable = lambda curve: curve
    batched: bool = False

    def __call__(self, curve):
        curve = self.rewrite(curve)
        if self.domain != (0, 1):
            curve = rebuild(curve, weights(curve), self.domain)
        if self.moves_points:
            matrix = self.scale * self.rotation(curve.dim)
            curve = curve.transform(matrix, self.translation(curve.dim))
        if self.sense < 0:
            curve = curve.reverse()
        if self.batched:
            # Neighbours of other sizes show whatever leaks between members.
            return stack([curve.transform(1e9), curve, curve.transform(-1e-9)])
        return curve

    def pick(self, answer, axis=0):
        """The answer for the curve itself, where `axis` is that of a batch."""
        return np.take(answer, 1, axis) if self.batched else answer

    @property
    def moves_points(self):
        return (self.scale, self.degrees, self.shift) != (1, 0, 0)

    @property
    def width(self):
        return self.domain[1] - self.domain[0]

    def rotation(self, dim):
        """A turn in each plane of consecutive axes; on a line, the sign changes."""
        c, s = np.cos(np.radians(self.degrees)), np.sin(np.radians(self.degrees))
        matrix = -np.eye(1) if dim == 1 and self.degrees else np.eye(dim)
        for i in range(dim - 1):
            matrix[i : i + 2] = [[c, -s], [s, c]] @ matrix[i : i + 2]
        return matrix

    def translation(self, dim):
        return self.shift * np.array([1, -0.7, 0.3])[:dim]

    def points(self, x):
        dim = x.shape[-1]
        return self.scale * x @ self.rotation(dim).T + self.translation(dim)

    def directions_back(self, v):
        return v @ self.rotation(v.shape[-1])

    def points_back(self, x):
        return self.directions_back(x - self.translation(x.shape[-1])) / self.scale

    def params(self, t):
        return np.interp(t, (0, 1), self.domain[:: self.sense])

    def params_back(self, t):
        t = (t - self.domain[0]) / self.width
        return t if self.sense > 0 else 1 - t

    def error(self, curve, nu=0):
        """How far rounding moves derivative `nu`, in the units of the original."""
        shown = self.rewrite(curve)
        w = weights(shown)
        ratio = 1 if w is None else w.max() / w.min()
        # A derivative is n differences of control points, over a segment's width.
        gain = 2 * shown.degree * ratio / np.diff(breakpoints(shown)).min()
        return ROUNDING * (SIZE + abs(self.shift) / self.scale) * gain**nu


PRESENTATIONS = [
    Presentation("moved", shift=1000.1),
    Presentation("tiny_power_of_two", scale=2.0**-400),
    Presentation("huge_power_of_two", scale=2.0**400),
    Presentation("tiny", scale=3e-120),
    Presentation("huge", scale=7e120),
    Presentation("quarter_turned", degrees=90),
    Presentation("turned", degrees=37),
    Presentation("reversed", sense=-1),
    Presentation("elevated", rewrite=lambda curve: curve.elevate_degree(2)),
    Presentation("split", rewrite=lambda c: PiecewiseBezier.from_curves(c.split(CUTS))),
    Presentation("rational", rewrite=reweight),
    # Its ends are of the order of its width, so parameters round as on (0, 1).
    Presentation("other_domain", domain=(-0.003, 0.007)),
    Presentation("batched", batched=True),
]


def make_curve(seed, dim=2, closed=False, rising=False):
    """Polynomial, rational or piecewise; random, on a grid, symmetric or circular."""
    rng = np.random.default_rng(seed)
    style = rng.choice(["random", "grid", "symmetric", "closed", "arc"])
    if style == "arc" and dim == 2:
        start = rng.integers(8) * np.pi / 4
        sweep = rng.choice([-1, 1]) * (8 if closed else rng.integers(1, 9)) * np.pi / 4
        return RationalBezierCurve.arc(rng.integers(-1, 2, 2), 1, start, start + sweep)
    piecewise, rational = rng.random(2) < 0.4
    degree = rng.integers(1, 4 if piecewise else 6)
    shape = (degree * (3 if piecewise else 1) + 1, dim)
    if style in ("grid", "symmetric") or (style == "closed" and rng.random() < 0.5):
        points, w = rng.integers(-2, 3, shape), rng.integers(1, 3, shape[0])
    else:
        points, w = rng.uniform(-SIZE, SIZE, shape), rng.uniform(1, 2, shape[0])
    if style == "symmetric":
        points = (points + rng.choice([-1, 1], dim) * points[::-1]) / 2
        w = w + w[::-1]
    if closed or style == "closed":
        points[-1] = points[0]
    if rising:
        points = np.sort(points, axis=0)
    if not np.ptp(points, axis=0).any():
        return make_curve(rng, dim, closed, rising)  # A point is not a curve.
    points = points[:, 0] if dim == 1 else points
    if piecewise:
        index = np.arange(degree + 1)[:, None] + degree * np.arange(3)
        return PiecewiseBezier(points[index], BREAKS, w[index] if rational else None)
    if rational:
        return RationalBezierCurve(points, w)
    return BernsteinPolynomial(points) if dim == 1 else BezierCurve(points)


def curves(*dims, **options):
    return st.integers(0, 2**32).map(
        lambda seed: make_curve(seed, dims[seed % len(dims)], **options)
    )
