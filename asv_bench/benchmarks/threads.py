"""One large job on one and two threads, and a small one beside a busy thread."""

import threading

import numpy as np

from .common import PAPER_PARAMETERS, paper_curve
from .suite import Suite


class Workers(Suite):
    params = [1, 2]
    param_names = ["workers"]

    def setup(self, workers: int) -> None:
        self.curve = paper_curve("polynomial", 100, 2)
        self.t = np.linspace(0, 1, 500_000)

    def time_derivatives(self, workers: int) -> None:
        self.curve.derivatives(self.t, 3, workers=workers)

    def peakmem_derivatives(self, workers: int) -> None:
        self.curve.derivatives(self.t, 3, workers=workers)


class BesideABusyThread(Suite):
    """A short call that gave up the GIL would wait 5 ms to get it back."""

    def setup(self) -> None:
        self.curve = paper_curve("polynomial", 10, 3)
        self.done = threading.Event()
        self.thread = threading.Thread(target=self.spin, daemon=True)
        self.thread.start()

    def spin(self) -> None:
        while not self.done.is_set():
            pass

    def teardown(self) -> None:
        self.done.set()
        self.thread.join()

    def time_derivatives(self) -> None:
        self.curve.derivatives(PAPER_PARAMETERS, 3)
