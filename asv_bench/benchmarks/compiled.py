"""The functions of `bernstein.cython_api`, each called 1,000 times from a loop in C.

One call through ctypes would cost many times as much as the function itself.
"""

import ctypes
import importlib
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from .common import paper_data
from .suite import Suite


@cache
def c_loops() -> ctypes.CDLL:
    if not shutil.which("cc"):
        raise NotImplementedError("there is no C compiler called cc")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, library = Path(__file__).with_suffix(".c"), f"{folder}/loops.so"
        command = ["cc", "-O2", "-shared", "-fPIC", source, "-o", library]
        subprocess.run(command, check=True)
        return ctypes.CDLL(library)


def address_of(name: str) -> ctypes.c_void_p:
    from scipy import LowLevelCallable

    try:
        api = importlib.import_module("bernstein.cython_api")
    except ModuleNotFoundError as error:
        raise NotImplementedError("bernstein.cython_api is missing") from error
    function = LowLevelCallable.from_cython(api, name)
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    unwrap = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    return ctypes.c_void_p(unwrap(function.function, function.signature.encode()))


class CythonApi(Suite):
    params = ([3, 20], [0, 2])
    param_names = ["degree", "order"]

    def setup(self, degree: int, order: int) -> None:
        self.sum = address_of("bernstein_sum")
        self.curve = address_of("curve_derivatives")
        self.loops, self.result = c_loops(), np.zeros((order + 1, 2))
        # These keep their arrays alive, and ctypes passes them as pointers.
        self.points, self.weights = (array.ctypes for array in paper_data(degree, 2))
        self.out = self.result.ctypes

    def time_1000_sums(self, degree: int, order: int) -> None:
        self.loops.many_sums(self.sum, self.points, degree, order, self.out)

    def time_1000_polynomial_curves(self, degree: int, order: int) -> None:
        self.loops.many_planar_curves(
            self.curve, self.points, None, degree, order, self.out
        )

    def time_1000_rational_curves(self, degree: int, order: int) -> None:
        self.loops.many_planar_curves(
            self.curve, self.points, self.weights, degree, order, self.out
        )
