from bernstein._core.pieces import Floats, Pieces

def rising_units(
    pieces: Pieces,
) -> tuple[Floats | None, tuple[int, float, float] | None]: ...
