from bernstein._core.pieces import Floats, Indices, Pieces

def invert(
    pieces: Pieces,
    units: Floats,
    y: Floats,
    repeats: int,
    members: Indices | None,
    is_polynomial: bool,
) -> Floats: ...
