"""Curves are immutable values."""

import copy
import doctest
import inspect
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import bernstein
from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve

POINTS = np.arange(24.0).reshape(3, 4, 2) ** 2
SETTINGS = {"domain": (-1.0, 2.0), "axis": 1, "extrapolate": False}
CURVES = [
    BezierCurve(POINTS, **SETTINGS),
    BernsteinPolynomial(POINTS, **SETTINGS),
    RationalBezierCurve(POINTS, [1, 2, 3, 1], **SETTINGS),
    RationalBezierCurve(POINTS, 1 + POINTS[..., 0], **SETTINGS),
]


class Named(BezierCurve):
    def __init__(self, name):
        super().__init__([0, 1, 4])
        self.name = name


def assert_same(left, right):
    assert type(left) is type(right)
    assert repr(left) == repr(right)
    t = [-2, -1, 0.3, 2]
    assert_array_equal(left.derivatives(t, 2), right.derivatives(t, 2), strict=True)


def test_attributes():
    curve = CURVES[0]
    assert (curve.degree, curve.dim, curve.batch_shape) == (3, 2, (3,))
    assert (curve.domain, curve.axis, curve.extrapolate) == ((-1, 2), 1, False)
    assert (CURVES[1].dim, CURVES[1].batch_shape) == (1, (3, 2))


def test_input_is_copied():
    points, weights, domain = np.eye(3), np.ones(3), np.array([0.0, 1])
    curve = RationalBezierCurve(points, weights, domain=domain)
    points[:], weights[1], domain[1] = 7, 7, 7
    assert_array_equal(curve(0.5), [0.25, 0.5, 0.25])


def test_nothing_can_be_changed():
    for array in (CURVES[1].coefficients, CURVES[3].control_points, CURVES[3].weights):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    for name in ("control_points", "degree", "domain", "colour"):
        with pytest.raises(AttributeError):
            setattr(CURVES[0], name, 1)


def test_repr():
    small = RationalBezierCurve([(0, 1), (2, 3)], [1, 0.1], domain=(1, 2))
    assert_same(eval(repr(small), vars(bernstein)), small)
    large = BezierCurve(np.zeros((31, 5, 2)))
    assert repr(large) == "<BezierCurve degree=30, dim=2, batch_shape=(5,)>"


@pytest.mark.parametrize("curve", CURVES)
def test_copies_and_pickles(curve):
    assert_same(copy.copy(curve), curve)
    assert_same(copy.deepcopy(curve), curve)
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert_same(pickle.loads(pickle.dumps(curve, protocol)), curve)


def test_a_pickle_holds_no_cache():
    curve = BezierCurve(POINTS)
    before = pickle.dumps(curve)
    curve.derivatives(0.5, 2)
    assert pickle.dumps(curve) == before


def test_a_subclass_keeps_its_attributes():
    named = copy.deepcopy(Named("square"))
    assert (named.name, named(1)) == ("square", 4)


def test_pickles_of_format_1_still_open():
    stored = Path(__file__).parents[1] / "data" / "format_1.pickle"
    for loaded, curve in zip(pickle.loads(stored.read_bytes()), CURVES, strict=True):
        assert_same(loaded, curve)


def test_a_query_of_a_curve_that_was_never_initialised_is_refused():
    with pytest.raises(TypeError, match="__init__ has not been called"):
        BezierCurve.__new__(BezierCurve).length()


def test_a_base_class_names_the_classes_to_use():
    with pytest.raises(TypeError, match="base class; make a BezierCurve"):
        bernstein.BernsteinForm([0, 1])


def test_a_pickle_from_a_later_release_is_refused():
    blank = BezierCurve.__new__(BezierCurve)
    with pytest.raises(ValueError, match=r"format 2.*upgrade"):
        blank.__setstate__({"format": 2})
    with pytest.raises(TypeError, match="__init__ has not been called"):
        blank(0.5)


@pytest.mark.parametrize("name", ["__call__", "derivatives", "taylor"])
def test_compiled_methods_have_signatures_and_examples(name):
    method = getattr(CURVES[0], name)
    assert list(inspect.signature(method).parameters)[2:] == [
        "extrapolate", "method", "paired", "workers", "out",
    ]  # fmt: skip
    examples = doctest.DocTestParser().get_doctest(method.__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed


def test_stored_results_still_open():
    stored = Path(__file__).parents[1] / "data" / "format_1_results.pickle"
    nearest, crossing = pickle.loads(stored.read_bytes())
    assert type(nearest) is bernstein.Projection
    assert type(crossing) is bernstein.Intersections
    assert_array_equal([nearest.t, nearest.distance], [[0.25], [3]])
    assert_array_equal(crossing.params, [[0.25, 0.5]])
    assert_array_equal(pickle.loads(pickle.dumps(crossing)).points, [[1, 0]])
