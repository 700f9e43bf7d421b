"""Which kernels run for a method's name, and how far outside the domain each goes."""

import math
from functools import lru_cache
from typing import NamedTuple

from bernstein._core.entry.remedies import nearest_name
from bernstein._evaluation import error_model
from bernstein._evaluation.driver.normalise import LONGEST_CHAIN
from bernstein._evaluation.error_model import CurveTraits

ANY_ORDER = math.inf
POLYNOMIAL_METHODS = dict.fromkeys(
    ("auto", "de_casteljau", "geometric", "keep_degree", "compensated"), ANY_ORDER
)
RATIONAL_METHODS = {
    "auto": ANY_ORDER,
    "de_casteljau": ANY_ORDER,
    "geometric": 0,
    "floater": 2,
    "fast_floater": 2,
    "recurrence": ANY_ORDER,
    "leibniz": ANY_ORDER,
    "compensated": ANY_ORDER,
}

# Limits of the paper's methods. The quadratic ones take a second a vector here.
QUADRATIC_DEGREE = 20_000
# They store (degree + 1) × (order + 1) numbers for each coordinate.
TABLE_ENTRIES = 2**25
# They divide one weight by another, and need room for what multiplies the ratio.
SPREAD_BITS = 500

# Above this degree, the factors of C(n, j) t^j (1 - t)^(n-j) could underflow.
_HIGHEST_BASIS_IN_POWERS = 100


class KernelChoice(NamedTuple):
    """A kernel, for the parameters up to `reach` domain widths outside the domain."""

    kernel: str  # its module, and after a colon its name there if that is not KERNEL
    reach: float
    cost: float  # of a coefficient, in multiply-adds; it decides when threads pay
    keep_degree: bool = False
    step: float = 1.0  # a rational curve's Taylor series are in t / step
    orders: range | None = None  # if it shares the call's orders with a neighbour


_LAST_RESORT = KernelChoice("auto.precise.scaled_sums", math.inf, 500)
_STRICT_LAST_RESORT = KernelChoice("auto.precise.scaled_sums:STRICT", math.inf, 500)


@lru_cache(maxsize=1024)
def choose_kernels(
    method: str, first: int, top: int, last: int, taylor: bool, traits: tuple[int, ...]
) -> tuple[KernelChoice, ...]:
    """The kernels for curves with these `CurveTraits`, in order of reach.

    The call wants orders `first` to `last`, of which those above `top` are zero.
    """
    curves, orders = CurveTraits(*traits), range(first, top + 1)
    if method == "basis":
        if error_model.basis_identity_suffices(curves, top):
            if curves.degree <= _HIGHEST_BASIS_IN_POWERS:
                return (KernelChoice("auto.basis:PRODUCTS", 0, 2), _LAST_RESORT)
            return (KernelChoice("auto.basis:SCHEME", 0, 20), _LAST_RESORT)
        return (_LAST_RESORT,)
    if method == "compensated":
        bits = error_model.compensated_bits(curves, orders)
        last_resort = _STRICT_LAST_RESORT if bits else _LAST_RESORT
        return (*_double_double(curves, orders, bits), last_resort)
    kernels = (*_double_double(curves, orders, 0), _LAST_RESORT)
    kernels = _followed_by(_quickest(curves, orders), kernels)
    if method == "auto":
        return kernels
    return _followed_by((_paper_kernel(method, curves, orders, last, taylor),), kernels)


def check_applies(method: object, rational: bool, order: int) -> None:
    methods = RATIONAL_METHODS if rational else POLYNOMIAL_METHODS
    if isinstance(method, str) and order <= methods.get(method, -1):
        return
    kind = f"rational curves at order {order}" if rational else "polynomials"
    names = [name for name, most in methods.items() if order <= most]
    raise ValueError(
        f"method {method!r} does not apply to {kind}; use one of "
        f"{', '.join(map(repr, names))}{nearest_name(method, names)}"
    )


def _quickest(curves: CurveTraits, orders: range) -> tuple[KernelChoice, ...]:
    """What "auto" runs inside the domain, unless that needs double-double."""
    if error_model.doubles_suffice(curves, orders):
        return (_in_doubles(curves, orders),)
    if error_model.doubles_suffice_for_most(curves):
        reach = error_model.reach_of_doubles(curves, orders.stop - 1, True)
        kernel = "auto.precise.scaled_sums:FOR_HARD_CURVES"
        return (KernelChoice(kernel, reach, 2, keep_degree=True),)
    # Both keep the degree, which tells the sweep that end points may have moved.
    if error_model.basis_sums_suit(curves, orders):
        sums = KernelChoice("auto.precise.basis_sums", 0, 4, keep_degree=True)
        low = error_model.orders_in_doubles(curves, orders)
        if not low:
            return (sums,)
        return (
            _in_doubles(curves, low)._replace(reach=0, orders=low),
            sums._replace(orders=range(low.stop, orders.stop)),
        )
    if error_model.head_tail_suffices(curves):
        kernel = "auto.precise.compensated:HEAD_TAIL"
        return (KernelChoice(kernel, 0, 4, keep_degree=True),)
    return ()


def _in_doubles(curves: CurveTraits, orders: range) -> KernelChoice:
    keep_degree = error_model.keeps_degree(curves, orders)
    reach = error_model.reach_of_doubles(curves, orders.stop - 1, keep_degree)
    if curves.degree > LONGEST_CHAIN:
        # A window has about 10 √n terms, and each must be fetched for itself.
        cost = 15 / math.sqrt(curves.degree)
        return KernelChoice("auto.window.sums", reach, cost, keep_degree)
    return KernelChoice("auto.nested", reach, 1.0, keep_degree)


def _double_double(
    curves: CurveTraits, orders: range, extra_bits: int
) -> tuple[KernelChoice, ...]:
    """The compensated nested form, or nothing if it is not accurate enough."""
    if not error_model.double_double_suffices(curves, orders, extra_bits):
        return ()
    # Eq. 3.1 multiplies the errors of two rows, so rational curves keep the degree.
    keep = bool(curves.rational)
    reach = error_model.reach(curves, orders.stop - 1, keep_degree=keep, spare_bits=20)
    return (KernelChoice("auto.precise.compensated", reach, 10, keep),)


def _followed_by(
    choices: tuple[KernelChoice, ...], others: tuple[KernelChoice, ...]
) -> tuple[KernelChoice, ...]:
    reached = max((choice.reach for choice in choices), default=-1)
    return (*choices, *(other for other in others if other.reach > reached))


def _paper_kernel(
    method: str, curves: CurveTraits, orders: range, last: int, taylor: bool
) -> KernelChoice:
    degree, top = curves.degree, orders.stop - 1
    quadratic = method in ("de_casteljau", "floater")
    advice = "method='auto' has no such limit"
    if quadratic and degree > QUADRATIC_DEGREE:
        raise ValueError(
            f"method {method!r} is quadratic, and limited to degree "
            f"{QUADRATIC_DEGREE:,}, got {degree:,}; {advice}"
        )
    if (degree + 1) * (top + 1) > TABLE_ENTRIES and orders:
        raise ValueError(
            f"method {method!r} needs (degree + 1) × (order + 1) <= {TABLE_ENTRIES:,}, "
            f"got degree {degree:,} and order {last:,}; {advice}"
        )
    if curves.spread_bits > SPREAD_BITS:
        raise ValueError(
            f"method {method!r} needs weights within a factor of 1e150 of each other, "
            f"got about 1e{curves.spread_bits * math.log10(2):.0f}; {advice}"
        )
    # With step^top near top!, the series fits a double if the derivatives do.
    step = 1.0 if taylor or top <= 32 else 2.0 ** math.floor(math.log2(top / math.e))
    # De Casteljau's algorithm alone has no division that can fail outside the domain.
    reach = 0.0
    if method == "de_casteljau":
        reach = error_model.reach(curves, top, keep_degree=False, spare_bits=4)
    cost = degree if quadratic else 10 * (top + 1 if method == "recurrence" else 1)
    return KernelChoice(f"paper.{method}", reach, cost + 1, step=step)
