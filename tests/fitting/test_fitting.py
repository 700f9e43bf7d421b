import numpy as np
import pytest
from exact import paper_curve
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

from bernstein import BernsteinPolynomial, BezierCurve

RNG = np.random.default_rng(0)
ARCH = BezierCurve([(0, 0), (1, 3), (4, 3), (5, -1)])


def test_weighted_fit_against_numpy():
    x, y, weights = RNG.uniform(1, 5, (3, 80))
    p = BernsteinPolynomial.fit(x, y, 9, weights=weights)
    assert p.domain == (x.min(), x.max())
    assert_allclose(p(x), Chebyshev.fit(x, y, 9, w=weights)(x), rtol=1e-11)


@pytest.mark.parametrize("degree", [30, 80, 200])
def test_high_degrees_stay_stable(degree):
    x = np.linspace(1e6, 1e6 + 1, 1000)
    y = np.sin(9 * (x - 1e6))
    assert_allclose(BernsteinPolynomial.fit(x, y, degree)(x), y, atol=1e-12)


def test_given_parameters_recover_the_control_points():
    points, t = paper_curve(6, 3)[0], RNG.uniform(size=30)
    assert_allclose(
        BezierCurve.fit(BezierCurve(points)(t), 6, t=t).control_points, points
    )


def test_parameters_are_refined():
    points = ARCH(np.linspace(0, 1, 40) ** 2)
    assert BezierCurve.fit(points, 3).project(points).distance.max() < 1e-9


def test_fixed_ends_and_a_weightless_outlier():
    t = np.linspace(2, 4, 21)
    points, weights = ARCH(t / 2 - 1), np.ones(21)
    points[7], weights[7] = 100, 0
    curve = BezierCurve.fit(points, 3, t=t, weights=weights, fix_ends=True)
    assert_allclose(curve.control_points, ARCH.control_points)
    noisy = points + RNG.normal(size=points.shape)
    assert_array_equal(BezierCurve.fit(noisy, 4, fix_ends=True)([0, 1]), noisy[[0, -1]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BezierCurve.fit(np.eye(3), 3), "at least 4 points"),
        (lambda: BezierCurve.fit(np.empty((0, 2)), 0), "at least 1 points"),
        (lambda: BezierCurve.fit([(0, np.nan), (1, 1)], 1), "points must be finite"),
        (lambda: BezierCurve.fit(np.eye(3), 2, t=[0, 0, 1]), "distinct values of t"),
        (lambda: BezierCurve.fit(np.eye(3), 1, weights=[1, -1, 1]), "non-negative"),
        (lambda: BernsteinPolynomial.fit([0, 1], [1, 2, 3], 1), r"shape \(3,\)"),
        (lambda: BernsteinPolynomial.fit([0, np.inf], [1, 2], 1), "x must be finite"),
        (lambda: BernsteinPolynomial.fit([0, 1], [1, 2], 5000), "at most 2,000"),
    ],
)
def test_bad_data(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("span", [1e-3, 1e-6])
def test_the_fit_does_not_depend_on_the_unit_of_t(span):
    u = np.linspace(0, 1, 50)
    points = np.column_stack([np.cos(3 * u), np.sin(3 * u)])
    curve = BezierCurve.fit(points, 8, t=span * u)
    assert_allclose(curve(span * u), BezierCurve.fit(points, 8, t=u)(u), atol=1e-13)
    with pytest.warns(RuntimeWarning, match="leave domain out"):
        BernsteinPolynomial.fit(span * u, points, 8, domain=(0, 1))


@pytest.mark.parametrize("fix_ends", [False, True])
def test_a_point_without_weight_is_as_good_as_absent(fix_ends):
    points, weights = ARCH(np.linspace(0, 1, 30) ** 2), np.ones(30)
    expected = BezierCurve.fit(np.delete(points, 15, 0), 2, fix_ends=fix_ends)
    points[15], weights[15] = 50, 0
    curve = BezierCurve.fit(points, 2, weights=weights, fix_ends=fix_ends)
    assert_array_equal(curve.control_points, expected.control_points)


def test_a_constant_through_one_point():
    assert BernsteinPolynomial.fit([5], [2], 0)(5) == 2
    assert_array_equal(BezierCurve.fit([(1, 2)], 0, t=[-5])(-5), [1, 2])


def test_a_somewhat_wider_domain_serves():
    x = np.linspace(0.2, 0.8, 8)
    assert_allclose(
        BernsteinPolynomial.fit(x, np.sin(30 * x), 7, domain=(0, 1))(x), np.sin(30 * x)
    )
    assert BezierCurve.fit(np.sin(30 * x), 7, t=x).domain == (0, 1)
    line = BernsteinPolynomial.fit(
        [0, 1, 1e200], [0, 1, 0], 1, weights=[1, 1, 0], domain=(0, 1)
    )
    assert_allclose(line.coefficients, [0, 1], atol=1e-15)


PATHS = {
    "half circle": lambda u: np.c_[np.cos(np.pi * u), np.sin(np.pi * u)],
    "line": lambda u: np.c_[3 * u, u],
    "wave": lambda u: np.c_[3 * u, np.sin(6 * u) / 2],
    "corner": lambda u: np.c_[np.minimum(3 * u, 1.5), np.maximum(3 * u - 1.5, 0)],
    "helix": lambda u: np.c_[np.cos(4 * u), np.sin(4 * u), u],
}
FINE = np.linspace(0, 1, 600)


def length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


@pytest.mark.parametrize("degree", [5, 7])
def test_a_noisy_half_circle_grows_no_loop(degree):
    for seed in range(10, 25):
        noise = np.random.default_rng(seed).normal(0, 0.02, (50, 2))
        points = PATHS["half circle"](np.linspace(0, 1, 50)) + noise
        curve = BezierCurve.fit(points, degree)(FINE)
        assert cdist(curve, points).min(axis=1).max() < 0.1
        assert length(curve) == pytest.approx(np.pi, rel=0.05)


@pytest.mark.parametrize("spacing", [1, 1.4])
@pytest.mark.parametrize("degree", [5, 8, 11])
def test_a_sharp_corner_is_not_turned_by_a_loop(degree, spacing):
    x = np.linspace(0, 1, 20) ** spacing
    points = np.c_[x, abs(2 * x - 1)]
    assert BezierCurve.fit(points, degree).length() < 1.05 * np.sqrt(5)


@given(
    st.sampled_from(sorted(PATHS)),
    st.integers(6, 16),
    st.sampled_from([25, 60, 150]),
    st.sampled_from([0.003, 0.02, 0.05]),
    st.booleans(),
    st.integers(0, 999),
)
def test_a_fit_stays_with_noisy_points(path, degree, count, noise, fix_ends, seed):
    exact = PATHS[path](np.linspace(0, 1, count))
    points = exact + np.random.default_rng(seed).normal(0, noise, exact.shape)
    curve = BezierCurve.fit(points, degree, fix_ends=fix_ends)(FINE)
    spacing = length(exact) / (count - 1)
    assert cdist(curve, points).min(axis=1).max() < spacing + 3 * noise
    assert length(curve) < 1.1 * length(exact) + 6 * noise
    # It has not bought that by leaving the points.
    assert cdist(curve, points).min(axis=0).mean() < 2 * noise + 0.005


@pytest.mark.parametrize("count", [7, 12, 60])
@pytest.mark.parametrize("spacing", [1, 1.3])
@pytest.mark.parametrize(
    "net",
    [
        ARCH.control_points,
        [(0, 0), (3, 2), (-1, 2), (2, 0)],  # a loop of its own
        [(0, 0, 0), (1, 2, 0), (2, -1, 1), (3, 1, 3), (5, 0, 2)],
    ],
)
def test_exact_points_are_met(net, spacing, count):
    points = BezierCurve(net)(np.linspace(0, 1, count) ** spacing)
    assert BezierCurve.fit(points, len(net) - 1).project(points).distance.max() < 1e-9


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_degree_plus_one_points_are_interpolated(degree):
    for seed in range(5):
        points = np.random.default_rng(seed).normal(size=(degree + 1, 2))
        assert BezierCurve.fit(points, degree).project(points).distance.max() < 1e-9


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_repeated_points_at_any_scale(scale):
    points = scale * np.repeat([(0, 0), (1, 2), (3, 2)], 4, axis=0)
    curve = BezierCurve.fit(points, 5) / scale
    assert curve.project(points / scale).distance.max() < 1e-9
    assert curve.length() < 1.3 * length(points / scale)
    assert_array_equal(BezierCurve.fit(points[:4], 2).control_points, 0)


def test_a_given_domain_is_kept():
    t = np.linspace(0.2, 0.7, 20)
    wide = BezierCurve.fit(ARCH(t), 3, t=10 * t, domain=(0, 10))
    assert wide.domain == (0, 10)
    assert_allclose(wide.control_points, ARCH.control_points, atol=1e-12)
    assert BezierCurve.fit(ARCH(t), 3, t=t, domain=(0.2, 0.7)).domain == (0.2, 0.7)
    assert_allclose(
        BezierCurve.fit(ARCH(t), 3, domain=(2, 5))([2, 5]), ARCH([0.2, 0.7])
    )
    with pytest.warns(RuntimeWarning, match="range of t; leave domain out"):
        BezierCurve.fit(np.sin(20 * t), 9, t=t, domain=(0, 1e6))


@pytest.mark.parametrize("degree", [1, 2, 5])
def test_fixed_ends_inside_a_wider_domain(degree):
    t, points = np.linspace(1, 3, 20), RNG.normal(size=(20, 2))
    wide = BezierCurve.fit(points, degree, t=t, fix_ends=True, domain=(0, 5))
    assert_allclose(wide(t), BezierCurve.fit(points, degree, t=t, fix_ends=True)(t))
