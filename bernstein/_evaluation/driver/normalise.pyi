import numpy as np
from numpy.typing import NDArray

DOUBLE_BITS: int
HEAD_BITS: int
SAMPLED_SPREAD_BITS: int
LONGEST_CHAIN: int

class NormalisedCurves:
    def __init__(
        self,
        points: NDArray[np.float64],
        weights: NDArray[np.float64] | None,
        breaks: NDArray[np.float64],
    ) -> None: ...
    def traits(self, top: int) -> tuple[int, ...]: ...
    @staticmethod
    def basis(degree: int) -> NormalisedCurves: ...
