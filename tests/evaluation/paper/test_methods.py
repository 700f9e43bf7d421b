"""One suite over every method and every instruction set, against exact arithmetic."""

import numpy as np
import pytest
from error_search import MARGIN, search_polynomial, search_rational
from exact import paper_curve, scaled_errors
from methods import METHODS, Method, every_method
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import RationalBezierCurve
from bernstein._core.instruction_set import kernel

pytestmark = pytest.mark.usefixtures("instruction_set")

T = np.array([0, 0.002, 0.3, 0.5, 0.502, 0.998, 1])


def worst(method, points, weights, t, order, **settings):
    curve = method.curve(points, weights, **settings)
    result = curve.derivatives(t, method.order(order), method=method.name)
    return scaled_errors(result, points, t, method.weights(weights), **settings).max()


def test_the_fixture_switches_the_kernels(instruction_set):
    assert kernel("_evaluation.auto.nested").__name__.endswith(instruction_set)


@every_method
@pytest.mark.parametrize("degree", [0, 1, 2, 3, 5, 10, 20])
def test_every_order_and_some_above_the_degree(method, degree):
    assert worst(method, *paper_curve(degree), T, min(degree + 3, 21)) <= 1e-11


@every_method
@pytest.mark.parametrize("dim", [1, 3, 4, 5, 11])
def test_dimensions(method, dim):
    assert worst(method, *paper_curve(4, dim), T, 3) <= 1e-13


@every_method
@pytest.mark.parametrize(
    "weights", [[0.7] * 5, [1, 2, 0.1, 2, 1]], ids=["equal", "symmetric"]
)
def test_weights_whose_derivatives_vanish(method, weights):
    assert worst(method, paper_curve(4)[0], weights, T, 6) <= 1e-12


@every_method
def test_another_domain(method):
    t = np.array([-1.3, -1, 0.2, 2.5, 2.9])
    assert worst(method, *paper_curve(6), t, 4, domain=(-1.3, 2.9)) <= 1e-13


@every_method
def test_far_from_the_origin(method):
    points, weights = paper_curve(7)
    assert worst(method, points + np.array([1e8, -1e12]), weights, T, 5) <= 1e-13


@every_method
@pytest.mark.parametrize("degree", [0, 1, 4, 30])
def test_extrapolation(method, degree):
    points, weights = paper_curve(degree)
    t = np.array([-1e6, -1, -0.01, -1e-17, 0.4, 1 + 2**-52, 1.3, 2, 50])
    assert worst(method, points, 1 + weights / 1000, t, 3) <= 1e-11


@every_method
def test_extrapolation_where_the_scheme_divides_by_zero(method):
    # For a quadratic, B_0 + B_1 = 0 at t = -1, and B_1 + B_2 = 0 at t = 2.
    t = np.array([-1.0, 2.0])
    assert worst(method, paper_curve(2)[0], np.ones(3), t, 2) <= 1e-14


@every_method
def test_counts_that_do_not_fill_a_vector(method):
    points, weights = paper_curve(5)
    t = np.random.default_rng(0).uniform(size=1100)
    order = method.order(3)
    curve = method.curve(points, weights)
    whole = curve.derivatives(t, order, method=method.name)
    errors = scaled_errors(whole[:, ::100], points, t[::100], method.weights(weights))
    assert errors.max() <= 1e-13
    for count in [*range(20), 31, 33, 47, 49, 287, 289, 600, 1025]:
        for part in (np.arange(count), np.argsort(t[:count])):
            result = curve.derivatives(t[part], order, method=method.name)
            assert_array_equal(result, whole[:, part])


@every_method
@pytest.mark.parametrize("degree", [1, 3, 40, 900])
def test_end_points_are_exact(method, degree):
    points, weights = paper_curve(degree, 3)
    points[0, 0], points[-1, 1], points[1:-1, 2] = 1e-300, 1e-310, 1e300
    curve = method.curve(points, weights, domain=(0.1, 0.7))
    assert_array_equal(curve([0.1, 0.7], method=method.name), points[[0, -1]])


@every_method
@pytest.mark.parametrize("degree", [3, 40, 900])
def test_a_constant_coordinate_is_exact(method, degree):
    points, weights = paper_curve(degree)
    points[:, 1] = 0.1
    t = np.append(T, [-0.001, 1.001])
    curve = method.curve(points, weights)
    result = curve.derivatives(t, method.order(4), method=method.name)[..., 1]
    assert_array_equal(result[0], 0.1)
    assert_array_equal(result[1:], 0)


@every_method
def test_one_order_and_taylor_coefficients(method):
    points, weights = paper_curve(6)
    curve, order = method.curve(points, weights), method.order(8)
    single = [curve(T, nu, method=method.name) for nu in range(order + 1)]
    assert scaled_errors(single, points, T, method.weights(weights)).max() <= 1e-12
    series = curve.taylor(T, order, method=method.name)
    errors = scaled_errors(series, points, T, method.weights(weights), taylor=True)
    assert errors.max() <= 1e-12


@every_method
@pytest.mark.parametrize(("degree", "count"), [(3, 5), (3, 150), (6, 150), (30, 70)])
def test_batches_equal_their_members(method, degree, count):
    rng = np.random.default_rng(count)
    points = rng.uniform(-1, 1, (degree + 1, count, 2))
    points[:, ::3] += 100
    weights = rng.uniform(0.5, 2, (degree + 1, count))
    t = rng.uniform(size=(2, count))
    options = {"order": method.order(2), "method": method.name}
    batch = method.curve(points, weights)
    shared = batch.derivatives(t, **options)
    paired = batch.derivatives(t, paired=True, **options)
    # At low degree "auto" has one form for a few curves, and another for many.
    copies = 12 if count >= 12 else 2
    for i in range(count):
        own = method.curve(points[:, [i] * copies], weights[:, [i] * copies])
        assert_array_equal(shared[..., i, :], own.derivatives(t, **options)[..., 0, :])
        alone = own.derivatives(t[:, [i] * copies], paired=True, **options)
        assert_array_equal(paired[:, :, i], alone[:, :, 0])


@every_method
@pytest.mark.parametrize("scale", [1e-300, 0.5, 1, 1e300])
def test_the_scale_of_weights_does_not_matter(method, scale):
    curve = method.curve([(0, 0), (0.5, 1), (1, 0)], scale * np.array([1, 2, 1]))
    expected = (0.5, 2 / 3 if method.rational else 0.5)
    assert_allclose(curve(0.5, method=method.name), expected, rtol=1e-15)


@every_method
@pytest.mark.parametrize(
    ("scale", "width"), [(1e300, 1e3), (1e-300, 1e-150), (1e308, 1e100), (1, 1e-100)]
)
def test_extreme_coordinates_and_domains(method, scale, width):
    points, weights = paper_curve(9)
    settings = {"domain": (0, width)}
    assert worst(method, scale * points, weights, T * width, 3, **settings) <= 1e-13


@pytest.mark.parametrize("name", ["auto", "de_casteljau", "recurrence", "leibniz"])
def test_derivatives_whose_taylor_coefficients_underflow(name):
    points, weights = [0, 1], [1, 1.01]
    result = RationalBezierCurve(points, weights).derivatives(T, 250, method=name)
    assert scaled_errors(result, points, T, weights).max() <= 1e-11


@pytest.mark.parametrize(("degree", "order"), [(2, 20), (3, 20), (20, 20)])
def test_the_recurrence_where_its_own_poles_dominate(degree, order):
    points, weights = paper_curve(degree)
    method = Method("recurrence", rational=True)
    assert worst(method, points, 1 + weights / 4, T[:3], order) <= 1e-11


@every_method
def test_the_promise_for_all_methods_against_a_search(method):
    rng = np.random.default_rng(0)
    if method.rational:
        worst = search_rational(3, method.order(3), 30, rng, method.name)
    else:
        worst = search_polynomial(20, 20, 30, rng, method.name)
    assert MARGIN * worst.error <= 1e-11


def test_each_name_runs_its_own_arithmetic():
    points, weights = paper_curve(12)
    t = np.linspace(0, 1, 50)
    for rational, order in [(False, 2), (True, 0), (True, 2)]:
        results = {
            method.name: method.curve(points, weights)(t, order, method=method.name)
            for method in METHODS
            if method.rational == rational and method.highest_order >= order
        }
        if order == 0:  # for a value, these two are the geometric scheme itself
            del results["fast_floater"], results["leibniz"]
        assert len({result.tobytes() for result in results.values()}) == len(results)
