import numpy as np
from numpy.typing import NDArray

def combine(
    points: NDArray[np.float64],
    weights: NDArray[np.float64],
    basis_values: NDArray[np.float64],
    out: NDArray[np.float64],
) -> None: ...
