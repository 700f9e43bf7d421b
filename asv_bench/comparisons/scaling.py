"""Against ourselves and the processor: peak, threads, methods, growth and memory."""

import ctypes
import shlex
import subprocess
import sysconfig
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ..benchmarks.common import PAPER_PARAMETERS, paper_curve
from .timing import OURS, race, report, report_cost

PEAK_ROUNDS = 100_000


def fma_loop(folder: str) -> tuple[Callable[[], object], int]:
    """A call that does nothing but multiply-adds, and how many it does."""
    library = Path(folder, "peak.so")
    source = Path(__file__).with_name("peak.c")
    compiler = shlex.split(sysconfig.get_config_var("CC"))
    flags = ["-O3", "-march=native", "-ffp-contract=fast", "-shared", "-fPIC"]
    subprocess.run([*compiler, *flags, source, "-o", library], check=True)
    loop = partial(ctypes.CDLL(str(library)).multiply_adds, PEAK_ROUNDS)
    return loop, loop() * PEAK_ROUNDS


def share_of_peak() -> None:
    with tempfile.TemporaryDirectory() as folder:
        loop, operations = fma_loop(folder)
        for n, d, r, target in [(300, 1, 3, 70), (50, 2, 3, 45)]:
            curve = paper_curve("polynomial", n, d)
            call = partial(curve.derivatives, PAPER_PARAMETERS, r)
            seconds = race({OURS: call, "peak": loop}, rounds=40)
            needed = len(PAPER_PARAMETERS) * d * sum(n - j for j in range(r + 1))
            peak = operations / seconds["peak"]
            print(
                f"({n},{d},{r}): {100 * needed / seconds[OURS] / peak:.0f}% of "
                f"{peak / 1e9:.1f} G multiply-adds a second; target {target}%"
            )


def threads() -> None:
    t = np.linspace(0, 1, 1_000_000)
    call = partial(paper_curve("polynomial", 100, 2).derivatives, t, 3)
    np.testing.assert_array_equal(call(workers=2), call())
    seconds = race({OURS: partial(call, workers=2), "workers=1": call})
    report("workers=2 at (100,2,3), a million parameters", seconds, 1.6)


def methods() -> None:
    for kind, fast, slow, order in [
        ("polynomial", "geometric", "de_casteljau", 1),
        ("polynomial", "geometric", "de_casteljau", 3),
        ("rational", "fast_floater", "floater", 2),
    ]:
        for d in (1, 2):
            call = partial(
                paper_curve(kind, 300, d).derivatives, PAPER_PARAMETERS, order
            )
            seconds = race(
                {OURS: partial(call, method=fast), slow: partial(call, method=slow)}
            )
            report(f"method {fast} at (300,{d},{order})", seconds, 8)
    for kind in ("polynomial", "rational"):
        call = partial(paper_curve(kind, 50, 2).derivatives, PAPER_PARAMETERS, 3)
        seconds = race({"auto": call, OURS: partial(call, method="compensated")})
        report_cost(f"method compensated at {kind} (50,2,3)", seconds, 15)


def near_the_ends() -> None:
    """Tiny t would fill the recurrences with subnormal numbers."""
    ends = np.geomspace(1e-12, 1e-2, 501)
    middle = np.linspace(0.4, 0.5, 501)
    for kind, method in [
        ("polynomial", "auto"),
        ("polynomial", "geometric"),
        ("rational", "fast_floater"),
        ("rational", "recurrence"),
        ("rational", "leibniz"),
    ]:
        call = partial(paper_curve(kind, 700, 2).derivatives, order=2, method=method)
        seconds = race({"ends": partial(call, ends), "middle": partial(call, middle)})
        cost = seconds["ends"] / seconds["middle"]
        print(f"{method} (700,2,2) near an end: {cost:.2f}× the time in the middle")


def growth() -> None:
    def steps(calls: dict[str, Callable[[], object]]) -> str:
        seconds = np.array(list(race(calls).values()))
        return ", ".join(f"{step:.1f}×" for step in seconds[1:] / seconds[:-1])

    for kind in ("polynomial", "rational"):
        for degrees in [(10, 100, 1000), (30, 300, 3000)]:
            calls = {
                str(n): partial(
                    paper_curve(kind, n, 1).derivatives, PAPER_PARAMETERS, 2
                )
                for n in degrees
            }
            print(f"{kind} (n,1,2), n = {degrees}: {steps(calls)}")
    call = paper_curve("polynomial", 10, 2).derivatives
    counts = (10**3, 10**4, 10**5, 10**6)
    calls = {str(count): partial(call, np.linspace(0, 1, count), 2) for count in counts}
    print(f"(10,2,2), parameters = {counts}: {steps(calls)}")


def memory() -> None:
    """Kernels allocate by the chunk; this covers the conversion of parameters."""
    curve = paper_curve("polynomial", 10, 2)
    for count in (10**6, 10**7):
        t = np.linspace(0, 1, count, dtype=np.float32)
        tracemalloc.start()
        result = curve(t)
        extra = tracemalloc.get_traced_memory()[1] - result.nbytes
        tracemalloc.stop()
        print(f"{count:,} float32 parameters: {extra / 1e6:.1f} MB beyond the result")


def main() -> None:
    for measure in (share_of_peak, threads, methods, near_the_ends, growth, memory):
        measure()
