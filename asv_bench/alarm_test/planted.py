"""Slows the library down, in the scratch copy of the benchmarks that imports this.

The wrappers are there under every label, so the slowdown is the repeated work alone.
"""

import itertools
import os
from typing import Any

from bernstein import BernsteinPolynomial, BezierCurve

PLANTED = os.environ["PLANTED_SLOWDOWNS"].split()

_split, _derivatives = BezierCurve.split, BernsteinPolynomial.derivatives
_split_twice = itertools.cycle([False] * 4 + ["call" in PLANTED])


def split(self: BezierCurve, t: float) -> Any:
    if next(_split_twice):
        _split(self, t)
    return _split(self, t)


def derivatives(self: BernsteinPolynomial, t: Any, order: int) -> Any:
    if self.degree == 100_000 and "kernel" in PLANTED:
        _derivatives(self, t[::5], order)
    return _derivatives(self, t, order)


BezierCurve.split = split
BernsteinPolynomial.derivatives = derivatives
