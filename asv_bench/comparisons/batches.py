"""Many curves at once, against numpy and BLAS."""

from functools import partial

import numpy as np
from scipy.interpolate import BPoly, PPoly

import bernstein

from ..benchmarks.common import PAPER_PARAMETERS, paper_data
from .timing import OURS, race, report, report_cost, small_numpy_call


def against_blas(degree: int, curves: int, dim: int, axis: int) -> None:
    """BLAS gets the basis matrix for free, and writes the same layout as we do."""
    t = PAPER_PARAMETERS
    points, _ = paper_data(degree, curves, dim)
    basis = bernstein.basis(degree, t)
    if axis == 0:
        batch = bernstein.BezierCurve(points)
        product = partial(np.matmul, basis, points.reshape(degree + 1, -1))
    else:
        points = np.ascontiguousarray(points.reshape(degree + 1, -1).T)
        batch = bernstein.BernsteinPolynomial(points, axis=1)
        product = partial(np.matmul, points, np.ascontiguousarray(basis.T))
    np.testing.assert_allclose(batch(t).ravel(), product().ravel(), atol=1e-13)
    seconds = race({OURS: partial(batch, t), "BLAS": product})
    report(f"{curves * dim:,} sums of degree {degree}, axis={axis}", seconds, 0.9)


def paired_cubics(count: int = 100_000) -> None:
    points, _ = paper_data(3, count, 2)
    t = np.random.default_rng(0).uniform(size=count)
    ours = partial(bernstein.BezierCurve(points), t, paired=True)

    def basis(t: np.ndarray) -> list[np.ndarray]:
        u = 1 - t
        both = 3 * u * t
        return [u * u * u, both * u, both * t, t * t * t]

    def by_einsum(rows: np.ndarray) -> np.ndarray:
        return np.einsum("km,kdm->dm", np.array(basis(t)), rows).T

    def by_sum(rows: np.ndarray) -> np.ndarray:
        b = basis(t)
        return (b[0] * rows[0] + b[1] * rows[1] + b[2] * rows[2] + b[3] * rows[3]).T

    def by_nesting(rows: np.ndarray) -> np.ndarray:
        u, square = 1 - t, t * t
        inner = (u * rows[0] + 3 * t * rows[1]) * u + 3 * square * rows[2]
        return (inner * u + square * t * rows[3]).T

    # numpy is at its best with one contiguous row a coordinate.
    view = points.transpose(0, 2, 1)
    for title, rows in [("the same array", view), ("a transposed copy", view.copy())]:
        rivals = {
            f"numpy, {f.__name__.replace('_', ' ')}": partial(f, rows)
            for f in (by_einsum, by_sum, by_nesting)
        }
        for call in rivals.values():
            np.testing.assert_allclose(call(), ours(), atol=1e-14)
        report(
            f"{count:,} paired cubics, numpy on {title}",
            race({OURS: ours, **rivals}),
            5,
        )
    seconds = race({OURS: ours, "points.max()": points.max})
    report(f"{count:,} paired cubics, against reading them once", seconds)


def searches(degree: int, segments: int = 1) -> None:
    """scipy gets its power basis for free."""
    count = 2_000 // segments
    points, breaks = paper_data(degree, segments, count, 2)[0], np.arange(segments + 1)
    batch = bernstein.PiecewiseBezier(points, breaks)
    theirs = PPoly.from_bernstein_basis(BPoly(points[..., 0], breaks))
    by_scipy = partial(theirs.roots, discontinuity=False, extrapolate=False)
    ours = batch.coordinate(0).roots
    for found, expected in zip(ours(), by_scipy(), strict=True):
        np.testing.assert_allclose(found, np.sort(expected), atol=1e-8)
    what = "polynomials" if segments == 1 else f"splines of {segments} segments"
    seconds = race({OURS: ours, "PPoly.roots": by_scipy})
    report(f"roots of {count:,} {what}, degree {degree}", seconds, 3)
    if (degree, segments) == (3, 1):
        seconds = race({OURS: batch.inflections, "PPoly.roots": by_scipy})
        report(f"inflections of {count:,} cubics", seconds, 3)


def one_member() -> None:
    batch = bernstein.BezierCurve(paper_data(3, 2_000, 2)[0])
    seconds = race({OURS: lambda: batch[7], "one np.add": small_numpy_call()})
    report_cost("one member of a batch of cubics", seconds, 5)


def main() -> None:
    for axis in (0, 1):
        for degree, curves in [(3, 10), (3, 1000), (10, 1000), (50, 200), (300, 100)]:
            against_blas(degree, curves, 2, axis)
    paired_cubics()
    for degree, segments in [(2, 1), (3, 1), (10, 1), (2, 20), (3, 20)]:
        searches(degree, segments)
    one_member()
