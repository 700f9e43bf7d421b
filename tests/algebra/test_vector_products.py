import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)

T = np.linspace(0, 1, 9)
KINDS = [BezierCurve, RationalBezierCurve, PiecewiseBezier]


def curve_of(kind, dim, seed):
    rng = np.random.default_rng(seed)
    if kind is PiecewiseBezier:
        return kind(rng.normal(size=(3, 2, dim)), [0, rng.random(), 1])
    points = rng.normal(size=(3 + seed, dim))
    return kind(points) if kind is BezierCurve else kind(points, 2 + points[:, 0] / 3)


def cross(a, b):
    if a.shape[-1] == 3:
        return np.cross(a, b)
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("first", KINDS)
@pytest.mark.parametrize("second", KINDS)
def test_against_the_products_of_values(first, second, dim):
    a, b = curve_of(first, dim, 0), curve_of(second, dim, 1)
    assert_allclose(a.dot(b)(T), (a(T) * b(T)).sum(-1), atol=1e-14, strict=True)
    assert_allclose(a.cross(b)(T), cross(a(T), b(T)), atol=1e-14, strict=True)
    kind = max(first, second, key=KINDS.index)
    scalar = BernsteinPolynomial if kind is BezierCurve else kind
    assert type(a.dot(b)) is scalar
    assert type(a.cross(b)) is (kind if dim == 3 else scalar)


@pytest.mark.parametrize("kind", KINDS)
def test_a_fixed_vector(kind):
    curve, vector = curve_of(kind, 3, 0), np.array([1, -2, 3])
    assert_allclose(curve.dot(vector)(T), curve(T) @ vector, atol=1e-14)
    assert_allclose(curve.cross(vector)(T), cross(curve(T), vector), atol=1e-14)
    assert curve.dot(vector).degree == curve.degree


def test_batches_broadcast():
    batch = BezierCurve(np.random.default_rng(0).normal(size=(5, 4, 2)), axis=1)
    one = curve_of(BezierCurve, 2, 0)
    assert_allclose(batch.dot(one)(T), (batch(T) * one(T)).sum(-1), strict=True)
    assert_allclose(one.cross(batch)(T), cross(one(T), batch(T)), strict=True)
    assert_array_equal(batch.cross(batch).coefficients, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.dot(curve_of(BezierCurve, 3, 0)), "coordinates, got 2 and 3"),
        (lambda c: c.dot([1, 2, 3]), r"vector of shape \(2,\)"),
        (lambda c: c.cross(c.restrict(0, 0.5)), "one domain"),
        (lambda c: c.transform(np.ones((4, 2))).cross(c), "2 or 3 dimensions"),
        (lambda c: (c * 1e200).dot(c * 1e200), "do not fit a double"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call(curve_of(BezierCurve, 2, 0))
