"""Between the user's axes and those of `Pieces`.

It is compiled, since every result passes through it.
"""

cimport cython
cimport numpy as cnp

import numpy as np

cnp.import_array()

cdef enum:
    # Those of a batch and of the parameters, with one more for the vectors of a frame.
    MOST_AXES = 2 * 64 + 1


@cython.final
@cython.no_gc
cdef class Layout:
    """How the user arranged the control points.

    Attributes
    ----------
    batch : tuple of int
        Shape of the batch; its product is ``Pieces.members``.
    space : tuple of int
        ``(dim,)``, or ``()`` where there is no space axis.
    axis : int
        Position of the axis that runs along the control points.
    """

    def __init__(self, tuple batch not None, tuple space not None, Py_ssize_t axis):
        self.batch, self.space, self.axis = batch, space, axis
        self.others = batch + space

    def __reduce__(self):
        return Layout, (self.batch, self.space, self.axis)

    def __eq__(self, Layout other not None):
        return self is other or (
            self.axis == other.axis and self.batch == other.batch
            and self.space == other.space
        )

    cpdef Layout for_segments(self):
        """As a piecewise curve has it: axis 0, and a space axis behind any batch."""
        return Layout(self.batch, self.space or ((1,) if self.batch else ()), 0)

    cpdef vectors(self, cnp.ndarray values, tuple shape):
        """Arrange (size, members, dim) values, with `shape` in the place of `axis`."""
        return arranged(values, 0, shape, self.others, self.axis)

    cdef stacked_vectors(self, cnp.ndarray values, tuple shape):
        """`vectors` for each entry of a first axis, which stays the first."""
        return arranged(values, 1, shape, self.others, self.axis)

    cpdef scalars(self, cnp.ndarray values, tuple shape):
        """Arrange (size, members) values as `vectors` does, less the space axis."""
        return arranged(values, 0, shape, self.batch, self.axis)

    cpdef float_or_vectors(self, cnp.ndarray values, tuple shape):
        """`vectors`, with a number in the place of an array without axes."""
        return number_or_arranged(values, shape, self.others, self.axis)

    cpdef float_or_scalars(self, cnp.ndarray values, tuple shape):
        """`scalars`, with a number in the place of an array without axes."""
        return number_or_arranged(values, shape, self.batch, self.axis)


cdef number_or_arranged(cnp.ndarray values, tuple shape, tuple others, Py_ssize_t axis):
    if shape or others:
        return arranged(values, 0, shape, others, axis)
    return cnp.PyArray_ToScalar(values.data, values)


cdef arranged(
    cnp.ndarray values, int kept, tuple shape, tuple others, Py_ssize_t axis
):
    """After `kept` axes, 0 or 1, come `others` with `shape` at their `axis`."""
    cdef cnp.npy_intp whole[MOST_AXES]
    cdef cnp.PyArray_Dims dims
    dims.ptr, dims.len = whole, kept
    if kept:
        whole[0] = values.shape[0]
    for length in shape:
        whole[dims.len], dims.len = length, dims.len + 1
    for length in others:
        whole[dims.len], dims.len = length, dims.len + 1
    if dims.len != 1 or values.ndim != 1:
        values = cnp.PyArray_Newshape(values, &dims, cnp.NPY_CORDER)
    axis = min(axis, len(others))
    if axis == 0 or not shape:
        return values
    source = np.arange(kept, kept + len(shape))
    return np.moveaxis(values, source, source + axis)
