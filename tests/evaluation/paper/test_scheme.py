"""The four properties that the paper lists below Eq. 1.9, and the equation itself."""

import math
from fractions import Fraction

import numpy as np
import pytest
from exact import paper_curve
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

from bernstein import BezierCurve, PiecewiseBezier, RationalBezierCurve

PARAMETERS = np.array([0, 1e-3, 0.3, 0.5, 0.8, 1])


def outside_by(hull_points, points):
    planes = ConvexHull(hull_points).equations
    return (points @ planes[:, :-1].T + planes[:, -1]).max()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("rational", [False, True])
def test_the_four_properties(seed, rational):
    points, weights = paper_curve(3 + seed, 2, seed)
    curve = RationalBezierCurve(points, weights) if rational else BezierCurve(points)
    h, q = curve.geometric_scheme(PARAMETERS)
    assert ((h >= 0) & (h <= 1)).all()
    assert_allclose(q[-1], curve(PARAMETERS), atol=1e-14)
    # The Q_i are points, not vectors: they follow any affine map of the curve.
    moved = curve.transform([[2, 1], [0, 3]], (5, -7)).geometric_scheme(PARAMETERS)
    assert_allclose(moved.points, q @ np.array([[2, 0], [1, 3]]) + (5, -7), atol=1e-13)
    for i in range(2, len(points)):
        assert outside_by(points[: i + 1], q[i]) < 1e-14
    for k in range(2, len(PARAMETERS)):
        assert outside_by(q[:, k], curve(np.linspace(0, PARAMETERS[k], 200))) < 1e-14


@pytest.mark.parametrize(
    "weights",
    [[1, 2, 0.5, 3, 1], [1e300, 1e-300, 1e-200, 1e300, 1], [1e-300] * 4 + [1]],
)
def test_each_fraction_is_a_term_over_the_sum_so_far(weights):
    h = RationalBezierCurve(np.arange(5), weights, domain=(1, 4)).geometric_scheme(2).h
    terms = [Fraction(w) * math.comb(4, i) / 2**i for i, w in enumerate(weights)]
    assert h.tolist() == [float(terms[i] / sum(terms[: i + 1])) for i in range(5)]


def test_batches_and_splines():
    points = np.random.default_rng(0).normal(size=(3, 4, 2))
    batch = BezierCurve(points, axis=1)
    h, q = batch.geometric_scheme(PARAMETERS)
    assert (h.shape, q.shape) == ((4, 3, 6), (4, 3, 6, 2))
    assert_array_equal(q[:, 1], batch[1].geometric_scheme(PARAMETERS).points)
    spline = PiecewiseBezier(points, [0, 1, 2, 4, 8])
    assert_array_equal(
        spline.geometric_scheme([2, 3]).points,
        spline.segments[2].geometric_scheme([2, 3]).points,
    )


def test_parameters_outside_the_domain():
    curve = BezierCurve([0, 1, 3])
    assert np.isnan(curve.geometric_scheme(np.nan).points).all()
    with pytest.raises(
        ValueError, match=r"t must be in the domain \[0.0, 1.0\], got 2"
    ):
        curve.geometric_scheme([0.5, 2])
