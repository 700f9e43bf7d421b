"""Linear least squares in the Bernstein basis: fits to data, and degree reduction."""

from typing import NamedTuple

import numpy as np

from bernstein._algebra.matrices import elevation, product
from bernstein._core.numbers.scaling import below_one
from bernstein._core.pieces import Floats, Pieces
from bernstein._evaluation.evaluator import basis_values

# Directions that the data determines less than this well are left at zero.
RANK_TOLERANCE = 1e-15


class LinearFit(NamedTuple):
    coefficients: Floats
    errors: Floats  # the weighted root mean square of each column, over its size

    def is_as_close_as(self, other: "LinearFit") -> bool:
        return bool((self.errors <= 1.001 * other.errors + 1e-9).all())


def minimise(matrix: Floats, values: Floats) -> Floats:
    """The x of least norm that minimises |matrix @ x - values|, by pivoted QR."""
    # A fit calls this a hundred times, and `lstsq` costs five times a small solution.
    from scipy.linalg.lapack import dgelsy, dgelsy_lwork

    rows, unknowns = matrix.shape
    if not matrix.size or not values.size:
        return np.zeros((unknowns, *values.shape[1:]))
    # LAPACK writes the solution over the right-hand sides.
    sides = np.zeros((max(rows, unknowns), values.size // rows), order="F")
    sides[:rows] = values.reshape(rows, -1)
    room = int(dgelsy_lwork(rows, unknowns, sides.shape[1], RANK_TOLERANCE)[0])
    pivots = np.zeros(unknowns, np.int32)
    solution = dgelsy(matrix, sides, pivots, RANK_TOLERANCE, room, overwrite_b=True)[1]
    return np.asarray(solution[:unknowns]).reshape(unknowns, *values.shape[1:])


@np.errstate(all="ignore")
def fit_columns(
    basis: Floats, values: Floats, weights: Floats, ends: Floats | None = None
) -> Floats:
    """The c, of shape (n + 1, columns), that minimises |weights (basis @ c - values)|.

    `ends`, of shape (2, columns), fixes its first and last row.
    """
    if weights.min() < weights.max():
        # QR keeps the digits of light rows only if the heavy ones come first.
        order = np.argsort(-weights, kind="stable")
        basis, values, weights = basis[order], values[order], weights[order]
    weights = below_one(weights)[0][:, None]
    values, exponent = below_one(values)
    # The solver sees only the departure from a constant, or from the chord.
    if ends is None:
        free, guess = slice(None), np.tile(values[0], (basis.shape[1], 1))
        misses = values - values[0]
    else:
        first, last = np.ldexp(ends, -exponent)
        chord = np.linspace(0, 1, basis.shape[1])[:, None] * (last - first)
        free, guess = slice(1, -1), first + chord
        misses = values - first - basis @ chord
    guess[free] += minimise(weights * basis[:, free], weights * misses)
    coefficients: Floats = np.ldexp(guess, exponent)
    if ends is not None:
        coefficients[0], coefficients[-1] = ends
    return coefficients


@np.errstate(all="ignore")
def basis_on(domain: Floats, degree: int, t: Floats) -> Floats:
    """`basis_values` for the basis of this domain."""
    basis = basis_values(degree, (t - domain[0]) / (domain[1] - domain[0]))
    if not np.isfinite(basis).all():
        raise ValueError("the data lies too far outside the domain for this degree")
    return basis


@np.errstate(all="ignore")
def fit_on(
    domain: Floats,
    t: Floats,
    values: Floats,
    degree: int,
    weights: Floats,
    fix_ends: bool = False,
) -> LinearFit:
    """`fit_columns` in the basis of this domain, for values of shape (len(t), ...).

    With `fix_ends` the fit goes through the values at the least and the greatest t.
    """
    columns = values.reshape(len(values), -1)
    outermost = [t.argmin(), len(t) - 1 - t[::-1].argmax()]
    ends, span = columns[outermost] if fix_ends else None, t[outermost]
    t, columns, weights = t[weights > 0], columns[weights > 0], weights[weights > 0]
    basis = basis_on(domain, degree, t)
    if ends is None or (span == domain).all():
        solution = fit_columns(basis, columns, weights, ends)
    else:
        span = (span - domain[0]) / (domain[1] - domain[0])
        solution = _fit_through(basis, columns, weights, span, ends)
    columns, exponent = below_one(columns)
    misses = basis @ np.ldexp(solution, -exponent) - columns
    errors = np.average(misses**2, axis=0, weights=below_one(weights)[0] ** 2) ** 0.5
    return LinearFit(solution.reshape(degree + 1, *values.shape[1:]), errors)


def _fit_through(
    basis: Floats, values: Floats, weights: Floats, span: Floats, ends: Floats
) -> Floats:
    """The nearest polynomial that has the values `ends` at the two parameters `span`.

    It is the line through those points plus a multiple of (t - a)(t - b).
    """
    degree, (a, b) = basis.shape[1] - 1, span
    share = (np.linspace(0, 1, degree + 1)[:, None] - a) / (b - a)
    line: Floats = ends[0] + share * (ends[1] - ends[0])
    if degree == 1:
        return line
    quadratic = np.array([a * b, a * b - (a + b) / 2, (1 - a) * (1 - b)])
    multiples = product(quadratic, degree - 2).toarray()
    weights = below_one(weights)[0][:, None]
    misses = weights * (values - basis @ line)
    return line + multiples @ minimise(weights * basis @ multiples, misses)


def chebyshev_points(count: int) -> Floats:
    """The zeros of the Chebyshev polynomial of degree `count`, moved to [0, 1]."""
    return np.sin(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** 2


def bending_rows(degree: int) -> Floats:
    """The L for which |L @ np.diff(c, 2)|² is the integral of p''² over [0, 1].

    Gauss' rule is exact for it. A factor of the Gram matrix would lose half the digits.
    """
    from scipy.special import roots_legendre

    if degree < 2:
        return np.zeros((0, 0))
    nodes, weights = roots_legendre(degree - 1)
    factors = degree * (degree - 1) * np.sqrt(weights / 2)
    return np.asarray(factors[:, None] * basis_values(degree - 2, (1 + nodes) / 2))


def reduce_degree(pieces: Pieces, by: int) -> Pieces:
    """The polynomials nearest in L2 that have the same end points.

    That is a weighted least-squares fit of the control points.
    The error is t (1 - t) g, and g must be orthogonal to lower degrees under
    t² (1 - t)². For its coefficients that is the Hahn weight C(i + 2, 2) C(n - i, 2),
    and for those of the error, (j + 1) (n - j + 1) / (j (n - j)).
    """
    n = pieces.degree
    if by in (0, n):
        return Pieces(pieces.points[: n - by + 1], None, pieces.breaks)
    j = np.arange(1.0, n)
    weights = np.pad(np.sqrt((j + 1) * (n - j + 1) / (j * (n - j))), 1)
    columns = pieces.points.reshape(n + 1, -1)
    basis = elevation(n - by, by).toarray()
    points = fit_columns(basis, columns, weights, columns[[0, -1]])
    shape = (n - by + 1, *pieces.points.shape[1:])
    return Pieces(points.reshape(shape), None, pieces.breaks)
