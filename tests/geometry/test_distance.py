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


def tight_spiral(rng, count, radius, phase, dim, rational):
    """Quadratic arcs of 0.5 to 0.7 radians, on a spiral whose turns are 1 apart. They
    bulge by several turns. Their control points are right for a circle."""
    angles = np.cumsum(rng.uniform(0.5, 0.7, count + 1))
    half = np.diff(angles) / 2
    x = np.stack([angles[:-1], angles[:-1] + half, angles[1:]])
    weights = np.stack([half**0, np.cos(half), half**0])
    z = (radius + phase + x / (2 * np.pi)) * np.exp(1j * x) / weights
    points = np.stack([z.real, z.imag, 0.01 * x, 0 * x + phase][:dim], axis=-1)
    spline = PiecewiseBezier(points, angles, weights)
    return spline if rational else PiecewiseBezier(points, angles).elevate_degree(1)


def least_of_all_pairs(a, b):
    """Each pair of segments by itself, which takes no tree."""
    first, second = (
        BezierCurve(f.control_points)
        if f.weights is None
        else RationalBezierCurve(f.control_points, f.weights)
        for f in (a, b)
    )
    return first[:, None].distance(second).distance.min()


@pytest.mark.parametrize("dim", [2, 3, 4])
@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_tight_spirals_against_all_pairs_of_segments(dim, rational, seed):
    rng = np.random.default_rng([seed, dim])
    turn = np.linalg.qr(rng.normal(size=(dim, dim)))[0] * [1, 1 + seed / 9, 1, 1][:dim]
    a, b = (
        tight_spiral(rng, 200, 400 if rational else 40, phase, dim, rational).transform(
            turn
        )
        for phase in (0, 0.45)
    )
    # Both sides are good to 1e-14 of the size.
    assert_distance(a, b, least_of_all_pairs(a, b), atol=2e-14 * 1000)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_one_bump_is_found_among_tight_turns(scale):
    rng = np.random.default_rng(0)
    a, b = (tight_spiral(rng, 600, 2000, phase, 2, True) for phase in (0, 0.5))
    places = rng.choice(600, 4, replace=False)
    points = np.repeat(b.control_points[:, :, None], 4, axis=2)
    points[1, places, range(4)] *= 1 + 2e-4 * np.array([[1], [-1], [1], [-1]])
    weights = np.repeat(b.weights[:, :, None], 4, axis=2)
    bumps = RationalBezierCurve(points[:, places, range(4)], b.weights[:, places])
    expected = a.distance(bumps).distance
    assert (expected < 0.4).all()
    found = (a * scale).distance(
        PiecewiseBezier(points, b.breakpoints, weights) * scale
    )
    assert_allclose(found.distance / scale, expected, atol=2e-14 * 5000, rtol=0)


@pytest.mark.parametrize("dim", [2, 3])
def test_bundles_of_straight_lines(dim):
    """Parallel lines through a lattice, each shifted along itself. One is nearer."""
    rng = np.random.default_rng(dim)
    lattice = np.indices((1600,) if dim == 2 else (40, 40)).reshape(dim - 1, -1).T
    turn = np.linalg.qr(rng.normal(size=(dim, dim)))[0]
    moved = lattice + np.eye(dim - 1)[0] / 2
    moved[777, 0] += 0.25
    curves = []
    for across in (lattice, moved):
        along = rng.uniform(0, 3000, 1600)
        ends = np.stack([np.c_[across, along], np.c_[across, along + 4000]])
        curves.append(PiecewiseBezier(ends @ turn, np.arange(1601)))
    assert_allclose(curves[0].distance(curves[1]).distance, 0.25, atol=1e-14 * 8000)
