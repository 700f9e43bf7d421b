"""The size of a curve: its length, its area and its box."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from bernstein._core.entry.types import FloatOrArray
from bernstein._core.instruction_set import kernel
from bernstein._core.pieces import Floats
from bernstein._geometry import bounding_box as boxes

if TYPE_CHECKING:
    from bernstein._curves.curve import Curve


def length(
    self: Curve,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    rtol: float = 1e-12,
) -> FloatOrArray:
    """The arc length from `a` to `b`; negative if ``b < a``.

    Parameters
    ----------
    a, b : array_like, optional
        Parameters in the domain, which broadcast together. They default to its
        ends. NaN gives NaN.
    rtol : float, optional
        The relative tolerance. Below 1e-14 it cannot be promised, and warns.

    Returns
    -------
    float or ndarray
        Shaped as ``curve(t)`` without the space axis, where t has the broadcast shape
        of `a` and `b`.

    Warns
    -----
    RuntimeWarning
        If the tolerance is not reached, or the length is too large for a double.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (0, 0), (3, 4)]).length(0, [0.5, 1])
    array([1.25, 5.  ])
    """
    found: FloatOrArray = kernel("_geometry.length.lengths").length(self, a, b, rtol)
    return found


def parameter_at_length(self: Curve, s: ArrayLike) -> FloatOrArray:
    """The parameter at which the length from the start of the domain is `s`.

    If the curve stands still for a while at that length, this is the first such
    parameter, except that the whole length gives the end of the domain.

    Parameters
    ----------
    s : array_like
        Lengths between 0 and ``curve.length()``, to rounding. NaN gives NaN.

    Returns
    -------
    float or ndarray
        Shaped as ``curve(s)`` without the space axis.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (0, 0), (3, 4)]).parameter_at_length([0, 1.25, 5])
    array([0. , 0.5, 1. ])
    """
    t: FloatOrArray = kernel("_geometry.length.lengths").parameter_at_length(self, s)
    return t


def bounding_box(self: Curve) -> tuple[Floats, Floats]:
    """The corners ``(lower, upper)`` of the least box that holds the curve.

    Returns
    -------
    lower, upper : ndarray, shape ``(*batch_shape, dim)``
        The least and the greatest value of each coordinate on the domain.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (1, 2), (2, 0)]).bounding_box()
    (array([0., 0.]), array([2., 1.]))
    """
    return boxes.bounding_box(self)


def area(self: Curve) -> FloatOrArray:
    r"""The signed area :math:`\frac12 \int x\,dy - y\,dx` of a planar curve.

    It is what the curve encloses if it is closed, and positive counter-clockwise.

    Returns
    -------
    float or ndarray, shape batch_shape
        The area that the line from the origin to the curve sweeps out.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> print(BezierCurve([(3, 0), (0, 3), (-3, 0)]).area())
    6.0
    """
    found: FloatOrArray = kernel("_geometry.area").area(self)
    return found
