"""The area of a surface, by Gauss-Legendre rules on ever smaller rectangles."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from bernstein._core.pieces import Floats
from bernstein._multivariate import triangles
from bernstein._multivariate.control_net import ControlNet
from bernstein._multivariate.evaluation.plans import (
    SCRATCH,
    PartialsPlan,
    partials_at,
    plan_to_order,
)
from bernstein._multivariate.fundamental_forms import sum_area_elements

FINE, COARSE = 18, 13
# One surface gets about this many multiply-adds: a few seconds.
BUDGET = 5e9
# Weights of ratio r can crowd much of a surface into a strip of width 1 / r along an
# edge of its domain. The outermost node lies about this factor closer to a cell's edge
# than the cell is wide, so the rules can miss a strip that is narrower still.
RESOLUTION = 256.0


class Chart(NamedTuple):
    """Maps (u, v) in the unit square to (u (size + a v), v (size + b u))."""

    size: float
    a: float = 0
    b: float = 0


# By whether a net is triangular: its whole domain, and the share that lies nearest to
# the corner (0, 0). A whole triangle is a square whose top edge is drawn into a corner.
WHOLE = {False: Chart(1), True: Chart(1, -1)}
CORNER = {False: Chart(1 / 2), True: Chart(1 / 2, -1 / 6, -1 / 6)}


@cache
def _rules() -> tuple[Floats, Floats]:
    """Nodes in the unit square, and three rules on them, as (nodes, 3): fine in both
    variables, and coarse in the first or in the second."""
    gauss = {n: np.polynomial.legendre.leggauss(n) for n in (FINE, COARSE)}
    nodes, weights = [], []
    for rule, counts in enumerate([(FINE, FINE), (COARSE, FINE), (FINE, COARSE)]):
        (u, across), (v, along) = (gauss[n] for n in counts)
        nodes.append(np.stack(np.meshgrid(u, v, indexing="ij"), -1).reshape(-1, 2))
        weights.append(np.outer(np.outer(across, along) / 4, np.eye(3)[rule]))
    return (np.concatenate(nodes) + 1) / 2, np.concatenate(weights)


def areas(net: ControlNet, rtol: float) -> tuple[Floats, bool]:
    """The area of each member, and whether all reached `rtol`."""
    net, exponents = net.in_unit_size()
    results, reached = np.empty(net.members), True
    step = max(SCRATCH // (3 * len(_rules()[0]) * net.dim), 1)
    chart, whole = WHOLE[net.triangular], np.array([[(0.0, 0.0), (1.0, 1.0)]])
    for first in range(0, net.members, step):
        # Most members need no more than one cell, which they can share.
        part = net.select(first, step)
        sums = _integrate(plan_to_order(part, 1), chart, whole)[0]
        results[first : first + step] = sums[:, 0]
        is_short = _errors(sums).sum(axis=1) > _allowance(sums, rtol)
        is_steep = part.weight_ratios() > RESOLUTION
        for k in np.flatnonzero(is_short | is_steep).tolist():
            member = part.select(k)
            if is_steep[k]:
                results[first + k], is_done = _from_corners(member, rtol)
            else:
                results[first + k], is_done = _refine(member, chart, whole, rtol, 1)
            reached &= is_done
    with np.errstate(over="ignore"):
        return np.ldexp(results, 2 * exponents), reached


def _from_corners(net: ControlNet, rtol: float) -> tuple[float, bool]:
    """Start with cells that narrow towards the edges. Parameters are only fine enough
    for those near zero, so each corner in turn is brought to (0, 0)."""
    count = math.ceil(math.log(net.weight_ratio(), RESOLUTION))
    cuts = np.append(0, RESOLUTION ** np.arange(1 - count, 1))
    strips = np.c_[cuts[:-1], np.diff(cuts)]
    cells = np.stack(np.broadcast_arrays(strips[:, None], strips), axis=-1)
    chart, cells = CORNER[net.triangular], cells.reshape(-1, 2, 2)
    parts = [_refine(turned, chart, cells, rtol, 1 / 4) for turned in _turns(net)]
    return sum(area for area, _ in parts), all(is_done for _, is_done in parts)


def _turns(net: ControlNet) -> Iterator[ControlNet]:
    """The same weighted surface, with each of its corners first."""
    assert net.weights is not None
    n = net.degree[0]
    points, weights = net.points, net.weights
    for _ in range(3 if net.triangular else 4):
        yield net.holding(points, weights)
        if net.triangular:
            i, j = triangles.indices(n)
            order = triangles.position(n, n - i - j, i)
            points, weights = points[order], weights[order]
        else:
            points, weights = np.rot90(points), np.rot90(weights)


def _errors(sums: Floats) -> Floats:
    """Those of the coarse rule in each variable, which overstate the fine rule's."""
    return np.abs(sums[:, 1:3] - sums[:, :1])


def _allowance(sums: Floats, rtol: float) -> Floats:
    """Where the area cancels, nothing is finer than the rounding of |S_u| |S_v|."""
    return rtol * np.abs(sums[:, 0]) + 2.0**-48 * sums[:, 3]


def _refine(
    net: ControlNet, chart: Chart, cells: Floats, rtol: float, share: float
) -> tuple[float, bool]:
    """Halve the worst cells, each across the variable that has the larger error,
    within this share of the budget."""
    plan = plan_to_order(net, 1)
    assert plan.nets is not None
    sums = _integrate(plan, chart, cells)[:, 0]
    cells_left = max(share * BUDGET / ((plan.nets.cost + 200) * len(_rules()[0])), 16)
    while True:
        errors, total = _errors(sums), sums.sum(axis=0, keepdims=True)
        allowed, each = _allowance(total, rtol)[0], errors.sum(axis=1)
        if each.sum() <= allowed or cells_left <= 0:
            return float(total[0, 0]), bool(each.sum() <= allowed)
        worst = ~(each < max(allowed / len(each), each.max() / 64))
        across = np.eye(2)[errors[worst].argmax(axis=1)]
        low, high = cells[worst], cells[worst]
        low[:, 1] *= 1 - across / 2
        high[:, 1] = low[:, 1]
        high[:, 0] += across * low[:, 1]
        halves = np.concatenate([low, high])
        cells = np.concatenate([cells[~worst], halves])
        finer = _integrate(plan, chart, halves)[:, 0]
        sums = np.concatenate([sums[~worst], finer])
        cells_left -= len(halves)


def _integrate(plan: PartialsPlan, chart: Chart, cells: Floats) -> Floats:
    """For cells of (corner, size), the three rules' sums and the integral of
    |S_u| |S_v|, as (cells, members, 4)."""
    nodes, rules = _rules()
    sums = np.empty((len(cells), plan.values[0], 4))
    for start in range(0, len(cells), 16):
        own = cells[start : start + 16]
        x = own[:, :1] + own[:, 1:] * nodes
        u, v = x[..., 0], x[..., 1]
        across, along = chart.size + chart.a * v, chart.size + chart.b * u
        jacobians = chart.size * (across + along - chart.size)
        jacobians *= own[:, 1].prod(axis=1)[:, None]
        u *= across
        v *= along
        partials = partials_at(plan, x)
        sum_area_elements(partials, jacobians, rules, sums[start : start + 16])
    return sums
