"""Bounds that hold in spite of rounding: on an error, and on a derivative's range."""

from __future__ import annotations

from bisect import bisect_right
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra.bounds.rounds import enclosures, error_bounds
from bernstein._core.entry import checks
from bernstein._core.entry.types import FloatOrArray, Integer
from bernstein._core.entry.warning import warn_caller
from bernstein._core.pieces import Floats, Indices
from bernstein._curves.base import BernsteinForm

# (degree + 1)(order + 1) numbers of some 50 bytes are stored, twice with weights.
MAX_TABLE_ENTRIES = 4_000_000
# A range takes some hundred halvings, each quadratic in the derivative's degree.
MAX_ENCLOSURE_DEGREE = 2_000
# Both ends are rounded outwards to doubles, which alone costs up to 2e-15.
FINEST_RTOL = 1e-14


def error_bound(
    self: BernsteinForm,
    t: ArrayLike,
    nu: Integer = 0,
    extrapolate: bool | str | None = None,
    *,
    method: str = "auto",
) -> Floats:
    """A proved bound on the rounding error of ``curve(t, nu, method=method)``.

    The error is taken against the exact derivative of the curve that the stored doubles
    define. The bound is never less than that error. It is at most three times the
    error, or else ``2**-52`` times the value, unless narrowing it would take minutes.
    See :doc:`/bounds` for the derivation.

    Parameters
    ----------
    t : array_like
        Parameters, of any shape.
    nu : int, optional
        The order of the derivative. ``(degree + 1) * (min(nu, degree) + 1)`` may be
        4,000,000 at most.
    extrapolate : bool or str, optional
        As in a call. The default is the curve's own setting.
    method : str, optional
        The method whose result is to be bounded, as in a call of the curve.

    Returns
    -------
    ndarray
        Shaped as ``curve(t)``, with a bound for each coordinate. It is infinite where
        nothing can be proved: at a zero of a rational curve's denominator, wherever
        the value is not finite, and more than ``2**53`` periods outside the domain.

    See Also
    --------
    enclosure

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> p = BernsteinPolynomial([1, -2, 4])
    >>> print(p.error_bound(0.1) < 1e-15, p.error_bound(0.0))
    True 0.0
    """
    pieces, t, nu = self._pieces, checks.float_array(t, "t"), checks.count(nu, "nu")
    entries = (pieces.degree + 1) * (min(nu, pieces.degree) + 1)
    if entries > MAX_TABLE_ENTRIES:
        raise ValueError(
            f"error_bound needs (degree + 1) × (nu + 1) <= {MAX_TABLE_ENTRIES:,}, got "
            f"degree {pieces.degree:,} and nu={nu:,}"
        )
    if extrapolate is None:
        extrapolate = self._extrapolate
    computed = self(t, nu, extrapolate, method=method)
    values = np.empty((t.size, pieces.members, pieces.dim))
    self._layout.vectors(values, t.shape)[...] = computed

    parameters, periods, segment = _exact_places(pieces.breaks, t.ravel(), extrapolate)
    values[~np.isfinite(periods)] = np.nan
    order = np.argsort(segment, kind="stable")
    bounds = np.empty_like(values)
    bounds[order] = error_bounds(
        pieces,
        values[order],
        parameters[order],
        periods[order],
        segment[order],
        nu if pieces.weights is not None else min(nu, pieces.degree + 1),
    )
    if extrapolate == "constant" and nu:  # the exact derivative is 0 out there
        held = ((t < pieces.breaks[0]) | (t > pieces.breaks[-1])).ravel()
        bounds[held] = np.abs(values[held])
    return self._layout.vectors(bounds, t.shape)


def enclosure(
    self: BernsteinForm, nu: Integer = 0, *, rtol: float = 1e-9
) -> tuple[FloatOrArray, FloatOrArray]:
    """A range that is proved to hold the curve, or a derivative, on the whole domain.

    Unlike `bounding_box` or `bounds`, which are rounded to the nearest double, it holds
    the exact values with all rounding included. Where two segments meet, it holds the
    values on both sides. See :doc:`/bounds` for the derivation.

    Parameters
    ----------
    nu : int, optional
        The order of the derivative. The degree, times ``nu + 1`` for a rational curve,
        may be 2,000 at most.
    rtol : float, optional
        How far the result may exceed the true range of a coordinate, as a fraction of
        that coordinate's largest magnitude. It is at least 1e-14.

    Returns
    -------
    lower, upper : float or ndarray
        The bounds on each coordinate, both shaped as ``curve(t)`` for a single ``t``.

    Warns
    -----
    RuntimeWarning
        If the range is wider than `rtol` allows, because it overflows or would take too
        long. It still holds.

    See Also
    --------
    error_bound, max_norm

    Examples
    --------
    The exact minimum is 2/3, which no double equals:

    >>> from fractions import Fraction
    >>> from bernstein import BernsteinPolynomial
    >>> lower, upper = BernsteinPolynomial([1, 0, 2]).enclosure()
    >>> print(Fraction(lower) <= Fraction(2, 3), round(lower, 8), upper)
    True 0.66666667 2.0
    """
    pieces, nu = self._pieces, checks.count(nu, "nu")
    rtol = checks.positive_number(rtol, "rtol")
    if rtol < FINEST_RTOL:
        raise ValueError(f"rtol must be at least {FINEST_RTOL}, got {rtol}")
    checks.degree_limit(pieces.degree, MAX_ENCLOSURE_DEGREE, "enclosure")
    if pieces.weights is None or pieces.degree == 0:
        nu = min(nu, pieces.degree + 1)
    else:
        checks.degree_limit(
            (nu + 1) * pieces.degree,
            MAX_ENCLOSURE_DEGREE,
            "the derivative to enclose, of degree (nu + 1) × degree,",
        )
    (lower, upper), is_tight = enclosures(pieces, nu, rtol)
    if not is_tight:
        warn_caller("the enclosure holds, but could not be narrowed to rtol")
    layout = self._layout
    return layout.float_or_vectors(lower, ()), layout.float_or_vectors(upper, ())


def _exact_places(
    breaks: Floats, t: Floats, extrapolate: bool | str
) -> tuple[Floats, Floats, Indices]:
    """Each parameter, the whole periods to take off it, and the segment it is then in.

    A count of periods that does not fit a double exactly is given as infinite.
    """
    start, end = breaks[0], breaks[-1]
    if extrapolate == "constant":
        t = t.clip(start, end)
    periods = np.zeros(len(t))
    segment = np.searchsorted(breaks[1:-1], t, "right")
    if extrapolate == "periodic":
        # In fractions, since a rounded remainder can fall on the wrong side of a joint.
        origin, width = Fraction(start), Fraction(end) - Fraction(start)
        inner = breaks[1:-1].tolist()
        for i in np.flatnonzero(np.isfinite(t) & ((t < start) | (t >= end))):
            count, rest = divmod(Fraction(t[i]) - origin, width)
            periods[i] = count if abs(count) <= 2**53 else np.inf
            segment[i] = bisect_right(inner, origin + rest)
    return t, periods, segment
