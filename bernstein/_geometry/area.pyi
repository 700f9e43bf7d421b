from bernstein._core.entry.requirements import HasPieces
from bernstein._core.entry.types import FloatOrArray

def area(curve: HasPieces) -> FloatOrArray: ...
