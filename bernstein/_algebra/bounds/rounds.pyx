"""Error bounds and ranges for `Pieces`, in as many digits as each needs.

Both start with about 100 bits. Whatever is not tight then is done again with twice as
many, until it is, or until that would take minutes. A bound holds after any round.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, isfinite

from bernstein._algebra.bounds.ball cimport (
    DIGIT_BITS, FEWEST_DIGITS, MOST_DIGITS, Approximation, Ball, approximation_of, at,
)
from bernstein._algebra.bounds.ball_polynomials cimport ControlColumn
from bernstein._algebra.bounds.enclosure cimport (
    RangeSearch, is_within_tolerance, load_derivative, overflows, reserve_search,
    search_segment, start_curve,
)
from bernstein._algebra.bounds.error_bound cimport (
    BallDerivative, bound_error, operations_for, prepare_derivative, reserve_derivative,
    set_parameter,
)
from bernstein._core.arrays cimport contiguous
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport pop
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace, spend

import numpy as np

cnp.import_array()

# In products of two digits, for one result in one round.
cdef double MOST_WORK = 5e10


cdef enum Progress:
    PENDING
    TIGHT
    ABANDONED


cdef struct Claims:
    # Computed values, (count, members, dim), with the parameters in order of segment.
    const double* values
    const double* t
    const double* periods
    const Py_ssize_t* segment
    Py_ssize_t count
    double* bounds
    char* progress


cdef ControlColumn column_of(
    Pieces pieces, Py_ssize_t segment, Py_ssize_t column
) noexcept nogil:
    """`column` counts the coordinates of all members."""
    cdef Py_ssize_t curves = pieces.segments * pieces.members, j
    cdef ControlColumn c = ControlColumn(
        pieces.curves.points + segment * pieces.members * pieces.dim + column, NULL,
        pieces.degree, curves * pieces.dim, curves, pieces.curves.breaks[segment],
        pieces.curves.breaks[segment + 1],
    )
    cdef const double* weights = pieces.curves.weights
    if weights != NULL:
        weights += segment * pieces.members + column // pieces.dim
        for j in range(pieces.degree):
            if weights[(j + 1) * curves] != weights[0]:
                c.weights = weights
    return c


cdef bint can_afford(Py_ssize_t digits, double operations) noexcept nogil:
    return digits <= MOST_DIGITS and operations * digits * digits <= MOST_WORK


cdef Py_ssize_t bound_pending_errors(
    Workspace* work, Pieces pieces, BallDerivative* exact, const Claims* claims
) except -1 nogil:
    """One round. Returns how many bounds are still not tight."""
    cdef Py_ssize_t columns = pieces.members * pieces.dim, loose = 0
    cdef Py_ssize_t prepared, column, i, entry
    for column in range(columns):
        prepared = -1
        for i in range(claims.count):
            entry = i * columns + column
            if claims.progress[entry] != PENDING or not isfinite(claims.values[entry]):
                continue
            if claims.segment[i] != prepared:
                prepared = claims.segment[i]
                prepare_derivative(work, exact, column_of(pieces, prepared, column))
            set_parameter(
                exact, claims.t[i], claims.periods[i], pieces.curves.breaks[0],
                pieces.curves.breaks[pieces.segments],
            )
            if bound_error(work, exact, claims.values[entry], claims.bounds + entry):
                claims.progress[entry] = TIGHT
            else:
                loose += 1
        spend(work, claims.count)
    return loose


def error_bounds(Pieces pieces, values, t, periods, segment, Py_ssize_t order):
    """Bounds on the errors of `values`, (len(t), members, dim), as that derivative.

    Parameter i is ``t[i]`` less ``periods[i]`` widths of the domain, on ``segment[i]``.
    It is finite wherever its values are. Sorted segments are quickest.
    """
    cdef cnp.ndarray computed = contiguous(values, cnp.NPY_DOUBLE)
    cdef cnp.ndarray parameters = contiguous(t, cnp.NPY_DOUBLE)
    cdef cnp.ndarray shifts = contiguous(periods, cnp.NPY_DOUBLE)
    cdef cnp.ndarray segments = contiguous(segment, cnp.NPY_INTP)
    cdef cnp.ndarray bounds = np.full(values.shape, INFINITY)
    cdef cnp.ndarray progress = np.zeros(values.shape, np.int8)
    cdef Claims claims = Claims(
        <double*>computed.data, <double*>parameters.data, <double*>shifts.data,
        <Py_ssize_t*>segments.data, parameters.shape[0], <double*>bounds.data,
        progress.data,
    )
    cdef bint rational = pieces.curves.weights != NULL
    cdef double operations = operations_for(pieces.degree, order, rational)
    cdef Py_ssize_t digits = FEWEST_DIGITS
    cdef BallDerivative exact
    cdef Workspace work
    if not rational:
        operations += 3.0 * pieces.degree * order  # its differences
    open_workspace(&work)
    try:
        while digits == FEWEST_DIGITS or can_afford(digits, operations):
            reserve_derivative(&work, &exact, digits, pieces.degree, order, rational)
            if bound_pending_errors(&work, pieces, &exact, &claims) == 0:
                break
            digits *= 2
    finally:
        close_workspace(&work)
    return bounds


cdef Py_ssize_t enclose_pending(
    Workspace* work, Pieces pieces, RangeSearch* search, double* ends, char* progress
) except -1 nogil:
    """One round. Returns how many ranges more digits could make tighter."""
    cdef Py_ssize_t columns = pieces.members * pieces.dim, loose = 0, column, segment, j
    cdef ControlColumn c
    cdef double lowest, highest
    for column in range(columns):
        if progress[column] != PENDING:
            continue
        start_curve(search)
        lowest, highest = INFINITY, -INFINITY
        for segment in range(pieces.segments):
            c = column_of(pieces, segment, column)
            search_segment(work, search, &c)
            for j in range(c.degree + 1):
                lowest = min(lowest, c.points[j * c.point_step])
                highest = max(highest, c.points[j * c.point_step])
        if search.order == 0:  # a curve never leaves the range of its control points
            search.outer.lower = max(search.outer.lower, lowest)
            search.outer.upper = min(search.outer.upper, highest)
        ends[column], ends[columns + column] = search.outer.lower, search.outer.upper
        if is_within_tolerance(search):
            progress[column] = TIGHT
        elif search.gave_up or overflows(search):
            progress[column] = ABANDONED
        else:
            loose += 1
    return loose


def enclosures(Pieces pieces, Py_ssize_t order, double rtol):
    """The ends, (2, members, dim), of ranges that hold this derivative, and whether
    all are within `rtol`."""
    cdef cnp.ndarray ends = np.empty((2, pieces.members, pieces.dim))
    cdef cnp.ndarray progress = np.zeros(pieces.members * pieces.dim, np.int8)
    cdef bint rational = pieces.curves.weights != NULL
    cdef Py_ssize_t digits = FEWEST_DIGITS
    cdef RangeSearch search
    cdef Workspace work
    open_workspace(&work)
    try:
        while True:
            reserve_search(&work, &search, digits, pieces.degree, order, rational, rtol)
            if not enclose_pending(
                &work, pieces, &search, <double*>ends.data, progress.data
            ):
                break
            digits *= 2
            if not can_afford(digits, 4.0 * search.size * search.size):
                break
    finally:
        close_workspace(&work)
    return ends, bool((progress == <int>TIGHT).all())


cdef cnp.ndarray approximate_numerator(
    Pieces pieces, Py_ssize_t member, Py_ssize_t order, Py_ssize_t digits
):
    """One round: (degree + 1, dim, 3), the fields of an `Approximation` of each."""
    cdef bint rational = pieces.curves.weights != NULL
    cdef Py_ssize_t d = pieces.dim, x, j
    cdef ControlColumn column
    cdef Approximation c
    cdef RangeSearch search
    cdef Workspace work
    cdef Py_ssize_t highest = (order + 1 if rational else 1) * pieces.degree
    cdef cnp.ndarray fields = np.empty((highest + 1, d, 3))
    cdef double* entry
    cdef const Ball* numerator
    open_workspace(&work)
    try:
        reserve_search(&work, &search, digits, pieces.degree, order, rational, 0)
        for x in range(d):
            column = column_of(pieces, 0, member * d + x)
            load_derivative(&work, &search, &column)
            numerator = <Ball*>pop(&search.intervals)
            for j in range(search.degree + 1):
                c = approximation_of(at(&search.precision, numerator, j))
                entry = <double*>fields.data + 3 * (j * d + x)
                entry[0], entry[1], entry[2] = c.value, c.error, c.exponent
    finally:
        close_workspace(&work)
    return fields[: search.degree + 1]


def derivative_numerator(Pieces pieces, Py_ssize_t member, Py_ssize_t order):
    """The coefficients of w^(order + 1) times a derivative of the first segment.

    They are (degree + 1, dim), up to a positive factor, and right to rounding however
    much cancels. If that would take too long, the result is None.
    """
    cdef double operations = 3.0 * pieces.degree * order
    cdef Py_ssize_t digits = FEWEST_DIGITS
    if pieces.curves.weights != NULL:
        operations *= order * (pieces.degree + 1)
    while can_afford(digits, operations):
        fields = approximate_numerator(pieces, member, order, digits)
        values, errors, exponents = fields.T
        nonzero = (values != 0) | (errors != 0)
        if nonzero.any():
            # The largest goes to the middle of the upper half of the range of doubles.
            top = exponents[nonzero].max()
            bits = DIGIT_BITS * (exponents - top).astype(int) + 512
            with np.errstate(under="ignore"):
                values, errors = np.ldexp(values, bits), np.ldexp(errors, bits)
        if errors.max() <= 4 * DBL_EPSILON * abs(values).max():
            return np.ascontiguousarray(values.T)
        digits *= 2
    return None
