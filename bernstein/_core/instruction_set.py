"""Picks, once at import, which build of the vectorised kernels runs."""

import os
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from bernstein._core.probes import supports_avx2, supports_avx512


def available() -> tuple[str, ...]:
    """The instruction sets that are built and that this processor runs, best last."""
    runs = {"baseline": True, "avx2": supports_avx2(), "avx512": supports_avx512()}
    module = "bernstein._evaluation.driver.sweep"
    return tuple(name for name in runs if runs[name] and find_spec(f"{module}_{name}"))


def _requested() -> str:
    choices = available()
    name = os.environ.get("BERNSTEIN_SIMD") or choices[-1]
    if name not in choices:
        raise ImportError(
            f"BERNSTEIN_SIMD is {name!r}; on this machine it can be "
            + " or ".join(map(repr, choices))
        )
    return name


ACTIVE = _requested()


@cache
def kernel(name: str) -> ModuleType:
    """The active build of a vectorised module, such as "_geometry.frames.curvature"."""
    return import_module(f"bernstein.{name}_{ACTIVE}")
