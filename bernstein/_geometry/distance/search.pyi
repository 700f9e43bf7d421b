from bernstein._core.entry.requirements import HasPieces
from bernstein._core.entry.types import FloatOrArray
from bernstein._core.pieces import Floats

def distances(curve: HasPieces, other: HasPieces) -> tuple[Floats, FloatOrArray]: ...
