"""Scalar polynomials in the Bernstein basis."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bernstein._arguments import batches, fitting, numpy_series
from bernstein._arguments.control_points import UNIT_DOMAIN, read_domain
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer, public
from bernstein._core.pieces import Floats
from bernstein._curves import segment
from bernstein._curves.base import BernsteinForm
from bernstein._curves.methods import (
    arithmetic,
    calculus,
    conversion,
    design_matrix,
    elevation,
    guarantees,
    parts,
    scalar,
    scheme,
    selections,
    transforms,
)
from bernstein._curves.methods.geometry import plotting, searches


@public
class BernsteinPolynomial(BernsteinForm):
    r"""A polynomial in the Bernstein basis, or a batch of them.

    .. math:: p(t) = \sum_{k=0}^n c_k B^n_k(u), \qquad u = \frac{t - a}{b - a}

    Here :math:`n` is the degree, and the :math:`B^n_k` are the Bernstein polynomials
    that `basis` evaluates.

    Parameters
    ----------
    coefficients : array_like
        The numbers :math:`c_k`, along `axis`. Any other axes form a batch of
        polynomials. The array is copied.
    domain : (float, float), optional
        The interval :math:`(a, b)` of the parameter.
    axis : int, optional
        The axis that runs along the coefficients. In results, the shape of the
        parameters takes its place.
    extrapolate : bool or "constant", optional
        What parameters outside the domain give. True continues the polynomial, False
        gives NaN, and ``"constant"`` holds the value at the nearer end.

    See Also
    --------
    bernstein_sum, BezierCurve

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial
    >>> square = BernsteinPolynomial([0, 0, 4], domain=(0, 2))
    >>> square([0, 1, 2])
    array([0., 1., 4.])
    >>> square.derivatives(1.0, 3)
    array([1., 2., 2., 0.])
    """

    __slots__ = ()

    axis = segment.axis
    __repr__ = segment.__repr__

    derivative = calculus.derivative
    antiderivative = calculus.antiderivative
    integrate = calculus.integrate

    elevate_degree = elevation.elevate_degree
    reduce_degree = elevation.reduce_degree

    split = parts.split
    restrict = parts.restrict

    reverse = transforms.reverse
    transform = transforms.transform

    __neg__ = arithmetic.__neg__
    __pos__ = arithmetic.__pos__
    __add__ = arithmetic.__add__
    __radd__ = arithmetic.__radd__
    __sub__ = arithmetic.__sub__
    __rsub__ = arithmetic.__rsub__
    __mul__ = arithmetic.__mul__
    __rmul__ = arithmetic.__rmul__
    __truediv__ = arithmetic.__truediv__

    __len__ = batches.__len__
    __getitem__ = selections.__getitem__
    __iter__ = batches.__iter__
    __bool__ = batches.__bool__
    __array__ = batches.__array__
    coordinate = selections.coordinate

    design_matrix = design_matrix.design_matrix

    geometric_scheme = scheme.geometric_scheme
    error_bound = guarantees.error_bound
    enclosure = guarantees.enclosure

    plot = plotting.plot

    __pow__ = scalar.__pow__
    compose = scalar.compose
    roots = scalar.roots
    solve = scalar.solve
    inverse = scalar.inverse
    bounds = scalar.bounds
    max_norm = searches.max_norm

    to_bpoly = conversion.to_bpoly
    to_bspline = conversion.to_bspline

    def __init__(
        self,
        coefficients: ArrayLike,
        *,
        domain: ArrayLike = UNIT_DOMAIN,
        axis: int = 0,
        extrapolate: bool | str = True,
    ) -> None:
        self._read_segment(
            coefficients, "coefficients", None, domain, axis, extrapolate
        )

    @property
    def coefficients(self) -> Floats:
        """The coefficients, in the layout in which they were given.

        Returns
        -------
        ndarray
            A read-only array with ``degree + 1`` entries along `axis`. To change them,
            edit a copy and make a new polynomial from it.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial
        >>> (BernsteinPolynomial([0, 1]) ** 2).coefficients
        array([0., 0., 1.])
        """
        return segment.points_of(self)

    def _arguments(self) -> dict[str, Any]:
        return {"coefficients": self.coefficients, **segment.settings_of(self)}

    @classmethod
    def from_function(
        cls, f: Callable[..., Any], degree: Integer, *, domain: ArrayLike = UNIT_DOMAIN
    ) -> Self:
        """The polynomial whose coefficients are `f` at equally spaced points.

        This is Bernstein's approximation. It is non-negative, monotone or convex if `f`
        is, but its error falls only like 1 / degree. For accuracy, use `interpolate`.

        Parameters
        ----------
        f : callable
            It is called with all points at once or, if that fails, with one at a time.
            If its value at a point is an array, the result is a batch.
        degree : int
            The degree of the polynomial, at most 1,000,000.
        domain : (float, float), optional
            The interval on which `f` is sampled, ends included.

        Returns
        -------
        BernsteinPolynomial
            With coefficients of shape ``(degree + 1, ...)``.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial
        >>> BernsteinPolynomial.from_function(abs, 2, domain=(-1, 1)).coefficients
        array([1., 0., 1.])
        """
        degree = checks.count(degree, "degree", checks.MAX_DEGREE)
        start, end = ends = read_domain(domain)
        return cls(fitting.sample(f, np.linspace(start, end, degree + 1)), domain=ends)

    @classmethod
    def interpolate(
        cls, f: Callable[..., Any], degree: Integer, *, domain: ArrayLike = UNIT_DOMAIN
    ) -> Self:
        """The polynomial that equals `f` at ``degree + 1`` Chebyshev points.

        For a smooth function the error falls exponentially with the degree. The points
        are those of ``numpy.polynomial.Chebyshev.interpolate``, which leave out the
        ends of the domain.

        Parameters
        ----------
        f : callable
            It is called with all points at once or, if that fails, with one at a time.
            If its value at a point is an array, the result is a batch.
        degree : int
            The degree of the polynomial, at most 2,000.
        domain : (float, float), optional
            The interval on which `f` is approximated.

        Returns
        -------
        BernsteinPolynomial
            With coefficients of shape ``(degree + 1, ...)``.

        Warns
        -----
        RuntimeWarning
            If rounding leaves the result with fewer than half the digits of `f` at
            those points. That happens from about degree 40 if `f` has a kink or a
            sharp peak.

        See Also
        --------
        from_function, fit

        Examples
        --------
        >>> import numpy as np
        >>> from bernstein import BernsteinPolynomial
        >>> p = BernsteinPolynomial.interpolate(np.sin, 20, domain=(0, 6))
        >>> x = np.linspace(0, 6, 100)
        >>> bool(np.abs(p(x) - np.sin(x)).max() < 1e-13)
        True
        """
        ends = read_domain(domain)
        return cls(fitting.interpolate(f, degree, ends), domain=ends)

    @classmethod
    def fit(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        degree: Integer,
        *,
        weights: ArrayLike | None = None,
        domain: ArrayLike | None = None,
        shape: str | Collection[str] | None = None,
        smoothing: float = 0.0,
    ) -> Self:
        r"""The least-squares fit to the points (x, y), of a given shape if you wish.

        With weights :math:`w_i` and smoothing :math:`\lambda`, it minimises

        .. math:: \sum_i w_i^2\, (p(x_i) - y_i)^2 + \lambda \int_a^b p''(x)^2\, dx

        Parameters
        ----------
        x : array_like, shape (count,)
            The places of the data. At least ``degree + 1`` must be distinct, or 2 with
            `smoothing`.
        y : array_like, shape (count, ...)
            The values at `x`. Further axes give a batch.
        degree : int
            The degree of the polynomial, at most 2,000, or 500 with a `shape`.
        weights : array_like, shape (count,), optional
            Non-negative factors on the residuals, as ``w`` in ``numpy.polyfit``.
        domain : (float, float), optional
            The interval :math:`(a, b)`; the range of `x` by default.
        shape : str or tuple of str, optional
            ``"nonnegative"``, ``"increasing"``, ``"decreasing"``, ``"convex"`` or
            ``"concave"``, or several that do not contradict each other. The result is
            the optimum among sequences of coefficients that have this shape, so the
            polynomial has it on the whole domain. Flat stretches are allowed.
        smoothing : float, optional
            The non-negative factor :math:`\lambda`. A large one gives a straight line.

        Returns
        -------
        BernsteinPolynomial
            With coefficients of shape ``(degree + 1, *y.shape[1:])``.

        Raises
        ------
        RuntimeError
            If a fit with a `shape` cannot be brought to pass the conditions for an
            optimum.

        Warns
        -----
        RuntimeWarning
            If `domain` is so unlike the range of `x` that rounding spoils the fit.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial
        >>> BernsteinPolynomial.fit([1, 2, 3], [2, 4, 6], 1).coefficients.round(12)
        array([2., 6.])

        These values fall again at the end, but the fit may not:

        >>> p = BernsteinPolynomial.fit([0, 1, 2], [1, 4, 3], 2, shape="increasing")
        >>> p.coefficients.round(3)
        array([1.231, 3.692, 3.692])
        """
        coefficients, domain = fitting.fit_function(
            x, y, degree, weights, domain, shape, smoothing
        )
        return cls(coefficients, domain=domain)

    @classmethod
    def from_numpy(cls, series: Any, *, domain: ArrayLike | None = None) -> Self:
        """The same function as any series of ``numpy.polynomial``.

        The change of basis is exact, with one rounding at the end.

        Parameters
        ----------
        series : numpy.polynomial series
            A ``Polynomial``, ``Chebyshev``, ``Legendre`` or other series, of degree at
            most 1,000.
        domain : (float, float), optional
            The domain of the result; that of the series by default.

        Returns
        -------
        BernsteinPolynomial
            One polynomial, of the degree of the series.

        Examples
        --------
        >>> from numpy.polynomial import Chebyshev
        >>> from bernstein import BernsteinPolynomial
        >>> BernsteinPolynomial.from_numpy(Chebyshev.basis(2)).coefficients
        array([ 1., -3.,  1.])
        """
        coefficients, domain = numpy_series.read(series, domain)
        return cls(coefficients, domain=domain)

    def to_numpy(self) -> np.polynomial.Polynomial:
        """The same function as a ``numpy.polynomial.Polynomial`` on the same domain.

        The power basis is ill-conditioned, so at high degree it evaluates with fewer
        digits. The limit is degree 1,000, and a batch is refused.

        Returns
        -------
        numpy.polynomial.Polynomial
            Its coefficients are those of powers of a variable that runs from -1 to 1
            over the domain. Its method ``convert()`` gives powers of t itself.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial
        >>> BernsteinPolynomial([1, 1, 4]).to_numpy().convert().coef
        array([1., 0., 3.])
        """
        checks.one_curve(self._layout.batch, "to_numpy")
        return numpy_series.write(self.coefficients, self.domain)


BernsteinPolynomial._family = BernsteinPolynomial
