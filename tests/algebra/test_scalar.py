from fractions import Fraction

import numpy as np
import pytest
from exact_algebra import value
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import betaincinv

from bernstein import BernsteinPolynomial, PiecewiseBezier, RationalBezierCurve

EPS = np.finfo(float).eps
X = np.linspace(0, 10, 14)
WAVE = CubicSpline(X, np.sin(X), extrapolate=False)
SHAPES = {
    "random": lambda rng, n: np.sort(rng.normal(size=n + 1)),
    "falling, far from zero": lambda rng, n: 1e6 - np.sort(rng.random(n + 1)),
    "step": lambda rng, n: 1.0 * (np.arange(n + 1) > rng.integers(n)),
    "steep": lambda rng, n: np.cumsum(10 ** rng.uniform(-20, 20, n + 1)),
    "tiny": lambda rng, n: np.sort(rng.random(n + 1)) * 1e-300,
    "huge": lambda rng, n: np.sort(rng.uniform(-1, 1, n + 1)) * 1.7e308,
}


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", [1, 2, 3, 7, 24])
def test_the_residual_of_an_inverse(shape, degree):
    rng = np.random.default_rng(degree)
    c = SHAPES[shape](rng, degree)
    p = BernsteinPolynomial(c)
    levels = p(np.append(rng.random(8), [1e-9, 0.5, 1 - 1e-9])).clip(c.min(), c.max())
    for y, t in zip(levels, p.inverse(levels), strict=True):
        # Within two units of t, the function comes within a few roundings of y.
        ends = [value(c, min(max(t + k * np.spacing(t), 0), 1)) for k in (-2, 2)]
        slack = 4 * Fraction(EPS) * value(np.abs(c), t)
        assert min(ends) - slack <= Fraction(y) <= max(ends) + slack
    assert_array_equal(p.inverse(c[[0, -1]]), [0, 1])


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(
    ("degree", "k"), [(5, 3), (60, 1), (480, 240), (481, 100), (2000, 1200)]
)
def test_quantiles_of_beta_distributions(degree, k):
    cdf = BernsteinPolynomial(np.arange(degree + 1) >= k)
    y = np.append(np.linspace(0, 1, 41), 10.0 ** np.arange(-100, 0, 9))
    # In the tails scipy itself is off by 1e-13.
    assert_allclose(cdf.inverse(y), betaincinv(k, degree + 1 - k, y), rtol=1e-12)


@pytest.mark.parametrize("degree", [1, 2, 10, 970])
def test_the_deepest_tail(degree):
    power, y = BernsteinPolynomial([0] * degree + [1]), 10.0 ** np.arange(-300, 0, 5)
    assert_allclose(power.inverse(y) ** degree, y, rtol=4 * degree * EPS)


def test_an_inverse_where_the_derivative_vanishes():
    t = BernsteinPolynomial([0, 1])
    for centre in (0.5, 0.3):
        p = (t - centre) ** 3  # its coefficients are not monotone
        y = np.array([-1e-3, -1e-12, -1e-20, 0, 1e-30, 1e-9])
        assert_allclose(p(p.inverse(y)), y, rtol=0, atol=EPS)


def test_levels_outside_the_range_and_the_ends_of_a_domain():
    p = BernsteinPolynomial([5, 4, 1], domain=(0.1, 0.7))
    y = [5, 1, np.nextafter(5, 6), np.nextafter(1, 0)]
    assert_array_equal(p.inverse(y), [0.1, 0.7] * 2)
    assert np.isnan(p.inverse([5 + 1e-13, 1 - 1e-14, np.inf, -np.inf, np.nan])).all()
    assert_array_equal(BernsteinPolynomial([2]).inverse([2, 3]), [0, np.nan])
    assert p.inverse([]).shape == (0,)
    assert isinstance(p.inverse(3), float)


@pytest.mark.usefixtures("instruction_set")
def test_inverses_of_a_batch():
    rng = np.random.default_rng(0)
    c = np.sort(rng.random((3, 6, 7)), axis=1)
    c[:, 0], c[:, -1], y = 0, 1, rng.random((2, 5))
    c[1] = 1 - c[1]
    batch = BernsteinPolynomial(c, axis=1)
    every = batch.inverse(y)
    assert every.shape == batch(y).shape
    assert_array_equal(every[1, :, :, 4], batch[1, 4].inverse(y))
    for levels in (rng.random((3, 7)), rng.random((4, 1, 7)), 0.3):
        t = batch.inverse(levels, paired=True)
        assert_allclose(batch(t, paired=True), np.broadcast_to(levels, t.shape))
    t = batch[:, :1].inverse(y[0], paired=True)
    assert_array_equal(t, every[:, 0, :, 0])
    with pytest.raises(ValueError, match="must broadcast against the batch"):
        batch.inverse(y, paired=True)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (BernsteinPolynomial([3, -5, 3]), "this one turns back from t = 0 to t = 0.5"),
        (BernsteinPolynomial([0, 1.0001, 1]), "from t = 0.9999 to t = 1"),
        (BernsteinPolynomial([[0, 0], [1, 3], [2, 2]]), r"at index \(1,\)"),
        (PiecewiseBezier([[0, 1], [2, 3]], [0, 4, 5]), "in its jump at t = 4"),
        (PiecewiseBezier([[0], [2], [1]], [0, 1], [[1], [2], [1]]), "from t = 0.6"),
        (PiecewiseBezier(np.ones((2, 1, 2)), [0, 1]), "needs a scalar function"),
    ],
)
def test_what_has_no_inverse(function, message):
    with pytest.raises(ValueError, match=message):
        function.inverse(1)


def test_quantiles_of_a_piecewise_distribution():
    cdf = PiecewiseBezier([[0, 0.25, 0.5], [0.25, 0.25, 1]], [0, 1, 2, 4])
    assert_array_equal(
        cdf.inverse([0, 0.125, 0.25, 0.3, 0.5, 0.75, 1]), [0, 0.5, 1, 2, 2, 3, 4]
    )
    assert_array_equal((-cdf).inverse([-0.25, -0.75]), [1, 3])


@given(st.integers(2, 40), st.booleans(), st.integers(0, 99))
def test_the_inverse_of_a_monotone_spline(points, is_rational, seed):
    rng = np.random.default_rng(seed)
    x, y = np.cumsum(rng.uniform(0.1, 1, (2, points)), axis=1)
    f = PiecewiseBezier.from_scipy(PchipInterpolator(x, y))
    if is_rational:
        rising = np.sort(f.control_points, axis=0)  # then any weights are monotone
        f = PiecewiseBezier(rising, x, rng.uniform(0.1, 9, (4, points - 1)))
    levels = rng.uniform(y[0], y[-1], 50)
    assert_allclose(f(f.inverse(levels)), levels, rtol=1e-12)
    assert_array_equal(f.inverse(y[:-1]), x[:-1])


def test_the_queries_of_a_scalar_spline():
    f, t = PiecewiseBezier.from_scipy(WAVE), np.linspace(0, 10, 33)
    assert_allclose(f.roots(), WAVE.roots(), atol=1e-14)
    for found in (f.solve(0.3), f.solve(y=0.3), f.solve(value=0.3, coordinate=0)):
        assert_allclose(found, WAVE.solve(0.3))
    extremes = WAVE(WAVE.derivative().roots())
    assert_allclose(f.bounds(), [extremes.min(), extremes.max()])
    assert_allclose((f**3)(t), WAVE(t) ** 3, atol=1e-14)
    ratio = PiecewiseBezier(f.control_points, X, 2 + f.control_points)
    assert_allclose((ratio**3)(t), ratio(t) ** 3, atol=1e-14)
    assert_array_equal((ratio**0)(t), 1)


def test_roots_at_joints():
    f = PiecewiseBezier([[1, 0, 0, 1, -1], [0, 0, 1, 1, -2]], range(6))
    assert_array_equal(f.roots(), [1, 2])
    seam = PiecewiseBezier([[-1, 1e-17], [-1e-17, 1]], range(3))
    assert_array_equal(seam.roots(), [1])
    assert BernsteinPolynomial([1e-20, 1]).roots().size == 0


def test_compositions_of_splines():
    f, t = PiecewiseBezier.from_scipy(WAVE), np.linspace(0, 10, 333)
    p = BernsteinPolynomial([0, 19, 2], domain=(0, 10)) * 0.9
    for outer, inner in [(p, f), (f, p), (f, 5 + 4 * f), (f, f**0 * X[3])]:
        both = outer.compose(inner)
        assert isinstance(both, PiecewiseBezier)
        assert_allclose(both(t), outer(inner(t), extrapolate=True), atol=1e-13)
    identity = PiecewiseBezier([X[:-1], X[1:]], X)
    assert_array_equal(f.compose(identity).breakpoints, X)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda curve: curve.roots(), "needs a scalar function"),
        (lambda curve: curve.bounds(), r"coordinate\(i\)"),
        (lambda curve: curve**2, "needs a scalar function"),
        (lambda curve: curve.solve(1), "needs a coordinate"),
        (lambda curve: curve.solve(), "needs one value"),
        (lambda curve: curve.solve(1, 0, y=1), "needs one value"),
    ],
)
def test_a_plane_curve_is_not_scalar(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(PiecewiseBezier(np.ones((2, 1, 2)), [0, 1]))


@pytest.mark.parametrize("degree", [4, 41])
def test_a_monotone_ratio_with_unsorted_points(degree):
    t = BernsteinPolynomial([0, 1])
    below = (1 + t).elevate_degree(degree - 1)
    for dip, is_monotone in ((0, True), (1e-6, False)):
        above = (((t - 0.4) ** 3 - dip * t) * (1 + t)).elevate_degree(degree - 4)
        weights = below.coefficients[:, None]
        f = PiecewiseBezier(above.coefficients[:, None] / weights, [0, 1], weights)
        if is_monotone:
            assert_allclose(f.inverse([-0.008, 0.027]), [0.2, 0.7])
        else:
            with pytest.raises(ValueError, match=r"t = 0\.399423 to t = 0\.400577"):
                f.inverse(0)


def test_the_queries_of_a_scalar_rational_curve():
    quarter = RationalBezierCurve([(1, 0), (1, 1), (0, 1)], [1, 1, 2])
    x, y = quarter.coordinate(0), quarter.coordinate(1)  # y = 2t / (1 + t²)
    assert_allclose(y.inverse([0, 0.6, 0.8, 1]), [0, 1 / 3, 0.5, 1], 4 * EPS)
    assert_allclose((x - y).roots(), [2**0.5 - 1], 4 * EPS)
    assert_allclose(y.solve(0.8), [0.5], 4 * EPS)
    assert_allclose(quarter.solve(0.8, coordinate=1), [0.5], 4 * EPS)
    assert_allclose(quarter.dot((1, 1)).bounds(), (1, 2**0.5), 4 * EPS)
    assert_allclose((y**3)(0.5), 0.8**3, 8 * EPS)
    with pytest.raises(ValueError, match="needs a scalar function"):
        quarter.bounds()


@pytest.mark.usefixtures("instruction_set")
def test_monotone_coefficients_are_inverted_at_any_degree():
    k = np.arange(30_001.0)
    square = BernsteinPolynomial(k * (k - 1) / (k[-1] * k[-2]))
    y = np.array([0, 1e-30, 0.01, 0.25, 0.81, 1])
    assert_allclose(square.inverse(y), np.sqrt(y), 1e-14)
    assert_allclose((-square).inverse(-y), np.sqrt(y), 1e-14)
    with pytest.raises(ValueError, match="limited to degree 2,000"):
        BernsteinPolynomial(k + 2 * (k % 2)).inverse(1)


@pytest.mark.parametrize("degree", [1, 5, 60, 500])
@pytest.mark.parametrize("shape", SHAPES)
def test_an_inverse_depends_on_its_level_alone(shape, degree):
    rng = np.random.default_rng(degree)
    p = BernsteinPolynomial(SHAPES[shape](rng, degree))
    y = np.append(p(rng.random(297) ** 4), [p(0.0), p(1.0), np.nan])
    parts = [p.inverse(part) for part in np.split(y, 20)]
    assert_array_equal(p.inverse(y), np.concatenate(parts))
