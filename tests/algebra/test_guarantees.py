"""Error bounds and enclosures against exact arithmetic. One violation is a failure."""

import math
import warnings
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from exact import exact_derivatives, exact_table
from numpy.testing import assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

POINTS = [
    lambda rng, j: rng.uniform(-1, 1, len(j)),
    lambda rng, j: (-1.0) ** j,
    lambda rng, j: rng.uniform(-1, 1, len(j)).round(1),
    lambda rng, j: 1e8 + np.sin(j),
    lambda rng, j: 0.1 * j,
    lambda rng, j: j.astype(float),
    lambda rng, j: rng.normal(size=len(j)) * 10.0 ** rng.integers(-320, 290),
    lambda rng, j: rng.normal(size=len(j)) * 10.0 ** rng.integers(-30, 30, len(j)),
]
WEIGHTS = [
    lambda rng, j: None,
    lambda rng, j: None,
    lambda rng, j: rng.uniform(0.01, 2, len(j)),
    lambda rng, j: np.linspace(2, 0.01, len(j)),
    lambda rng, j: 0.7**j,
    lambda rng, j: np.full(len(j), 0.3),
    lambda rng, j: 1 + 2.0**-52 * (j % 2),
    lambda rng, j: 10.0 ** rng.integers(-20, 20, len(j)),
]
DOMAINS = [(0, 1), (0, 1), (0.1, 0.7), (-3, 1e3), (1e6, 1e6 + 0.001)]


def draw(rng, most_degree):
    j = np.arange(rng.integers(1, most_degree + 2))
    points, weights = rng.choice(POINTS)(rng, j), rng.choice(WEIGHTS)(rng, j)
    domain = DOMAINS[rng.integers(len(DOMAINS))]
    if weights is None:
        return BezierCurve(points, domain=domain), None
    return RationalBezierCurve(points, weights, domain=domain), weights


def check_error_bound(curve, weights, t, nu, method="auto"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # some values overflow
        values = curve(t, nu, method=method)
        bounds = curve.error_bound(t, nu, method=method)
    table = exact_table(curve.control_points, t, nu, weights, domain=curve.domain)[nu]
    for value, bound, ((exact,), scale, unit) in zip(
        values, bounds, table, strict=True
    ):
        exact, scale = Fraction(exact, unit), Fraction(scale, unit)
        if not math.isfinite(value):
            assert bound == math.inf
            continue
        error = abs(Fraction(value) - exact)
        assert error <= bound
        if error < 1e307:
            assert bound <= 3 * error + scale / 10**15 + Fraction(1e-323)


@pytest.mark.parametrize("seed", range(10))
def test_error_bounds_hold_and_are_tight(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        curve, weights = draw(rng, 9)
        start, end = curve.domain
        u = np.array([0, 1, 0.5, 1e-9, rng.uniform(), rng.uniform(-2, -1)])
        nu = int(rng.integers(0, 7))
        methods = ["auto", "compensated", "de_casteljau"]
        methods += ["keep_degree"] if weights is None else ["recurrence", "leibniz"]
        t = start + u[: 6 if weights is None else 5] * (end - start)
        check_error_bound(curve, weights, t, nu, str(rng.choice(methods)))


@pytest.mark.parametrize(
    ("degree", "nu", "method"),
    [(100, 50, "geometric"), (300, 150, "auto"), (1000, 10, "auto")],
)
def test_error_bounds_where_100_bits_are_too_few(degree, nu, method):
    curve = BezierCurve(np.sin(np.arange(degree + 1.0) ** 2), domain=(0, 512))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        value = curve(160.0, nu, method=method)
        bound = curve.error_bound(160.0, nu, method=method)
    # Eq. 2.4, at 160 / 512 = 5 / 16.
    m = degree - nu
    differences = np.diff([Fraction(x) for x in curve.control_points], nu)
    exact = sum(
        x * math.comb(m, j) * 5**j * 11 ** (m - j) for j, x in enumerate(differences)
    ) * Fraction(math.perm(degree, nu), 16**m * 512**nu)
    error = abs(Fraction(float(value)) - exact)
    assert error <= float(bound) <= 3 * error + abs(exact) / 10**15


def test_radii_do_not_grow_geometrically_with_the_degree():
    """The coefficients 1, 0, 1, ... give (1 + (1 - 2t)^n) / 2."""
    p = BernsteinPolynomial(1 - np.arange(100_001) % 2, domain=(0, 0.6))
    t = np.array([0.2, 0.3, 0.37])
    error = np.abs(p(t) - 0.5)  # the power is far below any double
    bound = p.error_bound(t)
    assert ((error <= bound) & (bound <= 3 * error + 2.0**-52)).all()


def test_error_bounds_of_high_rational_orders():
    j = np.arange(21.0)
    weights = np.linspace(0.01, 2, 21)
    curve = RationalBezierCurve((-1) ** j, weights)
    for method in ("auto", "recurrence"):
        check_error_bound(curve, weights, np.array([1.0, 0.015625]), 40, method)


def test_nothing_is_proved_at_a_pole_or_without_a_value():
    curve = RationalBezierCurve([0, 1], [2, 1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert_array_equal(curve.error_bound([2.0, np.nan, np.inf]), np.inf)
    assert BezierCurve([0, 1], extrapolate=False).error_bound(2.0) == np.inf


def test_error_bounds_of_a_batch_of_splines_are_those_of_its_segments():
    rng = np.random.default_rng(0)
    points, weights = rng.normal(size=(4, 3, 2, 2)), rng.uniform(0.1, 2, (4, 3, 2))
    breaks = [0, 0.3, 0.7, 1.1]
    curve = PiecewiseBezier(points, breaks, weights, extrapolate="periodic")
    t = np.array([0.9, 0.3, 0.1, 1.1, -0.4, 1e9 + 0.1, 3.6])
    values, bounds = curve(t, 1), curve.error_bound(t, 1)
    for i, member, x in np.ndindex(values.shape):
        place = Fraction(t[i]) % Fraction(1.1)
        k = sum(place >= b for b in breaks[1:-1])
        (exact,), _ = exact_derivatives(
            points[:, k, member, x], place, 1, weights[:, k, member], breaks[k : k + 2]
        )[1]
        error = abs(Fraction(values[i, member, x]) - exact)
        assert error <= bounds[i, member, x] <= 3 * error + abs(exact) / 10**15


def test_error_bounds_follow_the_extrapolation_of_the_call():
    points, breaks = np.array([[0, 5], [2, 1], [1, 3.0]]), [0, 1, 3]
    curve, t = PiecewiseBezier(points, breaks), [-np.inf, -0.7, 0.1, 3.3, np.inf]
    for mode in (False, "constant", "periodic"):
        own = PiecewiseBezier(points, breaks, extrapolate=mode)
        assert_array_equal(curve.error_bound(t, 1, mode), own.error_bound(t, 1))
    held = curve.error_bound([-np.inf, -1, 4, np.inf, np.nan], 1, "constant")
    assert_array_equal(held, [0, 0, 0, 0, np.inf])


def test_results_follow_the_layout():
    points = np.random.default_rng(0).normal(size=(3, 4, 2))
    batch, t = BezierCurve(points, axis=1), np.linspace(0, 1, 10).reshape(2, 5)
    bounds, (lower, upper) = batch.error_bound(t, 1), batch.enclosure(1)
    assert bounds.shape == batch(t).shape
    for i, curve in enumerate(batch):
        assert_array_equal(bounds[i], curve.error_bound(t, 1))
        assert_array_equal((lower[i], upper[i]), curve.enclosure(1))


def test_enclosures_of_quadratics_hold_their_exact_extremes():
    rng = np.random.default_rng(0)
    coefficients = np.c_[
        rng.normal(size=(3, 1500)), rng.normal(size=(3, 1500)).round(1)
    ]
    for rtol in (1e-3, 1e-14):
        ends = BernsteinPolynomial(coefficients).enclosure(rtol=rtol)
        for column, lower, upper in zip(coefficients.T, *ends, strict=True):
            a, b, c = map(Fraction, column)
            values = [a, c]
            if (b - a) * (c - b) < 0:
                values.append((a * c - b * b) / (a - 2 * b + c))
            below, above = min(values) - Fraction(lower), Fraction(upper) - max(values)
            assert min(below, above) >= 0
            assert below + above <= Fraction(rtol) * max(map(abs, values))


def exact_extremes(curve, weights, nu):
    """Exact values at the ends, on a grid, and at the doubles nearest to each turn."""
    t = np.linspace(*curve.domain, 65)
    slopes = np.sign(curve(t, nu + 1, method="compensated"))
    low, high = t[:-1][slopes[:-1] != slopes[1:]], t[1:][slopes[:-1] != slopes[1:]]
    sign = slopes[:-1][slopes[:-1] != slopes[1:]]
    for _ in range(50):
        middle = (low + high) / 2
        same = np.sign(curve(middle, nu + 1, method="compensated")) == sign
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    places = [*t[::16], *low[:8]]
    table = exact_table(curve.control_points, places, nu, weights, domain=curve.domain)
    return [Fraction(value, unit) for (value,), _, unit in table[nu]]


@pytest.mark.parametrize("seed", range(5))
def test_enclosures_hold_on_awkward_curves(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        curve, weights = draw(rng, 7)
        nu = int(rng.integers(0, 4))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            lower, upper = curve.enclosure(nu, rtol=1e-14)
        assert bool(caught) == math.isinf(upper - lower)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = exact_extremes(curve, weights, nu)
        assert float(lower) <= min(values) <= max(values) <= float(upper)


@pytest.mark.parametrize("nu", [0, 1, 2, 5])
def test_enclosures_of_rational_curves_are_tight(nu):
    rng = np.random.default_rng(nu)
    for _ in range(10):
        weights = rng.uniform(0.5, 2, 5)
        curve = RationalBezierCurve(rng.normal(size=5), weights, domain=(1, 4))
        lower, upper = map(Fraction, curve.enclosure(nu))
        values = exact_extremes(curve, weights, nu)
        excess = (upper - lower) - (max(values) - min(values))
        assert 0 <= excess <= max(map(abs, values)) / 10**9


def test_an_enclosure_takes_both_sides_of_each_joint():
    points = np.array([[0, 5, -1], [2, 1, -1], [1, 3, 7.0]])
    curve = PiecewiseBezier(points, [0, 1, 1.5, 3.5])
    assert curve.enclosure() == (-1, 7)
    assert curve.enclosure(1) == (-16, 8)
    assert curve.enclosure(3) == curve.enclosure(10**30) == (0, 0)
    for segment, (start, end) in zip(
        curve.segments, pairwise(curve.breakpoints), strict=True
    ):
        assert segment.enclosure(2) == (segment(start, 2), segment(end, 2))


def test_values_far_below_the_coefficients():
    """(1 - 2t)^60 (t - t²) has coefficients of size 1/4, and is 0 at its centre."""
    p = BernsteinPolynomial([1, -1]) ** 60 * BernsteinPolynomial([0, 0.5, 0])
    lower, upper = p.enclosure()
    assert -1e-11 < lower <= 0
    assert upper == pytest.approx((30 / 31) ** 30 / 124, rel=2e-9)


def test_a_derivative_that_vanishes_only_after_cancellation():
    # 3t (1 + t) / (1 + t), with the common factor left in.
    line = RationalBezierCurve([0, 1, 3], [2, 3, 4])
    assert max(map(abs, line.enclosure(2))) < 1e-320


def test_bad_arguments():
    curve = RationalBezierCurve(np.zeros(101), np.arange(1, 102))
    with pytest.raises(ValueError, match="rtol must be at least 1e-14"):
        curve.enclosure(rtol=1e-16)
    with pytest.raises(ValueError, match="limited to degree 2,000, got 2,121"):
        RationalBezierCurve(np.zeros(102), np.arange(1, 103)).enclosure(20)
    with pytest.raises(ValueError, match="nu must be a non-negative"):
        curve.error_bound(0.5, -1)
    with pytest.raises(ValueError, match="does not apply"):
        curve.error_bound(0.5, method="keep_degree")
    with pytest.raises(ValueError, match="4,000,000"):
        BezierCurve(np.zeros(100_000)).error_bound(0.5, 50)


def test_an_enclosure_that_overflows_warns_and_holds():
    with pytest.warns(RuntimeWarning, match="rtol"):
        lower, upper = BernsteinPolynomial([-1e308, 1e308]).enclosure(1)
    assert 1e308 < lower < upper == math.inf  # the slope is 2e308


def test_the_error_bound_at_a_pole_is_infinite():
    curve = RationalBezierCurve([[0], [1]], [3, 2])  # the denominator is 3 - t
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the value may overflow
        assert curve.error_bound(3) == math.inf
