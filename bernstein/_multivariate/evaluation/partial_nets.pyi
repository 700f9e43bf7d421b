from typing import Any

import numpy as np
from numpy.typing import NDArray

class PartialNets:
    nbytes: int
    @property
    def cost(self) -> float: ...
    def __init__(
        self,
        kernels: object,
        net: Any,
        orders: NDArray[np.intp],
        hidden: int,
        method: int,
        precise: bool,
        width: int,
        extrapolate: bool,
        lead: tuple[int, ...],
        values: tuple[int, ...],
        first_block: int,
        blocks: int,
    ) -> None: ...
    def at_usual_points(self, x: object) -> NDArray[np.float64] | None: ...
    def at_points(
        self,
        x: NDArray[np.float64],
        out: NDArray[np.float64],
        offset: int = 0,
        shared: bool = False,
    ) -> int: ...
    def on_grid(
        self,
        axes: tuple[NDArray[np.float64], ...],
        out: NDArray[np.float64],
        offset: int,
        scratch: float,
    ) -> int: ...
    def on_usual_grid(
        self, axes: tuple[object, ...], scratch: float
    ) -> NDArray[np.float64] | None: ...
