from typing import Any, ClassVar, Self, TypeVar

from numpy.typing import ArrayLike

from bernstein._core.entry.layout import Layout
from bernstein._core.entry.types import Integer
from bernstein._core.pieces import Floats, Pieces

SameClass = TypeVar("SameClass", bound=BernsteinForm)

class BernsteinForm:
    _rank: ClassVar[int]
    _is_piecewise: ClassVar[bool]
    _family: ClassVar[type[Self]]
    __array_ufunc__: ClassVar[None]
    _pieces: Pieces
    _layout: Layout
    _extrapolate: bool | str
    def _arguments(self) -> dict[str, Any]: ...
    def _adopt(
        self, pieces: Pieces, layout: Layout, extrapolate: bool | str
    ) -> None: ...
    def _read_segment(
        self,
        value: ArrayLike,
        name: str,
        weights: Floats | None,
        domain: ArrayLike,
        axis: int,
        extrapolate: bool | str,
    ) -> None: ...
    def _like(self, pieces: Pieces, layout: Layout | None = None) -> Self: ...
    def _derived(
        self, pieces: Pieces, what: str, layout: Layout | None = None
    ) -> Self: ...
    @property
    def degree(self) -> int: ...
    @property
    def dim(self) -> int: ...
    @property
    def domain(self) -> tuple[float, float]: ...
    @property
    def batch_shape(self) -> tuple[int, ...]: ...
    @property
    def extrapolate(self) -> bool | str: ...
    def __call__(
        self,
        t: ArrayLike,
        nu: Integer = 0,
        extrapolate: bool | str | None = None,
        *,
        method: str = "auto",
        paired: bool = False,
        workers: int | None = 1,
        out: Floats | None = None,
    ) -> Floats: ...
    def derivatives(
        self,
        t: ArrayLike,
        order: Integer,
        extrapolate: bool | str | None = None,
        *,
        method: str = "auto",
        paired: bool = False,
        workers: int | None = 1,
        out: Floats | None = None,
    ) -> Floats: ...
    def taylor(
        self,
        t: ArrayLike,
        order: Integer,
        extrapolate: bool | str | None = None,
        *,
        method: str = "auto",
        paired: bool = False,
        workers: int | None = 1,
        out: Floats | None = None,
    ) -> Floats: ...
