from bernstein._core.entry.requirements import HasPieces
from bernstein._core.pieces import Pieces

def offset_curve(
    curve: HasPieces, given_distance: float, tolerance: float | None
) -> Pieces: ...
