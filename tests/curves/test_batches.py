"""A batch is a sequence of curves, indexed as numpy indexes its shape."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly, PPoly

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
    stack,
)

RNG = np.random.default_rng(0)
POINTS, WEIGHTS = RNG.normal(size=(4, 3, 5, 2)), RNG.uniform(0.5, 2, (4, 3, 5))
SETTINGS = {"domain": (-1, 2), "extrapolate": False}
# Each has the batch shape (3, 5).
BATCHES = [
    BezierCurve(POINTS, **SETTINGS),
    BezierCurve(np.moveaxis(POINTS, 0, 2), axis=2),
    BezierCurve(np.moveaxis(POINTS, 0, 1), axis=1),
    BezierCurve(np.moveaxis(POINTS, 0, 3), axis=-1),
    RationalBezierCurve(POINTS, WEIGHTS, **SETTINGS),
    RationalBezierCurve(np.moveaxis(POINTS, 0, 2), WEIGHTS[:, 0, 0], axis=2),
    BernsteinPolynomial(POINTS[..., 0], **SETTINGS),
    BernsteinPolynomial(np.moveaxis(POINTS[..., 0], 0, 2), axis=2),
    PiecewiseBezier(
        np.stack([POINTS, -POINTS], 1), [0, 0.2, 1], extrapolate="periodic"
    ),
    PiecewiseBezier(POINTS[:, None], [0, 1], WEIGHTS[:, None]),
]
INDICES = [
    0,
    -1,
    (2, 4),
    slice(1, None),
    slice(0, 0),
    (slice(None, None, -1), 2),
    (..., 1),
    (None, 1),
    [2, 0, 2],
    ([0, 1], [4, 3]),
    (np.array([[0], [2]]), [1, 3]),
    WEIGHTS[0] > 1,
    (),
]


@pytest.mark.parametrize("batch", BATCHES)
def test_indexing_selects_what_numpy_selects(batch):
    values = batch(0.3)
    for index in INDICES:
        part = batch[index]
        assert type(part) is type(batch)
        assert (part.domain, part.extrapolate) == (batch.domain, batch.extrapolate)
        assert part.batch_shape == np.empty((3, 5))[index].shape
        own = index if isinstance(index, tuple) else (index,)
        expected = values[(*own, *[slice(None)] * (values.ndim - 2))]
        assert_allclose(part(0.3), expected, atol=1e-14, strict=True)


def test_the_axis_of_the_control_points_keeps_its_place():
    assert BATCHES[0][1].control_points.shape == (4, 5, 2)
    assert BATCHES[1][1].control_points.shape == (5, 4, 2)
    assert BATCHES[1][1, 2].control_points.shape == (4, 2)
    assert BATCHES[3][1, 2].control_points.shape == (2, 4)


@pytest.mark.parametrize("batch", BATCHES)
def test_iterating_and_stacking_are_inverse(batch):
    assert len(batch) == len(list(batch)) == len(list(reversed(batch))) == 3
    again = stack(stack(row) for row in batch)
    assert (type(again), again.batch_shape) == (type(batch), (3, 5))
    assert_allclose(again(0.7), batch(0.7), atol=1e-14)


def test_one_curve_is_no_sequence():
    curve = BezierCurve(POINTS[:, 0, 0])
    for use in (len, lambda c: c[0]):
        with pytest.raises(TypeError, match=r"one BezierCurve .* only a batch"):
            use(curve)
    assert not np.iterable(curve)
    assert pd.DataFrame([curve, curve]).shape == (2, 1)
    assert curve
    assert BATCHES[0][:0]
    assert curve != BezierCurve(POINTS[:, 0, 0])
    assert np.array([curve, curve]).shape == (2,)


@pytest.mark.parametrize("batch", BATCHES)
def test_numpy_keeps_a_batch_whole(batch):
    assert np.array([batch, batch[:2]]).shape == (2,)
    assert np.array([batch, batch])[1] is batch
    assert_allclose(np.mean([batch, 3 * batch])(0.3), 2 * batch(0.3), atol=1e-14)


def test_a_bad_index_is_reported_against_the_batch():
    with pytest.raises(IndexError, match="axis 1 with size 5"):
        BATCHES[0][0, 5]
    with pytest.raises(IndexError, match="too many"):
        BATCHES[0][0, 0, 0]


def test_a_query_that_refuses_a_batch_says_to_iterate():
    with pytest.raises(ValueError, match=r"flatten needs one curve.*iterate"):
        BezierCurve(POINTS).flatten(1)


@pytest.mark.parametrize("batch", BATCHES)
def test_whole_numbers_select_what_arrays_of_them_select(batch):
    for index in [(-3,), (np.int8(2),), (np.uint64(1), -5), (-1, np.intp(4))]:
        member, same = batch[index], batch[tuple(map(np.array, index))]
        assert member.batch_shape == same.batch_shape
        assert_array_equal(member([0.1, 0.7]), same([0.1, 0.7]))
    assert batch[True].batch_shape == (1, 3, 5)
    beyond = [3, -4, (0, 5), (0, 0, 0), 10**30, np.uint64(2**64 - 1)]
    for index in [*beyond, 1.0, np.timedelta64(1, "ns")]:
        with pytest.raises((IndexError, OverflowError)):
            batch[index]


def searches(curve):
    found = [curve.coordinate(0).roots(), curve.coordinate(-1).solve(1)]
    if curve.dim == 2:
        found += [curve.solve(0.5, 1), curve.inflections()]
    return found


def assert_searches_are_those_of_the_members(batch):
    found = searches(batch)
    assert {(each.shape, each.dtype) for each in found} == {
        (batch.batch_shape, np.dtype(object))
    }
    for index in np.ndindex(batch.batch_shape):
        for each, alone in zip(found, searches(batch[index]), strict=True):
            assert_array_equal(each[index], alone, strict=True)


@pytest.mark.parametrize("batch", BATCHES)
def test_a_search_of_a_batch_is_that_of_each_member(batch):
    assert_searches_are_those_of_the_members(batch)
    assert_searches_are_those_of_the_members(batch[:0])
    assert_searches_are_those_of_the_members(batch[:1, 0])


@given(st.integers(0, 5), st.integers(1, 3), st.booleans(), st.integers(0, 99))
def test_members_that_touch_or_stay_level_do_not_disturb_the_next(
    degree, segments, rational, seed
):
    rng = np.random.default_rng(seed)
    points = rng.integers(-1, 2, (degree + 1, segments, 12, 2)).astype(float)
    points[:, :, ::4] *= 10.0 ** rng.integers(-200, 200, (3, 1))
    weights = rng.uniform(0.1, 3, points.shape[:-1]) if rational else None
    spline = PiecewiseBezier(points, np.arange(segments + 1), weights)
    assert_searches_are_those_of_the_members(spline)
    assert_searches_are_those_of_the_members(BezierCurve(points[:, 0]))


def test_the_roots_of_a_batch_are_scipys():
    coefficients = np.random.default_rng(0).normal(size=(4, 1, 30, 2))
    theirs = PPoly.from_bernstein_basis(BPoly(coefficients, [2, 5]))
    expected = theirs.roots(extrapolate=False)
    found = BernsteinPolynomial(coefficients[:, 0], domain=(2, 5)).roots()
    assert found.shape == expected.shape
    for ours, each in zip(found.flat, expected.flat, strict=True):
        assert_allclose(ours, np.sort(each), rtol=1e-12)


def test_stack_raises_degrees_and_adds_weights():
    line = PiecewiseBezier([[[0, 0]], [[1, 3]]], [0, 1], extrapolate=False)
    arc = PiecewiseBezier.from_curves([RationalBezierCurve.arc((0, 0), 1, 0, 1)])
    both, t = stack([line, arc]), np.linspace(0, 1, 5)
    assert (both.degree, both.extrapolate) == (2, False)
    assert_allclose(both(t), np.stack([line(t), arc(t)], 1), atol=1e-15)


def test_stack_names_what_differs():
    line = BezierCurve([(0, 0), (1, 1)])
    for other, cause in [
        (BezierCurve([(0, 0, 0)]), "one dim"),
        (BezierCurve([(0, 0)], domain=(0, 2)), "one domain"),
        (stack([line]), "one batch_shape"),
        (BernsteinPolynomial([0]), "one class"),
        ([(0, 0)], "must hold curves"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            stack([line, other])
    with pytest.raises(ValueError, match="same breakpoints"):
        stack([PiecewiseBezier([[0, 1]], [0, x, 1]) for x in (0.5, 0.6)])
    with pytest.raises(ValueError, match="empty"):
        stack([])
    with pytest.raises(TypeError, match="got one curve"):
        stack(line)


@pytest.mark.parametrize("batch", [b for b in BATCHES if b.dim == 2])
def test_a_coordinate_is_a_scalar_function(batch):
    one = batch[1, 2]
    assert_allclose(one.coordinate(-1)(0.3), one(0.3)[1], atol=1e-14, strict=True)
    assert batch.coordinate(0).batch_shape == (3, 5)
    assert_allclose(
        batch.coordinate(0)(0.3).reshape(3, 5), batch(0.3)[..., 0], atol=1e-14
    )
    with pytest.raises(ValueError, match=r"i must be in 0\.\.1, got 2"):
        batch.coordinate(2)


def test_a_selection_cannot_be_changed():
    points = BATCHES[4][1].control_points
    assert_array_equal(points, POINTS[:, 1])
    with pytest.raises(ValueError, match="WRITEABLE"):
        points.flags.writeable = True


def test_paired_derivatives_on_a_tiny_domain():
    width, rng = 2.0**-130, np.random.default_rng(0)
    (a, b, c), u = rng.uniform(1, 2, (3, 512)), rng.random(512)
    batch = BernsteinPolynomial([a, a + b, a + 2 * b + c], domain=(0, width))
    found = batch.derivatives(u * width, 2, paired=True)
    expected = [a + 2 * b * u + c * u**2, 2 * (b + c * u) / width, 2 * c / width**2]
    assert_allclose(found, expected, rtol=1e-14)
