import numpy as np
from numpy.typing import NDArray

DOUBLE_BITS: int
HEAD_BITS: int
SAMPLED_SPREAD_BITS: int

class NormalisedCurves:
    points: NDArray[np.float64] | None
    weights: NDArray[np.float64] | None
    breaks: NDArray[np.float64] | None
    spread_bits: int
    closeness_bits: int
    vanishing_order: int
    def __init__(
        self,
        points: NDArray[np.float64],
        weights: NDArray[np.float64] | None,
        breaks: NDArray[np.float64],
    ) -> None: ...
    def traits(self, top: int) -> tuple[int, ...]: ...
    @staticmethod
    def basis(degree: int) -> NormalisedCurves: ...
