"""Ordinary input that is easy to refuse, and errors that say what to do instead."""

import datetime
import operator

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import bernstein
from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    BezierSurface,
    BezierTriangle,
    NdBernsteinPolynomial,
    PiecewiseBezier,
)

P = BernsteinPolynomial([0, 1, 4])
LINE = BezierCurve([(0, 0), (1, 1)])
SURFACES = [BezierSurface(np.ones((2, 2, 3))), BezierTriangle(np.eye(3))]
DAYS = pd.date_range("2020-01-01", periods=4)


@pytest.mark.parametrize("dtype", ["Float64", "Float32", "Int64", "boolean"])
def test_a_gap_in_a_nullable_frame_is_nan(dtype):
    frame = pd.DataFrame({"a": pd.array([1, None], dtype), "b": [0.5, 0.25]})
    expected = P([[1, 0.5], [np.nan, 0.25]])
    for t in (frame, frame.to_numpy()):
        assert_array_equal(P(t), expected)
    assert_array_equal(P(frame["a"]), expected[:, 0])
    assert frame["a"][1] is pd.NA


def test_a_frame_of_numbers_is_not_read_entry_by_entry(monkeypatch):
    monkeypatch.setattr(pd.DataFrame, "__array__", None)
    frame = pd.DataFrame({"a": [0.5], "b": [1]}, dtype="Float64")
    assert_array_equal(P(frame), [[1.5, 4]])


@pytest.mark.parametrize(
    ("x", "remedy"),
    [
        (DAYS, r"\(x - start\) / np.timedelta64"),
        (DAYS.tz_localize("UTC"), r"\(x - start\) / np.timedelta64"),
        ([datetime.date(2020, 1, day) for day in range(1, 5)], "convert dates"),
        (DAYS - DAYS[0], "x / np.timedelta64"),
        (DAYS.to_period("D"), "to_timestamp"),
    ],
)
def test_dates_are_refused_with_their_conversion(x, remedy):
    with pytest.raises(TypeError, match=remedy):
        BernsteinPolynomial.fit(x, range(4), 1)


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: P(P), "use compose"),
        (lambda: PiecewiseBezier([LINE, LINE]), "from_curves"),
        (lambda: PiecewiseBezier([LINE, LINE], [0, 1, 2]), "from_curves"),
        (lambda: PiecewiseBezier([[0], [1]]), "missing .* 'breakpoints'"),
        (lambda: BezierCurve([LINE, LINE]), "stack"),
        (lambda: P(0.5, method="casteljau"), "mean 'de_casteljau'"),
        (lambda: SURFACES[0]((0, 0), method="Geometric"), "mean 'geometric'"),
        (lambda: P.fit([0, 1], [0, 1], 1, shape="increase"), "mean 'increasing'"),
    ],
)
def test_an_error_names_the_remedy(call, remedy):
    with pytest.raises((TypeError, ValueError), match=remedy):
        call()


@pytest.mark.parametrize("f", [*SURFACES, NdBernsteinPolynomial(np.eye(2))])
@pytest.mark.parametrize("name", ["__call__", "derivatives", "derivative"])
def test_a_bad_keyword_names_the_class_that_was_called(f, name):
    with pytest.raises(TypeError, match=rf"^{type(f).__name__}\.{name}\(\)"):
        getattr(f, name)(colour="red")


@pytest.mark.parametrize("surface", SURFACES)
@pytest.mark.parametrize("operation", [operator.add, operator.mul])
def test_numpy_does_not_take_a_surface_for_an_array(surface, operation):
    for operands in [(surface, np.longdouble(2)), (np.longdouble(2), surface)]:
        with pytest.raises(TypeError):
            operation(*operands)


def test_sparse_matrices_have_short_indices():
    for matrix in (
        bernstein.elevation_matrix(5),
        bernstein.elevation_matrix(400, 3),
        bernstein.derivative_matrix(5),
        bernstein.derivative_matrix(400, 7),
        bernstein.product_matrix([1, 2], 5),
        P.design_matrix([0.5]),
    ):
        assert matrix.indices.dtype == matrix.indptr.dtype == np.int32
