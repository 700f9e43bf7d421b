"""Makes a batch from single surfaces, or from polynomials in several variables."""

from __future__ import annotations

from typing import Any

import numpy as np

from bernstein._arguments import batches, net_checks
from bernstein._multivariate import triangles
from bernstein._multivariate.control_net import ControlNet
from bernstein._surfaces import one_variable
from bernstein._surfaces.state import SameClass, derived, family_of


def stacked_with(self: SameClass, others: list[Any]) -> SameClass:
    """What ``bernstein.stack`` gives for this function and those that follow it."""
    batches.check_alike([self, *others], family_of(self))
    states = [each._state for each in (self, *others)]
    first = states[0]
    degree = np.max([state.net.degree for state in states], axis=0).tolist()
    net_checks.check_degree(degree, "the batch", first.net.triangular)
    nets = [_in_degree(state.net, degree) for state in states]
    # Only a polynomial's batch can do without a space axis behind it.
    space = (first.net.dim,) if hasattr(self, "dim") else ()
    batch = (len(states), *first.batch)
    net = first.net.holding(*batches.join(nets))
    result = derived(self, net, "the batch", batch, space)
    result._state.extrapolate = all(state.extrapolate for state in states)
    return result


def _in_degree(net: ControlNet, degree: list[int]) -> ControlNet:
    by = tuple(n - own for n, own in zip(degree, net.degree, strict=True))
    if net.triangular:
        return triangles.elevate(net, by[0])
    return one_variable.elevated(net, by)
