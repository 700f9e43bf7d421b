import numpy as np
from numpy.typing import NDArray

def multiply_columns(
    a: NDArray[np.float64], b: NDArray[np.float64], tilt: float = 0
) -> NDArray[np.float64]: ...
