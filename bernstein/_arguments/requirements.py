"""What queries demand of a curve, and how they report trouble."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bernstein._arguments import checks
from bernstein._arguments.warning import warn_caller
from bernstein._core.pieces import Floats, Pieces

if TYPE_CHECKING:
    from bernstein._curves.base import BernsteinForm

# The least and the most dimensions.
ANY_DIM, PLANE = (1, math.inf), (2, 2)

# Roots, halving and the hodograph of a rational curve are quadratic in the degree.
MAX_QUERY_DEGREE = 1_000
# A rational curve's hodograph multiplies two weights, and projection three.
MAX_QUERY_SPREAD = 1e100
_SPREAD_BITS = math.ceil(math.log2(MAX_QUERY_SPREAD))


def pieces_for(curve: BernsteinForm, query: str, dims: tuple[int, float]) -> Pieces:
    """The curve's pieces, for a query that is linear in a polynomial's degree."""
    pieces = curve._pieces
    least, most = dims
    if not least <= pieces.dim <= most:
        need = {least: f"{least}", math.inf: f"at least {least}"}.get(most)
        raise ValueError(
            f"{query} needs a curve in {need or f'{least} or {most}'} dimensions, "
            f"got {pieces.dim}"
        )
    weights = pieces.weights
    if weights is not None:
        checks.degree_limit(pieces.degree, MAX_QUERY_DEGREE, query)
        if pieces.evaluator().spread_bits > _SPREAD_BITS:
            raise ValueError(
                f"{query} needs weights within a factor of {MAX_QUERY_SPREAD:g} of "
                f"each other, got {weights.min():g} to {weights.max():g}"
            )
    return pieces


def pieces_to_search(
    curve: BernsteinForm, query: str, dims: tuple[int, float], *, single: bool = False
) -> Pieces:
    """The same for a quadratic query; `single` if the size of its result varies."""
    if single:
        checks.one_curve(curve._layout.batch, query)
    checks.degree_limit(curve._pieces.degree, MAX_QUERY_DEGREE, query)
    return pieces_for(curve, query, dims)


def need_polynomial(curve: BernsteinForm, what: str, advice: str) -> None:
    if curve._pieces.weights is not None:
        raise TypeError(f"{what} needs a polynomial curve, not a rational; {advice}")


def warn_unless(sound: bool, result: Floats, query: str) -> None:
    """Warn if the `result` of a query has overflowed or is not `sound`."""
    if np.isinf(result).any():
        message = f"{query} is too large for a double"
    elif not sound:
        message = f"{query} could not reach its tolerance"
    else:
        return
    warn_caller(message)
