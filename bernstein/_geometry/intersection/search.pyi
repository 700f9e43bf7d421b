from bernstein._core.entry.requirements import HasPieces
from bernstein._core.pieces import Floats

def intersections(
    curve: HasPieces,
    other: HasPieces | None,
    given_tolerance: float | None,
    most_spans: int,
) -> tuple[Floats, Floats, Floats]: ...
