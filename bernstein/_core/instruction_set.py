"""Picks, once at import, which build of the vectorised kernels runs."""

import os
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from bernstein._core.probes import supports_avx2, supports_avx512


def available() -> tuple[str, ...]:
    """The instruction sets that are built and that this processor runs, best last."""
    if supports_avx2() and find_spec("bernstein._evaluation.driver.sweep_avx2"):
        return ("baseline", "avx2")
    return ("baseline",)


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


def wide_kernel(name: str) -> ModuleType | None:
    """The build for AVX-512 that a few modules have beside the one for AVX2, if this
    processor runs it. It gives the same bits, and pays on long calls."""
    return _wide_build(name) if ACTIVE == "avx2" else None


@cache
def _wide_build(name: str) -> ModuleType | None:
    wide = f"bernstein.{name}_avx512"
    return import_module(wide) if supports_avx512() and find_spec(wide) else None
