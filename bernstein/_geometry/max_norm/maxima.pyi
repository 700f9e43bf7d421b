from bernstein._core.entry.requirements import HasPieces
from bernstein._core.entry.types import FloatOrArray, Integer

def max_norm(curve: HasPieces, nu: Integer) -> tuple[FloatOrArray, FloatOrArray]: ...
