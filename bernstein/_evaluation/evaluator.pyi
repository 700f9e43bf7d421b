from numpy.typing import ArrayLike

from bernstein._core.pieces import Floats, Indices, Pieces

class Evaluator:
    def __init__(
        self,
        points: Floats,
        weights: Floats | None,
        breaks: Floats,
    ) -> None: ...
    @property
    def true_degree(self) -> int: ...
    @property
    def cached_bytes(self) -> int: ...

def basis_evaluator(degree: int, breaks: ArrayLike) -> Evaluator: ...
def basis_values(degree: int, t: Floats, order: int = 0) -> Floats: ...
def evaluator_of(pieces: Pieces) -> Evaluator: ...
def evaluate(
    pieces: Pieces,
    t: Floats,
    first: int = 0,
    last: int | None = None,
    extrapolate: bool | str = True,
    segment: Indices | None = None,
    member: Indices | None = None,
) -> Floats: ...
