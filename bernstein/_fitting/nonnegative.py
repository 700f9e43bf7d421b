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

from bernstein._core.numbers.scaling import EPSILON
from bernstein._core.pieces import Floats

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
    # It is carried from step to step, and never recomputed. Its rounding is then one
    # fixed change of the target, and the slopes need to allow for none of it.
    residual: Floats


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
    steps, size = STEPS_FOR_A_COLUMN * matrix.shape[1], math.sqrt(target @ target)
    proposal = _proposal(matrix, target, steps)
    fit, gains = _settle(matrix, proposal)
    # Dependent columns give factors that cancel, and leave a residual of noise.
    if not proposal.factors.sum() + fit.factors.sum() <= MOST_CANCELLATION * size:
        fit, gains = _settle(matrix, _no_columns(target))
    for _ in range(steps):
        if not gains.any() or np.linalg.norm(fit.residual) <= _rounding(matrix) * size:
            return fit
        columns = np.append(fit.columns, gains.argmax())
        wider = _Fit(columns, np.append(fit.factors, 0), fit.residual)
        fit, gains = _settle(matrix, wider)
    raise RuntimeError(
        "the fit with a shape did not reach its optimum; use a lower degree, or add "
        "smoothing"
    )


def _no_columns(target: Floats) -> _Fit:
    return _Fit(np.zeros(0, np.intp), np.zeros(0), target)


def _proposal(matrix: Floats, target: Floats, steps: int) -> _Fit:
    from scipy.optimize import nnls

    try:
        factors = nnls(matrix, target, maxiter=steps)[0]
    except (RuntimeError, ValueError):  # too many steps, or a singular matrix
        return _no_columns(target)
    columns = (factors > 0).nonzero()[0][: len(matrix)]
    return _Fit(
        columns, factors[columns], target - matrix[:, columns] @ factors[columns]
    )


def _settle(matrix: Floats, fit: _Fit) -> tuple[_Fit, Floats]:
    """`_best_by_same_columns`, less those columns that reach 0 on the way there."""
    while True:
        best, gains = _best_by_same_columns(matrix, fit)
        (falling,) = (best.factors <= 0).nonzero()
        if not falling.size:
            return best, gains
        shares = fit.factors[falling] / (fit.factors - best.factors)[falling]
        share, first = shares.min(), falling[shares.argmin()]
        factors = fit.factors + share * (best.factors - fit.factors)
        residual = fit.residual + share * (best.residual - fit.residual)
        fit = _Fit(np.delete(fit.columns, first), np.delete(factors, first), residual)


def _best_by_same_columns(matrix: Floats, fit: _Fit) -> tuple[_Fit, Floats]:
    """The least-squares fit, and for each other column the part of its residual that
    taking that column in would remove, or 0 if rounding could explain it."""
    # The wrappers in scipy.linalg would cost several times the arithmetic.
    from scipy.linalg.blas import dtrsm
    from scipy.linalg.lapack import dgeqrf, dormqr

    # Each column is a combination of the fit's, plus a remainder normal to them.
    table = np.column_stack([matrix, fit.residual])
    combinations, remainders = table[:0], table
    if count := len(fit.columns):
        packed, scales = dgeqrf(matrix[:, fit.columns])[:2]
        remainders = dormqr("L", "T", packed, scales, table, table.size)[0]
        combinations = dtrsm(1.0, packed[:count], remainders[:count])
        remainders[:count] = 0
        residual = dormqr("L", "N", packed, scales, remainders[:, -1:], 1)[0][:, 0]
        fit = _Fit(fit.columns, fit.factors + combinations[:, -1], residual)

    lengths = np.linalg.norm(remainders, axis=0)
    slopes = remainders[:, -1] @ remainders[:, :-1]
    # A remainder has the rounding of its column and of each term of its combination.
    errors = _rounding(matrix) * (1 + np.abs(combinations[:, :-1]).sum(axis=0))
    return fit, np.where(slopes > errors * lengths[-1], slopes / lengths[:-1], 0)


def _rounding(matrix: Floats) -> float:
    """QR is exact for columns that are changed by about this share of their length."""
    return 2 * math.sqrt(len(matrix)) * EPSILON
