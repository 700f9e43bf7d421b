import math

import mpmath
import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BezierCurve, RationalBezierCurve, elevation_matrix

WAVE = np.array([(0.0, 0), (1, 3), (2, -2), (3.5, 1)])
LOOP = np.array([(0, 2), (-1, 0), (1, 1), (-0.75, 1.625)])
CUSP = np.array([(-1.0, 0), (1, 1), (-1, 1), (1, 0)])
QUARTER = np.array([(1.0, 0), (1, 1), (0, 1)])
TURN = np.array([[0.8, 0.6], [-0.6, 0.8]])
placements = pytest.mark.parametrize(
    "place",
    [lambda p: p, lambda p: p @ TURN, lambda p: p * 1e-200, lambda p: p @ TURN * 1e200],
    ids=["plain", "turned", "tiny", "huge"],
)


def meet(a, b):
    return BezierCurve(a).intersect(BezierCurve(b))


def assert_params(found, expected, atol=1e-10):
    assert_allclose(found.params, np.reshape(expected, (-1, 2)), atol=atol, rtol=0)
    assert found.overlaps.shape == (0, 2, 2)


def graph(polynomial):
    """The control points of (t, polynomial(t))."""
    c, n = polynomial.coef, polynomial.degree()
    y = [
        sum(math.comb(j, k) / math.comb(n, k) * c[k] for k in range(j + 1))
        for j in range(n + 1)
    ]
    return np.column_stack([np.linspace(0, 1, n + 1), y])


def part(points, a, b):
    return BezierCurve(points).restrict(a, b).control_points


@placements
@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (
            [(0, 0), (0, 0.25), (0, 0.75), (0, 1)],
            [(0, 0.5), (0.25, 0.5), (0.75, 0.5), (1, 0.5)],
            (0.5, 0),
        ),
        (
            [(0.5, 0.125), (1.25, -0.25), (2, 0.5)],
            [(0.5, -0.125), (1, 0.125), (1.5, -0.125)],
            (1 / 3, 1 / 2),
        ),
        (
            [(10, 110), (56, 94), (31, 132), (15, 134)],
            [(0, 134), (515, 134)],
            (1, 15 / 515),
        ),
        (CUSP, [(-1, 0.75), (3, 0.75)], (0.5, 0.25)),
        (CUSP, [(0, 0), (0, 1)], (0.5, 0.75)),
        ([(0, 0), (0, 0), (1, 1), (2, 0)], [(-1, 1), (1, -1)], (0, 0.5)),
        ([(0, 0), (1, 0)], [(1, 0), (2, 0)], (1, 0)),
        ([(0, 0), (1, 0)], [(0, 1e-12), (1, 1e-12)], ()),
        ([(0, 0), (4, 4)], [(1, 1)], (0.25, 0)),
        ([(1, 1)] * 3, [(1, 1)], (0, 0)),
        ([(1, 2)], [(0, 0), (4, 4)], ()),
        ([(0, 0), (1, 0), (2, 0), (3, 0)], [(1.5, -1), (1.5, 0), (1.5, 1)], (0.5, 0.5)),
    ],
)
def test_degenerate_cases(a, b, expected, place):
    a, b = place(np.array(a, float)), place(np.array(b, float))
    assert_params(meet(a, b), expected)
    assert_params(meet(b, a), expected[::-1])


@placements
@pytest.mark.parametrize("order", [2, 3, 4, 5])
def test_contact_of_higher_order(order, place):
    base = Polynomial([0.1, -0.7, 0.9])
    other = base + Polynomial.fromroots([0.3] * order)
    assert_params(meet(place(graph(base)), place(graph(other))), (0.3, 0.3))


@pytest.mark.parametrize("gap", [1e-4, 1e-8, 1e-12])
def test_near_tangency(gap):
    line = np.array([(0, 0), (1, 0)]) @ TURN
    touching = Polynomial.fromroots([0.4, 0.4])
    assert_params(meet(graph(touching + gap) @ TURN, line), ())
    both = 0.4 + gap**0.5 * np.array([[-1, -1], [1, 1]])
    assert_params(meet(graph(touching - gap) @ TURN, line), both)


def test_an_edge_at_right_angles_to_its_chord():
    found = meet([(-2, 2), (0, 0), (-2, 0)], [(-2, 2), (1, -2), (0, -1)])
    assert_params(found, [(0, 0), (6**-0.5, 1 - 2 * 6**-0.5)])


def test_far_from_the_origin():
    other = np.array([(0, 0.5), (4, 0.25)])
    assert_params(meet(WAVE + 2**27, other + 2**27), meet(WAVE, other).params)
    assert len(meet(WAVE + 1e8, part(WAVE, 0.3, 0.6) + 1e8).overlaps) == 1


def test_lines_against_exact_roots():
    rng = np.random.default_rng(0)
    for _ in range(100):
        n = int(rng.integers(2, 9))
        points, weights = rng.normal(size=(n + 1, 2)), rng.uniform(0.2, 2, n + 1)
        with mpmath.workdps(40):  # the roots of Σ C(n, k) ω_k y_k s^k, s = t / (1 - t)
            terms = [
                mpmath.binomial(n, k) * weights[k] * points[k, 1] for k in range(n + 1)
            ]
            companion = np.roots(np.array(terms[::-1], float))
            roots = [
                mpmath.findroot(
                    lambda s, c=terms: mpmath.fdot(c, s ** np.arange(len(c))), x.real
                )
                for x in companion
                if x.imag == 0 and x.real > 0
            ]
        found = RationalBezierCurve(points, weights).intersect(
            BezierCurve([(-9, 0), (9, 0)])
        )
        assert_allclose(
            found.params[:, 0], sorted(float(s / (1 + s)) for s in roots), atol=1e-12
        )
        assert_allclose(found.points[:, 0], 18 * found.params[:, 1] - 9, atol=1e-12)


def test_nine_crossings_against_their_closed_form():
    # Chebyshev's T_3 and its mirror image meet where T_9(x) = x.
    points = 2 * graph(Polynomial([0, 9, -24, 16])) - 1
    angles = np.pi * np.array([0, 1 / 5, 1 / 4, 2 / 5, 1 / 2, 3 / 5, 3 / 4, 4 / 5, 1])
    assert_params(
        meet(points, points[:, ::-1]), (1 - np.cos([angles, 3 * angles]).T) / 2
    )


def test_against_the_bezier_package():
    bezier = pytest.importorskip("bezier")
    for pair in np.random.default_rng(2).normal(size=(500, 2, 4, 2)):
        a, b = (bezier.Curve(points.T, 3) for points in pair)
        assert_params(meet(*pair), sorted(a.intersect(b).T.tolist()))


@placements
@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (WAVE, WAVE, [[0, 1], [0, 1]]),
        (LOOP, LOOP[::-1], [[0, 1], [1, 0]]),
        (CUSP, elevation_matrix(3, 2) @ CUSP, [[0, 1], [0, 1]]),
        (WAVE, part(WAVE, 0.2, 0.7), [[0.2, 0.7], [0, 1]]),
        (part(WAVE, 0, 0.6), part(WAVE, 0.3, 0.9), [[0.5, 1], [0, 0.5]]),
        ([(0, 0), (4, 4)], [(5, 5), (5, 5), (1, 1)], [[0.25, 1], [1, 0.5]]),
    ],
)
def test_overlaps(a, b, expected, place):
    found = meet(place(np.array(a, float)), place(np.array(b, float)))
    assert_allclose(found.overlaps, [expected], atol=1e-10)
    assert found.params.shape == found.points.shape == (0, 2)


def test_a_crossing_beside_an_overlap():
    found = meet(part(LOOP, 0, 0.6), part(LOOP, 0.4, 1))
    assert_allclose(found.overlaps, [[[2 / 3, 1], [0, 1 / 3]]], atol=1e-10)
    assert_allclose(found.points, [(-0.25, 1.375)], atol=1e-12)


def test_circles():
    arc = RationalBezierCurve(QUARTER, [1, 1, 2], domain=(0, 2))
    found = arc.intersect(RationalBezierCurve(QUARTER @ TURN, [1, 0.5**0.5, 1]))
    assert_allclose(found.overlaps[:, 0], [[2 / 3, 2]])
    outside = RationalBezierCurve([1.2, 1.6] - QUARTER, [1, 1, 2])
    assert_params(arc.intersect(outside), (1, 0.5))
    assert_params(
        arc.intersect(RationalBezierCurve(QUARTER * (1 + 1e-9), [1, 1, 2])), ()
    )


@placements
def test_self_intersections(place):
    found = BezierCurve(place(LOOP)).self_intersections()
    assert_params(found, 0.5 + 5**0.5 / 6 * np.array([-1, 1]))
    closed = [(0, 0), (1, 0), (0, 1), (0, 0)]
    for points in (WAVE, CUSP, closed, [(1, 1)], elevation_matrix(3, 3) @ CUSP):
        assert_params(
            BezierCurve(place(np.array(points, float))).self_intersections(), ()
        )


def test_a_curve_that_doubles_back():
    back = BezierCurve([(0, 0), (2, 2), (0, 0)])
    assert_allclose(back.self_intersections().overlaps, [[[0, 0.5], [1, 0.5]]])
    assert_array_equal(back.self_intersections().params.shape, (0, 2))
    assert len(back.intersect(BezierCurve([(0, 0), (3, 3)])).overlaps) == 2


def test_bad_arguments():
    curve = BezierCurve(WAVE)
    with pytest.raises(TypeError, match="other must be a planar curve, got ndarray"):
        curve.intersect(WAVE)
    with pytest.raises(ValueError, match="in 2 dimensions, got 3"):
        curve.intersect(BezierCurve(np.eye(3)))
    with pytest.raises(ValueError, match="needs one curve"):
        BezierCurve(np.ones((3, 2, 2))).self_intersections()


def test_short_overlaps_between_ends():
    a, b = [(5e5, 5e6), (5e5 + 100, 5e6)], [(5e5 + 99.997, 5e6), (5e5 + 199.997, 5e6)]
    found = meet(a, b)
    assert_allclose(found.overlaps, [[[1 - 3e-5, 1], [0, 3e-5]]], atol=1e-11)
    assert found.params.size == 0
    found = meet([(0, 0), (1000, 0)], [(500, 0), (500.0001, 0)])
    assert_allclose(found.overlaps, [[[0.5, 0.5 + 1e-7], [0, 1]]], atol=1e-14)
