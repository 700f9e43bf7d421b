"""Matrices that act on Bernstein coefficients."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from bernstein._core.numbers.exact_binomials import binomial_row
from bernstein._core.pieces import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Powers of Eq. 2.8 cancel ruinously once the order passes half the degree. Orders end
# at 170, so above this degree doubles lose at most three digits of a row.
EXACT_DEGREE = 340


def derivative_keeping_degree(
    degree: int, order: int, width: Fraction
) -> "csr_array[np.float64]":
    """The `order`-th power of the tridiagonal matrix of Eq. 2.8, over width^order."""
    if order > degree:
        return _banded(np.zeros((degree + 1, 0)), 0, degree + 1)
    # Divided by p!, power p holds integers, and a row's magnitudes add up to at most
    # 2^p C(n, p), which peaks at p = 2n / 3. A step from there is exact below 2^53.
    peak = min(max(order - 1, 0), (2 * degree + 2) // 3)
    if degree <= EXACT_DEGREE and degree * 2**peak * math.comb(degree, peak) > 2**52:
        return _exact_derivative(degree, order, width)
    k = np.arange(degree + 1.0)
    # u_k = -k c_(k-1) + (2k - n) c_k + (n - k) c_(k+1)
    band = np.array([-k, 2 * k - degree, degree - k] if order else [k**0]).T
    below, diagonal, above, divisors = band[1:, :1], band[:, 1:2], band[:-1, 2:], 1
    for power in range(2, order + 1):
        wider = np.zeros((degree + 1, band.shape[1] + 2), order="F")
        np.multiply(diagonal, band, out=wider[:, 1:-1])
        wider[1:, :-2] += below * band[:-1]
        wider[:-1, 2:] += above * band[1:]
        # The power of two in the divisor keeps the entries far from overflow.
        divisor = power << (degree // power).bit_length()
        band, divisors = np.divide(wider, divisor, out=wider), divisors * divisor
    numerator, denominator = divisors * width.denominator**order, width.numerator**order
    if numerator != denominator:
        bits = numerator.bit_length() - denominator.bit_length()
        band *= (numerator << max(-bits, 0)) / (denominator << max(bits, 0))
        np.ldexp(band, bits, out=band)
    return _banded(band, -order, degree + 1)


def derivative_lowering_degree(
    degree: int, order: int, width: Fraction
) -> "csr_array[np.float64]":
    """Eq. 2.4: n! / (n - order)! times the forward differences, over width^order.

    Past the degree, it is one row of zeros.
    """
    if order > degree:
        return _banded(np.zeros((1, 0)), 0, degree + 1)
    row = [(-1) ** (order - j) * c for j, c in enumerate(binomial_row(order))]
    band = _rounded(row, math.perm(degree, order) / width**order)
    return _banded(np.repeat(band[:, None], degree - order + 1, 1).T, 0, degree + 1)


def gram(degree: int, order: int, width: Fraction) -> Floats:
    """The integrals of B_i^(order) B_j^(order) over a domain of this width.

    In degree m, B_i B_j integrates to C(m, i) C(m, j) / ((2m + 1) C(2m, i + j)), and
    Eq. 1.3 makes derivatives into differences of those. The differences cancel, so they
    are taken in integers, over a common denominator.
    """
    if order > degree:
        return np.zeros((degree + 1, degree + 1))
    m = degree - order
    denominators = binomial_row(2 * m)
    common = math.lcm(*denominators)
    shares = np.array([common // each for each in denominators], object)
    binomials, index = np.array(binomial_row(m), object), np.arange(m + 1)
    table = np.outer(binomials, binomials) * shares[index[:, None] + index]
    for _ in range(2 * order):
        zeros = np.zeros((1, table.shape[1]), object)
        table = np.diff(table, axis=0, prepend=zeros, append=zeros).T
    scale = math.perm(degree, order) ** 2 * width ** (1 - 2 * order)
    entries = _rounded(table.ravel().tolist(), scale / (common * (2 * m + 1)))
    return entries.reshape(table.shape)


def product(factor: Floats, degree: int) -> "csr_array[np.float64]":
    """Multiplication by `factor`: a_i C(m, i) C(n, j) / C(m + n, i + j) in row i + j.

    Mantissas and exponents are kept apart, since the binomials overflow long before
    their quotient, which is at most 1.
    """
    m, n = len(factor) - 1, degree
    row = np.arange(m + n + 1)[:, None]
    first = np.clip(row - m, 0, max(n - m, 0))
    j = first + np.arange(min(m, n) + 1)
    i = (row - j).clip(0, m)
    (a, a_bits), (b, b_bits), (c, c_bits) = map(_split_binomials, (m, n, m + n))
    mantissa, bits = np.frexp(factor)
    band = np.ldexp(
        a[i] * b[j] / c[row] * mantissa[i],
        a_bits[i] + b_bits[j] - c_bits[row] + bits[i],
    )
    return _banded(np.where(i + j == row, band, 0), (first - row).ravel(), n + 1)


def restriction(degree: int, a: Fraction, b: Fraction) -> Floats:
    """From the coefficients on [0, 1] to those on [a, b], worked out in integers.

    Row i is the blossom of the basis at n - i times a and i times b, which has the
    coefficients of (1 - a + a x)^(n - i) (1 - b + b x)^i in powers of x. So each row is
    the one before, with one factor divided out and another multiplied in.
    """
    if a == 1:  # the division below needs 1 - a
        return restriction(degree, b, a)[::-1].copy()
    (a1, a_unit), (b1, b_unit) = a.as_integer_ratio(), b.as_integer_ratio()
    a0, b0 = a_unit - a1, b_unit - b1
    row = [c * a0 ** (degree - j) * a1**j for j, c in enumerate(binomial_row(degree))]
    matrix = np.empty((degree + 1, degree + 1))
    for i in range(degree + 1):
        matrix[i] = _rounded(row, Fraction(1, a_unit ** (degree - i) * b_unit**i))
        quotient = 0
        for j in range(degree + 1):
            previous, quotient = quotient, (row[j] - a1 * quotient) // a0
            row[j] = b0 * quotient + b1 * previous
    return matrix


def elevation(degree: int, by: int) -> "csr_array[np.float64]":
    """Eq. 1.2 applied `by` times: C(n, j) C(by, i - j) / C(n + by, i) in row i.

    A row is a hypergeometric distribution. It is built outwards from its mode by
    ratios of neighbours, all at most 1, so no binomial is ever formed.
    """
    i = np.arange(degree + by + 1)[:, None]
    first = np.maximum(i - by, 0)
    j = first + np.arange(min(degree, by) + 1.0)
    mode = (i + 1) * (degree + 1) // (degree + by + 2)
    rising = np.maximum((degree - j + 1) * (i - j + 1), 0) / np.maximum(
        j * (by - i + j), 1
    )
    falling = (j + 1) * (by - i + j + 1) / np.maximum((degree - j) * (i - j), 1)
    band = np.cumprod(np.where(j > mode, rising, 1), axis=1)
    band *= np.cumprod(np.where(j < mode, falling, 1)[:, ::-1], axis=1)[:, ::-1]
    shares = band / band.sum(axis=1, keepdims=True)
    return _banded(shares, (first - i).ravel(), degree + 1)


def _exact_derivative(n: int, r: int, width: Fraction) -> "csr_array[np.float64]":
    """`derivative_keeping_degree` for degree n and order r, worked out in integers.

    It is elevation after Eq. 2.4. So from column k - r on, row k holds r! times the
    coefficients g_j of (x - 1)^r Σ_i C(n - k, i) C(k, r - i) x^i. That sum is a
    hypergeometric series, and its differential equation gives each g_j from the two
    before it. Row n - k is row k reversed, times (-1)^r.
    """
    k = np.arange(n // 2 + 1)
    first = np.maximum(k - r, 0)  # the first column that is not zero
    j = first - k + r + np.arange(min(2 * r, n) + 1)[:, None]
    leading = j * (j + k - r)
    one_back = (j - 1) * (2 * (j - 1 + k) - n - 4 * r) + r * (n - 2 * k + r - 1)
    two_back = (j - 2 - 2 * r) * (j - 2 - n + k - r)
    g = np.zeros((len(j) + 1, len(k)), object)  # the last row serves as g[-1]
    g[0] = [
        (-1) ** r * math.comb(n - i, max(r - i, 0)) * math.comb(i, min(i, r))
        for i in range(len(k))
    ]
    for i in range(1, len(j)):
        g[i] = (one_back[i] * g[i - 1] - two_back[i] * g[i - 2]) // leading[i]
    upper = _rounded(g[:-1].T.ravel().tolist(), math.factorial(r) / width**r)
    upper = upper.reshape(len(k), len(j))
    below = n - len(k)  # the row whose mirror image follows the upper half
    band = np.vstack([upper, (-1) ** r * upper[below::-1, ::-1]])
    first = np.concatenate([first, n + 1 - len(j) - first[below::-1]])
    return _banded(band, first - np.arange(n + 1), n + 1)


def _split_binomials(n: int) -> tuple[Floats, np.ndarray]:
    """C(n, k) as mantissas and exponents."""
    row = binomial_row(n)
    mantissas = [each / (1 << each.bit_length()) for each in row]
    return np.array(mantissas), np.array([each.bit_length() for each in row], np.int32)


def _rounded(integers: list[int], scale: Fraction) -> Floats:
    """Each integer times `scale`, rounded to a double; infinite if it is too large."""
    numerator, denominator = scale.as_integer_ratio()
    if min(numerator, denominator).bit_length() > 128:
        # A scale of 128 bits is as good as the exact one, which may have 100,000.
        shift = 128 + denominator.bit_length() - numerator.bit_length()
        numerator = round(scale * Fraction(2) ** shift) << max(-shift, 0)
        denominator = 1 << max(shift, 0)
    # From here on, a quotient would round to 2^1024.
    limit = -(-(2**1024 - 2**970) * denominator // numerator)
    return np.array(
        [
            each * numerator / denominator
            if abs(each) < limit
            else (math.inf if each > 0 else -math.inf)
            for each in integers
        ]
    )


def index_type(largest: int) -> type[np.signedinteger[Any]]:
    """For a sparse matrix. scikit-learn and parts of scipy take only 32 bits."""
    return np.int32 if largest < 2**31 else np.int64


def _banded(
    band: Floats, offset: int | np.ndarray, columns: int
) -> "csr_array[np.float64]":
    """The matrix whose row i holds band[i], from column i + offset[i] on.

    Where the band reaches outside the matrix, it must be zero. numpy is slow along a
    short axis, so a narrow band is best given in Fortran order.
    """
    from scipy.sparse import csr_array

    rows, width = band.shape
    index = index_type(max(band.size, rows + width, columns))
    indices = np.add.outer(np.arange(width), np.arange(rows) + offset, dtype=index).T
    stored = band != 0
    starts = np.zeros(rows + 1, index)
    np.cumsum(stored.sum(axis=1), out=starts[1:])
    return csr_array((band[stored], indices[stored], starts), shape=(rows, columns))
