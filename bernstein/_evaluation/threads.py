"""Plain threads for one call. No pool is kept, so nothing can hang after a fork."""

import threading
from collections import deque
from collections.abc import Callable, Iterable


def run_together(
    tasks: Iterable[Callable[[], object]], workers: int, cancel: Callable[[], object]
) -> None:
    """Run the tasks on this thread and ``workers - 1`` new ones, each taking the next.

    After an error or Ctrl-C, `cancel` tells the running tasks to stop. All have ended
    by the time this returns or raises, since they write to the caller's memory.
    """
    waiting = deque(tasks)
    errors: list[BaseException] = []
    # Events, because Thread.join can lose track of a thread when it is interrupted.
    endings: list[threading.Event] = []

    def guarded(action: Callable[[], object]) -> None:
        try:
            action()
        except BaseException as error:
            errors.append(error)
            cancel()

    def take_tasks() -> None:
        while not errors:
            try:
                task = waiting.popleft()
            except IndexError:
                return
            task()

    def help_out(ended: threading.Event) -> None:
        guarded(take_tasks)
        ended.set()

    def lead() -> None:
        for _ in range(workers - 1):
            ended = threading.Event()
            threading.Thread(target=help_out, args=(ended,)).start()
            endings.append(ended)
        take_tasks()

    guarded(lead)
    for ended in endings:
        while not ended.is_set():
            guarded(ended.wait)
    if errors:
        raise errors[0]
