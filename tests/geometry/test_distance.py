import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
    stack,
)

QUARTER = np.array([(1.0, 0), (1, 1), (0, 1)])
CIRCULAR = [1, 0.5**0.5, 1]


def random_curve(rng, dim):
    """Of degree 1 to 6, often rational, often with a retracted handle."""
    points = rng.normal(size=(rng.integers(2, 8), dim))
    if len(points) > 3 and rng.random() < 0.3:
        points[1] = points[0]
    if rng.random() < 0.4:
        return RationalBezierCurve(points, rng.uniform(0.1, 2, len(points)))
    return BezierCurve(points)


def assert_distance(a, b, expected, atol=1e-13):
    for first, second in [(a, b), (b, a)]:
        (s, t), found = first.distance(second)
        assert_allclose(found, expected, atol=atol, rtol=0)
        assert_allclose(np.linalg.norm(first(s) - second(t)), found, atol=atol, rtol=0)


@pytest.mark.parametrize(
    ("a", "b", "params", "expected"),
    [
        ([(0, 0, 0), (4, 0, 0)], [(1, -1, 2), (1, 1, 2)], (0.25, 0.5), 2),
        ([(0, 0), (1, 0)], [(4, 4), (9, 4)], (1, 0), 5),
        ([(0, 0), (1, 2), (2, 0)], [(0, 3), (4, 3)], (0.5, 0.25), 2),
        ([(-1, 0), (1, 1), (-1, 1), (1, 0)], [(-1, 1), (3, 1)], (0.5, 0.25), 0.25),
        ([(1, 3)], [(0, 0), (4, 0)], (0, 0.25), 3),
        ([(1, 3)], [(4, 7)], (0, 0), 5),
        ([[0], [2], [0]], [[3], [4]], (0.5, 0), 2),
    ],
)
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_closed_forms(a, b, params, expected, scale):
    a, b = (BezierCurve(np.array(points) * scale) for points in (a, b))
    assert_allclose(a.distance(b).distance, expected * scale, rtol=1e-14)
    assert_allclose(a.distance(b).params, params, atol=1e-7)
    assert_allclose(b.distance(a).params, params[::-1], atol=1e-7)


@pytest.mark.parametrize("dim", [1, 2, 3, 5])
def test_no_sampled_pair_is_nearer(dim):
    rng, t = np.random.default_rng(dim), np.linspace(0, 1, 150)
    for _ in range(60):
        a, b = random_curve(rng, dim), random_curve(rng, dim) + rng.normal(size=dim)
        found = a.distance(b).distance
        assert found <= np.linalg.norm(a(t)[:, None] - b(t), axis=-1).min() + 1e-13
        assert found <= b.project(a(t)).distance.min() + 1e-13
        assert_distance(a, b, found)


def test_crossings_and_touches_give_exactly_zero():
    rng = np.random.default_rng(0)
    for _ in range(200):
        dim, (s, t) = rng.integers(2, 4), rng.uniform(0.05, 0.95, 2)
        a, b = random_curve(rng, dim), random_curve(rng, dim)
        point, velocity = a.derivatives(s, 1)
        assert a.distance(b + (point - b(t))).distance == 0
        slant = 10 ** rng.uniform(-16, -2) * rng.normal(size=dim)
        line = BezierCurve(point + np.outer([-1, 1.3], velocity + slant))
        assert a.distance(line).distance == line.distance(a).distance == 0


@pytest.mark.parametrize("gap", [1e-12, 1e-6, 0.5, 1000])
def test_parallel_curves(gap):
    inner = RationalBezierCurve(QUARTER, [1, 1, 2])
    outer = RationalBezierCurve(QUARTER * (1 + gap), CIRCULAR)
    assert_distance(inner, outer, gap, atol=1e-14 * (1 + gap))
    flat = np.array([(0, 0, 0), (1, 3, 0), (2, -2, 0), (3.5, 1, 0)])
    lifted = BezierCurve(np.add(flat, (0, 0, gap))).restrict(0.1, 0.7)
    assert_distance(BezierCurve(flat), lifted, gap, atol=1e-13 * (1 + gap))


def test_curves_whose_points_are_all_equally_near():
    def arc(before, after):
        return RationalBezierCurve(np.pad(QUARTER, [(0, 0), (before, after)]), CIRCULAR)

    assert_distance(arc(0, 0), BezierCurve([(0, 0)]), 1)
    assert_distance(arc(0, 1), BezierCurve([(0, 0, -1), (0, 0, 2)]), 1)
    assert_distance(arc(0, 2), arc(2, 0), 2**0.5)


def test_piecewise_curves_agree_with_their_segments():
    rng = np.random.default_rng(1)
    for _ in range(5):
        nets = rng.normal(size=(2, 4, 40, 3)) + 6 * rng.normal(size=(2, 1, 40, 3))
        a, b = (PiecewiseBezier(net, np.arange(41.0)) for net in nets)
        each = BezierCurve(nets[0][:, :, None]).distance(BezierCurve(nets[1]))
        pair = np.unravel_index(each.distance.argmin(), (40, 40))
        assert_allclose(a.distance(b).distance, each.distance[pair], atol=1e-12)
        assert_allclose(a.distance(b).params, each.params[pair] + pair, atol=1e-6)


@pytest.mark.parametrize("weight", [1e-40, 1e-9, 1e9, 1e40])
def test_extreme_weights(weight):
    arch = RationalBezierCurve([(0, 0), (1, 2), (2, 0)], [1, weight, 1])
    line = BezierCurve([(0, 3), (2, 3)])
    for found in (arch.distance(line), line.distance(arch)):
        assert_allclose(found.distance, 3 - 2 * weight / (1 + weight), atol=1e-13)


def test_corners_made_by_heavy_weights():
    rng = np.random.default_rng(3)
    for _ in range(150):
        a = RationalBezierCurve(rng.normal(size=(4, 2)), 10 ** rng.uniform(-40, 40, 4))
        b = random_curve(rng, 2) + 2
        assert_allclose(
            a.distance(b).distance, b.distance(a).distance, atol=1e-13, rtol=0
        )


def test_batches_broadcast():
    rng = np.random.default_rng(2)
    curves = [BezierCurve(net) for net in rng.normal(size=(4, 3, 3))]
    batch = stack(curves)
    found = batch[:3, None].distance(batch)
    assert found.params.shape == (3, 4, 2)
    expected = [[a.distance(b).distance for b in curves] for a in curves[:3]]
    assert_array_equal(found.distance, expected)
    assert_array_equal(curves[1].distance(batch).distance, expected[1])
    assert batch[:0].distance(curves[0]).params.shape == (0, 2)
    assert isinstance(curves[0].distance(curves[1]).distance, float)
    assert_array_equal(pickle.loads(pickle.dumps(found)).params, found.params)


def test_bad_arguments():
    curve, batch = BezierCurve(QUARTER), BezierCurve(np.ones((2, 3, 2)))
    with pytest.raises(TypeError, match="got ndarray; for points, use project"):
        curve.distance(QUARTER)
    with pytest.raises(TypeError, match="must be a curve, got BernsteinPolynomial"):
        curve.distance(BernsteinPolynomial([0, 1]))
    with pytest.raises(ValueError, match="same dimension, got 2 and 3"):
        curve.distance(BezierCurve(np.eye(3)))
    with pytest.raises(ValueError, match=r"\(3,\) and \(2,\) do not broadcast"):
        batch.distance(batch[:2])
    with pytest.warns(RuntimeWarning, match="too large for a double"):
        BezierCurve([(-1e308, 0)]).distance(BezierCurve([(1e308, 0)]))


def test_lines_whose_weights_fall_to_almost_nothing():
    weights = [1, 1e-40, 1e-100]
    a = RationalBezierCurve([(1, 2), (2, 0), (2, 0)], weights)  # on 2x + y = 4
    b = RationalBezierCurve([(0, 1), (0, 1), (1, 0)], weights)
    assert_allclose(a.distance(b).distance, 2 / np.sqrt(5), rtol=1e-14)
