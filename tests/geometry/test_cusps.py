"""Lengths and nearest points where a curve halts, against closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve


@pytest.mark.parametrize("halt", [1e-7, 1e-3, 0.25, 0.3, 0.5, 0.5 + 1e-9, 0.999])
@pytest.mark.parametrize("stretch", [1, 0.3, 50])
def test_a_semicubical_parabola(halt, stretch):
    def from_cusp(x):
        return ((4 + 9 * x * x) ** 1.5 - 8) / 27

    x = BernsteinPolynomial([-halt, 1 - halt])
    points = np.c_[(x**2).elevate_degree(1).coefficients, (x**3).coefficients]
    curve = BezierCurve(points)
    if stretch != 1:  # the same shape at another pace
        curve = RationalBezierCurve(points, stretch ** np.arange(4))
    assert_allclose(curve.length(), from_cusp(halt) + from_cusp(1 - halt), rtol=1e-12)
    beyond = from_cusp(halt) + from_cusp(0.5 * (1 - halt))
    found = curve(curve.parameter_at_length(beyond))
    assert_allclose(found, (0.5 * (1 - halt)) ** np.array([2, 3]), atol=1e-12)


@given(st.floats(0, 0.7), st.floats(-9, -0.6), st.floats(0, 1))
def test_a_straight_path_that_turns_back_three_times(first, log_gap, third):
    halts = sorted([first, first + 10**log_gap, third])
    velocity = math.prod(BernsteinPolynomial([-u, 1 - u]) for u in halts)
    c = velocity.antiderivative().coefficients

    def position(u):
        u = Fraction(u)
        terms = enumerate(zip(c, (1, 4, 6, 4, 1), strict=True))
        return sum(Fraction(a) * b * u**j * (1 - u) ** (4 - j) for j, (a, b) in terms)

    travelled = abs(np.diff([position(u) for u in [0, *halts, 1]])).sum()
    curve = BezierCurve(np.outer(c, [3, 4]))
    assert_allclose(curve.length(), 5 * float(travelled), rtol=1e-12)


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize("stretch", [1, 1.5])
def test_points_beside_a_halt_are_on_the_curve(order, stretch):
    for halt in np.linspace(0.1, 0.9, 9):
        x = BernsteinPolynomial([-halt, 1 - halt])
        columns = (x**order).elevate_degree(1), x ** (order + 1)
        points = np.column_stack([column.coefficients for column in columns])
        curve = BezierCurve(points)
        on_curve = curve(halt + np.geomspace(1e-8, 0.1, 30))
        if stretch != 1:  # the same shape at another pace
            curve = RationalBezierCurve(points, stretch ** np.arange(order + 2))
        assert curve.project(on_curve).distance.max() < 2e-14


@pytest.mark.parametrize("degree", [3, 5, 40])
@pytest.mark.parametrize("weight", [1e20, 1e40, 1e90])
def test_a_rush_between_two_rests(degree, weight):
    """One heavy weight pulls the curve onto the two lines through its point."""
    points = np.zeros((degree + 1, 2))
    points[:2] = (3, 0), (3, 4)
    weights = np.r_[1, weight, np.full(degree - 2, 1e-9), 1]
    curve = RationalBezierCurve(points, weights)
    assert_allclose([curve.length(), curve.area()], [9, 6], rtol=1e-9)
    assert_allclose(curve.reverse().length(), 9, rtol=1e-9)
