"""What the constructors and calls accept, and how they refuse the rest."""

import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from methods import every_method
from numpy.testing import assert_array_equal

from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve

POINTS = np.array([(1.0, 3), (2, 4), (1, 5)])
CURVE = BezierCurve(POINTS)
CONIC = RationalBezierCurve(POINTS, [1, 2, 1])
MASKED = np.ma.masked_equal(POINTS, 4)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"x" + array.tobytes(), offset=1).reshape(array.shape)


FORMS = {
    "list": np.ndarray.tolist,
    "tuple": lambda a: tuple(map(tuple, a)),
    "integers": lambda a: a.astype(np.uint8),
    "float32": lambda a: a.astype(np.float32),
    "longdouble": lambda a: a.astype(np.longdouble),
    "fractions": lambda a: [[Fraction(x) for x in row] for row in a],
    "pandas": pd.DataFrame,
    "nullable": lambda a: pd.DataFrame(a, dtype="Int64"),
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a[::-1], 2, axis=0)[::-2],
    "read-only": read_only,
    "swapped": lambda a: a.astype(a.dtype.newbyteorder()),
    "unaligned": unaligned,
    "unmasked": np.ma.array,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_forms_of_arrays(form):
    assert_array_equal(BezierCurve(form(POINTS))(0.5), (1.5, 4))
    assert_array_equal(CURVE(form(POINTS)), CURVE(POINTS), strict=True)


@pytest.mark.parametrize("t", [1, True, np.float32(1), np.int8(1), Fraction(1)])
def test_forms_of_a_scalar(t):
    assert_array_equal(CURVE(t), POINTS[2], strict=True)


@pytest.mark.parametrize("kind", [int, np.int8, np.bool_])
def test_flags_may_be_zero_or_one(kind):
    line = BezierCurve([[0], [1]], extrapolate=kind(0))
    assert line.extrapolate is False
    assert line(2, extrapolate=kind(1)) == 2
    lines = BernsteinPolynomial([[0, 0], [1, 2]])
    assert lines([0.5, 1], paired=kind(1)).tolist() == [0.5, 2]
    assert lines([0.5, 1], paired=kind(0)).tolist() == [[0.5, 1], [1, 2]]


def test_a_list_of_points_may_mix_tuples_and_arrays():
    curve = BezierCurve([(1, 3), np.array([2, 4]), range(1, 6, 4)])
    assert_array_equal(curve.control_points, POINTS)


def test_reading_arguments_does_not_need_masked_arrays_loaded(monkeypatch):
    monkeypatch.delitem(sys.modules, "numpy.ma")
    assert_array_equal(BezierCurve(list(POINTS)).control_points, POINTS)


def test_many_parameters_that_need_converting():
    t = np.linspace(0, 1, 300_000, dtype=np.float32).reshape(1000, 300).T
    assert_array_equal(
        CURVE.derivatives(t, 1), CURVE.derivatives(t.astype(float).copy(), 1)
    )


def test_degree_zero():
    expected = np.broadcast_to([[(2, 3)], [(0, 0)]], (2, 3, 2))
    for curve in (BezierCurve([(2, 3)]), RationalBezierCurve([(2, 3)], [5])):
        assert_array_equal(curve.derivatives([-1e300, 0.3, 1], 1), expected)


def test_any_order_above_the_degree_is_zero():
    for nu in (3, 1000, 10**30, np.int64(7), 4.0):
        assert_array_equal(CURVE([0.3, np.nan], nu), [(0, 0), (np.nan, np.nan)])


@every_method
@pytest.mark.parametrize("extrapolate", [True, False])
def test_nan_stays_in_its_place(method, extrapolate):
    curve = method.curve(POINTS, [1, 1.1, 1], extrapolate=extrapolate)
    t = np.array([0, np.nan, 0.3, np.inf, 1, -np.inf, 1 + 2**-52, -5e-324])
    result = curve.derivatives(t, method.order(3), method=method.name)
    missing = ~np.isfinite(t) if extrapolate else ~((t >= 0) & (t <= 1))
    assert_array_equal(
        np.isnan(result), np.broadcast_to(missing[:, None], result.shape)
    )
    assert np.isnan(curve(2.0, 0, not extrapolate)).all() == extrapolate


def test_a_domain_of_two_neighbouring_doubles():
    ends = [1 + 2**-52, 1 + 2**-51]
    assert_array_equal(BezierCurve(POINTS, domain=ends)(ends), POINTS[[0, 2]])


@pytest.mark.parametrize(
    ("points", "error", "message"),
    [
        ([], ValueError, "is empty"),
        (np.zeros((0, 2)), ValueError, "is empty"),
        (np.zeros((3, 0)), ValueError, "no coordinates"),
        (3.0, ValueError, "at least one axis"),
        ([(0, 1), (2,)], ValueError, "ragged"),
        ([(0, 1), (2, np.nan)], ValueError, r"finite, got nan at index \(1, 1\)"),
        ([0, np.inf], ValueError, "finite, got inf"),
        ([0, 10**400], ValueError, "too large"),
        (MASKED, ValueError, "masked"),
        (list(MASKED), ValueError, "masked"),
        ([1, 2j], TypeError, "complex"),
        (np.zeros(2, complex), TypeError, "complex"),
        (["1", "2"], TypeError, "text"),
        (pd.Series(["1", "2"]), TypeError, "got '1'"),
        ([1, None], TypeError, "got None"),
        (np.zeros(2, "datetime64[D]"), TypeError, "datetime64"),
        (np.broadcast_to(0.0, 10**10), ValueError, "limit is 1,000,000"),
    ],
)
def test_bad_control_points(points, error, message):
    with pytest.raises(error, match=f"control_points.*{message}"):
        BezierCurve(points)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], r"shape \(3,\), got \(2,\)"),
        (np.ones((3, 2)), "shape"),
        (1, "shape"),
        ([1, 0, 1], "positive, got 0.0"),
        ([1, -2, 1], "positive, got -2.0"),
        ([1, np.nan, 1], "finite"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(ValueError, match=f"weights.*{message}"):
        RationalBezierCurve(POINTS, weights)


@pytest.mark.parametrize(
    "setting",
    [
        {"domain": (1, 1)},
        {"domain": (2, 1)},
        {"domain": (0, np.inf)},
        {"domain": (0, 1, 2)},
        {"domain": (-1e308, 1e308)},
        {"domain": "01"},
        {"axis": 2},
        {"axis": 0.5},
        {"extrapolate": "periodic"},
    ],
    ids=str,
)
def test_bad_settings(setting):
    with pytest.raises((ValueError, TypeError), match=next(iter(setting))):
        BernsteinPolynomial(POINTS, **setting)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"t": 1j}, "t must hold real numbers, got complex"),
        ({"t": "0.5"}, "t must hold real numbers, got text"),
        ({"t": None}, "t must hold real numbers, got None"),
        ({"t": MASKED}, "t has masked"),
        ({"nu": -1}, "nu must be a non-negative integer, got -1"),
        ({"nu": 1.5}, "nu must be an integer, got 1.5"),
        ({"nu": np.nan}, "nu must be an integer"),
        ({"nu": True}, "nu must be an integer"),
        ({"extrapolate": "periodic"}, "extrapolate must be True or False"),
        ({"paired": "no"}, "paired must be True or False"),
        ({"workers": 0}, "workers must be positive"),
        ({"workers": -10_000}, "workers must be positive"),
        ({"workers": 1.5}, "workers must be an integer"),
        ({"method": "floater"}, "'floater'.*'geometric', 'keep_degree'"),
        ({"method": "basis"}, "does not apply"),
        ({"method": ["auto"]}, "does not apply"),
        ({"out": np.zeros(3)}, r"out must have shape \(2,\), got \(3,\)"),
        ({"out": np.zeros(2, np.float32)}, "out must have dtype float64, got float32"),
        ({"out": read_only(np.zeros(2))}, "out is read-only"),
        ({"out": [0.0, 0.0]}, "out must be a numpy array"),
    ],
)
def test_bad_calls(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        CURVE(**{"t": 0.5, **arguments})


@pytest.mark.parametrize(
    ("method", "nu"), [("geometric", 1), ("floater", 3), ("keep_degree", 0)]
)
def test_a_method_that_does_not_apply_lists_those_that_do(method, nu):
    with pytest.raises(ValueError, match=r"use one of 'auto'.*'leibniz'") as caught:
        CONIC([], nu, method=method)
    assert str(caught.value).count(repr(method)) == 1


def test_paired_parameters_that_do_not_broadcast():
    with pytest.raises(ValueError, match=r"batch shape \(2,\), got shape \(3,\)"):
        BernsteinPolynomial(POINTS)([0, 0.5, 1], paired=True)


def test_limits():
    for call in (CURVE.derivatives, CURVE.taylor, CONIC):
        with pytest.raises(ValueError, match="at most 1,000, got 1,001"):
            call(0.5, 1001)
    assert CURVE.derivatives(0.5, 1000).shape == (1001, 2)
    long = BernsteinPolynomial(np.arange(100_001) % 2)
    with pytest.raises(ValueError, match="limited to degree 20,000"):
        long(0.5, method="de_casteljau")
    with pytest.raises(ValueError, match=r"\(degree \+ 1\) × \(order \+ 1\)"):
        long(0.5, 1000, method="geometric")
    with pytest.raises(ValueError, match="weights within a factor of 1e150"):
        RationalBezierCurve(POINTS, [1e-300, 1, 1e300])(0.5, method="leibniz")
