import itertools

import numpy as np
import pytest
import scipy.optimize
from exact_fits import ShapedProblem, constraints
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.stats import binom

from bernstein import BernsteinPolynomial, gram_matrix
from bernstein._fitting import nonnegative

COMBINATIONS = [
    tuple(filter(None, names))
    for names in itertools.product(
        [None, "nonnegative"],
        [None, "increasing", "decreasing"],
        [None, "convex", "concave"],
    )
][1:]


def noisy(seed, count=60):
    rng = np.random.default_rng(seed)
    x = rng.uniform(1, 4, count)
    y = np.sin(rng.uniform(0.5, 2) * x + rng.uniform(0, 6)) + rng.normal(0, 0.2, count)
    return x, y + 0.3, rng.uniform(0.2, 2, count)


@pytest.mark.parametrize("shape", COMBINATIONS, ids="-".join)
@pytest.mark.parametrize(("degree", "smoothing"), [(1, 0), (2, 0), (7, 0), (12, 0.05)])
def test_the_optimum_is_that_of_a_general_solver(shape, degree, smoothing):
    for seed in range(3):
        x, y, w = noisy(seed)
        matrix = w[:, None] * binom.pmf(np.arange(degree + 1), degree, x[:, None] / 4)
        penalty = smoothing * gram_matrix(degree, 2, domain=(0, 4))
        hessian, linear = matrix.T @ matrix + penalty, matrix.T @ (w * y)
        rows = constraints(shape, degree)

        def cost(c, hessian=hessian, linear=linear):
            return c @ hessian @ c / 2 - linear @ c, hessian @ c - linear

        limits = {"type": "ineq", "fun": rows.dot, "jac": lambda _, rows=rows: rows}
        general = minimize(
            cost,
            np.zeros(degree + 1),
            jac=True,
            method="SLSQP",
            constraints=[limits] if len(rows) else [],
            options={"ftol": 1e-13, "maxiter": 500},
        )
        c = BernsteinPolynomial.fit(
            x, y, degree, weights=w, domain=(0, 4), shape=shape, smoothing=smoothing
        ).coefficients
        assert (rows @ c >= -1e-14 * np.abs(c).max()).all()
        assert cost(c)[0] == pytest.approx(general.fun, abs=1e-7)


def rounding_of_qr(x, degree):
    """Least squares by QR are exact for data that is changed by at most this share."""
    return len(x) * (degree + 1) * np.finfo(float).eps


def assert_optimal(x, y, degree, shape, **options):
    problem = ShapedProblem(x, y, degree, shape, **options)
    c = BernsteinPolynomial.fit(x, y, degree, shape=shape, **options).coefficients
    rounding = rounding_of_qr(x, degree)
    size = max(np.abs(c).max(), np.abs(y).max())
    assert (constraints(shape, degree) @ c >= -rounding * size).all()
    weights = options.get("weights", np.ones(len(x)))
    assert abs(problem.excess(c)) <= rounding * size * np.linalg.norm(weights)
    return c


def sum_of_squares(x, y, degree, shape):
    c = assert_optimal(x, y, degree, (shape,))
    return ((BernsteinPolynomial(c, domain=(x[0], x[-1]))(x) - y) ** 2).sum()


def test_fits_on_which_some_version_of_nnls_goes_wrong():
    table, x = np.array([1, 3, 5, 4, 3, 3, 3, 2, 3]), np.linspace(0, 1, 100)
    assert sum_of_squares(np.arange(9), table, 6, "convex") == pytest.approx(10)
    assert round(sum_of_squares(x, np.exp(3 * x), 3, "convex"), 3) == 2.551
    assert sum_of_squares(x, x**2, 20, "nonnegative") == pytest.approx(0, abs=1e-24)


NOISE_FREE = [
    lambda x: np.exp(3 * x),
    lambda x: x**2,
    lambda x: np.abs(x - 0.5),
    lambda x: np.maximum(np.abs(x - 0.5) - 0.25, 0),
    lambda x: np.cos(2 * np.pi * x).round(1),
    lambda x: 2 * x - 1,
    lambda x: (x > 0.5) * 1.0,
    lambda x: np.full_like(x, 0.7),
    np.zeros_like,
    np.sqrt,
]


@st.composite
def tables(draw):
    """Equally spaced data as people make it, often symmetric, with a degree."""
    degree = draw(st.integers(1, 12))
    x = np.linspace(0, 1, degree + draw(st.sampled_from([1, 3, 20])))
    if draw(st.booleans()):
        y = draw(st.sampled_from(NOISE_FREE))(x)
    else:
        y = np.array([draw(st.integers(0, 5)) for _ in x], float)
    if draw(st.booleans()):
        y = y + y[::-1]
    return x, draw(st.sampled_from([1, -1])) * y, degree


@settings(max_examples=15)
@given(tables())
@pytest.mark.parametrize("shape", COMBINATIONS, ids="-".join)
def test_symmetric_noise_free_and_constant_data(shape, table):
    assert_optimal(*table, shape)


@given(tables(), st.sampled_from(COMBINATIONS), st.integers(-9, 3), st.integers(0, 99))
def test_uneven_weights_and_smoothing(table, shape, decade, seed):
    weights = 10 ** np.random.default_rng(seed).uniform(-4, 4, len(table[0]))
    assert_optimal(*table, shape, weights=weights, smoothing=10.0**decade)


def test_a_heavy_point_that_cannot_be_met_leaves_the_rest_of_the_fit_alone():
    x, weights = np.linspace(0, 1, 11), np.r_[np.ones(10), 1e8]
    y, shape = np.r_[np.cos(x[:10]), -0.5], ("nonnegative",)
    fit = BernsteinPolynomial.fit(x, y, 8, weights=weights, shape=shape)
    best = ShapedProblem(x, y, 8, shape, weights).best_values()
    assert_allclose(fit(x), best, rtol=0, atol=1e8 * rounding_of_qr(x, 8))


def gives_up(matrix, target, maxiter):
    raise RuntimeError("Maximum number of iterations reached.")


WRONG_SOLVERS = {
    "gives up": gives_up,
    "zeros": lambda matrix, *_, **__: (np.zeros(matrix.shape[1]), 0),
    "ones": lambda matrix, *_, **__: (np.ones(matrix.shape[1]), 0),
    "nan": lambda matrix, *_, **__: (np.full(matrix.shape[1], np.nan), 0),
    "cancelling": lambda matrix, *_, **__: (
        1e16 * (np.arange(matrix.shape[1]) >= matrix.shape[1] - 2),
        0,
    ),
}


@given(tables(), st.sampled_from(COMBINATIONS))
@pytest.mark.parametrize("solver", WRONG_SOLVERS)
def test_the_answer_of_nnls_is_not_trusted(solver, table, shape):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scipy.optimize, "nnls", WRONG_SOLVERS[solver])
        assert_optimal(*table, shape)


@pytest.mark.parametrize("heavy", [1e4, 1e8, 1e12])
def test_a_gain_that_needs_two_new_columns_at_once_is_found(monkeypatch, heavy):
    # From the constant 4, a change of either end alone is all but forbidden.
    def constant(matrix, target, maxiter):
        return (np.arange(matrix.shape[1]) == 0) * (matrix[:, 0] @ target), 0

    monkeypatch.setattr(scipy.optimize, "nnls", constant)
    x, weights = np.arange(3), np.array([heavy, 1, heavy])
    c = assert_optimal(x, np.array([4, 0, 4]), 2, ("nonnegative",), weights=weights)
    assert c[1] == 0


def test_columns_whose_squares_underflow_still_count():
    x = np.linspace(0, 1, 9)
    fit = BernsteinPolynomial.fit(x, x**2, 2, shape="convex", domain=(0, 1e100))
    assert_allclose(fit(x), x**2, atol=rounding_of_qr(x, 2))


def test_a_fit_that_does_not_reach_its_optimum_raises(monkeypatch):
    monkeypatch.setattr(scipy.optimize, "nnls", gives_up)
    monkeypatch.setattr(nonnegative, "STEPS_FOR_A_COLUMN", 0)
    with pytest.raises(RuntimeError, match="did not reach its optimum"):
        BernsteinPolynomial.fit([0, 1, 2], [1, 4, 3], 2, shape="increasing")


def test_data_far_outside_the_domain_gives_a_warning():
    x = np.linspace(0, 1, 20)
    assert_optimal(x, np.sqrt(x), 10, ("concave",), domain=(-1, 2))
    with pytest.warns(RuntimeWarning, match="leave domain out"):
        BernsteinPolynomial.fit(x, np.abs(x - 0.5), 12, shape="convex", domain=(2, 3))


@pytest.mark.parametrize("degree", [5, 40, 150])
def test_order_and_sign_hold_exactly(degree):
    x, y, _ = noisy(1, 400)
    fit = BernsteinPolynomial.fit(
        x, np.c_[y, -y], degree, shape=["decreasing", "nonnegative"]
    )
    assert (np.diff(fit.coefficients, axis=0) <= 0).all()
    assert (fit.coefficients >= 0).all()
    alone = BernsteinPolynomial.fit(x, -y, degree, shape=("nonnegative", "decreasing"))
    assert_allclose(fit(x)[:, 1], alone(x), atol=1e-7)


@pytest.mark.parametrize(
    ("scale", "offset"), [(1, 0), (1e-200, 0), (1e200, 0), (1, 1e6)]
)
def test_data_that_has_the_shape_is_met(scale, offset):
    x = np.linspace(0, 1, 50)
    y = offset + scale * (x + x**3)
    fit = BernsteinPolynomial.fit(x, y, 6, shape=("increasing", "convex"))
    assert_allclose((fit(x) - y) / scale, 0, atol=1e-9)


def test_smoothing_solves_its_normal_equations():
    x, y, w = noisy(2)
    matrix = w[:, None] * binom.pmf(np.arange(7), 6, x[:, None] / 5)
    hessian = matrix.T @ matrix + 0.3 * gram_matrix(6, 2, domain=(0, 5))
    fit = BernsteinPolynomial.fit(x, y, 6, weights=w, domain=(0, 5), smoothing=0.3)
    assert_allclose(fit.coefficients, np.linalg.solve(hessian, matrix.T @ (w * y)))


@pytest.mark.parametrize("shape", [None, "increasing", "convex", "nonnegative"])
@pytest.mark.parametrize("smoothing", [1e14, 1e300])
def test_heavy_smoothing_leaves_the_regression_line(shape, smoothing):
    x, y, _ = noisy(3)
    y += 3 * x
    fit = BernsteinPolynomial.fit(x, y, 15, shape=shape, smoothing=smoothing)
    assert_allclose(fit(x), np.polyval(np.polyfit(x, y, 1), x), atol=1e-7)


def test_smoothing_needs_only_two_points():
    fit = BernsteinPolynomial.fit([0, 2], [1, 5], 8, smoothing=1e-3)
    assert_allclose(fit.coefficients, np.linspace(1, 5, 9))


@pytest.mark.parametrize("shape", COMBINATIONS, ids="-".join)
def test_degree_zero_is_the_mean(shape):
    fit = BernsteinPolynomial.fit([0, 1], [1, 3], 0, shape=shape, smoothing=1)
    assert_allclose(fit.coefficients, [2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shape": "monotone"}, "shape must be one of 'nonnegative'"),
        ({"shape": 3}, "shape must be one of"),
        ({"shape": ("increasing", "decreasing")}, "cannot be both"),
        ({"shape": ("concave", "nonnegative", "convex")}, "cannot be both"),
        ({"shape": "convex", "degree": 501}, "limited to degree 500"),
        ({"shape": "convex", "degree": 3}, "at least 4 distinct"),
        ({"smoothing": -1}, "smoothing must be non-negative"),
        ({"smoothing": np.nan}, "smoothing must be finite"),
        ({"smoothing": 1, "weights": [0, 1, 0]}, "at least 2 distinct"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        BernsteinPolynomial.fit([0, 1, 2], [1, 0, 1], **{"degree": 2, **options})


@pytest.mark.parametrize("degree", [0, 1, 6, 15])
def test_interpolation_is_that_of_numpy(degree):
    x = np.linspace(-1, 3, 40)
    ours = BernsteinPolynomial.interpolate(np.arctan, degree, domain=(-1, 3))
    theirs = Chebyshev.interpolate(np.arctan, degree, domain=(-1, 3))
    assert_allclose(ours(x), theirs(x), atol=1e-12)


@pytest.mark.parametrize("degree", [25, 60, 300])
def test_interpolation_converges_and_stays_there(degree):
    def f(x):
        return np.stack([np.exp(x), np.sin(5 * x), 1 / (4 + x)], axis=-1)

    x = np.linspace(0, 2, 300)
    p = BernsteinPolynomial.interpolate(f, degree, domain=(0, 2))
    assert_allclose(p(x), f(x), rtol=0, atol=1e-12)


def test_interpolation_takes_a_scalar_function_and_warns_of_a_kink():
    assert_array_equal(BernsteinPolynomial.interpolate(lambda x: 2, 3).coefficients, 2)
    with pytest.warns(RuntimeWarning, match="misses f"):
        BernsteinPolynomial.interpolate(abs, 80, domain=(-1, 1))
    with pytest.raises(ValueError, match="the result of f must be finite"):
        BernsteinPolynomial.interpolate(lambda x: np.nan, 3)
    with pytest.raises(TypeError, match="f must be callable"):
        BernsteinPolynomial.interpolate([1, 2], 1)
