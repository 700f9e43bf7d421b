"""The arguments and results of conversions from and to `numpy.polynomial`."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra import change_of_basis as conversions
from bernstein._core.entry import checks
from bernstein._core.pieces import Floats

# The integers grow with the degree, which makes the cost cubic.
MAX_SERIES_DEGREE = 1_000


def read(series: Any, domain: ArrayLike | None) -> tuple[Floats, Floats]:
    """The Bernstein coefficients and their domain."""
    families = [
        name
        for name in conversions.RECURRENCES
        if isinstance(series, getattr(np.polynomial, name))
    ]
    if not families:
        raise TypeError(
            "series must be a numpy.polynomial series, such as Polynomial or "
            f"Chebyshev, got {type(series).__name__}"
        )
    coefficients = checks.finite_array(series.coef, "series.coef")
    checks.degree_limit(len(coefficients) - 1, MAX_SERIES_DEGREE, "from_numpy")
    own = checks.finite_array(series.domain, "series.domain")
    ordered = checks.domain(np.sort(own), "series.domain")
    domain = ordered if domain is None else checks.domain(domain)
    start, end = map(Fraction, own.tolist())
    low, high = map(
        Fraction, checks.finite_array(series.window, "series.window").tolist()
    )
    first, last = (
        low + (Fraction(t) - start) * (high - low) / (end - start)
        for t in domain.tolist()
    )
    try:
        return conversions.from_series(families[0], coefficients, first, last), domain
    except OverflowError:
        raise ValueError(
            "series has Bernstein coefficients too large for a double"
        ) from None


def write(
    coefficients: Floats, domain: tuple[float, float]
) -> "np.polynomial.Polynomial":
    checks.degree_limit(len(coefficients) - 1, MAX_SERIES_DEGREE, "to_numpy")
    try:
        return np.polynomial.Polynomial(conversions.to_powers(coefficients), domain)
    except OverflowError:
        raise ValueError("the power series is too large for a double") from None
