"""Whether curves close, and where they have gaps."""

cimport numpy as cnp

from bernstein._core.entry.requirements cimport layout_of
from bernstein._core.pieces cimport Pieces

cnp.import_array()


def are_closed(curve):
    """For each member, whether every segment ends where the next one starts."""
    cdef Pieces pieces = <Pieces?>curve._pieces
    cdef cnp.npy_intp count = pieces.members, member
    cdef cnp.ndarray closed = cnp.PyArray_SimpleNew(1, &count, cnp.NPY_BOOL)
    for member in range(count):
        (<cnp.npy_bool*>closed.data)[member] = has_no_gap(&pieces.curves, member)
    batch = layout_of(curve).batch
    return closed.reshape(batch) if batch else closed.item()


def gaps(Pieces pieces not None, Py_ssize_t member=0):
    """The segments that miss the next one; the first follows the last."""
    cdef Curves curves = pieces.curves
    cdef double widest = widest_joint(&curves, member)
    cdef Py_ssize_t i
    return [i for i in range(pieces.segments) if gap_after(&curves, i, member) > widest]


def widest_gap(Pieces pieces not None):
    """The largest jump of a coordinate that counts as rounding, in one curve."""
    cdef Curves curves = pieces.curves
    return widest_joint(&curves, 0)
