"""Repeat the paper's Tables 2.1-2.4 and 3.1-3.4.

Each figure is the time of a table's first method over that of another: ours, with the
paper's in brackets. A star marks the rows whose fastest method is not the paper's.
"""

import argparse
import csv
import math
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import bernstein

from ..benchmarks.common import PAPER_PARAMETERS
from .timing import race

POLYNOMIAL = ("de_casteljau", "geometric", "keep_degree")
LOW_ORDER = ("floater", "fast_floater", "leibniz", "recurrence")
HIGH_ORDER = ("leibniz", "recurrence")
METHODS = dict.fromkeys(("2.1", "2.2", "2.3", "2.4"), POLYNOMIAL) | {
    "3.1": LOW_ORDER,
    "3.2": HIGH_ORDER,
    "3.3": LOW_ORDER,
    "3.4": HIGH_ORDER,
}


class Row(NamedTuple):
    table: str
    degree: int
    dim: int
    order: int
    curves: int
    seconds: list[float]


def paper_rows() -> Iterator[Row]:
    with Path(__file__).with_name("paper_tables.csv").open(encoding="utf-8") as lines:
        for table, *rest in csv.reader(line for line in lines if line[0] != "#"):
            seconds = [float(entry or math.inf) for entry in rest[4:]]
            yield Row(table, *map(int, rest[:4]), seconds)


def our_seconds(row: Row, sets: int) -> list[float]:
    rng = np.random.default_rng([row.degree, row.order])
    batches: list[Any] = []
    for _ in range(sets):
        points = rng.uniform(-1, 1, (row.degree + 1, row.curves, row.dim))
        if METHODS[row.table] is POLYNOMIAL:
            batches.append(bernstein.BezierCurve(points))
        else:
            weights = rng.uniform(0.01, 2, row.degree + 1)
            batches.append(bernstein.RationalBezierCurve(points, weights))

    def run(method: str) -> None:
        # taylor does the same work, and stays finite in the rows where r = n = 300.
        for batch in batches:
            batch.taylor(PAPER_PARAMETERS, row.order, method=method)

    calls = {method: partial(run, method) for method in METHODS[row.table]}
    return list(race(calls, rounds=5, seconds=0.002).values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, default=2, help="the paper has 1000 a row")
    parser.add_argument("--order", type=int, default=50, help="skip rows above this")
    options = parser.parse_args()
    rows = [row for row in paper_rows() if row.order <= options.order]
    done = 0
    for table, members in groupby(rows, lambda row: row.table):
        first, *others = METHODS[table]
        heads = "".join(f"{name:>20}" for name in others)
        print(f"\nTable {table}, against {first}\n{'n   d   r   m':>25}{heads}")
        for row in members:
            ours, theirs = our_seconds(row, options.sets), row.seconds
            ratios = [
                f"{ours[0] / ours[i]:.2f} ({theirs[0] / theirs[i]:.2f})"
                for i in range(1, len(ours))
            ]
            done += 1
            print(
                f"[{done:3}/{len(rows)}]"
                + "".join(f"{size:4}" for size in row[1:5])
                + "".join(f"{ratio:>20}" for ratio in ratios)
                + (" *" if np.argmin(ours) != np.argmin(theirs) else ""),
                flush=True,
            )


if __name__ == "__main__":
    main()
