import numpy as np
from numpy.typing import NDArray

def scheme_steps(
    points: NDArray[np.float64],
    weights: NDArray[np.float64] | None,
    breaks: NDArray[np.float64],
    t: NDArray[np.float64],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
