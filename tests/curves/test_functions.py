import math
import os
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from exact import exact_basis, paper_curve
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly

import bernstein
from bernstein import basis, bernstein_sum, convex_combination
from bernstein._core.instruction_set import available


@pytest.mark.usefixtures("instruction_set")
class TestBasis:
    @pytest.mark.parametrize(
        ("degree", "nu"),
        [
            (0, 0), (0, 1), (1, 1), (3, 0), (3, 2), (3, 4), (15, 15), (16, 8), (16, 9),
            (30, 8), (60, 30), (100, 4), (200, 3),
        ],
    )  # fmt: skip
    def test_against_exact_arithmetic(self, degree, nu):
        t = [-0.5, 0, 0.003, 0.3, 0.5, 0.9, 1, 3]
        for x, row in zip(t, basis(degree, t, nu), strict=True):
            exact = exact_basis(degree, x, nu)
            assert np.abs(row - exact).sum() <= 1e-12 * np.abs(exact).sum()

    @pytest.mark.parametrize("domain", [(0, 10), (-49.3, -0.3), (1e-200, 3e-200)])
    @pytest.mark.parametrize(("degree", "nu"), [(0, 0), (8, 0), (8, 1), (101, 1)])
    def test_a_domain(self, degree, nu, domain):
        t = [np.dot((1 - x, x), domain) for x in (-0.5, 0.0, 0.003, 0.6, 1.0, 1.1)]
        for x, row in zip(t, basis(degree, t, nu, domain=domain), strict=True):
            exact = exact_basis(degree, x, nu, domain)
            assert np.abs(row - exact).sum() <= 1e-12 * np.abs(exact).sum()
        ends = basis(degree, domain, domain=domain)
        assert_array_equal(ends, np.eye(degree + 1)[[0, -1]])

    @pytest.mark.parametrize("degree", [4, 51, 100])
    def test_the_smallest_values_keep_their_digits(self, degree):
        t = [1e-30, 1e-4, 0.3, 1 - 1e-4, 1 - 2.0**-53] * 5
        exact = [exact_basis(degree, x, 0) for x in t[:5]]
        assert_allclose(
            basis(degree, t), np.array(exact * 5, float), rtol=1e-13, atol=1e-301
        )

    def test_degree_100_000(self):
        n, t = 100_000, 0.7
        row = basis(n, t)
        with mpmath.workdps(40):
            for k in (65_000, 69_900, 70_000, 74_000):
                exact = (
                    math.comb(n, k)
                    * mpmath.mpf(t) ** k
                    * (1 - mpmath.mpf(t)) ** (n - k)
                )
                assert_allclose(row[k], float(exact), rtol=1e-11)
        assert_allclose(row.sum(), 1, rtol=1e-13)

    @pytest.mark.parametrize("degree", [1, 7, 5000])
    def test_the_ends_are_exact(self, degree):
        assert_array_equal(basis(degree, [0, 1]), np.eye(degree + 1)[[0, -1]])

    def test_shapes_and_nan(self):
        assert basis(3, np.zeros((2, 0))).shape == (2, 0, 4)
        assert_array_equal(basis(1, [[np.nan, 0.25]]), [[[np.nan] * 2, [0.75, 0.25]]])


@pytest.mark.parametrize("domain", [(1, 1), (2, 1), (0, np.inf), (0, 1, 2), "ab"])
def test_bad_domain(domain):
    for function, first in [(basis, 2), (bernstein_sum, [0, 1])]:
        with pytest.raises((ValueError, TypeError), match="domain"):
            function(first, 0.5, domain=domain)


def test_a_sum_on_a_domain():
    c, t = paper_curve(7)[0], np.linspace(1, 12, 23)
    expected = BPoly(c[:, None], [2, 10])(t, 2)
    assert_allclose(bernstein_sum(c, t, 2, domain=(2, 10)), expected, atol=1e-12)


@pytest.mark.parametrize("degree", [-1, 2.5, 1_000_001, "3"])
def test_bad_degree(degree):
    with pytest.raises((ValueError, TypeError), match="degree"):
        basis(degree, 0.5)


@pytest.mark.parametrize("method", ["auto", "keep_degree"])
def test_bernstein_sum(method):
    coefficients, t = paper_curve(9, 3)[0], np.linspace(0, 1, 6).reshape(2, 3)
    expected = BPoly(coefficients[:, None], [0, 1])(t, 2)
    result = bernstein_sum(coefficients, t, 2, method=method)
    assert_allclose(result, expected, atol=1e-12, strict=True)


def test_a_warning_points_at_the_caller():
    with pytest.warns(RuntimeWarning, match="too large") as caught:
        bernstein_sum([-1e308, 1e308], 0.5, 1)
    assert caught[0].filename == __file__


@pytest.mark.usefixtures("instruction_set")
class TestConvexCombination:
    @pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
    @pytest.mark.parametrize("shape", [(), (0,), (37,), (3, 7)])
    def test_against_the_quotient(self, shape, scale):
        points, weights = paper_curve(8, 3)
        values = np.random.default_rng(0).uniform(-1, 1, (*shape, 9)).clip(0)
        values[..., 5] += 0.01
        terms = values * weights
        expected = terms @ points / terms.sum(axis=-1, keepdims=True)
        result = convex_combination(points * scale, values * scale, weights * scale)
        assert_allclose(result / scale, expected, atol=1e-15, strict=True)

    def test_one_term_gives_its_point(self):
        assert_array_equal(
            convex_combination([0.1, 0.2, 0.3], np.eye(3)), [0.1, 0.2, 0.3]
        )

    def test_nan_stays_in_its_row(self):
        values = [[np.nan, 1], [1, 1], [1, np.nan], [np.inf, 1]]
        assert_array_equal(
            convex_combination([0, 1], values), [np.nan, 0.5, np.nan, np.nan]
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], []), "points must hold at least one"),
        (([0, 1], [1, 1, 1]), r"basis_values must have shape \(..., 2\)"),
        (([0, 1], [np.nan, -1]), "non-negative, got -1"),
        (([0, 1], [[1, 0], [0, 0]]), "row of zeros"),
        (([0, 1], [1, 1], [1]), "weights must have shape"),
        (([0, 1], [1, 1], [1, 0]), "weights must be positive"),
    ],
)
def test_bad_combinations(arguments, message):
    with pytest.raises(ValueError, match=message):
        convex_combination(*arguments)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, f"instruction set: {name} ") for name in available()),
        ("sse9", "BERNSTEIN_SIMD is 'sse9'"),
    ],
)
def test_the_environment_picks_the_instruction_set(name, expected):
    result = subprocess.run(
        [sys.executable, "-c", "import bernstein; bernstein.show_config()"],
        env=os.environ | {"BERNSTEIN_SIMD": name},
        cwd=os.path.dirname(bernstein.__path__[0]),
        capture_output=True,
        text=True,
    )
    assert expected in result.stdout + result.stderr


def test_a_combination_whose_least_value_weighs_the_most():
    assert convex_combination([1, 2], [1e200, 1e-200], [1e-200, 1e200]) == 1.5


def test_the_basis_of_degree_zero_is_one():
    assert_array_equal(basis(0, np.linspace(0, 1, 100)), np.ones((100, 1)), strict=True)


def test_the_basis_at_parameters_inside_and_outside_in_any_order():
    t = np.random.default_rng(0).uniform(-3, 4, 300)
    assert_allclose(basis(3, t), [exact_basis(3, x, 0) for x in t], rtol=1e-14)
