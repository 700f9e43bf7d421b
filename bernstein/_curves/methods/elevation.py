"""The same curve in a higher degree, or the nearest one in a lower degree."""

from __future__ import annotations

from bernstein._algebra import arithmetic
from bernstein._arguments.fitting import MAX_FIT_DEGREE
from bernstein._core.entry import checks
from bernstein._core.entry.requirements import need_polynomial
from bernstein._core.entry.types import Integer
from bernstein._curves.base import SameClass
from bernstein._curves.methods.arithmetic import MAX_PRODUCT_DEGREE, check_product
from bernstein._fitting import least_squares


def elevate_degree(self: SameClass, by: Integer = 1) -> SameClass:
    """The same curve, written with `by` more control points.

    Parameters
    ----------
    by : int, optional
        How much to raise the degree.

    Returns
    -------
    curve
        Of the same class. Each control point of a polynomial is rounded only once.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 3]).elevate_degree(2)
    BernsteinPolynomial([0.0, 1.0, 2.0, 3.0])
    """
    by, degree = checks.count(by, "by"), self._pieces.degree
    if degree + by > MAX_PRODUCT_DEGREE:  # below that, neither limit can be passed
        checks.degree_of(degree + by + 1, "elevation")
        check_product(degree * by, max(degree, by), "elevation")
    return self._derived(arithmetic.elevate_degree(self._pieces, by), "the result")


def reduce_degree(self: SameClass, by: Integer = 1) -> SameClass:
    """The nearest polynomial curve of a lower degree with the same ends.

    Nearest means the least integral of squared distance. It undoes `elevate_degree`:
    to rounding as a function, and in its control points as far as they are determined,
    which is to 1e-13 for degree 20 raised by 20, and to 1e-8 for degree 50 raised by
    50. A result of degree 0 is the first control point.

    Parameters
    ----------
    by : int, optional
        How much to lower the degree.

    Returns
    -------
    curve
        Of the same class. A piecewise curve is reduced segment by segment.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 1, 2, 3]).reduce_degree(2)
    BernsteinPolynomial([0.0, 3.0])
    """
    need_polynomial(self, "reduce_degree", "fit one to its points")
    by = checks.count(by, "by", self.degree)
    checks.degree_limit(self.degree, MAX_FIT_DEGREE, "reduce_degree")
    points = self._pieces.points
    if by == self.degree and (points[0] != points[-1]).any():
        raise ValueError(
            f"by must be below {by}: degree 0 cannot keep two different ends"
        )
    return self._derived(least_squares.reduce_degree(self._pieces, by), "the result")
