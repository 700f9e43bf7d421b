import numpy as np
from numpy.typing import NDArray

from bernstein._geometry.intersection.search import _Arrays, _Floats

def distances(
    first: _Arrays, second: _Arrays, members: NDArray[np.intp]
) -> tuple[_Floats, _Floats]: ...
