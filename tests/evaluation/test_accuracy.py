"""The promises of "auto" and "compensated", across the changes of kernel."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from exact import paper_curve, scaled_errors
from methods import every_method
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve

pytestmark = pytest.mark.usefixtures("instruction_set")

# Short binary fractions keep the exact arithmetic quick.
T = np.array([0, 3 / 1024, 27 / 64, 0.5, 45 / 64, 1])


def errors(points, weights, order, t=T, method="auto", **options):
    if weights is None:
        curve = BezierCurve(points)
    else:
        curve = RationalBezierCurve(points, weights)
    result = curve.taylor(t, order, method=method)
    return scaled_errors(result, points, t, weights, taylor=True, **options)


def rough_points(degree):
    points = paper_curve(degree)[0]
    points[:, 1] = (-1) ** np.arange(degree + 1) * (1 + points[:, 1] / 10)
    return points


@pytest.mark.parametrize(
    ("degree", "order"),
    [
        (5, 5), (6, 6), (23, 23), (24, 24), (70, 70), (71, 71), (80, 13), (80, 30),
        (100, 10), (100, 20), (100, 21), (100, 100), (768, 3), (769, 3), (1000, 3),
    ],
)  # fmt: skip
def test_polynomial_promise(degree, order):
    assert errors(rough_points(degree), None, order).max() <= 1e-12


@pytest.mark.parametrize(
    ("degree", "order"),
    [
        (150, 10), (150, 20), (150, 150), (300, 7), (300, 14), (300, 22), (300, 40),
        (768, 10), (1000, 5), (1000, 6),
    ],
)  # fmt: skip
def test_polynomial_promise_at_high_degrees(degree, order):
    assert errors(rough_points(degree), None, order, T[1:4]).max() <= 1e-12


@pytest.mark.parametrize(
    ("degree", "order"),
    [(7, 15), (7, 16), (30, 10), (50, 8), (100, 6), (40, 50), (40, 51), (1000, 3)],
)
@pytest.mark.parametrize("offset", [0, 1e8])
def test_rational_promise(degree, order, offset):
    points, weights = paper_curve(degree)
    assert errors(points + offset, weights, order).max() <= 1e-12


@pytest.mark.parametrize(
    ("degree", "order", "promise"),
    [(20, 40, 1e-12), (75, 22, 1e-12), (100, 18, 1e-12), (300, 11, 1e-10)],
)
@pytest.mark.parametrize("kind", ["alternating", "step"])
def test_the_last_orders_with_26_extra_bits(degree, order, promise, kind):
    index = np.arange(degree + 1)
    heavy = index % 2 if kind == "alternating" else index >= degree // 2
    weights = np.where(heavy, 2, 2 / 256)
    assert errors(rough_points(degree), weights, order, T[:4]).max() <= promise


@pytest.mark.parametrize("degree", range(6))
@pytest.mark.parametrize("members", [1, 11, 12])
@pytest.mark.parametrize("width", [2.0**-31, 2.0**-32, 3, 2.0**31, 2.0**32])
def test_low_degrees_in_either_form(degree, members, width):
    points = np.repeat(rough_points(degree)[:, None] + (0, 1e8), members, axis=1)
    t, domain = width * T[[3, 0, 5, 1, 4, 2]], (0, width)
    result = BezierCurve(points, domain=domain).derivatives(t, degree)[:, :, -1]
    assert scaled_errors(result, points[:, -1], t, domain=domain).max() <= 1e-14


def test_rational_degree_and_order_100():
    points, weights = paper_curve(100, 1)
    weights = np.ceil(weights * 128) / 128
    assert errors(points, weights, 100, T[3:4]).max() <= 1e-12


@pytest.mark.parametrize("degree", [1, 2, 10, 40])
@pytest.mark.parametrize("spread", [200, 1e4, 1e12])
@pytest.mark.parametrize("kind", ["random", "spike", "first", "alternating"])
def test_spread_weights(degree, spread, kind):
    index = np.arange(degree + 1)
    level = {
        "random": np.random.default_rng(degree).uniform(size=degree + 1),
        "spike": index == degree // 2,
        "first": index == 0,
        "alternating": index % 2,
    }[kind]
    weights = spread ** (level - 0.5)
    for order in (3, 10):
        assert errors(paper_curve(degree)[0], weights, order).max() <= 1e-12


@pytest.mark.parametrize("weights", [[1e-300, 1, 1e300], [1e300, 1e-300, 1e300]])
def test_weights_at_both_ends_of_the_range(weights):
    assert errors(paper_curve(2)[0], weights, 3, T[1:-1]).max() <= 1e-12


def test_nearly_equal_weights_above_the_degree():
    points, weights = paper_curve(3)
    for order in (8, 40):
        assert errors(points, 1 + 1e-12 * weights, order).max() <= 1e-12


def test_hopeless_cancellation_warns():
    # The denominator (1 + t)^40 has one root, which the least rounding scatters.
    curve = RationalBezierCurve(paper_curve(40)[0], 2.0 ** np.arange(41))
    with pytest.warns(RuntimeWarning, match="ill-conditioned"):
        curve.taylor(0.5, 400)


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize(("degree", "order"), [(1, 5), (3, 3), (20, 25), (50, 50)])
def test_compensated_promise(rational, degree, order):
    points, weights = paper_curve(degree)
    t = np.array([0, 0.002, 0.3, 1]) if degree < 50 else T[1:4]
    weights = weights if rational else None
    result = errors(points, weights, order, t, "compensated", forgive=2**-52)
    assert result.max() <= 1e-20


def test_compensated_beside_a_multiple_root_on_another_domain():
    # (t - 3)^5 on [0, 7]; doubles give noise for these values.
    coefficients = [(-3.0) ** (5 - k) * 4**k for k in range(6)]
    t = 3 + np.array([-1e-3, 3e-3])
    result = BernsteinPolynomial(coefficients, domain=(0, 7))(t, method="compensated")
    assert_allclose(result, [float((Fraction(x) - 3) ** 5) for x in t], rtol=1e-13)


@pytest.mark.parametrize("degree", [1021, 100_000, 1_000_000])
def test_a_line_of_high_degree(degree):
    t = np.array([0, 1e-300, 1e-7, 0.1, 0.5, 0.77, 1])
    result = BernsteinPolynomial(np.arange(degree + 1)).derivatives(t, 2)
    assert_allclose(result[0], degree * t, rtol=1e-14, atol=1e-250)
    assert_allclose(result[1], degree, rtol=1e-14)
    assert_array_equal(result[2], 0)


@pytest.mark.parametrize("spread", [None, 1, 6])
def test_degree_100_000(spread):
    n, t = 100_000, 0.3
    points, weights = paper_curve(n, 1)
    weights = np.ones(n + 1) if spread is None else weights**spread
    curve = RationalBezierCurve(points, weights) if spread else BezierCurve(points)
    window = range(27_500, 32_500)  # 17 standard deviations either way
    with mpmath.workdps(60):
        step = mpmath.mpf(10) ** -15

        def shares(x):
            terms = [mpmath.mpf(1)]
            for j in window[:-1]:
                terms.append(terms[-1] * x / (1 - x) * (n - j) / (j + 1))
            terms = np.array(terms) * weights[window]
            return terms / terms.sum()

        left, middle, right = (shares(t + k * step) for k in (-1, 0, 1))
        phi = [
            middle,
            (right - left) / (2 * step),
            (right - 2 * middle + left) / step**2,
        ]
        for got, row in zip(curve.derivatives(t, 2), phi, strict=True):
            assert abs(got[0] - row @ points[window, 0]) <= 1e-10 * sum(abs(row))


def test_taylor_to_order_300_at_degree_300():
    points = paper_curve(300, 1)[0]
    assert errors(points, None, 300, np.array([0.25])).max() <= 1e-14
    for method in ("de_casteljau", "geometric", "keep_degree"):
        assert np.isfinite(BezierCurve(points).taylor(T, 300, method=method)).all()


@pytest.mark.parametrize("degree", [24, 300, 5000])
def test_an_elevated_quadratic_has_no_higher_derivatives(degree):
    k = np.arange(degree + 1)
    square = BernsteinPolynomial(k * (k - 1) + 7)  # n (n - 1) t² + 7
    series = square.taylor(0.5, 300)
    assert_allclose(
        series[:3], degree * (degree - 1) * np.array([0.25, 1, 1]) + [7, 0, 0]
    )
    assert_array_equal(series[3:], 0)
    dented = BernsteinPolynomial(k * (k - 1) + (k == degree))
    top = dented(1.0, 20, method="compensated")
    assert_allclose(top, float(math.perm(degree, 20)))


def test_a_smooth_curve_of_high_degree_extrapolates():
    assert_allclose(BernsteinPolynomial(np.arange(101))([-0.1, 1.2]), [-10, 120], 1e-14)


def test_an_order_near_a_huge_degree():
    # The k-th derivative of t^n at the right end is n! / (n - k)! / width^k.
    n, k, width = 5000, 4000, 2750
    power = BernsteinPolynomial(np.arange(n + 1) == n, domain=(0, width))
    expected = float(Fraction(math.perm(n, k), width**k))
    assert_allclose(power(float(width), k), expected, rtol=1e-15)


def test_rational_order_1000():
    # t / (1 + t) on a wide domain, where the derivatives fit a double.
    curve = RationalBezierCurve([0, 0.5], [1, 2], domain=(0, 256))
    expected = -Fraction(math.factorial(1000), 256**1000) / Fraction(3, 2) ** 1001
    assert_allclose(curve(128, 1000), float(expected), rtol=1e-15)


def test_sums_of_positive_terms_keep_their_relative_accuracy():
    result = BernsteinPolynomial(np.arange(301) == 0)([0.25, 0.75])
    assert_allclose(result, [0.75**300, 0.25**300], rtol=1e-13)


def test_extrapolation_that_fits_only_at_the_end():
    cube = BernsteinPolynomial([0, 0, 0, 1e-300])
    assert_allclose(cube([1e200, -1e150]), [1e300, -1e150], rtol=1e-15)


@pytest.mark.parametrize("method", ["auto", "geometric"])
def test_overflow_warns_once_and_spares_the_rest(method):
    curve = BezierCurve(paper_curve(300)[0])
    with pytest.warns(RuntimeWarning, match="taylor") as caught:
        result = curve.derivatives([0.1, 0.9], 200, method=method)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isfinite(result[:100]).all()
    assert np.isinf(result[200]).all()


@every_method
@pytest.mark.parametrize("degree", [3, 10, 30, 1021])
def test_an_elevated_curve_outside_its_domain(method, degree):
    k, n = np.arange(degree + 1.0), degree
    curve = method.curve(np.column_stack([k, k * (k - 1)]), np.full(n + 1, 3.0))
    t = np.array([-1e40, -100, -40 / n, 1 + 40 / n, 1e6])
    c, zero = n * (n - 1), 0 * t
    expected = [[n * t, c * t * t], [n + zero, 2 * c * t], [zero, 2 * c + zero]]
    order = method.order(2)
    result = curve.derivatives(t, order, method=method.name)
    assert_allclose(result, np.swapaxes(expected, 1, 2)[: order + 1], rtol=1e-15)
