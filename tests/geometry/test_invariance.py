"""Each query gives the same answer, however the geometry is presented."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.linalg import norm
from presentations import CUTS, PRESENTATIONS, SIZE, curves

from bernstein import PiecewiseBezier

# The ends, the joints of a split curve, and ordinary places.
T = np.sort([0, 1, *CUTS, 0.11, 0.43, 0.93])
DENSE = np.linspace(0, 1, 65)
# Points of the grid tie, and lie on curves; the others do neither.
TARGETS = np.random.default_rng(0).uniform(-2, 2, (12, 3))
TARGETS[:6] = TARGETS[:6].round()
LEVELS = st.sampled_from([0.3, 0, 0.5, -1])
# Just past the rounding of a parameter, to each side.
SIDES = np.array([-4, 4]) * np.finfo(float).eps
# A speed, a slope or an angle above this is clearly not zero.
CLEAR = 1e-3
# The default tolerance of `length`, once for each of the two curves compared.
LENGTH_RTOL = 2e-12


def presented(*strategies, where=lambda view: True):
    views = [pytest.param(v, id=v.name) for v in PRESENTATIONS if where(v)]
    few = settings(max_examples=15)
    each = pytest.mark.parametrize("view", views)
    return lambda test: each(few(given(*strategies)(test)))


def single(view):
    return not view.batched


def keeps_axes(view):
    return view.degrees % 90 == 0


def assert_near(actual, expected, tolerance):
    assert np.shape(actual) == np.shape(expected)
    assert np.all(np.abs(actual - expected) <= tolerance)


def cross(a, b):
    """Signed in the plane, and the norm in space."""
    if a.shape[-1] == 3:
        return norm(np.cross(a, b), axis=-1)
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def bending(view, curve, t):
    """The speed, P' × P'', and how far rounding moves that product."""
    v, a = curve(t, 1), curve(t, 2)
    speed = norm(v, axis=-1)
    error = view.error(curve, 1) * norm(a, axis=-1) + view.error(curve, 2) * speed
    return speed, cross(v, a), error


def regular(view, curve, bent=False):
    """The places in T with a speed, and a bend if asked: elsewhere frames jump."""
    speed, bend, _ = bending(view, curve, T)
    t = T[(speed > CLEAR) & ((bend > CLEAR) | (not bent))]
    assume(t.size)
    return t, *bending(view, curve, t)


@presented(curves(2, 3))
def test_length(view, curve):
    shown = view(curve)
    tolerance = LENGTH_RTOL * curve.length() + view.error(curve, 1)
    assert_near(view.pick(shown.length()) / view.scale, curve.length(), tolerance)
    parts = view.pick(shown.length(view.params(0.3), view.params(T)), 1)
    assert_near(view.sense * parts / view.scale, curve.length(0.3, T), tolerance)


@presented(curves(2, 3))
def test_parameter_at_length(view, curve):
    s = curve.length() * T[1:-1]
    # A length must lie within every member of a batch.
    shown = view(curve)[:2] if view.batched else view(curve)
    t = view.params_back(view.pick(shown.parameter_at_length(view.scale * s), 1))
    # The parameter is ill-posed at a halt, but the length up to it is not.
    reached = curve.length(0, t) if view.sense > 0 else curve.length(t, 1)
    assert_near(reached, s, LENGTH_RTOL * curve.length() + view.error(curve, 1))


@presented(curves(2))
def test_area(view, curve):
    # Moving an open curve adds the triangle of the shift and the chord.
    shift = view.directions_back(view.translation(2)) / view.scale
    expected = curve.area() + cross(shift, curve(1) - curve(0)) / 2
    # The error sweeps along the curve, and along the lines to the origin.
    tolerance = view.error(curve) * (curve.length() + SIZE + norm(shift))
    area = view.pick(view(curve).area()) / view.scale**2
    assert_near(view.sense * area, expected, tolerance)


@presented(curves(2, 3))
def test_integrate(view, curve):
    a, b = view.params(0.3), view.params(T)
    mean = view.pick(view(curve).integrate(a, b), 1) / (b - a)[:, None]
    integral = view.points_back(mean) * (T - 0.3)[:, None]
    assert_near(integral, curve.integrate(0.3, T), view.error(curve))


@presented(curves(2, 3), where=keeps_axes)
def test_bounding_box(view, curve):
    lower, upper = view.pick(view(curve).bounding_box(), 1)
    assert np.all(lower <= upper)
    corners = np.sort(view.points_back(np.array([lower, upper])), axis=0)
    assert_near(corners, np.array(curve.bounding_box()), view.error(curve))


@presented(curves(2, 3))
def test_max_norm(view, curve):
    # Only the derivatives are blind to where the origin is.
    for nu in range(1 if view.shift else 0, 3):
        t, value = view.pick(view(curve).max_norm(nu), 1)
        expected = curve.max_norm(nu).value
        value = value / view.scale * view.width**nu
        assert_near(value, expected, view.error(curve, nu))
        # Maxima tie, and may lie on either side of a joint.
        beside = view.params_back(t) + SIDES
        reached = norm(curve(beside, nu), axis=-1)
        assert np.abs(reached - expected).min() <= view.error(curve, nu + 1)


@presented(curves(2, 3))
def test_tangent(view, curve):
    t, speed, _, _ = regular(view, curve)
    tangent = view.directions_back(view.pick(view(curve).tangent(view.params(t)), 1))
    tolerance = view.error(curve, 1) / speed[:, None]
    assert_near(view.sense * tangent, curve.tangent(t), tolerance)


@presented(curves(2, 3))
def test_normal_and_frenet_frame(view, curve):
    t, speed, bend, error = regular(view, curve, bent=curve.dim == 3)
    # The frame turns with P' and, in space, with P' × P''.
    angle = view.error(curve, 1) / speed + (error / bend if curve.dim == 3 else 0)
    # Run backwards, only the principal normal keeps its direction.
    signs = view.sense ** np.array([1, 0, 1] if curve.dim == 3 else [1, 1])
    shown, s = view(curve), view.params(t)
    normal = view.directions_back(view.pick(shown.normal(s), 1))
    assert_near(signs[1] * normal, curve.normal(t), angle[:, None])
    frame = view.directions_back(view.pick(shown.frenet_frame(s), 2))
    assert_near(signs[:, None, None] * frame, curve.frenet_frame(t), angle[:, None])


@presented(curves(2, 3))
def test_curvature(view, curve):
    t, speed, bend, error = regular(view, curve)
    curvature = view.pick(view(curve).curvature(view.params(t)), 1) * view.scale
    sign = view.sense if curve.dim == 2 else 1
    # The differential of |P' × P''| / |P'|³.
    tolerance = (error + 3 * abs(bend) * view.error(curve, 1) / speed) / speed**3
    assert_near(sign * curvature, curve.curvature(t), tolerance)


@presented(curves(3))
def test_torsion(view, curve):
    t, _, bend, error = regular(view, curve, bent=True)
    torsion = view.pick(view(curve).torsion(view.params(t)), 1) * view.scale
    # The differential of (P' × P'') · P''' / |P' × P''|².
    jerk = norm(curve(t, 3), axis=-1)
    tolerance = (view.error(curve, 3) + 3 * jerk * error / bend) / bend
    assert_near(torsion, curve.torsion(t), tolerance)


@presented(curves(2, 3))
def test_project(view, curve):
    targets = TARGETS[:, : curve.dim]
    found = view(curve).project(view.points(targets))
    t, point, distance = (view.pick(field, 1) for field in found)
    expected, point = curve.project(targets).distance, view.points_back(point)
    assert_near(distance / view.scale, expected, view.error(curve))
    # Nearest points tie, so any point of the curve at that distance will do.
    assert_near(norm(point - targets, axis=-1), expected, view.error(curve))
    assert_near(curve(view.params_back(t)), point, view.error(curve, 1))


@presented(st.tuples(curves(2), curves(2)) | st.tuples(curves(3), curves(3)))
def test_distance(view, pair):
    a, b = pair
    params, distance = map(view.pick, view(a).distance(view(b)))
    expected = a.distance(b).distance
    assert_near(distance / view.scale, expected, view.error(a) + view.error(b))
    s, t = view.params_back(params)
    assert_near(norm(a(s) - b(t)), expected, view.error(a, 1) + view.error(b, 1))


def assert_same_meetings(view, a, b, found, expected):
    assert len(found.overlaps) == len(expected.overlaps)
    assert len(found.params) == len(expected.params)
    error = view.error(a, 1) + view.error(b, 1)
    points = view.points_back(found.points)
    s, t = view.params_back(found.params).T
    assert_near(a(s), points, error)
    assert_near(b(t), points, error)
    # A meeting slides by the error over the sine of its angle: a touch only counts.
    for (s, t), point in zip(expected.params, expected.points, strict=True):
        sine = abs(cross(a.tangent(s), b.tangent(t)))
        assert sine * norm(points - point, axis=-1).min() <= error


@presented(curves(2), curves(2), where=single)
def test_intersect(view, a, b):
    assert_same_meetings(view, a, b, view(a).intersect(view(b)), a.intersect(b))


@presented(curves(2), where=single)
def test_self_intersections(view, curve):
    found, expected = view(curve).self_intersections(), curve.self_intersections()
    assert_same_meetings(view, curve, curve, found, expected)


@presented(curves(2), where=single)
def test_inflections(view, curve):
    found = view.params_back(view(curve).inflections())[:: view.sense]
    expected = curve.inflections()
    assert len(found) == len(expected)
    # A zero of P' × P'' moves by the error over the slope, which is P' × P'''.
    slope = cross(curve(expected, 1), curve(expected, 3))
    error = bending(view, curve, expected)[2] * curve.max_norm(1).value
    # Points are compared, as parameters tie where the curve stands still.
    assert np.all(abs(slope) * norm(curve(found) - curve(expected), axis=-1) <= error)


def assert_same_solutions(view, f, level, found, expected):
    # A constant has no solutions, or its ends, depending on its class.
    assume(np.ptp(f(DENSE)) > CLEAR)
    slope = f(expected, 1)
    found = view.params_back(found)[:: view.sense]
    assert len(found) == len(expected)
    assert np.all(abs(f(found) - level) <= view.error(f, 1))
    # A solution moves by the error over the slope.
    assert_near(slope * found, slope * expected, view.error(f, 1))


@presented(curves(2, 3), LEVELS, where=lambda v: single(v) and keeps_axes(v))
def test_solve(view, curve, level):
    axis = abs(view.rotation(curve.dim)[:, 0]).argmax()
    value = view.points(level * np.eye(curve.dim)[0])[axis]
    found, expected = view(curve).solve(value, axis), curve.solve(level, 0)
    assert_same_solutions(view, curve.coordinate(0), level, found, expected)


@presented(curves(1), where=lambda view: single(view) and not view.shift)
def test_roots(view, f):
    assert_same_solutions(view, f, 0, view(f).roots(), f.roots())


@presented(curves(1, rising=True))
def test_inverse(view, f):
    # Rounding may put the very ends of the range outside it.
    y = f(0) + T[1:-1] * (f(1) - f(0))
    t = view.pick(view(f).inverse(view.points(y[:, None])[:, 0]), 1).ravel()
    # The parameter is ill-posed where the function is flat, but its value is not.
    assert_near(f(view.params_back(t)), y, view.error(f, 1))


@presented(curves(2, 3) | curves(2, 3, closed=True))
def test_is_closed(view, curve):
    closed = norm(curve(1) - curve(0)) <= view.error(curve)
    assert view.pick(view(curve).is_closed) == curve.is_closed == closed


@presented(curves(2, closed=True))
def test_winding_number(view, curve):
    # A point on the curve gets the number of either side.
    targets = TARGETS[:, :2]
    targets = targets[curve.project(targets).distance > view.error(curve)]
    found = view.pick(view(curve).winding_number(view.points(targets)), 1)
    assert_near(view.sense * found, curve.winding_number(targets), 0)


def samples(curve):
    return curve(np.linspace(*curve.domain, len(DENSE)))


def assert_on(curve, points, tolerance):
    assert curve.project(points).distance.max() <= tolerance


@presented(curves(2, 3), where=single)
def test_flatten(view, curve):
    # The vertices are not unique, so each polyline is held to the promise.
    tolerance, error = 0.01, view.error(curve)
    vertices = view.points_back(view(curve).flatten(tolerance * view.scale))
    assert_near(vertices[[0, -1]], curve([0, 1])[:: view.sense], error)
    assert_on(curve, vertices, error)
    polyline = PiecewiseBezier([vertices[:-1], vertices[1:]], range(len(vertices)))
    assert_on(polyline, samples(curve), tolerance + error)
    assert_on(curve, samples(polyline), tolerance + error)


@presented(curves(2), st.sampled_from([0.1, -0.3]), where=single)
def test_offset(view, curve, distance):
    tolerance = 1e-4
    found = view(curve).offset(
        view.sense * distance * view.scale, tolerance * view.scale
    )
    expected = curve.offset(distance, tolerance)
    # Each is within the tolerance of the true offset, and that of each.
    assert_on(expected, view.points_back(samples(found)), 2 * tolerance)
    assert_on(found, view.points(samples(expected)), 2 * tolerance * view.scale)


@presented(curves(2, 3), where=lambda view: view.moves_points or view.sense < 0)
def test_fit(view, curve):
    # The cubics are not unique, so each fit is held to the promise.
    tolerance, points = 0.01, samples(curve)
    shown = view.points(points)[:: view.sense]
    found = PiecewiseBezier.fit(shown, tolerance * view.scale)
    assert_on(found, shown, (tolerance + view.error(curve)) * view.scale)
    assert_near(found(found.domain), shown[[0, -1]], 0)
    if "power_of_two" in view.name:
        # Such a scale rounds nothing, so every choice falls the same way.
        expected = PiecewiseBezier.fit(points, tolerance).control_points
        assert_near(found.control_points / view.scale, expected, 0)
