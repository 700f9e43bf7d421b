from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from bernstein import BezierCurve, PiecewiseBezier, RationalBezierCurve
from bernstein.interop import from_svg_path

TEARDROP = np.array([(0, 0), (2, 1), (-2, 1), (0, 0)], float)
CIRCLE = RationalBezierCurve.arc((0, 0), 1, 0, 2 * np.pi)


def polygon(vertices):
    vertices = np.asarray(vertices, float)
    ends = np.stack([vertices, np.roll(vertices, -1, axis=0)])
    return PiecewiseBezier(ends, np.arange(len(vertices) + 1))


def turns_about(vertices, points):
    """The angle that a closed polyline sweeps as seen from each point, in turns."""
    z = (vertices @ (1, 1j))[:, None] - points @ (1, 1j)
    return np.rint(np.angle(np.roll(z, -1, axis=0) / z).sum(axis=0) / (2 * np.pi))


def test_is_closed():
    assert BezierCurve(TEARDROP).is_closed is True
    assert BezierCurve(TEARDROP[:3]).is_closed is False
    assert CIRCLE.is_closed
    assert BezierCurve([(0, 0, 0), (1, 2, 3), (0, 0, 0)]).is_closed
    assert not BezierCurve([(0, 0, 0), (1, 2, 3), (0, 0, 1e-13)]).is_closed
    batch = BezierCurve(np.stack([TEARDROP, TEARDROP[[1, 0, 2, 3]]], axis=1))
    assert_array_equal(batch.is_closed, [True, False], strict=True)


def test_a_gap_inside_is_open_and_one_of_rounding_is_not():
    assert not PiecewiseBezier([[(0, 0), (1, 1)], [(1, 0), (0, 0)]], range(3)).is_closed
    angle = np.linspace(0, 2 * np.pi, 9)
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    octagon = PiecewiseBezier([ring[:-1], ring[1:]], angle)
    assert octagon.is_closed
    # These rays pass through the gap between (1, -2.4e-16) and (1, 0).
    assert_array_equal(octagon.winding_number([(0, -1e-16), (-5, -1e-16)]), [1, 0])
    assert not BezierCurve([(1e16, 0), (1e16 + 2, 0)]).is_closed


@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=2, max_size=12),
    st.integers(0, 3),
)
def test_rays_through_vertices_and_along_edges(vertices, elevation):
    contour = polygon(vertices)
    grid = np.mgrid[-1:5.1:0.5, -1:5.1:0.5].reshape(2, -1).T
    points = grid[contour.project(grid).distance > 1e-9]
    found = contour.elevate_degree(elevation).winding_number(points)
    assert_array_equal(found, turns_about(np.array(vertices), points))


@pytest.mark.parametrize("seed", range(24))
def test_against_the_swept_angle(seed):
    rng = np.random.default_rng(seed)
    degree, count = [2, 3, 4, 7, 12, 40][seed % 6], rng.integers(1, 6)
    nets = rng.uniform(-1, 1, (degree + 1, count, 2)).round(1)
    nets[-1] = np.roll(nets[0], -1, axis=0)
    weights = rng.uniform(0.1, 2, nets.shape[:2]) if seed >= 12 else None
    contour = PiecewiseBezier(nets, np.arange(count + 1), weights)
    points = rng.uniform(-1, 1, (120, 2))
    levels = np.append(nets[0, :, 1], [corner[1] for corner in contour.bounding_box()])
    points[:60, 1] = rng.choice(levels, 60)
    points = points[contour.project(points).distance > 2e-3]
    expected = turns_about(contour.flatten(1e-3), points)
    assert_array_equal(contour.winding_number(points), expected)
    assert_array_equal(contour.reverse().winding_number(points), -expected)


@pytest.mark.parametrize("scale", [2.0**-1000, 1, 2.0**1021])
def test_points_a_few_roundings_from_a_parabola(scale):
    (cap,) = from_svg_path("M-1 1Q0 -1 1 1Z")  # above y = x²
    rng = np.random.default_rng(0)
    x = rng.uniform(-0.99, 0.99, 200)
    y = x * x + rng.choice([-1e-15, 1e-15], 200)
    inside = [Fraction(b) > Fraction(a) ** 2 for a, b in zip(x, y, strict=True)]
    cap = PiecewiseBezier(cap.control_points * scale, cap.breakpoints)
    assert_array_equal(cap.winding_number(np.column_stack([x, y]) * scale), inside)


@pytest.mark.parametrize("elevation", [0, 2])
def test_a_point_on_the_curve_gets_the_number_of_a_region_beside_it(elevation):
    corners = np.array([(0, 0), (8, 1), (3, 7)])
    shares = np.linspace(0, 1, 25)[:, None, None]
    points = corners + shares * (np.roll(corners, 1, axis=0) - corners)
    for turn in (1, -1):
        triangle = polygon(corners[::turn].tolist()).elevate_degree(elevation)
        assert set(triangle.winding_number(points).ravel()) <= {0, turn}


def test_a_point_where_the_curve_touches_its_ray():
    # Above y = x², whose vertex is at t = 1/3, which no halving reaches.
    (cap,) = from_svg_path("M-1 1Q0.5 -2 2 4Z")
    below, on, above = cap.winding_number([(0, -1e-14), (0, 0), (0, 1e-14)])
    assert (below, above) == (0, 1)
    assert on in (0, 1)


def test_a_circle():
    angle = np.linspace(0, 2 * np.pi, 97)
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    assert (CIRCLE.winding_number(ring * (1 - 1e-14)) == 1).all()
    assert (CIRCLE.winding_number(ring * (1 + 1e-14)) == 0).all()
    assert set(CIRCLE.winding_number(ring)) <= {0, 1}


@pytest.mark.parametrize("weight", [1e20, 1e99])
def test_weights_that_pull_a_curve_into_its_polygon(weight):
    triangle = RationalBezierCurve(TEARDROP, [1, weight, weight, 1])
    points = [(1.9, 0.99), (0, 1e-9), (0, 1 + 1e-9), (1, 0.49)]
    assert_array_equal(triangle.winding_number(points), [1, 1, 0, 0])


def test_a_long_contour_that_winds_many_times():
    angle = np.linspace(0, 14 * np.pi, 5_000, endpoint=False)
    radius = 2 + np.cos(angle / 7)
    vertices = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    points = np.random.default_rng(0).uniform(-3, 3, (100, 2))
    found = polygon(vertices).winding_number(points)
    assert_array_equal(found, turns_about(vertices, points))
    assert set(found) == set(range(8))


def test_every_edge_counts_whatever_their_number():
    for count in range(3, 70):
        vertices = np.exp(2j * np.pi * (np.arange(count + 1) % count) / count)
        edges = np.stack([vertices[:-1], vertices[1:]])[..., None].view(float)
        contour = PiecewiseBezier(edges, np.arange(count + 1))
        middles = edges.mean(axis=0)
        assert (contour.winding_number(0.999 * middles) == 1).all()
        assert (contour.winding_number(1.001 * middles) == 0).all()


def test_shapes():
    assert np.ndim(CIRCLE.winding_number((0, 0))) == 0
    assert CIRCLE.winding_number(np.zeros((3, 0, 2))).shape == (3, 0)
    pair = np.stack([TEARDROP, TEARDROP[::-1]])
    points = [(0, 0.5), (5, 5), (0, 0.4)]
    expected = np.array([(1, 0, 1), (-1, 0, -1)], np.intp)
    found = BezierCurve(pair, axis=1).winding_number(points)
    assert_array_equal(found, expected, strict=True)
    assert BezierCurve([(1, 1)]).winding_number([(0, 1), (1, 1)]).tolist() == [0, 0]


def test_the_advice_for_an_open_curve_works():
    curve = BezierCurve(TEARDROP[:3])
    with pytest.raises(ValueError, match="needs a closed curve") as caught:
        curve.winding_number((0, 0))
    closed = eval(str(caught.value).split("as in ")[1], globals(), {"curve": curve})
    assert closed.winding_number((0, 0.3)) == 1


@pytest.mark.parametrize(
    ("curve", "points", "message"),
    [
        (CIRCLE, (0, 0, 0), r"shape \(\.\.\., 2\)"),
        (CIRCLE, 1.0, r"shape \(\.\.\., 2\)"),
        (CIRCLE, [(0, 0), (np.nan, 0)], r"points must be finite.*\(1, 0\)"),
        (BezierCurve(np.zeros((3, 3))), (0, 0), "in 2 dimensions"),
        (PiecewiseBezier.from_curves([CIRCLE, 2 * CIRCLE]), (0, 0), "t = 1.0.*add"),
        (BezierCurve(np.stack([TEARDROP, np.eye(4, 2)], 1)), (0, 0), r"\[1\] of the"),
    ],
)
def test_bad_input(curve, points, message):
    with pytest.raises(ValueError, match=message):
        curve.winding_number(points)
