from fractions import Fraction

import numpy as np
import pytest
from exact import paper_curve
from exact_algebra import value, with_roots
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BernsteinPolynomial


def roots(coefficients):
    return BernsteinPolynomial(coefficients).roots()


def test_a_root_at_the_end():
    p = BernsteinPolynomial([602.469, 641.975, 562.963, 562.963])
    assert_allclose(p.derivative().roots(), [0.2, 1], rtol=1e-13)


def test_a_double_root():
    p = BernsteinPolynomial.from_numpy(Polynomial([-29, 48, -9, -10]), domain=(-4, 4))
    assert_allclose(p.roots(), [-2.9, 1], rtol=1e-14)


def test_wilkinson():
    expected = [Fraction(k, 20) for k in range(1, 21)]
    assert_allclose(roots(with_roots(expected)), np.array(expected, float), atol=1e-10)


@given(st.dictionaries(st.integers(0, 7), st.integers(1, 4), min_size=1, max_size=4))
def test_multiple_roots_come_once(multiplicities):
    factors = [Fraction(k, 7) for k, m in multiplicities.items() for _ in range(m)]
    assert_allclose(
        roots(with_roots(factors)), np.array(sorted(multiplicities)) / 7, atol=1e-9
    )


@pytest.mark.parametrize("gap", [1e-3, 1e-5, 1e-7])
def test_clusters_stay_apart(gap):
    expected = [0.3, 0.3 + gap, 0.8]
    assert_allclose(roots(with_roots(expected)), expected, atol=1e-16 / gap)


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_degree_1000(scale):
    p = BernsteinPolynomial(paper_curve(1000, 1)[0][:, 0] * scale)
    t = np.sin(np.linspace(0, np.pi / 2, 50_001)) ** 2
    changes = np.flatnonzero(np.diff(np.sign(p(t))))
    assert_allclose(p.roots(), t[changes], atol=4e-5)


@given(st.integers(1, 30), st.integers(0, 1000))
def test_roots_are_right_to_the_last_places(degree, seed):
    coefficients = paper_curve(degree, 1, seed)[0][:, 0]
    for root in roots(coefficients):
        step = 4 * np.spacing(root)
        assert value(coefficients, root - step) * value(coefficients, root + step) < 0


@pytest.mark.parametrize("coefficients", [[0], [0, 0, 0], [2], [1, 1], [1, -0.9, 1]])
def test_no_isolated_roots(coefficients):
    assert roots(coefficients).shape == (0,)


def test_solve_and_bounds():
    p = BernsteinPolynomial([3, -5, 3], domain=(2, 6))
    assert_array_equal(p.solve(3), [2, 6])
    assert_array_equal(p.solve(-1), [4])
    assert p.bounds() == (-1, 3)


def test_refusals():
    with pytest.raises(ValueError, match="limited to degree 2,000"):
        roots(np.ones(2002))


@pytest.mark.parametrize(
    ("coefficients", "root"), [([4, -6, 9], 0.4), ([1, -2, 4], 1 / 3)]
)
@given(st.floats(1e-4, 0.3), st.floats(1e-4, 0.5))
def test_a_part_keeps_a_double_root(coefficients, root, before, after):
    part = BernsteinPolynomial(coefficients).restrict(root - before, root + after)
    assert_allclose(part.roots(), [root], rtol=1e-14)


def test_a_level_among_coefficients_a_few_roundings_apart():
    assert_array_equal(BernsteinPolynomial([1e16, 1e16 + 8]).solve(1e16 + 4), [0.5])


def test_the_bounds_are_reached():
    for coefficients in np.random.default_rng(0).normal(size=(1000, 7)):
        p = BernsteinPolynomial(coefficients)
        assert all(len(p.solve(bound)) == 1 for bound in p.bounds())


def test_bounds_that_rounding_has_swamped():
    p = BernsteinPolynomial.from_numpy(np.polynomial.Chebyshev.basis(60))
    with pytest.warns(RuntimeWarning, match="may have missed"):
        p.bounds()
