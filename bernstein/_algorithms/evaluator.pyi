import numpy as np
from numpy.typing import NDArray

from bernstein._kernels.normalise import NormalisedCurves

class Evaluator:
    def __init__(self, source: NormalisedCurves) -> None: ...
    @property
    def cached_bytes(self) -> int: ...
    def fill(
        self,
        out: NDArray[np.float64],
        t: NDArray[np.float64],
        first: int,
        last: int,
        taylor: bool,
        method: str,
        extrapolate: bool | str,
        segment: NDArray[np.intp] | None,
        member: NDArray[np.intp] | None,
    ) -> int: ...
