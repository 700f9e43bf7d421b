"""The methods that polynomial, rational and piecewise curves share, by topic."""

from bernstein._arguments import batches
from bernstein._core.entry.types import public
from bernstein._curves.base import BernsteinForm
from bernstein._curves.methods import (
    arithmetic,
    calculus,
    design_matrix,
    elevation,
    guarantees,
    parts,
    scheme,
    selections,
    transforms,
    vector_products,
)
from bernstein._curves.methods.geometry import (
    frames,
    intersections,
    measures,
    outlines,
    plotting,
    searches,
)


@public
class Curve(BernsteinForm):
    """A polynomial, rational or piecewise Bézier curve, or a batch of them.

    This is the base of `BezierCurve`, `RationalBezierCurve` and `PiecewiseBezier`. It
    is meant for ``isinstance`` and for annotations, and has no constructor of its own.

    Examples
    --------
    >>> from bernstein import BezierCurve, Curve
    >>> def is_short(curve: Curve) -> bool:
    ...     return bool(curve.length() < 10)
    >>> is_short(BezierCurve([(0, 0), (3, 4)]))
    True
    """

    __slots__ = ()

    derivative = calculus.derivative
    antiderivative = calculus.antiderivative
    integrate = calculus.integrate

    elevate_degree = elevation.elevate_degree
    reduce_degree = elevation.reduce_degree

    split = parts.split
    restrict = parts.restrict

    reverse = transforms.reverse
    transform = transforms.transform

    __neg__ = arithmetic.__neg__
    __pos__ = arithmetic.__pos__
    __add__ = arithmetic.__add__
    __radd__ = arithmetic.__radd__
    __sub__ = arithmetic.__sub__
    __rsub__ = arithmetic.__rsub__
    __mul__ = arithmetic.__mul__
    __rmul__ = arithmetic.__rmul__
    __truediv__ = arithmetic.__truediv__
    dot = vector_products.dot
    cross = vector_products.cross

    __len__ = batches.__len__
    __getitem__ = selections.__getitem__
    __iter__ = batches.__iter__
    __bool__ = batches.__bool__
    __array__ = batches.__array__
    coordinate = selections.coordinate

    geometric_scheme = scheme.geometric_scheme
    error_bound = guarantees.error_bound
    enclosure = guarantees.enclosure

    plot = plotting.plot

    tangent = frames.tangent
    normal = frames.normal
    frenet_frame = frames.frenet_frame
    curvature = frames.curvature
    torsion = frames.torsion

    length = measures.length
    parameter_at_length = measures.parameter_at_length
    area = measures.area
    bounding_box = measures.bounding_box

    solve = searches.solve
    inflections = searches.inflections
    project = searches.project
    flatten = searches.flatten
    max_norm = searches.max_norm

    intersect = intersections.intersect
    self_intersections = intersections.self_intersections
    distance = intersections.distance

    is_closed = outlines.is_closed
    winding_number = outlines.winding_number
    offset = outlines.offset

    design_matrix = design_matrix.design_matrix
