"""Compiled code without memory, and with little stack."""

import pickle
import subprocess
import sys
import tracemalloc
from itertools import count

import numpy as np
import pytest

from bernstein import (
    BernsteinPolynomial,
    BezierCurve,
    PiecewiseBezier,
    RationalBezierCurve,
)
from bernstein._core.probes import try_to_take

# Large enough that each outgrows the part of the workspace that lies on the stack.
ANGLES = np.linspace(0, 200, 2001)
TRACK = ANGLES[:, None] * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
WAVE = np.cos(np.arange(1201) / 40)
NAMES = {
    "PiecewiseBezier": PiecewiseBezier,
    "track": TRACK,
    "spiral": PiecewiseBezier.fit(TRACK, 1e-3),
    "line": BezierCurve([(-250, 1), (250, 2)]),
    "wave": BernsteinPolynomial(WAVE),
    "arch": RationalBezierCurve(TRACK[:600], 2 + WAVE[:600]),
}
QUERIES = [
    "arch.length()",
    "arch.area()",
    "arch.bounding_box()",
    "arch.inflections()",
    "arch.project((1, 2))",
    "wave.roots()",
    "arch.solve(0.5, 0)",
    "spiral.parameter_at_length(5.0)",
    "spiral.project(track[:50])",
    "spiral.distance(line)",
    "spiral.intersect(line)",
    "spiral.self_intersections()",
    "spiral.flatten(1e-2)",
    "spiral.offset(0.1, 1e-2)",
    "PiecewiseBezier.fit(track, 0.1)",
]


@pytest.mark.parametrize(
    ("items", "size"),
    [(-1, 8), (-(2**61), 8), (2**61, 8), (2**61 + 1, 8), (2**32, 2**32), (3, 2**63)],
)
def test_a_negative_or_overflowing_size_is_refused(items, size):
    with pytest.raises(MemoryError, match=f"{items:,} items"):
        try_to_take(items, size)


def test_a_size_beyond_any_memory_is_refused():
    with pytest.raises(MemoryError, match="cannot allocate"):
        try_to_take(2**58, 8)


def outcome_without_memory(call, allocation):
    """What `call` returns or raises if that one of its allocations fails."""
    hooks = pytest.importorskip("_testcapi")
    try:
        hooks.set_nomemory(allocation, allocation + 1)
        return call()
    except MemoryError as error:
        return error
    finally:
        hooks.remove_mem_hooks()


@pytest.mark.parametrize("query", QUERIES)
def test_each_failed_allocation_raises_and_spoils_nothing(query):
    call = eval(f"lambda: {query}", dict(NAMES))
    expected, refusals, last_failure = pickle.dumps(call()), 0, 0
    # Some failures are survived, so a success does not show that all have been tried.
    for allocation in count():
        outcome = outcome_without_memory(call, allocation)
        if isinstance(outcome, MemoryError):
            refusals += "cannot allocate" in str(outcome)
            last_failure = allocation
        else:
            assert pickle.dumps(outcome) == expected
        if allocation > last_failure + 10:
            break
    assert refusals


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_frees_what_it_took(query):
    call = eval(f"lambda: {query}", dict(NAMES))
    call()
    tracemalloc.start()
    try:
        call()
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept < peak / 10


DEEP_SEARCHES = """
import threading
from bernstein import RationalBezierCurve

def search():
    a = RationalBezierCurve([[8, 8], [6, 8]], [1, 1e20])
    b = RationalBezierCurve([[7, 9], [1, 16]], [1, 1e20])
    c = RationalBezierCurve([[7, 9], [7, 1]], [1, 1e20])
    print(a.distance(b).distance, a.project((7, 9)).distance)
    print(len(a.intersect(c).params))

threading.stack_size(128 * 1024)
threading.Thread(target=search).start()
"""


def test_deep_searches_fit_the_stack_of_a_small_thread():
    # musl gives its threads this much. An overflow would end the whole process.
    result = subprocess.run(
        [sys.executable, "-c", DEEP_SEARCHES],
        capture_output=True,
        text=True,
        check=True,
    )
    assert [float(word) for word in result.stdout.split()] == pytest.approx([1, 1, 1])
