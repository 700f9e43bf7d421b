"""Bézier curves and Bernstein sums with derivatives of any order."""

from bernstein._curves.bezier import BezierCurve
from bernstein._curves.polynomial import BernsteinPolynomial
from bernstein._curves.rational import RationalBezierCurve

__all__ = [
    "BernsteinPolynomial",
    "BezierCurve",
    "RationalBezierCurve",
]
