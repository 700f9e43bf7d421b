import tracemalloc

import numpy as np
import pytest
from exact import exact_derivatives
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

RNG = np.random.default_rng(0)
BREAKS = [1, 1.5, 3, 4]
T = np.array([[2.2, 1, 4, 1.5, 3], [0.9, 4.1, np.nan, np.inf, 3.7]])


def points(*shape):
    return RNG.normal(size=shape)


def weights(*shape):
    return RNG.uniform(0.5, 2, shape)


CURVES = {
    "polynomial": BezierCurve(points(5, 2), domain=(1, 4)),
    "constant": BezierCurve(points(1, 2), domain=(1, 4)),
    "batch": BezierCurve(points(2, 4, 3, 2), domain=(1, 4), axis=1),
    "empty batch": BezierCurve(points(4, 0, 2), domain=(1, 4)),
    "sums": BernsteinPolynomial(points(2, 3, 4), domain=(1, 4), axis=2),
    "rational": RationalBezierCurve(points(4, 3), weights(4), domain=(1, 4)),
    "equal weights": RationalBezierCurve(points(3, 2), [2, 2, 2], domain=(1, 4)),
    "rational batch": RationalBezierCurve(
        points(2, 4, 3, 2), weights(2, 4, 3), domain=(1, 4), axis=1
    ),
    "scalar spline": PiecewiseBezier(points(4, 3), BREAKS),
    "periodic": PiecewiseBezier(points(4, 3, 2), BREAKS, extrapolate="periodic"),
    "rational splines": PiecewiseBezier(points(3, 3, 2, 2), BREAKS, weights(3, 3, 2)),
}


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("nu", [0, 1, 2, 6])
@pytest.mark.parametrize("extrapolate", [None, False, "constant"])
def test_it_reproduces_a_call(name, nu, extrapolate):
    curve = CURVES[name]
    net = curve.coefficients if name == "sums" else curve.control_points
    matrix = curve.design_matrix(T, nu, extrapolate)
    expected = curve(T, nu, extrapolate).reshape(-1, curve.dim)
    assert_allclose(matrix @ net.reshape(-1, curve.dim), expected, 1e-10, 1e-12)
    assert matrix.nnz == len(expected) * (curve.degree + 1)
    assert curve.design_matrix([], nu).shape == (0, matrix.shape[1])


def test_against_scipy():
    t = np.linspace(1, 4, 9)
    expected = BSpline.design_matrix(t, [1] * 5 + [4] * 5, 4).toarray()
    assert_allclose(CURVES["polynomial"].design_matrix(t).toarray(), expected)
    assert_array_equal(CURVES["polynomial"].design_matrix(1).toarray(), np.eye(1, 5))


@pytest.mark.parametrize(
    "omega",
    [
        np.linspace(2, 0.01, 11),
        1 + 1e-9 * np.arange(11) ** 2,
        0.5 ** np.arange(11),
        np.array([1e-200, 1, 1e200]),
    ],
)
@pytest.mark.parametrize("nu", [0, 1, 3, 10, 14])
def test_rational_entries_against_exact_arithmetic(omega, nu):
    t, units = [0.015, 0.5, 0.99], np.eye(len(omega))
    matrix = RationalBezierCurve(units, omega).design_matrix(t, nu).toarray()
    for row, x in zip(matrix, t, strict=True):
        exact, size = exact_derivatives(units, x, nu, omega)[nu]
        assert_allclose(row, np.array(exact, float), 0, 1e-11 * float(size))


def test_orders_that_overflow_only_on_the_unit_interval():
    net = points(301)
    wide = BernsteinPolynomial(net, domain=(0, 1000))
    assert_allclose(wide.design_matrix(300, 200) @ net, wide(300, 200), 1e-9)
    with pytest.warns(RuntimeWarning, match="too large"):
        BernsteinPolynomial(net).design_matrix(0.3, 200)


def test_memory_does_not_grow_with_the_segments():
    spline = PiecewiseBezier(
        points(4, 50_000, 2), np.arange(50_001), weights(4, 50_000)
    )
    spline.design_matrix(0.5, 2)
    tracemalloc.start()
    spline.design_matrix([3.5, 49_000.2], 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0.5, -1), "nu of a rational curve must be a non-negative"),
        ((0.5, 1001), "at most 1,000"),
        ((0.5, 0, "periodic"), "extrapolate must be"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        CURVES["rational"].design_matrix(*arguments)
