"""Times rivals in turn, so that a change in the machine's load touches all alike."""

import threading
import time
from collections.abc import Callable, Mapping

OURS = "bernstein"


def race(
    rivals: Mapping[str, Callable[[], object]], rounds: int = 15, seconds: float = 0.004
) -> dict[str, float]:
    """The best seconds a call of each, over rounds that last about `seconds` each."""
    # pantr compiles on a thread after its import, which would compete for the GIL.
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join(120)
    best = {}
    for name, call in rivals.items():
        call()  # imports, compilation and prepared coefficients
        best[name] = _time(call, 1)
    for done in range(rounds):
        for name, call in rivals.items():
            # Three rounds settle a call that takes a tenth of a second.
            if done < 3 or best[name] < 0.1:
                repeats = max(1, int(seconds / best[name]))
                best[name] = min(best[name], _time(call, repeats))
    return best


def fastest_other(seconds: Mapping[str, float]) -> str:
    return min((name for name in seconds if name != OURS), key=seconds.__getitem__)


def report(
    task: str, seconds: Mapping[str, float], target: float | None = None
) -> float:
    """Print how many times faster we are than the fastest other, and return it."""
    rival = fastest_other(seconds)
    ratio = seconds[rival] / seconds[OURS]
    verdict = ""
    if target is not None:
        verdict = f"  target {target:g}×" + ("" if ratio >= target else "  MISSED")
    print(
        f"{task:<44}{duration(seconds[OURS]):>10}  {rival:<20}"
        f"{duration(seconds[rival]):>10}{ratio:8.2f}×{verdict}",
        flush=True,
    )
    return ratio


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.2f} {unit}"
    return f"{seconds * 1e9:.0f} ns"


def _time(call: Callable[[], object], repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats
