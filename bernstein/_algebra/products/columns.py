"""Products of polynomials in the Bernstein basis.

Coefficients run along the first axis. All other axes are a batch.
"""

import numpy as np

from bernstein._algebra.products.product import elevate_columns, multiply_columns
from bernstein._core.pieces import Floats


def multiply(a: Floats, b: Floats) -> Floats:
    """The product of shapes (m + 1, ...) and (n + 1, ...), as (m + n + 1, ...).

    The operands have equally many axes, and their batches broadcast. Each coefficient
    is the exact one rounded once, at any degree and scale; one that does not fit a
    double is infinite, without a warning. The cost is O(mn) a polynomial.
    """
    if b.size != len(b) and a.shape[1:] != b.shape[1:]:
        batch = np.broadcast_shapes(a.shape[1:], b.shape[1:])
        a = np.broadcast_to(a, (len(a), *batch))
        b = np.broadcast_to(b, (len(b), *batch))
    return multiply_columns(a, b)


def elevate(a: Floats, by: int) -> Floats:
    """The same polynomials with the degree raised `by`: their product with 1."""
    return elevate_columns(a, by) if by else a
