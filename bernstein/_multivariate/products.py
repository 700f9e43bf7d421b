"""Products and derivatives of nets, as nets.

These functions take coefficients as boxes, with one leading axis for each variable. A
triangle fills the half i + j ≤ n of its box, and has zeros in the other.
"""

import math
from functools import reduce

import numpy as np

from bernstein._core.numbers.exact_binomials import binomial_row
from bernstein._core.pieces import Floats
from bernstein._multivariate import triangles
from bernstein._multivariate.control_net import ControlNet


@np.errstate(all="ignore")
def multiply_boxes(a: Floats, b: Floats, variables: int, triangular: bool) -> Floats:
    """The product, whose coefficients are means of those of `a` times those of `b`.

    The operands have equally many axes, and those behind the variables broadcast.
    """
    if math.prod(a.shape[:variables]) > math.prod(b.shape[:variables]):
        a, b = b, a
    lengths = list(zip(a.shape[:variables], b.shape, strict=False))
    values = np.broadcast_shapes(a.shape[variables:], b.shape[variables:])
    out = np.zeros(tuple(m + n - 1 for m, n in lengths) + values)
    if triangular:
        left, right, whole = (_trinomials(len(each) - 1) for each in (a, b, out))
        whole[whole == 0] = 1
    else:
        tables = [_product_shares(m - 1, n - 1) for m, n in lengths]
    for index in np.ndindex(a.shape[:variables]):
        part = tuple(slice(i, i + n) for i, (_, n) in zip(index, lengths, strict=True))
        if triangular:
            shares = left[index] * right / whole[part]
        else:
            rows = [table[i] for table, i in zip(tables, index, strict=True)]
            shares = reduce(np.multiply.outer, rows)
        out[part] += shares.reshape(shares.shape + (1,) * len(values)) * a[index] * b
    return out


def _product_shares(m: int, n: int) -> Floats:
    """B^m_i B^n_j is entry (i, j) times B^(m+n)_(i+j)."""
    left, right, whole = (np.array(binomial_row(k), float) for k in (m, n, m + n))
    totals = np.add.outer(range(m + 1), range(n + 1))
    shares: Floats = np.outer(left, right) / whole[totals]
    return shares


def _trinomials(n: int) -> Floats:
    table = np.zeros((n + 1, n + 1))
    for i, first in enumerate(binomial_row(n)):
        table[i, : n + 1 - i] = [first * second for second in binomial_row(n - i)]
    return table


def _differentiate(box: Floats, axis: int, triangular: bool) -> Floats:
    """The first derivative on the unit domain, for a degree of at least 1."""
    n = box.shape[axis] - 1
    slopes: Floats = n * np.diff(box, axis=axis)
    if triangular:
        slopes = slopes[:n, :n]
        slopes[np.add.outer(range(n), range(n)) >= n] = 0
    return slopes


@np.errstate(all="ignore")
def derivative_net(net: ControlNet, orders: tuple[int, ...]) -> ControlNet:
    """The net of a partial derivative. What overflows is left not finite."""
    triangular, widths = net.triangular, np.diff(net.domain)[:, 0]
    as_box = triangles.as_box if triangular else np.asarray
    as_net = triangles.as_rows if triangular else np.asarray
    points = as_box(net.points)
    if net.weights is None or net.weight_ratio() == 1:
        for axis, order in enumerate(orders):
            if order >= points.shape[axis]:
                first = points[:1, :1] if triangular else points.take([0], axis)
                points, order = np.zeros_like(first), 0
            for _ in range(order):
                points = _differentiate(points, axis, triangular) / widths[axis]
        points = as_net(points)
        ones = None if net.weights is None else np.ones(points.shape[:-1])
        return net.holding(points, ones)

    def times(a: Floats, b: Floats) -> Floats:
        return multiply_boxes(a, b, 2, triangular)

    # The derivative of N / w^k is (N' w - k N w') / w^(k+1).
    weights = as_box(net.weights / net.weights.max(tuple(range(len(net.shape)))))
    weights = weights[..., None]
    # An offset has no derivative, but its rounding errors would.
    numerator, denominator = (points - points[:1, :1]) * weights, weights
    for k, axis in enumerate(np.repeat([0, 1], orders).tolist(), 1):
        if weights.shape[axis] == 1:
            return net.holding(np.zeros_like(net.points), net.weights)
        rising = times(_differentiate(numerator, axis, triangular), weights)
        falling = times(numerator, _differentiate(weights, axis, triangular))
        one = np.ones((2, 2, 1, 1) if triangular else (2 - axis, 1 + axis, 1, 1))
        numerator = times((rising - k * falling) / widths[axis], one)
        denominator = times(denominator, weights)
    return net.holding(as_net(numerator / denominator), as_net(denominator)[..., 0])
