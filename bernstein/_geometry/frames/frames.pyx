"""Unit vectors, curvature and torsion.

The textbook formulas run on evaluated derivatives, and limits fill their gaps.
"""

cimport numpy as cnp
from cpython.pyport cimport PY_SSIZE_T_MAX

from bernstein._core.arrays cimport floats_of, new_floats, shape_of
from bernstein._core.entry.checks cimport float_array
from bernstein._core.entry.requirements cimport ANY_DIM, layout_of, pieces_for
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport (
    Curves, Extrapolation, extrapolation_of, segment_at,
)
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._evaluation.evaluator cimport evaluate
from bernstein._geometry.frames.regular cimport (
    CURVATURE, FRENET_FRAME, NORMAL, TANGENT, TORSION, CurveScales, FrameQuery,
    SafeLimits, fill_regular, include_segments, no_scales, orders_needed, safe_limits,
)
from bernstein._geometry.frames.singular cimport fill_singular, fold_into_domain

from bernstein._core.instruction_set import kernel

cnp.import_array()

cdef enum:
    # Finding a parameter's segment costs about as much as reading this many segments.
    SEARCH_COST = 8


def tangent(curve, t):
    return answer(curve, t, TANGENT, "tangent", 1, ANY_DIM)


def normal(curve, t):
    return answer(curve, t, NORMAL, "normal", 2, ANY_DIM)


def frenet_frame(curve, t):
    return answer(curve, t, FRENET_FRAME, "frenet_frame", 2, 3)


def curvature(curve, t):
    return answer(curve, t, CURVATURE, "curvature", 2, ANY_DIM)


def torsion(curve, t):
    return answer(curve, t, TORSION, "torsion", 3, 3)


cdef answer(curve, value, FrameQuery query, name, int least_dim, int most_dim):
    cdef Pieces pieces = pieces_for(curve, name, least_dim, most_dim, PY_SSIZE_T_MAX)
    cdef cnp.ndarray t = float_array(value, "t")
    cdef cnp.ndarray out = frames(pieces, t, curve._extrapolate, query)
    if query == FRENET_FRAME:
        return layout_of(curve).stacked_vectors(out, shape_of(t))
    if query == CURVATURE or query == TORSION:
        return layout_of(curve).scalars(out, shape_of(t))
    return layout_of(curve).vectors(out, shape_of(t))


cdef cnp.ndarray frames(Pieces pieces, cnp.ndarray t, extrapolate, FrameQuery query):
    """(T, members), (T, members, dim), or for frames (dim, T, members, dim)."""
    cdef Curves curves = pieces.curves
    cdef Py_ssize_t count = cnp.PyArray_SIZE(t), d = curves.dim
    cdef Extrapolation beyond = extrapolation_of(extrapolate)
    cdef SafeLimits safe = limits_at(&curves, floats_of(t), count, beyond)
    cdef cnp.ndarray out
    cdef bint in_doubt
    cdef Py_ssize_t order = orders_needed(query, d)
    cdef cnp.ndarray derivatives = evaluate(pieces, t, 1, order, extrapolate)
    if query == FRENET_FRAME:
        out = new_floats(4, d, count, curves.members, d)
    else:
        out = new_floats(
            2 if query == CURVATURE or query == TORSION else 3, count, curves.members, d
        )
    cdef double* results = floats_of(out)
    cdef double* values = floats_of(derivatives)
    cdef Py_ssize_t places = count * curves.members
    if query == CURVATURE:
        in_doubt = kernel("_geometry.frames.curvature").regular_curvatures(
            derivatives, out, safe.speed
        )
    elif d == 2:
        in_doubt = fill_regular(query, results, values, places, 2, &safe)
    else:
        in_doubt = fill_regular(query, results, values, places, d, &safe)
    if in_doubt:
        take_limits(&curves, floats_of(t), count, beyond, query, results)
    return out


cdef SafeLimits limits_at(
    const Curves* curves, const double* t, Py_ssize_t count, Extrapolation beyond
) noexcept:
    """From the segments that are met, if finding them is quicker than reading all."""
    cdef CurveScales scales = no_scales()
    cdef Py_ssize_t i, first
    cdef double inside
    if SEARCH_COST * count >= curves.segments:
        include_segments(&scales, curves, 0, curves.segments)
    else:
        for i in range(count):
            inside = fold_into_domain(curves, t[i], beyond)
            # With one of its neighbours, beside which it may be a mere point.
            first = max(segment_at(curves.breaks, curves.segments, inside) - 1, 0)
            include_segments(&scales, curves, first, 2)
    return safe_limits(&scales, curves.degree)


cdef int take_limits(
    const Curves* curves, const double* t, Py_ssize_t count, Extrapolation beyond,
    FrameQuery query, double* out,
) except -1:
    cdef Workspace work
    open_workspace(&work)
    try:
        fill_singular(&work, curves, t, count, beyond, query, out)
    finally:
        close_workspace(&work)
    return 0
