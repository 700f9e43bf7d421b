from numpy.typing import ArrayLike

from bernstein._core.entry.layout import Layout
from bernstein._core.pieces import Floats

UNIT_DOMAIN: tuple[float, float]

def read_domain(domain: ArrayLike) -> Floats: ...
def read_points(
    value: ArrayLike, name: str, axis: int, spatial: bool
) -> tuple[Floats, Layout]: ...
