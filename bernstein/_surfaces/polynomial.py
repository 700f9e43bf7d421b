"""Tensor-product polynomials in the Bernstein basis."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, Self

from numpy.typing import ArrayLike

from bernstein._arguments import batches, net_checks, pickles
from bernstein._core.entry import checks
from bernstein._core.entry.types import Integer, public
from bernstein._core.pieces import Floats
from bernstein._multivariate.control_net import ControlNet
from bernstein._surfaces import constructors
from bernstein._surfaces.methods import (
    algebra,
    arithmetic,
    evaluation,
    properties,
    scalar,
    stacking,
    storage,
)
from bernstein._surfaces.state import FunctionState


@public
class NdBernsteinPolynomial:
    r"""A polynomial on a box in the tensor-product Bernstein basis, or a batch of them.

    .. math::

        p(x) = \sum_{i_1, \ldots, i_N} c_{i_1 \ldots i_N}\,
               B^{n_1}_{i_1}(u_1) \cdots B^{n_N}_{i_N}(u_N),
        \qquad u_k = \frac{x_k - a_k}{b_k - a_k}

    Parameters
    ----------
    coefficients : array_like
        The numbers :math:`c`, along the first `ndim` axes. Any other axes are a batch
        of polynomials, or the coordinates of a map to vectors. They are copied.
    ndim : int, optional
        The number of variables; by default, all axes of `coefficients`.
    domain : array_like, shape (ndim, 2), optional
        The interval :math:`(a_k, b_k)` of each variable; by default, [0, 1].
    extrapolate : bool, optional
        If False, points outside the domain give NaN.

    See Also
    --------
    BernsteinPolynomial, BezierSurface

    Examples
    --------
    The polynomial x y² on [0, 2] × [0, 1]:

    >>> from bernstein import NdBernsteinPolynomial
    >>> p = NdBernsteinPolynomial([[0, 0, 0], [0, 0, 2]], domain=[(0, 2), (0, 1)])
    >>> p([(1, 0.5), (2, 1)])
    array([0.25, 2.  ])
    >>> p.gradient((1, 0.5))
    array([0.25, 1.  ])
    """

    __slots__ = ("__weakref__", "_state")
    _state: FunctionState
    # So that numpy's scalars and arrays on the left defer to the reflected operators.
    __array_ufunc__ = None

    def __init__(
        self,
        coefficients: ArrayLike,
        *,
        ndim: int | None = None,
        domain: ArrayLike | None = None,
        extrapolate: bool = True,
    ) -> None:
        array, ndim = net_checks.read_coefficients(coefficients, ndim)
        shape, batch = array.shape[:ndim], array.shape[ndim:]
        points = array.reshape(*shape, math.prod(batch), 1)
        net = ControlNet(points, None, net_checks.read_box(domain, ndim), False)
        extrapolate = checks.flag(extrapolate, "extrapolate")
        self._state = FunctionState(net, batch, (), extrapolate)

    def _arguments(self) -> dict[str, Any]:
        names = "coefficients", "ndim", "domain", "extrapolate"
        return {name: getattr(self, name) for name in names}

    @property
    def coefficients(self) -> Floats:
        """The coefficients in the Bernstein basis.

        Returns
        -------
        ndarray
            Read-only, with one axis for each variable and then those of the batch.

        Examples
        --------
        >>> from bernstein import NdBernsteinPolynomial
        >>> NdBernsteinPolynomial([[0, 1, 4], [1, 2, 5]]).coefficients
        array([[0., 1., 4.],
               [1., 2., 5.]])
        """
        return self._state.points

    @property
    def ndim(self) -> int:
        """The number of variables.

        Returns
        -------
        int
            The length of the last axis of the points.

        Examples
        --------
        >>> from bernstein import NdBernsteinPolynomial
        >>> NdBernsteinPolynomial([[0, 1, 4], [1, 2, 5]]).ndim
        2
        """
        return self._state.net.variables

    degree = properties.degree
    domain = properties.domain
    batch_shape = properties.batch_shape
    extrapolate = properties.extrapolate

    __repr__ = storage.__repr__
    __reduce__ = pickles.reduction
    __setstate__ = storage.__setstate__
    __len__ = batches.__len__
    __getitem__ = storage.__getitem__
    __iter__ = batches.__iter__
    __bool__ = batches.__bool__
    __array__ = batches.__array__
    _stacked_with = stacking.stacked_with

    __call__ = evaluation.__call__
    derivatives = evaluation.derivatives
    grid = evaluation.grid

    derivative = algebra.derivative
    elevate_degree = algebra.elevate_degree
    split = algebra.split

    __pos__ = arithmetic.__pos__
    __neg__ = arithmetic.__neg__
    __add__ = __radd__ = arithmetic.__add__
    __sub__ = arithmetic.__sub__
    __rsub__ = arithmetic.__rsub__
    __mul__ = __rmul__ = arithmetic.__mul__
    __truediv__ = arithmetic.__truediv__
    __pow__ = arithmetic.__pow__

    gradient = scalar.gradient
    hessian = scalar.hessian
    integrate = scalar.integrate
    marginal = scalar.marginal
    at = scalar.at
    enclosure = scalar.enclosure

    @classmethod
    def from_function(
        cls,
        f: Callable[..., Any],
        degree: Integer | Sequence[Integer],
        *,
        domain: ArrayLike | None = None,
    ) -> Self:
        """The polynomial whose coefficients are `f` on an equally spaced grid.

        This is the Bernstein operator. It keeps the bounds and the monotonicity of `f`,
        and if `f` is a copula, so is the result. It converges slowly; to approximate,
        use `fit`.

        Parameters
        ----------
        f : callable
            Either ``f(x)``, with the variables on the last axis, or ``f(x, y, ...)``,
            with one argument for each. It is called with all points at once or, if that
            fails, with one at a time. It may return arrays.
        degree : tuple of int, or int
            The degree in each variable. One number serves if `domain` or the arguments
            of `f` tell how many there are.
        domain : array_like, shape (ndim, 2), optional
            The unit box by default.

        Returns
        -------
        NdBernsteinPolynomial
            With the shape of the values of `f` as its batch.

        Examples
        --------
        >>> from bernstein import NdBernsteinPolynomial
        >>> NdBernsteinPolynomial.from_function(lambda x, y: min(x, y), (1, 2))
        NdBernsteinPolynomial([[0.0, 0.0, 0.0], [0.0, 0.5, 1.0]])
        """
        coefficients, box = constructors.sample(f, degree, domain)
        return cls(coefficients, ndim=len(box), domain=box)

    @classmethod
    def fit(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        degree: Integer | Sequence[Integer],
        *,
        domain: ArrayLike | None = None,
    ) -> Self:
        """The least-squares fit to scattered data, by QR.

        Parameters
        ----------
        x : array_like, shape (count, ndim)
            At least as many points as there are coefficients.
        y : array_like, shape (count, ...)
            The values. Further axes give a batch.
        degree : int or tuple of int
            The degree in all variables, or in each. It may give at most 4,096
            coefficients.
        domain : array_like, shape (ndim, 2), optional
            The smallest box that holds `x` by default.

        Returns
        -------
        NdBernsteinPolynomial
            With the batch shape ``y.shape[1:]``.

        Warns
        -----
        RuntimeWarning
            If the points do not determine all coefficients, as when they lie on a line.

        Examples
        --------
        >>> from bernstein import NdBernsteinPolynomial
        >>> x = [(0, 0), (2, 0), (0, 1), (2, 1), (1, 0.5)]
        >>> NdBernsteinPolynomial.fit(x, [1, 3, 1, 5, 2.5], 1).coefficients.round(12)
        array([[1., 1.],
               [3., 5.]])
        """
        coefficients, box = constructors.fit(x, y, degree, domain)
        return cls(coefficients, ndim=len(box), domain=box)

    @classmethod
    def from_power(
        cls,
        coefficients: ArrayLike,
        *,
        ndim: int | None = None,
        domain: ArrayLike | None = None,
    ) -> Self:
        """The same function as a sum of powers.

        The change of basis is exact, with one rounding at the end.

        Parameters
        ----------
        coefficients : array_like
            Entry ``[i, j, ...]`` multiplies ``x**i * y**j * ...``, as in numpy's
            ``polyval2d``. The powers are those of the variables themselves, whatever
            the domain.
        ndim : int, optional
            The number of variables; by default, all axes of `coefficients`.
        domain : array_like, shape (ndim, 2), optional
            The unit box by default.

        Returns
        -------
        NdBernsteinPolynomial
            With coefficients of the same shape.

        Examples
        --------
        The polynomial 1 + x y:

        >>> from bernstein import NdBernsteinPolynomial
        >>> box = [(-1, 1), (0, 2)]
        >>> NdBernsteinPolynomial.from_power([[1, 0], [0, 1]], domain=box).coefficients
        array([[ 1., -1.],
               [ 1.,  3.]])
        """
        converted, box = constructors.convert_powers(coefficients, ndim, domain)
        return cls(converted, ndim=len(box), domain=box)
