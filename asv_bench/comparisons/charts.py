"""The look of the documentation's charts, and where they go."""

from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

FOLDER = Path(__file__).parents[2] / "docs" / "measured"
NAMES = (
    "compensated", "de_casteljau", "geometric", "keep_degree", "floater",
    "fast_floater", "recurrence", "leibniz", "bezier", "BPoly", "BSpline", "pantr",
    "splinepy",
)  # fmt: skip

matplotlib.rcParams.update(
    {
        "axes.spines.right": False,
        "axes.spines.top": False,
        "font.size": 9,
        "legend.frameon": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "bernstein",
    }
)


def colour(name: str) -> str:
    return f"C{NAMES.index(name) % 10}" if name in NAMES else "black"


def new_figure(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def save(figure: Figure, name: str) -> None:
    figure.savefig(FOLDER / name, metadata={"Date": None, "Creator": None})
    print(f"wrote {FOLDER / name}")
