from typing import Any

from numpy.typing import NDArray

from bernstein._core.entry.types import FloatOrArray
from bernstein._core.pieces import Floats

class Layout:
    batch: tuple[int, ...]
    space: tuple[int, ...]
    axis: int
    def __init__(
        self, batch: tuple[int, ...], space: tuple[int, ...], axis: int
    ) -> None: ...
    def for_segments(self) -> Layout: ...
    def vectors(self, values: Floats, shape: tuple[int, ...]) -> Floats: ...
    def scalars(self, values: Floats, shape: tuple[int, ...]) -> Floats: ...
    def float_or_vectors(
        self, values: NDArray[Any], shape: tuple[int, ...]
    ) -> FloatOrArray: ...
    def float_or_scalars(
        self, values: NDArray[Any], shape: tuple[int, ...]
    ) -> FloatOrArray: ...
