"""A curve's fields, and the evaluation methods that the public classes share.

They are compiled because a Python frame costs as much as a cubic at 200 parameters.
"""

from bernstein._algorithms.pieces cimport Pieces
from bernstein._curves.caller cimport Caller


cdef class CurveFields:
    cdef readonly Pieces _pieces
    cdef Caller caller
    cdef readonly object _layout, _extrapolate
    cdef object __weakref__

    def _adopt(self, Pieces pieces not None, layout, extrapolate):
        """Take `pieces`, whose arrays nobody else can write to, as this curve."""
        self._pieces, self._layout, self._extrapolate = pieces, layout, extrapolate
        self.caller = None


cdef inline Caller caller_of(CurveFields curve):
    """Made on first use, since many curves are only steps in a calculation."""
    if curve.caller is None:
        if curve._pieces is None:
            raise TypeError(f"{type(curve).__name__}.__init__ has not been called")
        curve.caller = Caller(
            curve._pieces.evaluator(), curve._layout, curve._extrapolate,
            curve._allows_periodic,
        )
    return curve.caller


cdef class Evaluation(CurveFields):
    # A slot has no signature of its own; the docstring's head gives `inspect` one.
    def __call__(
        self, t, nu=0, extrapolate=None, *, method="auto", paired=False, workers=1,
        out=None,
    ):
        """__call__($self, t, nu=0, extrapolate=None, *, method='auto', \
paired=False, workers=1, out=None)\n--\n\n\
Evaluate the curve, or one of its derivatives.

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
        return caller_of(self).value(t, nu, extrapolate, method, paired, workers, out)

    def derivatives(
        self, t, order, extrapolate=None, *, method="auto", paired=False, workers=1,
        out=None,
    ):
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
        return caller_of(self).derivatives(
            t, order, False, extrapolate, method, paired, workers, out
        )

    def taylor(
        self, t, order, extrapolate=None, *, method="auto", paired=False, workers=1,
        out=None,
    ):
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
        return caller_of(self).derivatives(
            t, order, True, extrapolate, method, paired, workers, out
        )
