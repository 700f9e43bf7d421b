"""What the classes with a single segment share: `axis`, `domain` and `repr`."""

from typing import Any

from bernstein._arguments.control_points import UNIT_DOMAIN
from bernstein._core.entry.types import shared_property
from bernstein._core.pieces import Floats
from bernstein._curves.base import BernsteinForm


@shared_property
def axis(self: BernsteinForm) -> int:
    """The axis that runs along the control points, or the coefficients.

    Returns
    -------
    int
        Never negative: it is counted from the front. In a result, the shape of the
        parameters takes the place of this axis.

    Examples
    --------
    >>> from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve
    >>> BezierCurve([[0, 1, 2], [0, 2, 0]], axis=-1).axis
    1
    >>> BernsteinPolynomial([[0, 1, 2], [0, 2, 0]], axis=-1).axis
    1
    >>> RationalBezierCurve([(0, 0), (4, 2)], [1, 3]).axis
    0
    """
    return self._layout.axis


def points_of(curve: BernsteinForm) -> Floats:
    """The control points in the user's layout."""
    return curve._layout.vectors(curve._pieces.points, (curve.degree + 1,))


def settings_of(curve: BernsteinForm) -> dict[str, Any]:
    return {
        "domain": curve.domain,
        "axis": curve._layout.axis,
        "extrapolate": curve._extrapolate,
    }


def __repr__(self: BernsteinForm) -> str:
    name = type(self).__name__
    arguments = self._arguments()
    defaults = {"domain": UNIT_DOMAIN, "axis": 0, "extrapolate": True}
    settings = [
        f"{key}={arguments[key]!r}"
        for key, default in defaults.items()
        if arguments[key] != default
    ]
    if 0 < self._pieces.points.size <= 24:
        arrays = [value for key, value in arguments.items() if key not in defaults]
        parts = [repr(array.tolist()) for array in arrays] + settings
        return f"{name}({', '.join(parts)})"
    sizes = [f"degree={self.degree}"]
    if self._layout.space:
        sizes.append(f"dim={self.dim}")
    if self.batch_shape:
        sizes.append(f"batch_shape={self.batch_shape}")
    return f"<{name} {', '.join(sizes + settings)}>"
