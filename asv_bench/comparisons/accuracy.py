"""Chart the scaled error of each method and peer, for the documentation.

Run ``python -m asv_bench.comparisons.accuracy``. The reference is exact arithmetic.
"""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from tests.exact import exact_table, paper_curve, worst_errors

from .charts import colour, new_figure, save
from .evaluation import our_curve
from .peers import PEERS, peers_for

T = np.array([0, 3, 100, 300, 512, 700, 1000, 1024]) / 1024
METHODS = {
    False: ("auto", "compensated", "de_casteljau", "geometric", "keep_degree"),
    True: (
        "auto", "compensated", "de_casteljau", "floater", "fast_floater", "recurrence",
        "leibniz",
    ),
}  # fmt: skip
DEGREES, LOW_ORDER = (2, 5, 10, 20, 50, 100, 200, 500, 1000, 1500), 2
HIGH_DEGREE = {False: 100, True: 50}
# splinepy's rational derivatives take time exponential in the order.
SPLINEPY_RATIONAL_ORDER = 10
# Results that are not finite, or wrong beyond this, are drawn along the top.
TOP = 1e4


def errors_by_order(rational: bool, degree: int, order: int) -> dict[str, np.ndarray]:
    points, weights = paper_curve(degree)
    weights = weights if rational else None
    curve = our_curve(points, weights)
    contenders: dict[str, Callable] = {
        name: partial(curve.derivatives, order=order, method=name)
        for name in METHODS[rational]
        if order <= 2 or "floater" not in name
    }
    for name, peer in peers_for(degree).items():
        capped = rational and name == "splinepy"
        top = min(order, SPLINEPY_RATIONAL_ORDER) if capped else order
        contenders[name] = peer(points, weights, top)
    exact = exact_table(points, T, order, weights)
    errors = {}
    for name, evaluate in contenders.items():
        with warnings.catch_warnings(action="ignore"):
            try:
                errors[name] = worst_errors(evaluate(T), exact)
            except OverflowError:
                errors[name] = np.full(order + 1, np.inf)
    worst = ", ".join(f"{name} {value.max():.0e}" for name, value in errors.items())
    kind = "rational" if rational else "polynomial"
    print(f"{kind}, degree {degree}, orders to {order}: {worst}", flush=True)
    return errors


def main() -> None:
    figure, rows = new_figure(2, 2, (9, 7), sharey=True)
    for rational, (by_degree, by_order) in zip((False, True), rows, strict=True):
        kind, degree = "Rational" if rational else "Polynomial", HIGH_DEGREE[rational]
        low = [errors_by_order(rational, n, LOW_ORDER) for n in DEGREES]
        high = errors_by_order(rational, degree, degree)
        for name in low[0]:
            style = {"color": colour(name), "linestyle": ":" if name in PEERS else "-"}
            style["linewidth"] = 2.5 if name == "auto" else 1.3
            worst = np.clip([e[name].max() for e in low if name in e], 1e-18, TOP)
            by_degree.loglog(DEGREES[: len(worst)], worst, label=name, **style)
            if name in high:
                by_order.semilogy(np.clip(high[name], 1e-18, TOP), **style)
        by_degree.set(
            title=f"{kind}, orders 0 to {LOW_ORDER}",
            xlabel="degree",
            ylabel="scaled error",
        )
        by_order.set(title=f"{kind}, degree {degree}", xlabel="order")
        handles = by_degree.get_legend_handles_labels()
        by_order.legend(*handles, loc="center left", bbox_to_anchor=(1, 0.5))
        for axes in (by_degree, by_order):
            axes.axhline(1e-12, color="0.6", linewidth=0.8, zorder=0)
    save(figure, "accuracy.svg")


if __name__ == "__main__":
    main()
