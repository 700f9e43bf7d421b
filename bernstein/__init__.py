"""Bézier curves and Bernstein sums with derivatives of any order."""

from bernstein import interop
from bernstein._curves.bezier import BezierCurve
from bernstein._curves.config import VERSION as __version__
from bernstein._curves.config import show_config
from bernstein._curves.functions import basis, bernstein_sum, convex_combination
from bernstein._curves.geometry import Projection
from bernstein._curves.intersection import Intersections
from bernstein._curves.matrices import derivative_matrix, elevation_matrix
from bernstein._curves.piecewise import PiecewiseBezier
from bernstein._curves.polynomial import BernsteinPolynomial
from bernstein._curves.rational import RationalBezierCurve

__all__ = [
    "BernsteinPolynomial",
    "BezierCurve",
    "Intersections",
    "PiecewiseBezier",
    "Projection",
    "RationalBezierCurve",
    "__version__",
    "basis",
    "bernstein_sum",
    "convex_combination",
    "derivative_matrix",
    "elevation_matrix",
    "interop",
    "show_config",
]
