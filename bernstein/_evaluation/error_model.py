"""How much each kernel magnifies rounding errors, and so where it may run.

An *amplification* is the scaled error of a result, counted in roundings of the kernel's
arithmetic; all are given in bits. That of a polynomial follows from its degree and the
order. That of a rational curve is measured on the curve, by cancellation.pxd. The
accuracy page has the derivations.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bernstein._evaluation.driver.normalise import (
    DOUBLE_BITS,
    HEAD_BITS,
    LONGEST_CHAIN,
    SAMPLED_SPREAD_BITS,
)

# Above this degree the promise is 1e-10, which is 2^6 times as much, and a little more.
_PROMISED_DEGREE = 1_000
_RELAXED_BITS = 6
# Double-double gains 53 bits, less 3 for operations that round several times.
_DOUBLE_DOUBLE_GAIN = 50
# The promise of "compensated", 1e-20, is 27 bits below that of "auto".
_COMPENSATED_BITS = 27
_COMPENSATED_UP_TO = 50
# The test of cancellation runs in doubles, and so levels off near 2^53.
_MEASURABLE_BITS = 44

# The limits below are those of the range of a double.
_HEAD_TAIL_DEGREE = 1_024
# Sums over the basis lose about n roundings, and their results must stay above 2^-600.
_BASIS_SUM_DEGREE = 10_000
_BASIS_SUM_BITS = 600
# A value is a ratio of sums with positive weights, and only their range matters.
_VALUE_SPREAD_BITS = 84

# From this degree on, lowering it saves too few terms to pay for the powers of 1 - t.
_KEEP_DEGREE_FROM = 24


class CurveTraits(NamedTuple):
    """What `NormalisedCurves.traits` knows of some curves, for the orders of a call."""

    degree: int
    rational: int
    spread_bits: int  # of the largest ratio of two weights
    cancellation_bits: int  # the amplification of rational curves
    head_tail_bits: int  # the same, if errors go with the largest control vector
    few_are_hard: int  # whether hardly any of the curves cancel too much for doubles
    elevated_by: int  # the degree, less that of the polynomials that the points give


def difference_bits(n: int, k: int) -> float:
    """How far k-th differences can exceed the k-th derivatives of the basis.

    It is G = √(n^n / (k^k (n - k)^(n - k))), which is reached at t = 1/2.
    """
    return sum(part * math.log2(n / part) for part in (k, n - k) if part) / 2


def nested_bits(n: int, k: int, keep_degree: bool) -> float:
    """The amplification of the nested form at order k of a polynomial."""
    bits, terms = difference_bits(n, k), n - k
    if keep_degree:
        bits, terms = bits + math.log2(_damping(n, k)), n
    # Independent roundings add in squares, and the squares of the basis sum to this.
    return bits - math.log2(max(math.pi * terms, 1)) / 4


@lru_cache(maxsize=1024)
def _damping(n: int, k: int) -> float:
    """What Algorithm 2.2 leaves, in the middle, of the largest k-th differences.

    The differences of a wave cos(2aj) have the height (2 sin a)^k. Raising the degree
    averages them with hypergeometric weights, which multiplies the wave by f_k.
    """
    angles = np.linspace(0, np.pi / 2, 65)
    before, f = np.zeros_like(angles), np.ones_like(angles)
    for i in range(k):
        before, f = f, ((n - 2 * i) * np.cos(angles) * f + i * before) / (n - i)
    return float(np.max(np.sin(angles) ** k * np.abs(f)))


def keeps_degree(curves: CurveTraits, orders: range) -> bool:
    """Whether the nested form in doubles writes derivatives in the curve's degree."""
    if curves.rational or curves.degree >= _KEEP_DEGREE_FROM:
        return True
    return any(nested_bits(curves.degree, k, False) > DOUBLE_BITS for k in orders)


def doubles_suffice(curves: CurveTraits, orders: range) -> bool:
    """Whether the nested form in doubles keeps the promise of "auto"."""
    allowed = _allowed_bits(curves)
    if not curves.rational:
        keep = keeps_degree(curves, orders)
        # The table passes through the orders below, and would inherit their errors.
        passed = range(orders.stop) if keep else orders
        return all(nested_bits(curves.degree, k, keep) <= allowed for k in passed)
    if orders.stop <= 1:
        return curves.spread_bits <= _VALUE_SPREAD_BITS
    return (
        curves.spread_bits <= SAMPLED_SPREAD_BITS
        and curves.cancellation_bits <= allowed
    )


def orders_in_doubles(curves: CurveTraits, orders: range) -> range:
    """The first of these orders, as far as doubles suffice for them."""
    stop = orders.start
    while stop < orders.stop and doubles_suffice(curves, range(orders.start, stop + 1)):
        stop += 1
    return range(orders.start, stop)


def doubles_suffice_for_most(curves: CurveTraits) -> bool:
    """Whether it pays to run a batch in doubles, and a few of its curves again."""
    return bool(curves.few_are_hard) and curves.spread_bits <= SAMPLED_SPREAD_BITS


def basis_sums_suit(curves: CurveTraits, orders: range) -> bool:
    """Whether sums over the basis' own derivatives can run in doubles.

    An elevated curve is better served by its differences, which are exact.
    """
    return (
        not (curves.rational or curves.elevated_by)
        and curves.degree <= _BASIS_SUM_DEGREE
        and _worst_difference_bits(curves.degree, orders) <= _BASIS_SUM_BITS
    )


def head_tail_suffices(curves: CurveTraits) -> bool:
    """Whether 26 extra bits keep the promise of "auto" for rational curves."""
    return (
        bool(curves.rational)
        and curves.degree <= _HEAD_TAIL_DEGREE
        and curves.spread_bits <= SAMPLED_SPREAD_BITS
        and curves.head_tail_bits <= _allowed_bits(curves) + HEAD_BITS
    )


def double_double_suffices(curves: CurveTraits, orders: range, extra_bits: int) -> bool:
    """Whether the compensated nested form beats the promise of "auto" by these bits."""
    if curves.degree > LONGEST_CHAIN:
        return False
    allowed = DOUBLE_BITS + _DOUBLE_DOUBLE_GAIN - extra_bits
    if not curves.rational:
        return _worst_difference_bits(curves.degree, orders) <= allowed
    if orders.stop <= 1:
        return curves.spread_bits <= _VALUE_SPREAD_BITS
    # Between two samples one heavy term can outweigh the rest by the whole spread, and
    # dividing its series by itself cancels by up to 3^k more.
    unseen = curves.spread_bits + math.log2(3) * orders[-1]
    if curves.spread_bits > SAMPLED_SPREAD_BITS and unseen > allowed:
        return False
    return curves.cancellation_bits <= min(allowed, _MEASURABLE_BITS)


def compensated_bits(curves: CurveTraits, orders: range) -> int:
    """How many more bits "compensated" must keep than "auto"."""
    beyond_promise = curves.rational and (
        curves.spread_bits > SAMPLED_SPREAD_BITS
        or max(curves.degree, orders.stop - 1) > _COMPENSATED_UP_TO
    )
    return 0 if beyond_promise else _COMPENSATED_BITS


def basis_identity_suffices(curves: CurveTraits, k: int) -> bool:
    """Whether Eq. 2.8, applied to rounded values of the basis, is accurate enough.

    It multiplies their errors by n^k, while the derivatives grow by √(k! (4n)^k).
    Near an end it loses up to 2^k.
    """
    n = curves.degree
    if k <= 1 or n <= 15:
        return True
    bits = (k * math.log2(n / 4) - math.lgamma(k + 1) / math.log(2)) / 2
    return k < DOUBLE_BITS and bits <= _allowed_bits(curves)


def reach(
    curves: CurveTraits, top: int, *, keep_degree: bool, spare_bits: int
) -> float:
    """How many widths x outside the domain a kernel with bits to spare stays right.

    Terms grow by (1 + 2x)^n, which must stay below 2^100 to rule out overflow. Keeping
    the degree cancels by (1 + 2x)^k, and Eq. 3.1 by as much again. In an elevated
    curve, the growth of each added degree cancels too.
    """
    cancelling = max(top, 0) * (keep_degree + curves.rational) + curves.elevated_by
    bits = 100 / max(curves.degree, 1)
    if cancelling:
        bits = min(bits, spare_bits / cancelling)
    return (math.exp2(bits) - 1) / 2


def reach_of_doubles(curves: CurveTraits, top: int, keep_degree: bool) -> float:
    if curves.degree > LONGEST_CHAIN:  # outside, the basis is no distribution
        return 0.0
    furthest = reach(curves, top, keep_degree=keep_degree, spare_bits=4)
    if curves.degree < _KEEP_DEGREE_FROM:
        return furthest
    # Curves of high degree tend to be smooth, and then the growth is all cancellation.
    return min(furthest, (math.exp2(12 / curves.degree) - 1) / 2)


def _allowed_bits(curves: CurveTraits) -> int:
    return DOUBLE_BITS + _RELAXED_BITS * (curves.degree > _PROMISED_DEGREE)


def _worst_difference_bits(n: int, orders: range) -> float:
    """They peak at order n / 2."""
    if not orders:
        return 0.0
    return difference_bits(n, min(max(n // 2, orders[0]), orders[-1]))
