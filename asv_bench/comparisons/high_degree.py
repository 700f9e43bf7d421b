"""How the time of a Bernstein sum grows with its degree."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..benchmarks.common import paper_curve
from .charts import colour, new_figure, save
from .timing import OURS, race, report_cost

SHUFFLED = np.random.default_rng(0).uniform(size=10_000)
# With the most that a hundred times the degree may cost.
PARAMETERS = {
    "one t": (np.array(0.37), 6),
    "500 t": (SHUFFLED[:500], 15),
    "10,000 t": (SHUFFLED, 15),
}


def sum_at(kind: str, degree: int, order: int, t: np.ndarray) -> Callable[[], object]:
    return partial(paper_curve(kind, degree, 1).derivatives, t, order)


def growth(kind: str, order: int, low: int, high: int, name: str, limit: int) -> None:
    t = PARAMETERS[name][0]
    rivals = {
        OURS: sum_at(kind, high, order, t),
        f"degree {low:,}": sum_at(kind, low, order, t),
    }
    report_cost(f"{kind} ({high},1,{order}), {name}", race(rivals), limit)


def main() -> None:
    for kind, order in [("polynomial", 0), ("rational", 2)]:
        growth(kind, order, 400, 1_500, "500 t", 3)
        for low in (1_000, 10_000):
            for name, (_, limit) in PARAMETERS.items():
                growth(kind, order, low, 100 * low, name, limit)


def draw() -> None:
    t = np.linspace(0, 1, 500)
    degrees = np.geomspace(10, 1e6, 26).round().astype(int).tolist()
    figure, axes = new_figure(1, 1, (6.5, 4))
    for method, highest in [("de_casteljau", 1e3), ("geometric", 1e5), ("auto", 1e6)]:
        calls = {
            str(n): partial(paper_curve("polynomial", n, 1), t, method=method)
            for n in degrees
            if n <= highest
        }
        times = [seconds / len(t) * 1e9 for seconds in race(calls).values()]
        axes.loglog(degrees[: len(times)], times, color=colour(method), label=method)
    axes.set(xlabel="degree", ylabel="nanoseconds for one parameter")
    axes.legend()
    save(figure, "degree.svg")
