import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BezierCurve, PiecewiseBezier

STATIONS = np.array([0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100])


def spiral(count):
    t = np.linspace(0, 1, count)
    return (1 + 2 * t)[:, None] * np.c_[np.cos(10 * t), np.sin(10 * t)]


def aerofoil(x, thickness):
    """The symmetric NACA four-digit section, from its tail round the nose and back."""
    y = (
        5
        * thickness
        * (0.2969 * x**0.5 - x * np.polyval([0.1015, -0.2843, 0.3516, 0.126], x))
    )
    return np.r_[np.c_[x, y][::-1], np.c_[x, -y][1:]]


def stroke(rng, count, dim):
    t, k = np.linspace(0, 3, count)[:, None, None], np.arange(1, 5)
    waves = rng.normal(size=(dim, 4)) * np.sin(k * t + rng.uniform(0, 6, (dim, 4))) / k
    return waves.sum(axis=-1)


def sides(vertices, each):
    ring = np.array([*vertices, vertices[0]], float)
    steps = np.linspace(ring[:-1], ring[1:], each, endpoint=False, axis=1)
    return steps.reshape(-1, ring.shape[1])


def chord_distances(points, polyline):
    """Of shape (points, chords)."""
    chords, offsets = np.diff(polyline, axis=0), points[:, None] - polyline[:-1]
    shares = (offsets * chords).sum(-1) / np.maximum((chords**2).sum(-1), 1e-300)
    return np.linalg.norm(offsets - shares.clip(0, 1)[..., None] * chords, axis=-1)


def samples(curve, each=12):
    return curve(np.linspace(*curve.domain, each * int(curve.domain[1]) + 1))


def kinks(curve, closed=False):
    """The joints at which the unit tangent jumps."""
    net = curve.control_points
    leaving, arriving = net[1] - net[0], np.roll(net[3] - net[2], 1, axis=0)
    jumps = np.linalg.norm(
        leaving / np.linalg.norm(leaving, axis=1, keepdims=True)
        - arriving / np.linalg.norm(arriving, axis=1, keepdims=True),
        axis=1,
    )
    jumps[0] *= closed
    return net[0, jumps > 1e-7]


def check(points, tolerance, closed=False, corner_angle=None):
    """Fit, and test what is promised for any points."""
    curve = PiecewiseBezier.fit(
        points, tolerance, closed=closed, corner_angle=corner_angle
    )
    net = curve.control_points
    assert curve.project(points).distance.max() <= tolerance
    assert_array_equal(net[0, 1:], net[3, :-1])
    assert_array_equal(net[3, -1], net[0, 0] if closed else points[-1])
    assert closed or (net[0, 0] == points[0]).all()
    for kink in kinks(curve, closed):
        assert (kink == points).all(axis=1).any()
    # An arch with 60° at both ends is the highest that is ever allowed.
    polyline = np.r_[points, points[:1]] if closed else points
    leeway = 1.2 * tolerance + 0.4 * np.linalg.norm(np.diff(polyline, axis=0), axis=1)
    assert (chord_distances(samples(curve), polyline) <= leeway).any(axis=1).all()
    return curve


@pytest.mark.parametrize(("tolerance", "most"), [(1e-2, 6), (1e-3, 8), (1e-5, 18)])
def test_a_spiral_takes_few_cubics(tolerance, most):
    """An optimal fit of the function itself takes 8 at 1e-3; the order is six."""
    curve = check(spiral(1000), tolerance)
    assert curve.domain[1] <= most
    assert len(kinks(curve)) == 0


@pytest.mark.parametrize("thickness", [0.06, 0.12, 0.24])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-6])
def test_an_aerofoil_table_gives_the_aerofoil(thickness, tolerance):
    table = aerofoil(STATIONS / 100, thickness)
    curve = check(table, tolerance)
    true = aerofoil(np.linspace(0, 1, 300) ** 2, thickness)
    by_chords = chord_distances(true, table).min(axis=1).max()
    assert (
        chord_distances(samples(curve), true).min(axis=1).max() < tolerance + by_chords
    )
    assert curve.domain[1] < len(table) / 2
    assert len(kinks(curve)) == len(curve.self_intersections().points) == 0


@pytest.mark.parametrize("each", [1, 3, 40])
@pytest.mark.parametrize("start", [0, 1])
def test_a_polygon_keeps_its_corners(each, start):
    vertices = [(0, 0), (9, 0), (9, 2), (2, 2), (2, 7), (0, 7)]
    points = np.roll(sides(vertices, each), start, axis=0)
    curve = check(points, 0.01, closed=True, corner_angle=1)
    assert sorted(map(tuple, kinks(curve, closed=True))) == sorted(vertices)
    assert curve.domain == (0, 6)
    assert curve.area() == pytest.approx(28)
    smooth = check(points, 0.01, closed=True)
    assert len(kinks(smooth, closed=True)) == 0
    outline = np.array([*vertices, vertices[0]])
    assert chord_distances(samples(smooth), outline).min(axis=1).max() < 0.012


def test_straight_sides_between_round_corners_stay_straight():
    angles = np.linspace(0, np.pi / 2, 7) + np.pi / 2 * np.arange(4)[:, None]
    centres = np.array([(20, 10), (-20, 10), (-20, -10), (20, -10)])[:, None]
    points = (centres + np.stack([np.cos(angles), np.sin(angles)], -1)).reshape(-1, 2)
    box = check(points, 0.01, closed=True).bounding_box()
    assert_allclose(box, [(-21, -11), (21, 11)], atol=0.02)


@pytest.mark.parametrize("count", [8, 20, 300])
def test_a_closed_circle_has_no_seam(count):
    angles = np.linspace(0, 2 * np.pi, count + 1)
    curve = check(np.c_[np.cos(angles), np.sin(angles)], 1e-3, closed=True)
    assert len(kinks(curve, closed=True)) == 0
    assert_allclose(np.linalg.norm(samples(curve), axis=1), 1, atol=1e-3 + count**-2)
    assert_allclose(curve(curve.domain[1] + 0.5), curve(0.5))


@pytest.mark.parametrize("seed", range(5))
def test_noise_within_the_tolerance_is_neither_followed_nor_a_corner(seed):
    exact = spiral(800)
    points = exact + np.random.default_rng(seed).uniform(-0.005, 0.005, exact.shape)
    curve = check(points, 0.012, corner_angle=1)
    assert curve.domain[1] <= 8
    assert len(kinks(curve)) == len(curve.self_intersections().points) == 0


def test_an_outlier_among_dense_noise_costs_few_cubics():
    """The curve may need a cubic out to it, one back, and one to turn in."""
    exact, tolerance = spiral(100_000), 0.01
    noise = np.random.default_rng(0).normal(0, 0.003, exact.shape)
    outliers = np.count_nonzero(np.linalg.norm(noise, axis=1) > tolerance)
    curve = PiecewiseBezier.fit(exact + noise, tolerance)
    assert curve.domain[1] <= 3 * outliers
    assert curve.project(exact + noise).distance.max() <= tolerance


@pytest.mark.parametrize("seed", range(3))
def test_a_resting_pen_costs_few_cubics(seed):
    exact = np.repeat(spiral(200), 1 + 400 * (np.arange(200) % 50 == 20), axis=0)
    points = exact + np.random.default_rng(seed).uniform(-0.005, 0.005, exact.shape)
    assert check(points, 0.012).domain[1] <= 12


def test_repeats_change_nothing():
    points = spiral(100)
    repeated = np.repeat(points, np.arange(100) % 3 + 1, axis=0)
    assert_array_equal(
        check(repeated, 1e-3).control_points, check(points, 1e-3).control_points
    )
    for closed in (False, True):
        dot = PiecewiseBezier.fit([(1, 2)] * 5, 0.1, closed=closed)
        assert_array_equal(dot.control_points, [[(1, 2)]] * 4)


@pytest.mark.parametrize("dim", [3, 4, 7, 40])
def test_points_of_one_cubic_take_one(dim):
    axes = np.linalg.qr(np.random.default_rng(dim).normal(size=(dim, 3)))[0].T
    cubic = BezierCurve([(0, 0, 1), (1, 3, 0), (4, 3, 2), (5, -1, 0)] @ axes)
    assert check(cubic(np.linspace(0, 1, 50) ** 2), 1e-6).domain == (0, 1)


def test_a_path_that_doubles_back_is_followed():
    points = np.r_[0:10, 10:4:-1, 4:16].astype(float)
    curve = PiecewiseBezier.fit(points, 0.01)
    assert_array_equal(curve(curve.breakpoints), [0, 10, 4, 15])


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**1021])
def test_the_unit_does_not_matter(scale):
    expected = PiecewiseBezier.fit(spiral(100), 1e-3).control_points
    curve = PiecewiseBezier.fit(scale * spiral(100), scale * 1e-3)
    assert_array_equal(curve.control_points / scale, expected)


def test_far_from_the_origin():
    check(spiral(200) + np.array([5e5, 4e6]), 1e-3)


@settings(max_examples=100)
@given(
    st.sampled_from(["smooth", "noisy", "pixels", "walk", "lattice"]),
    st.sampled_from([2, 3, 5, 12, 40, 120]),
    st.sampled_from([2, 2, 3, 9]),
    st.sampled_from([1e-6, 1e-3, 0.03, 0.3, 50]),
    st.booleans(),
    st.sampled_from([None, 0, 0.8]),
    st.integers(0, 9999),
)
def test_any_points(kind, count, dim, tolerance, closed, corner_angle, seed):
    rng = np.random.default_rng(seed)
    smooth = stroke(rng, count, dim)
    points = {
        "smooth": smooth,
        "noisy": smooth + rng.normal(0, 0.02, smooth.shape),
        "pixels": smooth.round(1),
        "walk": rng.normal(size=smooth.shape).cumsum(axis=0),
        "lattice": rng.integers(-1, 2, smooth.shape).cumsum(axis=0) * 1.0,
    }[kind]
    points[-1] += (points == points[0]).all()
    curve = check(points, tolerance, closed, corner_angle)
    if corner_angle is None and kind in ("noisy", "walk") and count > 2:
        assert len(kinks(curve, closed)) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"points": [(0, 0)]}, "at least 2 points"),
        ({"points": np.ones((3, 2, 2))}, r"shape \(count, dim\)"),
        ({"points": [(0, 0), (np.nan, 1)]}, "points must be finite"),
        ({"tolerance": 0}, "tolerance must be positive"),
        ({"tolerance": 1e-15}, "at least 1e-13 times the largest coordinate"),
        ({"corner_angle": 30}, "in radians"),
        ({"closed": "yes"}, "closed must be True or False"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        PiecewiseBezier.fit(**{"points": np.eye(3), "tolerance": 0.1, **options})


def test_a_scribble_that_returns_to_where_a_cubic_starts():
    x = [0, 0, 0.5, -2, -1, -2, -2, -0.7, 0, 0.7, 0, 0.5, 0]
    y = [0, 0, -0.5, 2, 1, 0, -2, 0.7, 0, -0.7, -0.7, -0.5, 0]
    check(np.c_[x, y], 1)


def test_a_walk_with_steps_of_very_different_lengths():
    rng = np.random.default_rng(7)
    steps = rng.normal(size=(30, 2)) * 10 ** rng.uniform(-5, 1, (30, 1))
    check(steps.cumsum(axis=0), 2e-3, corner_angle=np.pi)
