"""Between rational quadratics and elliptical arcs given by their ends, as in SVG.

Points are complex numbers.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bernstein._core.numbers.scaling import EPSILON
from bernstein._core.pieces import Floats


class Conic(NamedTuple):
    """A quadratic with the weights 1, `weight` and 1."""

    start: complex
    control: complex
    end: complex
    weight: float


class ArcShape(NamedTuple):
    """What SVG needs besides the ends. The rotation is in degrees."""

    rx: float
    ry: float
    rotation: float
    large: bool
    positive: bool


def elliptical_arc(start: complex, end: complex, shape: ArcShape) -> list[Conic]:
    """Equal parts of at most a quarter turn.

    The ends differ and the radii are positive; radii too small to span the ends grow
    in proportion. The work is done where the ellipse is the unit circle.
    """
    rx, ry, rotation, large, positive = shape
    turn = cmath.rect(1, math.radians(rotation % 360))

    def stretched(z: complex) -> complex:
        return complex(z.real * rx, z.imag * ry) * turn

    half = (end - start) / 2 / turn
    half = complex(half.real / rx, half.imag / ry)
    sine = abs(half)
    direction = half / sine
    # Near a half turn, the angle would magnify the rounding of the data to its root.
    rounding = EPSILON * (4 + 2 * max(abs(start), abs(end)) / min(rx, ry))
    if sine > 1 - min(rounding, 1e-6):
        rx, ry, sine = rx * sine, ry * sine, 1.0
    sweep = 2 * (math.pi - math.asin(sine) if large else math.asin(sine))
    count = math.ceil(sweep / (math.pi / 2) - 1e-9) or 1
    step = (sweep if positive else -sweep) / count
    # Chords from the start, not radii from the centre, which may be very far away.
    heading = direction * cmath.rect(1, -step * count / 2)
    joints = [
        start
        + stretched(heading * cmath.rect(2 * abs(math.sin(i * step / 2)), i * step / 2))
        for i in range(count)
    ] + [end]
    reach = abs(math.tan(step / 2))
    return [
        Conic(
            joints[i],
            joints[i] + stretched(heading * cmath.rect(reach, i * step)),
            joints[i + 1],
            math.cos(step / 2),
        )
        for i in range(count)
    ]


def shape_of(parts: Sequence[Conic], slack: float) -> ArcShape | None:
    """The shape from which `elliptical_arc` makes these parts again, within `slack`.

    Of those that do, it is one with few digits. None if there is no such shape.
    """
    start, end = parts[0].start, parts[-1].end
    try:
        for shape in _likely_shapes(parts[0], len(parts)):
            again = elliptical_arc(start, end, shape)
            if len(again) == len(parts) and all(
                abs(a.control - b.control) <= slack
                and abs(a.end - b.end) <= slack
                and abs((a.weight - b.weight) * (2 * a.control - a.start - a.end))
                <= slack
                for a, b in zip(parts, again, strict=True)
            ):
                return shape
    except (ArithmeticError, ValueError):
        pass  # the ends coincide, or the ellipse is flat or beyond the range of doubles
    return None


def _likely_shapes(part: Conic, count: int) -> Iterator[ArcShape]:
    """For an arc of `count` such parts, with ever more digits."""
    half = (part.end - part.start) / 2
    bulge = part.control - part.start - half
    radius = abs(half) * math.hypot(1, abs(half) / abs(bulge))  # if it is a circle
    # With the weight cos h, the part is centre + u cos θ + v sin θ for |θ| <= h. That
    # is a e^(iθ) + b e^(-iθ): two circular motions, which line up on the major axis.
    sine = math.sqrt((1 - part.weight) * (1 + part.weight))
    u, v = bulge * part.weight / sine**2, half / sine
    a, b = (u - 1j * v) / 2, (u + 1j * v) / 2
    rx = abs(a) + abs(b)
    area = ((u / rx).conjugate() * v).imag
    ry, rotation = abs(area), math.degrees(cmath.phase(a) + cmath.phase(b)) / 2
    if round(rotation / 90) % 2:
        rx, ry = ry, rx
    rotation -= 90 * round(rotation / 90)
    flags = count * math.acos(part.weight) > math.pi / 2 + 1e-9, area > 0
    for digits in (6, 10, 13, 17):
        r, x, y = (float(f"{size:.{digits}g}") for size in (radius, rx, ry))
        yield ArcShape(r, r, 0, *flags)
        yield ArcShape(x, y, round(rotation, digits - 2), *flags)


def halves(conic: Conic) -> list[Conic]:
    start, control, end, weight = conic
    left, right = (p + (control - p) * (weight / (1 + weight)) for p in (start, end))
    middle, weight = (left + right) / 2, math.sqrt((1 + weight) / 2)
    return [Conic(start, left, middle, weight), Conic(middle, right, end, weight)]


@np.errstate(all="ignore")
def conics_through(points: Floats, slack: float) -> list[Conic]:
    """Equal parts of an ellipse through these (count, 2) points in turn, or none."""
    middle = points.mean(axis=0)
    try:
        # Where the points spread evenly, solve z·Az + 2 b·z = 1 by least squares.
        even, spread, axes = np.linalg.svd(points - middle, full_matrices=False)
        x, y = even.T
        terms = np.column_stack([x * x, 2 * x * y, y * y, 2 * x, 2 * y])
        xx, xy, yy, *b = np.linalg.lstsq(terms, np.ones(len(x)))[0]
        form = np.array([[xx, xy], [xy, yy]])
        centre = -np.linalg.solve(form, b)
        to_circle = np.linalg.cholesky(form / (1 - centre @ b))
        from_circle = np.linalg.solve(to_circle, spread[:, None] * axes) @ (1, 1j)
    except np.linalg.LinAlgError:
        return []
    z = (even - centre) @ to_circle @ (1, 1j)
    steps = np.angle(z[1:] / z[:-1])
    off = np.abs(np.abs(z) - 1).max() * np.abs(from_circle).max()
    sweep = steps.sum()
    if not (off <= slack and (steps * sweep > 0).all() and np.abs(steps).max() < 2):
        return []
    count = math.ceil(abs(sweep) / (math.pi / 2) - 1e-9) or 1
    weight = math.cos(sweep / (2 * count))
    net = z[0] * np.exp(0.5j * sweep / count * np.arange(2 * count + 1))
    net[1::2] /= weight
    net -= z[0]
    ends = points[[0, -1]] @ (1, 1j)
    net = ends[0] + net.real * from_circle[0] + net.imag * from_circle[1]
    p = [*net[:-1].tolist(), complex(ends[1])]
    return [Conic(p[i], p[i + 1], p[i + 2], weight) for i in range(0, 2 * count, 2)]
