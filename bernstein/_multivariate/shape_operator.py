"""Normals and curvatures of surfaces in space, also where S_u × S_v vanishes.

At such a point every formula is 0/0. Its terms are then expanded along a ray into the
domain, and the limit is the quotient of their leading coefficients.
"""

from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from bernstein._core.pieces import Floats
from bernstein._multivariate.control_net import ControlNet
from bernstein._multivariate.evaluation.plans import (
    SCRATCH,
    PartialsPlan,
    PlanCache,
    partials_at,
    plan_to_order,
)
from bernstein._multivariate.fundamental_forms import apply_fundamental_forms


class Quantity(IntEnum):
    """In the order of the kernel's `SurfaceQuantity`."""

    NORMAL = 0
    GAUSSIAN_CURVATURE = 1
    MEAN_CURVATURE = 2


# On a surface of size 1, a smaller |S_u × S_v| is computed again in double-double. The
# error of a curvature is about that of the partials over the square of this.
SMALL_NORMAL = 2.0**-7
# Far from the origin, no more than this share of a surface's size is put down to the
# rounding of its control points, lest real features be taken for noise.
MOST_GRAIN = 2.0**-30
# The numbers of terms that are tried in turn.
SERIES_LENGTHS = (2, 5, 9, 17, 25)


class ShapeQuery:
    """One quantity on the members of one net."""

    def __init__(self, net: ControlNet, quantity: Quantity, extrapolate: bool) -> None:
        self._domain, self._quantity = net.domain, quantity
        self._is_on_unit_square = bool((net.domain == (0, 1)).all())
        self._net, self._exponents = net.in_unit_size()
        self._order = 1 if quantity == Quantity.NORMAL else 2
        self._plan = plan_to_order(self._net, self._order, extrapolate=extrapolate)
        self._precise_plans = PlanCache()
        self._tail = (3,) if quantity == Quantity.NORMAL else ()

    def at(self, x: Floats, out: Floats) -> bool:
        """Fill `out`, (points, members) or (points, members, 3), from `x`.

        Returns False if a limit may have taken a real term for noise.
        """
        is_sure = True
        if not self._is_on_unit_square:
            start, end = self._domain.T
            with np.errstate(all="ignore"):
                x = (x - start) / (end - start)
        partials = partials_at(self._plan, x)
        doubtful = apply_fundamental_forms(self._quantity, partials, SMALL_NORMAL, out)
        if doubtful:
            points, members = np.divmod(doubtful, self._net.members)
            for member in np.unique(members).tolist():
                own = points[members == member]
                out[own, member], is_own_sure = self._carefully(member, x[own])
                is_sure &= is_own_sure
        if self._quantity != Quantity.NORMAL:
            power = 2 if self._quantity == Quantity.GAUSSIAN_CURVATURE else 1
            with np.errstate(over="ignore"):
                np.ldexp(out, -power * self._exponents, out=out)
        return is_sure

    def _precise_plan(self, member: int, order: int) -> PartialsPlan:
        plan = self._precise_plans.get((member, order))
        if plan is None:
            plan = plan_to_order(self._net.select(member), order, precise=True)
            self._precise_plans.keep((member, order), plan)
        return plan

    def _carefully(self, member: int, x: Floats) -> tuple[Floats, bool]:
        partials = partials_at(self._precise_plan(member, self._order), x)
        out = np.empty((len(x), *self._tail))
        # No less than the error that `_Ray` gives the normal, and far cheaper to find.
        speed = np.abs(partials[1:3]).max()
        noise = 16 * MOST_GRAIN * (speed + 2 * sum(self._net.degree) + 2) * speed
        if not apply_fundamental_forms(self._quantity, partials, noise, out):
            return out, True
        net = self._net.select(member)
        # Points at which the normal is lost in the rounding of the control points.
        normal = _Ray(net, x, partials, 1).normal()
        pending = np.flatnonzero(~normal.terms.any(axis=(0, 2)))
        # A light point's share in a partial can be as small as 1 / ratio.
        is_sure = not len(pending) or net.weight_ratio() * MOST_GRAIN <= 1
        for length in SERIES_LENGTHS[self._order - 1 :]:
            if not len(pending):
                break
            plan = self._precise_plan(member, length - 1 + self._order)
            is_settled = np.zeros(len(pending), bool)
            step = max(SCRATCH // (16 * length**2), 1)
            for start in range(0, len(pending), step):
                own = pending[start : start + step]
                ray = _Ray(net, x[own], partials_at(plan, x[own]), length)
                limits, found = _limits(ray, self._quantity)
                out[own[found]], is_settled[start : start + step] = limits[found], found
            pending = pending[~is_settled]
        return out, is_sure


class _Series(NamedTuple):
    """Truncated power series along the last axis, with a bound on each term's error."""

    terms: Floats
    errors: Floats

    def times(self, other: "_Series") -> "_Series":
        errors = _convolve(np.abs(self.terms) + self.errors, other.errors)
        errors += _convolve(self.errors, np.abs(other.terms))
        return _Series(_convolve(self.terms, other.terms), errors)

    def plus(self, other: "_Series", factor: float) -> "_Series":
        errors = self.errors + abs(factor) * other.errors
        return _Series(self.terms + factor * other.terms, errors)

    def dot(self, other: "_Series") -> "_Series":
        """Vectors have their coordinates on axis 0."""
        terms, errors = self.times(other)
        return _Series(terms.sum(0, keepdims=True), errors.sum(0, keepdims=True))

    def rolled(self, shift: int) -> "_Series":
        order = (np.arange(3) + shift) % 3
        return _Series(self.terms[order], self.errors[order])

    def without_noise(self) -> "_Series":
        """A term within its error of zero is taken to be exactly zero."""
        is_signal = (np.abs(self.terms) > self.errors).any(axis=0)
        return _Series(self.terms * is_signal, self.errors * is_signal)


@cache
def _summing_matrix(length: int) -> Floats:
    totals = np.add.outer(range(length), range(length)).reshape(-1, 1)
    return np.asarray(totals == np.arange(length), np.float64)


def _convolve(a: Floats, b: Floats) -> Floats:
    products = a[..., :, None] * b[..., None, :]
    return products.reshape(*products.shape[:-2], -1) @ _summing_matrix(a.shape[-1])


class _Ray:
    """Series of one surface's partials along rays from `x` towards the middle."""

    def __init__(
        self, net: ControlNet, x: Floats, partials: Floats, length: int
    ) -> None:
        direction = (1 / 3 if net.triangular else 0.5) - x
        direction[~direction.any(axis=1)] = 1
        direction /= np.abs(direction).max(axis=1, keepdims=True)
        j, total = np.triu_indices(length)
        self._i, self._j, self._length = total - j, j, length
        factorials = np.cumprod(np.maximum(np.arange(length), 1.0))
        monomials = direction[:, :1] ** self._i * direction[:, 1:] ** j
        self._monomials = monomials / (factorials[self._i] * factorials[j])
        self._summing = np.asarray(total[:, None] == np.arange(length), np.float64)
        self._partials = partials[:, :, 0].T  # (3, points, partials)
        # A control point may be off by a few roundings of the largest.
        self._grain = min(2.0**-50 * np.abs(net.points).max(), MOST_GRAIN)
        self._growth = [2.0 * max(n, 1) for n in net.degree]

    def partial(self, a: int, b: int) -> _Series:
        i, j = self._i + a, self._j + b
        values = self._partials[..., (i + j) * (i + j + 1) // 2 + j]
        sizes = self._growth[0] ** i * self._growth[1] ** j + np.abs(values)
        return _Series(
            (values * self._monomials) @ self._summing,
            (self._grain * sizes * np.abs(self._monomials)) @ self._summing,
        ).without_noise()

    def normal(self) -> _Series:
        u, v = self.partial(1, 0), self.partial(0, 1)
        forwards = u.rolled(1).times(v.rolled(2))
        return forwards.plus(u.rolled(2).times(v.rolled(1)), -1).without_noise()


@np.errstate(all="ignore")
def _limits(
    ray: _Ray, quantity: Quantity
) -> tuple[Floats, np.ndarray[tuple[int], np.dtype[np.bool_]]]:
    """The limits, and where the series were long enough to give them."""
    normal = ray.normal()
    is_present = np.abs(normal.terms).max(axis=0) > 0
    points, lead = np.arange(len(is_present)), is_present.argmax(axis=1)
    leading = normal.terms[:, points, lead].T
    size = np.linalg.norm(leading, axis=1)
    if quantity == Quantity.NORMAL:
        return leading / size[:, None], size > 0
    # With the second fundamental form taken against S_u × S_v itself, K and H are these
    # numerators over the fourth and the third power of its length.
    uu, uv, vv = (ray.partial(2 - k, k).dot(normal).without_noise() for k in range(3))
    if quantity == Quantity.GAUSSIAN_CURVATURE:
        numerator, power, divisor = uu.times(vv).plus(uv.times(uv), -1), 4, 1
    else:
        u, v = ray.partial(1, 0), ray.partial(0, 1)
        numerator = u.dot(u).times(vv).plus(u.dot(v).times(uv), -2)
        numerator, power, divisor = numerator.plus(v.dot(v).times(uu), 1), 3, 2
    terms = numerator.without_noise().terms[0]
    first = (terms != 0).argmax(axis=1)
    is_infinite = terms.any(axis=1) & (first < power * lead)
    is_finite = power * lead < terms.shape[1]
    finite = terms[points, power * lead * is_finite] / (divisor * size**power)
    limits = np.where(is_infinite, np.inf * terms[points, first], finite)
    return limits, (size > 0) & (is_infinite | is_finite)
