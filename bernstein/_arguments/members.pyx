"""Takes members out of a batch by whole numbers, as a loop over the batch does.

It is compiled, since numpy's general indexing takes twenty times as long.
"""

cimport numpy as cnp
from cpython.number cimport PyIndex_Check, PyNumber_Index
from libc.string cimport memcpy

from bernstein._core.arrays cimport contiguous

cnp.import_array()


def select_by_numbers(tuple batch not None, index, points, weights):
    """What `batches.select` gives, or None unless `index` holds only whole numbers
    that are in range."""
    cdef tuple numbers = index if type(index) is tuple else (index,)
    cdef Py_ssize_t first = 0, count = 1, axis, length
    if not 0 < len(numbers) <= len(batch):
        return None
    for axis in range(len(batch)):
        length = batch[axis]
        first *= length
        if axis >= len(numbers):
            count *= length
            continue
        number = numbers[axis]
        if isinstance(number, cnp.integer) and PyIndex_Check(number):  # no timedelta
            number = PyNumber_Index(number)
        if type(number) is not int or not -length <= number < length:
            return None
        first += <Py_ssize_t>number + (length if number < 0 else 0)
    return (
        copy_members(points, 2, first, count),
        None if weights is None else copy_members(weights, 1, first, count),
        batch[len(numbers):],
    )


cdef cnp.ndarray copy_members(array, int from_end, Py_ssize_t first, Py_ssize_t count):
    """`count` entries from `first` on, along axis `-from_end`."""
    cdef cnp.ndarray values = contiguous(array, cnp.NPY_DOUBLE)
    cdef cnp.npy_intp[64] shape
    cdef int axis = values.ndim - from_end, i
    cdef Py_ssize_t rows = 1, each = sizeof(double), row
    for i in range(values.ndim):
        shape[i] = count if i == axis else values.shape[i]
        rows *= shape[i] if i < axis else 1
        each *= shape[i] if i > axis else 1
    cdef cnp.ndarray out = cnp.PyArray_SimpleNew(values.ndim, shape, cnp.NPY_DOUBLE)
    for row in range(rows):
        memcpy(
            out.data + row * count * each,
            values.data + (row * values.shape[axis] + first) * each, count * each,
        )
    return out
