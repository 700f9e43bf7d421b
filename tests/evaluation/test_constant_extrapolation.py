"""``extrapolate="constant"`` holds the end values."""

import pickle

import numpy as np
import pytest
from exact import paper_curve
from methods import every_method
from numpy.testing import assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

T = np.array([-np.inf, -1e300, 1.999999, 2, 2.5, 5, 5.000001, np.inf, np.nan])
OUTSIDE = (T < 2) | (T > 5)
rng = np.random.default_rng(0)
MAKERS = {
    "sum": lambda n, **kw: BernsteinPolynomial(rng.random(n), domain=(2, 5), **kw),
    "batch": lambda n, **kw: BezierCurve(rng.random((n, 30, 2)), domain=(2, 5), **kw),
    "rational": lambda n, **kw: RationalBezierCurve(
        *paper_curve(n - 1), domain=(2, 5), **kw
    ),
    "spline": lambda n, **kw: PiecewiseBezier(
        rng.random((n, 3, 2)), [2, 3, 4, 5], **kw
    ),
    "rational spline": lambda n, **kw: PiecewiseBezier(
        rng.random((n, 2, 2)), [2, 3, 5], weights=1 + rng.random((n, 2)), **kw
    ),
}


def held(curve, order, **options):
    expected = curve.derivatives(T.clip(2, 5), order, True, **options)
    expected[1:, OUTSIDE] = 0
    return expected


@pytest.mark.parametrize("size", [1, 4, 30])
@pytest.mark.parametrize("kind", MAKERS)
def test_as_a_setting_and_in_a_call(kind, size):
    curve = MAKERS[kind](size, extrapolate="constant")
    assert pickle.loads(pickle.dumps(curve)).extrapolate == "constant"
    for order in (0, 5):
        assert_array_equal(curve.derivatives(T, order), held(curve, order))
    assert_array_equal(curve(T[OUTSIDE], 5), 0)
    other = MAKERS[kind](size, extrapolate=False)
    assert_array_equal(other.derivatives(T, 1, "constant"), held(other, 1))


@every_method
def test_every_method(method):
    curve, order = method.curve(*paper_curve(6)), method.order(2)
    found = curve.derivatives([-1, 2], order, "constant", method=method.name)
    assert_array_equal(found[0], curve.control_points[[0, -1]])
    assert_array_equal(found[1:], 0)


@pytest.mark.parametrize("members", [3, 300])
def test_paired(members):
    c = rng.random((4, members))
    t = np.resize([-1.0, 2.0], members)
    found = BernsteinPolynomial(c, extrapolate="constant")(t, paired=True)
    assert_array_equal(found, np.where(t < 0, c[0], c[-1]))


def test_a_spline_is_flat_beyond_an_end_whose_slope_overflows():
    points = [[[-1e308], [0]], [[1e308], [1]], [[0], [2]]]
    spline = PiecewiseBezier(points, range(3), extrapolate="constant")
    assert_array_equal(spline([1.5, -9], 1), [[2], [0]])
