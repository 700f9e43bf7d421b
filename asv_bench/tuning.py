"""What each constant of a ``tuning.pxd`` does to the result and to the time.

    python -m asv_bench.tuning

A copy of the package is built in which those constants are variables. Each in turn is
moved down and up, and the seeded inputs below are solved again. It needs Cython and
setuptools, and takes a minute beyond the build.
"""

import ctypes
import importlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).parents[1]
CONSTANT = re.compile(r'const double (\w+) "(.*)"')
Calls = list[Callable[[], Any]]


def chains(bernstein: Any) -> Calls:
    """Strokes of 8 to 500 points: exact, in whole pixels, and with noise."""
    rng, calls = np.random.default_rng(0), []
    for i in range(360):
        stroke = bernstein.BezierCurve(rng.uniform(0, 1000, (rng.integers(4, 16), 2)))
        points = stroke(np.linspace(0, 1, (8, 30, 120, 500)[i % 4]))
        points = (points, points.round(), rng.normal(points, 0.3))[i % 3]
        tolerance = 1.0 if i % 3 else 10 ** rng.uniform(-2, 0)
        calls.append(lambda p=points, t=tolerance: bernstein.PiecewiseBezier.fit(p, t))
    return calls


def offsets(bernstein: Any) -> Calls:
    """Curves of degree 2 to 5, of which those on a grid often halt or have cusps."""
    rng, calls = np.random.default_rng(0), []
    for i in range(900):
        shape = (2, 3, 3, 3, 5)[i % 5] + 1, 2
        points = rng.integers(0, 5, shape) if i % 2 else rng.uniform(0, 4, shape)
        points[-1] += (points == points[0]).all()
        curve, distance = bernstein.BezierCurve(points), rng.uniform(-1, 1)
        tolerance = 10 ** rng.uniform(-6, -2)
        calls.append(lambda c=curve, d=distance, t=tolerance: c.offset(d, t))
    return calls


TOPICS = {
    "_fitting/cubics": ("cubic_chain", chains),
    "_geometry/offset": ("offsets", offsets),
}


def build_with_variables(copy: Path) -> None:
    ignored = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(ROOT / "bernstein", copy / "bernstein", ignore=ignored)
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    for folder in TOPICS:
        path = copy / "bernstein" / folder / "tuning.pxd"
        text = path.read_text("utf-8")
        variables = "".join(f"double {n} = {v};" for n, v in CONSTANT.findall(text))
        text = CONSTANT.sub(r"const double \1", text)
        text = text.replace("nogil:\n", f'nogil:\n    """{variables}"""\n')
        path.write_text(text, "utf-8")
    subprocess.run(
        [sys.executable, "setup.py", "-q", "build_ext", "--inplace"],
        cwd=copy,
        env={"BERNSTEIN_BUILD_CACHE": str(ROOT / "build/modules"), **os.environ},
        check=True,
        capture_output=True,
    )


def seconds(call: Callable[[], Any]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def effect(calls: Calls, variable: ctypes.c_double, value: float) -> str:
    """The two values take turns on each input, so that a busy machine slows both."""
    values, best = (variable.value, value), np.full((2, len(calls)), np.inf)
    counts = [0, 0]
    for i, call in enumerate(calls):
        for side in (0, 1):
            variable.value = values[side]
            counts[side] += call().control_points.shape[1]
        for side in (0, 1) * 3:
            variable.value = values[side]
            best[side, i] = min(best[side, i], seconds(call))
    variable.value = values[0]
    count, duration = counts[1] / counts[0] - 1, best[1].sum() / best[0].sum() - 1
    return f"{value:8.4g}: segments {count:+6.1%}, time {duration:+4.0%}"


def neighbours(value: float) -> tuple[float, float]:
    """Half and twice the value, or near 1, half and twice its distance from 1."""
    if 0.5 <= value < 2:
        low, high = sorted((1 + (value - 1) / 2, 1 + (value - 1) * 2))
        return max(low, value / 2), high
    return value / 2, value * 2


def main() -> None:
    with tempfile.TemporaryDirectory() as copy:
        build_with_variables(Path(copy))
        sys.path.insert(0, copy)
        bernstein = importlib.import_module("bernstein")
        for folder, (module, inputs) in TOPICS.items():
            (library,) = Path(copy, "bernstein", folder).glob(f"{module}.*.so")
            text = (ROOT / "bernstein" / folder / "tuning.pxd").read_text("utf-8")
            calls = inputs(bernstein)
            for name, _ in CONSTANT.findall(text):
                variable = ctypes.c_double.in_dll(ctypes.CDLL(str(library)), name)
                effects = [
                    effect(calls, variable, value)
                    for value in neighbours(variable.value)
                ]
                print(f"{name:16} {variable.value:<6g}", *effects, flush=True)


if __name__ == "__main__":
    main()
