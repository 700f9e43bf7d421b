import numpy as np
import pytest
from exact import paper_curve
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly, CubicSpline, make_interp_spline

from bernstein import (
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
    elevation_matrix,
)

T = np.linspace(0, 1, 11)
CUSP = np.array([(-1.0, 0), (1, 1), (-1, 1), (1, 0)])
QUARTER = np.array([(1.0, 0), (1, 1), (0, 1)]), [1, 1, 2]


def monomials(*powers, domain=(0, 1)):
    """The curve (t^a, t^b, ...) on [0, 1], or on [-1, 0]."""
    n = max(powers)
    columns = [elevation_matrix(k, n - k) @ np.eye(k + 1)[-1] for k in powers]
    points = np.transpose(columns)
    if domain == (-1, 0):
        points = points[::-1] * (-1.0) ** np.array(powers)
    return BezierCurve(points, domain=domain)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("dim", [2, 3, 5])
def test_regular_points_against_scipy(dim):
    points = paper_curve(5, dim)[0]
    curve, t = BezierCurve(points, domain=(2, 5)), 1.9 + 3.2 * T
    v, a, jerk = (BPoly(points[:, None], [2, 5])(t, k) for k in (1, 2, 3))
    speed = np.linalg.norm(v, axis=1, keepdims=True)
    normal = curve.normal(t)
    assert_allclose(curve.tangent(t), v / speed, atol=1e-13)
    assert_allclose(np.linalg.norm(normal, axis=1), 1)
    across = a - v * (a * v).sum(axis=1, keepdims=True) / speed**2
    assert_allclose(curve.curvature(t)[:, None] * normal, across / speed**2, atol=1e-10)
    if dim == 3:
        b = np.cross(v, a)
        assert_allclose(
            curve.torsion(t), (b * jerk).sum(1) / (b * b).sum(1), rtol=1e-10
        )
    if dim < 4:
        assert_allclose(np.linalg.det(curve.frenet_frame(t).swapaxes(0, 1)), 1)


@pytest.mark.parametrize("radius", [1e-300, 1e-120, 3, 1e120, 1e300])
@pytest.mark.parametrize("width", [1e-200, 1, 1e200])
def test_a_circle_at_any_scale(radius, width):
    points, weights = QUARTER
    arc = RationalBezierCurve(points * radius, weights, domain=(0, width))
    assert_allclose(arc.curvature(T * width), 1 / radius, rtol=1e-13)
    assert_allclose(arc.normal(T * width), -arc(T * width) / radius, atol=1e-14)


def test_a_doubled_start():
    points = [(171, 359), (171, 359), (425, 25), (420, 275)]
    expected = np.array([0.6053249404, -0.7959784649])
    assert_allclose(BezierCurve(points).tangent([0, 1e-200]), [expected] * 2, 1e-9)
    assert_allclose(BezierCurve(points[::-1]).tangent(1), -expected, 1e-9)
    assert_allclose(
        RationalBezierCurve(points, [3, 1, 2, 5]).tangent(0), expected, 1e-9
    )


@pytest.mark.parametrize("offset", [0, 1e6])
@pytest.mark.parametrize("by", [0, 4])
def test_a_cusp_that_rounding_has_blurred(offset, by):
    # (x², x³) with x = 3t - 1, so the cusp is at t = 1/3.
    points = np.array([(1, -1), (-1, 2), (0, -4), (4, 8)])
    curve = BezierCurve(elevation_matrix(3, by) @ points * 0.1 + offset)
    assert_allclose(curve.tangent(1 / 3), (1, 0), atol=1e-8)
    assert curve.curvature(1 / 3) == np.inf
    assert curve.inflections().size == 0


@pytest.mark.parametrize(
    ("powers", "right", "left"),
    [((2, 3), np.inf, np.inf), ((2, 4), 2, -2), ((2, 5), 0, 0), ((3, 6), 2, 2)],
)
def test_curvature_limits(powers, right, left):
    assert_allclose(monomials(*powers).curvature(0), right)
    assert_allclose(monomials(*powers, domain=(-1, 0)).curvature(0), left)


@pytest.mark.parametrize("domain", [(0, 1), (-1, 0)])
@pytest.mark.parametrize(
    "powers", [(1, 3, 4), (2, 4, 6), (1, 2, 4), (2, 3, 4), (1, 3, 5)]
)
def test_limits_in_space_continue_the_neighbours(powers, domain):
    curve, near = monomials(*powers, domain=domain), sum(domain) * 1e-4
    assert_allclose(curve.frenet_frame(0), curve.frenet_frame(near), atol=1e-3)
    limit, beside = curve.torsion([0, near])
    assert_allclose(np.arctan(limit), np.arctan(beside), atol=2e-3)


@pytest.mark.parametrize("gap", [1e-7, 1e-8, -1e-11, 1e-14])
def test_curvature_beside_a_cusp(gap):
    x = (0.5 + gap) - 0.5  # the velocity is (24x², -6x)
    expected = 144 * x**2 / np.hypot(24 * x**2, 6 * x) ** 3
    assert_allclose(BezierCurve(CUSP).curvature(0.5 + x), expected, rtol=1e-6)


def test_curvature_beside_a_doubled_start():
    curve = BezierCurve([(171, 359), (171, 359), (425, 25), (420, 275)])
    t = 10.0 ** -np.arange(8, 14)
    # The velocity is 6t (254, -334) + 3t² (249, -84), and a term along the first.
    limit = (254 * -84 + 334 * 249) / (12 * np.hypot(254, 334) ** 3)
    assert (abs(curve.curvature(t) * t / limit - 1) < 1e-14 / t + 10 * t).all()
    assert_array_equal(curve.curvature([0, 1e-30]), np.inf)
    assert_allclose(curve.tangent(-1e-15), -curve.tangent(0))


@pytest.mark.parametrize("seed", range(30))
def test_a_halt_at_an_end_survives_rounding(seed):
    rng = np.random.default_rng(seed)
    points, weights = rng.uniform(0, 10, (4, 2)).round(1), rng.uniform(0.5, 2, 4)
    doubled = RationalBezierCurve(points[[0, 0, 1, 2]], weights)
    elevated = doubled.elevate_degree(1 + seed % 3)
    assert_allclose(elevated.tangent(0), doubled.tangent(0), atol=1e-12)
    assert elevated.curvature(0) == doubled.curvature(0)

    cusp = BezierCurve(CUSP).transform(points[:2] + np.eye(2), points[2])
    assert_allclose(cusp.split(0.5)[1].tangent(0.5), cusp.tangent(0.5), atol=1e-12)

    points[-1] *= seed % 2  # the origin has no rounding of its own
    for spline in (
        CubicSpline(range(4), points, bc_type="clamped"),
        make_interp_spline(range(4), points, bc_type="clamped"),
    ):
        limits = spline([0, 3], 2) * [[1], [-1]]
        limits /= np.linalg.norm(limits, axis=1, keepdims=True)
        tangents = PiecewiseBezier.from_scipy(spline).tangent([0, 3])
        assert_allclose(tangents, limits, atol=1e-11)


def test_a_short_first_edge_counts_if_it_is_more_than_rounding():
    assert_array_equal(BezierCurve([(0, 0), (1e-14, 0), (1, 1)]).tangent(0), (1, 0))
    assert_allclose(BezierCurve([(0, 0), (1e-16, 0), (3, 4)]).tangent(0), (0.6, 0.8))
    far = BezierCurve(np.array([(0, 0), (1, 0), (1, 4)]) + 2.0**51)
    assert_array_equal(far.tangent(0), (1, 0))


def test_segments_that_are_one_point():
    corners = np.array([(0, 0), (0, 0), (1, 0), (1, 0), (1, 1), (1, 1)])
    path = PiecewiseBezier([corners[:-1], corners[1:]], range(6))
    assert_array_equal(path.tangent([0, 0.5, 2, 5]), [(1, 0), (1, 0), (0, 1), (0, 1)])
    assert_array_equal(path.curvature([0, 2.5, 5]), 0)
    apart = PiecewiseBezier([[(0, 0), (5, 5)], [(1, 0), (5, 5)]], range(3))
    assert np.isnan(apart.tangent(1.5)).all()


def test_far_outside_the_domain_numpy_does_not_warn():
    curve = BezierCurve([(0, 0), (1, 2), (2, -1), (3, 1)])
    assert curve.tangent(1e200).shape == (2,)
    assert curve.curvature(1e200).shape == ()


def test_straight_and_point_like_curves():
    line = BezierCurve(np.outer([0, 0, 3, 1], [0.1, 0.2, 0.3]))
    assert_allclose(line.curvature(T), 0, atol=1e-10)
    assert_array_equal(line.torsion(T), 0)
    assert np.isnan(line.normal(T)).all()
    for point in (BezierCurve([(2, 3)]), RationalBezierCurve([(2, 3)] * 3, [1, 2, 3])):
        assert np.isnan(point.tangent(T)).all()
        assert np.isnan(point.curvature(T)).all()


def test_batches_and_missing_parameters():
    points = np.stack([CUSP, CUSP[::-1] * 1e-9, CUSP**3 + CUSP[::-1] ** 2])
    batch = BezierCurve(points, axis=1, extrapolate=False)
    t = np.array([[0, 0.5, 0.7], [np.nan, 2, np.inf]])
    for name in ("tangent", "normal", "curvature"):
        result = getattr(batch, name)(t)
        assert np.isnan(result[:, 1]).all()
        for own, row in zip(points, result, strict=True):
            assert_allclose(row[0], getattr(BezierCurve(own), name)(t[0]), strict=True)
    assert batch.frenet_frame([]).shape == (2, 3, 0, 2)


def test_inflections():
    wave = np.array([(0, 0), (1, 1), (2, -1), (3, 0)])
    assert_allclose(BezierCurve(wave + 1e8, domain=(2, 4)).inflections(), [3])
    assert monomials(1, 4).inflections().size == 0
    assert BezierCurve(np.outer([0, 3, 1, 7], [0.1, 0.7])).inflections().size == 0
    assert RationalBezierCurve(*QUARTER).inflections().size == 0


@pytest.mark.parametrize("angle", np.arange(20))
def test_a_short_straight_segment_is_no_inflection(angle):
    parts = [(0, 0), (190, 0), (200, 3)], [(200, 3), (201, 3.3)]
    path = PiecewiseBezier.from_curves(map(BezierCurve, parts))
    c, s = np.cos(angle), np.sin(angle)
    assert path.transform([[c, -s], [s, c]]).inflections().size == 0


def test_a_line_with_uneven_weights_has_no_inflection():
    for ends in np.random.default_rng(0).uniform(-3, 3, (100, 2, 2)):
        line = RationalBezierCurve(ends, [10, 0.01]).elevate_degree(2)
        assert line.inflections().size == 0


@pytest.mark.parametrize("interpolate", [CubicSpline, make_interp_spline])
def test_an_inflection_at_a_knot_survives_rounding(interpolate):
    rng = np.random.default_rng(0)
    for _ in range(60):
        x = np.linspace(-1, 1, 9) * rng.uniform(1, 2)
        points = np.c_[x, np.sin(x)] @ rng.normal(size=(2, 2)) + rng.choice([1, 100])
        found = PiecewiseBezier.from_scipy(interpolate(x, points)).inflections()
        assert_allclose(found, [0], atol=1e-8)


@pytest.mark.parametrize(
    ("following", "expected"),
    [
        ([[(2, 1), (2, 1), (3, 1), (4, 2)]], [1]),  # a retracted handle
        ([[(2, 1), (2, 1), (2, 2), (1, 3)]], []),  # the same, at a corner
        ([[(2 + 4e-16, 1), (3, 1), (4, 2)]], [1]),  # a gap of rounding
        ([[(2.1, 1), (3, 1), (4, 2)]], []),  # a real gap
        ([[(2, 1)], [(2, 1), (3, 1), (4, 2)]], [2]),  # a repeated point
        ([[(2, 1), (3, 1)], [(3, 1), (4, 1), (5, 2)]], []),  # a straight segment
    ],
)
def test_which_joints_are_inflections(following, expected):
    parts = [[(0, 0), (1, 1), (2, 1), (2, 1)], *following]
    path = PiecewiseBezier.from_curves(map(BezierCurve, parts))
    assert path.inflections().tolist() == expected


@pytest.mark.parametrize("seed", range(12))
def test_inflections_against_a_dense_search(seed):
    points, weights = paper_curve(3 + seed, seed=seed)
    curve = RationalBezierCurve(points, weights) if seed % 2 else BezierCurve(points)
    t = np.linspace(0, 1, 20_001)
    changes = np.flatnonzero(np.diff(np.sign(curve.curvature(t))))
    assert_allclose(curve.inflections(), t[changes], atol=1e-4)


@pytest.mark.parametrize(
    ("name", "dim"),
    [("normal", 1), ("curvature", 1), ("torsion", 2), ("frenet_frame", 4)],
)
def test_the_wrong_dimension(name, dim):
    with pytest.raises(ValueError, match=f"{name} needs a curve in .* got {dim}"):
        getattr(BezierCurve(np.eye(4, dim)), name)(0.5)


@pytest.mark.parametrize(
    "name", ["tangent", "normal", "frenet_frame", "curvature", "torsion"]
)
def test_outside_the_domain(name):
    points = paper_curve(4, 3)[0]
    points[-1] = points[-2]

    def query(extrapolate, t):
        curve = PiecewiseBezier(points[:, None], [1, 3], extrapolate=extrapolate)
        return getattr(curve, name)(t)

    held = query("constant", [-np.inf, 0, 2, 4, np.inf, np.nan])
    assert_allclose(held, query(True, [1, 1, 2, 3, 3, np.nan]), rtol=1e-12)
    assert_allclose(query("periodic", [-1, 0.5, 3]), query(True, [1, 2.5, 1]))
    assert np.isnan(query(False, [0, 4])).all()


def test_a_cusp_of_a_periodic_curve_comes_again_in_each_period():
    # There and back along the x axis, at rest at both ends.
    nets = np.array([[(0, 0), (1, 0)], [(0, 0), (1, 0)], [(1, 0), (0, 0)]])
    curve = PiecewiseBezier(nets, range(3), extrapolate="periodic")
    assert_array_equal(curve.tangent([-2, -1, 4, 5]), [(1, 0), (-1, 0)] * 2)
