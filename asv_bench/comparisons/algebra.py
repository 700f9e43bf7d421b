"""Roots against scipy; product, elevation and split against pantr and splinepy."""

from functools import partial

import numpy as np
import pantr.bezier
import splinepy
from scipy.interpolate import BPoly, PPoly

import bernstein

from ..benchmarks.common import paper_data
from .timing import OURS, race, report


def roots(degree: int) -> None:
    columns = paper_data(degree, 20)[0].T
    ours = [bernstein.BernsteinPolynomial(c) for c in columns]
    theirs = [BPoly(c[:, None], [0, 1], extrapolate=False) for c in columns]
    rivals = {
        OURS: lambda: [p.roots() for p in ours],
        "scipy": lambda: [
            np.sort(PPoly.from_bernstein_basis(p).roots()) for p in theirs
        ],
    }
    found = [np.concatenate(call()) for call in rivals.values()]
    np.testing.assert_allclose(*found, atol=1e-6)
    report(f"roots of 20 polynomials, degree {degree}", race(rivals), 5)


def operations(degree: int) -> None:
    column = paper_data(degree, 1)[0]
    ours = bernstein.BernsteinPolynomial(column[:, 0])
    by_pantr, by_splinepy = (
        pantr.bezier.Bezier(column),
        splinepy.Bezier([degree], column),
    )

    def elevate_by_splinepy() -> splinepy.Bezier:
        curve = by_splinepy.copy()  # it works in place
        curve.elevate_degrees([0])
        return curve

    for task, rivals in {
        "product": {
            OURS: lambda: ours * ours,
            "pantr": partial(by_pantr.multiply, by_pantr),
            "splinepy": lambda: by_splinepy * by_splinepy,
        },
        "elevation": {
            OURS: ours.elevate_degree,
            "pantr": partial(by_pantr.elevate_degree, 1),
            "splinepy": elevate_by_splinepy,
        },
        "split": {
            OURS: lambda: ours.split(0.3)[0],
            "pantr": lambda: by_pantr.split(0, 0.3)[0],
        },
    }.items():
        expected = rivals[OURS]().coefficients
        for name in list(rivals)[1:]:
            result = np.ravel(rivals[name]().control_points)
            if not np.allclose(result, expected, rtol=0, atol=1e-12):
                print(f"  {name} does not agree on the {task}, and is left out")
                del rivals[name]
        report(f"{task}, degree {degree}", race(rivals), 1)


def main() -> None:
    for degree in (5, 20):
        roots(degree)
    for degree in (3, 20, 50):
        operations(degree)
