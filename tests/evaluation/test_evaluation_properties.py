import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from methods import METHODS
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import basis

pytestmark = pytest.mark.usefixtures("instruction_set")

methods = st.sampled_from(METHODS)
parameters = st.lists(st.floats(0, 1), min_size=1, max_size=40).map(np.array)


@st.composite
def curves(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count = draw(st.integers(1, 14))
    return rng.uniform(-1, 1, (count, 2)), rng.uniform(0.2, 2, count)


def jet(method, points, weights, t, name=None):
    curve = method.curve(points, weights)
    return curve.derivatives(t, method.order(3), method=name or method.name)


def assert_close(actual, desired):
    for order, (left, right) in enumerate(zip(actual, desired, strict=True)):
        # Each order is larger by about the degree times the spread of the weights.
        assert_allclose(left, right, rtol=1e-12, atol=1e-14 * 100**order)


@given(methods, curves(), parameters)
def test_methods_agree(method, data, t):
    assert_close(jet(method, *data, t), jet(method, *data, t, "compensated"))


@given(methods, curves(), parameters)
def test_affine_invariance(method, data, t):
    points, weights = data
    matrix, offset = np.array([[0.5, -0.3, 0], [0.2, 0.4, 1]]), np.array([0.5, 0, -1])
    expected = jet(method, points, weights, t) @ matrix
    expected[0] += offset
    assert_close(jet(method, points @ matrix + offset, weights, t), expected)


@given(methods, curves(), parameters)
def test_reversal(method, data, t):
    points, weights = data
    t = 1 - (1 - t)
    result = jet(method, points[::-1], weights[::-1], 1 - t)
    result[1::2] *= -1
    assert_close(result, jet(method, points, weights, t))


@given(methods, curves(), parameters, st.floats(-299, 299))
def test_scaling_of_weights(method, data, t, exponent):
    points, weights = data
    scaled = jet(method, points, weights * 10**exponent, t)
    assert_close(scaled, jet(method, points, weights, t))


@given(st.integers(0, 3000), parameters)
def test_partition_of_unity(degree, t):
    values = basis(degree, t)
    assert (values >= 0).all()
    assert_allclose(values.sum(axis=-1), 1, rtol=1e-13)


@given(
    methods,
    curves(),
    st.lists(st.floats(-0.02, 1.02) | st.just(np.nan), min_size=1, max_size=70),
)
def test_a_result_does_not_depend_on_the_other_parameters(method, data, t):
    together = jet(method, *data, t)
    for i, parameter in enumerate(t):
        assert_array_equal(together[:, i], jet(method, *data, parameter))
