"""What a function of several variables holds, and how its results are made."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from bernstein._arguments.net_checks import check_weight_ratio
from bernstein._core.pieces import Floats, make_read_only
from bernstein._multivariate.control_net import ControlNet
from bernstein._multivariate.evaluation.plans import PlanCache

if TYPE_CHECKING:
    from bernstein._multivariate.shape_operator import ShapeQuery
    from bernstein._surfaces.polynomial import NdBernsteinPolynomial
    from bernstein._surfaces.surface import BezierSurface
    from bernstein._surfaces.triangle import BezierTriangle

    Surface: TypeAlias = BezierSurface | BezierTriangle
    Function: TypeAlias = NdBernsteinPolynomial | Surface
    SameClass = TypeVar("SameClass", bound=Function)
else:
    # The classes are made from the methods, so the methods cannot import them.
    Surface = Function = Any
    SameClass = TypeVar("SameClass")


class FunctionState:
    """A net with the user's axes, and what has been prepared from it.

    Attributes
    ----------
    batch : tuple of int
        Its product is ``net.members``.
    space : tuple of int
        ``(dim,)``, or ``()`` where there is no space axis.
    weights : ndarray or None
        In the shape in which they were given.
    """

    __slots__ = ("batch", "extrapolate", "net", "plans", "queries", "space", "weights")

    def __init__(
        self,
        net: ControlNet,
        batch: tuple[int, ...],
        space: tuple[int, ...],
        extrapolate: bool,
        weights: Floats | None = None,
    ) -> None:
        if weights is None and net.weights is not None:
            weights = net.weights.reshape(net.shape + batch)
        for array in (net.points, net.weights, net.domain, weights):
            make_read_only(array)
        self.net, self.batch, self.space = net, batch, space
        self.extrapolate, self.weights = extrapolate, weights
        self.plans = PlanCache()
        self.queries: dict[Hashable, ShapeQuery] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """For the tasks of a Dask graph, which leave the prepared nets behind."""
        return FunctionState, (self.net, self.batch, self.space, self.extrapolate)

    @property
    def points(self) -> Floats:
        """The control points in the user's layout."""
        return self.net.points.reshape(self.net.shape + self.batch + self.space)


def family_of(function: Function) -> type[Any]:
    """The public class, which results have: a subclass may have another constructor."""
    kind = type(function)
    if kind.__module__ == "bernstein":
        return kind
    return next(base for base in kind.__mro__ if base.__module__ == "bernstein")


def derived(
    function: SameClass,
    net: ControlNet,
    what: str,
    batch: tuple[int, ...] | None = None,
    space: tuple[int, ...] | None = None,
) -> SameClass:
    """`like`, for a net that may have left the range of a double."""
    if not np.isfinite(net.points).all():
        raise ValueError(
            f"the coefficients of {what} do not fit a double; scale the function or "
            "its domain"
        )
    check_weight_ratio(net, f"the weights of {what}")
    return like(function, net, batch, space)


def like(
    function: SameClass,
    net: ControlNet,
    batch: tuple[int, ...] | None = None,
    space: tuple[int, ...] | None = None,
) -> SameClass:
    """A function of the same family and settings that holds `net`."""
    old = function._state
    result: SameClass = object.__new__(family_of(function))
    result._state = FunctionState(
        net,
        old.batch if batch is None else batch,
        old.space if space is None else space,
        old.extrapolate,
    )
    return result
