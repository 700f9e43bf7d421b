"""Normals, curvatures, areas and meshes of shapes whose values are known."""

import numpy as np
import pytest
from exact_surfaces import cylinder, octant, points_in, random_surface, revolved, torus
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BezierSurface, BezierTriangle, NdBernsteinPolynomial
from bernstein._multivariate import area

LINE = np.array([0, 1e-7, 0.003, 0.3, 0.5, 0.999, 1 - 1e-6, 1])
X = np.stack(np.meshgrid(LINE, LINE), axis=-1)
TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
TURN *= np.linalg.det(TURN)


def rearranged(surface, change):
    return BezierSurface(change(surface.control_points), change(surface.weights))


@pytest.mark.parametrize("radius", [1e-120, 3.0, 1e120])
@pytest.mark.parametrize("turns", range(4))
def test_octant_with_its_pole_on_any_edge(instruction_set, radius, turns):
    sphere = rearranged(octant(radius), lambda net: np.rot90(net, turns))
    assert_allclose(sphere.normal(X), sphere(X) / radius, atol=1e-13)
    assert_allclose(sphere.gaussian_curvature(X), radius**-2, 1e-12)
    assert_allclose(sphere.mean_curvature(X), -1 / radius, 1e-12)
    assert_allclose(sphere.area(), np.pi / 2 * radius**2, 1e-13)


@pytest.mark.parametrize("offset", [0, 1000])
def test_a_pole_that_is_collapsed_only_to_rounding(offset):
    turned = octant().transform(TURN, offset)
    points = turned.control_points.copy()
    points[1, 2] = np.nextafter(points[1, 2], np.inf)
    sphere = BezierSurface(points, turned.weights, domain=[(0, 1), (2, 5)])
    pole = np.c_[LINE, np.full(8, 5)]
    assert_allclose(sphere.normal(pole), np.tile(TURN[:, 2], (8, 1)), atol=1e-10)
    assert_allclose(sphere.gaussian_curvature(pole), 1, 1e-9)
    assert_allclose(sphere.mean_curvature(pole), -1, 1e-9)


def test_torus_and_cylinder():
    ring = torus(3, 0.5)
    points = ring(X)
    distance = np.hypot(points[..., 0], points[..., 1])
    centres = 3 * points * (1, 1, 0) / distance[..., None]
    around = (distance - 3) / 0.5 / distance
    assert_allclose(ring.normal(X), (points - centres) / 0.5, atol=1e-13)
    assert_allclose(ring.gaussian_curvature(X), 2 * around, atol=1e-13)
    assert_allclose(ring.mean_curvature(X), -(2 + around) / 2, atol=1e-13)
    assert_allclose(ring.area(), np.pi / 4 * (3 * np.pi / 2 + 0.5), 1e-13)
    tube = cylinder(2, 5)
    assert_allclose(tube.normal(X), tube(X) * (0.5, 0.5, 0), atol=1e-14)
    assert_allclose(tube.gaussian_curvature(X), 0, atol=1e-14)
    assert_allclose(tube.mean_curvature(X), -0.25, 1e-13)
    assert_allclose(tube.area(), 5 * np.pi, 1e-13)


def test_the_apex_of_a_cone():
    cone, apex = revolved([(1, 0), (0, 1)], [1, 1]), np.c_[LINE, np.ones(8)]
    assert_allclose(cone.normal(apex), cone.normal(apex * (1, 0.5)), atol=1e-14)
    assert_array_equal(cone.gaussian_curvature(apex), 0)
    assert_array_equal(cone.mean_curvature(apex), -np.inf)


def test_a_pole_of_higher_order():
    """The paraboloid z = x² + y², whose radius is v²."""
    radius, height = [0, 0, 1 / 6, 1 / 2, 1], [0, 0, 0, 0, 1]
    bowl = revolved(list(zip(radius, height, strict=True)), np.ones(5))
    pole = np.c_[LINE, np.zeros(8)]
    assert_allclose(bowl.normal(pole), [(0, 0, -1)] * 8, atol=1e-14)
    assert_allclose(bowl.gaussian_curvature(pole), 4, 1e-12)
    assert_allclose(bowl.mean_curvature(pole), -2, 1e-12)


def test_a_triangle_of_a_paraboloid():
    heights = [0, 0, 1, 0, 0, 1]  # s² + t²
    flat = BezierTriangle([(0, 0), (1, 0), (0, 1)]).elevate_degree().control_points
    bowl = BezierTriangle(np.c_[flat, heights], extrapolate=False)
    x = np.r_[points_in(bowl, 9), [(0, 1)]]
    slope = 1 + 4 * (x**2).sum(axis=1)
    assert_allclose(bowl.normal(x) * slope[:, None] ** 0.5, np.c_[-2 * x, np.ones(10)])
    assert_allclose(bowl.gaussian_curvature(x), 4 / slope**2)
    assert_allclose(bowl.mean_curvature(x), (1 + slope) / slope**1.5)
    assert np.isnan(bowl.normal([(1, 1), (np.nan, 0)])).all()


def test_a_batch_with_a_member_that_is_only_a_point():
    points = np.stack([octant(r).control_points for r in (1, 0, 1e9)], axis=2)
    spheres = BezierSurface(points, octant().weights)
    expected = np.broadcast_to([-1, np.nan, -1e-9], (8, 8, 3))
    assert_allclose(spheres.mean_curvature(X), expected, 1e-12)
    assert_allclose(spheres.area(), np.pi / 2 * np.array([1, 0, 1e18]), 1e-13)
    assert spheres[:0].normal(X).shape == (8, 8, 0, 3)
    assert spheres[:0].area().shape == (0,)


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("degree", [(1, 1), (3, 2), (25, 3), 1, 4])
def test_signed_area_is_that_within_the_boundary(degree, rational):
    surface = random_surface(0, degree, 2, 2, rational=rational)
    edges = surface.boundary()
    for edge, following in zip(edges, edges[1:] + edges[:1], strict=True):
        assert_array_equal(edge(1), following(0))
    nodes, weights = np.polynomial.legendre.leggauss(20)
    t = ((np.arange(200)[:, None] + (nodes + 1) / 2) / 200).ravel()
    expected = 0
    for edge in edges:
        point, velocity = edge.derivatives(t, 1)
        expected += np.tile(weights, 200) / 400 @ (point[..., 0] * velocity[..., 1])
    assert_allclose(surface.area(), expected, atol=1e-11)


def test_area_with_extreme_weights_and_in_four_dimensions():
    square = np.stack(np.indices((2, 2)), axis=-1) @ np.eye(2, 4) * 3
    assert_allclose(BezierSurface(square, [(1, 1e6), (1e-3, 5)]).area(), 9, 1e-10)


@pytest.mark.parametrize("ratio", [1e-8, 1e20, 1e-20])
@pytest.mark.parametrize("place", range(3))
def test_area_that_the_weights_crowd_against_an_edge(ratio, place):
    weights = np.where(np.arange(3) == place, ratio, 1)
    strip = BezierSurface(
        [[(x, 0), (x, 1)] for x in (0, 1, 3)], np.c_[weights, weights]
    )
    assert_allclose(strip.area(rtol=1e-5), 3, 1e-5)
    flat = BezierTriangle([(0, 0), (0, 2), (3, 0)], weights)
    assert_allclose(flat.area(), -3, 1e-10)


def test_area_along_a_fold(monkeypatch):
    x = NdBernsteinPolynomial.from_power([0.09, -0.6, 1]).coefficients  # (u - 0.3)²
    folded = BezierSurface([[(each, 0, 0), (each, 1, 0)] for each in x])
    assert_allclose(folded.area(), 0.09 + 0.49, 1e-9)
    monkeypatch.setattr(area, "BUDGET", 1)
    with pytest.warns(RuntimeWarning, match="fold"):
        folded.area(rtol=1e-15)


def open_edges(triangles):
    edges = {
        (a, b)
        for row in triangles.tolist()
        for a, b in zip(row, row[1:] + row[:1], strict=True)
    }
    assert len(edges) == triangles.size
    return [edge for edge in edges if edge[::-1] not in edges]


@pytest.mark.parametrize("tolerance", [0.1, 1e-3])
def test_a_sphere_of_patches_is_watertight(tolerance):
    nets = []
    for signs in np.ndindex(2, 2, 2):
        part = octant().transform(np.diag(np.power(-1, signs)))
        nets.append(rearranged(part, np.flipud) if sum(signs) % 2 else part)
    vertices, triangles = BezierSurface(
        np.stack([net.control_points for net in nets], axis=2),
        np.stack([net.weights for net in nets], axis=2),
    ).tessellate(tolerance)
    assert not open_edges(triangles)
    assert len(vertices) - len(triangles) / 2 == 2  # Euler's formula
    assert_allclose(np.linalg.norm(vertices, axis=1), 1, 1e-14)
    assert (np.linalg.det(vertices[triangles]) > 0).all()
    shares = np.random.default_rng(0).dirichlet(np.ones(3), 50)
    depth = 1 - np.linalg.norm(shares @ vertices[triangles], axis=-1).min()
    assert tolerance / 4 < depth <= tolerance


@pytest.mark.parametrize("degree", [(1, 1), (3, 3), (9, 1), 5])
def test_the_mesh_of_a_graph_keeps_its_tolerance(degree):
    graph = random_surface(0, degree)
    if isinstance(degree, int):
        flat = BezierTriangle([(0, 0), (1, 0), (0, 1)]).elevate_degree(degree - 1)
        flat = flat.control_points
    else:
        flat = np.stack(np.indices(np.add(degree, 1)), axis=-1) / degree
    points = np.concatenate([flat, graph.control_points[..., None]], axis=-1)
    vertices, triangles = type(graph)(points).tessellate(2e-3)
    samples = np.random.default_rng(0).dirichlet(np.ones(3), 50) @ vertices[triangles]
    assert np.abs(graph(samples[..., :2]) - samples[..., 2]).max() <= 2e-3
    ends = vertices[np.array(open_edges(triangles))][..., :2].mean(axis=1)
    barycentric = np.c_[ends, 1 - ends, 1 - ends.sum(axis=1)]
    assert np.abs(barycentric).min(axis=1).max() < 1e-14


def test_unlike_neighbours_have_the_same_vertices_on_their_edge():
    patch = random_surface(0, (3, 4), 3).control_points.copy()
    sail = random_surface(1, 3, 3).control_points.copy()
    patch[..., 2], sail[:, 2] = 1 + patch[..., 2], -1 - sail[:, 2]
    patch[:, 0, 2] = 0
    sail[[9, 8, 6, 3]] = patch[:, 0]
    meshes = [
        each.tessellate(0.01)[0]
        for each in (BezierSurface(patch), BezierTriangle(sail))
    ]
    first, second = (vertices[vertices[:, 2] == 0] for vertices in meshes)
    assert len(first) > 8
    assert_array_equal(first, second)


@pytest.mark.parametrize("degree", [(2, 2), 2])
@pytest.mark.parametrize("dim", [2, 3])
def test_plot(degree, dim):
    ax = Figure().add_subplot(projection="3d" if dim == 3 else None)
    assert random_surface(0, degree, dim).plot(ax, control_net=True, color="C1") is ax
    assert (len(ax.collections), len(ax.lines)) == (1, 9 if degree == 2 else 6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: random_surface(0, 2, 2).normal((0, 0)), "3 dimensions, got 2"),
        (lambda: random_surface(0, 2).area(), "2 or more"),
        (lambda: random_surface(0, 2, 4).plot(), "2 or 3"),
        (lambda: octant().plot(Figure().add_subplot()), "projection='3d'"),
        (lambda: octant().tessellate(0), "positive"),
        (lambda: octant().tessellate(1e-9), "5,000,000 triangles"),
        (lambda: octant().tessellate(1e-17), "at least"),
        (lambda: octant().isocurve(0, 2), "within"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_limit_under_steep_weights_is_right_or_warns():
    def reweighted(ratio):  # the same octant, with another parameter
        factors = ratio ** np.linspace(0, 1, 3)
        return BezierSurface(octant().control_points, octant().weights * factors)

    pole = [(0, 1), (0.5, 1), (1, 1)]
    assert_allclose(reweighted(1e8).gaussian_curvature(pole), 1, rtol=1e-12)
    with pytest.warns(RuntimeWarning, match="weights are more than"):
        reweighted(1e12).gaussian_curvature(pole)
