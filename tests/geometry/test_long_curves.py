"""Geometry on curves of many segments, against each segment by itself."""

import signal
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BezierCurve, PiecewiseBezier


def polyline(vertices):
    return PiecewiseBezier([vertices[:-1], vertices[1:]], np.arange(len(vertices)))


def spiral(count):
    x = 0.1 * np.arange(count + 1)
    return np.c_[x * np.cos(x), x * np.sin(x)]


@pytest.mark.parametrize(
    "vertices",
    [
        spiral(3000),
        spiral(500) + 1e9,
        np.random.default_rng(0).integers(0, 3, (300, 2)).astype(float),
        np.random.default_rng(1).normal(size=(200, 1)),
        np.random.default_rng(2).normal(size=(400, 5)).cumsum(axis=0),
        np.c_[np.zeros((100, 3)), np.geomspace(1e-20, 1, 100)],
    ],
)
def test_projection_on_a_polyline(vertices):
    rng = np.random.default_rng(3)
    noise = (
        rng.normal(size=(60, vertices.shape[1])) * np.geomspace(1e-6, 1e3, 60)[:, None]
    )
    queries = rng.choice(vertices, 60) + noise
    edges, offsets = np.diff(vertices, axis=0), queries[:, None] - vertices[:-1]
    along = (offsets * edges).sum(-1) / np.maximum((edges**2).sum(-1), 1e-300)
    gaps = np.linalg.norm(offsets - along.clip(0, 1)[..., None] * edges, axis=-1)
    curve = polyline(vertices)
    # That of the coordinates, and that of t, which runs up to the number of vertices.
    rounding = 1e-15 * (abs(vertices).max() + len(vertices) * abs(edges).max())
    for found in (
        curve.project(queries).distance,
        [curve.project(query).distance for query in queries],
    ):
        assert_allclose(found, gaps.min(axis=1), rtol=1e-13, atol=rounding)


@pytest.mark.parametrize("degree", [0, 2, 3])
@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("scale", [1e-200, 1e150])
def test_a_batch_of_paths_with_gaps(degree, rational, scale):
    rng = np.random.default_rng(degree)
    points = rng.normal(size=(degree + 1, 50, 2, 2)) + 5 * rng.normal(size=(50, 2, 2))
    weights = rng.uniform(0.1, 2, points.shape[:-1]) if rational else None
    paths = PiecewiseBezier(points * scale, np.arange(51), weights=weights)
    # One segment each, in a batch of shape (50, 2).
    parts = PiecewiseBezier(
        points[:, None], [0, 1], weights=weights[:, None] if rational else None
    )
    queries = 5 * rng.normal(size=(9, 2))
    assert_allclose(
        paths.project(queries * scale).distance / scale,
        parts.project(queries).distance.min(axis=1),
    )
    lower, upper = parts.bounding_box()
    box = np.divide(paths.bounding_box(), scale)
    assert_allclose(box, [lower.min(axis=0), upper.max(axis=0)])
    ends = np.cumsum([[0, 0], *parts.length()], axis=0)
    a, b = rng.integers(0, 51, (2, 40))
    assert_allclose(paths.length(a, b) / scale, ends[b] - ends[a], atol=1e-11)


def test_a_short_stretch_is_not_swamped_by_the_rest():
    line = polyline(np.c_[[-1e30, 0, 1e-20, 2e-20, 3e-20, 4e-20, 1e30]])
    assert_allclose(line.length([0, 1.5], [6, 4.5]), [2e30, 3e-20], rtol=1e-14)


def test_the_inverse_of_length_skips_segments_that_rest():
    vertices = spiral(2000).repeat(2, axis=0)
    ends = np.append(0, np.linalg.norm(np.diff(vertices, axis=0), axis=1).cumsum())
    s = np.random.default_rng(0).uniform(0, ends[-1], 200)
    expected = np.interp(s, ends, np.arange(len(ends)))
    assert_allclose(polyline(vertices).parameter_at_length(s), expected, rtol=1e-12)


def test_few_parameters_on_many_segments():
    vertices = spiral(1000).repeat(2, axis=0)
    edges = np.diff(spiral(1000), axis=0)[[0, 400, 400, -1]]
    tangents = polyline(vertices).tangent([0.5, 800.5, 801.5, 2001])
    assert_allclose(tangents, edges / np.linalg.norm(edges, axis=1, keepdims=True))


def test_flatten_keeps_joints_and_steps_across_gaps():
    lines = [[(0, 0), (1, 0), (5, 5)], [(1, 0), (1, 1), (6, 5)]]
    vertices = PiecewiseBezier(lines, range(4)).flatten(0.1)
    assert_array_equal(vertices, [(0, 0), (1, 0), (1, 1), (5, 5), (6, 5)])


def wiggles(*shape):
    return BezierCurve(np.random.default_rng(0).normal(size=shape))


@pytest.mark.parametrize(
    "query",
    [
        lambda: wiggles(20_000, 50, 2).length(),
        lambda: wiggles(1000, 2).project(np.zeros((10**5, 2))),
        lambda: wiggles(1000, 2000, 1).bounding_box(),
        lambda: wiggles(1000, 1000, 2).max_norm(),
    ],
)
def test_long_queries_stop_on_a_signal(query):
    def interrupt(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
        with pytest.raises(TimeoutError):
            query()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def test_threads_share_one_curve():
    curve, queries = polyline(spiral(5000)), spiral(3000) + 0.5
    expected, results = polyline(spiral(5000)).project(queries).t, []
    threads = [
        threading.Thread(target=lambda: results.append(curve.project(queries).t))
        for _ in range(3)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert_array_equal(results, [expected] * 3)
