"""Intersections of curves as people make them: rounded, noisy, moved and moved back."""

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from matplotlib import get_data_path
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from bernstein import BezierCurve, PiecewiseBezier, RationalBezierCurve, interop
from bernstein._curves.methods.geometry import intersections

WAVE = np.array([(0.0, 0), (1, 3), (2, -2), (3.5, 1)])
ARCH = BezierCurve([(0, 0), (1, 2), (2, 0)])


def turn(angle):
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def chain(points, degree=1):
    """Segments that share their ends, from one list of points."""
    points = np.asarray(points, float)
    nets = [points[j : j + degree + 1] for j in range(0, len(points) - 1, degree)]
    return PiecewiseBezier(np.stack(nets, axis=1), np.arange(len(nets) + 1.0))


def with_points(curve, points):
    return PiecewiseBezier(points, curve.breakpoints)


def assert_found(found, params=(), overlaps=(), atol=1e-10):
    assert_allclose(found.params, np.reshape(params, (-1, 2)), atol=atol, rtol=0)
    assert_allclose(found.overlaps, np.reshape(overlaps, (-1, 2, 2)), atol=atol, rtol=0)


@pytest.fixture(scope="module")
def contours():
    """Of real glyphs, about 1 in size and turned."""
    rng = np.random.default_rng(0)
    with TTFont(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf") as font:
        return [
            with_points(c, c.control_points / 1500 @ turn(rng.uniform(0, 7)))
            for name in ("B", "g", "S", "W", "eight", "at", "ampersand", "question")
            for c in interop.from_glyph(font.getGlyphSet(), name)
        ]


def test_smooth_joints_with_retracted_handles():
    path = "M76.2 42.3C76.2 42.3 72.6 65 72.6 65C71.4 72.6 64.4 77.7 56.8 76.5"
    assert_found(interop.from_svg_path(path)[0].self_intersections())
    rng = np.random.default_rng(1)
    for _ in range(500):
        # Steps in one half plane, so that the curve cannot return to itself.
        steps = rng.uniform((0.5, -9), (9, 9), (7, 2))
        steps[4] = steps[2] * rng.uniform(0.3, 2)
        steps[[1, 3]] = 0
        points = (50 + steps.cumsum(axis=0) @ turn(rng.uniform(0, 7))).round(1)
        assert_found(chain(points, 3).self_intersections())


def test_a_crossing_at_a_retracted_handle_comes_once():
    rng = np.random.default_rng(2)
    for _ in range(200):
        steps = rng.uniform((0.5, -9), (9, 9), (7, 2))
        steps[[3, 4]] = 0
        points = steps.cumsum(axis=0).round(1)
        line = np.array([(0, -5), (0, 15)]) + points[3]
        matrix = turn(rng.uniform(0, 7))
        found = chain(points @ matrix, 3).intersect(BezierCurve(line @ matrix))
        assert_found(found, (1, 0.25))


@pytest.mark.parametrize("height", 10.0 ** np.arange(-16, -5))
def test_a_crossing_beside_a_near_overlap(height):
    first = chain([(50, -30), (30, height), (0, height)])
    found = first.intersect(chain([(0, 1), (1, 0), (60, 0)]))
    if found.overlaps.size:
        assert height < 1e-12
        assert_found(found, overlaps=[[1, 1 + 29 / 30], [1 + 29 / 59, 1]])
    else:
        assert_allclose(found.points, [(30, 0), (1, 0)], atol=2 * height + 1e-12)


@pytest.mark.parametrize("gap", 10.0 ** np.arange(-15, -5, 0.5))
def test_nearly_coincident_lines(gap):
    line = BezierCurve([(0, 0), (60, 30)])
    other = BezierCurve([(0, gap), (60, 30 - gap)])
    found = line.intersect(other)
    assert len(found.params) + len(found.overlaps) == 1
    if found.params.size:  # a rounding of 30 moves the crossing by 4e-15 / gap
        assert_allclose(found.params, 0.5, atol=1e-14 / gap)
    else:
        assert found.overlaps[0, 0, 0] < 0.5 < found.overlaps[0, 0, 1]
    assert_found(line.intersect(other, tolerance=2 * gap), overlaps=[[0, 1], [0, 1]])


@pytest.mark.parametrize(
    "trip",
    [
        lambda p: p + 1000 - 1000,
        lambda p: p.round(13),
        lambda p: p.round(10),
        lambda p: p @ turn(1) @ turn(-1),
        lambda p: p + 4e-10 * np.sin(1e6 * p),
    ],
    ids=["moved", "13 decimals", "10 decimals", "turned", "noise"],
)
def test_round_trips(contours, trip):
    for contour in contours:
        copy, end = (
            with_points(contour, trip(contour.control_points)),
            contour.domain[1],
        )
        found = contour.intersect(copy, tolerance=1e-9)
        assert_found(found, overlaps=[[0, end], [0, end]], atol=0)
        found = contour.intersect(copy.reverse(), tolerance=1e-9)
        assert_found(found, overlaps=[[0, end], [end, 0]], atol=0)
        assert_found(copy.self_intersections(tolerance=1e-9))
        found = contour.intersect(copy)
        s, t = np.vstack([found.params, *found.overlaps.transpose(2, 0, 1)]).T
        assert_allclose(contour(s), copy(t), atol=1e-13, rtol=0)


@pytest.mark.parametrize("gap", [1e-12, 1e-9, 1e-6, 1e-3])
def test_every_crossing_of_a_near_copy(gap):
    # Both are graphs over one x, so they meet at the roots of the difference.
    x, y = np.linspace(0, 1, 4), np.array([0, 1, -1, 0.5])
    difference = np.array([-9, 13, -13, 9]) / 9  # (t - 1/4)(t - 1/2)(t - 3/4), scaled
    curve, copy = (BezierCurve(np.c_[x, y + g * difference]) for g in (0, gap))
    roots = np.repeat([0.25, 0.5, 0.75], 2)
    assert_found(curve.intersect(copy), roots, atol=1e-14 / gap)
    assert_found(curve.intersect(copy, tolerance=2 * gap), overlaps=[[0, 1], [0, 1]])


@pytest.mark.parametrize("gap", [1e-12, 1e-8, 1e-4])
def test_concentric_arcs_in_different_parametrisations(gap):
    quarter = np.array([(1.0, 0), (1, 1), (0, 1)])
    inner = RationalBezierCurve(quarter, [1, 1, 2])
    outer = RationalBezierCurve(quarter * (1 + gap), [1, 0.5**0.5, 1])
    assert_found(inner.intersect(outer, tolerance=0.9 * gap))
    assert_found(inner.intersect(outer, tolerance=1.1 * gap), overlaps=[[0, 1], [0, 1]])


@pytest.mark.parametrize("tolerance", [1e-12, 1e-8, 1e-4])
@pytest.mark.parametrize("angle", [0, 0.7])
def test_the_tolerance_decides_touches_and_merges_crossings(tolerance, angle):
    def level(offset):
        line = np.c_[[0, 4], [1 + offset * tolerance] * 2]
        arch = BezierCurve(ARCH.control_points @ turn(angle))
        return arch.intersect(BezierCurve(line @ turn(angle)), tolerance=tolerance)

    assert_found(level(1.1))
    for offset in (0.9, 0, -0.9):
        assert_found(level(offset), (0.5, 0.25), atol=1e-9)
    assert len(level(-1.1).params) == 2


def test_an_overlap_ends_where_the_gap_outgrows_the_tolerance():
    line, rising = BezierCurve([(0, 0), (1, 0)]), BezierCurve([(0, 0), (1, 1e-6)])
    found = line.intersect(rising, tolerance=4e-7)
    assert_found(found, overlaps=[[0, 0.4], [0, 0.4]], atol=1e-7)
    assert_found(line.intersect(rising, tolerance=1e-9), (0, 0))


@pytest.mark.parametrize("tolerance", [None, 1e-9])
def test_curves_that_part_smoothly_overlap_up_to_the_joint(tolerance):
    shared = [(0, 0), (1, 1), (2, 1), (3, 1), (4, 1)]
    up, down = (chain([*shared, (5, 1), (6, y)], 3) for y in (2, 0))
    found = up.intersect(down, tolerance=tolerance)
    assert_found(found, overlaps=[[0, 1], [0, 1]], atol=0)


def test_segments_shorter_than_the_tolerance():
    x = np.linspace(0, 1, 400)
    noise = np.random.default_rng(3).uniform(-1e-3, 1e-3, (2, 400, 2))
    first, second = (chain(np.c_[x, x * x] + each) for each in noise)
    assert_found(first.self_intersections(tolerance=0.01))
    assert_found(first.intersect(second, tolerance=0.01), overlaps=[[0, 399], [0, 399]])
    found = first.intersect(BezierCurve([(0, 0.75), (1, -0.25)]), tolerance=0.01)
    assert_allclose(found.points, [(0.5, 0.25)], atol=0.01)


def test_curves_meet_just_when_their_distance_is_within_the_tolerance():
    rng = np.random.default_rng(6)
    cusp = np.array([(-1.0, 0), (1, 1), (-1, 1), (1, 0)])
    for case in range(600):
        points = rng.normal(size=(4, 2))
        if case % 2:
            points = cusp + 10 ** rng.uniform(-16, -2) * points
        size = 10 ** rng.uniform(-12, -2)
        a = BezierCurve(points)
        b = BezierCurve(points + size * rng.normal(size=(1 + 3 * (case % 3 == 0), 2)))
        tolerance = size * rng.uniform(0.1, 1)
        found = a.intersect(b, tolerance=tolerance)
        s, t = np.vstack([found.params, *found.overlaps.transpose(2, 0, 1)]).T
        assert (s.size > 0) == (a.distance(b).distance <= tolerance)
        # Overlaps end a rounding beyond the tolerance, and evaluation adds another.
        assert (np.hypot(*(a(s) - b(t)).T) <= tolerance + 1e-13).all()


def test_a_tolerance_at_a_hairpin():
    rng = np.random.default_rng(4)
    cusp = np.array([(-1.0, 0), (1, 1), (-1, 1), (1, 0)])
    for size in 10.0 ** np.arange(-14, -3):
        curve = BezierCurve(cusp + size * rng.normal(size=(4, 2)))
        assert_found(curve.self_intersections(tolerance=1e-5))
        found = curve.intersect(curve, tolerance=1e-5)
        assert_found(found, overlaps=[[0, 1], [0, 1]])


@pytest.mark.parametrize("angle", [0, 1])
def test_a_curve_that_runs_three_times_along_a_line(angle):
    points = np.array([(0, -2), (0, 1), (0, -1), (0, 0)]) @ turn(angle)
    expected = [[[3, 4], [6, 4]], [[3, 4], [6, 7]], [[4, 6], [7, 6]]]
    found = BezierCurve(points).self_intersections()
    assert_allclose(
        sorted((8 * found.overlaps).round(6).tolist()), expected, atol=1e-6, rtol=0
    )


def test_results_on_a_grid_survive_being_turned():
    # Small integers give every kind of exact coincidence, and turning rounds them all.
    rng = np.random.default_rng(5)

    def random_points(degree):
        return rng.integers(-2, 3, (degree * rng.integers(1, 4) + 1, 2))

    def rows(array):
        return sorted((array + 1e-6).round(4).tolist())

    for _ in range(300):
        (m, n), matrix = rng.integers(1, 4, 2), 0.37 * turn(rng.uniform(0, 7))
        p, q = random_points(m), random_points(n)
        a, b = chain(p @ matrix + 0.3, m), chain(q @ matrix + 0.3, n)
        for tolerance in (None, 1e-10):
            for found, exact in [
                (
                    a.intersect(b, tolerance=tolerance),
                    chain(p, m).intersect(chain(q, n)),
                ),
                (
                    a.self_intersections(tolerance=tolerance),
                    chain(p, m).self_intersections(),
                ),
            ]:
                assert_allclose(rows(found.params), rows(exact.params), atol=2e-4)
                assert_allclose(rows(found.overlaps), rows(exact.overlaps), atol=2e-4)


def test_an_overlap_that_ends_at_the_seam_of_a_closed_curve():
    square = chain([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)])
    # It starts at the seam, and passes it again on its way along the last side.
    path = chain([(0, 0), (0, -1), (0, 3)])
    assert_found(square.intersect(path), [(0, 0)], [[(3, 4), (1.75, 1.25)]])


def test_a_touch_at_the_start_of_a_curve_that_lingers_there():
    conic = RationalBezierCurve([(-2, 2), (0, 0), (0, -2)], [1e4, 1, 1e3])
    tangent = BezierCurve([(-3, 3 - 5e-14), (-1, 1 - 5e-14)])
    found = conic.intersect(tangent)
    assert found.overlaps.size == 0
    # It is 0.14 t² from the tangent, so they part by t = 1e-6, and its speed is 6e-4.
    assert_allclose(found.points, [(-2, 2)], rtol=0, atol=1e-9)


def test_a_closing_segment_of_no_length():
    square = chain([(0, 0), (1, 0), (1, 1), (0, 1), (1e-17, 0), (0, 0)])
    assert_found(square.self_intersections())
    assert_found(square.intersect(square), overlaps=[[0, 5], [0, 5]])
    assert_found(square.intersect(BezierCurve([(-1, 1), (1, -1)])), (0, 0.5))


def test_a_curve_with_gaps():
    dashes = PiecewiseBezier([[(0, 0), (2, 0)], [(1, 0), (3, 0)]], [0, 1, 2])
    assert_found(dashes.self_intersections())
    assert_found(dashes.intersect(BezierCurve([(1.5, -1), (1.5, 1)])))
    found = dashes.intersect(BezierCurve([(0, 0), (3, 0)]))
    assert_found(found, overlaps=[[0, 1], [0, 1 / 3], [1, 2], [2 / 3, 1]])
    assert_array_equal(
        dashes.intersect(BezierCurve([(1, -1), (1, 1)])).points, [(1, 0)]
    )
    dots = PiecewiseBezier([[(0, 0), (1, 1), (2, 0)]], [0, 1, 2, 3])
    assert_found(dots.intersect(ARCH), [(0, 0), (1, 0.5), (3, 1)])


@pytest.mark.parametrize("noise", [0.5, 2])
@pytest.mark.parametrize("seed", range(3))
def test_traces_whose_noise_makes_them_step_backwards(noise, seed):
    rng, x = np.random.default_rng(seed), np.arange(300.0)
    wave, post = np.c_[x, 90 * np.sin(x / 60)], np.c_[0 * x + 90, x - 60]
    first, second, crossing = (
        chain(each + rng.uniform(-noise, noise, (300, 2)))
        for each in (wave, wave, post)
    )
    tolerance = 5 * noise
    assert_found(first.self_intersections(tolerance=tolerance))
    # x is the parameter, but for the noise of each curve.
    atol = tolerance + 2 * noise
    for other, interval in [(second, [0, 299]), (second.reverse(), [299, 0])]:
        found = first.intersect(other, tolerance=tolerance)
        assert_found(found, overlaps=[[0, 299], interval], atol=atol)
    found = first.intersect(crossing, tolerance=tolerance)
    assert_found(found, (90, 150), atol=atol)


@pytest.mark.parametrize("order", [14, 16, 20, 30, 60])
@pytest.mark.parametrize("angle", [0, 1])
def test_a_touch_of_very_high_order_is_a_point(order, angle):
    k = np.arange(order + 1)
    line = BezierCurve([(-1, 0), (1, 0)] @ turn(angle))
    middle = BezierCurve(np.c_[2 * k / order - 1, (-1) ** k] @ turn(angle))
    # x^order is lost in rounding up to here.
    assert_found(middle.intersect(line), (0.5, 0.5), atol=1e-13 ** (1 / order) / 2)
    start = BezierCurve(np.c_[k / order, k == order] @ turn(angle))
    assert_found(start.intersect(line), (0, 0.5))
    assert len(middle.intersect(line, tolerance=1e-6).overlaps) == 1


def test_a_tolerance_beyond_both_curves_makes_them_one_place():
    walk = chain(np.random.default_rng(7).normal(size=(4000, 2)).cumsum(axis=0))
    size = np.hypot(*np.ptp(walk.control_points, axis=(0, 1)))
    assert_found(walk.self_intersections(tolerance=1.01 * size))
    assert_found(walk.intersect(walk.reverse(), tolerance=1.01 * size), (0, 0))


def test_too_many_contacts_are_refused(monkeypatch):
    comb = chain(np.c_[np.arange(31) % 2 * 32 - 1, np.arange(31)])
    turned = with_points(comb, comb.control_points[..., ::-1])
    monkeypatch.setattr(intersections, "MOST_CONTACTS", 900)
    assert len(comb.intersect(turned).params) == 900
    monkeypatch.setattr(intersections, "MOST_CONTACTS", 899)
    with pytest.raises(ValueError, match="more than 899 pairs of segments"):
        comb.intersect(turned)


def test_a_long_spiral():
    x = 0.1 * np.arange(10_001)
    points = np.c_[x * np.cos(x), x * np.sin(x)]
    spiral = PiecewiseBezier.from_scipy(CubicSpline(x, points))
    assert_found(spiral.self_intersections())
    assert_found(spiral.intersect(spiral), overlaps=[[0, 1000], [0, 1000]])
    found = spiral.intersect(BezierCurve([(1, 0), (2000, 0)]))
    assert_allclose(found.params[:, 0], 2 * np.pi * np.arange(1, 160), atol=1e-5)


@pytest.mark.parametrize("weight", [1e-40, 1e-9, 1e9, 1e40])
def test_extreme_weights(weight):
    arch = RationalBezierCurve(ARCH.control_points, [1, weight, 1])
    top = 2 * weight / (1 + weight)
    assert_found(arch.self_intersections())
    assert_found(arch.intersect(arch), overlaps=[[0, 1], [0, 1]])
    found = arch.intersect(BezierCurve([(1, -1), (1, 3)]))
    assert_allclose(found.points, [(1, top)], atol=1e-13)
    assert len(arch.intersect(BezierCurve([(0, 1), (2, 1)])).params) == 2 * (top > 1)


def test_a_narrow_bump_of_high_degree():
    points = np.c_[np.linspace(0, 1, 301), np.zeros(301)]
    points[2, 1] = 1e-6
    found = BezierCurve(points).intersect(BezierCurve([(0, 1e-7), (1, 1e-7)]))
    assert_allclose(found.points[:, 1], [1e-7, 1e-7], atol=1e-15)


def test_the_tolerance_is_checked():
    curve = BezierCurve(WAVE)
    for bad, message in [(-1, "not be negative"), (np.nan, "finite"), ([1, 2], "one")]:
        with pytest.raises(ValueError, match=f"tolerance must .*{message}"):
            curve.self_intersections(tolerance=bad)
    assert_array_equal(
        curve.intersect(ARCH, tolerance=0).params, curve.intersect(ARCH).params
    )
    assert len(curve.intersect(ARCH + 50, tolerance=1e300).params) == 1


def test_a_near_copy_with_steep_weights_crosses():
    points = np.array([(-1.9, -0.3), (0.8, -0.9), (2, 0), (1.9, -1.5)])
    moves = np.array([(-1.4, 0.7), (-1.5, 0.2), (0.4, -0.1), (-0.8, 0)]) * 2.0**-27
    a, b = (RationalBezierCurve(p, [1, 1000, 1, 10]) for p in (points, points + moves))
    # By mpmath. The curves meet at an angle of 1e-8, which leaves about six digits.
    assert_allclose(a.intersect(b).params, [(9.713076e-4, 9.713076e-4)], rtol=1e-5)


@pytest.mark.parametrize("weight", [1e-6, 1e-8, 1e-12])
def test_a_line_that_is_retraced_at_another_pace_overlaps_itself(weight):
    curve = RationalBezierCurve([(0, 0), (1, 2), (0, 0)], [1, 1, weight])
    tip = 1 / (1 + np.sqrt(weight))
    assert_allclose(curve.self_intersections().overlaps, [[(0, tip), (1, tip)]])
