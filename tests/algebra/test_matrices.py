import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from exact import paper_curve
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly

from bernstein import (
    derivative_matrix,
    elevation_matrix,
    gram_matrix,
    product_matrix,
    restriction_matrix,
)

T = np.linspace(0, 1, 13)
ROUNDING = 2.0**-53


def values(coefficients, nu=0):
    return BPoly(coefficients[:, None], [0, 1])(T, nu)


@pytest.mark.parametrize("degree", [0, 1, 2, 7])
@pytest.mark.parametrize("nu", [0, 1, 2, 7, 8, 10**9])
@pytest.mark.parametrize("keep_degree", [True, False])
def test_derivative(degree, nu, keep_degree):
    coefficients = paper_curve(degree)[0]
    matrix = derivative_matrix(degree, nu, keep_degree=keep_degree)
    assert isinstance(matrix, scipy.sparse.sparray)
    rows = degree + 1 if keep_degree else max(degree - nu, 0) + 1
    assert matrix.shape == (rows, degree + 1)
    expected = values(coefficients, nu) if nu <= degree else 0
    assert_allclose(values(matrix @ coefficients), expected, rtol=1e-12, atol=1e-12)


def test_eq_2_8_entry_by_entry():
    expected = [[-3, 3, 0, 0], [-1, -1, 2, 0], [0, -2, 1, 1], [0, 0, -3, 3]]
    assert_array_equal(derivative_matrix(3).toarray(), expected)


@pytest.mark.parametrize(
    ("degree", "by"), [(0, 0), (0, 3), (4, 0), (4, 1), (3, 9), (9, 3), (700, 450)]
)
def test_elevation(degree, by):
    matrix = elevation_matrix(degree, by).toarray()
    assert matrix.shape == (degree + by + 1, degree + 1)
    for i in range(0, degree + by + 1, 1 + degree // 10):
        exact = [
            Fraction(
                math.comb(degree, j) * math.comb(by, i - j), math.comb(degree + by, i)
            )
            if j <= i
            else 0
            for j in range(degree + 1)
        ]
        assert_allclose(matrix[i], np.array(exact, float), rtol=1e-13, atol=1e-300)


def test_overflow_warns():
    with pytest.warns(RuntimeWarning, match="taylor"):
        derivative_matrix(400, 150)
    with pytest.warns(RuntimeWarning, match="wider domain"):
        gram_matrix(5, 4, domain=(0, 1e-60))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (derivative_matrix, (-1,), "degree must be a non-negative"),
        (derivative_matrix, (3, 0.5), "nu must be an integer"),
        (derivative_matrix, (10**6, 100), "limit is 50,000,000"),
        (derivative_matrix, (500, 171), "nu must be at most 170"),
        (elevation_matrix, (3, -1), "by must be a non-negative"),
        (gram_matrix, (501,), "degree must be at most 500"),
        (gram_matrix, (3, -1), "nu must be a non-negative"),
        (product_matrix, ([], 2), "coefficients is empty"),
        (product_matrix, (np.eye(2), 2), "one polynomial"),
        (product_matrix, ([1, np.inf], 2), "coefficients must be finite"),
        (product_matrix, ([1, 2], 20_000), "limited to degree 20,000"),
        (restriction_matrix, (501, 0, 1), "degree must be at most 500"),
        (restriction_matrix, (3, 0.5, 0.5), "start < end"),
        (elevation_matrix, (3, 10**6), r"degree \+ by must be at most"),
        (elevation_matrix, (10**5, 10**5), "limit is 50,000,000"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)


def power_coefficients(degree, j, nu):
    """Those of the nu-th derivative of B_j, from t^0 on."""
    return [
        math.comb(degree, k)
        * math.comb(k, j)
        * (-1) ** ((k - j) % 2)
        * math.perm(k, nu)
        for k in range(nu, degree + 1)
    ]


@pytest.mark.parametrize("keep_degree", [True, False])
@pytest.mark.parametrize(
    ("degree", "nu"), [(3, 2), (100, 3), (100, 12), (100, 70), (100, 100), (400, 4)]
)
def test_derivatives_on_a_domain_are_exact_to_rounding(degree, nu, keep_degree):
    matrix = derivative_matrix(degree, nu, keep_degree=keep_degree, domain=(0.1, 7.3))
    n, width = matrix.shape[0] - 1, Fraction(7.3) - Fraction(0.1)
    for j in (0, degree // 3):
        powers = list(enumerate(power_coefficients(degree, j, nu)))
        rows = range(min(n + 1, 140))
        exact = [
            sum(
                Fraction(a * math.comb(i, k), math.comb(n, k))
                for k, a in powers[: i + 1]
            )
            / width**nu
            for i in rows
        ]
        assert_allclose(matrix.toarray()[rows, j], np.array(exact, float), 4 * ROUNDING)


@pytest.mark.parametrize("degree", [32, 33, 41, 60])
def test_every_power_of_eq_2_8_is_exact_to_rounding(degree):
    """These degrees straddle the change from doubles to integers."""
    k = np.arange(degree + 1).astype(object)[:, None]
    power = np.eye(degree + 1, dtype=object)
    for nu in range(degree + 1):
        matrix = derivative_matrix(degree, nu).toarray()
        assert_allclose(matrix, power.astype(float), 3 * ROUNDING)
        before, after = np.roll(power, 1, axis=0), np.roll(power, -1, axis=0)
        power = (degree - k) * after + (2 * k - degree) * power - k * before


@pytest.mark.parametrize(
    ("degree", "nu"), [(0, 0), (3, 3), (3, 4), (7, 4), (100, 0), (100, 4), (100, 60)]
)
def test_gram_is_exact_to_rounding(degree, nu):
    matrix = gram_matrix(degree, nu, domain=(0.1, 7.3))
    assert_array_equal(matrix, matrix.T)
    scale = (Fraction(7.3) - Fraction(0.1)) ** (1 - 2 * nu)
    for i, j in np.random.default_rng(0).integers(degree + 1, size=(12, 2)).tolist():
        a, b = (
            np.array([*power_coefficients(degree, k, nu), 0], object) for k in (i, j)
        )
        exact = sum(Fraction(c, k + 1) for k, c in enumerate(np.convolve(a, b)))
        assert matrix[i, j] == float(exact * scale)


@pytest.mark.parametrize(
    ("m", "n"), [(0, 0), (0, 4), (4, 0), (2, 7), (7, 2), (100, 100), (1100, 60)]
)
def test_product_is_exact_to_rounding(m, n):
    factor = np.random.default_rng(0).normal(size=m + 1)
    matrix = product_matrix(factor, n)
    assert matrix.nnz <= (m + 1) * (n + 1)
    for j in {0, n // 3, n}:
        exact = np.zeros(m + n + 1)
        exact[j : j + m + 1] = [
            Fraction(a) * math.comb(m, i) * math.comb(n, j) / math.comb(m + n, i + j)
            for i, a in enumerate(factor)
        ]
        assert_allclose(matrix.toarray()[:, j], exact, 7 * ROUNDING, 1e-320)


@pytest.mark.parametrize("degree", [0, 3, 100])
@pytest.mark.parametrize(
    ("a", "b"), [(0, 1), (0.3, 0.7), (0.99, 1), (1, 2), (-0.5, 0.25)]
)
def test_restriction_is_exact_to_rounding(degree, a, b):
    """Row i is the blossom: the coefficients of (1 - a + ax)^(n - i) (1 - b + bx)^i."""
    matrix = restriction_matrix(degree, a, b)
    assert matrix.flags.writeable
    for i in {0, degree // 3, degree}:
        row, denominator = np.ones(1, object), 1
        for end in [a] * (degree - i) + [b] * i:
            p, q = end.as_integer_ratio()
            row, denominator = (
                np.convolve(row, np.array([q - p, p], object)),
                denominator * q,
            )
        exact = (row / denominator).astype(float)
        assert_allclose(matrix[i], exact, 2 * ROUNDING)


def test_restriction_on_a_domain():
    assert_array_equal(
        restriction_matrix(4, 3, 4, domain=(2, 6)), restriction_matrix(4, 0.25, 0.5)
    )
