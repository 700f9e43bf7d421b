# What a compiled loop needs around it: memory, a look for Ctrl-C, and the GIL.
#
#     cdef Workspace work
#     open_workspace(&work)
#     try:
#         loop(&work, ...)  # `except -1 nogil`; calls take_doubles, extend and spend
#     finally:
#         close_workspace(&work)
#
# No `with nogil` is needed. A call starts with the GIL, because taking it back from a
# busy thread costs 5 ms, and `spend` gives it up once the call has proved to be long.
# So after any `spend`, call `hold_gil` before touching a Python object or raising.

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals, PyErr_NoMemory
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy


cdef extern from "Python.h" nogil:
    ctypedef struct PyThreadState
    PyThreadState* PyEval_SaveThread()
    void PyEval_RestoreThread(PyThreadState*)


cdef enum:
    STACK_DOUBLES = 2048
    # Work is counted in multiply-adds, which take about a nanosecond each.
    WORK_WITH_GIL = 500_000
    WORK_BETWEEN_POLLS = 50_000_000


cdef struct HeapBlock:
    # Its doubles follow it in memory.
    HeapBlock* older
    Py_ssize_t count


cdef struct Workspace:
    Py_ssize_t stack_used
    HeapBlock* newest
    double work_left  # until the next look for Ctrl-C
    PyThreadState* released  # NULL while this thread holds the GIL
    double stack[STACK_DOUBLES]


cdef struct GrowingArray:
    double* values
    Py_ssize_t size, capacity


cdef inline void open_workspace(Workspace* work) noexcept nogil:
    work.stack_used, work.newest = 0, NULL
    work.work_left, work.released = WORK_WITH_GIL, NULL


cdef inline void close_workspace(Workspace* work) noexcept nogil:
    """Free all that was taken, and hold the GIL again."""
    cdef HeapBlock* block
    while work.newest != NULL:
        block = work.newest
        work.newest = block.older
        free(block)
    hold_gil(work)


cdef inline void hold_gil(Workspace* work) noexcept nogil:
    if work.released != NULL:
        PyEval_RestoreThread(work.released)
        work.released, work.work_left = NULL, WORK_WITH_GIL


cdef inline int spend(Workspace* work, double multiply_adds) except -1 nogil:
    """Count work. A long call gives up the GIL here, and stops here on Ctrl-C."""
    work.work_left -= multiply_adds
    if work.work_left < 0:
        hold_gil(work)
        with gil:
            PyErr_CheckSignals()
        work.released, work.work_left = PyEval_SaveThread(), WORK_BETWEEN_POLLS
    return 0


cdef inline double* take_doubles(Workspace* work, Py_ssize_t count) except NULL nogil:
    """Uninitialised room that lasts until the workspace closes."""
    cdef HeapBlock* block
    if count <= STACK_DOUBLES - work.stack_used:
        work.stack_used += count
        return &work.stack[0] + (work.stack_used - count)
    block = <HeapBlock*>malloc(sizeof(HeapBlock) + count * sizeof(double))
    if block == NULL:
        hold_gil(work)
        with gil:
            PyErr_NoMemory()
    block.older, block.count = work.newest, count
    work.newest = block
    return <double*>(block + 1)


cdef inline void* take_bytes(Workspace* work, size_t size) except NULL nogil:
    """Room for indices or structs. It is aligned for doubles, but not for lanes."""
    return take_doubles(work, (size + sizeof(double) - 1) // sizeof(double))


cdef inline void give_back(Workspace* work, const void* room) noexcept nogil:
    """Free room early, if it came from the heap."""
    cdef HeapBlock** link = &work.newest
    cdef HeapBlock* block
    while link[0] != NULL:
        block = link[0]
        if <const void*>(block + 1) == room:
            link[0] = block.older
            free(block)
            return
        link = &block.older


cdef inline GrowingArray empty_array() noexcept nogil:
    return GrowingArray(NULL, 0, 0)


cdef inline double* extend(
    Workspace* work, GrowingArray* array, Py_ssize_t count
) except NULL nogil:
    """Room for `count` more values at the end. Earlier values may move."""
    cdef double* larger
    if array.size + count >= array.capacity:
        array.capacity = max(2 * (array.size + count), 128)
        larger = take_doubles(work, array.capacity)
        if array.values != NULL:
            memcpy(larger, array.values, array.size * sizeof(double))
            give_back(work, array.values)
        array.values = larger
    array.size += count
    return array.values + (array.size - count)


cdef inline cnp.ndarray to_ndarray(
    Workspace* work, const GrowingArray* array, Py_ssize_t columns
):
    """A copy of shape (rows, columns), or (size,) if `columns` is 0.

    The module must have called `cnp.import_array()`.
    """
    cdef cnp.npy_intp shape[2]
    hold_gil(work)
    shape[0], shape[1] = array.size // max(columns, 1), columns
    cdef cnp.ndarray out = cnp.PyArray_SimpleNew(
        2 if columns else 1, shape, cnp.NPY_DOUBLE
    )
    if array.size:
        memcpy(out.data, array.values, array.size * sizeof(double))
    return out
