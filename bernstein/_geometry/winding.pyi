from numpy.typing import ArrayLike

from bernstein._core.entry.requirements import HasPieces
from bernstein._core.entry.types import IntOrArray

def winding_numbers(curve: HasPieces, given_points: ArrayLike) -> IntOrArray: ...
