from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bernstein._evaluation.evaluator import Evaluator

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
    @staticmethod
    def basis(degree: int) -> Pieces: ...
    def lock(self) -> Pieces: ...
    def fits_doubles(self) -> bool: ...
    def member(self, index: int) -> Pieces: ...
    def evaluator(self) -> Evaluator: ...
    def evaluate(
        self,
        t: Floats,
        first: int = 0,
        last: int | None = None,
        extrapolate: bool | str = True,
        *,
        taylor: bool = False,
        method: str = "auto",
        segment: Indices | None = None,
        member: Indices | None = None,
    ) -> Floats: ...
