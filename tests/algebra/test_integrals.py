from fractions import Fraction

import exact_algebra
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad_vec
from scipy.interpolate import BPoly

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

EPS = np.finfo(float).eps
X = np.array([-1, 0.25, 0.5, 2, 2.125, 4])
LIMITS = np.array([-9.5, -1.25, -1, 0.25, 0.3, 0.4, 2.125, 3, 4, 4.5, 17])


def exact_integral(coefficients, a, b):
    part = exact_algebra.restricted(coefficients, a, b)
    return float((Fraction(b) - Fraction(a)) * sum(part) / len(part))


@given(st.integers(0, 12), st.floats(0, 1), st.floats(-15, 0), st.integers(0, 99))
def test_a_short_interval_keeps_its_digits(degree, a, digits, seed):
    c = 10 ** np.random.default_rng(seed).uniform(-8, 8, degree + 1)
    b = min(a + 10**digits, 1)
    assert_allclose(
        BernsteinPolynomial(c).integrate(a, b),
        exact_integral(c, a, b),
        rtol=3 * (degree + 2) * EPS,
    )


def test_a_large_constant_outside_the_domain():
    c = 1e9 + np.array([0.1, 0.7, 0.2, 0.4, 0.3, 0.9])
    assert_allclose(
        BernsteinPolynomial(c).integrate(-5, 7), exact_integral(c, -5, 7), rtol=1e-14
    )


@pytest.mark.parametrize("extrapolate", [True, False, "periodic"])
@pytest.mark.parametrize("shape", [(1, 5), (4, 5), (3, 5, 3, 2)])
def test_arrays_of_limits_against_scipy(shape, extrapolate):
    c = np.random.default_rng(0).normal(size=shape)
    theirs = BPoly(c, X, extrapolate)
    expected = [[theirs.integrate(a, b) for b in LIMITS] for a in LIMITS]
    ours = PiecewiseBezier(c, X, extrapolate=extrapolate)
    found = ours.integrate(LIMITS[:, None], LIMITS)
    assert_allclose(found, expected, rtol=1e-11, atol=1e-13, strict=True)


@pytest.mark.parametrize("extrapolate", [False, "periodic", "constant"])
@pytest.mark.parametrize("is_rational", [False, True])
def test_every_extrapolation_against_quadrature(extrapolate, is_rational):
    rng = np.random.default_rng(1)
    weights = rng.uniform(0.5, 2, (3, 5)) if is_rational else None
    curve = PiecewiseBezier(
        rng.normal(size=(3, 5, 2)), X, weights, extrapolate=extrapolate
    )
    joints = np.add.outer(5 * np.arange(-2, 4), X).ravel()
    found = curve.integrate(0.3, LIMITS)
    for b, value in zip(LIMITS, found, strict=True):
        if extrapolate is False and not -1 <= b <= 4:
            assert np.isnan(value).all()
        else:
            expected = quad_vec(curve, *sorted([0.3, b]), points=joints)[0]
            assert_allclose(value, np.sign(b - 0.3) * expected, atol=1e-12)
        assert_allclose(curve.integrate(0.3, b), value, atol=1e-14)


def test_the_limits_stand_where_the_parameters_would():
    curves = BezierCurve(np.random.default_rng(0).normal(size=(5, 4, 2)), axis=1)
    b = np.linspace(0, 1, 6).reshape(2, 3)
    assert_allclose(curves.integrate(0, b), curves.antiderivative()(b), strict=True)
    assert curves.integrate([], 1).shape == (5, 0, 2)
    assert RationalBezierCurve([0, 1], [1, 2]).integrate([], 1).shape == (0,)
    assert isinstance(BernsteinPolynomial([1]).integrate(np.array(0), 1), float)
    with pytest.raises(ValueError, match="a and b must broadcast"):
        curves.integrate([0, 1], [0, 1, 2])
    with pytest.raises(ValueError, match="b must be finite"):
        curves.integrate(0, [1, np.nan])


def test_the_tail_of_a_long_density():
    heights = 0.5 ** np.arange(1000.0)
    density = PiecewiseBezier([heights], np.arange(1001))
    assert_allclose(density.integrate(np.arange(900), 1000), 2 * heights[:900], 4 * EPS)


def test_a_pole_spoils_only_the_integrals_that_cross_it():
    curve = RationalBezierCurve([0, 1], [1, 2])  # 2t / (1 + t)
    with pytest.warns(RuntimeWarning, match="tolerance"):
        found = curve.integrate([-3, -3, 0], [-2, 0, 1])
    assert_allclose(found, [2 + 2 * np.log(2), np.nan, 2 - 2 * np.log(2)], 1e-13)


def test_high_degrees():
    assert_allclose(BernsteinPolynomial([0.1] * 10**6).integrate(0, 1), 0.1, 1e-13)
    n = 2500
    p = BernsteinPolynomial(np.exp(np.arange(n + 1) / n), extrapolate="constant")
    rate, b = np.expm1(1 / n), np.array([0.25, 1])  # p is (1 + rate t)^n
    expected = np.expm1((n + 1) * np.log1p(rate * b)) / ((n + 1) * rate)
    assert_allclose(p.integrate(-1, [0.25, 2]), 1 + expected + [0, np.e], 1e-13)


def test_the_largest_coefficients():
    assert BernsteinPolynomial([1.7e308] * 4).integrate(0, 1) == 1.7e308
    with pytest.warns(RuntimeWarning, match="too large"):
        BernsteinPolynomial([1.7e308] * 4).integrate(0, 2)


def test_operations_on_a_function_that_holds_its_ends():
    cdf = BernsteinPolynomial([0, 0.25, 1], extrapolate="constant")
    t = np.array([-2, 0.5, 3])
    assert_array_equal((2 * cdf**2 - cdf + 1)(t), 2 * cdf(t) ** 2 - cdf(t) + 1)
    assert_array_equal(cdf.reverse()(1 - t), cdf(t))
    assert_allclose(cdf.elevate_degree(2)(t), cdf(t))
    for result in (cdf.derivative(), cdf.antiderivative(), cdf + 0 * cdf.derivative()):
        assert_array_equal(np.isnan(result(t)), [True, False, True])
    assert cdf.derivative(0).extrapolate == "constant"
    with pytest.raises(ValueError, match="within the domain"):
        cdf.restrict(0, 2)
    with pytest.raises(ValueError, match=r"must stay within the domain.*reaches 2"):
        cdf.compose(BernsteinPolynomial([0, 2]))
    assert np.isnan(cdf.compose(BernsteinPolynomial([0, 1]))(3))


@pytest.mark.parametrize("ratio", [1.5, 1e3, 1e16, 1e100, 1e290])
@pytest.mark.parametrize("by", [0, 2, 40])
def test_a_curve_that_moves_only_near_one_end(ratio, by):
    curve = RationalBezierCurve([1, 0], [1, ratio]).elevate_degree(by)
    expected = (np.log(ratio) * (ratio / (ratio - 1)) - 1) / (ratio - 1)
    assert_allclose(curve.integrate(0, 1), expected, 1e-14)
    assert_allclose(curve.reverse().integrate(0, 1), expected, 1e-14)


@given(st.integers(1, 8), st.floats(1e-9, 1), st.floats(-15, 0), st.floats(-3, 3))
def test_a_ratio_that_is_a_polynomial_in_disguise(degree, a, digits, steepness):
    """Numerator and denominator have a common factor, which the quadrature keeps."""
    c = 10 ** np.random.default_rng(degree).uniform(-8, 8, degree + 1)
    one = RationalBezierCurve([1, 1], [1, 10**steepness])
    b = min(a + 10**digits, 1)
    assert_allclose(
        (one * BernsteinPolynomial(c)).integrate(a, b),
        exact_integral(c, a, b),
        rtol=4 * (degree + 8) * EPS,
    )


def test_a_batch_of_rational_splines_is_integrated_curve_by_curve():
    rng = np.random.default_rng(2)
    points, weights = rng.normal(size=(4, 5, 3, 2)), rng.uniform(0.1, 9, (4, 5, 3))
    batch = PiecewiseBezier(points, X, weights)
    for found, curve in zip(batch.integrate(-0.5, 3), batch, strict=True):
        assert_allclose(found, quad_vec(curve, -0.5, 3, points=X)[0], atol=1e-13)


@pytest.mark.parametrize(
    ("weights", "a", "b"),
    [([1, 2], -2, 0), ([1, 2], -1, 0), ([2, 1], 1, 3), ([1, 2, 4], -1.7, -0.1)],
    ids=["in the middle", "at a limit", "after the domain", "double"],
)
def test_every_pole_is_seen(weights, a, b):
    curve = RationalBezierCurve(np.arange(len(weights)), weights)
    with pytest.warns(RuntimeWarning, match="pole"):
        assert np.isnan(curve.integrate(a, b))


def test_equal_weights_far_outside_the_domain():
    line = RationalBezierCurve(np.arange(13), [3] * 13)
    assert_allclose(line.integrate(0, 1e6), 6e12, 4 * EPS)


def test_a_denominator_that_cancels_outside_the_domain():
    n = 20  # at t = 3 its terms are 1e14 times their sum
    k = np.arange(n + 1.0)
    curve = RationalBezierCurve(np.ones(n + 1) + (k == 0), 380 + k * (k - 1))
    # It is 1 + (1 - t)^20 / (1 + t²).
    expected = quad_vec(lambda t: 1 + (1 - t) ** n / (1 + t * t), -2, 3, epsrel=1e-14)
    assert_allclose(curve.integrate(-2, 3), expected[0], 1e-13)


@pytest.mark.parametrize("gap", [1e-3, 1e-8])
def test_a_limit_beside_a_pole(gap):
    a = gap - 1  # of 2t / (1 + t); its nodes are rounded by eps / gap of their distance
    found = RationalBezierCurve([0, 1], [1, 2]).integrate(a, 0)
    assert_allclose(found, 2 * (np.log1p(a) - a), EPS / gap)


@pytest.mark.parametrize("points", ["random", "one that is not zero"])
def test_a_rational_curve_of_high_degree(points):
    n, rng = 700, np.random.default_rng(0)
    c = rng.uniform(1, 9, n + 1) if points == "random" else np.arange(n + 1) == n
    polynomial = BernsteinPolynomial(c)
    disguised = RationalBezierCurve([1, 1], [1, 3]) * polynomial
    a, b = [0, 0.1, 0.55], [1, 0.6, 0.56]
    assert_allclose(disguised.integrate(a, b), polynomial.integrate(a, b), n * 4 * EPS)


@pytest.mark.parametrize("ratio", [0.9, 1.01])
def test_geometric_weights_of_the_highest_degree(ratio):
    """They only reparametrise the line, to ratio t / (1 - t + ratio t)."""
    k = np.arange(2001)
    line = RationalBezierCurve(k / 2000, ratio ** (k - 1000.0))
    a, b = [0, 0, 0.3], [1, 1e-30, 0.9]
    expected = RationalBezierCurve([0, 1], [1, ratio]).integrate(a, b)
    assert_allclose(line.integrate(a, b), expected, 1e-13)


def test_a_denominator_that_is_lost_in_rounding_gives_nan():
    # It is (1 + t)^60, which at -1/2 is 1e-42 of its terms.
    j = np.arange(61)
    curve = RationalBezierCurve(j[:, None] % 3, 2.0**j)
    with pytest.warns(RuntimeWarning, match="cancellation outside the domain"):
        assert np.isnan(curve.integrate(-0.5, 0)).all()
