import numpy as np
import pytest
from exact import paper_curve
from numpy.polynomial import Chebyshev
from numpy.testing import assert_allclose, assert_array_equal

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
