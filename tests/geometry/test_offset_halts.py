"""Offsets where the curve halts, against the closed form of its tangent."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bernstein import BernsteinPolynomial, BezierCurve

VECTORS = st.tuples(st.integers(-5, 5), st.integers(-5, 5))
HALTS = st.sampled_from([(0, 1), (1, 2), (1, 3), (3, 4), (2, 5), (1, 1)])
DISTANCES = st.sampled_from([-4, -0.1, 0.1, 1, 20])
NEAR_AN_END = 10 ** -np.arange(1, 9, 0.5)
PLACES = np.r_[np.linspace(0, 1, 200), NEAR_AN_END, 1 - NEAR_AN_END]


def halting_curve(directions, halt, order):
    """A curve of size about 8 whose velocity is exactly (t - halt)^order directions."""
    numerator, denominator = halt
    factor = BernsteinPolynomial([-numerator, denominator - numerator]) ** order
    curve = (directions * factor).antiderivative()
    whole = (curve.control_points * math.factorial(curve.degree) ** 2).round()
    whole /= np.gcd.reduce(whole.astype(int).ravel())
    return BezierCurve(whole / 2 ** np.ceil(np.log2(np.ptp(whole, axis=0).max() / 8)))


def true_offset(curve, directions, halt, order, distance):
    """Points of it, with both limits at the halt and the arc round the tip."""

    def heading(t):
        z = directions(t) @ (1, 1j)
        return z / abs(z)

    at, parts = halt[0] / halt[1], []
    for low, high, sense in [(0, at, (-1) ** order), (at, 1, 1)]:
        if low < high:
            t = low + (high - low) * PLACES
            parts.append(curve(t) @ (1, 1j) + 1j * distance * sense * heading(t))
    if order % 2 and 0 < at < 1:
        half_circle = np.exp(0.5j * np.pi * np.linspace(-1, 1, 30))
        parts.append(curve(at) @ (1, 1j) - abs(distance) * heading(at) * half_circle)
    z = np.concatenate(parts)
    return np.c_[z.real, z.imag]


def test_the_ends_of_the_arc_round_a_cusp():
    offset = BezierCurve([(4, 1), (1, 5), (3, 1), (2, 5)]).offset(4)
    assert offset.project((2.25, 7)).distance <= 4e-6


@pytest.mark.parametrize(
    ("place", "tolerance"), [(0, 1e-5), (0, 1e-8), (5e6, 1e-5), (5e6, 1e-7)]
)
@given(st.lists(VECTORS, min_size=2, max_size=3), HALTS, st.integers(1, 3), DISTANCES)
def test_an_exact_halt_keeps_the_tolerance(
    place, tolerance, net, halt, order, distance
):
    directions = BezierCurve(net)
    assume(directions.project((0, 0)).distance > 0.5)
    curve = halting_curve(directions, halt, order)
    expected = true_offset(curve, directions, halt, order, distance)
    offset = (curve + place).offset(distance, tolerance) - place
    assert offset.project(expected).distance.max() <= tolerance


@given(st.lists(VECTORS, min_size=2, max_size=3), HALTS, st.integers(1, 3), DISTANCES)
def test_a_rounded_halt_keeps_the_tolerance_or_warns(net, halt, order, distance):
    directions, turn = BezierCurve(net), np.array([(0.6, -0.8), (0.8, 0.6)])
    assume(directions.project((0, 0)).distance > 0.5)
    curve = halting_curve(directions, halt, order)
    expected = true_offset(curve, directions, halt, order, distance) @ turn.T
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        offset = (curve.transform(turn) + 5e6).offset(distance, 1e-7) - 5e6
    assert caught or offset.project(expected).distance.max() <= 1e-7


def test_only_a_rounded_cusp_far_from_its_offset_warns():
    cusp = np.array([(0, 0), (1, 1), (0, 1), (1, 0)])
    rounded = BezierCurve(cusp @ np.array([(0.6, -0.8), (0.8, 0.6)]) + 5e6)
    with pytest.warns(RuntimeWarning, match="rounding of its coordinates"):
        rounded.offset(1000, 1e-7)
    # The cusp is at the centre of an arc, and these must find it without a warning.
    for curve, distance in [(rounded, 1), (BezierCurve(cusp + 5e6), 1000)]:
        tip = curve(0.5) - distance * curve.tangent(0.5)
        assert curve.offset(distance, 1e-5).project(tip).distance <= 1e-5


def test_a_small_distance_beside_a_cusp():
    curve = BezierCurve([(0, 0), (-5, 1), (-1, 0), (-4, 1)])
    directions = BezierCurve([(5, -1), (-3, 1)])
    expected = true_offset(curve, directions, (1, 2), 1, -0.1)
    assert curve.offset(-0.1, 5e-6).project(expected).distance.max() <= 5e-6


def test_a_short_hook_before_a_cusp_keeps_its_direction():
    net = np.array([(0, 0), (-4e-4, -4e-4), (1.9995, 1.9993), (-3e-4, 3.9991)])
    curve = BezierCurve(net + 5e6)
    start = curve.offset(-1)(0)
    assert np.linalg.norm(start - (curve(0) - curve.normal(0))) <= 4e-6


def test_a_handle_that_is_taken_for_noise_but_shows_at_the_tolerance_warns():
    net = np.array([(0, 0), (0, 1e-4), (10, 0), (20, 10)]) + 5e6
    with pytest.warns(RuntimeWarning, match="at a halt"):
        BezierCurve(net, domain=(0, 86_400)).offset(1e-3, 1e-6)
