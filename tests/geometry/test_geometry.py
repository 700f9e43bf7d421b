import itertools

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import pytest
from exact import paper_curve
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    RationalBezierCurve,
    elevation_matrix,
)

CUSP = np.array([(-1.0, 0), (1, 1), (-1, 1), (1, 0)])
QUARTER = RationalBezierCurve([(1, 0), (1, 1), (0, 1)], [1, 1, 2])
DENSE = np.linspace(0, 1, 4001)


def random_curve(seed, dim=2):
    """Often degenerate: points come from a small grid, so they repeat and line up."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 9)
    points = (
        rng.integers(-2, 3, (count, dim)) if seed % 3 else rng.normal(size=(count, dim))
    )
    if seed % 2:
        return RationalBezierCurve(points, rng.uniform(0.1, 2, count))
    return BezierCurve(points)


@pytest.mark.usefixtures("instruction_set")
class TestLength:
    @pytest.mark.parametrize(
        ("points", "expected"),
        [
            (CUSP, (5 * 5**0.5 - 1) / 4),
            ([(-1, 0), (5, 1), (-5, 1), (1, 0)], 6.3194164484723),
            ([(377, 469), (377, 468), (377, 472), (377, 472)], 269 / 81),
            ([(46, 125), (45.8, 124.6), (45.7, 124.4)], 0.67082039324993),
            ([(2, 3)], 0),
            (np.arange(5001), 5000),
        ],
    )
    def test_known_lengths(self, points, expected):
        assert_allclose(BezierCurve(points).length(), expected, rtol=1e-12)

    @pytest.mark.parametrize("rtol", [1e-3, 1e-6, 1e-9, 1e-12])
    def test_the_tolerance_across_a_cusp(self, rtol):
        # (x², x³) from 0 has the length ((4 + 9x²)^(3/2) - 8) / 27.
        curve = BezierCurve([(1, -1), (-1, 2), (0, -4), (4, 8)], domain=(-1, 2))
        a, b = np.random.default_rng(0).uniform([-1, 0.3], [0, 2], (500, 2)).T
        expected = ((4 + 9 * a * a) ** 1.5 + (4 + 9 * b * b) ** 1.5 - 16) / 27
        assert_allclose(curve.length(a, b, rtol=rtol), expected, rtol=rtol)

    @pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-6, 1e-9])
    def test_nearly_a_cusp(self, gap):
        # (gap x, x²) on [-1, 2].
        curve = BezierCurve([(-gap, 1), (gap / 2, -2), (2 * gap, 4)])
        with mpmath.workdps(30):
            expected = sum(
                x * mpmath.hypot(gap, 2 * x) / 2
                + gap**2 * mpmath.asinh(2 * x / gap) / 4
                for x in (1, 2)
            )
        assert_allclose(curve.length(), float(expected), rtol=1e-12)

    @pytest.mark.parametrize("dip", [1e-2, 3e-3, 1e-3, 1e-4])
    def test_a_reversal_that_fits_between_two_nodes(self, dip):
        # The velocity is (t - c)² - dip², which runs back by 4 dip³ / 3.
        c = np.linspace(0.1, 0.9, 50)
        velocity = np.array([c * c, c * (c - 1), (1 - c) ** 2]) - dip**2
        travel = BezierCurve(velocity[..., None]).antiderivative()
        assert_allclose(travel.length(), travel(1)[:, 0] + 8 * dip**3 / 3, rtol=1e-12)

    @pytest.mark.parametrize("stretch", [1e-40, 1e-6, 1, 1e6, 1e40])
    @pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
    def test_an_arc_in_any_parametrisation(self, stretch, scale):
        weights = QUARTER.weights * stretch ** np.arange(3)
        arc = RationalBezierCurve(QUARTER.control_points * scale, weights)
        assert_allclose(arc.length(), np.pi / 2 * scale, rtol=1e-12)

    @pytest.mark.parametrize(("degree", "dim"), [(7, 3), (40, 2), (150, 2)])
    def test_against_quadpack(self, degree, dim):
        curve = RationalBezierCurve(*paper_curve(degree, dim))
        expected = sum(
            quad(lambda t: np.linalg.norm(curve(t, 1)), a, b, epsabs=1e-13, epsrel=0)[0]
            for a, b in itertools.pairwise(np.linspace(0, 1, 101))
        )
        assert_allclose(curve.length(), expected, rtol=1e-12)

    def test_a_sum_of_high_degree_against_its_extremes(self):
        points = paper_curve(1500, 1)[0][:, 0]
        p = BernsteinPolynomial(points)
        turns = np.concatenate([[0], p.derivative().roots(), [1]])
        expected = np.abs(np.diff(p(turns))).sum()
        assert_allclose(BezierCurve(points).length(), expected, rtol=1e-12)

    def test_limits_and_batches(self):
        batch = BezierCurve([[(0, 0), (3, 4)], [(1, 1), (1, 2)]], axis=1, domain=(0, 2))
        assert_allclose(batch.length(), [5, 1])
        assert_allclose(
            batch.length(1, [0, 1, np.nan]), [[-2.5, 0, np.nan], [-0.5, 0, np.nan]]
        )
        assert_allclose(batch.parameter_at_length([0, 1]), [[0, 0.4], [0, 2]])

    @given(st.integers(0, 10**6))
    def test_the_inverse(self, seed):
        curve = random_curve(seed)
        s = np.linspace(0, curve.length(), 17)
        t = curve.parameter_at_length(s)
        assert_allclose(curve.length(0, t), s, atol=1e-12 * s[-1], rtol=0)
        assert (t[0], t[-1]) == (0, s[-1] > 0)


def test_a_tolerance_out_of_reach_warns():
    with pytest.warns(RuntimeWarning, match="could not reach"):
        QUARTER.length(rtol=1e-20)


def test_a_tight_box():
    lower, upper = BezierCurve([(0, 0), (-2, -3), (-1, -4), (0, -3)]).bounding_box()
    assert_allclose([lower, upper], [(-1.1547005383793, -3.375), (0, 0)], rtol=1e-13)


@given(st.integers(0, 10**6))
def test_boxes_against_a_dense_search(seed):
    curve = random_curve(seed, 3)
    (lower, upper), points = curve.bounding_box(), curve(DENSE)
    for slack in (points.min(axis=0) - lower, upper - points.max(axis=0)):
        assert (slack > -1e-14).all()
        assert (slack < 1e-4).all()


def test_area():
    assert_allclose(QUARTER.area(), np.pi / 4, rtol=1e-14)
    moved = RationalBezierCurve(QUARTER.control_points + 2, QUARTER.weights)
    assert_allclose(moved.area(), np.pi / 4 + 2, rtol=1e-14)
    loop = np.array([(0, 0), (4, 0), (0, 5), (0, 0)])
    batch = BezierCurve([loop, loop[::-1], loop + 1e12], axis=1)
    assert_allclose(batch.area(), [3, -3, 3], rtol=1e-15)


def test_solve():
    arch = BezierCurve([(0, 0), (1, 2), (2, 0)], domain=(1, 3))
    assert_array_equal(arch.solve(0, 1), [1, 3])
    assert_allclose(arch.solve(1, -1), [2])
    assert arch.solve(1 + 1e-12, 1).size == 0
    assert_allclose(QUARTER.solve(0.6, 0), [0.5])
    assert_array_equal(BezierCurve([(0, 5), (1, 5)]).solve(5, 1), [0, 1])


class TestProject:
    def test_a_nearly_doubled_point(self):
        points = [(461, 123), (460.99999999999994, 123.00000000000004), (111, 319)]
        curve = BezierCurve([*points, (111, 319)])
        nearest = curve.project((282.0379003395483, 223.21877580985594))
        assert_allclose(nearest.t, 0.50754742973542, rtol=1e-13)
        assert nearest.distance < 1e-11

    def test_thousands_of_curves_against_a_dense_search(self):
        rng = np.random.default_rng(0)
        for seed in range(2000):
            curve = random_curve(seed, 2 + seed % 5 // 4)
            queries = np.array([*rng.normal(size=(3, curve.dim)), curve(rng.uniform())])
            t, point, distance = curve.project(queries)
            gaps = curve(DENSE[::4])[:, None] - queries
            assert (
                distance <= np.sqrt((gaps**2).sum(axis=-1).min(axis=0)) + 1e-13
            ).all()
            assert distance[-1] < 1e-9
            assert (point == curve(t)).all()

    def test_the_centre_of_a_circle(self):
        assert_allclose(QUARTER.project((0, 0)).distance, 1, rtol=1e-15)

    @pytest.mark.parametrize(("scale", "offset"), [(1e-300, 0), (1e300, 0), (1, 2**30)])
    def test_scales(self, scale, offset):
        arc = RationalBezierCurve(QUARTER.control_points * scale + offset, [1, 1, 2])
        nearest = arc.project(np.array([3, 4]) * scale + offset)
        assert_allclose([nearest.t, nearest.distance], [0.5, 4 * scale], rtol=1e-7)

    def test_far_and_missing_queries(self):
        t = QUARTER.project([(3e200, 4e200), (np.nan, 0), (np.inf, 0), (-3e30, 1e29)]).t
        assert_allclose(t, [0.5, np.nan, np.nan, 1])

    def test_shapes(self):
        batch = BezierCurve(np.stack([CUSP, -CUSP]), axis=1)
        shapes = [each.shape for each in batch.project(np.zeros((5, 3, 2)))]
        assert shapes == [(2, 5, 3), (2, 5, 3, 2), (2, 5, 3)]
        assert_allclose(BezierCurve([0, 4]).project([1, 9]).t, [0.25, 1])


@given(st.integers(0, 10**6), st.sampled_from([0.3, 1e-2, 1e-4]))
def test_flatten_stays_within_its_tolerance(seed, tolerance):
    curve = random_curve(seed)
    vertices = curve.flatten(tolerance)
    assert_array_equal(vertices[[0, -1]], curve([0, 1]))
    edges, offsets = (
        np.diff(vertices, axis=0),
        curve(DENSE[::10])[:, None] - vertices[:-1],
    )
    along = (offsets * edges).sum(-1) / np.maximum((edges**2).sum(-1), 1e-300)
    gaps = np.linalg.norm(offsets - along.clip(0, 1)[..., None] * edges, axis=-1)
    assert gaps.min(axis=1).max() <= tolerance
    assert curve.project(vertices[:-1] + edges / 2).distance.max() <= tolerance


def test_an_elevated_line_flattens_to_its_ends():
    line = BezierCurve(elevation_matrix(1, 9) @ [(0, 0), (1, 3)])
    assert_array_equal(line.flatten(1e-12), [(0, 0), (1, 3)])


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("seed", [3, 6])
def test_plot(dim, seed):
    curve = random_curve(seed, dim)
    ax = curve.plot(control_polygon=True, comb=dim > 1, color="red")
    plt.close(ax.figure)
    line = ax.lines[0]
    assert (len(ax.lines), line.get_color()) == (2 + 2 * (dim > 1), "red")
    drawn = np.transpose(line.get_data_3d() if dim == 3 else line.get_data())
    if dim == 1:
        assert_allclose(drawn[:, 1:], curve(drawn[:, 0]), atol=1e-13)
    else:
        assert curve.project(drawn).distance.max() < 1e-12


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: QUARTER.length(0, 2), r"b must be in the domain \[0.0, 1.0\], got 2"),
        (lambda: QUARTER.length(rtol=0), "rtol must be positive"),
        (lambda: QUARTER.length([0, 0], [1, 1, 1]), "must broadcast"),
        (lambda: QUARTER.parameter_at_length(2), "s must be between 0 and the length"),
        (lambda: QUARTER.project([1, 2, 3]), r"shape \(..., 2\), got \(3,\)"),
        (lambda: QUARTER.solve(0, 2), "coordinate must be in 0..1"),
        (lambda: QUARTER.flatten(1e-20), "tolerance must be at least"),
        (lambda: QUARTER.flatten(1e-14), "vertices"),
        (lambda: BezierCurve(np.eye(3)).area(), "in 2 dimensions, got 3"),
        (lambda: BezierCurve(np.ones((3, 2, 2))).flatten(1), "needs one curve"),
        (lambda: BezierCurve(np.ones(1002)).bounding_box(), "degree 1,000"),
        (lambda: RationalBezierCurve([0, 1], [1, 1e200]).length(), "within a factor"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("points", "exponents"),
    [
        ([(1, 1), (1, 0), (1, 3), (3, 1), (3, 2)], [-4, -5, 5, 2, -4]),
        (
            [(2, 1), (2, 1), (3, 1), (2, 0), (1, 2), (2, 0), (2, 1)],
            [-2, 5, 5, -6, 6, -6, -5],
        ),
    ],
)
def test_a_loose_tolerance_sees_a_dash_near_an_end(points, exponents):
    curve = RationalBezierCurve(points, 10.0 ** np.array(exponents))
    t = np.append(0, np.geomspace(1e-16, 0.5, 20_000))
    halves = np.stack([curve(t), curve.reverse()(t)])
    polyline = np.linalg.norm(np.diff(halves, axis=1), axis=-1).sum()
    assert_allclose(curve.length(rtol=1e-3), polyline, rtol=1e-3)


def test_the_length_at_which_a_curve_turns_back():
    curve = RationalBezierCurve([(1, 1), (2, 2), (1, 1)], [1, 1, 10])
    turn = curve.parameter_at_length(curve.length() / 2)
    assert_allclose(turn, 1 / (1 + np.sqrt(10)), atol=1e-6)


@pytest.mark.parametrize("step", [1, -1])
def test_projection_where_doubles_are_too_coarse_for_t(step):
    # It all but follows its control polygon, each leg within 1e-12 of an end.
    points = np.array([(0, 0), (1, 0), (1, 1)])[::step]
    curve = RationalBezierCurve(points, [1e-6, 1e6, 1e-6], domain=(3, 4))
    on_curve = np.array([(0.3, 0), (0.77, 0), (1, 0.41), (1, 0.9)])
    nearest = curve.project(on_curve)
    assert_allclose(nearest.point, on_curve, atol=1e-12)
    assert_allclose(nearest.distance, 0, atol=1e-12)
    assert_allclose(curve(nearest.t), on_curve, atol=2e-3)


def test_the_sides_of_the_box_are_reached():
    for points in np.random.default_rng(0).uniform(0, 10, (150, 4, 2)).round(1):
        curve = BezierCurve(points)
        assert all(len(curve.solve(y, 1)) for _, y in curve.bounding_box())


@pytest.mark.parametrize("stretch", [1e-40, 1e-17, 1e-6, 1e6, 1e17, 1e40])
def test_searches_do_not_depend_on_the_parametrisation(stretch):
    points, weights = paper_curve(2, seed=1)
    points[1] = 3, 4  # so that the box has sides between the ends
    plain = RationalBezierCurve(points, weights)
    steep = RationalBezierCurve(points, weights * stretch ** np.arange(3))
    assert_allclose(steep.bounding_box(), plain.bounding_box(), rtol=1e-14)
    queries = plain(np.linspace(0, 1, 9)) + 0.01
    assert_allclose(steep.project(queries).point, plain.project(queries).point, 1e-9)
    assert_allclose(steep.area(), plain.area(), rtol=1e-12)
    assert plain.project(steep.flatten(1e-2)).distance.max() < 1e-13


def test_each_side_of_the_box_has_its_own_scale():
    arch = BezierCurve([(0, 0), (1e308, 2e-300), (-1e308, 0)])
    assert_allclose(arch.bounding_box(), [(-1e308, 0), (1e308 / 3, 1e-300)], rtol=1e-15)


@given(st.integers(0, 10**6))
def test_the_length_of_a_parabola(seed):
    rng = np.random.default_rng(seed)
    # From straight with an even speed to a cusp.
    middle = rng.choice([0, 0.5, 0.5 + 1e-9, 1, 3, rng.normal()])
    points = np.array([(0, 0), (middle, 10.0 ** rng.integers(-17, 3)), (1, 0)])
    a, b = np.sort(rng.uniform(size=2)) if seed % 2 else (0, 1)
    with mpmath.workdps(60):
        first, last = (2 * mpmath.matrix(edge.tolist()) for edge in points[1:])
        change = last - 2 * first
        rate = mpmath.norm(change)
        along = mpmath.fdot(first, change) / rate
        across = abs(first[0] * change[1] - first[1] * change[0]) / rate
        start, end = (
            x * mpmath.hypot(x, across) + across**2 * mpmath.asinh(x / across)
            for x in (along + rate * float(a), along + rate * float(b))
        )
        expected = float((end - start) / (2 * rate))
    assert_allclose(BezierCurve(points).length(a, b), expected, rtol=1e-13)


@pytest.mark.parametrize("degree", range(8))
def test_the_area_under_a_graph(degree):
    heights = np.random.default_rng(degree).normal(size=degree + 2)
    graph = BezierCurve(np.c_[np.linspace(0, 1, degree + 2), heights])
    assert_allclose(graph.area(), heights[-1] / 2 - heights.mean(), atol=1e-15)


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_results_follow_the_axis_of_the_control_points(axis):
    points = np.random.default_rng(0).normal(size=(4, 2, 5, 3))
    first = BezierCurve(points)
    moved = BezierCurve(np.moveaxis(points, 0, axis), axis=axis)
    t = np.linspace(0, 0.5, 6).reshape(6, 1)
    for query in (
        lambda curve: curve.tangent(t),
        lambda curve: curve.frenet_frame(t)[2],
        lambda curve: curve.torsion(t),
        lambda curve: curve.length(t, 1),
        lambda curve: curve.parameter_at_length(t),
        lambda curve: curve.project(t[..., None] * [1, 2, 3]).point,
    ):
        expected = np.moveaxis(query(first), (0, 1), (axis, axis + 1))
        assert_array_equal(query(moved), expected, strict=True)


def test_an_empty_batch():
    batch = RationalBezierCurve(np.ones((3, 0, 2)), np.ones((3, 0)))
    results = batch.length(), batch.area(), batch.parameter_at_length(1)
    assert {each.shape for each in (*results, batch.project((0, 0)).t)} == {(0,)}
    assert batch.bounding_box()[0].shape == batch.normal(0).shape == (0, 2)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("repeats", [(2, 1), (1, 3), (3, 2), (40, 40)])
def test_length_with_repeated_end_points(repeats):
    points = np.repeat([(0, 0), (3, 1), (1, 2)], (repeats[0], 1, repeats[1]), axis=0)
    for curve in (
        BezierCurve(points),
        RationalBezierCurve(points, np.linspace(1, 2, len(points))),
    ):
        expected = quad(
            lambda t, c: np.hypot(*c(t, 1)), 0, 0.9, (curve,), epsabs=0, epsrel=1e-13
        )[0]
        assert_allclose(curve.length(0, 0.9), expected, rtol=1e-12)


@pytest.mark.parametrize("tolerance", [1e-300, 1e300])
def test_the_origin_is_flat_at_any_tolerance(tolerance):
    vertices = BezierCurve(np.zeros((4, 2))).flatten(tolerance)
    assert vertices.tolist() == [[0, 0], [0, 0]]


def test_projecting_no_points():
    found = BezierCurve(CUSP).project(np.empty((0, 2)))
    assert [field.shape for field in found] == [(0,), (0, 2), (0,)]


def test_projection_onto_a_line_too_long_for_a_double():
    found = BezierCurve([(-1e308, 0), (1e308, 0)]).project((9e307, 1e307))
    assert_allclose([found.t, found.distance], [0.95, 1e307], rtol=1e-14)
    assert_allclose(found.point, (9e307, 0), rtol=1e-14)
