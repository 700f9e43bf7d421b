"""The public matrices that act on Bernstein coefficients."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra import matrices
from bernstein._arguments.control_points import UNIT_DOMAIN, read_domain
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer, public
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_ENTRIES = 50_000_000
# Each order multiplies the entries by at least the degree left, and 171! overflows.
MAX_MATRIX_ORDER = 170
# The dense matrices are worked out in integers, at a cubic cost.
MAX_DENSE_DEGREE = 500
# The exact binomials of a product cost the square of its degree.
MAX_PRODUCT_MATRIX_DEGREE = 20_000


@public
def derivative_matrix(
    degree: Integer,
    nu: Integer = 1,
    *,
    keep_degree: bool = True,
    domain: ArrayLike = UNIT_DOMAIN,
) -> csr_array[np.float64]:
    r"""The matrix that takes Bernstein coefficients to those of a derivative.

    With `keep_degree`, on [0, 1], it is the `nu`-th power of the matrix :math:`D` that
    follows from Eq. 2.8 of the paper:

    .. math:: (Dc)_k = (n - k)\,c_{k+1} + (2k - n)\,c_k - k\,c_{k-1}

    Parameters
    ----------
    degree : int
        The degree n of the polynomial.
    nu : int, optional
        The order of the derivative. If it is above the degree, the matrix is zero.
        Otherwise it may be 170 at most, since higher orders overflow on [0, 1].
    keep_degree : bool, optional
        If True, the derivative is written in degree n and the matrix is square. If
        False, it has degree ``n - nu``, or 0 if that is negative.
    domain : (float, float), optional
        The polynomial's domain. The entries are divided by its width to the power `nu`.

    Returns
    -------
    scipy.sparse.csr_array
        ``D``, such that ``D @ c`` holds the coefficients of the derivative. It has
        ``n + 1`` columns, and a row for each of those coefficients. At most 50 million
        entries are stored. Up to degree 340 each is right to rounding; above it, to
        1e-12 of the largest in its row.

    Examples
    --------
    >>> from bernstein import derivative_matrix
    >>> derivative_matrix(2).toarray()
    array([[-2.,  2.,  0.],
           [-1.,  0.,  1.],
           [ 0., -2.,  2.]])
    >>> derivative_matrix(2, keep_degree=False) @ [0, 0, 1]
    array([0., 2.])
    >>> derivative_matrix(1, domain=(0, 10)) @ [0, 5]
    array([0.5, 0.5])
    """
    degree = checks.count(degree, "degree", checks.MAX_DEGREE)
    nu = checks.count(nu, "nu")
    keep_degree = checks.flag(keep_degree, "keep_degree")
    width = _exact_width(domain)
    if nu <= degree:
        checks.count(nu, "nu", MAX_MATRIX_ORDER)
        _check_entries((degree + 1) * ((2 if keep_degree else 1) * nu + 1), "nu", nu)
    with np.errstate(over="ignore", invalid="ignore"):
        if keep_degree:
            matrix = matrices.derivative_keeping_degree(degree, nu, width)
        else:
            matrix = matrices.derivative_lowering_degree(degree, nu, width)
    advice = "a curve's taylor method gives its derivatives divided by k!"
    _warn_of_overflow(matrix.data, advice)
    return matrix


@public
def elevation_matrix(degree: Integer, by: Integer = 1) -> csr_array[np.float64]:
    """The matrix that writes a polynomial in a higher degree.

    Its entries are those of Eq. 1.2 of the paper.

    Parameters
    ----------
    degree : int
        The degree n of the polynomial.
    by : int, optional
        How much to raise it.

    Returns
    -------
    scipy.sparse.csr_array, shape (n + by + 1, n + 1)
        ``M``, such that ``M @ c`` holds the coefficients in degree ``n + by``. At most
        50 million entries are stored.

    Examples
    --------
    >>> from bernstein import elevation_matrix
    >>> elevation_matrix(1, by=3) @ [0, 4]
    array([0., 1., 2., 3., 4.])
    """
    degree = checks.count(degree, "degree", checks.MAX_DEGREE)
    by = checks.count(by, "by")
    checks.count(degree + by, "degree + by", checks.MAX_DEGREE)
    _check_entries((degree + by + 1) * (min(degree, by) + 1), "by", by)
    return matrices.elevation(degree, by)


@public
def gram_matrix(
    degree: Integer, nu: Integer = 0, *, domain: ArrayLike = UNIT_DOMAIN
) -> Floats:
    r"""The integrals of products of two basis polynomials, or of their derivatives.

    .. math:: G_{ij} = \int_a^b B_i^{(\nu)}(t)\, B_j^{(\nu)}(t)\, dt

    For a polynomial with coefficients ``c``, ``c @ G @ c`` is the integral of the
    square of its `nu`-th derivative. That is the cost of a minimum-jerk trajectory for
    ``nu=3``, and of a minimum-snap one for ``nu=4``.

    Parameters
    ----------
    degree : int
        The degree n, at most 500.
    nu : int, optional
        The order of the derivatives. If it is above the degree, the matrix is zero.
        Otherwise it may be 170 at most.
    domain : (float, float), optional
        The interval :math:`(a, b)` of the basis and of the integral.

    Returns
    -------
    ndarray, shape (n + 1, n + 1)
        A symmetric matrix. Each entry is the exact one, rounded to a double.

    Examples
    --------
    >>> from bernstein import gram_matrix
    >>> gram_matrix(1, domain=(0, 6))
    array([[2., 1.],
           [1., 2.]])

    The second derivative of t² is 2, and the integral of its square is 4:

    >>> square = [0, 0, 1]
    >>> float(square @ gram_matrix(2, nu=2) @ square)
    4.0
    """
    degree = checks.count(degree, "degree", MAX_DENSE_DEGREE)
    nu = checks.count(nu, "nu")
    if nu <= degree:
        checks.count(nu, "nu", MAX_MATRIX_ORDER)
    matrix = matrices.gram(degree, nu, _exact_width(domain))
    _warn_of_overflow(matrix, "a wider domain makes them smaller")
    return matrix


@public
def product_matrix(coefficients: ArrayLike, degree: Integer) -> csr_array[np.float64]:
    """The matrix that multiplies a polynomial by a fixed one on the same domain.

    Parameters
    ----------
    coefficients : array_like, shape (m + 1,)
        The Bernstein coefficients of the fixed factor.
    degree : int
        The degree n of the other factor. The limit of ``m + n`` is 20,000.

    Returns
    -------
    scipy.sparse.csr_array, shape (m + n + 1, n + 1)
        ``M``, such that ``M @ c`` holds the coefficients of the product. Each entry is
        within six roundings of the exact one. At most 50 million are stored.

    Examples
    --------
    The product of t with the constant 1, written in degree 1:

    >>> from bernstein import product_matrix
    >>> product_matrix([0, 1], 1) @ [1, 1]
    array([0. , 0.5, 1. ])
    """
    factor = checks.finite_array(coefficients, "coefficients")
    if factor.ndim != 1:
        raise ValueError(
            "coefficients must be those of one polynomial, with shape (m + 1,), got "
            f"{factor.shape}"
        )
    own = checks.degree_of(len(factor), "coefficients")
    degree = checks.count(degree, "degree")
    checks.degree_limit(own + degree, MAX_PRODUCT_MATRIX_DEGREE, "the product")
    _check_entries((own + degree + 1) * (min(own, degree) + 1), "degree", degree)
    return matrices.product(factor, degree)


@public
def restriction_matrix(
    degree: Integer, a: float, b: float, *, domain: ArrayLike = UNIT_DOMAIN
) -> Floats:
    """The matrix that writes a polynomial in the Bernstein basis of [a, b].

    A polynomial lies between its least and its greatest coefficient, and those of a
    short part lie close to it. So linear limits on ``M @ c`` are a safe and tight way
    to limit its values on [a, b].

    Parameters
    ----------
    degree : int
        The degree n, at most 500. The time grows like its cube.
    a, b : float
        The new interval, with ``a < b``. It may reach outside the domain.
    domain : (float, float), optional
        The interval of the given coefficients.

    Returns
    -------
    ndarray, shape (n + 1, n + 1)
        ``M``, such that ``M @ c`` holds the coefficients on [a, b]. Each entry is the
        exact one, rounded to a double.

    Examples
    --------
    >>> from bernstein import restriction_matrix
    >>> restriction_matrix(2, 0, 0.5)
    array([[1.  , 0.  , 0.  ],
           [0.5 , 0.5 , 0.  ],
           [0.25, 0.5 , 0.25]])
    """
    degree = checks.count(degree, "degree", MAX_DENSE_DEGREE)
    ends = checks.domain((a, b), "(a, b)").tolist()
    start, width = Fraction(read_domain(domain)[0]), _exact_width(domain)
    matrix = matrices.restriction(
        degree, *((Fraction(x) - start) / width for x in ends)
    )
    _warn_of_overflow(matrix, "(a, b) lies too far outside the domain")
    return matrix


def _exact_width(domain: ArrayLike) -> Fraction:
    if domain is UNIT_DOMAIN:
        return Fraction(1)
    start, end = read_domain(domain).tolist()
    return Fraction(end) - Fraction(start)


def _warn_of_overflow(entries: Floats, advice: str) -> None:
    if not np.isfinite(entries).all():
        warn_caller(
            f"some entries are too large for a double and are not finite; {advice}"
        )


def _check_entries(entries: int, name: str, value: int) -> None:
    if entries > MAX_ENTRIES:
        raise ValueError(
            f"at this degree, {name}={value:,} gives a band of {entries:,} entries; "
            f"the limit is {MAX_ENTRIES:,}"
        )
