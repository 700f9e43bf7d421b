# Between `Pieces` and numpy on one side, and the geometric kernels on the other.

cimport numpy as cnp

from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.segment cimport CurveArrays


cdef inline CurveArrays arrays_of(Pieces pieces) noexcept:
    return CurveArrays(
        pieces.point_data, pieces.weight_data, pieces.break_data, pieces.degree,
        pieces.segments, pieces.members, pieces.dim,
    )


cdef inline cnp.ndarray new_floats(
    int ndim, Py_ssize_t a, Py_ssize_t b=0, Py_ssize_t c=0, Py_ssize_t d=0
):
    """An uninitialised array whose shape is the first `ndim` of (a, b, c, d)."""
    cdef cnp.npy_intp[4] shape = [a, b, c, d]
    return cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)


cdef inline double* floats_of(cnp.ndarray array) noexcept:
    return <double*>array.data
