"""A polynomial's other constructors. Each gives coefficients and their domain."""

import inspect
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from bernstein._arguments import net_checks
from bernstein._core.entry import checks
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats
from bernstein._multivariate.construction import fit_net, from_powers

# Dense least squares are cubic in the number of coefficients.
MAX_FIT_COEFFICIENTS = 4_096
# The number of coefficients times the sum of the degrees, in long integers.
MAX_CONVERSION_COST = 20_000_000


def sample(f: Callable[..., Any], degree: Any, domain: Any) -> tuple[Floats, Floats]:
    if not callable(f):
        raise TypeError(f"f must be callable, got {type(f).__name__}")
    needed = _required_arguments(f)
    if net_checks.is_sequence(degree):
        variables = len(degree)
    elif domain is not None:
        variables = max(checks.finite_array(domain, "domain").size // 2, 1)
    elif needed > 1:
        variables = needed
    else:
        raise ValueError(
            "degree must have one entry for each variable, such as (3, 3), since "
            f"neither f nor domain tells how many there are; got {degree!r}"
        )
    degrees = net_checks.counts_or_one(degree, "degree", variables)
    net_checks.check_degree(degrees, "degree")
    if needed > 1 and needed != variables:
        raise ValueError(
            f"f takes {needed} arguments; it must take one array of points, or one "
            f"argument for each of the {variables} variables"
        )
    box = net_checks.read_box(domain, variables)
    lines = [np.linspace(a, b, n + 1) for (a, b), n in zip(box, degrees, strict=True)]
    nodes = np.stack(np.meshgrid(*lines, indexing="ij", copy=False), axis=-1)
    call = (lambda x: f(*x.T)) if needed > 1 else f
    values = _values_at(call, nodes.reshape(-1, variables))
    array = checks.finite_array(values, "the result of f")
    return array.reshape(nodes.shape[:-1] + array.shape[1:]), box


def _required_arguments(f: Callable[..., Any]) -> int:
    if isinstance(f, np.ufunc):
        return f.nin
    try:
        signature = inspect.signature(f.pyfunc if isinstance(f, np.vectorize) else f)
    except (TypeError, ValueError):  # many built-in functions have none
        return 1
    return sum(
        each.default is each.empty
        and each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        for each in signature.parameters.values()
    )


def _values_at(f: Callable[[Floats], Any], nodes: Floats) -> Any:
    """`f` at each row of `nodes`, along the first axis."""
    # A genuine error comes again below, from one node at a time.
    with suppress(Exception):
        values = np.asanyarray(f(nodes.copy()))
        count = len(nodes)
        tried = (count // 3, count // 2, count - 1)
        if len(values) == count and all(_repeats(f, nodes, values, k) for k in tried):
            return values
    return [f(node.copy()) for node in nodes]


def _repeats(f: Callable[[Floats], Any], nodes: Floats, values: Any, k: int) -> bool:
    """Whether `f` gives value k again without the other nodes.

    A function of one point can give the right shape for many by chance. Its result
    then depends on the other rows, or on how many there are.
    """
    copies = nodes.shape[1] + 1
    again = np.asarray(f(nodes[[k] * copies]))
    if again.shape != (copies, *values.shape[1:]):
        return False
    # A matrix product may round differently for another number of rows.
    spread = np.ptp(np.where(np.isfinite(values), values, 0.0), axis=0)
    return np.allclose(again, values[k], rtol=1e-14, atol=1e-8 * spread, equal_nan=True)


def fit(x: Any, y: Any, degree: Any, domain: Any) -> tuple[Floats, Floats]:
    points, values = checks.finite_array(x, "x"), checks.finite_array(y, "y")
    if points.ndim < 2:
        raise ValueError(f"x must have shape (count, ndim), got {points.shape}")
    lead, variables = points.shape[:-1], points.shape[-1]
    if values.shape[: len(lead)] != lead:
        raise ValueError(
            f"y must have one value for each point, in a shape that starts with "
            f"{lead}, got {values.shape}"
        )
    degrees = net_checks.counts_or_one(degree, "degree", variables)
    net_checks.check_degree(degrees, "degree")
    shape, batch = tuple(n + 1 for n in degrees), values.shape[len(lead) :]
    size, count = math.prod(shape), math.prod(lead)
    if size > MAX_FIT_COEFFICIENTS:
        raise ValueError(
            f"fit is limited to {MAX_FIT_COEFFICIENTS:,} coefficients, but degree "
            f"{degrees} gives {size:,}"
        )
    if count < size:
        raise ValueError(f"degree {degrees} needs at least {size} points, got {count}")
    points = points.reshape(count, variables)
    if domain is None:
        low, high = points.min(axis=0), points.max(axis=0)
        is_constant = low == high  # which any interval suits
        low = np.where(is_constant, np.minimum(low, 0), low)
        domain = np.c_[low, np.where(is_constant, np.maximum(high, 1), high)]
    box = net_checks.read_box(domain, variables)
    if not values.size:
        return np.empty(shape + batch), box
    with np.errstate(over="ignore"):
        unit_points = (points - box[:, 0]) / (box[:, 1] - box[:, 0])
    solution, rank = fit_net(unit_points, values.reshape(count, -1), degrees)
    if rank < size:
        warn_caller(
            f"the points determine only {rank} of the {size} coefficients; away from "
            "them the fit means little, so lower the degree or spread the points"
        )
    return checks.finite_array(solution, "the fit").reshape(shape + batch), box


def convert_powers(coefficients: Any, ndim: Any, domain: Any) -> tuple[Floats, Floats]:
    powers, variables = net_checks.read_coefficients(coefficients, ndim)
    shape, box = powers.shape[:variables], net_checks.read_box(domain, variables)
    cost = math.prod(shape) * (sum(shape) - variables)
    if cost > MAX_CONVERSION_COST:
        raise ValueError(
            "from_power needs the number of coefficients times the sum of the degrees "
            f"to be at most {MAX_CONVERSION_COST:,}, got {cost:,}"
        )
    try:
        return from_powers(powers, box), box
    except OverflowError:
        raise ValueError(
            "the Bernstein coefficients do not fit a double; scale the polynomial or "
            "its domain"
        ) from None
