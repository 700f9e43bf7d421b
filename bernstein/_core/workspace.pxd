# What a compiled loop needs around it: memory, a look for Ctrl-C, and the GIL.
#
#     cdef Workspace work
#     open_workspace(&work)
#     try:
#         loop(&work, ...)  # `except -1 nogil`; calls take, push and spend
#         return to_ndarray(...)  # if the size of the result was not known
#     finally:
#         close_workspace(&work)
#
# A call starts with the GIL, because taking it back from a busy thread costs 5 ms, and
# `spend` gives it up once the call has proved to be long. It comes back only with
# `to_ndarray`, `close_workspace` or an exception. So the `try` holds nothing but calls
# of `nogil` functions, in which Cython refuses Python objects. In the debug build the
# first `spend` gives up the GIL, so any test crashes on a `try` that holds more.

from cpython.pystate cimport PyThreadState

cdef extern from "Python.h" nogil:
    """
    #ifndef BERNSTEIN_DEBUG
    #  define BERNSTEIN_DEBUG 0
    #endif
    """
    enum:
        DEBUG_BUILD "BERNSTEIN_DEBUG"


cdef enum:
    # 28 KiB hold all that a query on a cubic needs, or a chunk of an evaluation.
    LOCAL_DOUBLES = 3584
    # Work is counted in multiply-adds, which take about a nanosecond each.
    WORK_WITH_GIL = 500_000
    # A twentieth of a second, which is how long Ctrl-C may have to wait.
    WORK_BETWEEN_POLLS = 50_000_000
cdef struct Workspace:
    size_t local_bytes  # how much of `local` is taken
    void** blocks  # on the heap, the newest last
    Py_ssize_t block_count, block_capacity
    double work_left  # until the next look for Ctrl-C
    PyThreadState* released  # NULL unless `spend` has given up the GIL
    double local[LOCAL_DOUBLES]


cdef void* _take_from_heap(
    Workspace* work, Py_ssize_t count, size_t size, size_t alignment
) except NULL nogil
cdef void _free_heap(Workspace* work) noexcept nogil
cdef void _hold_gil(Workspace* work) noexcept nogil
cdef int _pause(Workspace* work) except -1 nogil

# Frees what `take` has given, before the workspace closes.
cdef void give_back(Workspace* work, const void* room) noexcept nogil


cdef inline void open_workspace(Workspace* work) noexcept nogil:
    work.local_bytes, work.blocks, work.block_count, work.block_capacity = 0, NULL, 0, 0
    work.work_left, work.released = 0 if DEBUG_BUILD else WORK_WITH_GIL, NULL


cdef inline void close_workspace(Workspace* work) noexcept nogil:
    """Free all that was taken, and hold the GIL again."""
    if work.blocks != NULL:
        _free_heap(work)
    if work.released != NULL:
        _hold_gil(work)


cdef inline int spend(Workspace* work, double multiply_adds) except -1 nogil:
    """Count work. A long call gives up the GIL here, and stops here on Ctrl-C."""
    work.work_left -= multiply_adds
    if work.work_left < 0:
        _pause(work)
    return 0


cdef inline void* take_aligned(
    Workspace* work, Py_ssize_t count, size_t size, size_t alignment
) except NULL nogil:
    """Uninitialised room for an array, which lasts until the workspace closes.

    A count that is negative, or whose bytes overflow, raises MemoryError. In the debug
    build each array is a block of its own, whose bounds the sanitizer watches.
    """
    cdef size_t first = <size_t>&work.local[0], most = sizeof(work.local)
    cdef size_t start = work.local_bytes
    if alignment > sizeof(double):
        start += -(first + start) % alignment
    if DEBUG_BUILD or <size_t>count > most or size > most or (
        start + count * size > most
    ):
        return _take_from_heap(work, count, size, alignment)
    work.local_bytes = start + count * size + -(count * size) % sizeof(double)
    return <char*>&work.local[0] + start


cdef inline void* take(
    Workspace* work, Py_ssize_t count, size_t size
) except NULL nogil:
    """For indices or structs. It is aligned for doubles, but not for lanes."""
    return take_aligned(work, count, size, sizeof(double))


cdef inline double* take_doubles(Workspace* work, Py_ssize_t count) except NULL nogil:
    return <double*>take(work, count, sizeof(double))


cdef inline Py_ssize_t* take_indices(
    Workspace* work, Py_ssize_t count
) except NULL nogil:
    return <Py_ssize_t*>take(work, count, sizeof(Py_ssize_t))
