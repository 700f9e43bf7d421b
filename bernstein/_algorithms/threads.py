"""Plain threads for one call. No pool is kept, so nothing can hang after a fork."""

import threading
from collections.abc import Callable, Sequence


def run_together(
    tasks: Sequence[Callable[[], object]], cancel: Callable[[], object]
) -> None:
    """Run the first task here and each other one on a thread of its own.

    After an error or Ctrl-C, `cancel` tells the others to stop. All have ended by the
    time this returns or raises, since they write to the caller's memory.
    """
    errors: list[BaseException] = []

    def guarded(task: Callable[[], object]) -> None:
        try:
            task()
        except BaseException as error:
            errors.append(error)
            cancel()

    def run_apart(task: Callable[[], object], ended: threading.Event) -> None:
        guarded(task)
        ended.set()

    # Events, because Thread.join can lose track of a thread when it is interrupted.
    endings: list[threading.Event] = []

    def start_and_share() -> None:
        for task in tasks[1:]:
            ended = threading.Event()
            threading.Thread(target=run_apart, args=(task, ended)).start()
            endings.append(ended)
        tasks[0]()

    guarded(start_and_share)
    for ended in endings:
        while not ended.is_set():
            guarded(ended.wait)
    if errors:
        raise errors[0]
