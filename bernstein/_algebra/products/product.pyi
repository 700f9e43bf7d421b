from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]

def multiply_columns(first: _Floats, second: _Floats) -> _Floats: ...
def elevate_columns(coefficients: _Floats, by: int) -> _Floats: ...
def multiply_rationals(
    points: _Floats,
    weights: _Floats | None,
    other_points: _Floats,
    other_weights: _Floats | None,
) -> tuple[_Floats, _Floats]: ...
def elevate_rationals(
    points: _Floats, weights: _Floats, by: int
) -> tuple[_Floats, _Floats]: ...
def differentiate_rationals(
    points: _Floats, weights: _Floats, breaks: _Floats, order: int
) -> tuple[_Floats, _Floats]: ...
