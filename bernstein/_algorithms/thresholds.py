"""When each kernel keeps the accuracy promise."""

import math
from typing import NamedTuple

AUTO_TOLERANCE = 1e-12
COMPENSATED_TOLERANCE = 1e-20
KEEP_DEGREE_FROM = 26
LONGEST_CHAIN = 768


class Problem(NamedTuple):
    degree: int
    first: int
    top: int
    rational: int
    spread_bits: int
    closeness_bits: int


def doubles_suffice(problem: Problem, keep_degree: bool) -> bool:
    return problem.top <= (3 if keep_degree else 25) and problem.spread_bits <= 8


def pairs_suffice(problem: Problem, tolerance: float) -> bool:
    return problem.degree <= 100 and problem.top <= 50 and problem.spread_bits <= 42


def basis_recurrence_suffices(problem: Problem) -> bool:
    return problem.top <= 3


def reach_of_doubles(problem: Problem, keep_degree: bool) -> float:
    return 0.0 if keep_degree else 1.0


def reach_of_pairs(problem: Problem) -> float:
    return 1.0
