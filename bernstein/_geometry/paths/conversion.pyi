from typing import Any

from bernstein._core.pieces import Floats, Pieces

def contour_pieces(
    start: Any, drawn: list[tuple[tuple[Any, ...], float | None]], closed: bool
) -> Pieces: ...
def simplest_forms(pieces: Pieces) -> list[tuple[str, list[float]] | None]: ...
def near_cubics(
    pieces: Pieces, segments: list[int], tolerance: float | None
) -> list[Floats]: ...
