"""The loop that times a call, and the counting of instructions."""

import math
import os
import timeit
from functools import partial

import pytest
from benchmarks import callgrind, instructions
from benchmarks.suite import Suite


@pytest.mark.parametrize("cost", [3e-7, 1.2e-6, 1e-3, 0.5])
def test_a_sample_is_the_time_of_one_warm_call(monkeypatch, cost):
    now, calls = 0.0, 0

    def slow_clock():
        nonlocal now
        now += 1e-7
        return now

    class Example(Suite):
        def time_call(self):
            nonlocal now, calls
            now, calls = now + cost + (calls == 0) * 0.1, calls + 1

    monkeypatch.setattr(timeit, "Timer", partial(timeit.Timer, timer=slow_clock))
    suite = Example()
    start = suite.timer()
    suite.time_call()
    # The clock is read once in a loop that lasts a millisecond or more.
    assert suite.timer() - start == pytest.approx(cost, rel=1.01e-4)


def test_counts_are_skipped_without_valgrind(monkeypatch):
    monkeypatch.setenv("PATH", "")
    counts = instructions.setup_cache()
    assert math.isnan(instructions.Scalar().track_value(counts, "polynomial", 3))


def test_a_missing_count_is_an_error_unless_the_commit_lacks_the_call(monkeypatch):
    monkeypatch.setattr(callgrind, "is_installed", lambda: True)
    track = instructions.Bezier().track_call
    assert math.isnan(track({}, "f.a_later_method()"))
    with pytest.raises(TypeError, match="tolerance"):  # raised inside the library
        track({}, "f.flatten('fine')")
    with pytest.raises(RuntimeError, match="under valgrind"):
        track({}, "f.length()")


@pytest.mark.skipif(
    not callgrind.is_installed() or "LD_PRELOAD" in os.environ,
    reason="needs valgrind, which cannot run beside a sanitizer",
)
def test_counts_are_linear_in_the_work_and_hold_no_start_up(tmp_path, monkeypatch):
    (tmp_path / "known_work.py").write_text(
        "from functools import partial\n"
        "def calls(sizes):\n"
        "    return {n: partial(any, [False] * int(n)) for n in sizes.split()}\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    sizes = [0, 100, 10_000, 1_000_000]  # some are counted in a loop, and some once
    counts = callgrind.count_instructions("known_work:calls", " ".join(map(str, sizes)))
    fixed, each = counts["0"], round(counts["1000000"] / 1e6)
    assert each >= 1
    assert 0 < fixed < 2000  # Python's start takes tens of millions
    for size in sizes:
        expected = fixed + size * each
        assert counts[str(size)] == pytest.approx(expected, rel=0.01)
