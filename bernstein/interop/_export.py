"""Curves as drawing commands, each segment in its simplest exact form."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from bernstein._algebra.products.product import elevate_columns
from bernstein._core.entry import checks
from bernstein._core.entry.requirements import one_to_search
from bernstein._core.numbers.scaling import EPSILON
from bernstein._core.pieces import Floats, Pieces
from bernstein._curves.base import BernsteinForm
from bernstein._curves.curve import Curve
from bernstein._evaluation.evaluator import evaluate
from bernstein._geometry.closure import gaps, widest_gap
from bernstein._geometry.paths import ellipses
from bernstein._geometry.paths.conversion import near_cubics, simplest_forms
from bernstein._geometry.paths.ellipses import Conic

# One of SVG's letters M, L, Q, C, A and Z, and its numbers. Z has those of the start.
Command = tuple[str, list[float]]
# A segment as a command, as parts of an ellipse, or as the cubics that approximate it.
Form = Command | list[Conic] | Floats


def commands(
    curves: Curve | Iterable[Curve], tolerance: float | None, arcs: bool, close: bool
) -> Iterator[Command]:
    if tolerance is not None:
        tolerance = checks.positive_number(tolerance, "tolerance")
    arcs, close = checks.flag(arcs, "arcs"), checks.flag(close, "close")
    for curve in checks.curve_list(curves, BernsteinForm):
        pieces = one_to_search(curve, "export", 2, 2)
        forms = _forms(pieces, arcs, tolerance)
        widest = widest_gap(pieces)
        cuts = {0, pieces.segments, *(i + 1 for i in gaps(pieces))}
        for first, stop in pairwise(sorted(cuts)):
            start = pieces.points[0, first, 0].tolist()
            end = pieces.points[-1, stop - 1, 0].tolist()
            yield "M", start
            yield from _stroke(forms[first:stop], tolerance)
            if close and max(abs(start[0] - end[0]), abs(start[1] - end[1])) <= widest:
                yield "Z", start


def _forms(pieces: Pieces, arcs: bool, tolerance: float | None) -> list[Form]:
    forms: list[Any] = simplest_forms(pieces)
    if arcs and pieces.weights is not None:
        slack = 4 * pieces.degree * EPSILON * np.abs(pieces.points).max()
        for i, form in enumerate(forms):
            if form is None:
                segment = Pieces(
                    pieces.points[:, [i]], pieces.weights[:, [i]], np.arange(2.0)
                )
                forms[i] = _elliptical_parts(segment, slack) or None
    if inexact := [i for i, form in enumerate(forms) if form is None]:
        found = near_cubics(pieces, inexact, tolerance)
        for i, cubics in zip(inexact, found, strict=True):
            forms[i] = cubics
            cubics[-1, -2:] = pieces.points[-1, i, 0]  # even if scaling has rounded it
    return forms


def _stroke(forms: list[Any], tolerance: float | None) -> Iterator[Command]:
    for kind, run in groupby(forms, type):
        if kind is tuple:
            yield from run
        elif kind is list:
            yield from _arcs([conic for parts in run for conic in parts], tolerance)
        else:
            yield from _cubics(np.concatenate(list(run)))


def _cubics(rows: Floats) -> Iterator[Command]:
    if not np.isfinite(rows).all():
        raise ValueError("the cubics for this curve do not fit a double; scale it")
    return (("C", row) for row in rows.tolist())


def _arcs(conics: list[Conic], tolerance: float | None) -> Iterator[Command]:
    """One command takes as many equal parts of an ellipse as a reader would make."""
    slack = 64 * EPSILON * max(max(abs(c.start), abs(c.control)) for c in conics)
    done = 0
    while done < len(conics):
        ahead = conics[done : done + 4]
        if len(ahead) == 4 and abs(ahead[3].end - ahead[0].start) <= slack:
            del ahead[2:]  # an arc cannot end at its start, so a full turn takes two
        while (shape := ellipses.shape_of(ahead, slack)) is None and len(ahead) > 1:
            ahead.pop()
        done += len(ahead)
        if shape is not None:
            yield "A", [*map(float, shape), ahead[-1].end.real, ahead[-1].end.imag]
        else:
            points = np.array(ahead[0][:3], complex).view(float).reshape(3, 1, 1, 2)
            weights = np.reshape([1, ahead[0].weight, 1], (3, 1, 1))
            conic = Pieces(points, weights, np.arange(2.0))
            yield from _cubics(near_cubics(conic, [0], tolerance)[0])


@np.errstate(all="ignore")
def _elliptical_parts(segment: Pieces, slack: float) -> list[Conic]:
    """One rational segment as arcs of at most a quarter turn, or none."""
    assert segment.weights is not None
    points, weights = segment.points[:, 0, 0], segment.weights[:, 0]
    weights = weights / weights.max()
    # If it is a quadratic of raised degree, its first step gives that one's middle row.
    n, lifted = segment.degree, np.hstack([(points - points[0]) * weights, weights])
    lowered = lifted[[0, 1, n]]
    lowered[1] += (lifted[1] - lifted[0]) * (n / 2 - 1)
    miss = np.abs(elevate_columns(lowered, n - 2) - lifted) if n > 2 else np.zeros(3)
    if not (miss <= (slack, slack, 4 * n * EPSILON)).all() or lowered[1, 2] <= 0:
        # A curve of degree n that shares 2n + 1 points with an ellipse lies on it.
        samples = evaluate(segment, np.linspace(0, 1, 4 * n + 1))[0, :, 0]
        samples[[0, -1]] = points[[0, -1]]
        return ellipses.conics_through(samples, 4 * slack)
    (_, _, first), (x, y, middle), (_, _, last) = lowered.tolist()
    start, end = complex(*points[0]), complex(*points[-1])
    weight = middle / math.sqrt(first) / math.sqrt(last)
    conic = Conic(start, start + complex(x, y) / middle, end, weight)
    if weight >= 1:  # a hyperbola
        return []
    return [conic] if weight > math.sqrt(0.5) - 1e-10 else ellipses.halves(conic)
