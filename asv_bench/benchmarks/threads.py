"""One large job on one and two threads."""

import numpy as np

from .common import paper_curve


class Workers:
    params = [1, 2]
    param_names = ["workers"]

    def setup(self, workers: int) -> None:
        self.curve = paper_curve("polynomial", 100, 2)
        self.t = np.linspace(0, 1, 500_000)

    def time_derivatives(self, workers: int) -> None:
        self.curve.derivatives(self.t, 3, workers=workers)

    def peakmem_derivatives(self, workers: int) -> None:
        self.curve.derivatives(self.t, 3, workers=workers)
