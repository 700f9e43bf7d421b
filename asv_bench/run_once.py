"""Run every benchmark once: ``python -m asv_bench.run_once``.

It shows that none is broken, and measures nothing. ``asv run --quick`` does the same
in a new process for each case, which takes many times as long.
"""

import importlib
import inspect
import pkgutil
from collections.abc import Iterator
from typing import Any

from . import benchmarks
from .benchmarks.suite import Suite

PREFIXES = ("time_", "peakmem_", "track_")


def suites() -> Iterator[type[Suite]]:
    for found in pkgutil.iter_modules(benchmarks.__path__):
        module = importlib.import_module(f"{benchmarks.__name__}.{found.name}")
        for name, suite in inspect.getmembers(module, inspect.isclass):
            is_own = suite.__module__ == module.__name__ and not name.startswith("_")
            # The suites of `instructions` only count the calls of the others.
            if is_own and found.name != "instructions" and suite is not Suite:
                if not issubclass(suite, Suite):
                    raise SystemExit(f"{name} must derive from Suite to be timed warm")
                yield suite


def run(suite: type[Suite], case: tuple[Any, ...]) -> int:
    """The number of benchmarks that ran."""
    instance = suite()
    names = [name for name in dir(suite) if name.startswith(PREFIXES)]
    try:
        instance.setup(*case)
    except NotImplementedError:  # how a benchmark tells asv to skip it
        return 0
    for name in names:
        instance.single_call(name, *case)()
    if hasattr(instance, "teardown"):
        instance.teardown(*case)
    return len(names)


def main() -> None:
    for suite in suites():
        count = sum(run(suite, case) for case in suite.cases())
        print(f"{count:5}  {suite.__module__.rpartition('.')[2]}.{suite.__name__}")
        if count == 0:
            raise SystemExit("every case of that suite was skipped")


if __name__ == "__main__":
    main()
