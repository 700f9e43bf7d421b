"""One rule decides "zero or not?", on data as people make it."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline, PchipInterpolator, make_interp_spline

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

EPS = np.finfo(float).eps
DIGITS = st.integers(-9, 9)
STEPS = st.integers(1, 9)
PLACES = st.sampled_from([0, 1, 1e3, 5e6])
UNITS = st.sampled_from([1, 0.1, 0.37, 100])
SPLINES = {
    "cubic": make_interp_spline,
    "quintic": lambda x, y: make_interp_spline(x, y, k=5),
    "natural": lambda x, y: CubicSpline(x, y, bc_type="natural"),
    "pchip": PchipInterpolator,
}


def test_the_known_cases():
    touching = make_interp_spline(range(5), [3, 4, 1, 4, 3])
    assert_array_equal(PiecewiseBezier.from_scipy(touching).solve(1), [2])
    points = [(0, 0), (4, 5), (4, 2), (5, 1)]
    clamped = CubicSpline([0, 5, 9, 12], points, bc_type="clamped")
    tangent = PiecewiseBezier.from_scipy(clamped).tangent(0)
    assert_allclose(tangent, clamped(0, 2) / np.linalg.norm(clamped(0, 2)))
    rising = PchipInterpolator([0, 3, 6], [0, 0.2, 1])
    assert PiecewiseBezier.from_scipy(rising).inverse(1.0) == 6


@pytest.mark.parametrize("kind", SPLINES)
@given(st.lists(st.tuples(STEPS, DIGITS), min_size=4, max_size=8), UNITS, PLACES)
def test_a_symmetric_table_touches_its_middle_value_once(kind, half, unit, place):
    steps, values = np.transpose(half)
    x = np.r_[-np.cumsum(steps[1:])[::-1], 0, np.cumsum(steps[1:])]
    y = np.r_[values[:0:-1], values] * unit + place
    spline, level = SPLINES[kind](x, y), y[len(y) // 2]
    assume(values[0] != values[1] and abs(spline(0, 2)) > 0.01 * unit)
    f = PiecewiseBezier.from_scipy(spline)
    found = f.solve(level)
    assert_array_equal(found[abs(found) < 0.01], [0])
    # A level on the other side that is well beyond rounding is missed.
    beyond = level - np.sign(spline(0, 2)) * 64 * EPS * abs(f.control_points).max()
    assert not (abs(f.solve(beyond)) < 0.01).any()


@given(st.sampled_from([4, 12, 40]), DIGITS, DIGITS, STEPS, PLACES)
def test_a_circle_of_arcs_touches_its_box_once_on_each_side(count, x, y, size, place):
    centre, radius = np.array([x, y]) / 10 + place, size / 10
    angles = np.linspace(0, 2 * np.pi, count + 1)
    circle = PiecewiseBezier.from_curves(
        RationalBezierCurve.arc(centre, radius, *pair) for pair in pairwise(angles)
    )
    for quarter, axis, side in [(1, 1, 1), (2, 0, -1), (3, 1, -1)]:
        found = circle.solve(centre[axis] + side * radius, axis)
        assert_array_equal(found, [circle.breakpoints[quarter * count // 4]])


@given(
    st.lists(st.tuples(STEPS, DIGITS, DIGITS), min_size=3, max_size=7),
    st.sampled_from([0.1, 1, 60, 3600]),
    PLACES,
    st.sampled_from([CubicSpline, make_interp_spline]),
)
def test_a_clamped_spline_starts_along_its_acceleration(rows, span, place, make):
    rows = np.array(rows, float)
    x, points = np.cumsum(rows[:, 0] * span), rows[:, 1:] - rows[0, 1:]
    ends, widths = x[[0, -1]], np.diff(x)[[0, -1], None]
    bends = make(x, points, bc_type="clamped")(ends, 2) * widths**2 * [[1], [-1]]
    sizes = np.linalg.norm(bends, axis=1, keepdims=True)
    assume(sizes.min() > 0.1)
    curve = PiecewiseBezier.from_scipy(make(x, points + place, bc_type="clamped"))
    # The acceleration is six times a second difference of the control points.
    error = 24 * 16 * EPS * abs(curve.control_points).max() * max(np.diff(x).max(), 1)
    assert (abs(curve.tangent(ends) - bends / sizes) <= error / sizes).all()
    assert_array_equal(curve.normal(ends), curve.tangent(ends)[:, ::-1] * (-1, 1))


@given(st.lists(st.tuples(STEPS, st.integers(0, 5)), min_size=2, max_size=8), UNITS)
def test_inverse_and_solve_find_the_rows_of_a_monotone_table(rows, unit):
    x, y = np.cumsum(rows, axis=0).T * [[1], [unit / 10]]
    assume(y[-1] > y[0])
    for values in (y, y[-1] - y):
        f = PiecewiseBezier.from_scipy(PchipInterpolator(x, values))
        first = x[(values == values[:, None]).argmax(axis=1)]
        assert_allclose(f.inverse(values), first, rtol=4 * EPS)
        assert_array_equal([f.solve(level)[0] for level in values], first)


@pytest.mark.parametrize("cut", [0.2, 0.3, 0.7])
def test_a_part_of_a_rational_curve_keeps_its_touch(cut):
    # The numerator is (1 - 4t)².
    parts = RationalBezierCurve([1, -1, 1], [1, 3, 9]).split(cut)
    assert_allclose(np.concatenate([part.roots() for part in parts]), [0.25])


def test_small_numbers_that_are_meant_are_kept():
    x = np.arange(0.0, 13)
    tail = PiecewiseBezier.from_scipy(PchipInterpolator(x, np.exp(-(x**2) / 2)))
    assert len(tail.roots()) == 0
    for level in (1e-10, 1e-20, 1e-30):
        assert_allclose(tail(tail.solve(level)), [level], rtol=1e-9)
        assert_allclose(tail(tail.inverse(level)), level, rtol=1e-9)
    ramp = PiecewiseBezier([[0, 1], [1, 2]], [0, 1, 2])
    assert_allclose([ramp.solve(1e-100)[0], ramp.inverse(1e-100)], 1e-100)
    assert np.isnan(ramp.inverse(-1e-100))
    assert len(BernsteinPolynomial([1e-20, 1]).roots()) == 0


@pytest.mark.parametrize(("end", "count"), [(10, 11), (15, 31), (30, 61), (35, 201)])
def test_the_steep_tails_of_a_density_have_no_roots(end, count):
    x = np.linspace(-end, end, count)
    density = PchipInterpolator(x, np.exp(-(x**2) / 2))
    assert len(PiecewiseBezier.from_scipy(density).roots()) == 0


def test_a_timestamp_does_not_flatten_a_graph():
    graph = BezierCurve([(0, 0), (1000, 0.001), (2000, -0.001), (3000, 0)])
    assert_allclose((graph + np.array([1.7e12, 0])).inflections(), [0.5])


def test_a_polynomial_that_ends_a_few_roundings_short_reaches_the_level():
    p = BernsteinPolynomial([0, 0.7, 1 - 4 * EPS], domain=(2, 5))
    assert p.solve(1).tolist() == [p.inverse(1)] == [5]


def test_a_side_that_is_level_to_rounding_gives_its_ends():
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], float)
    turn = [[np.cos(np.pi / 2), 1], [-1, np.cos(np.pi / 2)]]
    square = PiecewiseBezier([corners[:-1] @ turn, corners[1:] @ turn], range(5))
    assert_array_equal(square.solve(0, 0), [0, 1, 4])


@pytest.mark.parametrize("place", [0, 1])
def test_a_segment_of_rounding_is_a_point(place):
    points = np.array([(-1, 0), (0, 0), (-2e-16, -2e-16), (1, 0), (2, 0)]) + place
    points = np.r_[points, np.c_[3:30, np.zeros(27)] + place]
    line = PiecewiseBezier([points[:-1], points[1:]], range(len(points)))
    assert_allclose(line.tangent(1.5), (1, 0), atol=4 * EPS)
    assert line.offset(1).length() == pytest.approx(30)


def test_a_cusp_is_an_inflection_at_a_joint_as_inside_a_segment():
    curve = BezierCurve([(0, 0), (1, 0), (1, 1), (1, 0), (0, 0)])
    halves = PiecewiseBezier.from_curves(curve.split(0.5))
    assert 0.5 in halves.inflections()
    assert_allclose(halves.inflections(), curve.inflections())


def test_an_inflection_that_rounding_hides_for_a_few_segments_is_found():
    # A road at map coordinates, whose curvature is 1e-7 x for x in metres.
    road = BezierCurve([(-500, -2), (-500 / 3, 2), (500 / 3, -2), (500, 2)])
    parts = PiecewiseBezier.from_curves(road.split(np.linspace(0, 1, 1002)[1:-1]))
    assert_allclose((parts + np.array([5e5, 5e6])).inflections(), [0.5], atol=0.002)
