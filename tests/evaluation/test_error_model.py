"""The choice of precision, on the smooth and structured data that defeat samples."""

import math
from fractions import Fraction

import numpy as np
import pytest
from error_search import (
    MARGIN,
    promise,
    rough_points,
    search_polynomial,
    search_rational,
    weight_families,
)
from exact import exact_derivatives, paper_curve, polynomial_error, scaled_errors
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)
from bernstein._evaluation.auto.precise.long_decimals import rational_derivatives
from bernstein._evaluation.driver.normalise import NormalisedCurves
from bernstein._evaluation.error_model import difference_bits, nested_bits
from bernstein._evaluation.method_choice import choose_kernels

FAMILIES = list(weight_families(2))


def first_kernel(points, weights, order):
    shape = (len(points), 1, 1)
    curves = NormalisedCurves(
        np.reshape(points, (*shape, -1)), np.reshape(weights, shape), np.arange(2.0)
    )
    return choose_kernels("auto", 0, order, order, False, curves.traits(order))[
        0
    ].kernel


@pytest.mark.parametrize("cell", [(20, 9), (50, 15), (100, 6), (100, 90), (300, 4)])
def test_a_search_over_polynomials_leaves_a_margin(cell):
    worst = search_polynomial(*cell, 20, np.random.default_rng(cell))
    assert 0 < MARGIN * worst.error <= promise(cell[0])


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("cell", [(1, 8), (3, 3), (6, 6), (10, 2), (9, 10), (20, 10)])
def test_a_search_over_weights_leaves_a_margin(cell):
    worst = search_rational(*cell, 250, np.random.default_rng(cell))
    assert 0 < MARGIN * worst.error <= promise(cell[0])


def test_the_search_finds_the_errors_of_plain_doubles():
    rng = np.random.default_rng(0)
    assert search_rational(10, 10, 50, rng, "de_casteljau").error > 1e-11
    assert search_polynomial(60, 30, 5, rng, "geometric").error > 1e-11


@pytest.mark.parametrize(("degree", "order"), [(4, 2), (12, 5), (30, 3), (30, 15)])
def test_the_derived_growth_of_differences_is_a_close_upper_bound(degree, order):
    points = np.arange(degree + 1)
    least = min(
        exact_derivatives(points, Fraction(i, 16), order)[order][1] for i in range(9)
    )
    growth = math.perm(degree, order) * 2**order / least
    assert growth <= 2 ** difference_bits(degree, order) <= 1.5 * growth


@pytest.mark.parametrize(("degree", "order"), [(40, 3), (40, 16), (40, 30)])
def test_the_derived_damping_is_that_of_algorithm_2_2(degree, order):
    # The middle control vector of each wave, differenced and then elevated.
    j = np.arange(degree + 1)
    waves = np.exp(1j * np.outer(j, np.linspace(0, np.pi, 500)))
    middle = degree // 2
    shares = [
        math.comb(order, middle - i) * math.comb(degree - order, i)
        if i <= middle
        else 0
        for i in range(degree - order + 1)
    ]
    vectors = np.array(shares, float) @ np.diff(waves, order, axis=0) / sum(shares)
    bits = np.log2(np.abs(vectors).max() / 2**order) - np.log2(np.pi * degree) / 4
    expected = difference_bits(degree, order) + bits
    assert nested_bits(degree, order, True) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("degree", [3, 6, 10, 16])
def test_smooth_weights_on_a_dense_grid(family, degree):
    points = np.sin(np.arange(degree + 1.0) ** 2)
    weights, t = weight_families(degree)[family], np.linspace(0, 1, 401)
    curve = RationalBezierCurve(points, weights)
    identity = RationalBezierCurve(np.eye(degree + 1), weights)
    for order in (degree // 2, degree, degree + 4):
        # The grid is scanned with more digits, and its worst point is checked exactly.
        series = curve.taylor(t, order).reshape(order + 1, -1)
        gap = series - curve.taylor(t, order, method="compensated").reshape(
            series.shape
        )
        sensitivity = np.abs(identity.taylor(t, order)).sum(axis=-1)
        at = (np.abs(gap) / sensitivity).max(axis=0).argmax()
        errors = scaled_errors(series[:, at], points, [t[at]], weights, taylor=True)
        assert errors.max() <= 1e-13


@pytest.mark.parametrize(
    ("points", "weights", "t"),
    [
        (np.sin(np.arange(11.0) ** 2), np.linspace(2, 0.01, 11), 0.015),
        ((-1.0) ** np.arange(21), np.linspace(0.01, 2, 21), 1),
        (np.arange(13) % 2, [2] + [0.08] * 12, 1),
    ],
)
def test_weights_that_defeat_doubles_at_the_degree(points, weights, t):
    result = RationalBezierCurve(points, weights).derivatives(t, len(points) - 1)
    assert scaled_errors(result, points, [t], weights).max() <= 1e-13


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(
    ("degree", "method", "limit"), [(60, "auto", 1e-13), (36, "compensated", 1e-21)]
)
def test_weights_too_smooth_for_double_double(degree, method, limit):
    points, weights = paper_curve(degree)[0], weight_families(degree)["exactly linear"]
    settings, t = {"domain": (-1, 3)}, [-1, 2.5, -0.75]
    curve = RationalBezierCurve(points, weights, **settings)
    result = curve.derivatives(t, degree, method=method)
    errors = scaled_errors(result, points, t, weights, forgive=2**-52, **settings)
    assert errors.max() <= limit
    assert_array_equal(curve(t[2], degree, method=method), result[degree, 2])


def test_long_decimals_far_outside_the_domain_and_at_a_pole():
    points, weights = paper_curve(4)
    result = RationalBezierCurve(points, weights).derivatives([-1e25], 3)
    assert scaled_errors(result, points, [-1e25], weights).max() <= 1e-15
    # The denominator of this line is 1 + t.
    at_pole = rational_derivatives(
        [[0.0], [1.0]], [1.0, 2.0], (0.0, 1.0), -1.0, 1, False
    )
    assert not np.isfinite(at_pole).any()


@pytest.mark.parametrize(("degree", "order"), [(5, 5), (5, 20), (20, 10), (300, 2)])
def test_irregular_weights_stay_in_doubles(degree, order):
    assert first_kernel(*paper_curve(degree), order) == "auto.nested"


def test_one_hard_curve_decides_for_its_batch():
    points, weights = paper_curve(10, 1)
    batch = np.column_stack([np.ones(11), weights, np.linspace(2, 0.01, 11)])
    curves = RationalBezierCurve(np.stack([points] * 3, axis=1), batch)
    result = curves.derivatives([0.015], 12)
    for i in range(3):
        assert (
            scaled_errors(result[:, :, i], points, [0.015], batch[:, i]).max() <= 1e-13
        )


@pytest.mark.usefixtures("instruction_set")
def test_a_few_hard_curves_of_a_large_batch_are_evaluated_again():
    rng = np.random.default_rng(2)
    points, weights = rng.uniform(-1, 1, (11, 400, 2)), rng.uniform(1, 2, (11, 400))
    hard = {7: np.linspace(2, 0.01, 11), 399: np.linspace(0.01, 2, 11)}
    weights[:, list(hard)] = np.transpose(list(hard.values()))
    batch, t = RationalBezierCurve(points, weights), rng.permutation(33) / 32
    own = rng.uniform(size=400)
    own[list(hard)] = 1 / 64, 63 / 64
    shared, paired = batch.derivatives(t, 10), batch.derivatives(own, 10, paired=True)
    for i, w in hard.items():
        assert scaled_errors(shared[:, :, i], points[:, i], t, w).max() <= 1e-15
        assert scaled_errors(paired[:, i], points[:, i], [own[i]], w).max() <= 1e-15
    easy = batch[8:399]
    assert_array_equal(shared[:, :, 8:399], easy.derivatives(t, 10))
    assert_array_equal(paired[:, 8:399], easy.derivatives(own[8:399], 10, paired=True))
    spline = PiecewiseBezier(points, np.arange(401.0), weights=weights)
    result = spline.derivatives(np.arange(400) + own, 10)
    assert_array_equal(result[:, list(hard)], paired[:, list(hard)])


@pytest.mark.parametrize("degree", [769, 1000])
def test_extra_bits_reach_the_highest_promised_degree(degree):
    points, weights = np.cos(np.arange(degree + 1) * 1.5), 1 + np.arange(degree + 1) % 2
    assert (
        first_kernel(points, 1.0 * weights, 5) == "auto.precise.compensated:HEAD_TAIL"
    )
    curve, t = RationalBezierCurve(points, weights), [0.5, 0, 0.25, 0.01, 1e-200, 0.9]
    result = curve.derivatives(t, 5)
    assert scaled_errors(result[:, :2], points, t[:2], weights).max() <= 1e-13
    for i, parameter in enumerate(t):
        assert_array_equal(result[:, i], curve.derivatives(parameter, 5))


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(
    ("degree", "order"), [(100, 100), (300, 30), (1000, 10), (600, 600), (1100, 8)]
)
def test_one_high_order_of_a_polynomial(degree, order):
    points = rough_points(np.random.default_rng(degree), degree)
    domain, t = (0, 512), np.array([0, 128, 256])
    result = BernsteinPolynomial(points, domain=domain)(t, order)
    for value, at in zip(result, t.tolist(), strict=True):
        assert polynomial_error(value, points, at, order, domain) <= 1e-13


@pytest.mark.parametrize("setting", [True, False, "constant", "periodic"])
def test_low_orders_stay_in_the_nested_form_beside_high_ones(setting):
    points = paper_curve(100)[0]
    spline = PiecewiseBezier(points[:, None], [0, 1], extrapolate=setting)
    t = np.array([0.25, 0, 1, 0.875, -(2.0**-12), 3, np.nan])
    result = spline.derivatives(t, 9)
    assert_array_equal(result[:7, :4], spline.derivatives(t[:4], 6))
    assert scaled_errors(result[:, :2], points, t[:2]).max() <= 1e-13
    for k in range(10):
        assert_allclose(result[k], spline(t, k), rtol=1e-9)


@pytest.mark.usefixtures("instruction_set")
def test_high_orders_beside_an_end():
    points, t = paper_curve(64, 1)[0], [2.0**-30, 2.0**-79, 2.0**-81, 1 - 2.0**-53]
    result = BezierCurve(points).derivatives(t, 12)
    assert scaled_errors(result, points, t).max() <= 1e-13
    assert_allclose(*BezierCurve(points)([5e-324, 0.0], 12), rtol=1e-15)


@pytest.mark.usefixtures("instruction_set")
def test_high_orders_depend_on_nothing_but_their_own_curve_and_parameter():
    rng = np.random.default_rng(1)
    points = rng.uniform(-1, 1, (121, 40, 2)) * [1e-200, 1] + [0, 1e6]
    t = np.append(rng.uniform(size=36), [0, 1e-20, 1e-300, 1])
    batch = BezierCurve(points)
    together = batch.taylor(t, 40)
    assert_array_equal(together[0, -1], points[-1])
    assert_array_equal(batch.taylor(np.tile(t, 4), 40, workers=2)[:, :40], together)
    paired = batch.taylor(t, 40, paired=True)
    for i, parameter in enumerate(t):
        alone = BezierCurve(points[:, i]).taylor(parameter, 40)
        assert_array_equal(together[:, i, i], alone)
        assert_array_equal(paired[:, i], alone)
    errors = scaled_errors(alone[:, 0], points[:, -1, 0], [1], taylor=True)
    assert errors.max() <= 1e-13
