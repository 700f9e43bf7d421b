import numpy as np
from numpy.typing import NDArray

def invert(
    points: NDArray[np.float64],
    weights: NDArray[np.float64] | None,
    breaks: NDArray[np.float64],
    units: NDArray[np.float64],
    y: NDArray[np.float64],
    repeats: int,
    members: NDArray[np.intp] | None,
) -> NDArray[np.float64]: ...
