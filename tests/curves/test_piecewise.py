import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from methods import every_method
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import (
    BPoly,
    BSpline,
    CubicHermiteSpline,
    CubicSpline,
    PchipInterpolator,
    PPoly,
)

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

RNG = np.random.default_rng(0)
X = np.array([-1, 0.25, 0.5, 2, 2.125, 4])
T = np.concatenate([X, RNG.uniform(-3, 9, 200), [np.nan]])
CORNERS = np.array([(0.0, 0), (2, 0), (2, 2), (0, 2), (0, 0)])
NINE = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
CIRCLE = PiecewiseBezier.from_scipy(
    BSpline([0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], NINE, 2), [1, 0.5**0.5] * 4 + [1]
)


def polyline(points):
    points = np.asarray(points, float)
    return PiecewiseBezier([points[:-1], points[1:]], np.arange(len(points)))


def assert_close(actual, desired):
    assert_allclose(actual, desired, rtol=1e-10, atol=1e-11, strict=True)


@pytest.mark.parametrize("extrapolate", [True, False, "periodic"])
@pytest.mark.parametrize("shape", [(1, 5), (4, 5), (6, 5, 2), (3, 5, 13, 2)])
def test_against_bpoly(shape, extrapolate):
    c = RNG.normal(size=shape)
    ours, theirs = (
        PiecewiseBezier(c, X, extrapolate=extrapolate),
        BPoly(c, X, extrapolate),
    )
    for nu in range(min(len(c) + 1, 4)):
        assert_close(ours(T, nu), theirs(T, nu))
        assert_close(ours.derivative(nu)(T), theirs.derivative(nu)(T))
        assert_close(ours.antiderivative(nu)(T), theirs.antiderivative(nu)(T))
    for a, b in [(-1, 4), (3, 0.3), *([(-7.5, 11)] if extrapolate else [])]:
        assert_close(ours.integrate(a, b), theirs.integrate(a, b))
    assert_close(ours.to_bpoly()(T), theirs(T))
    assert_close(ours.to_bspline()(T), theirs(T))


@pytest.mark.usefixtures("instruction_set")
@every_method
def test_every_method_gives_each_segments_own_result(method):
    breaks = np.cumsum(RNG.uniform(0.1, 1, 1201))
    weights = method.weights(RNG.uniform(0.5, 2, (4, 1200)))
    curve = PiecewiseBezier(RNG.normal(size=(4, 1200, 2)), breaks, weights)
    t = np.append(
        RNG.uniform(breaks[0], breaks[-1], 20_000), breaks[[0, -1]] + [-0.01, 0.01]
    )
    options = {"order": method.order(2), "method": method.name}
    shuffled, order = curve.derivatives(t, workers=2, **options), np.argsort(t)
    assert_array_equal(curve.derivatives(t[order], **options), shuffled[:, order])
    owner, segments = np.searchsorted(breaks[1:-1], t, "right"), curve.segments
    for i in (0, 1, 600, 1024, 1199):
        own = owner == i
        assert_allclose(
            shuffled[:, own], segments[i].derivatives(t[own], **options), 1e-11
        )


def test_paired():
    c, t = RNG.normal(size=(4, 5, 100, 2)), RNG.uniform(-2, 5, 100)
    assert_close(
        PiecewiseBezier(c, X)(t, paired=True), BPoly(c, X)(t)[range(100), range(100)]
    )


@pytest.mark.parametrize("x", [X[::-1], [0, 1, 1, 2, 3, 4]])
def test_decreasing_and_repeated_breakpoints(x):
    c, t = RNG.normal(size=(3, 5)), RNG.uniform(-2, 5, 50)
    assert_close(PiecewiseBezier(c, x)(t), BPoly(c, x)(t))


@pytest.mark.parametrize(
    "spline",
    [
        BPoly(RNG.normal(size=(2, 4, 5)), X, axis=1),
        PPoly(RNG.normal(size=(5, 5, 3)), X, extrapolate=False),
        CubicSpline(
            X, np.sin(np.outer([1, 2], X + 1) * np.pi / 2.5).round(12), 1, "periodic"
        ),
        PchipInterpolator(X, X**2),
        BSpline(np.arange(-4, 9), RNG.normal(size=(9, 2)), 3),
        BSpline(
            [0, 0, 0, 1, 1, 2, 2, 2, 3, 5, 5, 5], RNG.normal(size=(3, 11)), 2, axis=1
        ),
        BSpline(X, RNG.normal(size=5), 0),
        BSpline(np.arange(12), RNG.normal(size=6), 5, "periodic"),
    ],
    ids=lambda spline: type(spline).__name__,
)
def test_from_scipy(spline):
    curve = PiecewiseBezier.from_scipy(spline)
    for nu in (0, 1) if curve.degree else (0,):
        assert_close(curve(T, nu), np.moveaxis(spline(T, nu), spline.axis, 0))


def test_a_padded_spline():
    spline = BSpline([0, 0, 0, 2, 2, 2], [(0, 1), (1, 0), (2, 1)], 2).derivative()
    (line,) = PiecewiseBezier.from_scipy(spline).segments
    assert_array_equal(line.control_points, [(1, -1), (1, 1)])
    assert line.domain == (0, 2)


def test_nurbs():
    knots, c, w = (
        np.sort(RNG.uniform(size=13)),
        RNG.normal(size=(9, 3)),
        RNG.uniform(0.1, 2, 9),
    )
    t = np.linspace(knots[3], knots[9], 50)
    expected = BSpline(knots, c * w[:, None], 3)(t) / BSpline(knots, w, 3)(t)[:, None]
    assert_close(
        PiecewiseBezier.from_scipy(BSpline(knots, c, 3), w * 1e300)(t), expected
    )


def test_geometry_of_the_nine_point_circle():
    s = np.linspace(0, 2 * np.pi, 13)
    assert_allclose([CIRCLE.length(), CIRCLE.area()], [2 * np.pi, np.pi], rtol=1e-14)
    t = CIRCLE.parameter_at_length(s)
    assert_close(CIRCLE(t), np.transpose([np.cos(s), np.sin(s)]))
    assert_close(CIRCLE.length(t[1], t), s - s[1])
    assert_close(CIRCLE.curvature(t), np.ones(13))
    assert_close(np.array(CIRCLE.bounding_box()), np.array([(-1.0, -1), (1, 1)]))
    assert_close(CIRCLE.project([(-3, 4), (0, 0)]).distance, np.array([4.0, 1]))
    assert_array_equal(CIRCLE.solve(0, 0), [1, 3])
    assert CIRCLE.inflections().size == CIRCLE.self_intersections().params.size == 0
    assert_allclose(np.hypot(*CIRCLE.flatten(1e-3).T), 1)


def test_joints():
    square = polyline(CORNERS)
    assert_array_equal(square.tangent([1, 4]), [(0, 1), (0, -1)])
    diagonal = BezierCurve([(-1, -1), (3, 3)])
    assert_close(square.intersect(diagonal).params, np.array([(0, 0.25), (2, 0.75)]))
    touching = CIRCLE.intersect(BezierCurve([(-1, 1), (3, 1)]))
    assert_close(touching.params, np.array([(1, 0.25)]))
    assert polyline(CORNERS[[0, 1, 1, 2, 3, 4]]).self_intersections().params.size == 0
    bow = polyline([(0, 0), (1, 1), (2, 2), (2, 0), (0, 2), (0, 0)])
    assert_close(bow.self_intersections().params, np.array([(1, 3.5)]))


def test_overlaps_run_across_joints():
    found = polyline(CORNERS).intersect(polyline([(1, 3), (1, 2), (2, 2), (2, 1)]))
    assert_close(found.overlaps, np.array([[[1.5, 2.5], [3, 1]]]))
    assert found.params.size == 0
    whole = RationalBezierCurve.arc((0, 0), 1, 0, 2 * np.pi).intersect(CIRCLE)
    assert_close(whole.overlaps, np.array([[[0.0, 1], [0, 4]]]))
    assert whole.params.size == 0


def test_an_inflection_at_a_joint():
    halves = BezierCurve([(0, 0), (1, 1), (2, -1), (3, 0)]).split(0.5)
    assert_array_equal(PiecewiseBezier.from_curves(halves).inflections(), [0.5])


def test_from_curves_and_algebra():
    arc, line = RationalBezierCurve.arc((0, 0), 1, 0, 3), BezierCurve([(5, 5), (6, 7)])
    path, t = PiecewiseBezier.from_curves([arc, line]), RNG.uniform(size=9)
    assert_close(path([t, t + 1]), np.array([arc(t), line(t)]))
    assert_close(path.reverse()(2 - t), arc(t))
    left, right = path.split(0.4)
    assert_close(right(t + 1), line(t))
    assert (len(left.segments), len(right.segments)) == (1, 2)
    ramp = BernsteinPolynomial([0, 2], domain=(0, 2))
    assert_close((ramp * path + path)(t), (t[:, None] + 1) * arc(t))


def test_pickles_of_format_1_still_open():
    stored = Path(__file__).parents[1] / "data" / "format_1_piecewise.pickle"
    for data in (stored.read_bytes(), pickle.dumps(CIRCLE)):
        circle = pickle.loads(data)
        assert_array_equal(circle(T[T >= 0].clip(0, 4)), CIRCLE(T[T >= 0].clip(0, 4)))
        assert not circle.control_points.flags.writeable


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PiecewiseBezier([1, 2], [0, 1]), "control_points must have shape"),
        (
            lambda: PiecewiseBezier(np.eye(2), [0, 1]),
            r"breakpoints must have shape \(3,\)",
        ),
        (lambda: PiecewiseBezier(np.eye(2), [0, 2, 1]), "must be in order"),
        (lambda: PiecewiseBezier(np.eye(2), [1, 1, 1]), "range of breakpoints"),
        (lambda: PiecewiseBezier(np.eye(2), [0, 1, 2], [1, 1]), "weights must have"),
        (lambda: PiecewiseBezier(np.eye(2), [0, 1, 2], extrapolate="no"), "'periodic'"),
        (lambda: PiecewiseBezier.from_curves([]), "curves is empty"),
        (lambda: PiecewiseBezier.from_curves([CIRCLE, 3]), "must hold curves"),
        (lambda: PiecewiseBezier.from_curves([CIRCLE, BezierCurve([1])]), "one shape"),
        (lambda: PiecewiseBezier.from_scipy([1]), "must be a BPoly"),
        (lambda: PiecewiseBezier.from_scipy(CubicSpline(X, X), X), "weights need"),
        (lambda: PiecewiseBezier.from_scipy(CubicSpline(X, X * 1j)), "complex"),
        (lambda: CIRCLE.to_bpoly(), "no rational splines"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("seed", range(20))
def test_a_cubic_spline_keeps_its_last_point(seed):
    y = np.random.default_rng(seed).uniform(0, 10, (6, 2)).round(1)
    assert PiecewiseBezier.from_scipy(CubicSpline(X, y)).solve(y[-1, 0], 0)[-1] == 4
    y[-1] = y[0]
    closed = PiecewiseBezier.from_scipy(CubicSpline(X, y, bc_type="periodic"))
    assert_array_equal(closed.control_points[-1, -1], y[0])


def test_a_comb_does_not_bridge_a_gap():
    arch = np.array([(0, 0), (1, 1), (2, 0)])
    path = PiecewiseBezier(np.stack([arch, arch + 5], axis=1), range(3))
    tips = path.plot(Figure().add_subplot(), comb=40).lines[-1].get_xydata()
    assert np.nanmax(np.linalg.norm(np.diff(tips, axis=0), axis=1)) < 1


def test_an_open_spline_keeps_small_end_data():
    falling = PchipInterpolator(range(5), [0, 1e16, 1e8, 1e5, 5])
    assert_allclose(PiecewiseBezier.from_scipy(falling)(4), 5)
    points, slopes = np.array([(0, 0), (1, 1), (2, 0)]) + 1e9, [(1e-5, 2e-5)] * 3
    far = PiecewiseBezier.from_scipy(CubicHermiteSpline(range(3), points, slopes))
    assert_allclose(far.tangent([0, 2]), np.array([(1, 2)] * 2) / 5**0.5, atol=0.02)


@pytest.mark.parametrize("setting", [False, True, np.False_, "periodic"])
def test_extrapolate_in_the_place_that_bpoly_gives_it(setting):
    with pytest.raises(TypeError, match="extrapolate="):
        PiecewiseBezier(np.eye(2), [0, 1, 2], setting)


@pytest.mark.parametrize("shape", [(), (2,), (3, 2)])
@pytest.mark.parametrize(
    ("counts", "orders"),
    [
        ([1] * 6, None),
        ([3] * 6, None),
        ([1, 3, 2, 2, 4, 1], None),
        ([3] * 6, 2),
        ([1, 3, 2, 2, 3, 3], [3, 2, 1, 3, 4]),
    ],
)
def test_from_derivatives(counts, orders, shape):
    rng = np.random.default_rng(0)
    y = [rng.normal(size=(count, *shape)) for count in counts]
    ours = PiecewiseBezier.from_derivatives(X, y, orders)
    t = np.linspace(-1, 4, 50)
    assert_close(ours(t), BPoly.from_derivatives(X, y, orders)(t))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0], [[1]]), "at least two"),
        (([0, 0], [[1], [1]]), "strictly increasing"),
        (([0, 1], [1, 2]), r"y\[:, None\]"),
        (([0, 1], [[1], 2]), "a list of derivatives for each point"),
        (([0, 1], [[1], [(1, 2), (3, 4)]]), "all of one shape"),
        (([0, 1, 2], [[1], [2]]), "one length"),
        (([0, 1, 2], [[1], [], []]), "either end of segment 1"),
        (([0, 1], [[1], [2, np.nan]]), r"y\[1\] must be finite"),
        (([0, 1], [[1], [2]], 2), "segment 0 has 2, and order 2"),
        (([0, 1e300], [[1, 1e300], [2]]), "do not fit a double"),
    ],
)
def test_bad_derivatives(arguments, message):
    with pytest.raises(ValueError, match=message):
        PiecewiseBezier.from_derivatives(*arguments)


def test_a_segment_that_would_vanish_is_not_reversed():
    curve = PiecewiseBezier([[[0], [1]], [[1], [2]]], [0, 1e-20, 1])
    with pytest.raises(ValueError, match="too narrow to be mirrored"):
        curve.reverse()
