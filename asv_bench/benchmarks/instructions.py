"""The instructions of the everyday calls and the main kernels, which load cannot move.

Each suite here counts the calls that a suite of another module times. A millisecond of
work takes callgrind about a quarter of a second, so the longest cases are left out.
"""

import inspect
import itertools
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from . import (
    algebra,
    basis,
    batches,
    callgrind,
    calls,
    compiled,
    everyday,
    fitting,
    geometry,
    guarantees,
    intersections,
    methods,
    outlines,
    piecewise,
    precision,
    sums,
    surfaces,
)
from .suite import Suite

Counts = dict[str, int]

# Each spends ten seconds on its imports, so more of them would gain little.
PROCESSES = 2

_COUNTED: list[tuple[type[Suite], str, list[list[Any]]]] = []


def counted(suite: type[Suite], *only: str, **narrowed: list[Any]) -> type:
    """A suite with a `track_x` for each `time_x`, or for each x that `only` names.

    A keyword replaces the values of the parameter of that name.
    """
    grid = dict(zip(suite.param_names, suite.grid(), strict=True)) | narrowed
    members = {"param_names": list(grid), "params": list(grid.values())}
    timed = [name for name in dir(suite) if name.startswith("time_")]
    for name in [f"time_{name}" for name in only] or timed:
        members[name.replace("time_", "track_", 1)] = _tracker(suite, name)
        _COUNTED.append((suite, name, members["params"]))
    return type(suite.__name__, (), members)


def _key(suite: type[Suite], name: str, case: tuple[Any, ...]) -> str:
    return f"{suite.__module__.rpartition('.')[2]}.{suite.__name__}.{name}{case}"


def _tracker(suite: type[Suite], name: str) -> Callable[..., float]:
    def track(self: object, counts: Counts, *case: Any) -> float:
        key = _key(suite, name, case)
        if key in counts:
            return counts[key]
        # If the case is broken, it fails here, where asv can tell which one it is.
        if callgrind.is_installed() and _prepared(suite, name, case):
            raise RuntimeError("the call fails under valgrind only")
        return float("nan")  # which asv shows as skipped

    track.unit = "instructions"
    # asv shows this text, and begins a new history when it changes.
    track.pretty_source = "\n".join(
        inspect.getsource(method) for method in (suite.setup, getattr(suite, name))
    )
    return track


def _prepared(
    suite: type[Suite], name: str, case: tuple[Any, ...]
) -> Callable[[], object] | None:
    """The call, after a first run, or None if this commit lacks it."""
    instance = suite()
    try:
        instance.setup(*case)
    except NotImplementedError:
        return None
    call = instance.single_call(name, *case)
    call()
    return call


def prepare_calls(share: str) -> callgrind.Calls:
    ready = {}
    for suite, name, grid in _COUNTED[int(share) :: PROCESSES]:
        for case in itertools.product(*grid):
            try:
                if call := _prepared(suite, name, case):
                    ready[_key(suite, name, case)] = call
            except Exception:  # one broken case must not cost the counts of the rest
                traceback.print_exc()
    return ready


def setup_cache() -> Counts:
    if not callgrind.is_installed():
        return {}
    count = partial(
        callgrind.count_instructions, "benchmarks.instructions:prepare_calls"
    )
    with ThreadPoolExecutor(PROCESSES) as pool:
        shares = pool.map(count, map(str, range(PROCESSES)))
    return {key: share[key] for share in shares for key in share}


setup_cache.timeout = 1200

# Everyday calls
Bezier = counted(everyday.Bezier)
Rational = counted(everyday.Rational)
Piecewise = counted(everyday.Piecewise)
Polynomial = counted(everyday.Polynomial)
NdPolynomial = counted(everyday.NdPolynomial)
Surface = counted(everyday.Surface)
Triangle = counted(everyday.Triangle)
Functions = counted(everyday.Functions)
Scalar = counted(calls.Scalar)
Construction = counted(calls.Construction)
OneQuery = counted(geometry.OneQuery)
Interop = counted(everyday.Interop)
CythonApi = counted(compiled.CythonApi)

# Kernels of evaluation
PolynomialMethods = counted(methods.Polynomial)
RationalValue = counted(methods.RationalValue)
RationalLowOrder = counted(
    methods.RationalLowOrder, method=["auto", "fast_floater", "recurrence"]
)
Floater = counted(
    methods.RationalLowOrder, method=["floater"], **{"(n, d, r)": [(50, 2, 2)]}
)
RationalHighOrder = counted(
    methods.RationalHighOrder, method=["auto", "leibniz", "compensated"]
)
OneHighOrder = counted(precision.OneHighOrder)
NewRationalCurve = counted(precision.NewRationalCurve)
Sums = counted(sums.Sums)
HighDegree = counted(sums.HighDegree)
LowDegree = counted(sums.LowDegree, count=[20, 20_000])
Basis = counted(basis.Basis)
Shared = counted(batches.Shared, method=["auto"])
Paired = counted(batches.Paired)
Spline = counted(piecewise.Spline)
LongSpline = counted(piecewise.LongSpline, "values")
Partials = counted(surfaces.Partials, degree=[3])
Boxes = counted(surfaces.Boxes, "values", "grid", variables=[3])
Guarantees = counted(guarantees.Guarantees, degree=[3])

# Kernels of algebra, fits and geometry
Algebra = counted(algebra.Algebra, degree=[20, 500])
Inverse = counted(algebra.Inverse, degree=[5])
Searches = counted(batches.Searches)
Regression = counted(fitting.Regression, degree=[10])
Cubics = counted(fitting.Cubics, points=[100])
Queries = counted(geometry.Queries, "curvature", "parameter_at_length", "flatten")
LongSplineQueries = counted(geometry.LongSpline, segments=[1_000])
Intersections = counted(intersections.Intersections)
LongIntersections = counted(intersections.LongSplines, segments=[1_000])
Spirals = counted(intersections.InterleavedSpirals, segments=[1_000])
Winding = counted(outlines.Winding, segments=[1_000])
Offset = counted(outlines.Offset, tolerance=[1e-3])

# asv looks a class up here by its own name, and some topics use the same names.
for _name, _value in list(globals().items()):
    if inspect.isclass(_value) and _value.__module__ == __name__:
        _value.__name__ = _name
