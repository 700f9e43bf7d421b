"""Functions made from functions, the other constructors, and guaranteed ranges."""

from fractions import Fraction

import numpy as np
import pytest
from exact_surfaces import points_in, random_surface
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import polynomial as powers
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import NdBernsteinPolynomial as Polynomial
from bernstein._surfaces.methods import scalar

RNG = np.random.default_rng(0)
BOX = [(-1, 2), (0.5, 1), (0, 3)]
X = RNG.uniform(*np.transpose(BOX), (20, 3))


@pytest.fixture(params=[(2, 3), (0, 1), 0, 3])
def degree(request):
    return request.param


@pytest.fixture(params=[False, True])
def surface(request, degree):
    return random_surface(0, degree, 2, 3, rational=request.param)


@pytest.mark.parametrize("nu", [(0, 0), (1, 0), (0, 2), (1, 1), (4, 0)])
def test_derivative(surface, nu):
    x = points_in(surface, 9)
    expected = surface(x, nu)
    size = np.abs(expected).max()
    assert_allclose(surface.derivative(nu)(x), expected, rtol=0, atol=1e-11 * size)


def test_elevation_and_transform(surface):
    x, higher = points_in(surface, 9), surface.elevate_degree(2)
    assert_array_equal(higher.degree, np.add(surface.degree, 2))
    assert_allclose(higher(x), surface(x), atol=1e-14)
    matrix = RNG.normal(size=(2, 3))
    image = surface.transform(matrix, (1, 2))
    assert_allclose(image(x), surface(x) @ matrix.T + (1, 2), atol=1e-14)


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("axis", [0, -1])
def test_parts_and_isocurves_of_a_patch(rational, axis):
    surface, t = random_surface(0, (2, 3), 2, 3, rational=rational), RNG.random(5)
    parts = surface.split(axis, [0.3, 0.55])
    assert [part.domain[axis] for part in parts] == [(0, 0.3), (0.3, 0.55), (0.55, 1)]
    for part in parts:
        x = RNG.uniform(*np.transpose(part.domain), (5, 2))
        assert_allclose(part(x), surface(x), atol=1e-14)
    for value in (0, 1, 0.3):
        x = np.roll(np.c_[np.full(5, value), t], axis, axis=1)
        assert_allclose(surface.isocurve(axis, value)(t), surface(x), atol=1e-14)
    assert_array_equal(parts[0](x), parts[1](x))


@pytest.mark.parametrize("rational", [False, True])
def test_parts_of_a_triangle(rational):
    whole = random_surface(0, 5, 2, 3, rational=rational)
    x, (a, b, c), p = points_in(whole, 9), np.eye(3)[:, 1:], np.array([0.2, 0.3])
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    for point, corners in [
        (None, [(a, ab, ca), (bc, ca, ab), (ab, b, bc), (ca, bc, c)]),
        (p, [(a, b, p), (b, c, p), (c, a, p)]),
        (ab, [(b, c, ab), (c, a, ab)]),
    ]:
        for part, own in zip(whole.split(point), corners, strict=True):
            expected = whole(np.c_[1 - x.sum(axis=1), x] @ np.array(own))
            assert_allclose(part(x), expected, atol=1e-14)
    corner, middle, *_ = (part.boundary()[1].control_points for part in whole.split())
    assert_array_equal(corner, middle[::-1])


def test_arithmetic():
    p = Polynomial(RNG.normal(size=(3, 1, 4, 2)), ndim=3, domain=BOX)
    q = Polynomial(RNG.normal(size=(2, 3, 5)), domain=BOX)
    a, b, pair = p(X), q(X)[:, None], np.array([2.0, -3])
    for result, expected in [
        (p + q, a + b),
        (q - p, b - a),
        (p * q, a * b),
        (1 - pair * q / 4, 1 - pair * b / 4),
        (-(p**3) + pair, pair - a**3),
        (p**0, a**0),
    ]:
        assert_allclose(result(X), expected, atol=1e-13, strict=True)
    with pytest.raises(TypeError):
        p + "one"
    with pytest.raises(ZeroDivisionError):
        p / 0


def test_powers_integrals_and_sections():
    c = RNG.normal(size=(3, 4, 2))
    p = Polynomial.from_power(c, domain=BOX)
    assert_allclose(p(X), powers.polyval3d(*X.T, c), atol=1e-13)
    assert_allclose(p.at(1, 7)(X[:, ::2]), p(X * (1, 0, 1) + (0, 7, 0)), 1e-10)

    def integral(c, box):
        for a, b in box:
            c = powers.polyval(b, powers.polyint(c, lbnd=a))
        return c

    other = [(0, 3), (1, 0.75), (-1, 1)]
    assert_allclose(p.integrate(), integral(c, BOX), 1e-13)
    assert_allclose(p.integrate(other), integral(c, other), 1e-12)
    expected = powers.polyval(X[:, 1], integral(c.transpose(0, 2, 1), BOX[::2]))
    assert_allclose(p.marginal((0, -1))(X[:, 1:2]), expected, atol=1e-12)
    assert np.isnan(Polynomial([1], extrapolate=False).integrate([(0, 2)]))


def test_from_power_rounds_once():
    # (x - 1000)² (y - 1000)², whose powers cancel in twelve digits.
    square = [1e6, -2e3, 1]
    p = Polynomial.from_power(np.outer(square, square), domain=[(999.9, 1000.1)] * 2)
    a, b = Fraction(999.9) - 1000, Fraction(1000.1) - 1000
    exact = np.array([a * a, a * b, b * b])
    assert_array_equal(p.coefficients, np.outer(exact, exact).astype(float))


@pytest.mark.parametrize(
    "f",
    [
        np.multiply,
        lambda x, y: x * y,
        lambda x, y: float(x) * float(y),
        lambda x: x[..., 0] * x[..., 1],
        lambda x: x[0] * x[1],
        np.prod,
    ],
)
@pytest.mark.parametrize("degree", [(1, 0), (2, 3)])
def test_from_function(f, degree):
    p = Polynomial.from_function(f, degree, domain=BOX[:2])
    lines = (np.linspace(*ends, n + 1) for ends, n in zip(BOX, degree, strict=False))
    assert_array_equal(p.coefficients, np.outer(*lines))


@pytest.mark.parametrize(
    "f",
    [
        lambda x: 1e-12 * x / np.linalg.norm(x),
        lambda x: 1e6 + x / np.linalg.norm(x),
        lambda x: x / x.max(),
        lambda x: x[::-1],
    ],
)
def test_a_map_of_one_point_is_not_taken_for_one_of_many(f):
    p = Polynomial.from_function(f, 2, domain=[(1, 2), (1, 3)])
    expected = [[f(np.array([x, y])) for y in (1, 2, 3)] for x in (1, 1.5, 2)]
    assert_array_equal(p.coefficients, expected)


def test_from_function_of_many_points_only():
    p = Polynomial.from_function(lambda x: x[:, 0] > x[:, 1], (1, 1))
    assert_array_equal(p.coefficients, [[0, 0], [1, 0]])
    with pytest.raises(ValueError, match="the result of f"):
        Polynomial.from_function(lambda x: np.where(x[:, 0], np.nan, 1), (1, 1))


def test_a_bernstein_copula_has_uniform_margins():
    density = Polynomial.from_function(np.minimum, 12).derivative((1, 1))
    assert_allclose(density.marginal(0).coefficients, 1, 1e-13)
    assert density(RNG.random((500, 2))).min() >= 0


def test_fit():
    x = RNG.uniform(*np.transpose(BOX), (30_000, 3))
    y = RNG.normal(size=(30_000, 2)) + 1e3
    fit = Polynomial.fit(x, y, (2, 1, 2))
    matrix = powers.polyvander3d(*x.T, (2, 1, 2))
    assert_allclose(fit(x), matrix @ np.linalg.lstsq(matrix, y)[0], 1e-12)
    assert fit.domain == tuple(zip(x.min(axis=0), x.max(axis=0), strict=True))
    with pytest.warns(RuntimeWarning, match="only 3 of the 4"):
        Polynomial.fit(x[:50, [0, 0]], y[:50], 1)


def test_enclosure_of_known_ranges():
    camel = np.zeros((7, 5))
    camel[[2, 4, 6, 1, 0, 0], [0, 0, 0, 1, 2, 4]] = 4, -2.1, 1 / 3, 1, -4, 4
    p = Polynomial.from_power(camel, domain=[(-3, 3), (-2, 2)])
    for rtol in (1e-2, 1e-6, 1e-12):
        lower, upper = p.enclosure(rtol=rtol)
        assert -1e-13 <= -1.0316284534898774 - lower <= rtol * 162.9
        assert -1e-13 <= upper - 162.9 <= rtol * 162.9
    valley = Polynomial.from_power([[0, 0, 1], [0, -2, 0], [1, 0, 0]])
    lower, upper = (valley * np.array([1, -1e300, 0])).enclosure()
    assert_allclose([lower, upper], [[0, -1e300, 0], [1, 0, 0]], atol=1e294)
    assert -1e-6 <= lower[0] <= 0 <= upper[1]


@given(st.lists(st.integers(1, 5), min_size=1, max_size=4), st.integers(0, 99))
def test_enclosure_of_products_of_one_variable(lengths, seed):
    """With whole coefficients, the product's range is that of its factors' ranges."""
    from bernstein import BernsteinPolynomial

    c, ends = np.array(1.0), np.ones(2)
    for length in lengths:
        factor = np.random.default_rng([seed, length]).integers(-9, 10, length)
        c = np.multiply.outer(c, factor)
        products = np.outer(ends, BernsteinPolynomial(factor).bounds())
        ends = np.array([products.min(), products.max()])
    excess = (np.array(Polynomial(c).enclosure()) - ends) * (-1, 1)
    size = np.abs(ends).max()
    assert (excess >= -1e-14 * size).all()
    assert (excess <= 1e-6 * size).all()


@pytest.mark.parametrize("seed", range(20))
def test_enclosure_includes_rounding(seed):
    a, b, c = map(Fraction, np.random.default_rng(seed).random(3) + np.array([1, 0, 1]))
    with pytest.warns(RuntimeWarning, match="the bounds hold"):
        lower, _ = Polynomial([[float(a)], [float(b)], [float(c)]]).enclosure(
            rtol=1e-18
        )
    assert 0 <= (a * c - b * b) / (a - 2 * b + c) - Fraction(lower) < 1e-13


def test_enclosure_holds_when_its_budget_ends(monkeypatch):
    monkeypatch.setattr(scalar, "ENCLOSURE_BUDGET", 2e4)
    with pytest.warns(RuntimeWarning, match="rtol=1e-06"):
        lower, upper = Polynomial([[0, 0, 1], [0, -0.5, 0], [1, 0, 0]]).enclosure()
    assert -0.01 < lower < -1e-6
    assert upper == 1


P = Polynomial(np.ones((2, 2)), extrapolate=False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: P + Polynomial([1]), "same domain"),
        (lambda: P * np.ones(2) * np.ones(3), "do not broadcast"),
        (lambda: P * 1e200 * 1e200, "do not fit a double"),
        (lambda: P**1000, "the limit is"),
        (lambda: P.at(0, 2), "within"),
        (lambda: P.at(2, 0), "axis must be"),
        (lambda: P.marginal((0, 1)), "use integrate"),
        (lambda: P.marginal((0, -2)), "twice"),
        (lambda: P.split(0, 1), "strictly inside"),
        (lambda: P.elevate_degree(10**6), "the limit is"),
        (lambda: P.integrate((0, 1)), r"box must have shape \(2, 2\)"),
        (lambda: P.enclosure(rtol=0), "rtol must be positive"),
        (lambda: Polynomial.from_function(np.sum, 3), "one entry for each"),
        (lambda: Polynomial.from_function(np.add, (1, 1, 1)), "takes 2 arguments"),
        (lambda: Polynomial.from_function(np.sum, (999,) * 4), "the limit is"),
        (lambda: Polynomial.fit(X, X[:, 0], 2), "at least 27 points"),
        (lambda: Polynomial.fit(X, X[0], 1), "one value for each point"),
        (lambda: Polynomial.fit(X, X, 50), "limited to 4,096"),
        (lambda: Polynomial.from_power([0, 0, 1], domain=(0, 1e200)), "do not fit"),
        (lambda: random_surface(0, 2).split((1, 1)), r"s \+ t ≤ 1"),
        (lambda: random_surface(0, 2, rational=True).derivative((999, 0)), "limit"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()
