"""Checks the arguments of the geometric queries, and shapes their results.

It is compiled, and tests for the usual case first, since the same steps in Python
would cost several times as much as a query on one cubic. The methods in frames.py,
measures.py and searches.py hold the documentation and the types.
"""

cimport numpy as cnp
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from libc.math cimport INFINITY, isinf, isnan

from bernstein._core.array_checks cimport is_plain_array
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.steep_weights cimport weight_ratio
from bernstein._curves.base cimport BernsteinForm, pieces_of
from bernstein._geometry cimport measures, searches
from bernstein._geometry.arrays cimport floats_of, new_floats
from bernstein._geometry.frames.regular cimport (
    CURVATURE, FRENET_FRAME, NORMAL, TANGENT, TORSION,
)

import numpy as np

from bernstein._arguments import checks, requirements
from bernstein._curves.geometry import Projection

cnp.import_array()

cdef enum:
    # Quadrature costs n^1.5, and takes seconds here.
    MAX_LENGTH_DEGREE = 100_000
    # More weights than this are not read again at each call.
    FEW_WEIGHTS = 256
    # The axes of a batch and of t, with one for the vectors of a frame.
    MOST_AXES = 2 * 64 + 1

cdef enum Demand:
    LINEAR  # in the degree of a polynomial, as `requirements.pieces_for`
    QUADRATIC
    QUADRATIC_ON_ONE_CURVE

cdef Py_ssize_t MAX_QUERY_DEGREE = requirements.MAX_QUERY_DEGREE
cdef double MAX_QUERY_SPREAD = requirements.MAX_QUERY_SPREAD
cdef object new_tuple = tuple.__new__


def tangent(BernsteinForm curve not None, t):
    cdef Pieces pieces = checked(curve, "tangent", 1, INFINITY, LINEAR)
    cdef cnp.ndarray at = floats(t, "t")
    out = measures.frames(pieces, at, curve._extrapolate, TANGENT)
    return arranged(out, curve._layout, at.ndim, at.shape, True)


def normal(BernsteinForm curve not None, t):
    cdef Pieces pieces = checked(curve, "normal", 2, INFINITY, LINEAR)
    cdef cnp.ndarray at = floats(t, "t")
    out = measures.frames(pieces, at, curve._extrapolate, NORMAL)
    return arranged(out, curve._layout, at.ndim, at.shape, True)


def frenet_frame(BernsteinForm curve not None, t):
    cdef Pieces pieces = checked(curve, "frenet_frame", 2, 3, LINEAR)
    cdef cnp.ndarray at = floats(t, "t")
    out = measures.frames(pieces, at, curve._extrapolate, FRENET_FRAME)
    return arranged(out, curve._layout, at.ndim, at.shape, True, pieces.dim)


def curvature(BernsteinForm curve not None, t):
    cdef Pieces pieces = checked(curve, "curvature", 2, INFINITY, LINEAR)
    cdef cnp.ndarray at = floats(t, "t")
    out = measures.frames(pieces, at, curve._extrapolate, CURVATURE)
    return arranged(out, curve._layout, at.ndim, at.shape, False)


def torsion(BernsteinForm curve not None, t):
    cdef Pieces pieces = checked(curve, "torsion", 3, 3, LINEAR)
    cdef cnp.ndarray at = floats(t, "t")
    out = measures.frames(pieces, at, curve._extrapolate, TORSION)
    return arranged(out, curve._layout, at.ndim, at.shape, False)


def length(BernsteinForm curve not None, a, b, rtol):
    cdef Pieces pieces = checked(curve, "length", 1, INFINITY, LINEAR)
    cdef cnp.ndarray starts = None, ends = None
    if pieces.degree > MAX_LENGTH_DEGREE:
        checks.degree_limit(pieces.degree, MAX_LENGTH_DEGREE, "length")
    cdef double tolerance = positive(rtol, "rtol")
    if a is not None or b is not None:
        starts = in_domain(pieces, a, 0, "a")
        ends = in_domain(pieces, b, pieces.segments, "b")
        if not cnp.PyArray_SAMESHAPE(starts, ends):
            starts, ends = broadcast_limits(starts, ends)
    out, converged = measures.lengths(pieces, starts, ends, tolerance)
    warn_unless(converged, out, "length", True)
    if starts is None:
        return float_or_scalars(out, curve._layout, 0, NULL)
    return float_or_scalars(out, curve._layout, starts.ndim, starts.shape)


def parameter_at_length(BernsteinForm curve not None, s):
    cdef Pieces pieces = checked(curve, "parameter_at_length", 1, INFINITY, LINEAR)
    if pieces.degree > MAX_LENGTH_DEGREE:
        checks.degree_limit(pieces.degree, MAX_LENGTH_DEGREE, "parameter_at_length")
    cdef cnp.ndarray wanted = floats(s, "s")
    cdef double shortest = INFINITY, value
    cdef Py_ssize_t i
    t, totals, converged = measures.parameters_at(pieces, wanted)
    for i in range(pieces.members):
        shortest = min(shortest, floats_of(totals)[i])
    for i in range(cnp.PyArray_SIZE(wanted)):
        # A length taken at the default tolerance must be accepted back.
        value = floats_of(wanted)[i]
        if value < -1e-11 * shortest or value > (1 + 1e-11) * shortest:
            raise ValueError(
                f"s must be between 0 and the length, {shortest}, got {value}"
            )
    warn_unless(converged, t, "parameter_at_length", True)
    return float_or_scalars(t, curve._layout, wanted.ndim, wanted.shape)


def area(BernsteinForm curve not None):
    out, converged = measures.areas(checked(curve, "area", 2, 2, QUADRATIC))
    warn_unless(converged, out, "area", False)
    return float_or_scalars(out, curve._layout, 0, NULL)


def bounding_box(BernsteinForm curve not None):
    cdef Pieces pieces = checked(curve, "bounding_box", 1, INFINITY, QUADRATIC)
    cdef cnp.ndarray lower = new_floats(1, pieces.members * pieces.dim)
    cdef cnp.ndarray upper = new_floats(1, pieces.members * pieces.dim)
    measures.fill_boxes(pieces, floats_of(lower), floats_of(upper))
    layout = curve._layout
    lower = arranged(lower, layout, 0, NULL, True)
    return lower, arranged(upper, layout, 0, NULL, True)


def inflections(BernsteinForm curve not None):
    return searches.inflections(
        checked(curve, "inflections", 2, 2, QUADRATIC_ON_ONE_CURVE)
    )


def project(BernsteinForm curve not None, points):
    cdef Pieces pieces = checked(curve, "project", 1, INFINITY, QUADRATIC)
    cdef cnp.ndarray queries = floats(points, "points")
    layout = curve._layout
    cdef int ndim = queries.ndim
    if (<tuple>layout)[1]:  # there is a space axis
        ndim -= 1
        if ndim < 0 or queries.shape[ndim] != pieces.dim:
            raise ValueError(
                f"points must have shape (..., {pieces.dim}), "
                f"got {(<object>queries).shape}"
            )
    t, nearest, distance = searches.project(pieces, queries)
    fields = (
        float_or_scalars(t, layout, ndim, queries.shape),
        arranged(nearest, layout, ndim, queries.shape, True),
        float_or_scalars(distance, layout, ndim, queries.shape),
    )
    return new_tuple(Projection, fields)


def flatten(BernsteinForm curve not None, tolerance):
    cdef Pieces pieces = checked(curve, "flatten", 1, INFINITY, QUADRATIC_ON_ONE_CURVE)
    return searches.flatten(pieces, positive(tolerance, "tolerance"))


cdef Pieces checked(
    BernsteinForm curve, str query, int least_dim, double most_dim, Demand demand
):
    """The curve's pieces. `requirements` judges all that are not plainly fine."""
    cdef Pieces pieces = pieces_of(curve)
    cdef Py_ssize_t count = (pieces.degree + 1) * pieces.segments * pieces.members
    if (
        least_dim <= pieces.dim <= most_dim
        and pieces.degree <= MAX_QUERY_DEGREE
        and (pieces.weight_data == NULL or count <= FEW_WEIGHTS)
        and weight_ratio(pieces.weight_data, count) <= MAX_QUERY_SPREAD
        and not (demand == QUADRATIC_ON_ONE_CURVE and (<tuple>curve._layout)[0])
    ):
        return pieces
    dims = least_dim, most_dim if isinf(most_dim) else <object><int>most_dim
    if demand == LINEAR:
        return requirements.pieces_for(curve, query, dims)
    return requirements.pieces_to_search(
        curve, query, dims, single=demand == QUADRATIC_ON_ONE_CURVE
    )


cdef cnp.ndarray floats(value, str name):
    cdef cnp.ndarray number
    if PyFloat_Check(value):
        number = new_floats(0, 0)
        floats_of(number)[0] = PyFloat_AS_DOUBLE(value)
        return number
    return value if is_plain_array(value) else checks.float_array(value, name)


cdef double positive(value, str name) except -1:
    if PyFloat_Check(value) and 0 < PyFloat_AS_DOUBLE(value) < INFINITY:
        return PyFloat_AS_DOUBLE(value)
    return checks.positive_number(value, name)


cdef cnp.ndarray in_domain(Pieces pieces, value, Py_ssize_t default_break, str name):
    cdef double start = pieces.break_data[0], end = pieces.break_data[pieces.segments]
    if value is None:
        value = pieces.break_data[default_break]
    cdef cnp.ndarray t = floats(value, name)
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(t)):
        if floats_of(t)[i] < start or floats_of(t)[i] > end:
            raise ValueError(
                f"{name} must be in the domain [{start}, {end}], got {floats_of(t)[i]}"
            )
    return t


cdef tuple broadcast_limits(a, b):
    try:
        a, b = np.broadcast_arrays(a, b)
    except ValueError:
        raise ValueError(
            f"a and b must broadcast together, got shapes {a.shape} and {b.shape}"
        ) from None
    return np.ascontiguousarray(a), np.ascontiguousarray(b)


cdef int warn_unless(
    bint converged, cnp.ndarray result, str query, bint may_be_nan
) except -1:
    cdef const double* values = floats_of(result)
    cdef bint overflows = False
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(result)):
        overflows |= isinf(values[i]) != 0
        converged &= may_be_nan or not isnan(values[i])
    if overflows or not converged:
        requirements.warn_unless(converged, result, query)
    return 0


cdef arranged(
    cnp.ndarray values, layout, int ndim, cnp.npy_intp* shape, bint has_space,
    Py_ssize_t stacked=0,
):
    """`Layout.vectors` or `Layout.scalars`, behind an axis of length `stacked`."""
    cdef tuple batch = (<tuple>layout)[0], space = (<tuple>layout)[1]
    cdef tuple others = batch + space if has_space else batch
    cdef int axis = min(<int>(<tuple>layout)[2], len(others)), first = stacked > 0, i
    cdef cnp.npy_intp whole[MOST_AXES]
    cdef cnp.PyArray_Dims dims
    dims.ptr, dims.len, whole[0] = whole, first + ndim + len(others), stacked
    for i in range(ndim):
        whole[first + i] = shape[i]
    for i in range(len(others)):
        whole[first + ndim + i] = others[i]
    if dims.len != 1 or values.ndim != 1:
        values = cnp.PyArray_Newshape(values, &dims, cnp.NPY_CORDER)
    if axis == 0 or ndim == 0:
        return values
    source = np.arange(first, first + ndim)
    return np.moveaxis(values, source, source + axis)


cdef float_or_scalars(cnp.ndarray values, layout, int ndim, cnp.npy_intp* shape):
    if ndim == 0 and not (<tuple>layout)[0]:
        return cnp.PyArray_ToScalar(values.data, values)
    return arranged(values, layout, ndim, shape, False)
