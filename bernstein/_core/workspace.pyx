"""The seldom taken paths of workspace.pxd: the heap, Ctrl-C and the GIL."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_RawFree, PyMem_RawMalloc, PyMem_RawRealloc
from cpython.pyport cimport PY_SSIZE_T_MAX

cdef extern from "Python.h" nogil:
    """
    #ifdef __SANITIZE_ADDRESS__
    #  include <sanitizer/asan_interface.h>
    #else
    #  define ASAN_POISON_MEMORY_REGION(start, size)
    #endif
    """
    void forbid "ASAN_POISON_MEMORY_REGION"(const void* start, size_t size)
    PyThreadState* PyEval_SaveThread()
    void PyEval_RestoreThread(PyThreadState*)


cdef enum:
    # The list of blocks starts with room for this many, and then doubles.
    FIRST_BLOCKS = 16


cdef void* _take_from_heap(
    Workspace* work, Py_ssize_t count, size_t size, size_t alignment
) except NULL nogil:
    cdef size_t slack = alignment - sizeof(double), start
    cdef char* block = NULL
    if count >= 0 and (size == 0 or <size_t>count <= (PY_SSIZE_T_MAX - slack) // size):
        if has_room_for_block(work):
            block = <char*>PyMem_RawMalloc(count * size + slack)
    if block == NULL:
        _hold_gil(work)
        with gil:
            raise MemoryError(f"cannot allocate {count:,} items of {size:,} bytes")
    work.blocks[work.block_count] = block
    work.block_count += 1
    start = -<size_t>block % alignment
    forbid(block, start)
    forbid(block + start + count * size, slack - start)
    return block + start


cdef bint has_room_for_block(Workspace* work) noexcept nogil:
    cdef Py_ssize_t capacity = max(2 * work.block_count, FIRST_BLOCKS)
    cdef void** blocks
    if work.block_count == work.block_capacity:
        blocks = <void**>PyMem_RawRealloc(work.blocks, capacity * sizeof(void*))
        if blocks == NULL:
            return False
        work.blocks, work.block_capacity = blocks, capacity
    return True


cdef void give_back(Workspace* work, const void* room) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(work.block_count - 1, -1, -1):
        if work.blocks[i] == room:
            PyMem_RawFree(work.blocks[i])
            work.block_count -= 1
            work.blocks[i] = work.blocks[work.block_count]
            return


cdef void _free_heap(Workspace* work) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(work.block_count):
        PyMem_RawFree(work.blocks[i])
    PyMem_RawFree(work.blocks)


cdef void _hold_gil(Workspace* work) noexcept nogil:
    if work.released != NULL:
        PyEval_RestoreThread(work.released)
        work.released = NULL


cdef int _pause(Workspace* work) except -1 nogil:
    _hold_gil(work)
    with gil:
        PyErr_CheckSignals()
    work.released, work.work_left = PyEval_SaveThread(), WORK_BETWEEN_POLLS
    return 0
