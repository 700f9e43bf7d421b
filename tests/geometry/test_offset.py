import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from bernstein import BezierCurve, PiecewiseBezier, RationalBezierCurve
from bernstein.interop import from_svg_path, to_svg_path

CUBIC = BezierCurve([(0, 0), (2, 4), (4, -3), (7, 1)])
CUSP = np.array([(0, 0), (1, 1), (0, 1), (1, 0)], float)


def true_offset(curve, distance, accuracy):
    """A polyline of P + d N as complex numbers, from the evaluation of the curve."""

    def at(t):
        point, velocity = curve.derivatives(t, 1) @ (1, 1j)
        tangent = velocity / abs(velocity)
        return point + 1j * distance * tangent, tangent

    t = np.linspace(0, 1, 100)
    t[[0, -1]] += np.where(curve([0, 1], 1).any(axis=1), 0, (1e-10, -1e-10))
    while True:
        middles = (t[1:] + t[:-1]) / 2
        (z, tangent), (middle, _) = at(t), at(middles)
        rough = abs(middle - (z[1:] + z[:-1]) / 2) > accuracy
        rough |= abs(np.diff(tangent)) > 0.1
        if not rough.any():
            return z
        t = np.union1d(t, middles[rough])


def along(curve, count=400):
    return curve(np.linspace(*curve.domain, count))


def assert_is_offset(curve, distance, tolerance):
    result = curve.offset(distance, tolerance)
    z = true_offset(curve, distance, tolerance / 50)
    exact = np.column_stack([z.real, z.imag])
    assert result.project(exact).distance.max() <= tolerance
    polyline = PiecewiseBezier([exact[:-1], exact[1:]], np.arange(len(exact)))
    assert polyline.project(along(result)).distance.max() <= tolerance
    nets = result.control_points
    assert_array_equal(nets[0, 1:], nets[-1, :-1])
    return result


def awkward_curve(kind, rng):
    degree = {"quadratic": 2, "high": 17, "rational": 5, "steep": 2}.get(kind, 3)
    points = rng.uniform(-1, 1, (degree + 1, 2))
    if kind == "rational":
        return RationalBezierCurve(points, rng.uniform(0.01, 2, 6))
    if kind == "steep":
        return RationalBezierCurve(points, 10 ** rng.uniform(-3, 3, 3))
    if kind == "doubled":
        points[1] = points[0]
    if kind == "short handle":
        points[2] = points[3] + points[2] * 10 ** rng.uniform(-6, -2)
    if kind == "nearly a cusp":
        points = CUSP + points * 10 ** rng.uniform(-4, -1)
    if kind == "nearly straight":
        points[:, 1] *= 1e-3
    return BezierCurve(points)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "kind",
    [
        "quadratic", "cubic", "high", "rational", "steep", "doubled", "short handle",
        "nearly a cusp", "nearly straight",
    ],
)  # fmt: skip
def test_within_tolerance_both_ways(kind, seed):
    rng = np.random.default_rng([seed, len(kind)])
    distance = (-1) ** seed * 10 ** rng.uniform(-2.5, 0.7)
    assert_is_offset(awkward_curve(kind, rng), distance, 10 ** rng.uniform(-5, -1.5))


@pytest.mark.parametrize("distance", [0.4999, 0.5, 0.5001, 0.52, 2])
def test_the_birth_of_a_swallowtail(distance):
    parabola = BezierCurve([(-1, 1), (0, -1), (1, 1)])  # its least radius is 1/2
    assert_is_offset(parabola, distance, 1e-6)


def test_a_swallowtail_below_the_tolerance_gets_no_segment():
    parabola = BezierCurve([(-1, 1), (0, -1), (1, 1)])
    assert len(assert_is_offset(parabola, 0.52, 0.05).segments) <= 2


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9, 1e-12])
def test_segments_grow_with_a_low_power_of_the_accuracy(tolerance):
    result, t = CUBIC.offset(0.3, tolerance), np.linspace(0, 1, 500)
    assert result.project(CUBIC(t) + 0.3 * CUBIC.normal(t)).distance.max() <= tolerance
    assert_allclose(CUBIC.project(along(result)).distance, 0.3, 0, tolerance)
    # Even Hermite's cubics in arc length would need more, with their fourth order.
    assert len(result.segments) <= 2 * tolerance**-0.2


def test_the_default_tolerance():
    expected = CUBIC.offset(0.3, 7e-6).control_points
    assert_allclose(CUBIC.offset(0.3).control_points, expected)


def test_a_square_is_exact():
    (square,) = from_svg_path("M0 0H4V4H0Z")
    assert to_svg_path(square.offset(-1), arcs=True) == (
        "M0,-1 L4,-1 A1,1 0 0,1 5,0 L5,4 A1,1 0 0,1 4,5 L0,5 A1,1 0 0,1 -1,4 L-1,0 "
        "A1,1 0 0,1 0,-1 Z"
    )
    # Inside, the arcs run backwards and nothing is trimmed.
    assert_allclose(square.offset(1).length(), 16 + 2 * np.pi, rtol=1e-12)


@pytest.mark.parametrize(
    "steps", [(0, 1), (0, 0, 1, 1), (0, 0.9, 0.1, 1), (0, 1, 0, 1)]
)
def test_straight_curves_stay_straight(steps):
    line = BezierCurve(np.outer(steps, (3, 4)) + np.array([0.1, 0.7]))
    result = line.offset(5, 0.1)
    assert result.weights is None
    assert_allclose(result(result.domain), [(-3.9, 3.7), (-0.9, 7.7)], atol=1e-14)
    assert_allclose((along(result) - (0.1, 0.7)) @ (-0.8, 0.6), 5, rtol=1e-14)


def test_a_straight_curve_that_doubles_back_is_capped():
    result = BezierCurve([(0, 0), (4, 0), (0, 0)]).offset(1)
    assert result.is_closed
    assert_allclose(result.area(), -4 - np.pi, rtol=1e-13)
    assert_allclose(result.bounding_box(), [(-1, -1), (3, 1)], atol=1e-13)


@pytest.mark.parametrize("distance", [-3, 0.5, 2, 5])
@pytest.mark.parametrize("sweep", [0.1, 2, -4, 2 * np.pi])
def test_circular_arcs_stay_exact(sweep, distance):
    arc = RationalBezierCurve.arc((3, 1), 2, 0.3, 0.3 + sweep)
    radius = abs(2 - distance * np.sign(sweep))
    for curve in (arc, arc.elevate_degree(1)):
        result = curve.offset(distance, 0.1)
        assert_allclose(np.hypot(*(along(result) - (3, 1)).T), radius, atol=1e-13)
        assert_allclose(result.length(), radius * abs(sweep), atol=1e-12)


def test_a_rounded_rectangle_stays_one():
    (shape,) = from_svg_path(
        "M1 0h8a1 1 0 011 1v3a1 1 0 01-1 1h-8a1 1 0 01-1-1v-3a1 1 0 011-1z"
    )
    result = shape.transform([[0.6, 0.8], [-0.8, 0.6]]).offset(-2, 0.1)
    assert (result.degree, len(result.segments)) == (2, 8)
    assert_allclose(result.area(), 14 * 9 - 9 * (4 - np.pi), rtol=1e-13)


@pytest.mark.parametrize("distance", [-2, -0.1, 0.1, 3])
@pytest.mark.parametrize(
    "d",
    [
        "M2 0A2 1 0 0 1-2 0 2 1 0 0 1 2 0Z",
        "M0 0H3L1 1L3 2H0Z",
        "M0 0C2 1-2 1 0 0Z",
        "M0 0L0 0C0 0 2-1 3 0Q2 1 3 2L3 2A2 2 0 0 1 0 2Z",
    ],
)
def test_steiners_formula(d, distance):
    (contour,) = from_svg_path(d)
    result = contour.offset(distance, 1e-8)
    assert_array_equal(*result.control_points[[0, -1], [0, -1]])
    area = contour.area() - distance * contour.length() + np.pi * distance**2
    assert_allclose(result.area(), area, atol=1e-8 * result.length(), rtol=0)


@pytest.mark.parametrize("distance", [0.1, -0.1])
@pytest.mark.parametrize("shift", [0, 100.1])
def test_a_cusp_is_rounded_at_its_tip(shift, distance):
    result = BezierCurve(CUSP + shift).restrict(0.1, 0.77).offset(distance, 1e-6)
    angle = np.linspace(0, np.pi, 20)
    cap = np.column_stack([0.5 + 0.1 * np.cos(angle), 0.75 + 0.1 * np.sin(angle)])
    assert result.project(cap + shift).distance.max() <= 1e-6
    assert result.project(np.array([0.5, 0.65]) + shift).distance > 0.05


def test_a_smooth_spline_gets_no_arcs():
    points = np.random.default_rng(0).uniform(0, 10, (12, 2)) + 1000
    points[-1] = points[0]
    spline = PiecewiseBezier.from_scipy(CubicSpline(range(12), points, 0, "periodic"))
    result = spline.offset(0.2)
    assert result.weights is None
    assert result.is_closed


def test_a_gap_stays_a_gap():
    path = PiecewiseBezier([[(0, 0), (2, 0)], [(1, 0), (2, 1)]], range(3))
    assert to_svg_path(path.offset(1)) == "M0,1 L1,1 M1,0 L1,1"
    contours = from_svg_path("M0 0H4V4Z M5 5C7 6 3 6 5 5")
    together = PiecewiseBezier.from_curves(contours).offset(-1, 1e-3)
    assert to_svg_path(together).count("Z") == 2
    apart = sum(contour.offset(-1, 1e-3).length() for contour in contours)
    assert_allclose(together.length(), apart, rtol=1e-3)


@pytest.mark.parametrize("scale", [2.0**-1000, 2.0**1000])
def test_scale_changes_nothing(scale):
    result = BezierCurve(CUBIC.control_points * scale).offset(0.3 * scale)
    assert_array_equal(result.control_points / scale, CUBIC.offset(0.3).control_points)


@pytest.mark.parametrize("weight", [1e12, 1e99])
def test_weights_that_make_a_corner(weight):
    result = RationalBezierCurve([(0, 0), (1, 0), (1, 1)], [1, weight, 1]).offset(-1)
    (expected,) = from_svg_path("M0-1H1A1 1 0 0 1 2 0V1")
    assert expected.project(along(result)).distance.max() <= 1e-6
    assert result.project(along(expected)).distance.max() <= 1e-6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CUBIC.offset(np.nan), "distance must be finite"),
        (lambda: CUBIC.offset([1, 2]), "distance must be one number"),
        (lambda: CUBIC.offset(1, 0), "tolerance must be positive"),
        (lambda: CUBIC.offset(1, 1e-20), "tolerance must be at least"),
        (lambda: BezierCurve([(1, 1)] * 3).offset(1), "stays at a point"),
        (lambda: BezierCurve(np.eye(3)).offset(1), "in 2 dimensions"),
        (lambda: BezierCurve(np.ones((2, 3, 2))).offset(1), "needs one curve"),
        (lambda: BezierCurve([(0, 1e308), (1e308,) * 2]).offset(1e308), "not fit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_path_that_starts_with_a_segment_far_below_the_tolerance():
    nets = [[(0, 0), (2e-5, 0)], [(1e-5, 1e-5), (0.5, 1)], [(2e-5, 0), (1, 0)]]
    path, distance, tolerance = PiecewiseBezier(nets, range(3)), 1e-5, 0.1
    result = path.offset(distance, tolerance)
    assert path.project(along(result)).distance.max() <= distance + tolerance
    assert result.project(along(path)).distance.max() <= distance + tolerance
    assert_allclose(result(0), distance * np.array([-1, 1]) / np.sqrt(2), rtol=1e-12)
    assert_array_equal(result.control_points[0, 1:], result.control_points[-1, :-1])
