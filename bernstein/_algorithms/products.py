"""Products of polynomials in the Bernstein basis.

Coefficients run along the first axis. All other axes are a batch.
"""

import numpy as np

from bernstein._algorithms.pieces import Floats
from bernstein._kernels.product import multiply_columns


def multiply(a: Floats, b: Floats) -> Floats:
    """The product of shapes (m + 1, ...) and (n + 1, ...), as (m + n + 1, ...).

    The operands have equally many axes, and their batches broadcast. Each coefficient
    is the exact one rounded once, at any degree and scale; one that does not fit a
    double is infinite, without a warning. The cost is O(mn) a polynomial.
    """
    batch = a.shape[1:]
    if b.shape[1:] != batch and b.size != len(b):
        batch = np.broadcast_shapes(batch, b.shape[1:])
        a = np.broadcast_to(a, (len(a), *batch))
        b = np.broadcast_to(b, (len(b), *batch))
    return multiply_columns(_columns(a), _columns(b)).reshape(
        len(a) + len(b) - 1, *batch
    )


def elevate(a: Floats, by: int) -> Floats:
    """The same polynomials with the degree raised `by`: their product with 1."""
    if by == 0:
        return a
    elevated = multiply_columns(_columns(a), np.ones((by + 1, 1)))
    return elevated.reshape(len(a) + by, *a.shape[1:])


def _columns(a: Floats) -> Floats:
    return np.ascontiguousarray(a, np.float64).reshape(len(a), -1)
