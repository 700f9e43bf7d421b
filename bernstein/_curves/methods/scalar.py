"""What only a scalar function has: powers, composition, roots, bounds, an inverse."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from bernstein._algebra import arithmetic, composition
from bernstein._algebra.inverse.monotonicity import rising_units
from bernstein._algebra.roots import level_crossings
from bernstein._core.entry import checks
from bernstein._core.entry.requirements import need_polynomial, pieces_for
from bernstein._core.entry.types import FloatOrArray, Integer
from bernstein._core.entry.warning import warn_caller
from bernstein._core.instruction_set import kernel
from bernstein._core.numbers.scaling import EPSILON, below_one
from bernstein._core.pieces import Floats, Indices, Pieces
from bernstein._curves.base import BernsteinForm, SameClass
from bernstein._curves.methods.arithmetic import MAX_PRODUCT_DEGREE, on_common_batch
from bernstein._curves.methods.geometry import searches
from bernstein._geometry.bounding_box import corners

if TYPE_CHECKING:
    from bernstein._curves.curve import Curve
    from bernstein._curves.piecewise import PiecewiseBezier
    from bernstein._curves.polynomial import BernsteinPolynomial


# Isolating roots halves a polynomial some hundred times, at O(n²) each.
MAX_ROOTS_DEGREE = 2_000
# Composition sums terms up to 2^degree.
MAX_OUTER_DEGREE = 1_000
# Coefficients are at most 2^degree times the largest value, so up to this degree they
# cannot be 1e12 times as large.
HIGHEST_SAFE_DEGREE = 39


def __pow__(self: SameClass, exponent: Integer) -> SameClass:
    pieces = _scalar_pieces(self, "a power")
    exponent = checks.count(exponent, "the exponent")
    checks.degree_limit(pieces.degree * exponent, MAX_PRODUCT_DEGREE, "a power")
    return self._derived(arithmetic.power(pieces, exponent), "the power")


@overload
def compose(self: BernsteinForm, inner: PiecewiseBezier) -> PiecewiseBezier: ...
@overload
def compose(self: SameClass, inner: BernsteinPolynomial | float) -> SameClass: ...
def compose(self: BernsteinForm, inner: BernsteinForm | float) -> BernsteinForm:
    """The function ``self(inner(t))``, on the domain of `inner`.

    Parameters
    ----------
    inner : BernsteinPolynomial, scalar PiecewiseBezier or float
        A number stands for a constant. If the coefficients of `inner` leave this
        function's domain, those of the result grow, and lose digits. Its values must
        stay inside if this function is periodic or constant outside.

    Returns
    -------
    BernsteinPolynomial or PiecewiseBezier
        Piecewise if either function is, with a breakpoint wherever `inner` reaches one
        of this function's. The degrees multiply.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([0, 0, 1]).compose(BernsteinPolynomial([1, 0]))
    BernsteinPolynomial([1.0, 0.0, 0.0])
    """
    inner = _read_inner(inner, self)
    for function in (self, inner):
        _scalar_pieces(function, "compose")
        need_polynomial(function, "compose", "evaluate one at the other's values")
    checks.degree_limit(self.degree, MAX_OUTER_DEGREE, "the outer polynomial")
    checks.degree_limit(self.degree * inner.degree, MAX_PRODUCT_DEGREE, "a composition")
    outer_pieces, inner_pieces, layout = on_common_batch(self, inner)
    if outer_pieces.segments > 1:
        checks.one_curve(layout.batch, "compose with a piecewise outer function")
        checks.degree_limit(inner.degree, MAX_ROOTS_DEGREE, "the inner function")
    extrapolate = inner._extrapolate
    if isinstance(self._extrapolate, str):
        _check_range(inner, self)
    if extrapolate is True and (
        isinstance(self._extrapolate, str) or outer_pieces.segments > 1
    ):
        extrapolate = False  # further out, `inner` could reach another segment
    pieces = composition.compose(outer_pieces, inner_pieces)
    owner = self if self._is_piecewise else inner
    result = owner._derived(pieces, "the composition", layout)
    result._adopt(pieces, result._layout, extrapolate)
    return result


def roots(self: BernsteinForm) -> Floats:
    """The real roots in the domain of a scalar function.

    Returns
    -------
    ndarray, shape (roots,)
        In increasing order, with a multiple root once. Roots that rounding the
        coefficients could merge count as one. A constant polynomial has none, not even
        the zero polynomial. Where a piecewise function stays at zero, the two ends of
        that stretch are given; a jump across zero is not a root. A batch gives an
        object array of shape `batch_shape` that holds the roots of each member.

    See Also
    --------
    solve, inverse

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([3, -5, 3]).roots()
    array([0.25, 0.75])
    >>> BernsteinPolynomial([[3, -5, 3], [1, 2, 3]], axis=1).roots().tolist()
    [array([0.25, 0.75]), array([], dtype=float64)]
    """
    return solve(self, 0.0)


def solve(self: BernsteinForm, y: float) -> Floats:
    """The parameters in the domain at which a polynomial has the value `y`.

    Parameters
    ----------
    y : float
        The value.

    Returns
    -------
    ndarray, shape (solutions,)
        In increasing order, and counted as by `roots`. A batch gives an object array of
        shape `batch_shape` that holds the solutions of each member.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> BernsteinPolynomial([3, -5, 3]).solve(-1)
    array([0.5])
    """
    pieces = _pieces_to_search(self, "finding roots")
    y = checks.finite_number(y, "y")
    return level_crossings.solve(pieces, 0, y, self._is_piecewise, self._layout.batch)


def solve_coordinate(
    self: Curve,
    value: float | None = None,
    coordinate: Integer | None = None,
    *,
    y: float | None = None,
) -> Floats:
    """The parameters in the domain at which a coordinate has a value.

    Parameters
    ----------
    value : float
        The value.
    coordinate : int, optional
        The number of the coordinate. A scalar function needs none.
    y : float, optional
        Another name for `value`, as in `BernsteinPolynomial.solve`.

    Returns
    -------
    ndarray, shape (solutions,)
        In increasing order. A touch is reported once, and a stretch that stays at
        the value gives its two ends. A jump across the value is not a solution. A batch
        gives an object array of shape `batch_shape` that holds those of each member.

    Examples
    --------
    >>> from bernstein import PiecewiseBezier
    >>> PiecewiseBezier([[0, 1], [1, 0]], [0, 1, 3]).solve(0.5)
    array([0.5, 2. ])
    """
    level = y if value is None else value
    if level is None or not (value is None or y is None):
        raise TypeError("solve needs one value, given as value or as y")
    if coordinate is not None:
        return searches.solve(self, level, coordinate)
    if self._pieces.dim > 1:
        raise TypeError(
            f"solve needs a coordinate for a curve in {self.dim} dimensions, as in "
            "solve(value, coordinate=0)"
        )
    return solve(self, level)


def bounds(self: BernsteinForm) -> tuple[FloatOrArray, FloatOrArray]:
    """The true minimum and maximum of a scalar function over its domain.

    Returns
    -------
    minimum, maximum : float or ndarray
        Each shaped as one value of the function. Both sides of a jump count.

    Warns
    -----
    RuntimeWarning
        If the values are so small beside the coefficients that rounding those would
        change them visibly.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> print(*BernsteinPolynomial([3, -5, 3]).bounds())
    -1.0 3.0
    """
    pieces, layout = _pieces_to_search(self, "bounds"), self._layout
    lower, upper = corners(pieces)
    if pieces.degree > HIGHEST_SAFE_DEGREE:
        sizes = np.abs(pieces.points).max(axis=(0, 1)).ravel()
        if (1e-12 * sizes > np.maximum(-lower, upper)).any():
            warn_caller(
                "bounds may have missed an extreme: the coefficients are more than "
                "1e12 times as large as the values"
            )
    return layout.float_or_vectors(lower, ()), layout.float_or_vectors(upper, ())


def inverse(self: BernsteinForm, y: ArrayLike, *, paired: bool = False) -> FloatOrArray:
    """The parameter at which a monotone function has the value `y`.

    For a distribution function these are the quantiles, and uniform random levels give
    samples. The function at the result misses `y` by a few rounding errors, also where
    its derivative vanishes, and the values at the two ends give those ends exactly.

    Parameters
    ----------
    y : array_like
        Levels, of any shape and in any order.
    paired : bool, optional
        Invert each function of a batch at its own level: `y` broadcasts against the
        batch shape.

    Returns
    -------
    float or ndarray
        Shaped as a call with `y` in the place of ``t``. A level that is outside the
        range of the values on the domain by more than rounding gives NaN. Otherwise the
        result is the first parameter at which the function reaches or passes the level:
        the start of a flat stretch, or the breakpoint of a jump.

    Raises
    ------
    ValueError
        If the function neither rises nor falls throughout its domain, to within
        rounding. Its coefficients need not be monotone up to degree 2,000; above that
        they must be.

    See Also
    --------
    solve

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> square = BernsteinPolynomial([0, 0, 1])
    >>> square.inverse([0, 0.25, 0.81, 1, 2])
    array([0. , 0.5, 0.9, 1. , nan])
    """
    pieces, layout = self._pieces, self._layout
    if pieces.degree <= MAX_ROOTS_DEGREE or not _is_sorted_polynomial(pieces):
        _pieces_to_search(self, "inverse")
    levels, paired = checks.float_array(y, "y"), checks.flag(paired, "paired")
    units, reversal = rising_units(pieces)
    if reversal is not None:
        raise ValueError(_not_monotone(layout.batch, *reversal))
    if pieces.weights is not None:
        pieces = Pieces(pieces.points, below_one(pieces.weights)[0], pieces.breaks)
    invert = kernel("_algebra.inverse.levels").invert
    is_polynomial = pieces.weights is None and not self._is_piecewise
    if not paired:
        t = invert(pieces, units, levels, pieces.members, None, is_polynomial)
        return layout.float_or_vectors(t, levels.shape)
    levels, members = _paired_levels(levels, layout.batch)
    t = invert(pieces, units, levels, 1, members, is_polynomial)
    result: FloatOrArray = t.reshape(levels.shape + layout.space)[()]
    return result


def _scalar_pieces(function: BernsteinForm, what: str) -> Pieces:
    pieces = function._pieces
    if pieces.dim != 1:
        raise ValueError(
            f"{what} needs a scalar function, got a curve in {pieces.dim} dimensions; "
            "coordinate(i) gives one"
        )
    return pieces


def _pieces_to_search(function: BernsteinForm, what: str) -> Pieces:
    pieces = function._pieces
    if pieces.dim != 1 or pieces.degree > MAX_ROOTS_DEGREE:
        _scalar_pieces(function, what)
        checks.degree_limit(pieces.degree, MAX_ROOTS_DEGREE, what)
    return pieces if pieces.weights is None else pieces_for(function, what)


def _is_sorted_polynomial(pieces: Pieces) -> bool:
    """Whether the coefficients alone show each segment to be monotone, so that no
    turning point has to be searched for."""
    c = pieces.points
    rises, falls = (c[:-1] <= c[1:]).all((0, 1)), (c[:-1] >= c[1:]).all((0, 1))
    is_sorted = np.where(c[0, 0] <= c[-1, -1], rises, falls).all()
    return bool(is_sorted) and pieces.dim == 1 and pieces.weights is None


def _read_inner(inner: object, outer: BernsteinForm) -> BernsteinForm:
    if isinstance(inner, BernsteinForm) and (inner._is_piecewise or not inner._rank):
        return inner
    if isinstance(inner, Real):
        from bernstein._curves.polynomial import BernsteinPolynomial

        constant = [checks.finite_number(inner, "inner")]
        return BernsteinPolynomial(constant, domain=outer.domain)
    raise TypeError(
        "inner must be a BernsteinPolynomial, a scalar PiecewiseBezier or a number, "
        f"got {type(inner).__name__}"
    )


def _check_range(inner: BernsteinForm, outer: BernsteinForm) -> None:
    """Refuse values of `inner` at which `outer` is no longer its polynomials."""
    (start, end), (lower, upper) = outer.domain, bounds(inner)
    least, most = np.min(lower, initial=start), np.max(upper, initial=end)
    rounding = 4 * (inner.degree + 1) * EPSILON * max(abs(start), abs(end))
    if least < start - rounding or most > end + rounding:
        raise ValueError(
            f"inner must stay within the domain ({start}, {end}) of a function with "
            f"extrapolate={outer._extrapolate!r}, but reaches "
            f"{least if least < start - rounding else most}"
        )


def _not_monotone(
    batch: tuple[int, ...], member: int, first: float, last: float
) -> str:
    index = tuple(map(int, np.unravel_index(member, batch))) if batch else ()
    which = f"the one at index {index}" if batch else "this one"
    where = f"from t = {first:.6g} to t = {last:.6g}"
    if first == last:
        where = f"in its jump at t = {first:.6g}"
    return f"inverse needs a monotone function, but {which} turns back {where}"


def _paired_levels(
    levels: Floats, batch: tuple[int, ...]
) -> tuple[Floats, Indices | None]:
    """A level for each result, and its function unless those simply take turns."""
    if levels.shape == batch:
        return levels, None
    try:
        shape = np.broadcast_shapes(levels.shape, batch)
    except ValueError:
        raise ValueError(
            f"with paired=True, y must broadcast against the batch shape {batch}, got "
            f"shape {levels.shape}"
        ) from None
    if levels.shape != shape:
        levels = np.broadcast_to(levels, shape).copy()
    if shape[len(shape) - len(batch) :] == batch:
        return levels, None
    members = np.arange(math.prod(batch)).reshape(batch)
    return levels, np.broadcast_to(members, shape).copy()
