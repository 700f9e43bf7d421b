import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def from_powers(c: _Floats, x: _Floats) -> _Floats: ...
def from_bspline(
    knots: _Floats, c: _Floats, k: int, weights: _Floats | None
) -> tuple[_Floats, _Floats | None, _Floats]: ...
