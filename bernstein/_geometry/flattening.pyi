from bernstein._core.entry.requirements import HasPieces
from bernstein._core.pieces import Floats

def flatten(curve: HasPieces, given_tolerance: float) -> Floats: ...
