"""The base class of the benchmarks, which makes asv time a call in a warm loop.

asv would time a single call after each `setup`. For a call of a microsecond that
measures the clock and the cold caches.
"""

import inspect
import itertools
import timeit
from collections.abc import Callable, Iterator
from functools import partial, wraps
from typing import Any

# Ten thousand times the cost of reading the clock, and yet within one time slice.
LOOP_SECONDS = 0.002
LOOPS_IN_A_SAMPLE = 3


def seconds_per_call(call: Callable[[], object]) -> float:
    timer = timeit.Timer(call)
    timer.timeit(1)  # pays for imports and for the coefficients that a curve prepares
    once = timer.timeit(1)
    if once >= LOOP_SECONDS:
        return once
    number = int(LOOP_SECONDS / max(once, 1e-7))  # some clocks tick every 100 ns
    return min(timer.repeat(LOOPS_IN_A_SAMPLE, number)) / number


class Suite:
    """Subclasses are written as usual for asv, with one call in each `time_` method."""

    params: Any = ()
    param_names: list[str] = []

    number = 1
    warmup_time = 0
    # A slow spell of the machine then touches one round, and not the median.
    rounds = 3
    repeat = 3

    _clock = 0.0

    def timer(self) -> float:
        """asv reads this before and after a sample, which adds the time of one call."""
        return self._clock

    def __init_subclass__(cls) -> None:
        for name, method in list(vars(cls).items()):
            if name.startswith("time_"):
                setattr(cls, name, _sampled(method))

    @classmethod
    def grid(cls) -> list[list[Any]]:
        """The values of each parameter. With only one, `params` is its bare list."""
        lists = [cls.params] if len(cls.param_names) == 1 else cls.params
        return [list(values) for values in lists]

    @classmethod
    def cases(cls) -> Iterator[tuple[Any, ...]]:
        return itertools.product(*cls.grid())

    def timed(self, method: Callable[..., None], *case: Any) -> Callable[[], object]:
        """What the loop of a sample calls."""
        return partial(method, self, *case)

    def single_call(self, name: str, *case: Any) -> Callable[[], object]:
        """The method `name` as it is written, without the loop."""
        return partial(inspect.unwrap(getattr(type(self), name)), self, *case)


def _sampled(method: Callable[..., None]) -> Callable[..., None]:
    @wraps(method)
    def sample(self: Suite, *case: Any) -> None:
        self._clock += seconds_per_call(self.timed(method, *case))

    return sample
