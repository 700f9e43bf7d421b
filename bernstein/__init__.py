"""Bézier curves and Bernstein sums with derivatives of any order."""

# _core comes first, to say what to do if the package is not compiled.
from bernstein import _core, interop  # noqa: F401
from bernstein._curves.base import BernsteinForm
from bernstein._curves.bezier import BezierCurve
from bernstein._curves.config import VERSION as __version__
from bernstein._curves.config import show_config
from bernstein._curves.curve import Curve
from bernstein._curves.functions import basis, bernstein_sum, convex_combination
from bernstein._curves.geometry import Extremum, Projection
from bernstein._curves.intersection import Distance, Intersections
from bernstein._curves.matrices import (
    derivative_matrix,
    elevation_matrix,
    gram_matrix,
    product_matrix,
    restriction_matrix,
)
from bernstein._curves.methods.scheme import GeometricScheme
from bernstein._curves.piecewise import PiecewiseBezier
from bernstein._curves.polynomial import BernsteinPolynomial
from bernstein._curves.rational import RationalBezierCurve
from bernstein._curves.stacking import stack
from bernstein._surfaces.polynomial import NdBernsteinPolynomial
from bernstein._surfaces.surface import BezierSurface
from bernstein._surfaces.triangle import BezierTriangle

__all__ = [
    "BernsteinForm",
    "BernsteinPolynomial",
    "BezierCurve",
    "BezierSurface",
    "BezierTriangle",
    "Curve",
    "Distance",
    "Extremum",
    "GeometricScheme",
    "Intersections",
    "NdBernsteinPolynomial",
    "PiecewiseBezier",
    "Projection",
    "RationalBezierCurve",
    "__version__",
    "basis",
    "bernstein_sum",
    "convex_combination",
    "derivative_matrix",
    "elevation_matrix",
    "gram_matrix",
    "interop",
    "product_matrix",
    "restriction_matrix",
    "show_config",
    "stack",
]
