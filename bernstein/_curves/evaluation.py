"""The evaluation methods that the public classes share."""

from numpy.typing import ArrayLike

from bernstein._algorithms.pieces import Floats
from bernstein._curves.base import CurveBase


class Evaluation(CurveBase):
    __slots__ = ()

    def __call__(
        self,
        t: ArrayLike,
        nu: int = 0,
        extrapolate: bool | str | None = None,
        *,
        method: str = "auto",
        paired: bool = False,
        workers: int | None = 1,
        out: Floats | None = None,
    ) -> Floats:
        """Evaluate the curve, or one of its derivatives.

        Parameters
        ----------
        t : array_like
            Parameters, of any shape and in any order. NaN or infinity gives NaN in
            its own place. A Dask array gives a lazy Dask array.
        nu : int, optional
            The order of the derivative with respect to `t`; at most 1,000 for a
            rational curve.
        extrapolate : bool, optional
            Whether parameters outside the domain give values or NaN; a piecewise
            curve also takes ``"periodic"``. The default is the curve's own setting.
        method : str, optional
            ``"auto"`` is the fastest path that keeps the accuracy promise, and
            ``"compensated"`` works in twice the precision. The paper's methods are
            ``"de_casteljau"`` and ``"geometric"``; ``"keep_degree"`` for polynomials;
            and ``"floater"``, ``"fast_floater"``, ``"recurrence"`` and ``"leibniz"``
            for rational curves. Outside the domain, where their divisions can fail,
            they hand over to ``"auto"``.
        paired : bool, optional
            Evaluate each curve of a batch at its own parameter: `t` broadcasts
            against the batch shape, and the space axis comes last.
        workers : int, optional
            The most threads to use; -1 is all usable cores. The result does not
            depend on it.
        out : ndarray, optional
            A float64 array of the result's shape, to write to.

        Returns
        -------
        ndarray
            Shaped as the control points, with the shape of `t` in the place of the
            axis that runs along them.

        Warns
        -----
        RuntimeWarning
            If a result is too large for a double, or cannot be had accurately.

        See Also
        --------
        derivatives, taylor

        Examples
        --------
        >>> from bernstein import BezierCurve
        >>> lines = BezierCurve([[(0, 0), (4, 0)], [(0, 0), (0, 8)]], axis=1)
        >>> lines([0.25, 0.5, 1]).shape
        (2, 3, 2)
        >>> lines([0.25, 0.5], paired=True)
        array([[1., 0.],
               [0., 4.]])
        """
        return self._caller.value(t, nu, extrapolate, method, paired, workers, out)

    def derivatives(
        self,
        t: ArrayLike,
        order: int,
        extrapolate: bool | str | None = None,
        *,
        method: str = "auto",
        paired: bool = False,
        workers: int | None = 1,
        out: Floats | None = None,
    ) -> Floats:
        """Evaluate the curve and its first `order` derivatives together.

        Parameters
        ----------
        t : array_like
            Parameters.
        order : int
            The highest order, at most 1,000.
        extrapolate, method, paired, workers, out
            As for `__call__`.

        Returns
        -------
        ndarray
            ``curve(t, k)`` for ``k = 0..order``, stacked on a new first axis.

        Examples
        --------
        >>> from bernstein import BezierCurve
        >>> arch = BezierCurve([(0, 0), (1, 2), (2, 0)])
        >>> point, velocity, acceleration = arch.derivatives(0.5, 2)
        >>> velocity, acceleration
        (array([2., 0.]), array([ 0., -8.]))
        """
        return self._caller.derivatives(
            t, order, False, extrapolate, method, paired, workers, out
        )

    def taylor(
        self,
        t: ArrayLike,
        order: int,
        extrapolate: bool | str | None = None,
        *,
        method: str = "auto",
        paired: bool = False,
        workers: int | None = 1,
        out: Floats | None = None,
    ) -> Floats:
        """Evaluate Taylor coefficients: the derivatives divided by k!.

        They fit a double at orders where the derivatives themselves overflow.

        Parameters
        ----------
        t : array_like
            The parameters to expand about.
        order : int
            The highest order, at most 1,000.
        extrapolate, method, paired, workers, out
            As for `__call__`.

        Returns
        -------
        ndarray
            ``curve(t, k) / k!`` for ``k = 0..order``, stacked on a new first axis.

        Examples
        --------
        The cube, about 1:

        >>> from bernstein import BernsteinPolynomial
        >>> BernsteinPolynomial([0, 0, 0, 1]).taylor(1.0, 3)
        array([1., 3., 3., 1.])
        """
        return self._caller.derivatives(
            t, order, True, extrapolate, method, paired, workers, out
        )
