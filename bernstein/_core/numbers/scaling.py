"""Exact scalings by powers of two, which keep intermediate results in range."""

import sys
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bernstein._core.pieces import Floats

Exponents: TypeAlias = NDArray[np.int32]

EPSILON = sys.float_info.epsilon


def below_one(values: Floats) -> tuple[Floats, Exponents]:
    """`values` / 2^e and e, with the largest along the first axis in [1/2, 1)."""
    exponent = np.frexp(np.abs(values).max(axis=0))[1]
    return np.ldexp(values, -exponent), exponent
