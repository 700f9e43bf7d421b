"""A chain of cubics follows the path of its points, and not only their places."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bernstein import BezierCurve, PiecewiseBezier

SEEDS = st.integers(0, 99_999)
TOLERANCES = st.sampled_from([0.01, 0.1, 0.5, 2])


def pen_stroke(seed, turn):
    """In whole pixels, turning at each point by at most this angle."""
    rng = np.random.default_rng(seed)
    count = rng.integers(4, 12)
    angles = np.cumsum(rng.uniform(-turn, turn, count))
    steps = rng.uniform(20, 70, (count, 1)) * np.c_[np.cos(angles), np.sin(angles)]
    return np.cumsum(steps, axis=0).round()


def polyline(points):
    return PiecewiseBezier([points[:-1], points[1:]], range(len(points)))


def is_simple(curve):
    found = curve.self_intersections()
    return len(found.params) == len(found.overlaps) == 0


def assert_advances(points, tolerance):
    chain, path = PiecewiseBezier.fit(points, tolerance), polyline(points)
    t = np.linspace(*chain.domain, 200 * len(chain.segments) + 1)
    forwards = path.tangent(path.project(chain(t)).t)
    assert ((chain(t, 1) * forwards).sum(axis=1) > 0).all()
    assert chain.project(points).distance.max() <= tolerance


def test_the_known_cases():
    stroke = [(0, 0), (30, -1), (47, -3), (110, -7), (174, -12), (188, -16)]
    assert_advances(np.array(stroke, float), 0.01)
    assert is_simple(PiecewiseBezier.fit([(2, 1), (4, 2), (5, 6), (6, 2)], 0.5))


@settings(max_examples=300)
@given(SEEDS, st.sampled_from([0.1, 0.3]), TOLERANCES, st.sampled_from([2, 3]))
def test_a_gentle_stroke_never_runs_backwards(seed, turn, tolerance, dim):
    axes = np.eye(2) if dim == 2 else [(1, 0, 0), (0, 0.6, 0.8)]
    assert_advances(pen_stroke(seed, turn) @ axes, tolerance)


@settings(max_examples=300)
@given(SEEDS, TOLERANCES, st.sampled_from([None, 0.8]), st.booleans())
def test_neighbouring_cubics_cross_only_if_the_points_do(
    seed, tolerance, angle, closed
):
    points = pen_stroke(seed, 2.9)[:6]
    assume(is_simple(polyline(np.r_[points, points[:1]] if closed else points)))
    chain = PiecewiseBezier.fit(points, tolerance, closed=closed, corner_angle=angle)
    segments = chain.self_intersections().params.astype(int)
    assert (segments[:, 1] - segments[:, 0] > 2).all()


@given(SEEDS, st.sampled_from([None, 0]))
def test_a_closed_stroke_within_the_tolerance_takes_two_cubics(seed, angle):
    points = pen_stroke(seed, 2.9)
    chain = PiecewiseBezier.fit(points, 1e4, closed=True, corner_angle=angle)
    assert chain.is_closed
    assert len(chain.segments) == 2


def test_a_crossing_of_the_points_costs_no_cubics():
    t = np.linspace(0, 2 * np.pi, 300, endpoint=False) + 0.4
    eight = np.c_[np.sin(t), np.sin(2 * t) / 2]
    flat = PiecewiseBezier.fit(eight, 0.01, closed=True)
    # In space nothing is checked for crossings.
    lifted = PiecewiseBezier.fit(np.c_[eight, 0 * t], 0.01, closed=True)
    assert len(flat.self_intersections().params) == 1
    assert len(flat.segments) == len(lifted.segments)


@given(SEEDS, st.sampled_from([9, 20, 100]), st.sampled_from([1e-2, 1e-4, 1e-8]))
def test_even_samples_of_a_cubic_give_that_cubic(seed, count, tolerance):
    rng = np.random.default_rng(seed)
    net = rng.integers(0, 500, (4, 2))
    if seed % 2:
        net[1] = net[0] + rng.integers(-1, 2, 2)
    cubic = BezierCurve(net)
    chain = PiecewiseBezier.fit(cubic(np.linspace(0, 1, count)), tolerance)
    assert len(chain.segments) <= 2 - is_simple(cubic)
    assert chain.project(cubic(np.linspace(0, 1, 999))).distance.max() <= tolerance


@pytest.mark.parametrize(
    ("net", "count"),
    [
        ([(0, 0), (0, 1), (500, 50), (100, 100)], 1),
        ([(0, 0), (3, 2), (-2, 2), (1, 0)], 2),
    ],
)
def test_a_sampled_cubic_is_cut_only_in_a_loop(net, count):
    chain = PiecewiseBezier.fit(BezierCurve(net)(np.linspace(0, 1, 100)), 1e-4)
    assert [is_simple(segment) for segment in chain.segments] == [True] * count
