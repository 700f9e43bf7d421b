"""The greatest norm of a derivative, among the places that peaks.pxd finds."""

cimport numpy as cnp
from libc.math cimport INFINITY, isnan

from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.entry.checks cimport count
from bernstein._core.entry.layout cimport Layout
from bernstein._core.entry.requirements cimport layout_of, pieces_for, warn_unless
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, stack_of_rows, to_ndarray
from bernstein._core.toolkit.curves cimport parameter_of
from bernstein._core.toolkit.steep_weights cimport STEEP_WEIGHTS
from bernstein._core.toolkit.vectors cimport norm
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._evaluation.evaluator cimport evaluate
from bernstein._geometry.max_norm.peaks cimport (
    PeakSearch, find_peaks, find_peaks_of, reserve_peaks,
)

import math

import numpy as np

from bernstein._algebra.bounds.rounds import derivative_numerator

cnp.import_array()

cdef enum:
    # Derivative k of a rational curve has a numerator of degree (k + 1) n.
    MAX_NUMERATOR_DEGREE = 2_000
    # Its peaks are the roots of a polynomial in which 2k + 3 weights are multiplied,
    # and the range of such products must fit between the least and the greatest double.
    MAX_PRODUCT_BITS = 1_800


def max_norm(curve, nu):
    """The fields of `Extremum`."""
    cdef Pieces pieces = pieces_for(curve, "max_norm")
    t, values, is_complete = find_maxima(pieces, checked_order(pieces, nu))
    warn_unless(is_complete, values, "max_norm")
    cdef Layout layout = layout_of(curve)
    return layout.float_or_scalars(t, ()), layout.float_or_scalars(values, ())


cdef Py_ssize_t checked_order(Pieces pieces, nu) except -1:
    nu = count(nu, "nu")
    if pieces.weights is None or pieces.degree == 0:
        return min(nu, pieces.degree + 1)
    bits = max(math.ceil(math.log2(pieces.weight_spread())), 1)
    highest = min(
        MAX_NUMERATOR_DEGREE // pieces.degree - 1, (MAX_PRODUCT_BITS // bits - 3) // 2
    )
    return count(nu, "nu of max_norm, at this degree and these weights,", highest)


cdef tuple find_maxima(Pieces pieces, Py_ssize_t order):
    """(members,) each: a t at which a derivative's norm is greatest, and that norm; and
    whether every segment could be searched.

    Each segment is searched and evaluated as a curve of its own on [0, 1], so both
    sides of a joint count, and a coarse t costs the value nothing.
    """
    t, values = np.empty(pieces.members), np.full(pieces.members, -1.0)
    shape = pieces.degree + 1, 1, pieces.segments * pieces.members
    points, weights = pieces.points.reshape(*shape, pieces.dim), pieces.weights
    breaks, is_steep = np.array([0.0, 1.0]), False
    if weights is not None:
        weights = weights.reshape(shape)
        is_steep = pieces.weight_spread() > STEEP_WEIGHTS
    segments = Pieces(points, weights, breaks)
    places, is_complete = peak_places(segments, order)
    keep_peaks(pieces, segments, places, order, False, t, values)
    if is_steep:
        segments = Pieces(points[::-1], weights[::-1], breaks)
        places, is_complete_backwards = peak_places(segments, order)
        keep_peaks(pieces, segments, places, order, True, t, values)
        is_complete &= is_complete_backwards
    return t, values, is_complete


cdef tuple peak_places(Pieces segments, Py_ssize_t order):
    """Rows of a member and a u, and whether every member could be searched."""
    cdef cnp.ndarray is_sound = new_floats(1, segments.members)
    cdef list places = [plain_places(segments, order, floats_of(is_sound))]
    cdef bint is_complete = True
    cdef Py_ssize_t member
    for member in range(segments.members):
        if not floats_of(is_sound)[member]:
            numerator = derivative_numerator(segments, member, order)
            if numerator is None:
                is_complete = False
            else:
                places.append(precise_places(segments, order, member, numerator))
    return places[0] if len(places) == 1 else np.concatenate(places), is_complete


cdef plain_places(Pieces segments, Py_ssize_t order, double* is_sound):
    """From numerators in doubles. `is_sound` gets 0 where those cancel too much."""
    cdef Py_ssize_t member
    cdef PeakSearch search
    cdef Workspace work
    cdef Stack found = stack_of_rows(&work, 2)
    open_workspace(&work)
    try:
        reserve_peaks(&work, &search, &segments.curves, order)
        for member in range(segments.members):
            is_sound[member] = find_peaks(&work, &search, member, &found)
        return to_ndarray(&found, 2)
    finally:
        close_workspace(&work)


cdef precise_places(
    Pieces segments, Py_ssize_t order, Py_ssize_t member, cnp.ndarray numerator
):
    cdef Py_ssize_t degree = numerator.shape[0] - 1
    cdef PeakSearch search
    cdef Workspace work
    cdef Stack found = stack_of_rows(&work, 2)
    open_workspace(&work)
    try:
        reserve_peaks(&work, &search, &segments.curves, order)
        find_peaks_of(&work, &search, member, floats_of(numerator), degree, &found)
        return to_ndarray(&found, 2)
    finally:
        close_workspace(&work)


cdef int keep_peaks(
    Pieces pieces, Pieces segments, cnp.ndarray places, Py_ssize_t order,
    bint backwards, cnp.ndarray t, cnp.ndarray values,
) except -1:
    """Raise `values` to the peaks of `segments`, the batch of those of `pieces`."""
    cdef Py_ssize_t d = pieces.dim, i, number, segment, member
    cdef double value, u
    cdef cnp.ndarray derivatives = evaluate(
        segments, places[:, 1], order, None, True, None, places[:, 0].astype(np.intp)
    )
    for i in range(places.shape[0]):
        number, u = <Py_ssize_t>floats_of(places)[2 * i], floats_of(places)[2 * i + 1]
        segment, member = number // pieces.members, number % pieces.members
        value = norm(floats_of(derivatives) + i * d, d)
        if isnan(value):  # from an overflow
            value = INFINITY
        for _ in range(order):
            value /= pieces.curves.breaks[segment + 1] - pieces.curves.breaks[segment]
        if value > floats_of(values)[member]:
            floats_of(values)[member] = value
            floats_of(t)[member] = parameter_of(
                pieces.curves.breaks, segment, 1 - u if backwards else u
            )
    return 0
