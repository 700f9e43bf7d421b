# cython: binding=True, annotation_typing=False
"""The parts of a curve on smaller intervals.

It is compiled, since a Python frame would cost as much as cutting a cubic.
"""

from bernstein._algebra.parts cimport rebreaking
from bernstein._core.pieces cimport Pieces
from bernstein._curves.base cimport BernsteinForm, derived, pieces_of

import sys
from typing import Self

from numpy.typing import ArrayLike

from bernstein._core.entry import checks
from bernstein._curves.methods import arithmetic

cdef Py_ssize_t MAX_PRODUCT_DEGREE = arithmetic.MAX_PRODUCT_DEGREE


def split(BernsteinForm self not None, t: ArrayLike) -> tuple[Self, ...]:
    """Cut the curve into parts, which keep its parameter.

    The outer ends are kept exactly, and neighbouring parts have the same joint. A cut
    within rounding of a breakpoint takes the place of that breakpoint, so that no
    segment is left whose width is rounding alone.

    Parameters
    ----------
    t : float or array_like, shape (cuts,)
        Where to cut: increasing, and strictly inside the domain.

    Returns
    -------
    tuple of curves
        One more part than cuts, in order, each of the same class as this curve.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> arch = BezierCurve([(0, 0), (1, 2), (2, 0)])
    >>> left, right = arch.split(0.5)
    >>> right
    BezierCurve([[1.0, 1.0], [1.5, 1.0], [2.0, 0.0]], domain=(0.5, 1.0))
    >>> [part.domain for part in arch.split([0.25, 0.75])]
    [(0.0, 0.25), (0.25, 0.75), (0.75, 1.0)]
    """
    cdef Pieces pieces = pieces_of(self)
    if pieces.degree > MAX_PRODUCT_DEGREE:
        checks.degree_limit(pieces.degree, MAX_PRODUCT_DEGREE, "split")
    cdef list cuts = [t] if isinstance(t, float) else read_cuts(t)
    cdef list parts = rebreaking.split_at(pieces, cuts)
    if parts is None:
        raise ValueError(wrong_cut(cuts, self.domain))
    cdef Py_ssize_t i
    for i in range(len(parts)):
        parts[i] = derived(self, parts[i], "a part", None)
    return tuple(parts)


def restrict(BernsteinForm self not None, a: float, b: float) -> Self:
    """The same function on the domain ``(a, b)``.

    Parameters
    ----------
    a, b : float
        The new ends, with ``a < b``. They may lie outside the domain if the curve is
        polynomial and has ``extrapolate=True``. An end within rounding of a breakpoint
        takes its place, as in `split`.

    Returns
    -------
    curve
        Of the same class, degree and ``extrapolate``, which now applies at `a` and `b`.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 8]).restrict(0.25, 0.5)
    BernsteinPolynomial([2.0, 4.0], domain=(0.25, 0.5))
    """
    cdef Pieces pieces = pieces_of(self)
    a, b = checks.domain((a, b), "(a, b)").tolist()
    extends = self._extrapolate is True and pieces.weights is None
    if not (extends or rebreaking.covers(pieces, a, b)):
        raise ValueError(
            f"(a, b) must lie within the domain {self.domain}, got ({a}, {b})"
        )
    checks.degree_limit(pieces.degree, MAX_PRODUCT_DEGREE, "restrict")
    return derived(self, rebreaking.restrict(pieces, a, b), "the part", None)


cdef list read_cuts(t):
    cuts = checks.finite_array(t, "t")
    if cuts.ndim > 1:
        raise ValueError(
            f"t must be one number or a list of them, got shape {cuts.shape}"
        )
    return cuts.ravel().tolist()


cdef str wrong_cut(list cuts, tuple domain):
    start, end = domain
    tiny, previous = sys.float_info.min, start
    for t in cuts:
        checks.finite_number(t, "t")
        if not min(t - start, end - t) >= tiny:
            break
        if not t - previous >= tiny:
            return f"t must be strictly increasing, got {t} after {previous}"
        previous = t
    return f"t must be strictly inside ({start}, {end}), got {t}"
