"""Sums of high degree, against all their terms in 200 bits, scipy and closed forms."""

import gmpy2
import numpy as np
import pytest
from exact import paper_curve, scaled_errors
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import binom

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

pytestmark = pytest.mark.usefixtures("instruction_set")
EPS = np.finfo(float).eps


def full_sum(coefficients, t):
    """The sum of all terms, and the mean of |j - n t| over their magnitudes."""
    n = len(coefficients) - 1
    if t == 1:
        return coefficients[-1], 0.0
    with gmpy2.context(precision=200):
        t = gmpy2.mpfr(float(t))
        basis, total, size, spread = (1 - t) ** n, 0, 0, 0
        for j, c in enumerate(coefficients.tolist()):
            total, size = total + c * basis, size + abs(c) * basis
            spread += abs(c * (j - n * t)) * basis
            basis *= t / (1 - t) * (n - j) / (j + 1)
        return float(total), float(spread / size) if size else 0.0


def assert_relative_accuracy(coefficients, t):
    """The three roundings of t / (1 - t) change term j by 1.5 eps |j - n t|. A weight
    is rounded once for each block on its way, and so is a running sum; the fold and
    the table add ten roundings."""
    blocks = 20 * np.sqrt(len(coefficients)) / 32
    for found, x in zip(BernsteinPolynomial(coefficients)(t), t, strict=True):
        exact, spread = full_sum(coefficients, x)
        allowed = EPS * (1.5 * spread + blocks + 10) * abs(exact)
        assert abs(found - exact) <= allowed + 1e-305


@pytest.mark.parametrize("degree", [769, 1000, 1023, 1024, 4096, 50_000, 1_000_000])
@pytest.mark.parametrize("place", [0.0, 0.002, 0.3, 0.5, 0.9])
def test_tails_against_the_binomial_distribution(degree, place):
    """scipy is given the promise for these degrees, since its own error is unknown."""
    k = int(place * degree)
    near = place + np.linspace(-40, 40, 161) * np.sqrt(k + 1) / degree
    t = np.r_[near[(near > 0) & (near < 1)], np.geomspace(1e-290, 1, 80)]
    is_above = np.arange(degree + 1) > k
    for coefficients, expected in [
        (is_above, binom.sf(k, degree, t)),
        (~is_above, binom.cdf(k, degree, t)),
    ]:
        found, fits = BernsteinPolynomial(1.0 * coefficients)(t), expected > 1e-280
        assert_allclose(found[fits], expected[fits], rtol=1e-10)
        assert (found[~fits] < 2e-280).all()


@pytest.mark.parametrize("k", [1, 2, 4, 8, 15, 16, 17, 31, 32, 33, 64])
def test_a_power_of_t_underflows_no_sooner_than_its_term(k):
    degree = 1_000_000
    coefficients = np.zeros(degree + 1)
    coefficients[k] = 1
    t = np.array([1e-290, 1e-250, 1e-100]) ** (1 / k) * k / np.e / degree
    with gmpy2.context(precision=200):
        expected = [
            float(gmpy2.comb(degree, k) * x**k * (1 - x) ** (degree - k))
            for x in map(gmpy2.mpfr, t)
        ]
    found = BernsteinPolynomial(coefficients)(t)
    assert_allclose(found, expected, rtol=EPS * (1.5 * k + 12))


ONE_SIGN = {
    "bell": lambda rng, u: np.exp(-(((u - rng.random()) * 35) ** 2) / 2),
    "spikes": lambda rng, u: 1.0 * (rng.random(len(u)) < 0.002),
    "valley": lambda rng, u: -1.0 * (abs(u - rng.random()) > 0.2),
    "decades": lambda rng, u: 10 ** rng.uniform(-250, 15, len(u)),
    "plateau": lambda rng, u: np.where(abs(u - rng.random()) < 0.3, 1e-290, 1e12),
    "ramp": lambda rng, u: u**40,
}


@pytest.mark.parametrize("kind", ONE_SIGN)
@pytest.mark.parametrize("degree", [800, 3001])
def test_coefficients_of_one_sign_keep_their_relative_accuracy(kind, degree):
    rng = np.random.default_rng(degree)
    coefficients = ONE_SIGN[kind](rng, np.linspace(0, 1, degree + 1))
    assert_relative_accuracy(coefficients, np.r_[rng.random(6), 1e-5, 0.5, 1 - 1e-9])


@given(st.integers(769, 1500), st.floats(0, 1), st.floats(0, 1), st.floats(0, 1))
def test_any_run_of_ones_at_any_parameter(degree, a, b, t):
    u = np.linspace(0, 1, degree + 1)
    assert_relative_accuracy(1.0 * ((min(a, b) <= u) & (u <= max(a, b))), [t])


@pytest.mark.parametrize("degree", [769, 1056])
@pytest.mark.parametrize("rational", [False, True])
def test_derivatives_against_exact_arithmetic(degree, rational):
    points, weights = paper_curve(degree)
    weights = weights if rational else None
    curve = RationalBezierCurve(points, weights) if rational else BezierCurve(points)
    t = np.array([0, 2.0**-12, 0.25, 0.5, 0.625, 1 - 2.0**-7, 1])
    assert max(scaled_errors(curve.derivatives(t, 3), points, t, weights)) <= 1e-12


@pytest.mark.parametrize("degree", [20_000, 1_000_000])
def test_a_wave_has_a_closed_form(degree):
    """The coefficients z^j give (1 - t + t z)^n. The promise is 1e-10 of the sum of the
    basis' derivatives, which is about (4n)^(k/2) or more."""
    angle, t = 2.0 ** -int(np.log2(degree) / 2), np.arange(65) / 64
    wave = np.exp(1j * angle * np.arange(degree + 1))
    found = BezierCurve(np.c_[wave.real, wave.imag]).derivatives(t, 2) @ [1, 1j]
    with gmpy2.context(precision=200):
        step = gmpy2.exp(gmpy2.mpc(0, angle)) - 1
        for k, growth in enumerate([1, degree, degree * (degree - 1)]):
            expected = [
                complex(growth * step**k * (1 + x * step) ** (degree - k))
                for x in t.tolist()
            ]
            assert_allclose(found[k], expected, atol=1e-10 * degree ** (k / 2), rtol=0)


@pytest.mark.parametrize("degree", [900, 70_000])
@pytest.mark.parametrize("rational", [False, True])
def test_a_result_depends_on_its_parameter_alone(degree, rational):
    rng = np.random.default_rng(degree)
    points, _ = paper_curve(degree, 3)
    points[:, 1] = np.arange(degree + 1) > degree // 3
    weights = 1 + np.linspace(0, 1, degree + 1) ** 2
    curve = RationalBezierCurve(points, weights) if rational else BezierCurve(points)
    t = np.r_[rng.random(1200), 0, 1, 0.5, np.nan, rng.random(50) ** 30]
    whole, order = curve.derivatives(t, 1), np.argsort(t)
    assert_array_equal(curve.derivatives(t[order], 1, workers=2), whole[:, order])
    for i in range(len(t) - 90, len(t)):
        assert_array_equal(curve.derivatives(t[i], 1), whole[:, i])


def test_batches_and_splines_sum_as_their_members_do():
    rng = np.random.default_rng(0)
    points, t = rng.normal(size=(801, 70, 2)), rng.random(70)
    members = np.stack([BezierCurve(points[:, i])(t, 1) for i in range(70)], axis=1)
    assert_array_equal(BezierCurve(points)(t, 1), members)
    assert_array_equal(BezierCurve(points)(t, 1, paired=True), members.diagonal().T)
    x = np.round(t * 1024) % 1024 / 1024
    spline = PiecewiseBezier(points, np.arange(71))
    expected = BezierCurve(points)(x, 1, paired=True)
    assert_array_equal(spline(np.arange(70) + x, 1), expected)


def test_a_domain_of_four_doubles():
    """Its middle rounds to two thirds, beyond any window of the left side."""
    coefficients, start = paper_curve(50_000, 1)[0][:, 0], 2.0**53
    p = BernsteinPolynomial(coefficients, domain=(start, start + 6))
    expected = [full_sum(coefficients, x / 3)[0] for x in range(4)]
    assert_allclose(p(start + np.arange(0, 8, 2)), expected, atol=1e-12, rtol=0)


@pytest.mark.parametrize("degree", [481, 1500, 200_000])
@pytest.mark.parametrize("place", [0.0, 0.01, 0.5, 0.97])
def test_quantiles_of_the_binomial_tail(degree, place):
    """A level is missed by the promise of a value, relative to the nearer end."""
    k = int(place * degree)
    p = BernsteinPolynomial(1.0 * (np.arange(degree + 1) > k))
    lower, upper = np.geomspace(1e-280, 0.5, 40), 2.0 ** -np.arange(1, 50, 4)
    assert_allclose(binom.sf(k, degree, p.inverse(lower)), lower, rtol=1e-10)
    assert_allclose(binom.cdf(k, degree, p.inverse(1 - upper)), upper, rtol=1e-10)


def test_inverses_of_high_degree_with_weights_segments_and_members():
    rng = np.random.default_rng(0)
    c = np.cumsum(rng.random((601, 2, 3, 1)) ** 8, axis=0)
    c[:, 1] += c[-1, 0]
    c *= np.array([1, -1, 1e-9])[:, None]
    weights = rng.uniform(0.01, 2, c.shape[:-1])
    t = rng.uniform(0, 3, (50, 3))
    for f in (PiecewiseBezier(c, [0, 1, 3]), PiecewiseBezier(c, [0, 1, 3], weights)):
        y = f(t, paired=True)[..., 0]
        back = f(f.inverse(y, paired=True)[..., 0], paired=True)[..., 0]
        assert (abs(back - y) <= 1e-12 * abs(c).max(axis=(0, 1, 3))).all()
