from numpy.typing import ArrayLike

from bernstein._core.entry.layout import Layout
from bernstein._core.entry.types import Integer
from bernstein._core.pieces import Floats
from bernstein._evaluation.evaluator import Evaluator

class Caller:
    def __init__(
        self,
        evaluator: Evaluator,
        layout: Layout,
        extrapolate: bool | str,
        allow_periodic: bool,
    ) -> None: ...
    def value(
        self,
        t: ArrayLike,
        nu: Integer,
        extrapolate: bool | str | None,
        method: str,
        paired: bool,
        workers: int | None,
        out: Floats | None,
    ) -> Floats: ...
    def derivatives(
        self,
        t: ArrayLike,
        order: int,
        taylor: bool,
        extrapolate: bool | str | None,
        method: str,
        paired: bool,
        workers: int | None,
        out: Floats | None,
    ) -> Floats: ...
