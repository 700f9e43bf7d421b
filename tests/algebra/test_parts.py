from fractions import Fraction
from itertools import pairwise
from math import comb

import exact_algebra
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

POINTS = np.random.default_rng(0).normal(size=(4, 3, 2))
ARCH = BezierCurve([(0, 0), (1, 2), (2, 0)])


def parabola(x, extrapolate=False):
    spline = CubicSpline(x, np.c_[1 + x, 1 + x * x], extrapolate=extrapolate)
    return PiecewiseBezier.from_scipy(spline)


def assert_is_parabola(curve, t, factor=1):
    expected = [(1 + t, 1 + t * t), (1, 2 * t), (0, 2)]
    assert_allclose(curve.derivatives(t, 2), factor * np.array(expected), atol=1e-9)


@pytest.mark.parametrize(
    "curve",
    [
        BernsteinPolynomial(POINTS),
        BezierCurve(POINTS),
        RationalBezierCurve(POINTS, [1, 3, 0.5, 2]),
        parabola(np.array([0, 0.3, 0.5, 1])),
        parabola(np.linspace(0, 1, 4)),
    ],
)
@given(st.sets(st.integers(1, 99), max_size=5))
def test_several_cuts(curve, hundredths):
    cuts = [k / 100 for k in sorted(hundredths)]
    parts = curve.split(cuts)
    assert [part.domain for part in parts] == list(pairwise([0, *cuts, 1]))
    for part in parts:
        t = np.linspace(*part.domain, 5)
        assert type(part) is type(curve)
        assert_allclose(part(t), curve(t), atol=1e-14)
    for t, (left, right) in zip(cuts, pairwise(parts), strict=True):
        assert_array_equal(left(t), right(t))


@pytest.mark.parametrize(
    ("cuts", "message"),
    [
        ([0.5, 0.25], "strictly increasing, got 0.25 after 0.5"),
        ([0.5, 0.5], "strictly increasing"),
        ([0.5, 1], r"strictly inside \(0.0, 1.0\), got 1.0"),
        ([[0.5]], "one number or a list"),
        (np.nan, "must be finite"),
        ("half", "real numbers"),
    ],
)
def test_bad_cuts(cuts, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ARCH.split(cuts)


GRIDS = [
    np.linspace(0, 1, 11),
    np.linspace(-1, 1, 21),
    np.arange(-1, 1.05, 0.1),
    np.cumsum([0] + [0.1] * 50),
]


@pytest.mark.parametrize("x", GRIDS)
def test_a_cut_beside_a_breakpoint(x):
    curve = parabola(x)
    for i, near in enumerate(x[1:-1].tolist(), 1):
        for t in (round(near, 1), np.nextafter(near, -9), np.nextafter(near, 9)):
            left, right = curve.split(t)
            assert left.domain[1] == t == right.domain[0]
            assert (len(left.breakpoints), len(right.breakpoints)) == (
                i + 1,
                len(x) - i,
            )
            assert_array_equal(left(t), right(t))
            assert_is_parabola(left, t)
            assert_is_parabola(right, t)


def test_a_part_between_two_breakpoints():
    part = parabola(GRIDS[0]).restrict(0.3, 0.7)
    assert len(part.breakpoints) == 5
    assert_is_parabola(part, 0.3)
    assert_is_parabola(part, 0.7)
    # The last breakpoint is 0.9999999999999999.
    assert_is_parabola(parabola(GRIDS[3][:11]).restrict(0.5, 1), 1)


def test_a_cut_beside_a_jump_or_a_corner():
    x = [0, 0.1 + 0.2, 1]
    left, right = PiecewiseBezier([[1, 5], [2, 7]], x).split(0.3)
    assert_allclose([left(0.3), right(0.3)], [2, 5])
    left, right = PiecewiseBezier([[0, 3], [3, -4]], x, [[1, 1], [2, 3]]).split(0.3)
    assert left(0.3) == right(0.3)
    assert_allclose([left(0.3, 1), right(0.3, 1)], [5, -30])


def test_a_cut_beside_a_breakpoint_beside_a_pole():
    curve = PiecewiseBezier([[0, 1], [1, 2]], [0, 0.1 + 0.2, 1], [[1, 1], [1, 1e20]])
    assert_allclose(curve.split(0.3)[1]([0.3, 0.5]), [1, 2])


def test_narrow_segments_that_are_meant_stay():
    x = np.array([0, 1e-20, 1e-19, 1e-18, 1])
    steps = PiecewiseBezier([[1, 2, 3, 4]], x)
    assert_array_equal(steps.split(5e-20)[1].breakpoints, [5e-20, *x[2:]])
    corner = PiecewiseBezier([[1, 0], [0, 1]], [-1, 0, 1])
    assert_array_equal(corner.restrict(-1e-17, 1e-17).breakpoints, [-1e-17, 0, 1e-17])
    assert_array_equal((steps + steps.split([])[0] * 2).breakpoints, x)


def test_sums_and_products_with_nearly_equal_breakpoints():
    x, y, z = np.linspace(0, 1, 11), np.arange(11) / 10, GRIDS[3][:11]
    for other in (y, z, z[::2]):
        a, b = parabola(x), parabola(other)
        one = PiecewiseBezier(np.ones((2, len(other) - 1)), other, extrapolate=False)
        assert_array_equal((a + b).control_points, (b + a).control_points)
        for result, factor in ((a + b, 2), (a * one, 1), (one * a - b, 0)):
            assert len(result.breakpoints) == 11
            joints = result.control_points
            assert_array_equal(joints[-1, :-1], joints[0, 1:])
            for t in np.concatenate([x, other]):
                assert_is_parabola(result, t, factor)


def test_a_part_that_outgrows_the_scaled_coefficients():
    c = np.eye(81)[27]
    exact = exact_algebra.rounded(_restricted_basis(80, 27, -1, Fraction(1, 4)))
    part = BernsteinPolynomial(c).restrict(-1, 0.25).coefficients
    assert_allclose(part, exact, rtol=0, atol=1e-15 * np.abs(exact).max())


def _restricted_basis(n, k, a, b):
    """The coefficients of C(n, k) t^k (1 - t)^(n-k) on [a, b], exactly."""
    result = [comb(n, k)]
    for line in [(a, b)] * k + [(1 - a, 1 - b)] * (n - k):
        result = exact_algebra.product(result, line)
    return result


def test_the_degree_of_a_split_is_limited():
    with pytest.raises(ValueError, match=r"split.*20,?000"):
        BernsteinPolynomial(np.zeros(20_002)).split(0.5)
