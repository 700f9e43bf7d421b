"""Every public call that computes, once for each class, on a small input.

A case is an expression, as for `timeit`, and that is also its name in the results. A
test fails if a public call is missing here.
"""

import traceback
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

import bernstein

from .common import dejavu_sans, paper_curve, paper_data, require
from .outlines import flower
from .suite import Suite
from .surfaces import hills

X = np.linspace(0, 1, 50)
DATA = {
    "np": np,
    "x": X,
    "y": np.sqrt(X) + np.random.default_rng(0).normal(0, 0.02, 50),
    "track": np.column_stack([np.cos(3 * X), np.sin(2 * X)]),
    "point": np.array([0.3, 0.2]),
    "turn": np.array([[0.6, -0.8], [0.8, 0.6]]),
    "rising": np.array([0.0, 0.2, 0.9, 1.0]),
}

# In these tables f and g are planar curves, or scalar where the class is. p and q are
# scalar, `monotone` is too, and `spatial` is a curve in three dimensions.
ONE_VARIABLE = [
    "f(0.3)",
    "f(x)",
    "f.derivatives(0.3, 2)",
    "f.taylor(0.3, 2)",
    "f.design_matrix(x)",
    "f.geometric_scheme(0.3)",
    "f.error_bound(0.3)",
    "f.enclosure()",
    "f.max_norm(1)",
    "f.derivative()",
    "f.integrate(0.1, 0.8)",
    "f.split(0.3)",
    "f.restrict(0.2, 0.7)",
    "f.reverse()",
    "f.elevate_degree()",
    "batch[3]",
    "-f",
    "f + g",
    "f - g",
    "f * 2",
    "f / 2",
    "2 + p",
    "2 - p",
    "2 * f",
]
WITHOUT_WEIGHTS = ["f.antiderivative()", "f.reduce_degree()"]
TO_SCIPY = ["f.to_bpoly()", "f.to_bspline()"]
SCALAR = [
    "p * q",
    "p**3",
    "p.roots()",
    "p.solve(0.1)",
    "p.bounds()",
    "monotone.inverse(0.3)",
]
GEOMETRY = [
    "f.transform(turn, point)",
    "f.coordinate(0)",
    "f.dot(g)",
    "f.cross(g)",
    "f.tangent(0.3)",
    "f.normal(0.3)",
    "f.curvature(0.3)",
    "spatial.torsion(0.3)",
    "spatial.frenet_frame(0.3)",
    "f.length()",
    "f.parameter_at_length(0.5)",
    "f.area()",
    "f.bounding_box()",
    "f.is_closed",
    "f.solve(0.1, 0)",
    "f.inflections()",
    "f.project(point)",
    "f.distance(apart)",
    "f.intersect(g)",
    "f.self_intersections()",
    "loop.winding_number(point)",
    "f.flatten(1e-3)",
    "f.offset(0.1, 1e-3)",
]
SEVERAL_VARIABLES = [
    "f(point)",
    "f.derivatives(point, 2)",
    "f.derivative((1, 0))",
    "f.elevate_degree()",
    "batch[3]",
]
ON_A_BOX = ["f.grid(x, x)", "f.split(0, 0.3)"]
SURFACES = [
    "f.transform(2 * np.eye(3))",
    "f.normal(point)",
    "f.gaussian_curvature(point)",
    "f.mean_curvature(point)",
    "f.boundary()",
    "f.area()",
    "f.tessellate(0.1)",
]


class _Expressions(Suite):
    param_names = ["call"]

    def objects(self) -> dict[str, Any]:
        """What the expressions name, beside the package's names and `DATA`."""
        raise NotImplementedError

    def setup(self, expression: str) -> None:
        self.names = vars(bernstein) | DATA | self.objects()
        self.call = eval(f"lambda: {expression}", self.names)
        try:
            self.call()
        except (AttributeError, NameError, TypeError) as error:
            # An error from inside the library is a failure, and must not be hidden.
            if traceback.extract_tb(error.__traceback__)[-1].filename != "<string>":
                raise
            raise NotImplementedError("this commit lacks the call") from error

    def timed(self, method: Callable[..., None], *case: Any) -> Callable[[], object]:
        return self.call  # going through `time_call` would add 0.2 µs

    def time_call(self, expression: str) -> None:
        self.call()


def _neighbours_of(f: Any) -> dict[str, Any]:
    return {"f": f, "g": f.transform(DATA["turn"]), "apart": f + np.array([3, 1])}


class Bezier(_Expressions):
    params = [
        "BezierCurve(points)",
        "BezierCurve.fit(track, 3)",
        "BezierCurve.fit(track, 3, t=x)",
        "BezierCurve.from_derivatives(points[:2], points[2:])",
        *ONE_VARIABLE,
        *WITHOUT_WEIGHTS,
        *TO_SCIPY,
        *GEOMETRY,
    ]

    def objects(self) -> dict[str, Any]:
        require("BezierCurve.transform")
        points = paper_data(3, 2)[0]
        return _neighbours_of(bernstein.BezierCurve(points)) | {
            "points": points,
            "p": bernstein.BezierCurve(points[:, :1]),
            "spatial": paper_curve("polynomial", 3, 3),
            "batch": paper_curve("polynomial", 3, 10, 2),
            "loop": bernstein.BezierCurve([(0, 0), (2, 0), (0, 2), (0, 0)]),
        }


class Rational(_Expressions):
    params = [
        "RationalBezierCurve(points, weights)",
        "RationalBezierCurve.arc(point, 1, 0, 2)",
        *ONE_VARIABLE,
        *SCALAR,
        *GEOMETRY,
    ]

    def objects(self) -> dict[str, Any]:
        require("RationalBezierCurve.arc")
        curve, (points, weights) = bernstein.RationalBezierCurve, paper_data(3, 2)
        return _neighbours_of(curve(points, weights)) | {
            "points": points,
            "weights": weights,
            "p": curve([1, -4, 5, -1], weights),
            "q": curve(points[:, 1], weights[::-1]),
            "monotone": curve(DATA["rising"], weights),
            "spatial": paper_curve("rational", 3, 3),
            "batch": paper_curve("rational", 3, 10, 2),
            "loop": curve.arc((0, 0), 1, 0, 2 * np.pi),
        }


class Piecewise(_Expressions):
    params = [
        "PiecewiseBezier(points, knots)",
        "PiecewiseBezier.fit(track, 1e-3)",
        "PiecewiseBezier.from_curves(segments)",
        "PiecewiseBezier.from_derivatives(knots, slopes)",
        "PiecewiseBezier.from_scipy(spline)",
        "f.segments",
        "p.compose(inner)",
        *ONE_VARIABLE,
        *WITHOUT_WEIGHTS,
        *TO_SCIPY,
        *SCALAR,
        *GEOMETRY,
    ]

    def objects(self) -> dict[str, Any]:
        require("PiecewiseBezier.from_scipy")
        knots, values = np.linspace(0, 1, 9), paper_data(8, 3)[0]

        def through(values: np.ndarray) -> Any:
            return bernstein.PiecewiseBezier.from_scipy(CubicSpline(knots, values))

        f = through(values[:, :2])
        return _neighbours_of(f) | {
            "knots": knots,
            "points": f.control_points,
            "segments": f.segments,
            "slopes": values[:, :2],
            "spline": CubicSpline(knots, values[:, :2]),
            "inner": bernstein.BernsteinPolynomial(DATA["rising"]),
            "p": through(values[:, 0]),
            "q": through(values[:, 1]),
            "monotone": through(np.sin(knots)),
            "spatial": through(values),
            "batch": through(paper_data(8, 10, 2)[0]),
            "loop": flower(8),
        }


class Polynomial(_Expressions):
    params = [
        "BernsteinPolynomial(rising)",
        "BernsteinPolynomial.fit(x, y, 5)",
        "BernsteinPolynomial.fit(x, y, 5, shape='increasing')",
        "BernsteinPolynomial.from_function(np.exp, 5)",
        "BernsteinPolynomial.from_numpy(series)",
        "BernsteinPolynomial.interpolate(np.exp, 5)",
        "p.to_numpy()",
        "p.compose(monotone)",
        "p.transform(2, 1)",
        "batch.coordinate(0)",
        *ONE_VARIABLE,
        *WITHOUT_WEIGHTS,
        *TO_SCIPY,
        *SCALAR,
    ]

    def objects(self) -> dict[str, Any]:
        require("BernsteinPolynomial")
        polynomial = bernstein.BernsteinPolynomial
        p, q = polynomial([1, -4, 5, -1]), polynomial(paper_data(3)[0])
        return {
            "f": p,
            "g": q,
            "p": p,
            "q": q,
            "monotone": polynomial(DATA["rising"]),
            "batch": polynomial(paper_data(3, 10)[0]),
            "series": np.polynomial.Polynomial([1, 2, 3, 4]),
        }


class NdPolynomial(_Expressions):
    params = [
        "NdBernsteinPolynomial(net)",
        "NdBernsteinPolynomial.fit(sites, y, (2, 2))",
        "NdBernsteinPolynomial.from_function(np.hypot, (3, 3))",
        "NdBernsteinPolynomial.from_power(net)",
        "f.gradient(point)",
        "f.hessian(point)",
        "f.at(0, 0.3)",
        "f.marginal(0)",
        "f.integrate()",
        "f.enclosure()",
        "-f",
        "f + g",
        "f - g",
        "f * g",
        "f / 2",
        "f**2",
        "2 + f",
        "2 - f",
        "2 * f",
        *SEVERAL_VARIABLES,
        *ON_A_BOX,
    ]

    def objects(self) -> dict[str, Any]:
        require("NdBernsteinPolynomial")
        net = paper_data(3, 4)[0]
        f = bernstein.NdBernsteinPolynomial(net)
        return {
            "net": net,
            "sites": np.random.default_rng(0).random((50, 2)),
            "f": f,
            "g": bernstein.NdBernsteinPolynomial(net.T),
            "batch": bernstein.stack([f] * 10),
        }


class Surface(_Expressions):
    params = [
        "BezierSurface(net)",
        "f.isocurve(0, 0.3)",
        *SEVERAL_VARIABLES,
        *ON_A_BOX,
        *SURFACES,
    ]

    def objects(self) -> dict[str, Any]:
        require("BezierSurface")
        f = bernstein.BezierSurface(hills())
        return {"net": hills(), "f": f, "batch": bernstein.stack([f] * 10)}


class Triangle(_Expressions):
    params = ["BezierTriangle(net)", "f.split()", *SEVERAL_VARIABLES, *SURFACES]

    def objects(self) -> dict[str, Any]:
        require("BezierTriangle")
        net = hills()[np.triu_indices(4)]
        f = bernstein.BezierTriangle(net)
        return {"net": net, "f": f, "batch": bernstein.stack([f] * 10)}


class Functions(_Expressions):
    params = [
        "basis(3, 0.3)",
        "bernstein_sum(rising, 0.3)",
        "convex_combination(track[:4], rising)",
        "stack(cubics)",
        "derivative_matrix(5)",
        "elevation_matrix(5)",
        "gram_matrix(5)",
        "product_matrix(rising, 5)",
        "restriction_matrix(5, 0.2, 0.7)",
    ]

    def objects(self) -> dict[str, Any]:
        return {"cubics": [paper_curve("polynomial", 3, 2)] * 10}


class Interop(_Expressions):
    params = [
        "interop.from_glyph(glyphs, 'g')",
        "interop.from_matplotlib_path(path)",
        "interop.from_svg_path('M 0 0 L 4 0 C 5 1 5 2 4 3 A 2 2 0 0 1 0 3 Z')",
        "interop.to_matplotlib_path(loop)",
        "interop.to_svg_path(loop)",
    ]

    def objects(self) -> dict[str, Any]:
        require("interop", "PiecewiseBezier.from_scipy")
        from matplotlib.path import Path

        glyphs = dejavu_sans().getGlyphSet()
        return {"glyphs": glyphs, "path": Path.unit_circle(), "loop": flower(8)}


class CurvePlots(_Expressions):
    params = ["p.plot(ax)", "bezier.plot(ax)", "rational.plot(ax)", "spline.plot(ax)"]

    def objects(self) -> dict[str, Any]:
        from matplotlib.figure import Figure

        return {
            "ax": Figure().add_subplot(),
            "p": Polynomial().objects()["f"],
            "bezier": Bezier().objects()["f"],
            "rational": Rational().objects()["f"],
            "spline": Piecewise().objects()["f"],
        }


class SurfacePlots(_Expressions):
    params = ["patch.plot(ax)", "triangle.plot(ax)"]

    def objects(self) -> dict[str, Any]:
        from matplotlib.figure import Figure

        return {
            "ax": Figure().add_subplot(projection="3d"),
            "patch": Surface().objects()["f"],
            "triangle": Triangle().objects()["f"],
        }
