from numpy.typing import ArrayLike

from bernstein._core.entry.requirements import HasPieces
from bernstein._core.entry.types import FloatOrArray
from bernstein._core.pieces import Floats

def nearest_points(
    curve: HasPieces, given_points: ArrayLike
) -> tuple[FloatOrArray, Floats, FloatOrArray]: ...
