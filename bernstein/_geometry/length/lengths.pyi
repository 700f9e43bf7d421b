from numpy.typing import ArrayLike

from bernstein._core.entry.requirements import HasPieces
from bernstein._core.entry.types import FloatOrArray

def length(
    curve: HasPieces, a: ArrayLike | None, b: ArrayLike | None, rtol: float
) -> FloatOrArray: ...
def parameter_at_length(curve: HasPieces, lengths: ArrayLike) -> FloatOrArray: ...
