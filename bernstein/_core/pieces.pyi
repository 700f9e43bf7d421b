from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

class Pieces:
    points: Floats
    weights: Floats | None
    breaks: Floats
    degree: int
    segments: int
    members: int
    dim: int
    def __init__(
        self, points: Floats, weights: Floats | None, breaks: Floats
    ) -> None: ...
    def lock(self) -> Pieces: ...
    def fits_doubles(self) -> bool: ...
    def weight_spread(self) -> float: ...
    def member(self, index: int) -> Pieces: ...

def make_read_only(array: Floats | None) -> None: ...
