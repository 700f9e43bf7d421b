"""What queries demand of a curve, and how they report trouble."""

cimport numpy as cnp
from libc.math cimport isinf

from bernstein._core.arrays cimport floats_of
from bernstein._core.entry.checks cimport degree_limit, one_curve
from bernstein._core.numbers.exponents cimport two_to
from bernstein._core.pieces cimport Pieces

from bernstein._core.entry.warning import warn_caller

cnp.import_array()

cdef enum:
    # A rational curve's hodograph multiplies two weights, and projection three. This is
    # the power of two above 1e100.
    MAX_SPREAD_BITS = 333


cpdef Pieces pieces_for(
    curve, query, int least_dim=1, int most_dim=ANY_DIM,
    Py_ssize_t highest_degree=MAX_QUERY_DEGREE,
):
    """The curve's pieces. A query that is less than quadratic in a polynomial's degree
    may allow a higher one."""
    cdef Pieces pieces = curve._pieces
    if pieces is None:
        raise TypeError(f"{type(curve).__name__}.__init__ has not been called")
    if pieces.dim < least_dim or ANY_DIM != most_dim < pieces.dim:
        need = f"{least_dim}" if most_dim == least_dim else f"{least_dim} or {most_dim}"
        if most_dim == ANY_DIM:
            need = f"at least {least_dim}"
        raise ValueError(
            f"{query} needs a curve in {need} dimensions, got {pieces.dim}"
        )
    if pieces.curves.weights != NULL:
        highest_degree = MAX_QUERY_DEGREE
    if pieces.degree > highest_degree:
        degree_limit(pieces.degree, highest_degree, query)
    if pieces.weight_spread() > two_to(MAX_SPREAD_BITS):
        raise ValueError(
            f"{query} needs weights within a factor of 1e+100 of each other, got "
            f"{pieces.weights.min():g} to {pieces.weights.max():g}"
        )
    return pieces


cpdef Pieces one_to_search(curve, query, int least_dim=1, int most_dim=ANY_DIM):
    """The same where the size of the result varies, so that a batch will not do."""
    layout = curve._layout
    if layout is not None:
        one_curve((<Layout?>layout).batch, query)
    return pieces_for(curve, query, least_dim, most_dim)


def need_polynomial(curve, what, advice):
    if curve._pieces.weights is not None:
        raise TypeError(f"{what} needs a polynomial curve, not a rational; {advice}")


cdef int warn_unless(bint sound, cnp.ndarray result, query) except -1:
    """Warn if the plain `result` of a query has overflowed or is not `sound`."""
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(result)):
        if isinf(floats_of(result)[i]):
            warn_caller(f"{query} is too large for a double")
            return 0
    if not sound:
        warn_caller(f"{query} could not reach its tolerance")
    return 0
