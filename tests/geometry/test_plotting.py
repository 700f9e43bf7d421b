import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

ARCH = BezierCurve([(1e-3, 1e-3), (1, 20), (2, 1)])


def new_axes(**settings):
    return Figure().add_subplot(**settings)


def pixels_off(ax, points):
    """How far from the drawn line these points appear."""
    ax.autoscale_view()
    drawn = ax.transData.transform(ax.lines[0].get_xydata())
    polyline = PiecewiseBezier([drawn[:-1], drawn[1:]], np.arange(len(drawn)))
    return polyline.project(ax.transData.transform(points)).distance.max()


@pytest.mark.parametrize("twin", ["twinx", "twiny"])
def test_twinned_axes(twin):
    host = new_axes()
    other = getattr(host, twin)()
    for ax in (other, host):
        ARCH.plot(ax)
        assert ax.get_aspect() == "auto"
    host.figure.draw_without_rendering()


def test_axes_that_are_twinned_later_or_only_shared():
    left, right = Figure().subplots(1, 2, sharex=True, sharey=True)
    assert ARCH.plot(left).get_aspect() == ARCH.plot(right).get_aspect() == 1
    left.figure.draw_without_rendering()
    host = ARCH.plot(new_axes())
    ARCH.plot(host.twinx()).figure.draw_without_rendering()


@pytest.mark.parametrize("later", [False, True])
@pytest.mark.parametrize(
    "scales", [("log", "linear"), ("linear", "log"), ("log", "log")]
)
@pytest.mark.parametrize(
    "curve",
    [
        ARCH,
        BernsteinPolynomial([1e-6, 1], domain=(1e-4, 1)),
        BezierCurve([1e-9, 0, 0, 1]),
    ],
)
def test_logarithmic_axes(curve, scales, later):
    settings = dict(zip(("xscale", "yscale"), scales, strict=True))
    ax = curve.plot(new_axes(**{} if later else settings))
    ax.set(**settings)
    t = np.geomspace(1e-4, 1, 300)
    points = curve(t) if curve.dim == 2 else np.column_stack([t, curve(t)])
    assert pixels_off(ax, points[points[:, 0] > 2e-4]) < 0.2


@pytest.mark.parametrize("settings", [{"yscale": "symlog"}, {"projection": "polar"}])
def test_other_nonlinear_axes(settings):
    line, t = BernsteinPolynomial([0, 1e4], domain=(0, 6)), np.linspace(0, 6, 999)
    ax = line.plot(new_axes(**settings))
    assert pixels_off(ax, np.column_stack([t, line(t)])) < 0.2


@pytest.mark.parametrize(
    "polynomial",
    [
        BernsteinPolynomial.from_numpy(np.polynomial.Chebyshev.basis(25)),
        BernsteinPolynomial(np.random.default_rng(0).normal(size=3_001)),
        BernsteinPolynomial(np.eye(301)[100]),
        BernsteinPolynomial([2.0], domain=(3, 5)),
    ],
)
def test_graphs_of_polynomials(polynomial):
    ax, t = polynomial.plot(new_axes()), np.linspace(*polynomial.domain, 1_001)
    assert ax.get_aspect() == "auto"
    assert pixels_off(ax, np.column_stack([t, polynomial(t)])) < 0.2


def test_a_batch_of_polynomials_with_their_coefficients():
    ax = BernsteinPolynomial(np.eye(3), domain=(2, 4)).plot(
        new_axes(), control_polygon=True
    )
    assert len(ax.lines) == 6
    assert_array_equal(ax.lines[3].get_xydata(), [(2, 0), (3, 1), (4, 0)])


def test_the_pen_lifts_at_a_jump():
    ax = PiecewiseBezier([[1, 1, 3]], [-4, -3, -2, -1]).plot(new_axes())
    expected = [(-4, 1), (-3, 1), (-2, 1), (np.nan, np.nan), (-2, 3), (-1, 3)]
    assert_array_equal(ax.lines[0].get_xydata(), expected)


def test_weights_that_crowd_a_curve_into_its_ends():
    points = [(0, 0), (1, 2), (3, 2), (4, 0)]
    ax = RationalBezierCurve(points, [1, 1e40, 1e40, 1]).plot(new_axes())
    assert pixels_off(ax, points) < 0.2


def test_the_comb_of_a_circle():
    circle = RationalBezierCurve.arc((0, 0), 2, 0, 2 * np.pi)
    tips = circle.plot(new_axes(), comb=9, comb_scale=1).lines[-1].get_xydata()
    assert_allclose(np.hypot(*tips.T), [2.5] * 9)


@pytest.mark.parametrize(
    "points", [[(0, 0), (1, 1), (0, 1), (1, 0)], [(0, 0), (1, 1)], [(1, 1), (1, 1)]]
)
def test_combs_of_degenerate_curves(points):
    ax = BezierCurve(points).plot(new_axes(), comb=11)
    assert np.isfinite(ax.lines[-1].get_xydata()).all()


def test_the_comb_of_a_straight_line_does_not_magnify_rounding():
    line = BezierCurve([(0.1, 0.7), (2.3, 3.1)]).elevate_degree(3)
    tips = line.plot(new_axes(), comb=11).lines[-1].get_xydata()
    assert_allclose(tips, line(np.linspace(0, 1, 11)))


def test_bad_input():
    with pytest.raises(TypeError, match="ax must be matplotlib axes, got Figure"):
        ARCH.plot(Figure())
    with pytest.raises(ValueError, match="a comb at least 2"):
        BernsteinPolynomial([0, 1]).plot(new_axes(), comb=True)
    with pytest.raises(ValueError, match="projection='3d'"):
        BezierCurve(np.eye(3)).plot(new_axes())
