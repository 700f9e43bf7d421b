import numpy as np
from numpy.typing import ArrayLike, NDArray

class Evaluator:
    def __init__(
        self,
        points: NDArray[np.float64],
        weights: NDArray[np.float64] | None,
        breaks: NDArray[np.float64],
    ) -> None: ...
    @property
    def spread_bits(self) -> int: ...
    @property
    def true_degree(self) -> int: ...
    @property
    def cached_bytes(self) -> int: ...

def basis_evaluator(degree: int, breaks: ArrayLike) -> Evaluator: ...
