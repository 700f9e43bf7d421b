"""Partials against 150-digit arithmetic, and what must be exact."""

import itertools

import numpy as np
import pytest
from exact_surfaces import graded, points_in, random_surface, scaled_errors
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import NdBSpline

from bernstein import BezierSurface, BezierTriangle, NdBernsteinPolynomial

METHODS = ["auto", "de_casteljau", "geometric"]
PLACES = [(0, 0), (1, 0), (0, 1), (0.015, 0.98), (0.3, 0), (0.37, 0.45), (1e-9, 0.5)]

WEIGHTS = {
    "none": lambda u, v, rng: None,
    "random": lambda u, v, rng: rng.uniform(0.01, 2, u.shape),
    "linear": lambda u, v, rng: 2 - 1.99 * u,
    "product": lambda u, v, rng: 0.01 + 1.99 * (1 - u) * (1 - v),
    "geometric": lambda u, v, rng: 2 * 0.005 ** ((u + v) / 2),
    "one heavy": lambda u, v, rng: np.where(u + v == 0, 2, 0.01),
    "nearly equal": lambda u, v, rng: 1 + 1e-9 * (u - 0.3) * (v - 0.45),
    "wide": lambda u, v, rng: 10 ** rng.uniform(-6, 6, u.shape),
}


def structured_surface(degree, pattern, offset=0.0):
    """Its coordinates are random, alternating and smooth."""
    rng = np.random.default_rng(0)
    if isinstance(degree, int):
        j, total = np.triu_indices(degree + 1)
        kind, i, (m, n) = BezierTriangle, total - j, (degree, degree)
    else:
        kind, (i, j), (m, n) = BezierSurface, np.indices(np.add(degree, 1)), degree
    u, v = i / max(m, 1), j / max(n, 1)
    points = np.stack(
        [rng.uniform(-1, 1, u.shape), (-1.0) ** (i + j), np.sin(u + v)], -1
    )
    return kind(points + offset, WEIGHTS[pattern](u, v, rng))


def worst_error(surface, places, order):
    is_weighted = getattr(surface, "weights", None) is not None
    worst = 0
    for x in places:
        methods = METHODS[: 3 - (is_weighted and order > 0)]
        results = [surface.derivatives(x, order, method=each) for each in methods]
        results.append([surface(x, nu) for nu in graded(order)])
        if not isinstance(surface, BezierTriangle):
            lines = np.array(x, float)[:, None]
            results.append([surface.grid(*lines, nu=nu) for nu in graded(order)])
        worst = max(worst, *scaled_errors(surface, x, graded(order), results))
    return worst


@pytest.mark.parametrize("pattern", WEIGHTS)
@pytest.mark.parametrize("degree", [(1, 1), (0, 2), (2, 2), (4, 3), 1, 2, 4])
def test_low_degrees(instruction_set, degree, pattern):
    surface = structured_surface(degree, pattern, offset=1e6 * (degree in (2, (2, 2))))
    assert worst_error(surface, PLACES, 0) < 1e-12
    assert worst_error(surface, PLACES[::3], 2) < 1e-12
    assert worst_error(surface, PLACES[2:6:3], 4) < 1e-12


@pytest.mark.parametrize("pattern", ["none", "random", "linear"])
@pytest.mark.parametrize("degree", [(30, 30), 30])
def test_degree_thirty(degree, pattern):
    assert worst_error(structured_surface(degree, pattern), PLACES[5:6], 4) < 1e-12


def test_order_near_the_degree_with_smooth_weights(instruction_set):
    j = np.arange(11.0)[:, None] + [0, 0]
    surface = BezierSurface(np.sin(j * j), 2 - 0.199 * j)
    orders, x = [(k, 0) for k in range(11)], (0.015, 0.5)
    result = [surface(x, nu) for nu in orders]
    assert scaled_errors(surface, x, orders, [result])[0] < 1e-12


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("shape", "nu"),
    [
        ((61,), (30,)),
        ((1001, 2), (2, 1)),
        ((8, 9, 3), (3, 4, 0)),
        ((3,) * 6, (1, 0) * 3),
    ],
)
def test_high_orders_and_many_variables(shape, nu, method):
    rng = np.random.default_rng(1)
    box = np.sort(rng.normal(size=(len(shape), 2)))
    p = NdBernsteinPolynomial(rng.normal(size=shape), domain=box)
    x = rng.uniform(*box.T)
    assert scaled_errors(p, x, [nu], [[p(x, nu, method=method)]])[0] < 1e-12


@pytest.mark.parametrize("last", [0.3, 0.9])
def test_second_derivative_along_a_ruling(instruction_set, last):
    """With the smaller last weight, w_u changes its sign at v = 1/3."""
    points = np.random.default_rng(0).normal(size=(2, 2, 3))
    surface = BezierSurface(points, [(0.1, 0.7), (0.3, last)])
    assert worst_error(surface, [(0.4, 1 / 3 + 1e-9), (0.9, 0.8)], 2) < 1e-12


def test_an_order_beyond_double_double_warns():
    p = NdBernsteinPolynomial((-1.0) ** np.arange(201), domain=(0, 200))
    with pytest.warns(RuntimeWarning, match="ill-conditioned"):
        p([100.0], (100,))


@given(
    st.lists(st.integers(0, 4), min_size=1, max_size=4), st.integers(1, 7), st.data()
)
def test_agrees_with_scipy(instruction_set, degree, dim, data):
    rng = np.random.default_rng([dim, *degree])
    c = rng.normal(size=[n + 1 for n in degree] + [dim])
    box = rng.normal(size=(len(degree), 1)) + np.array([0, 1.5])
    knots = tuple(np.repeat(ends, n + 1) for ends, n in zip(box, degree, strict=True))
    nu = tuple(data.draw(st.integers(0, n + 1)) for n in degree)
    method = data.draw(st.sampled_from(METHODS))
    x = rng.uniform(box[:, 0] - 0.1, box[:, 1] + 0.1, (37, len(degree)))
    expected = NdBSpline(knots, c, degree, extrapolate=True)(x, nu=nu)
    p = NdBernsteinPolynomial(c, ndim=len(degree), domain=box)
    size = max(np.abs(expected).max(), 1)
    assert_allclose(p(x, nu, method=method), expected, rtol=0, atol=1e-12 * size)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-305, 1.0, 1e305])
def test_corners_and_constants_are_exact(instruction_set, method, scale):
    c = scale * np.random.default_rng(2).normal(size=(3, 4, 2, 3))
    c[..., 1], c[..., 2] = 0.1 * scale, scale * 9 + c[..., 2] / 8
    p = NdBernsteinPolynomial(c, ndim=3, domain=[(0.1, 0.7), (-3, 0.3), (0, 1)])
    corners = list(itertools.product(*p.domain))
    assert_array_equal(p(corners, method=method), c[::2, ::3].reshape(8, 3))
    assert_array_equal(p.grid(*p.domain), c[::2, ::3])
    for surface in (
        BezierSurface(c[:, :, 0], 1 + np.abs(c[:, :, 1, 0] / scale)),
        BezierTriangle(c[:2, :3, 0].reshape(6, 3), scale * np.arange(1, 7)),
    ):
        x = points_in(surface, 20)
        assert_array_equal(surface(x, method=method)[:, 1], 0.1 * scale)
        assert_array_equal(surface(x, (1, 0))[:, 1], 0)
        last = surface.control_points.reshape(-1, 3)[-1]
        corner = (0, 1) if isinstance(surface, BezierTriangle) else (1, 1)
        assert_array_equal(surface(corner, method=method), last)


def test_narrow_and_wide_domains():
    c = np.array([[0, 0, 0], [0, 0, 1.0]])
    wide = NdBernsteinPolynomial(1e300 * c, domain=[(0, 1), (0, 1e200)])
    assert_allclose(wide((1, 5e199), (0, 2)), 2e-100, rtol=1e-14)
    narrow = NdBernsteinPolynomial(1e-300 * c, domain=[(0, 1), (0, 1e-200)])
    assert_allclose(narrow((1, 0), (0, 2)), 2e100, rtol=1e-14)
    assert narrow((1, 0), (0, 3)) == 0


def edge_evaluators(edge, weights, method):
    """Functions of t that follow `edge` on surfaces which have it in every position."""
    n, rational = len(edge) - 1, weights is not None
    for seed, step in itertools.product(range(7), (1, -1)):
        degree = n if seed > 3 else (n, 5) if seed < 2 else (2, n)
        other = random_surface(seed, degree, 3, rational=rational or seed % 2)
        k = np.arange(n + 1)
        row = k * (2 * n + 3 - k) // 2
        index, place = [
            (np.s_[:, 0], lambda t: (t, 0 * t)),
            (np.s_[:, -1], lambda t: (t, 0 * t + 1)),
            (np.s_[0], lambda t: (0 * t, t)),
            (np.s_[-1], lambda t: (0 * t + 1, t)),
            (k, lambda t: (t, 0 * t)),
            (row, lambda t: (0 * t, t)),
            (row + n - k, lambda t: (1 - t, t)),
        ][seed]
        points, own = other.control_points.copy(), other.weights
        points[index] = edge[::step]
        if own is not None:
            own = own.copy()
            own[index] = weights[::step] if rational else 0.7
        surface = type(other)(points, own)

        def along(t, surface=surface, place=place, step=step):
            x = np.stack(place(t if step == 1 else 1 - t), axis=-1)
            values = surface(x, method=method)
            if method == "auto":
                assert_array_equal(surface.derivatives(x, 3)[0], values)
            if method == "auto" and isinstance(surface, BezierSurface):
                assert_array_equal(surface.grid(*x.T).diagonal().T, values)
            return values

        yield along


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("degree", [1, 3, 8])
def test_shared_edges_agree_bit_for_bit(instruction_set, degree, rational, method):
    rng = np.random.default_rng(degree)
    edge, t = rng.normal(size=(degree + 1, 3)), np.r_[0, 0.5, 1, rng.random(20)]
    weights = rng.uniform(0.01, 2, degree + 1) if rational else None
    first, *others = (along(t) for along in edge_evaluators(edge, weights, method))
    for values in others:
        assert_array_equal(values, first)
