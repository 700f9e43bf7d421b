"""Plans and runs the evaluation of partial derivatives."""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import cache, partial
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

import numpy as np

from bernstein._core.instruction_set import kernel
from bernstein._core.pieces import Floats
from bernstein._core.probes import is_plain
from bernstein._evaluation.threads import run_together
from bernstein._multivariate.control_net import ControlNet
from bernstein._multivariate.evaluation.partial_nets import PartialNets

Orders: TypeAlias = tuple[int, ...]

# In the order of the kernel's `NetMethod`.
METHODS = ("auto", "de_casteljau", "geometric")

# A scaled error is a few roundings of 1.1e-16 times the `magnification`. Up to the
# first limit, doubles therefore reach 1e-12; up to the second, double-double reaches
# 1e-10.
MAGNIFICATION_IN_DOUBLES = 2.0**10
MAGNIFICATION_IN_DOUBLE_DOUBLE = 2.0**70

# Working arrays, and the nets of a large batch, are made this many doubles at a time.
SCRATCH = 1 << 19
# A thread takes about this many multiply-adds at a time: some tens of milliseconds.
TASK_COST = 1e8
# Below this many for each, starting a thread costs more than it saves.
THREAD_COST = 2e6


@cache
def graded_orders(variables: int, order: int) -> tuple[Orders, ...]:
    """(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), ... up to this total order."""
    return tuple(
        tuple(map(axes.count, range(variables)))
        for total in range(order + 1)
        for axes in combinations_with_replacement(range(variables), total)
    )


def magnification(net: ControlNet, orders: Orders, weight_ratio: float) -> float:
    """About how much larger the terms of this partial can be than Σ|φ^(orders)|.

    The k-th differences of a net of degree n reach 2^k n! / (n - k)!, whereas the
    derivatives of the basis sum to only 2^k sqrt(k! n! / (n - k)!), as Krawtchouk
    polynomials do. The quotient is sqrt(C(n, k)). With weights, a heavy control point's
    basis function is nearly constant, and its terms cancel by the ratio of the weights.
    """
    result = weight_ratio if any(orders) else 1.0
    by_variable = (sum(orders), 0) if net.triangular else orders
    for n, k in zip(net.degree, by_variable, strict=True):
        # The quotient rule uses all lower orders too.
        k = k if weight_ratio == 1 else min(k, n // 2)
        result *= math.sqrt(math.comb(n, k))
    if weight_ratio > 1 and sum(orders) > 2:
        # Its recurrence lets an error grow faster than the derivatives do.
        result *= 3.0 ** sum(orders)
    return result


def _may_cancel(net: ControlNet, orders: Orders) -> bool:
    """Whether the quotient rule can lose more than `magnification` allows for.

    Past the degree, a derivative is what the weights add to zero, and smooth weights
    can make that arbitrarily small.
    """
    assert net.weights is not None
    if sum(orders) > 2:
        return True
    if net.triangular:
        return sum(orders) > net.degree[0]
    for axis, n in enumerate(net.degree):
        # Along a ruling, S_uu is -2 S_u w_u / w. It is as accurate as S_u, unless w_u
        # is a sum of terms with both signs.
        if (n, orders[axis]) == (1, 2):
            slopes = np.diff(net.weights, axis=axis)
            return bool(((slopes > 0).any((0, 1)) & (slopes < 0).any((0, 1))).any())
    return False


class PartialsPlan:
    """How some partials of one net are evaluated.

    Parameters
    ----------
    orders : tuple of tuple of int
        Those wanted. With weights, either one partial or all of `graded_orders`.
    lead, values : tuple of int
        The axes that a result has before and after those of the points.
    precise : bool
        Work in double-double, even if doubles would keep the accuracy promise.
    for_grid : bool
        Keep all coordinates in one block, as the sums over grid lines need.
    """

    def __init__(
        self,
        net: ControlNet,
        orders: tuple[Orders, ...],
        method: str = "auto",
        extrapolate: bool = True,
        lead: tuple[int, ...] = (),
        values: tuple[int, ...] = (),
        *,
        precise: bool = False,
        for_grid: bool = False,
    ) -> None:
        ratio, hidden = net.weight_ratio(), 0
        worst = max(magnification(net, each, ratio) for each in orders)
        self.inaccurate = worst > MAGNIFICATION_IN_DOUBLE_DOUBLE
        precise |= worst > MAGNIFICATION_IN_DOUBLES
        if ratio > 1:
            precise |= any(_may_cancel(net, each) for each in orders)
            if len(orders) == 1:
                orders = tuple(np.ndindex(*(k + 1 for k in orders[0])))
                hidden = len(orders) - 1
            width = net.dim
        else:
            net, columns = net._replace(weights=None), net.members * net.dim
            width = next(w for w in (3, 2, 1) if columns % w == 0)
            if for_grid and not precise:
                width = max(columns, 1)
        self._net, self.lead, self.values = net, lead, values
        self._width, self._blocks = width, net.members * net.dim // width
        # The nets of so many blocks are made together.
        size = len(orders) * math.prod(net.shape) * (width + 1)
        self._run = max(4 * SCRATCH // size, 1)
        self._make_nets: Callable[[int, int], PartialNets] = partial(
            PartialNets,
            kernel("_multivariate.evaluation.partials").KERNELS,
            *(net, np.array(orders, np.intp), hidden, METHODS.index(method), precise),
            *(width, extrapolate, lead, values),
        )
        # The nets of all blocks, unless they are too large to hold at once.
        is_small = 0 < self._blocks <= self._run
        self.nets = self._make_nets(0, self._blocks) if is_small else None

    def _each_run(self) -> Iterator[tuple[PartialNets, int]]:
        """Nets, and the first coordinate that they give."""
        for first in range(0, self._blocks, self._run):
            count = min(self._run, self._blocks - first)
            yield self.nets or self._make_nets(first, count), first * self._width

    def at_points(self, x: np.ndarray[Any, Any], out: Floats, workers: int = 1) -> bool:
        """Fill the plain array `out` from real points; True if a result overflowed."""
        variables, columns = self._net.variables, self._net.members * self._net.dim
        count = x.size // variables
        overflows: list[int] = []
        flat = x.reshape(-1) if x.flags.c_contiguous else x.flat

        def task(nets: PartialNets, offset: int, start: int, size: int) -> None:
            piece = flat[start * variables : (start + size) * variables]
            if not is_plain(piece):
                piece = np.array(piece, np.float64)
            shared = threads > 1
            if nets.at_points(piece, out, offset + start * columns, shared):
                overflows.append(start)

        for nets, offset in self._each_run() if count else ():
            threads = int(max(min(workers, count * nets.cost / THREAD_COST, count), 1))
            size = min(-(-count // threads), SCRATCH // 4 // variables)
            size = min(size, max(int(TASK_COST / nets.cost), 16))
            # Enough for the threads to stay busy, and few enough to list.
            for first in range(0, count, 1024 * size):
                starts = range(first, min(first + 1024 * size, count), size)
                tasks = [partial(task, nets, offset, start, size) for start in starts]
                run_together(tasks, min(threads, len(tasks)), lambda: None)
        return bool(overflows)

    def on_grid(self, axes: tuple[Floats, ...], out: Floats) -> bool:
        """Fill the plain array `out` from plain axes; True if a result overflowed."""
        if not out.size:
            return False
        if self.nets is None:
            runs = [
                nets.on_grid(axes, out, at, np.inf) for nets, at in self._each_run()
            ]
            return any(runs)
        status = self.nets.on_grid(axes, out, 0, SCRATCH)
        if status >= 0:
            return bool(status)
        lengths = [len(axis) for axis in axes]
        overflowed = False
        for tile in _tiles(
            lengths, max(SCRATCH // (out.size // math.prod(lengths)), 2)
        ):
            part = np.empty(out[tile].shape)
            own = tuple(axis[cut] for axis, cut in zip(axes, tile, strict=True))
            overflowed |= self.on_grid(own, part)
            out[tile] = part
        return overflowed


def _tiles(lengths: list[int], most: int) -> Iterator[tuple[slice, ...]]:
    """At least two parts of a grid, each of at most `most` points."""
    sizes = list(lengths)
    while sizes == lengths or math.prod(sizes) > most:
        longest = sizes.index(max(sizes))
        sizes[longest] = (sizes[longest] + 1) // 2
    counts = [-(-length // size) for length, size in zip(lengths, sizes, strict=True)]
    for index in np.ndindex(*counts):
        yield tuple(
            slice(i * size, (i + 1) * size)
            for i, size in zip(index, sizes, strict=True)
        )


def partials_at(plan: PartialsPlan, x: Floats) -> Floats:
    """The result of `plan` at points of shape (..., variables), without any warning."""
    out = np.empty(plan.lead + x.shape[:-1] + plan.values)
    if plan.nets is not None and is_plain(x):
        plan.nets.at_points(x, out)
    else:
        plan.at_points(x, out)
    return out


def plan_to_order(
    net: ControlNet, order: int, *, precise: bool = False, extrapolate: bool = True
) -> PartialsPlan:
    """A plan whose results have the shape (partials, ..., members, dim)."""
    orders = graded_orders(net.variables, order)
    shapes = (len(orders),), (net.members, net.dim)
    return PartialsPlan(net, orders, "auto", extrapolate, *shapes, precise=precise)


class PlanCache(dict[Hashable, PartialsPlan]):
    """At most 16 plans, in 16 MiB beyond the newest. It never holds results."""

    __slots__ = ()

    def keep(self, key: Hashable, plan: PartialsPlan) -> PartialsPlan:
        held = [each.nets.nbytes if each.nets else 0 for each in self.copy().values()]
        if len(held) >= 16 or sum(held) > 1 << 24:
            self.clear()
        self[key] = plan
        return plan
