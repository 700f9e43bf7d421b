"""The properties that several classes have."""

from __future__ import annotations

from bernstein._core.entry.types import shared_property
from bernstein._core.pieces import Floats
from bernstein._surfaces.state import Function, Surface


@shared_property
def control_points(self: Surface) -> Floats:
    """The control points, in the layout in which they were given.

    Returns
    -------
    ndarray
        Read-only, with the axes of the net, of the batch and of space.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[0, 1, 4], [1, 2, 5]]).control_points
    array([[0., 1., 4.],
           [1., 2., 5.]])
    """
    return self._state.points


@shared_property
def weights(self: Surface) -> Floats | None:
    """The weights, in the shape in which they were given.

    Returns
    -------
    ndarray or None
        Read-only; None for a polynomial surface.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[0, 1], [1, 2]], [[1, 2], [1, 2]]).weights
    array([[1., 2.],
           [1., 2.]])
    """
    return None if self._state.weights is None else self._state.weights.view()


@shared_property
def degree(self: Function) -> tuple[int, ...]:
    """The degree in each variable.

    Returns
    -------
    tuple of int
        One less than the length of each of the leading axes.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[0, 1, 4], [1, 2, 5]]).degree
    (1, 2)
    """
    return self._state.net.degree


@shared_property
def domain(self: Function) -> tuple[tuple[float, float], ...]:
    """The interval of each variable.

    Returns
    -------
    tuple of (float, float)
        The first and the last value of each.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[0, 1, 4], [1, 2, 5]]).domain
    ((0.0, 1.0), (0.0, 1.0))
    """
    return tuple(map(tuple, self._state.net.domain.tolist()))


@shared_property
def dim(self: Surface) -> int:
    """The number of coordinates of a point.

    Returns
    -------
    int
        1 where there is no space axis.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[(0, 0), (0, 1)], [(1, 0), (1, 1)]]).dim
    2
    """
    return self._state.net.dim


@shared_property
def batch_shape(self: Function) -> tuple[int, ...]:
    """The shape of the batch.

    Returns
    -------
    tuple of int
        ``()`` if there is none.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[0, 1, 4], [1, 2, 5]]).batch_shape
    ()
    """
    return self._state.batch


@shared_property
def extrapolate(self: Function) -> bool:
    """Whether points outside the domain give values.

    Returns
    -------
    bool
        If False, they give NaN.

    Examples
    --------
    >>> from bernstein import BezierSurface
    >>> BezierSurface([[0, 1, 4], [1, 2, 5]]).extrapolate
    True
    """
    return self._state.extrapolate
