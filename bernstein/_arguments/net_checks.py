"""Checks of the arguments that are particular to several variables."""

import math
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from bernstein._core.entry import checks
from bernstein._core.pieces import Floats
from bernstein._multivariate.control_net import (
    ControlNet,
    triangle_degree,
    triangle_size,
)

MAX_VARIABLES = 24
MAX_COEFFICIENTS = 1 << 24
# The constants of the basis, up to 2^n or for a triangle 3^n, must fit a double.
MAX_TENSOR_DEGREE = 1_000
MAX_TRIANGLE_DEGREE = 500
MAX_WEIGHT_RATIO = 1e100


def check_degree(degree: Sequence[int], name: str, triangular: bool = False) -> None:
    """Refuse a net of this degree before anything of its size is made."""
    if not 1 <= len(degree) <= MAX_VARIABLES:
        raise ValueError(
            f"{name} gives {len(degree)} variables; there must be 1 to {MAX_VARIABLES}"
        )
    if min(degree) < 0:
        raise ValueError(f"{name} is empty; each variable needs at least one entry")
    limit = MAX_TRIANGLE_DEGREE if triangular else MAX_TENSOR_DEGREE
    if max(degree) > limit:
        raise ValueError(f"{name} gives degree {max(degree):,}; the limit is {limit:,}")
    size = math.prod(n + 1 for n in degree)
    if size > MAX_COEFFICIENTS:
        raise ValueError(
            f"{name} gives {size:,} coefficients; the limit is {MAX_COEFFICIENTS:,}"
        )


def check_weight_ratio(net: ControlNet, name: str) -> None:
    ratio = net.weight_ratio()
    if not ratio <= MAX_WEIGHT_RATIO:
        raise ValueError(
            f"{name} must lie within a factor of {MAX_WEIGHT_RATIO:g} of each other, "
            f"got {ratio:.3g}"
        )


def read_box(value: Any, variables: int) -> Floats:
    """A domain, as (variables, 2)."""
    if value is None:
        return np.array([(0.0, 1.0)] * variables)
    box = read_pairs(value, "domain", variables)
    for axis, ends in enumerate(box):
        checks.domain(ends, f"domain[{axis}]")
    return box


def read_pairs(value: Any, name: str, variables: int) -> Floats:
    pairs = checks.finite_array(value, name)
    if pairs.shape != (variables, 2) and (variables, pairs.shape) != (1, (2,)):
        raise ValueError(
            f"{name} must have shape ({variables}, 2), a pair (start, end) for each "
            f"variable, got shape {pairs.shape}"
        )
    return pairs.reshape(variables, 2)


def read_coefficients(value: Any, ndim: Any) -> tuple[Floats, int]:
    """A copy of a polynomial's coefficients, and its number of variables."""
    array = checks.real_array(value, "coefficients")
    variables = array.ndim if ndim is None else checks.integer(ndim, "ndim")
    if ndim is not None and not 1 <= variables <= array.ndim:
        raise ValueError(
            f"ndim must be in 1..{array.ndim} for coefficients of shape {array.shape}, "
            f"got {variables}"
        )
    check_degree([length - 1 for length in array.shape[:variables]], "coefficients")
    return checks.finite_array(array, "coefficients"), variables


def read_surface(
    control_points: Any, weights: Any, domain: Any, triangular: bool
) -> tuple[ControlNet, tuple[int, ...], tuple[int, ...], Floats | None]:
    """The net, its batch and space axes, and the weights in the shape given."""
    array, axes = checks.real_array(control_points, "control_points"), 2 - triangular
    if array.ndim < axes:
        form = (
            "((n + 1)(n + 2) / 2, ..., d)" if triangular else "(m + 1, n + 1, ..., d)"
        )
        raise ValueError(f"control_points must have shape {form}, got {array.shape}")
    shape, batch = array.shape[:axes], array.shape[axes:-1]
    space = array.shape[axes:][-1:]
    degree = [length - 1 for length in shape]
    if triangular:
        degree = [_triangle_degree(array.shape)] * 2
    check_degree(degree, "control_points", triangular)
    if space == (0,):
        raise ValueError(
            f"control_points of shape {array.shape} has no coordinates; at least one "
            "is needed"
        )
    members = math.prod(batch)
    points = checks.finite_array(array, "control_points")
    points = points.reshape(*shape, members, math.prod(space))
    net = ControlNet(points, None, read_box(domain, 2), triangular)
    if weights is None:
        return net, batch, space, None
    given = checks.positive_array(weights, "weights")
    if given.shape == shape:
        net = net._replace(weights=given.repeat(members).reshape(*shape, members))
    elif given.shape == shape + batch:
        net = net._replace(weights=given.reshape(*shape, members))
    else:
        allowed = f"{shape} or {shape + batch}" if batch else f"{shape}"
        raise ValueError(f"weights must have shape {allowed}, got {given.shape}")
    check_weight_ratio(net, "weights")
    return net, batch, space, given


def _triangle_degree(shape: tuple[int, ...]) -> int:
    degree = triangle_degree(shape[0])
    if triangle_size(degree) != shape[0]:
        raise ValueError(
            "control_points must have (n + 1)(n + 2) / 2 rows, such as "
            f"{triangle_size(degree)} for degree {degree} or "
            f"{triangle_size(degree + 1)} for degree {degree + 1}, got shape {shape}"
        )
    return degree


def check_points_shape(shape: tuple[int, ...], variables: int) -> None:
    if shape[-1:] != (variables,):
        hint = "use x[..., None]" if variables == 1 else "see np.stack(..., axis=-1)"
        raise ValueError(
            f"x must have shape (..., {variables}), with the variables on its last "
            f"axis, got shape {shape}; {hint}"
        )


def read_points(x: Any, variables: int) -> np.ndarray[Any, Any]:
    """`x` as an array of any real dtype and of shape (..., variables)."""
    array = checks.real_array(x, "x")
    check_points_shape(array.shape, variables)
    return array


def counts(value: Any, name: str, variables: int) -> tuple[int, ...]:
    """One non-negative integer for each variable."""
    is_many = is_sequence(value)
    if not is_many and variables == 1:
        return (checks.count(value, name),)
    if not is_many or len(value) != variables:
        example = (1,) + (0,) * (variables - 1)
        raise ValueError(
            f"{name} must have {variables} entries, one for each variable, such as "
            f"{example}, got {reprlib.repr(value)}"
        )
    return tuple(checks.count(each, f"{name}[{k}]") for k, each in enumerate(value))


def counts_or_one(value: Any, name: str, variables: int) -> tuple[int, ...]:
    """As `counts`, but one number stands for all variables."""
    if is_sequence(value):
        return counts(value, name, variables)
    return (checks.count(value, name),) * variables


def is_sequence(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)
