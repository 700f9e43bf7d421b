"""What geometric queries demand of a curve, and how they report trouble."""

import math
import warnings

import numpy as np

from bernstein._algorithms.pieces import Floats, Pieces
from bernstein._curves import checks
from bernstein._curves.base import CurveBase

# Roots, halving and the hodograph of a rational curve are quadratic in the degree.
MAX_QUERY_DEGREE = 1_000
# A rational curve's hodograph multiplies two weights, and projection three.
MAX_QUERY_SPREAD = 1e100
_SPREAD_BITS = math.ceil(math.log2(MAX_QUERY_SPREAD))


def checked_pieces(
    curve: CurveBase,
    query: str,
    *,
    dims: range | None = None,
    single: bool = False,
    quadratic: bool = True,
) -> Pieces:
    """The curve's pieces, if the query applies to them."""
    pieces = curve._pieces
    if dims is not None and pieces.dim not in dims:
        need = f"{dims[0]}" if len(dims) == 1 else f"{dims[0]} or {dims[1]}"
        need = f"at least {dims[0]}" if len(dims) > 2 else need
        raise ValueError(
            f"{query} needs a curve in {need} dimensions, got {pieces.dim}"
        )
    if single:
        checks.one_curve(curve._layout.batch, query)
    weights = pieces.weights
    if quadratic or weights is not None:
        checks.degree_limit(pieces.degree, MAX_QUERY_DEGREE, query)
    if weights is not None and pieces.evaluator().spread_bits > _SPREAD_BITS:
        raise ValueError(
            f"{query} needs weights within a factor of {MAX_QUERY_SPREAD:g} of each "
            f"other, got {weights.min():g} to {weights.max():g}"
        )
    return pieces


def warn_unless(sound: bool, result: Floats, query: str) -> None:
    """For a public method to call with what it is about to return."""
    if np.isinf(result).any():
        message = f"{query} is too large for a double"
    elif not sound:
        message = f"{query} could not reach its tolerance"
    else:
        return
    warnings.warn(message, RuntimeWarning, stacklevel=3)
