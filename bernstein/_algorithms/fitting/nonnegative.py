"""Non-negative least squares, whose answer is checked.

The z >= 0 that minimises |A z - b| is the plain least-squares fit by some of the
columns. Such a fit is the optimum if its factors are positive and no other column
lowers the residual: these are the Karush-Kuhn-Tucker conditions.

scipy's `nnls` proposes the columns. Where they are dependent it can fail, or be wrong
without saying so, in another way in each version. So the fit is made again here by QR,
and Lawson and Hanson's exchanges of columns go on until the conditions hold. Usually
none is needed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bernstein._algorithms.pieces import Floats
from bernstein._algorithms.scaling import EPSILON

Columns = NDArray[np.intp]

# This only stops a cycle. From no proposal at all, fits up to degree 500 took fewer
# than 3 steps for each column.
STEPS_FOR_A_COLUMN = 30
# A proposal whose terms exceed the target by more than this is set aside, which costs
# time and nothing else. Terms that do not cancel add up to about the target.
MOST_CANCELLATION = 1e3


class _Fit(NamedTuple):
    columns: Columns
    factors: Floats
    # For each column, the part of the residual that taking it in would remove, or 0
    # where rounding could explain that.
    gains: Floats


def minimise_nonnegative(matrix: Floats, targets: Floats) -> Floats:
    """For each column b of `targets`, the z >= 0 that minimises |matrix @ z - b|.

    The columns of `matrix` have length 1 or 0.
    """
    factors = np.zeros((matrix.shape[1], targets.shape[1]))
    for index, target in enumerate(targets.T):
        fit = _optimum(matrix, target)
        factors[fit.columns, index] = fit.factors
    return factors


@np.errstate(all="ignore")  # a proposal can be singular
def _optimum(matrix: Floats, target: Floats) -> _Fit:
    table = np.asfortranarray(np.column_stack([matrix, target]))
    steps = STEPS_FOR_A_COLUMN * matrix.shape[1]
    fit = _settle(table, *_proposal(matrix, target, steps))
    # Dependent columns give factors that cancel. Their rounding would excuse any gain.
    if not fit.factors.sum() <= MOST_CANCELLATION * np.linalg.norm(target):
        fit = _fit_by(table, fit.columns[:0])
    for _ in range(steps):
        if not fit.gains.any():
            return fit
        columns = np.append(fit.columns, fit.gains.argmax())
        fit = _settle(table, columns, np.append(fit.factors, 0))
    raise RuntimeError(
        "the fit with a shape did not reach its optimum; use a lower degree, or add "
        "smoothing"
    )


def _proposal(matrix: Floats, target: Floats, steps: int) -> tuple[Columns, Floats]:
    from scipy.optimize import nnls

    try:
        factors = nnls(matrix, target, maxiter=steps)[0]
    except (RuntimeError, ValueError):  # too many steps, or a singular matrix
        factors = np.zeros(0)
    columns = np.flatnonzero(factors > 0)[: len(matrix)]
    return columns, factors[columns]


def _settle(table: Floats, columns: Columns, factors: Floats) -> _Fit:
    """Move the factors towards the fit by these columns, dropping any that reach 0."""
    while True:
        fit = _fit_by(table, columns)
        falling = np.flatnonzero(fit.factors <= 0)
        if not falling.size:
            return fit
        shares = factors[falling] / (factors - fit.factors)[falling]
        factors += shares.min() * (fit.factors - factors)
        first = falling[shares.argmin()]
        columns, factors = np.delete(columns, first), np.delete(factors, first)


def _fit_by(table: Floats, columns: Columns) -> _Fit:
    """The least-squares fit of the table's last column by those that are given."""
    # The wrappers in scipy.linalg would cost several times the arithmetic.
    from scipy.linalg.blas import dtrsm
    from scipy.linalg.lapack import dgeqrf, dormqr

    # Each column is a combination of the given ones, plus a remainder normal to them.
    combinations, remainders = table[:0], table
    if count := len(columns):
        packed, scales = dgeqrf(table[:, columns])[:2]
        turned = dormqr("L", "T", packed, scales, table, table.size)[0]
        combinations = dtrsm(1.0, packed[:count], turned[:count])
        remainders = turned[count:]

    # QR is exact for columns that are changed by rounding, which grows like the root of
    # their number of entries. A remainder gets that of each term of its combination.
    terms = np.abs(combinations).sum(axis=0) + np.linalg.norm(table, axis=0)
    errors = math.sqrt(len(table)) * EPSILON * terms
    lengths = np.linalg.norm(remainders, axis=0)
    slopes = remainders[:, -1] @ remainders[:, :-1]
    doubts = errors[:-1] * lengths[-1] + lengths[:-1] * errors[-1]
    gains = np.where(slopes > doubts, slopes / lengths[:-1], 0)
    return _Fit(columns, combinations[:, -1], gains)
