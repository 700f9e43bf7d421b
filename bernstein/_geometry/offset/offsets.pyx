"""The offset of a planar curve; tracing.pxd has the method."""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport fabs

from bernstein._core.entry.checks cimport finite_number, positive_number
from bernstein._core.entry.requirements cimport one_to_search
from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport to_ndarray
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.rounding cimport Extent, extent_of
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._geometry.offset.joins cimport OffsetPath
from bernstein._geometry.offset.tracing cimport trace_offset
from bernstein._geometry.paths.path cimport pieces_of_path
from bernstein._geometry.paths.tolerance cimport checked_tolerance, rounding_at

from bernstein._core.entry.warning import warn_caller

cnp.import_array()


cdef enum:
    # Samples are taken about each segment's start, where they carry the 16 roundings of
    # the least tolerance. The fit must see 8 times above that.
    SAMPLE_ROUNDINGS = 128


def offset_curve(curve, given_distance, tolerance):
    """The pieces of the offset, whose control points may have overflowed."""
    cdef Pieces pieces = one_to_search(curve, "offset", 2, 2)
    cdef double distance = finite_number(given_distance, "distance")
    if tolerance is not None:
        tolerance = positive_number(tolerance, "tolerance")
    cdef Curves curves = pieces.curves
    cdef Extent whole = extent_of(&curves, 0)
    cdef double reach = whole.reach, size = min(whole.size, DBL_MAX)
    cdef double share = SAMPLE_ROUNDINGS * DBL_EPSILON
    cdef double noise = share * size + share * fabs(distance)
    cdef double allowed = min(
        checked_tolerance(tolerance, size, rounding_at(reach) + noise),
        max(size, fabs(distance), rounding_at(reach) + noise),
    )
    cdef int exponent = exponent_above(max(reach, fabs(distance)))
    cdef OffsetPath path
    cdef Workspace work
    open_workspace(&work)
    try:
        trace_offset(&work, &path, &curves, distance, allowed, two_to(-exponent))
        traced = to_ndarray(&path.segments, 2)
    finally:
        close_workspace(&work)
    if len(traced) == 0:
        raise ValueError(
            "offset needs a curve that moves, but this one stays at a point and so has "
            "no left side"
        )
    cdef double doubt = path.doubt * two_to(exponent)
    if doubt > allowed:
        warn_caller(
            f"offset may miss its tolerance of {allowed:.2g} at a halt of the curve, "
            f"where the rounding of its coordinates moves it by up to {doubt:.2g}"
        )
    return pieces_of_path(traced, two_to(exponent))
