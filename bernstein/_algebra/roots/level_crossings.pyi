from bernstein._core.pieces import Floats, Pieces

def solve(
    pieces: Pieces,
    coordinate: int,
    value: float,
    is_curve: bool = True,
    batch: tuple[int, ...] = (),
) -> Floats: ...
