# cython: binding=True
"""What every curve holds, how it is stored, and how it is evaluated.

It is compiled because a Python frame costs as much as a cubic at 200 parameters.
"""

from cpython.object cimport PyObject, PyTypeObject

from bernstein._arguments.control_points cimport (
    read_domain, read_points, spread_weights,
)
from bernstein._core.pieces cimport Pieces, pieces_from
from bernstein._curves.caller cimport Caller
from bernstein._evaluation.evaluator cimport evaluator_of

from typing import TypeVar

from bernstein._core.entry import checks
from bernstein._arguments import pickles

cdef tuple NO_ARGUMENTS = ()


cdef class BernsteinForm:
    """A function of one parameter in the Bernstein basis, or a batch of them.

    This is the base of `BernsteinPolynomial` and of every `Curve`. It is meant for
    ``isinstance`` and for annotations, and has no constructor of its own.

    Examples
    --------
    >>> from bernstein import BernsteinForm, BernsteinPolynomial
    >>> isinstance(BernsteinPolynomial([0, 1]), BernsteinForm)
    True
    """

    # Of two operands, the class with the higher rank can hold their sum or product.
    _rank = 0
    _is_piecewise = False
    # The public class, which results have: a user's subclass may have another
    # constructor.
    _family = None
    # So that numpy's scalars and arrays on the left defer to the reflected operators.
    __array_ufunc__ = None

    def __init__(self, *arguments, **settings):
        raise TypeError(
            f"{type(self).__name__} is a base class; make a BezierCurve, "
            "RationalBezierCurve, PiecewiseBezier or BernsteinPolynomial"
        )

    def _adopt(self, Pieces pieces not None, layout, extrapolate):
        """Take `pieces`, whose arrays nobody else can write to, as this curve."""
        self._pieces, self._layout, self._extrapolate = pieces, layout, extrapolate
        self.caller = None

    def _read_segment(self, value, str name, weights, domain, axis, extrapolate):
        """The constructor of a curve with one segment; `weights` have been checked."""
        # A BernsteinPolynomial, of rank 0, has no space axis.
        points, layout = read_points(value, name, axis, self._rank > 0)
        if weights is not None:
            weights = spread_weights(weights, points, layout)
        pieces = pieces_from(points, weights, read_domain(domain))
        if extrapolate is not True:
            extrapolate = checks.extrapolation(extrapolate, allow_periodic=False)
        self._pieces, self._layout, self._extrapolate = pieces, layout, extrapolate
        self.caller = None

    def _like(self, Pieces pieces not None, layout=None):
        """A curve of the same family and settings that holds `pieces`."""
        return curve_like(self, pieces, layout)

    def _derived(self, Pieces pieces not None, str what, layout=None):
        """`_like`, for pieces that may have left the range of a double."""
        return derived(self, pieces, what, layout)

    @property
    def degree(self):
        """One less than the number of control points of a segment.

        Returns
        -------
        int
            The degree in which the curve is written, even if a lower one would do.

        Examples
        --------
        >>> from bernstein import BezierCurve
        >>> BezierCurve([(0, 0), (1, 2), (2, 0)]).degree
        2
        """
        return pieces_of(self).degree

    @property
    def dim(self):
        """The number of coordinates of a point.

        Returns
        -------
        int
            The length of the space axis, or 1 where there is none.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial, BezierCurve
        >>> BezierCurve([(0, 0, 0), (1, 2, 3)]).dim, BernsteinPolynomial([0, 1]).dim
        (3, 1)
        """
        return pieces_of(self).dim

    @property
    def domain(self):
        """The interval of parameters on which the curve is defined.

        Returns
        -------
        tuple of two floats
            The first and the last parameter. For a piecewise curve they are the first
            and the last breakpoint.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial
        >>> BernsteinPolynomial([0, 1], domain=(2, 5)).domain
        (2.0, 5.0)
        """
        breaks = pieces_of(self).breaks
        return breaks.item(0), breaks.item(-1)

    @property
    def batch_shape(self):
        """How many curves the object holds, and how they are arranged.

        Returns
        -------
        tuple of int
            The shape of the control points, without the axes that run along the
            points, the segments and space. It is ``()`` for one curve.

        Examples
        --------
        Ten cubics in the plane:

        >>> import numpy as np
        >>> from bernstein import BezierCurve
        >>> BezierCurve(np.zeros((4, 10, 2))).batch_shape
        (10,)
        """
        return self._layout.batch

    @property
    def extrapolate(self):
        """What a call does by default with parameters outside the domain.

        Returns
        -------
        bool or str
            True continues the curve, and False gives NaN. ``"constant"`` holds the end
            values, and ``"periodic"`` repeats a piecewise curve.

        Examples
        --------
        >>> from bernstein import BernsteinPolynomial
        >>> cdf = BernsteinPolynomial([0, 0, 1, 1], extrapolate="constant")
        >>> cdf.extrapolate
        'constant'
        >>> cdf([-3, 0.5, 7])
        array([0. , 0.5, 1. ])
        """
        return self._extrapolate

    def __reduce__(self):
        return pickles.reduction(self)

    def __setstate__(self, state):
        pickles.restore(self, self._family, state)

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
            Parameters, of any shape and in any order. NaN gives NaN in its own place,
            and so does infinity unless the end values are held. A Dask array gives a
            lazy Dask array.
        nu : int, optional
            The order of the derivative with respect to `t`; at most 1,000 for a
            rational curve.
        extrapolate : bool or str, optional
            What parameters outside the domain give. True continues the curve, False
            gives NaN, and ``"constant"`` gives the end values and derivatives of zero.
            A piecewise curve also takes ``"periodic"``. The default is the curve's own
            setting.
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
            Parameters, of any shape and in any order.
        order : int
            The highest order, at most 1,000.
        extrapolate, method, paired, workers, out
            As for `__call__`.

        Returns
        -------
        ndarray
            ``curve(t, k)`` for ``k = 0..order``, stacked on a new first axis. The
            shape is ``(order + 1,) + curve(t).shape``.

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
            ``curve(t, k) / k!`` for ``k = 0..order``, stacked on a new first axis. The
            shape is ``(order + 1,) + curve(t).shape``.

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


# A compiled class takes its module from this name, and cannot be told otherwise.
(<PyTypeObject*>BernsteinForm).tp_name = "bernstein.BernsteinForm"
BernsteinForm.derivatives.__module__ = BernsteinForm.taylor.__module__ = "bernstein"

SameClass = TypeVar("SameClass", bound=BernsteinForm)


cdef BernsteinForm curve_like(BernsteinForm model, Pieces pieces, layout):
    # The slot itself, since looking up __new__ takes as long as the rest.
    family = model._family
    cdef BernsteinForm curve = (<PyTypeObject*>family).tp_new(
        <type>family, <PyObject*>NO_ARGUMENTS, NULL
    )
    if layout is not None and model._is_piecewise:
        layout = layout.for_segments()
    curve._pieces, curve._extrapolate = pieces.lock(), model._extrapolate
    curve._layout = model._layout if layout is None else layout
    return curve


cdef BernsteinForm derived(BernsteinForm model, Pieces pieces, str what, layout):
    if not pieces.fits_doubles():
        raise ValueError(
            f"the control points or weights of {what} do not fit a double; scale "
            "the curve or its domain"
        )
    return curve_like(model, pieces, layout)


cdef inline Caller caller_of(BernsteinForm curve):
    """Made on first use, since many curves are only steps in a calculation."""
    if curve.caller is None:
        curve.caller = Caller(
            evaluator_of(pieces_of(curve)), curve._layout, curve._extrapolate,
            curve._is_piecewise,
        )
    return curve.caller
