from bernstein._core.pieces import Floats

def fit_cubics(
    points: Floats, tolerance: float, closed: bool, corner_angle: float
) -> Floats: ...
