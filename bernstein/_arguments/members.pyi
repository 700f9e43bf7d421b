from bernstein._core.pieces import Floats

def select_by_numbers(
    batch: tuple[int, ...], index: object, points: Floats, weights: Floats | None
) -> tuple[Floats, Floats | None, tuple[int, ...]] | None: ...
