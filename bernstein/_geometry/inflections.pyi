from bernstein._core.entry.requirements import HasPieces
from bernstein._core.pieces import Floats

def find_inflections(curve: HasPieces) -> Floats: ...
