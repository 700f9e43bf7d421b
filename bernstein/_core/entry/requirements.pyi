from typing import Protocol

from bernstein._core.entry.layout import Layout
from bernstein._core.pieces import Pieces

class HasPieces(Protocol):
    _pieces: Pieces
    _layout: Layout
    _extrapolate: bool | str

def pieces_for(
    curve: HasPieces,
    query: str,
    least_dim: int = ...,
    most_dim: int = ...,
    highest_degree: int = ...,
) -> Pieces: ...
def one_to_search(
    curve: HasPieces, query: str, least_dim: int = ..., most_dim: int = ...
) -> Pieces: ...
def need_polynomial(curve: HasPieces, what: str, advice: str) -> None: ...
