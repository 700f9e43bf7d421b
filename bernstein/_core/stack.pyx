"""The seldom taken paths of stack.pxd."""

cimport numpy as cnp
from cpython.ref cimport Py_INCREF, Py_XDECREF, PyObject

from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.workspace cimport _hold_gil, give_back, take

import numpy as np

cnp.import_array()

cdef enum:
    # Enough that a short search seldom has to move its stack.
    FIRST_BYTES = 1024


cdef int reserve_items(Stack* stack, Py_ssize_t capacity) except -1 nogil:
    capacity = max(capacity, stack.count, <Py_ssize_t>(FIRST_BYTES // stack.item_size))
    cdef char* items = <char*>take(stack.work, capacity, stack.item_size)
    if stack.items != NULL:
        memcpy(items, stack.items, stack.count * stack.item_size)
        give_back(stack.work, stack.items)
    stack.items, stack.capacity = items, capacity
    return 0


cdef object to_ndarray(const Stack* rows, int ndim):
    cdef Py_ssize_t width = rows.item_size // sizeof(double)
    _hold_gil(rows.work)
    cdef cnp.ndarray out = new_floats(
        ndim, rows.count * (width if ndim == 1 else 1), width
    )
    if rows.count:
        memcpy(out.data, rows.items, rows.count * rows.item_size)
    return out


cdef object to_ragged(const Stack* values, const Py_ssize_t* ends, tuple batch):
    cdef cnp.ndarray whole = to_ndarray(values, 1)
    if not batch:
        return whole
    cdef cnp.ndarray out = np.empty(batch, dtype=object), part
    cdef PyObject** slots = <PyObject**>out.data
    cdef Py_ssize_t member, start = 0
    cdef cnp.npy_intp size
    # Views, as `np.split` gives. Room for each would cost as much as a line's root.
    for member in range(cnp.PyArray_SIZE(out)):
        size = ends[member] - start
        part = cnp.PyArray_SimpleNewFromData(
            1, &size, cnp.NPY_DOUBLE, floats_of(whole) + start
        )
        cnp.set_array_base(part, whole)
        Py_INCREF(part)
        Py_XDECREF(slots[member])
        slots[member], start = <PyObject*>part, ends[member]
    return out
