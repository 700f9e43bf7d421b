"""The arguments of the constructors that fit data or sample a function."""

import math
import reprlib
from collections.abc import Callable, Collection, Set
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bernstein._core.entry import checks
from bernstein._core.entry.remedies import nearest_name
from bernstein._core.entry.types import Integer
from bernstein._core.entry.warning import warn_caller
from bernstein._core.numbers.scaling import EPSILON
from bernstein._core.pieces import Floats
from bernstein._fitting.cubics.cubic_chain import fit_cubics
from bernstein._fitting.curve_fitting import fit_unknown_parameters
from bernstein._fitting.least_squares import (
    LinearFit,
    chebyshev_points,
    fit_on,
)
from bernstein._fitting.shaped_fits import SHAPES, cancels_at, fit_shaped

# Dense least squares are cubic in the degree.
MAX_FIT_DEGREE = 2_000
# The solver for shapes takes many such steps, and Ctrl-C cannot stop it.
MAX_SHAPED_DEGREE = 500


def fit_curve(
    points: ArrayLike,
    degree: Integer,
    t: ArrayLike | None,
    weights: ArrayLike | None,
    fix_ends: bool,
    domain: ArrayLike | None,
) -> tuple[Floats, Floats]:
    """The control points and the domain."""
    points = _points(points)
    degree, fix_ends = _degree(degree), checks.flag(fix_ends, "fix_ends")
    if fix_ends and degree == 0:
        raise ValueError("fix_ends needs degree 1 or more, got 0")
    weights = _weights(weights, len(points))
    domain = None if domain is None else checks.domain(domain)
    unit = np.array([0.0, 1.0])
    if t is None:
        counts = weights > 0
        _check_enough(np.count_nonzero(counts), degree, "points")
        counts[[0, -1]] |= fix_ends
        # A point without weight must not lengthen the chords either.
        rows = points.reshape(len(points), -1)[counts]
        net = fit_unknown_parameters(rows, weights[counts], degree, fix_ends)
        return net.reshape(-1, *points.shape[1:]), unit if domain is None else domain
    t = _one_each(t, "t", len(points))
    _check_enough(len(np.unique(t[weights > 0])), degree, "distinct values of t")
    own = _range(t, "t")
    fit = fit_on(own, t, points, degree, weights, fix_ends)
    if domain is not None and (domain != own).any():
        chosen = fit_on(domain, t, points, degree, weights, fix_ends)
        _warn_if_worse(chosen, fit, "t")
        return chosen.coefficients, domain
    may_be_unit = domain is None and t.min() >= 0 and t.max() <= 1 and not fix_ends
    if may_be_unit and (own != unit).any():
        wider = fit_on(unit, t, points, degree, weights)
        if wider.is_as_close_as(fit):
            return wider.coefficients, unit
    return fit.coefficients, own


def fit_piecewise(
    points: ArrayLike, tolerance: float, closed: bool, corner_angle: float | None
) -> Floats:
    """The control points, of shape (4, segments, ...)."""
    points, closed = _points(points), checks.flag(closed, "closed")
    if len(points) < 2:
        raise ValueError(f"points must hold at least 2 points, got {len(points)}")
    tolerance = checks.positive_number(tolerance, "tolerance")
    angle = math.pi
    if corner_angle is not None:
        angle = checks.finite_number(corner_angle, "corner_angle")
        if not 0 <= angle <= math.pi:
            raise ValueError(
                f"corner_angle must be in radians, from 0 to pi, got {corner_angle}"
            )
    nets = fit_cubics(points.reshape(len(points), -1), tolerance, closed, angle)
    return nets.reshape(-1, 4, *points.shape[1:]).swapaxes(0, 1)


def fit_function(
    x: ArrayLike,
    y: ArrayLike,
    degree: Integer,
    weights: ArrayLike | None,
    domain: ArrayLike | None,
    shape: str | Collection[str] | None,
    smoothing: float,
) -> tuple[Floats, Floats]:
    """The coefficients and the domain."""
    y = checks.finite_array(y, "y")
    if y.ndim == 0:
        raise ValueError(f"y must have one row for each x, got the number {y}")
    x, degree = _one_each(x, "x", len(y)), _degree(degree)
    weights, shapes = _weights(weights, len(y)), _shapes(shape)
    smoothing = checks.finite_number(smoothing, "smoothing")
    if smoothing < 0:
        raise ValueError(f"smoothing must be non-negative, got {smoothing}")
    if shapes:
        checks.degree_limit(degree, MAX_SHAPED_DEGREE, "a fit with a shape")
    distinct = len(np.unique(x[weights > 0]))
    if not smoothing or degree < 2:
        _check_enough(distinct, degree, "distinct values of x")
    elif distinct < 2:  # the penalty decides everything but a line
        raise ValueError(
            "smoothing needs at least 2 distinct values of x with a positive weight, "
            f"got {distinct}"
        )
    own = _range(x, "x")
    domain = own if domain is None else checks.domain(domain)
    if shapes or smoothing:
        coefficients = fit_shaped(domain, x, y, degree, weights, shapes, smoothing)
        used = weights > 0
        if (domain != own).any() and cancels_at(domain, coefficients, x[used], y[used]):
            _warn_of_domain("x")
        return coefficients, domain
    fit = fit_on(domain, x, y, degree, weights)
    if (domain != own).any():
        _warn_if_worse(fit, fit_on(own, x, y, degree, weights), "x")
    return fit.coefficients, domain


def interpolate(f: Callable[..., Any], degree: Integer, domain: Floats) -> Floats:
    """The coefficients of the polynomial that equals `f` at the Chebyshev points."""
    degree = _degree(degree)
    nodes = domain[0] + (domain[1] - domain[0]) * chebyshev_points(degree + 1)
    fit = fit_on(domain, nodes, sample(f, nodes), degree, np.ones(degree + 1))
    if not (fit.errors <= math.sqrt(EPSILON)).all():
        warn_caller(
            f"at degree {degree} the interpolant's coefficients cancel too much for "
            f"doubles, and it misses f at the nodes by {fit.errors.max():.0e} of its "
            "size; use a lower degree, or cut the domain where f is not smooth"
        )
    return fit.coefficients


def sample(f: Callable[..., Any], nodes: Floats) -> Floats:
    """`f` at each node, along the first axis."""
    if not callable(f):
        raise TypeError(f"f must be callable, got {type(f).__name__}")
    return checks.finite_array(_call_at(f, nodes), "the result of f")


def _call_at(f: Callable[..., Any], nodes: Floats) -> Any:
    # A genuine error comes again below, from one node at a time.
    with suppress(Exception):
        values, count = f(nodes.copy()), len(nodes)
        # A vector value can be as long by chance, but does not grow with one more node.
        longer = f(np.append(nodes, nodes[0]))
        if np.shape(values)[:1] == (count,) and len(longer) == count + 1:
            return values
    return [f(node) for node in nodes.tolist()]


def _warn_if_worse(fit: LinearFit, on_own_range: LinearFit, name: str) -> None:
    if not fit.is_as_close_as(on_own_range):
        _warn_of_domain(name)


def _warn_of_domain(name: str) -> None:
    warn_caller(
        "the closest fit cannot be written on a domain so unlike the range of "
        f"{name}; leave domain out"
    )


def _shapes(shape: str | Collection[str] | None) -> frozenset[str]:
    if shape is None:
        return frozenset()
    names = list(shape) if isinstance(shape, tuple | list | Set) else [shape]
    for name in names:
        if not isinstance(name, str) or name not in SHAPES:
            raise ValueError(
                f"shape must be one of {', '.join(map(repr, SHAPES))}, or a tuple of "
                f"them, got {reprlib.repr(name)}{nearest_name(name, SHAPES)}"
            )
    for one, other in (("increasing", "decreasing"), ("convex", "concave")):
        if one in names and other in names:
            raise ValueError(f"shape cannot be both {one!r} and {other!r}; choose one")
    return frozenset(map(str, names))


def _points(points: ArrayLike) -> Floats:
    array = checks.finite_array(points, "points")
    if array.ndim not in (1, 2) or 0 in array.shape[1:]:
        raise ValueError(f"points must have shape (count, dim), got {array.shape}")
    return array


def _range(values: Floats, name: str) -> Floats:
    low, high = float(values.min()), float(values.max())
    if low == high:  # a constant, which any domain suits
        low, high = min(low, 0), max(high, 1)
    return checks.domain((low, high), f"the range of {name}, as the domain,")


def _degree(degree: Integer) -> int:
    return checks.count(degree, "degree", MAX_FIT_DEGREE)


def _one_each(values: ArrayLike, name: str, count: int) -> Floats:
    array = checks.finite_array(values, name)
    if array.shape != (count,):
        raise ValueError(
            f"{name} must have shape ({count},), one for each point, got {array.shape}"
        )
    return array


def _weights(weights: ArrayLike | None, count: int) -> Floats:
    if weights is None:
        return np.ones(count)
    weights = _one_each(weights, "weights", count)
    if (weights < 0).any():
        raise ValueError(f"weights must be non-negative, got {weights.min()}")
    return weights


def _check_enough(found: int | np.integer, degree: int, what: str) -> None:
    if found <= degree:
        raise ValueError(
            f"degree {degree} needs at least {degree + 1} {what} with a positive "
            f"weight, got {found}"
        )
