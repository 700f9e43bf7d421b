"""The forms that "auto" runs at low degree, against exact arithmetic and scipy."""

import numpy as np
import pytest
from exact import exact_derivatives, paper_curve, scaled_errors
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)
from bernstein._evaluation import evaluator
from bernstein._evaluation.evaluator import evaluator_of

pytestmark = pytest.mark.usefixtures("instruction_set")

UNIT = np.array([0, 1e-9, 0.04, 0.27, 0.5, 0.63, 0.9, 1 - 2.0**-20, 1 - 2.0**-40, 1])


def patterns(degree):
    """Columns that are random, alternating, far from the origin, zero at the ends,
    elevated and constant."""
    j = np.arange(degree + 1)
    noise = paper_curve(degree)[0]
    ends = np.c_[noise * ((j > 1) & (j < degree))[:, None], j > degree // 2, j]
    constant = np.c_[noise[:, 0], 0 * j + 0.1]
    return [noise, (-1.0) ** j, 1e9 + noise[:, 0], ends, 1.0 * j, constant]


def random_spline(degree, segments, *shape, seed=0):
    rng = np.random.default_rng([degree, segments, seed])
    breaks = np.cumsum(rng.exponential(size=segments + 1) + 1e-3) - 3
    return rng.uniform(-1, 1, (degree + 1, segments, *shape)), breaks


@pytest.mark.parametrize("domain", [(0, 1), (0.1, 49.1), (-1, 0), (1e9, 1e9 + 0.75)])
@pytest.mark.parametrize("degree", [1, 2, 3, 6, 10, 11, 23])
def test_one_polynomial(degree, domain):
    t = (domain[0] + UNIT * (domain[1] - domain[0])).clip(*domain)
    t[-1] = domain[1]
    for points in patterns(degree):
        found = BezierCurve(points, domain=domain).derivatives(t, min(degree + 1, 4))
        assert scaled_errors(found, points, t, domain=domain).max() < 1e-13
        assert_array_equal(found[0, [0, -1]], points[[0, -1]])


@pytest.mark.parametrize("domain", [(0, 1), (-3.3, 0.0), (0.1, 49.1)])
@pytest.mark.parametrize("degree", [1, 2, 5, 10, 11])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_one_rational_curve(dim, degree, domain):
    points, weights = paper_curve(degree, dim)
    t = np.r_[domain[0] + UNIT[:-1] * (domain[1] - domain[0]), domain[1]]
    light_end = np.r_[np.ones(degree), 1e-12]
    for own, order in [(weights, 0), (weights, 2), (light_end, 0)]:
        found = RationalBezierCurve(points, own, domain=domain).derivatives(t, order)
        assert scaled_errors(found, points, t, own, domain=domain).max() < 1e-12
        assert_array_equal(found[0, [0, -1]], points[[0, -1]])


@pytest.mark.parametrize("domain", [(0, 1), (-3.3, 0.0), (0.1, 49.1)])
@pytest.mark.parametrize("degree", [1, 2, 3, 6])
def test_the_slope_of_a_rational_curve(degree, domain, monkeypatch):
    monkeypatch.setattr(evaluator, "choose_kernels", None)  # no other kernel may run
    t = np.r_[domain[0] + UNIT[:-1] * (domain[1] - domain[0]), domain[1]]
    weights = 1 + 0.2 * np.cos(np.arange(degree + 1) ** 2)
    noise, *_, constant = patterns(degree)
    for points in [noise[:, :1], 1e9 + noise, np.c_[noise[:, 1], constant]]:
        curve = RationalBezierCurve(points, weights, domain=domain)
        found = curve.derivatives(t, 1)
        assert scaled_errors(found, points, t, weights, domain=domain).max() < 1e-13
        assert_array_equal(curve(t, 1), found[1])
    assert_array_equal(found[1, :, 2], 0)


@pytest.mark.parametrize("light", [0.3, 1e-2, 1e-6])
@pytest.mark.parametrize("degree", [2, 3, 6])
def test_the_slope_with_uneven_weights(degree, light):
    points, j = paper_curve(degree)[0], np.arange(degree + 1)
    for is_light in [j == 0, j == 1, j > 0, j != 1, j % degree > 0]:
        weights = np.where(is_light, light, 1)
        found = RationalBezierCurve(points, weights).derivatives(UNIT, 1)
        assert scaled_errors(found, points, UNIT, weights).max() < 1e-12


@pytest.mark.parametrize("degree", [1, 3, 10, 11, 16, 23])
def test_a_domain_that_ends_at_zero_keeps_the_digits_of_both_tails(degree):
    c, small = np.r_[0, np.linspace(1, 2, degree)], 2.0 ** -np.arange(1, 52)
    expected = [float(exact_derivatives(c, x, 0)[0][0][0]) for x in small]
    assert_allclose(BernsteinPolynomial(c, domain=(-1, 0))(small - 1), expected, 1e-13)
    falling = BernsteinPolynomial(c[::-1], domain=(-1, 0))
    assert_allclose(falling(-small), expected, 1e-13)
    assert_allclose(falling(-1e-40), degree * 1e-40, 1e-13)


@pytest.mark.parametrize("domain", [(0, 1), (0.1, 0.8), (-0.7, 0)])
@pytest.mark.parametrize("degree", [3, 4, 7, 10])
def test_each_coordinate_continues_in_its_true_degree(degree, domain):
    j, t = np.arange(degree + 1.0), np.array([-300, -30.3, 7.7, 300])
    rest = degree - j
    lower = np.c_[j, 7 - 3 * j, j * (j - 1), rest * (rest - 1), j * rest, j * j + 5]
    points = np.c_[lower * (1 + 2.0**-40), paper_curve(degree)[0]]
    found = BezierCurve(points, domain=domain).derivatives(t, 3)
    for i, x in enumerate(t):
        exact = [row for row, _ in exact_derivatives(points, x, 3, domain=domain)]
        assert_allclose(found[:, i], np.array(exact, float), rtol=1e-11)


@pytest.mark.parametrize("degree", [3, 5, 10])
def test_tails_keep_their_own_digits(degree):
    t = 2.0 ** -np.arange(1, 50)
    rising = np.eye(degree + 1)[-1]
    assert_allclose(BernsteinPolynomial(rising)(t), t**degree, rtol=1e-14)
    assert_allclose(BernsteinPolynomial(rising[::-1])(1 - t), t**degree, rtol=1e-14)
    rest = np.linspace(0.3, 2, degree - 1) ** 2
    for start in [(0, 1), (0, 0), (0, 1e-3), (1e-20, 1e-10)]:
        c = np.r_[start, rest]
        exact = [float(exact_derivatives(c, x, 0)[0][0][0]) for x in t]
        assert_allclose(BernsteinPolynomial(c)(t), exact, rtol=1e-12)


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 4, 5, 6, 15])
def test_segments_against_exact_arithmetic(degree):
    breaks = np.array([-2, -1.7, 0, 1e-3, 40])
    for points in patterns(degree):
        spline = PiecewiseBezier(np.stack([points] * 4, axis=1).reshape(
            degree + 1, 4, -1), breaks)  # fmt: skip
        for domain in [breaks[:2], breaks[2:4]]:
            t = domain[0] + UNIT[:-2] * (domain[1] - domain[0])
            for taylor in (False, True):
                call = spline.taylor if taylor else spline.derivatives
                found = call(t, degree + 1)
                errors = scaled_errors(
                    found, points, t, domain=tuple(domain), taylor=taylor
                )
                assert errors.max() < 1e-13
        assert_array_equal(spline(40.0), np.ravel(points[-1]))


@given(
    st.integers(0, 8),
    st.sampled_from([2, 3, 17, 400, 5000]),
    st.sampled_from([1, 5, 16, 17, 33, 257, 1500]),
    st.sampled_from([(), (2,), (3,), (5,), (2, 3)]),
    st.sampled_from([True, False, "periodic"]),
    st.booleans(),
)
def test_splines_against_scipy(degree, segments, count, shape, extrapolate, ascending):
    c, x = random_spline(degree, segments, *shape)
    rng = np.random.default_rng(count)
    t = rng.uniform(x[0] - (x[1] - x[0]), x[-1] + (x[-1] - x[-2]), count)
    t[::3] = rng.choice(x[1:-1], len(t[::3]))
    if ascending:
        t.sort()
    found = PiecewiseBezier(c, x, extrapolate=extrapolate)(t)
    if extrapolate == "periodic":
        # scipy wraps parameters inside the domain too, and its rounding can carry one
        # across a breakpoint, where this spline jumps.
        period = x[-1] - x[0]
        t = np.where(t < x[0], t + period, np.where(t >= x[-1], t - period, t))
    assert_allclose(found, BPoly(c, x, bool(extrapolate))(t), rtol=1e-9, atol=1e-9)


@given(
    st.integers(1, 10),
    st.sampled_from([1, 4]),
    st.sampled_from([1, 2, 3, 4, 7, 10, 13, 23]),
    st.sampled_from([15, 16, 17, 1030, 2051]),
    st.sampled_from([True, False, "constant", "periodic"]),
)
def test_a_result_does_not_depend_on_its_place(degree, segments, dim, count, setting):
    c, x = random_spline(degree, segments, dim)
    curve = PiecewiseBezier(c, x, extrapolate=setting)
    rng = np.random.default_rng(count)
    t = np.sort(rng.uniform(x[0] - 0.1, x[-1] + 0.1, count))
    t[rng.choice(count, 6, replace=False)] = np.nan, -np.inf, 1e15, x[0], x[-1], -0.0
    whole = curve.derivatives(t, 2)
    order = rng.permutation(count)
    assert_array_equal(curve.derivatives(t[order], 2), whole[:, order])
    for i in order[:5]:
        assert_array_equal(curve.derivatives(t[i], 2), whole[:, i])


@pytest.mark.parametrize("dim", [1, 2, 3, 4, 5, 7, 8, 11])
def test_nothing_is_written_outside_the_result(dim):
    curve = BezierCurve(paper_curve(5, dim)[0])
    for count in (1, 15, 16, 17, 257, 1023, 1025, 2050):
        t = np.linspace(0, 1, count)
        expected = curve(t).ravel()
        for shift in range(8):  # every place in a cache line
            room = np.full(count * dim + 16, 7.0)
            curve(t, out=room[shift : shift - 16].reshape(count, dim))
            assert_array_equal(room, np.r_[[7] * shift, expected, [7] * (16 - shift)])


@pytest.mark.parametrize("domain", [(0, 1), (-3.3, 0.0)])
@pytest.mark.parametrize("dim", [1, 2, 3, 5, 9, 23])
def test_long_calls_give_the_bits_of_short_ones(dim, domain):
    """Only long ones take more than one block."""
    rng = np.random.default_rng(dim)
    t = rng.uniform(*domain, 17_000 if dim < 3 else 700)
    t[rng.choice(len(t), 5, replace=False)] = *domain, np.nan, 1.01, -1e12
    points, weights = paper_curve(3, dim)
    for curve, order in [
        (BezierCurve(paper_curve(7, dim)[0], domain=domain), 0),
        (BezierCurve(points * [[0], [0], [1], [1]], domain=domain), 4),
        (BernsteinPolynomial(points.T, domain=domain, axis=1), 1),
        (RationalBezierCurve(points, 1 + weights, domain=domain), 1),
    ]:
        axis = curve(t[:99]).shape.index(99) + 1
        parts = [curve.derivatives(part, order) for part in np.split(t, len(t) // 100)]
        assert_array_equal(curve.derivatives(t, order), np.concatenate(parts, axis))


@pytest.mark.parametrize(("size", "width"), [(1e308, 8), (1e-300, 1e-100), (1, 1e100)])
def test_extreme_splines_go_to_the_scaled_kernels(size, width):
    c = np.array([[-1, 1], [1, -1]]) * size
    spline = PiecewiseBezier(c, np.arange(3) * width)
    found = spline.derivatives(np.array([0.25, 1.25]) * width, 1)
    expected = np.array([[-0.5, 0.5], [2 / width, -2 / width]]) * size
    assert_allclose(found, expected, rtol=1e-15)


def test_a_new_spline_is_not_surveyed_for_a_few_parameters(monkeypatch):
    monkeypatch.setattr(evaluator, "choose_kernels", None)
    c, x = random_spline(3, 1000, 2)
    spline = PiecewiseBezier(c, x)
    t = [x[0] - 1, x[500], x[-1] + 1]
    assert_allclose(spline(t), BPoly(c, x)(t), rtol=1e-10)
    assert evaluator_of(spline._pieces).cached_bytes == 0


def test_threads_share_out_a_spline():
    c, x = random_spline(15, 300, 20)
    spline, t = PiecewiseBezier(c, x), np.linspace(x[0] - 1, x[-1], 200)
    assert_array_equal(spline.derivatives(t, 15, workers=4), spline.derivatives(t, 15))


def test_an_extreme_segment_does_not_change_the_others():
    c, x = random_spline(3, 4, 2)[0], [-1, 0, 1e-30, 1, 2]
    c[:, 3] *= 1e308
    spline, t = PiecewiseBezier(c, x), np.array([-0.3, 4e-31, 0.7, 1.4, -1e12])
    together = spline(t)
    assert_array_equal(together, [spline(each) for each in t])
    assert_allclose(together, BPoly(c / 4, x)(t) * 4, rtol=1e-12)
    with pytest.warns(RuntimeWarning, match="too large for a double"):
        spline(t, 3)


@pytest.mark.parametrize("width", [2.0**-250, 2.0**250])
def test_a_derivative_on_a_domain_of_extreme_width(width):
    parabola = BernsteinPolynomial([0, 1, 3], domain=(0, width))  # 2u + u²
    u = np.linspace(0, 1, 9)
    assert_allclose(parabola(u * width, 1), (2 + 2 * u) / width, rtol=1e-15)
