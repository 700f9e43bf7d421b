"""Fits one curve to ordered points whose parameters are unknown.

Least squares measure the curve only at the points' parameters. When those are free,
they can open a gap in which the curve loops or swings out at no cost, to come a little
closer to the noise. Two things make it pay:

* Bending. What is minimised is error × bending^power, so a curve that bends more must
  be closer by some factor. As the error goes to zero so does the bending's influence,
  and exact points are met.
* Detours. An arc that is much longer than the chord between its two points counts as an
  error itself.
"""

import math
from typing import NamedTuple

import numpy as np

from bernstein._core.numbers.scaling import EPSILON, below_one
from bernstein._core.pieces import Floats
from bernstein._evaluation.evaluator import basis_values
from bernstein._fitting.least_squares import (
    bending_rows,
    fit_columns,
    minimise,
)

MOST_STEPS = 200
# In multiply-adds for all steps together. A fit this large gets fewer of them.
MOST_WORK = 2e10
# A step that lowers the cost by less than this share is the last one. The search for
# an exact fit gives up sooner: where there is one, the error falls quickly.
LEAST_GAIN = 1e-4
ROUGH_GAIN = 3e-3
# The error at which the points are met to rounding, on data of size 1.
EXACT = 4 * EPSILON
# The same, for points that were printed with ten digits.
ROUNDED = 1e-10
# An arc may be this many times its chord. A circular one then turns by 120°.
LONGEST_ARC = 1.21
# An error this much smaller than another is not put down to chance.
MUCH_CLOSER = 1e-2
# A stiffness that moves a curve by a few percent of its size.
FIRM = 1e-2
# Arcs are measured on this many steps for each degree, which makes a circle's a part in
# a thousand too short at degree 3. Past the second number, a degree adds only one step.
STEPS_PER_DEGREE = 16
MOST_EXTRA_STEPS = 256
# Levenberg and Marquardt's damping starts at a tenth of the way to plain fitting at
# fixed parameters. It rises quickly and falls slowly, so that steps do not alternate,
# and stays above the rounding of the equations. Past the greatest, no parameter moves.
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 0.1, 1e-14, 1e3
DAMPING_RISE, DAMPING_FALL = 10, 5
# So many steps, each to a third of the stiffness, take it down by four decades.
RELAXING_STEPS = 8


class Fit(NamedTuple):
    t: Floats
    basis: Floats
    control_points: Floats
    misses: Floats
    error: float
    bending: float
    detour: float
    cost: float

    def total_error(self) -> float:
        return self.error + self.detour


class Problem(NamedTuple):
    """Points of shape (count, dim) that start at the origin and have size about 1."""

    points: Floats
    weights: Floats  # a column of norm 1
    chords: Floats
    fix_ends: bool
    bending: Floats  # |bending @ control points| is the L2 norm of P''
    grid_parameters: Floats  # equal steps, on which arcs are measured
    grid: Floats  # the basis there
    power: float  # 0 for plain least squares, in which detours are free too

    def fit(self, t: Floats, stiffness: float) -> Fit:
        """The curve that minimises error² + (stiffness × bending)² at these t."""
        basis = basis_values(self.grid.shape[1] - 1, t)
        matrix = np.concatenate([self.weights * basis, stiffness * self.bending])
        targets = np.zeros((len(matrix), self.points.shape[1]))
        targets[: len(t)] = self.weights * self.points
        net = np.zeros((basis.shape[1], self.points.shape[1]))
        if self.fix_ends:
            net[-1] = self.points[-1]
            targets -= matrix @ net
        net[self.free] = minimise(matrix[:, self.free], targets)
        misses = self.points - basis @ net
        error = _norm(self.weights * misses)
        travelled = _travelled(self.grid @ net)
        # The length keeps a nearly straight curve from being drawn to a line.
        bending = math.hypot(_norm(self.bending @ net), travelled[-1], EXACT)
        along = np.interp(t, self.grid_parameters, travelled)
        excess = along[1:] - along[:-1] - LONGEST_ARC * self.chords
        detour = float(np.maximum(excess - error, 0).sum())
        cost = self.cost(error, bending, detour)
        return Fit(t, basis, net, misses, error, bending, detour, cost)

    def cost(self, error: float, bending: float, detour: float) -> float:
        if self.power == 0:
            return error
        return math.hypot(error, detour) * math.pow(bending, self.power)

    def stiffness(self, fit: Fit) -> float:
        """The one at which `fit` would be stationary for error × bending^power."""
        return float(self.power**0.5 * fit.error / fit.bending)

    @property
    def free(self) -> slice:
        return slice(1, -1) if self.fix_ends else slice(None)


def fit_unknown_parameters(
    points: Floats, weights: Floats, degree: int, fix_ends: bool
) -> Floats:
    """The control points on [0, 1], for points of shape (count, dim)."""
    count, dim = points.shape
    scaled, outer_bits = below_one(points.ravel())
    origin = scaled[:dim]
    scaled, inner_bits = below_one((scaled.reshape(count, dim) - origin).ravel())
    scaled = scaled.reshape(count, dim)
    travelled, even = _travelled(scaled), np.linspace(0, 1, count)
    if degree == 0 or travelled[-1] == 0:
        ends = points[[0, -1]] if fix_ends else None
        return fit_columns(basis_values(degree, even), points, weights, ends)
    weights = below_one(weights)[0]
    differences = np.diff(np.eye(degree + 1), 2, axis=0)
    steps = min(STEPS_PER_DEGREE * degree, degree + MOST_EXTRA_STEPS)
    grid_parameters = np.linspace(0, 1, steps + 1)
    problem = Problem(
        scaled,
        weights[:, None] / _norm(weights),
        np.diff(travelled),
        fix_ends,
        bending_rows(degree) @ differences,
        grid_parameters,
        basis_values(degree, grid_parameters),
        # Each control point that chases noise takes about 1 / count off the error.
        min((degree + 1) / count, 0.5),
    )
    best = _search(problem, travelled / travelled[-1], even)
    with np.errstate(over="ignore"):
        net = np.ldexp(np.ldexp(best.control_points, inner_bits) + origin, outer_bits)
    if fix_ends:
        net[[0, -1]] = points[[0, -1]]
    return np.asarray(net)


def _search(problem: Problem, by_chords: Floats, even: Floats) -> Fit:
    """Start from chord length, and from even steps, as points are often sampled."""
    count, dim = problem.points.shape
    controls = problem.grid.shape[1]
    # The equations that are left when the parameters and the control points are set.
    spare = (count - 2) * (dim - 1) - (controls - 2) * dim
    plain = problem._replace(power=0)
    starts = plain.fit(by_chords, 0), plain.fit(even, 0)
    is_even = starts[1].error <= EXACT < starts[0].error
    closest = starts[1] if is_even else _refine(plain, starts[0], ROUGH_GAIN)
    if starts[1].error < closest.error > EXACT:
        closest = _refine(plain, starts[1], ROUGH_GAIN)
    if closest.error <= EXACT and (spare > 0 or closest.detour == 0):
        return closest
    if count == controls:  # these are meant to be interpolated
        relaxed = _relaxed(plain, plain.fit(by_chords, FIRM), FIRM)
        is_better = relaxed.total_error() < closest.total_error()
        return relaxed if is_better and (np.diff(relaxed.t) > 0).all() else closest

    candidates = [_stiffened(problem, fit) for fit in (closest, *starts)]
    best = _refine(problem, min(candidates, key=lambda fit: fit.cost))
    # Where it costs no detour, the result is plain least squares at its parameters.
    best = min(best, plain.fit(best.t, 0), starts[0], key=Fit.total_error)
    if spare <= 0:  # any points can be met, so that is worth no detour
        relaxed = _relaxed(plain, best, problem.stiffness(best))
        relaxed = _refine(plain, relaxed, ROUGH_GAIN)
        closest = min(closest, relaxed, key=Fit.total_error)
        return closest if closest.total_error() < MUCH_CLOSER * best.error else best
    # Points may lie on a curve that does turn sharply between two of them. Noise would
    # come this much closer with a chance of about ratio^spare.
    ratio = closest.error / max(best.error, EXACT)
    if ratio < MUCH_CLOSER and ratio**spare < MUCH_CLOSER**2:
        closest = _refine(plain, closest)
        # A loop outside a corner comes that close too, but it is long, and not exact.
        if closest.detour < problem.chords.max() or closest.error < ROUNDED:
            return closest
    return best


def _stiffened(problem: Problem, fit: Fit) -> Fit:
    """The fit of least cost at these parameters, on the way to one without detours."""
    best = fit = fit._replace(cost=problem.cost(fit.error, fit.bending, fit.detour))
    stiffness = max(problem.stiffness(fit), EXACT)
    while fit.detour > 0 and stiffness < 1:
        fit = problem.fit(fit.t, stiffness)
        best = min(best, fit, key=lambda each: each.cost)
        stiffness *= 10
    return best


def _relaxed(plain: Problem, fit: Fit, stiffness: float) -> Fit:
    """Plain least squares, reached slowly so that the curve stays smooth."""
    for _ in range(RELAXING_STEPS):
        stiffness /= 3
        fit = plain.fit(_step(plain, fit, stiffness, FIRST_DAMPING), stiffness)
    return plain.fit(fit.t, 0)


def _refine(problem: Problem, fit: Fit, least_gain: float = LEAST_GAIN) -> Fit:
    """Levenberg and Marquardt's method. Only steps that lower the cost are taken."""
    work = problem.points.size * fit.control_points.size**2
    damping = FIRST_DAMPING
    for _ in range(int(min(MOST_STEPS, max(MOST_WORK / work, 1)))):
        if fit.cost <= EXACT or damping > MOST_DAMPING:
            break
        stiffness = problem.stiffness(fit)
        trial = problem.fit(_step(problem, fit, stiffness, damping), stiffness)
        if trial.cost < fit.cost:
            gain, fit = 1 - trial.cost / fit.cost, trial
            if gain < least_gain:
                break
            damping = max(damping / DAMPING_FALL, LEAST_DAMPING)
        else:
            damping *= DAMPING_RISE
    return fit


def _step(problem: Problem, fit: Fit, stiffness: float, damping: float) -> Floats:
    """New parameters, from a Gauss-Newton step in them and the control points.

    Each parameter belongs to one point, so it can be eliminated: it takes up the share
    1 / (1 + damping) of the miss along the tangent. What is left is a linear fit in
    which that direction counts less.
    """
    count, dim = problem.points.shape
    degree = len(fit.control_points) - 1
    slopes = degree * (fit.control_points[1:] - fit.control_points[:-1])
    velocity = basis_values(degree - 1, fit.t) @ slopes
    velocity[0] = velocity[-1] = 0  # these parameters stay
    speed = np.maximum(np.sqrt(np.vecdot(velocity, velocity)), EXACT)
    tangent = velocity / speed[:, None]
    along = tangent[:, :, None] * tangent[:, None, :]
    identity = np.eye(dim)
    metric = identity - (1 - math.sqrt(damping / (1 + damping))) * along
    metric *= problem.weights[:, None]
    basis, bending = fit.basis[:, problem.free], stiffness * problem.bending
    rows = (
        metric[:, :, None, :] * basis[:, None, :, None],
        identity[:, None, :] * bending[:, None, problem.free, None],
    )
    targets = metric @ fit.misses[..., None], -bending @ fit.control_points
    change = minimise(
        np.concatenate(rows).reshape((count + degree - 1) * dim, -1),
        np.concatenate(targets, axis=None),
    )
    misses = fit.misses - basis @ change.reshape(-1, dim)
    t = fit.t + np.vecdot(tangent, misses) / (speed * (1 + damping))
    return _in_order(t.clip(0, 1))


def _in_order(t: Floats) -> Floats:
    """The nearest parameters that do not decrease."""
    if (t[1:] >= t[:-1]).all():
        return t
    from scipy.optimize import isotonic_regression

    return np.asarray(isotonic_regression(t).x)


def _norm(values: Floats) -> float:
    """The root of the sum of all squares, without the overhead of `np.linalg.norm`."""
    return math.sqrt(np.vdot(values, values))


def _travelled(points: Floats) -> Floats:
    """The length of the polyline up to each of its points."""
    steps = points[1:] - points[:-1]
    lengths = np.zeros(len(points))
    np.sqrt(np.einsum("ij,ij->i", steps, steps)).cumsum(out=lengths[1:])
    return lengths
