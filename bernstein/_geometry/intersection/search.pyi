from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Arrays: TypeAlias = tuple[_Floats, _Floats | None, _Floats]

def intersections(
    first: _Arrays, second: _Arrays | None, tolerance: float, most_spans: int
) -> tuple[_Floats, _Floats, _Floats]: ...
