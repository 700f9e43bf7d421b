import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from exact import paper_curve
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly

from bernstein import derivative_matrix, elevation_matrix

T = np.linspace(0, 1, 13)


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
        derivative_matrix(300, 150)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (derivative_matrix, (-1,), "degree must be a non-negative"),
        (derivative_matrix, (3, 0.5), "nu must be an integer"),
        (derivative_matrix, (10**6, 100), "limit is 50,000,000"),
        (derivative_matrix, (500, 171), "nu must be at most 170"),
        (elevation_matrix, (3, -1), "by must be a non-negative"),
        (elevation_matrix, (3, 10**6), r"degree \+ by must be at most"),
        (elevation_matrix, (10**5, 10**5), "limit is 50,000,000"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
