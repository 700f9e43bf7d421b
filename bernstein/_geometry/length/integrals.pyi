from bernstein._core.pieces import Floats

def lengths(
    points: Floats,
    weights: Floats | None,
    breaks: Floats,
    a: Floats | None,
    b: Floats | None,
    rtol: float,
    out: Floats,
) -> bool: ...
def parameters_at(
    points: Floats,
    weights: Floats | None,
    breaks: Floats,
    s: Floats,
    out: Floats,
    totals: Floats,
) -> bool: ...
def twice_segment_areas(
    points: Floats, weights: Floats | None, breaks: Floats, out: Floats
) -> bool: ...
