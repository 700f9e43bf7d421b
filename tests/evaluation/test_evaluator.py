"""Threads, the cache of coefficients, and long calls."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from exact import paper_curve
from methods import every_method
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    RationalBezierCurve,
    convex_combination,
)
from bernstein._core.entry.checks import float_array
from bernstein._evaluation.evaluator import evaluator_of

MANY = np.random.default_rng(0).uniform(-0.01, 1.01, 60_001)


@every_method
def test_workers_give_the_same_bits(method):
    curve = method.curve(*paper_curve(60 if method.name == "auto" else 8))
    options = {"order": method.order(2), "method": method.name}
    alone = curve.derivatives(MANY, **options)
    for workers in (2, 3, -1):
        assert_array_equal(curve.derivatives(MANY, workers=workers, **options), alone)


def test_workers_share_out_a_batch():
    batch = BezierCurve(np.random.default_rng(1).normal(size=(21, 60_001, 2)))
    assert_array_equal(batch(MANY[:3], workers=3), batch(MANY[:3]))
    assert_array_equal(
        batch.derivatives(MANY, 2, paired=True, workers=3),
        batch.derivatives(MANY, 2, paired=True),
    )


def test_workers_do_start_threads(monkeypatch):
    started = []
    start = threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda t: started.append(start(t)))
    BezierCurve(paper_curve(200)[0])(MANY.clip(0, 1), workers=3)
    assert len(started) == 2


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_workers_after_fork():
    curve = BezierCurve(paper_curve(200)[0])
    expected = curve(MANY, workers=2)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: assert_array_equal(curve(MANY, workers=2), expected)
    )
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_a_curve_shared_between_threads():
    data = paper_curve(12)
    calls = [(nu, name) for nu in range(12) for name in ("auto", "leibniz")] * 4
    t = MANY[:3000].clip(0, 1)
    expected = {
        (nu, name): RationalBezierCurve(*data)(t, nu, method=name)
        for nu, name in set(calls)
    }
    shared = RationalBezierCurve(*data)
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(lambda call: shared(t, call[0], method=call[1]), calls)
        for call, result in zip(calls, results, strict=True):
            assert_array_equal(result, expected[call])


def others_ran_during(call):
    """Whether a waiting thread got the GIL, when nothing forces a switch."""
    ran, go = [], threading.Lock()
    go.acquire()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    other = threading.Thread(target=lambda: ran.append(go.acquire()))
    try:
        other.start()
        go.release()
        for _ in range(2000):
            if not ran:
                call()
        return bool(ran)
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_only_long_calls_give_up_the_gil():
    curve, t = BezierCurve(paper_curve(50, 3)[0]), MANY.clip(0, 1)
    curve.derivatives(t[:501], 3)  # importing the kernel gives it up too
    assert not others_ran_during(lambda: curve.derivatives(t[:501], 3))
    assert others_ran_during(lambda: curve.derivatives(t, 3))


def test_curves_share_no_state():
    for degree in range(8):
        BezierCurve(paper_curve(degree)[0])(0.1)
        corner = BezierCurve([(0, 0), (0, 100), (100, 100)])
        assert_allclose(corner(0.1), (1, 19), rtol=1e-15)


def test_the_cache_is_bounded():
    curve = BezierCurve(paper_curve(2000)[0], domain=(0, 100))
    for order in range(150, 200):
        curve.taylor(0.0, order, method="geometric")
        assert 0 < evaluator_of(curve._pieces).cached_bytes < 17e6


def test_a_table_too_large_to_keep_is_made_in_parts():
    points = np.random.default_rng(2).normal(size=(31, 3000))
    batch = BernsteinPolynomial(points)
    t = MANY[:3000]
    shared = batch.derivatives([0.2, np.nan, 0.9], 30)
    paired = batch.derivatives(t.clip(0, 1), 30, paired=True)
    assert evaluator_of(batch._pieces).cached_bytes == 0
    for i in (0, 1500, 2999):
        alone = BernsteinPolynomial(points[:, i])
        assert_array_equal(shared[..., i], alone.derivatives([0.2, np.nan, 0.9], 30))
        assert_array_equal(paired[:, i], alone.derivatives(t[i].clip(0, 1), 30))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("degree", "order", "method"),
    [(20_000, 0, "floater"), (500, 500, "recurrence"), (5000, 1000, "auto")],
)
def test_ctrl_c_stops_a_call_that_would_take_hours(degree, order, method, workers):
    curve = RationalBezierCurve(*paper_curve(degree))
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            curve(MANY.clip(0, 1), order, method=method, workers=workers)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.skipif(
    not os.environ.get("BERNSTEIN_TEST_HUGE"), reason="needs 18 GB of memory"
)
def test_more_than_2_to_the_31_results():
    count = 2**31 // 1000 + 9
    t = np.linspace(0, 1, count)
    result = BernsteinPolynomial([np.zeros(1000), np.arange(1000)])(t)
    assert result.size > 2**31
    assert_allclose(result[-20:], np.outer(t[-20:], np.arange(1000)), rtol=1e-15)


def misaligned(data):
    """The same bytes at an odd address."""
    return memoryview(bytearray(b"\0" + bytes(data)))[1:]


def test_arrays_that_arrive_misaligned_are_realigned():
    # Dask's workers unpickle arrays in place, wherever they lie in a message.
    curve, buffers = RationalBezierCurve([(0, 0), (1, 2), (3, 1)], [1, 2, 3]), []
    source = evaluator_of(curve._pieces)
    data = pickle.dumps(source, 5, buffer_callback=buffers.append)
    arrived = pickle.loads(data, buffers=[misaligned(each) for each in buffers])
    assert len(buffers) == 3
    for held, sent in zip(arrived.__reduce__()[1], source.__reduce__()[1], strict=True):
        assert held.flags.aligned
        assert_array_equal(held, sent)


def test_misaligned_arguments_are_realigned():
    values = np.frombuffer(misaligned(np.array([0.25, 0.75]).tobytes()))
    assert not values.flags.aligned
    assert float_array(values, "t").flags.aligned
    assert convex_combination([0, 4], values) == 3


def test_threads_keep_paired_parameters_with_their_curves():
    slopes, t = np.array([[1], [2], [3]]), np.random.default_rng(0).random((3, 5000))
    lines = BernsteinPolynomial(np.linspace(0 * slopes, slopes, 1025))
    assert_allclose(lines(t, paired=True, workers=2), slopes * t, rtol=0, atol=1e-12)


def test_the_slope_of_a_rational_curve_with_very_many_coordinates():
    end, t = np.arange(33_000.0), np.linspace(0, 1, 70)[:, None]
    line = RationalBezierCurve([0 * end, end], [1, 2])  # 2t / (1 + t) of the way
    assert_allclose(line(t[:, 0], 1), 2 * end / (1 + t) ** 2, rtol=1e-14)
