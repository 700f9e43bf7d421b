"""Long curves, whose segments are divided into groups before they are compared."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from bernstein import PiecewiseBezier

SEGMENTS = 40


def walk(rng, count):
    return rng.normal(size=(count, 2)).cumsum(axis=0)


def coil(rng, count):
    """Turns that bulge by far more than the space between them."""
    angle = np.linspace(0, rng.uniform(20, 40), count)
    radius = 1 + 1e-3 * angle + 1e-4 * rng.normal(size=count)
    return radius[:, None] * np.c_[np.cos(angle), np.sin(angle)]


def tangle(rng, count):
    """Nearly all pairs cross, so that nothing divides them."""
    return rng.normal(size=(count, 2))


def make_curve(shape, rng, degree, rational):
    points = shape(rng, SEGMENTS * degree + 1)
    index = degree * np.arange(SEGMENTS) + np.arange(degree + 1)[:, None]
    weights = rng.uniform(0.5, 2, index.shape) if rational else None
    return PiecewiseBezier(points[index], np.arange(SEGMENTS + 1.0), weights=weights)


def segments_of(curve):
    return [curve.restrict(k, k + 1) for k in range(SEGMENTS)]


def sorted_rows(parts):
    rows = np.vstack(parts)
    return rows[np.lexsort(rows.T[::-1])]


@pytest.mark.parametrize("shape", [walk, coil, tangle])
@pytest.mark.parametrize(("degree", "rational"), [(1, False), (3, False), (2, True)])
def test_whole_curves_meet_where_their_segments_do(shape, degree, rational):
    rng = np.random.default_rng(degree)
    first, second = (make_curve(shape, rng, degree, rational) for _ in range(2))
    own, theirs = segments_of(first), segments_of(second)
    expected = sorted_rows([a.intersect(b).params for a in own for b in theirs])
    assert len(expected)
    assert_allclose(first.intersect(second).params, expected, atol=1e-9, rtol=0)

    expected = sorted_rows(
        [a.self_intersections().params for a in own]
        + [a.intersect(b).params for k, a in enumerate(own) for b in own[k + 1 :]]
    )
    expected = expected[expected[:, 0] != expected[:, 1]]  # the joints
    assert_allclose(first.self_intersections().params, expected, atol=1e-9, rtol=0)


@pytest.mark.parametrize("gap", [1e-10, 1e-6, 1e-3])
def test_nested_circles_meet_just_within_the_tolerance(gap):
    def circle(radius, count, start):
        angle = start + np.pi / count * (2 * np.arange(count) + np.arange(3)[:, None])
        weights = np.ones((3, count))
        weights[1] = np.cos(np.pi / count)
        points = np.stack([np.cos(angle), np.sin(angle)], -1) / weights[..., None]
        return PiecewiseBezier(radius * points, np.arange(count + 1.0), weights=weights)

    inner, outer = circle(1, 70, 0), circle(1 + gap, 51, 1)
    found = inner.intersect(outer, tolerance=0.99 * gap)
    assert found.params.size == found.overlaps.size == 0
    overlaps = inner.intersect(outer, tolerance=1.01 * gap).overlaps
    assert_allclose(np.diff(overlaps).sum(axis=0).ravel(), (70, 51), atol=0.1)
