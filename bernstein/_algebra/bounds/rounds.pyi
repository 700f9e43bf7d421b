from bernstein._core.pieces import Floats, Indices, Pieces

def error_bounds(
    pieces: Pieces,
    values: Floats,
    t: Floats,
    periods: Floats,
    segment: Indices,
    order: int,
) -> Floats: ...
def enclosures(pieces: Pieces, order: int, rtol: float) -> tuple[Floats, bool]: ...
def derivative_numerator(pieces: Pieces, member: int, order: int) -> Floats | None: ...
