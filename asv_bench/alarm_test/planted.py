"""Slows the library down, in the scratch copy of the benchmarks that imports this.

The wrappers are there under every label, so the slowdown is the repeated work alone.
"""

import itertools
import os
from typing import Any

import numpy as np

from bernstein import BezierCurve

PLANTED = os.environ["PLANTED_SLOWDOWNS"].split()

_split, _derivatives = BezierCurve.split, BezierCurve.derivatives
_split_twice = itertools.cycle([False] * 4 + ["call" in PLANTED])


def split(self: BezierCurve, t: float) -> Any:
    if next(_split_twice):
        _split(self, t)
    return _split(self, t)


def derivatives(self: BezierCurve, t: Any, order: int, **options: Any) -> Any:
    method = options.get("method")
    if method == "de_casteljau" and self.degree == 300 and "kernel" in PLANTED:
        _derivatives(self, np.ravel(t)[: np.size(t) // 5], order, **options)
    return _derivatives(self, t, order, **options)


BezierCurve.split = split
BezierCurve.derivatives = derivatives
