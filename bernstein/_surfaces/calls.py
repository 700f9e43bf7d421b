"""The door to evaluation: checks a call's arguments and shapes its result."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from bernstein._arguments import net_checks
from bernstein._arguments.lazy import evaluate_lazily, is_dask_array
from bernstein._core.entry import checks
from bernstein._core.entry.remedies import nearest_name
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats
from bernstein._core.probes import is_plain
from bernstein._multivariate.evaluation.plans import (
    METHODS,
    SCRATCH,
    PartialsPlan,
    graded_orders,
)
from bernstein._surfaces.state import FunctionState

# The name of a public method, its `nu` or `order`, and its `method`.
Request: TypeAlias = tuple[str, Any, Any]

MAX_RATIONAL_ORDER = 100
MAX_PARTIALS = 100_000
# The number of partials times that of the coefficients.
MAX_PREPARED = 1 << 27


def evaluate(
    state: FunctionState, request: Request, x: Any, workers: Any, out: Any
) -> Any:
    try:
        plan = state.plans[request]
    except (KeyError, TypeError):
        plan = None
    if plan is None:
        if not is_dask_array(x):  # first, or f(u, v) would be told about `nu`
            x = net_checks.read_points(x, state.net.variables)
        plan = plan_for(state, request)
    if type(x) is not np.ndarray:
        if is_dask_array(x):
            if out is not None:
                raise ValueError("out does not apply to a Dask array; compute x first")
            threads = checks.thread_count(workers)
            block = partial(evaluate, state, request, workers=threads, out=None)
            return lazily(block, x, state.net.variables, plan.lead, plan.values)
        plain = checks.from_builtins(x)
        x = x if plain is None else plain
    nets = plan.nets
    if nets is not None and out is None and type(workers) is int and workers == 1:
        result = nets.at_usual_points(x)
        if result is not None:
            if plan.inaccurate:
                warn_about(plan, False)
            return result
    x = net_checks.read_points(x, state.net.variables)
    threads = checks.thread_count(workers)
    result = _result_for(out, plan.lead + x.shape[:-1] + plan.values)
    if result is out and np.may_share_memory(x, out):
        x = x.copy()
    warn_about(plan, plan.at_points(x, result, threads))
    return _delivered(result, out)


def evaluate_on_grid(
    state: FunctionState, axes: tuple[Any, ...], nu: Any, out: Any
) -> Floats:
    request = "grid", nu, "auto"
    try:
        plan = state.plans[request]
    except (KeyError, TypeError):
        plan = None
    plan = plan or plan_for(state, request)
    if plan.nets is not None and out is None:
        usual = plan.nets.on_usual_grid(axes, SCRATCH)
        if usual is not None:
            return usual
    if len(axes) != len(state.net.domain):
        raise ValueError(
            f"grid needs {state.net.variables} arrays, one for each variable, "
            f"got {len(axes)}"
        )
    lines, shape = [], []
    for axis in axes:
        line = axis if is_plain(axis) else checks.float_array(axis, "each axis")
        if line.ndim != 1:
            raise ValueError(f"each axis must be a 1-D array, got shape {line.shape}")
        lines.append(line if out is None else line.copy())
        shape.append(len(line))
    result = _result_for(out, (*shape, *plan.values))
    warn_about(plan, plan.on_grid(tuple(lines), result))
    return _delivered(result, out)


def _result_for(out: Any, shape: tuple[int, ...]) -> Floats:
    """`out` if the kernels can write to it, or else a new array."""
    if out is None:
        return np.empty(shape)
    checks.output(out, shape)
    return out if is_plain(out) else np.empty(shape)


def _delivered(result: Floats, out: Floats | None) -> Floats:
    if out is None:
        return result
    if result is not out:
        out[...] = result
    return out


def plan_for(state: FunctionState, request: Request) -> PartialsPlan:
    (name, argument, method), net = request, state.net
    if not isinstance(method, str) or method not in METHODS:
        choices = ", ".join(map(repr, METHODS))
        remedy = nearest_name(method, METHODS)
        raise ValueError(f"method must be one of {choices}, got {method!r}{remedy}")
    variables, is_rational = net.variables, net.weights is not None
    if name == "derivatives":
        argument = total = checks.count(argument, "order", checks.MAX_ORDER)
        count = math.comb(total + variables, variables)
    elif name in ("gradient", "hessian"):
        total = 1 if name == "gradient" else 2
        count = variables**total
    else:
        nu = (0,) * variables
        if argument is not None:
            argument = nu = net_checks.counts(argument, "nu", variables)
        total, count = sum(nu), math.prod(k + 1 for k in nu) if is_rational else 1
    plan = state.plans.get((name, argument, method))
    if plan is not None:
        return plan
    _check_request(state, method, total, count)

    units = graded_orders(variables, 1)[1:]
    lead: tuple[int, ...]
    if name == "derivatives":
        orders, lead = graded_orders(variables, total), (count,)
    elif name == "gradient":
        orders, lead = units, (variables,)
    elif name == "hessian":
        pairs = (zip(a, b, strict=True) for a in units for b in units)
        orders = tuple(tuple(map(sum, pair)) for pair in pairs)
        lead = variables, variables
    elif is_rational:
        orders, lead = (nu,), ()
    else:  # all orders beyond the degree give the same
        orders, lead = (tuple(min(k, max(net.degree) + 1) for k in nu),), ()
    values = state.batch + state.space
    plan = PartialsPlan(
        net, orders, method, state.extrapolate, lead, values, for_grid=name == "grid"
    )
    return state.plans.keep((name, argument, method), plan)


def _check_request(state: FunctionState, method: str, total: int, count: int) -> None:
    """For `count` partials of up to this total order."""
    if state.net.weights is not None:
        if method == "geometric" and total:
            raise ValueError(
                "method 'geometric' gives only the values of a weighted surface; use "
                "'auto' or 'de_casteljau' for its derivatives"
            )
        if total > MAX_RATIONAL_ORDER:
            raise ValueError(
                "the total order of a weighted surface must be at most "
                f"{MAX_RATIONAL_ORDER}, got {total:,}"
            )
    size = math.prod(state.net.shape)
    limit = min(MAX_PARTIALS, MAX_PREPARED // size)
    if count > limit:
        raise ValueError(
            f"order {total} needs {count:,} partial derivatives; the limit for "
            f"{size:,} coefficients is {limit:,}"
        )


def lazily(
    function: Callable[[Any], Floats],
    x: Any,
    variables: int,
    lead: tuple[int, ...],
    values: tuple[int, ...],
) -> Any:
    """A Dask array with one call of `function` for each chunk of points."""
    net_checks.check_points_shape(x.shape, variables)
    return evaluate_lazily(function, x, lead, (), values, has_point_axis=True)


def warn_about(plan: PartialsPlan, overflowed: bool) -> None:
    """At most one warning a call."""
    messages = []
    if overflowed:
        messages.append("some results are too large for a double and are not finite")
    if plan.inaccurate:
        messages.append(
            "derivatives of this order may be too ill-conditioned, at this degree and "
            "with these weights, to reach a scaled error of 1e-10"
        )
    if messages:
        warn_caller("; ".join(messages))
