import pickle

import numpy as np
import pytest
from exact import paper_curve
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    Extremum,
    PiecewiseBezier,
    RationalBezierCurve,
)

DENSE = np.linspace(0, 1, 2001)


def norms(curve, t, nu):
    return np.hypot.reduce(curve(t, nu), axis=-1, initial=0)


@given(st.integers(0, 10**6), st.integers(0, 4))
def test_against_a_dense_search(seed, nu):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 10), rng.integers(1, 4)
    points = rng.integers(-2, 3, shape) if seed % 3 else rng.normal(size=shape)
    curve = BezierCurve(points)
    if seed % 2:
        curve = RationalBezierCurve(points, rng.uniform(0.01, 2, len(points)))
    t, value = curve.max_norm(nu)
    assert_allclose(value, norms(curve, t, nu), rtol=1e-11, atol=1e-11)
    assert value >= norms(curve, DENSE, nu).max() * (1 - 1e-11) - 1e-11


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_the_minimum_jerk_move(scale):
    move = BezierCurve(np.outer([0, 0, 0, 1, 1, 1], [3, 4]) * scale, domain=(1, 3))
    peaks = np.array([move.max_norm(nu) for nu in (0, 1, 2, 3, 5, 6, 10**20)])
    factors = np.array([1, 15 / 16, 10 / 3**0.5 / 4, 60 / 8, 720 / 32, 0, 0])
    assert_allclose(peaks[:, 1], 5 * scale * factors, rtol=1e-14)
    assert_allclose(abs(peaks[:4, 0] - 2), [1, 0, 3**-0.5, 1], atol=1e-14)


def test_the_speed_on_a_circle():
    # The angle is 4 arctan of an affine function of t, so it is fastest half-way.
    arc = RationalBezierCurve([(2, 0), (2, 2), (0, 2)], [1, 0.5**0.5, 1])
    assert_allclose(arc.max_norm().value, 2, rtol=1e-15)
    assert_allclose(arc.max_norm(1), (0.5, 8 * np.tan(np.pi / 8)), rtol=1e-14)


@pytest.mark.parametrize("stretch", [1e-40, 1e-9, 1e9, 1e40])
def test_a_peak_that_steep_weights_push_against_an_end(stretch):
    arch = RationalBezierCurve([(0, 0), (3, 4), (0, 0)], stretch ** np.arange(3))
    assert_allclose(arch.max_norm().value, 2.5, rtol=1e-14)


def test_coefficients_far_larger_than_the_values():
    # A Chebyshev polynomial of degree 30, and a bump that lifts one of its peaks.
    wave = BernsteinPolynomial.from_numpy(np.polynomial.Chebyshev.basis(30, [0, 1]))
    bump = BezierCurve([0, 1, 0.5, 0]).elevate_degree(27)
    curve = BezierCurve(np.c_[wave.coefficients, bump.control_points])
    t, value = curve.max_norm()
    assert value >= norms(curve, np.linspace(t - 0.2, t + 0.2, 40_001), 0).max() - 1e-7


@pytest.mark.parametrize("spread", [0, 1e-14, 1e-9, 1e-4])
@pytest.mark.parametrize(("degree", "nu"), [(2, 5), (3, 10), (5, 10), (15, 8)])
def test_a_derivative_that_nearly_cancels(degree, nu, spread):
    rng = np.random.default_rng(degree)
    weights = 1 + spread * rng.normal(size=(degree + 1, 12))
    points = np.sin(np.outer(np.linspace(0, 1, degree + 1), rng.uniform(1, 9, 12)))
    points[:, 4:] = rng.integers(-1, 2, (degree + 1, 8))
    curves = RationalBezierCurve(points[..., None], weights)
    proved = np.abs(curves.enclosure(nu, rtol=1e-12)).max(axis=(0, 2))
    assert_allclose(curves.max_norm(nu).value, proved, rtol=1e-11, atol=1e-300)


def test_a_high_derivative_of_smooth_coefficients():
    p = BernsteinPolynomial(np.exp(-(np.linspace(-1, 1.5, 61) ** 2)))
    for nu in (6, 9, 12):
        proved = np.abs(p.enclosure(nu, rtol=1e-12)).max()
        t, value = p.max_norm(nu)
        assert_allclose(value, proved, rtol=1e-11, atol=float(p.error_bound(t, nu)))


@pytest.mark.parametrize("step", [1, -1])
def test_both_sides_of_a_joint(step):
    # The speed rises to 2 at the joint, and is 1 beyond it.
    points = np.array([[0, 1], [0, 1.5], [1, 2]])[::step, ::step, None]
    assert_array_equal(PiecewiseBezier(points, [0, 1, 2]).max_norm(1), (1, 2))


def test_a_spline_against_scipy():
    rng = np.random.default_rng(0)
    spline = CubicSpline(rng.uniform(0.1, 1, 300).cumsum(), rng.normal(size=300))
    for nu in range(2):
        t = spline.derivative(nu + 1).roots(extrapolate=False)
        t = np.append(t, spline.x[[0, -1]])
        heights = abs(spline(t, nu))
        peak = PiecewiseBezier.from_scipy(spline).max_norm(nu)
        assert_allclose(peak, (t[heights.argmax()], heights.max()), rtol=1e-12)


def test_batches_and_scalar_functions():
    points, weights = paper_curve(4, 12)
    points = points.reshape(5, 2, 3, 2)
    batch = RationalBezierCurve(points, weights)
    each = [[RationalBezierCurve(p, weights).max_norm(2) for p in row]
            for row in np.moveaxis(points, 0, 2)]  # fmt: skip
    assert_allclose(np.stack(batch.max_norm(2), axis=-1), each, rtol=1e-13)
    assert BezierCurve(np.ones((3, 0, 2))).max_norm().value.shape == (0,)
    peak = BernsteinPolynomial([1, -7, 1]).max_norm()
    assert pickle.loads(pickle.dumps(peak)) == Extremum(0.5, 3)
    assert isinstance(peak.value, float)
    sums = BernsteinPolynomial([[1, 0], [-7, 0], [1, -2]])
    assert_array_equal(sums.max_norm(), [(0.5, 1), (3, 2)])


def test_limits():
    arc = RationalBezierCurve([(1, 0), (1, 1), (0, 1)], [1, 1, 1e50])
    with pytest.raises(ValueError, match="nu must be a non-negative integer"):
        arc.max_norm(-1)
    with pytest.raises(ValueError, match="these weights, must be at most 3, got 4"):
        arc.max_norm(4)
    with pytest.warns(RuntimeWarning, match="max_norm is too large"):
        assert BezierCurve([0, 1e300], domain=(0, 1e-20)).max_norm(1).value == np.inf
