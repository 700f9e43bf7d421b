import math
import pickle
from fractions import Fraction

import exact_algebra
import numpy as np
import pytest
from exact import paper_curve
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad_vec
from scipy.interpolate import BPoly

from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve, basis

DOMAIN = (-1.0, 3.0)
T = np.linspace(*DOMAIN, 17)


def curve_of(kind, degree, seed=0):
    points, weights = paper_curve(degree, seed=seed)
    if kind is RationalBezierCurve:
        return kind(points, 0.3 + weights, domain=DOMAIN)
    return kind(points[:, 0] if kind is BernsteinPolynomial else points, domain=DOMAIN)


kinds = st.sampled_from([BernsteinPolynomial, BezierCurve, RationalBezierCurve])
degrees, seeds = st.integers(0, 9), st.integers(0, 1000)
curves = st.builds(curve_of, kinds, degrees, seeds)
planar = st.builds(
    curve_of, st.sampled_from([BezierCurve, RationalBezierCurve]), degrees, seeds
)
polynomials = st.builds(curve_of, st.just(BernsteinPolynomial), degrees, seeds)


def assert_close(actual, desired, tolerance=1e-13):
    assert_allclose(
        actual, desired, atol=tolerance * (1 + np.abs(desired).max()), rtol=0
    )


@given(curves, st.integers(0, 4))
def test_derivative(curve, nu):
    derivative = curve.derivative(nu)
    assert type(derivative) is type(curve)
    assert_close(derivative(T), curve(T, nu), 1e-12)


@pytest.mark.parametrize("weights", [[1, 1, 2, 2], [3, 3, 3, 3], [1, 2, 2, 1]])
def test_a_rational_derivative_with_equal_neighbours(weights):
    curve = RationalBezierCurve(paper_curve(3)[0] + 1e8, weights, domain=DOMAIN)
    assert_close(curve.derivative(2)(T), curve(T, 2))


def test_antiderivative_and_integral_against_scipy():
    curve = curve_of(BezierCurve, 6)
    reference = BPoly(curve.control_points[:, None], DOMAIN)
    assert_close(curve.antiderivative(3)(T), reference.antiderivative(3)(T))
    for a, b in [DOMAIN, (2, 0.5), (-2, 4), (1, 1)]:
        assert_close(curve.integrate(a, b), reference.integrate(a, b))
    assert np.isnan(curve.integrate(-2, 0, extrapolate=False)).all()


def test_a_rational_integral():
    curve = curve_of(RationalBezierCurve, 7)
    assert_close(curve.integrate(-0.5, 3), quad_vec(curve, -0.5, 3, epsrel=1e-14)[0])
    with pytest.warns(RuntimeWarning, match="tolerance"):
        RationalBezierCurve([0, 1], [1, 2]).integrate(-3, 0)


@given(planar, planar, polynomials)
def test_curves_add_and_scale(a, b, p):
    assert_close((a + b)(T), a(T) + b(T))
    assert_close((a - b)(T), a(T) - b(T))
    assert_close((p * a)(T), p(T)[:, None] * a(T))
    assert_close(((1, 2) - np.float64(3) * a / 2)(T), (1, 2) - 1.5 * a(T))
    assert isinstance(a + b, RationalBezierCurve) == (
        RationalBezierCurve in map(type, (a, b))
    )


@given(polynomials, polynomials, st.integers(0, 4))
def test_polynomial_arithmetic(p, q, k):
    assert_close((p * q - 2 + -q)(T), p(T) * q(T) - 2 - q(T))
    assert_close((p**k)(T), p(T) ** k)
    assert_close(p.compose(q)(T), p(q(T)))


def test_degrees_700_and_450():
    p, q = curve_of(BernsteinPolynomial, 700), curve_of(BernsteinPolynomial, 450)
    assert_close((p * q)(T), p(T) * q(T))
    assert_close((p + q)(T), p(T) + q(T))
    assert_close(p.elevate_degree(450)(T), p(T))


def test_a_product_against_exact_arithmetic():
    a, b = paper_curve(40, 1)[0][:, 0], paper_curve(25, 1)[0][:, 0]
    product = BernsteinPolynomial(a * 1e300) * BernsteinPolynomial(b * 1e-290)
    exact = exact_algebra.rounded(exact_algebra.product(a * 1e300, b * 1e-290))
    assert_allclose(product.coefficients, exact, rtol=1e-13)


def test_batches_broadcast():
    rng = np.random.default_rng(0)
    curves = BezierCurve(rng.normal(size=(5, 4, 2)), axis=1)
    factors = BernsteinPolynomial(rng.normal(size=(3, 5)))
    t = np.linspace(0, 1, 7)
    assert_close((factors * curves)(t), factors(t).T[..., None] * curves(t))
    assert_close((curves + BezierCurve([(0, 0), (1, 1)]))(t), curves(t) + t[:, None])
    assert curves.split(0.3)[0].derivative().control_points.shape == (5, 3, 2)
    assert curves.integrate(0, 1).shape == (5, 2)
    assert_array_equal(np.shape(factors.bounds()), (2, 5))


@given(curves, st.integers(0, 6))
def test_elevation_and_back(curve, by):
    elevated = curve.elevate_degree(by)
    assert elevated.degree == curve.degree + by
    assert_close(elevated(T), curve(T))
    if not isinstance(curve, RationalBezierCurve) and curve.degree:
        assert_close(elevated.reduce_degree(by)(T), curve(T))


def test_reduction_is_the_best_in_l2():
    p = BernsteinPolynomial(paper_curve(9, 1)[0][:, 0])
    error = p - p.reduce_degree(4)
    assert_array_equal(error([0, 1]), 0)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    t = (nodes + 1) / 2
    assert_close((weights * error(t)) @ basis(5, t)[:, 1:-1], np.zeros(4), 1e-15)


def test_split_keeps_ends_and_joint():
    points = [(-103, -231), (-61, -240), (-31.009, -245), (6, -245)]
    left, right = BezierCurve(points).split(0.386637)
    assert_array_equal(right.control_points[-1], (6, -245))
    assert_array_equal(
        left.control_points[[0, -1]], [points[0], right.control_points[0]]
    )
    assert (left.domain, right.domain) == ((0, 0.386637), (0.386637, 1))


@given(curves, st.floats(-1, 0.9), st.floats(1, 3))
def test_restrict(curve, a, b):
    part, t = curve.restrict(a, b), np.linspace(a, b, 7)
    assert_close(part(t), curve(t))
    if b < 3:
        assert_array_equal(part(b), curve.restrict(b, 3)(b))


@given(planar)
def test_reverse_and_transform(curve):
    assert_close(curve.reverse()(T), curve(T[::-1]))
    matrix = np.arange(6).reshape(3, 2)
    assert_close(curve.transform(matrix, (1, 2, 3))(T), curve(T) @ matrix.T + (1, 2, 3))
    assert not curve.transform(2).control_points.flags.writeable


def test_hermite():
    start, end = paper_curve(4, 3)[0], paper_curve(1, 3)[0]
    curve = BezierCurve.from_derivatives(start, end, domain=DOMAIN)
    assert curve.degree == 6
    assert_close(curve.derivatives(-1, 4), start)
    assert_close(curve.derivatives(3, 1), end)


@given(st.floats(-20, 20), st.floats(-1, 1) | st.sampled_from([-1, 1 / 3, 0.5, 1]))
def test_arcs(start, turns):
    end = start + 2 * math.pi * turns
    arc, t = RationalBezierCurve.arc((1, -2), 3, start, end), np.linspace(0, 1, 41)
    radii = arc(t) - (1, -2)
    assert_allclose(np.hypot(*radii.T), 3, rtol=3e-15)
    assert_close(
        np.unwrap(np.angle(radii @ (1, 1j) / np.exp(1j * start)))[-1], end - start
    )
    assert_close((radii * arc.derivative()(t)).sum(axis=1), 0, 1e-12)
    if abs(turns) > 0.01:
        assert_allclose(arc.curvature(t), np.sign(turns) / 3, rtol=1e-10)


@pytest.mark.parametrize("start", [1e4, 1e9])
def test_a_full_circle_from_a_large_angle(start):
    circle = RationalBezierCurve.arc((0, 0), 1, start, start + 2 * np.pi)
    assert_close(np.linalg.norm(circle(np.linspace(0, 1, 50)), axis=1), 1, 1e-15)


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
@pytest.mark.parametrize(("a", "b"), [(-1, 0.3), (0.3, 3), (2.9, 2.91), (-7, -2)])
@pytest.mark.parametrize("degree", [0, 1, 4, 9])
def test_the_coefficients_of_a_part_are_rounded_once(degree, a, b, scale):
    whole = curve_of(BernsteinPolynomial, degree) * scale
    limits = [(Fraction(t) + 1) / 4 for t in (a, b)]
    exact = exact_algebra.restricted(whole.coefficients, *limits)
    assert_array_equal(whole.restrict(a, b).coefficients, exact_algebra.rounded(exact))


@pytest.mark.parametrize("n", [3, 50, 3000])
def test_an_elevated_polynomial_beyond_its_domain(n):
    k = np.arange(n + 1.0)
    square = BernsteinPolynomial(k * (k - 1), domain=(0, 3))  # n (n - 1) t² / 9
    c = n * (n - 1) / 9
    assert_allclose(square.integrate(-10, 20), 3000 * c, rtol=1e-14)
    assert_allclose(square.restrict(-10, 20)([5, 20]), [25 * c, 400 * c], rtol=1e-12)
    if n <= 1000:
        assert_allclose(square.compose(100).coefficients, [1e4 * c], rtol=1e-14)


def test_a_part_that_grows_to_the_edge_of_the_range():
    power = BernsteinPolynomial([0] * 100 + [1])
    assert_allclose(power.integrate(0, 200), 200.0**101 / 101, rtol=1e-13)
    assert_array_equal(
        BezierCurve([0, 1]).restrict(0, 1e305).control_points, [0, 1e305]
    )


def test_composition_with_constants():
    flat = BernsteinPolynomial([1.1] * 31).compose(BernsteinPolynomial([0, 3]))
    assert_array_equal(flat.coefficients, 1.1)
    assert BernsteinPolynomial([1, -2, 3]).compose(0.25).coefficients == [0]


def test_a_derivative_whose_differences_overflow():
    line = BezierCurve([-1.6e308, 1.6e308], domain=(0, 4))
    assert line.derivative().control_points == [8e307]


@pytest.mark.parametrize("axis", [0, 1])
def test_polynomials_times_a_scalar_rational_curve_can_be_pickled(axis):
    batch = BernsteinPolynomial([[1, 2, 3], [0, 1, 5]], axis=axis)
    product = batch * RationalBezierCurve([1, 2], [1, 3])
    loaded, t = pickle.loads(pickle.dumps(product)), np.linspace(0, 1, 5)
    assert (loaded.batch_shape, loaded.dim) == (batch.batch_shape, 1)
    assert_array_equal(loaded(t)[..., 0], product(t))


def test_a_sum_extrapolates_only_if_both_terms_do():
    a, b = BernsteinPolynomial([1, 2], extrapolate=False), BernsteinPolynomial([0, 3])
    assert np.isnan([(a + b)(2), (b + a)(2), (b * a)(2)]).all()
    assert (b + b)(2) == 12


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(
    "f",
    [
        lambda x: np.array([x, 1 + x * x, 5 + x]),
        lambda x: np.stack([x, 1 + x * x, 5 + x], axis=-1),
        lambda x: np.array([1, 2, 3]) * x,
        lambda x: np.array([1, 2, 3]),
        lambda x: (x, 1),
        lambda x: x.is_integer(),
    ],
)
def test_the_bernstein_operator_on_any_function(f, degree):
    expected = [f(k / degree) for k in range(degree + 1)]
    assert_close(BernsteinPolynomial.from_function(f, degree).coefficients, expected)


def test_the_bernstein_operator():
    for square in (np.square, lambda x: math.pow(x, 2)):
        p = BernsteinPolynomial.from_function(square, 10)
        assert_allclose(p(0.5), 0.25 + 0.25 / 10)


@pytest.mark.parametrize(
    "family", ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"]
)
def test_numpy_series(family):
    series = getattr(np.polynomial, family)(paper_curve(7, 1)[0][:, 0], DOMAIN)
    p = BernsteinPolynomial.from_numpy(series)
    assert_close(p(T), series(T))
    assert_close(p.to_numpy()(T), series(T))


def test_to_numpy_is_exact():
    cube = BernsteinPolynomial([0, 0, 0, Fraction(8)], domain=(0, 2))
    assert_array_equal(cube.to_numpy().convert().coef, [0, 0, 0, 1])


P, C, R = (
    curve_of(kind, 3)
    for kind in (BernsteinPolynomial, BezierCurve, RationalBezierCurve)
)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: P + BernsteinPolynomial([1]),
            r"one domain, got \(-1.0, 3.0\) and \(0",
        ),
        (lambda: P + C, "one dimension"),
        (lambda: C * C, "one factor must be a number"),
        (lambda: C * [1, 2], "factor must be one number"),
        (lambda: P + "1", "real numbers"),
        (lambda: P**0.5, "exponent must be an integer"),
        (lambda: P**10**9, "limited to degree"),
        (lambda: P * 1e300 * 1e300, "do not fit a double"),
        (lambda: P.compose(C), "inner must be a BernsteinPolynomial"),
        (lambda: R.antiderivative(), "needs a polynomial"),
        (lambda: R.reduce_degree(), "needs a polynomial"),
        (lambda: R.restrict(0, 4), "within the domain"),
        (lambda: C.reduce_degree(4), "by must be at most 3"),
        (lambda: C.reduce_degree(3), "cannot keep two different ends"),
        (lambda: C.split(3), "strictly inside"),
        (lambda: C.restrict(1, 1), "start < end"),
        (lambda: C.derivative(-1), "nu must be a non-negative"),
        (lambda: C.elevate_degree(10**7), "limit is 1,000,000"),
        (lambda: C.transform(np.eye(3)), r"shape \(new_dim, 2\)"),
        (lambda: P.transform([[1], [2]]), r"shape \(1, 1\)"),
        (lambda: RationalBezierCurve.arc((0, 0), 1, 0, 7), "within a full turn"),
        (lambda: RationalBezierCurve.arc((0, 0), 0, 0, 1), "radius must be positive"),
        (lambda: BezierCurve.from_derivatives([(0, 0)], [1]), "rows of the same shape"),
        (lambda: BernsteinPolynomial.from_numpy([1, 2]), "numpy.polynomial series"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_rough_elevated_polynomial_just_beyond_its_domain():
    low = np.random.default_rng(0).integers(-99, 99, 15) * 15 * 16
    high = exact_algebra.rounded(exact_algebra.product(low.tolist(), [1, 1, 1]))
    exact = exact_algebra.restricted(high, -0.01, 1.01)
    part = BernsteinPolynomial(high).restrict(-0.01, 1.01)
    assert_close(part.coefficients, exact_algebra.rounded(exact), 1e-15)
