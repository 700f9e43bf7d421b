"""Affine maps of a curve's parameter and of its space."""

from __future__ import annotations

from numpy.typing import ArrayLike

from bernstein._algebra import linear_maps
from bernstein._core.entry import checks
from bernstein._core.entry.layout import Layout
from bernstein._curves.base import SameClass


def reverse(self: SameClass) -> SameClass:
    """The curve run backwards, over the same domain.

    Returns
    -------
    curve
        Of the same class. On the domain (a, b), its value at t is this curve's at
        ``a + b - t``.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(0, 0), (1, 2), (3, 0)]).reverse()
    BezierCurve([[3.0, 0.0], [1.0, 2.0], [0.0, 0.0]])
    """
    pieces = linear_maps.reverse(self._pieces)
    if pieces is None:
        raise ValueError("a segment is too narrow to be mirrored in this domain")
    return self._like(pieces)


def transform(
    self: SameClass, matrix: ArrayLike | None = None, offset: ArrayLike | None = None
) -> SameClass:
    """The image of the curve under ``x -> matrix @ x + offset``.

    Parameters
    ----------
    matrix : array_like, shape (new_dim, dim), or a number, optional
        A number scales every coordinate.
    offset : array_like, shape (new_dim,), or a number, optional
        A number is added to every coordinate.

    Returns
    -------
    curve
        Of the same class, degree and weights, with `new_dim` coordinates.

    Examples
    --------
    >>> from bernstein import BezierCurve
    >>> BezierCurve([(1, 0), (2, 0)]).transform([[0, -1], [1, 0]], (5, 0))
    BezierCurve([[5.0, 1.0], [5.0, 2.0]])
    """
    pieces, layout = self._pieces, None
    dim = pieces.dim
    if matrix is not None:
        matrix = checks.finite_array(matrix, "matrix")
        shape = matrix.shape
        if shape != (dim, dim) and shape:
            # A BernsteinPolynomial, of rank 0, has no space axis to change.
            if shape[1:] != (dim,) or not (shape[0] and self._rank):
                rows = "new_dim" if self._rank else 1
                raise ValueError(f"matrix must have shape ({rows}, {dim}), got {shape}")
            dim = shape[0]
            layout = Layout(self._layout.batch, (dim,), self._layout.axis)
    if offset is not None:
        offset = checks.finite_array(offset, "offset")
        if offset.shape != (dim,) and offset.ndim:
            raise ValueError(f"offset must have shape ({dim},), got {offset.shape}")
    pieces = linear_maps.transform(pieces, matrix, offset)
    return self._derived(pieces, "the image", layout)
