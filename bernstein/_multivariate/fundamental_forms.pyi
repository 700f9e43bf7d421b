from bernstein._core.pieces import Floats

def apply_fundamental_forms(
    quantity: int, partials: Floats, threshold: float, out: Floats
) -> list[int]: ...
def sum_area_elements(
    partials: Floats, jacobians: Floats, rules: Floats, out: Floats
) -> None: ...
