"""A tensor-product net as a batch of curves, whose algebra then serves it."""

import numpy as np

from bernstein._curves.bezier import BezierCurve
from bernstein._curves.rational import RationalBezierCurve
from bernstein._multivariate.control_net import ControlNet


def curves_along(net: ControlNet, axis: int) -> BezierCurve | RationalBezierCurve:
    """The rows of the net along one variable, with control points on axis 0."""
    points, domain = np.moveaxis(net.points, axis, 0), net.domain[axis]
    if net.weights is None:
        return BezierCurve(points, domain=domain)
    return RationalBezierCurve(points, np.moveaxis(net.weights, axis, 0), domain=domain)


def net_of(
    curves: BezierCurve | RationalBezierCurve, net: ControlNet, axis: int
) -> ControlNet:
    """The inverse of `curves_along`, for curves that have been changed."""
    weights, domain = None, net.domain.copy()
    if isinstance(curves, RationalBezierCurve):
        weights = np.moveaxis(curves.weights, 0, axis)
    domain[axis] = curves.domain
    points = np.moveaxis(curves.control_points, 0, axis)
    return net.holding(points, weights)._replace(domain=domain)


def elevated(net: ControlNet, by: tuple[int, ...]) -> ControlNet:
    for axis, steps in enumerate(by):
        if steps:
            net = net_of(curves_along(net, axis).elevate_degree(steps), net, axis)
    return net


def section(net: ControlNet, axis: int, value: float, extrapolate: bool) -> ControlNet:
    """The net in the other variables, where this one has the given value."""
    start, end = net.domain[axis].tolist()
    if not start <= value <= end and not (extrapolate and net.weights is None):
        raise ValueError(f"value must lie within ({start}, {end}), got {value}")
    others = net._replace(domain=np.delete(net.domain, axis, 0))
    if value in (start, end):
        row = (slice(None),) * axis + (0 if value == start else -1,)
        weights = None if net.weights is None else net.weights[row]
        return others.holding(net.points[row], weights)
    points = curves_along(net, axis)(value)
    if net.weights is None:
        return others.holding(points)
    denominator = net.holding(net.weights[..., None])
    return others.holding(points, curves_along(denominator, axis)(value)[..., 0])


def integrated(net: ControlNet, axis: int, a: float, b: float) -> ControlNet:
    """The net of a polynomial's integral over one variable, in the other variables."""
    others = net._replace(domain=np.delete(net.domain, axis, 0))
    return others.holding(curves_along(net, axis).integrate(a, b))
