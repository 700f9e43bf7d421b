# A stack that grows in a workspace. It holds the parts that a search has still to
# visit, in the place of recursion, and results whose number is not known at first.
#
# All items have one type: a struct, a row of doubles, or a struct with doubles behind
# it. A push may move them, so a pointer to an item lasts only until the next push.

from libc.string cimport memcpy

from bernstein._core.workspace cimport Workspace


cdef struct Stack:
    Workspace* work
    char* items
    Py_ssize_t count, capacity
    size_t item_size  # a multiple of that of a double


# Makes room for this many items in all.
cdef int reserve_items(Stack* stack, Py_ssize_t capacity) except -1 nogil

# A copy of rows of doubles as a matrix, or with `ndim` 1 as a vector. It takes the GIL
# back, so that an entry point can return it while its workspace is still open.
cdef object to_ndarray(const Stack* rows, int ndim)


# The doubles of each member of a batch, in an object array of shape `batch`, or for one
# curve as a vector. Member i ends at item `ends[i]`. It too takes the GIL back.
cdef object to_ragged(const Stack* values, const Py_ssize_t* ends, tuple batch)


cdef inline Stack stack_of(Workspace* work, size_t item_size) noexcept nogil:
    return Stack(work, NULL, 0, 0, item_size)


cdef inline Stack stack_of_rows(Workspace* work, Py_ssize_t doubles) noexcept nogil:
    return stack_of(work, doubles * sizeof(double))


cdef inline void* item_at(const Stack* stack, Py_ssize_t index) noexcept nogil:
    return stack.items + index * stack.item_size


cdef inline void* peek(const Stack* stack, Py_ssize_t depth) noexcept nogil:
    """The item that lies under `depth` others."""
    return item_at(stack, stack.count - 1 - depth)


cdef inline void* push_many(Stack* stack, Py_ssize_t count) except NULL nogil:
    """The first of so many new items, for the caller to fill."""
    if stack.count + count > stack.capacity:
        reserve_items(stack, 2 * (stack.count + count))
    stack.count += count
    return item_at(stack, stack.count - count)


cdef inline void* push(Stack* stack) except NULL nogil:
    return push_many(stack, 1)


cdef inline int push_double(Stack* stack, double value) except -1 nogil:
    (<double*>push(stack))[0] = value
    return 0


cdef inline void* push_copy(Stack* stack) except NULL nogil:
    """A second copy of the top item."""
    cdef char* copy = <char*>push(stack)
    return memcpy(copy, copy - stack.item_size, stack.item_size)


cdef inline void* pop(Stack* stack) noexcept nogil:
    stack.count -= 1
    return item_at(stack, stack.count)


cdef inline void swap_top_two(Stack* stack) noexcept nogil:
    cdef char* upper = <char*>peek(stack, 0)
    cdef char* lower = <char*>peek(stack, 1)
    cdef double held
    for _ in range(stack.item_size // sizeof(double)):
        memcpy(&held, upper, sizeof(double))
        memcpy(upper, lower, sizeof(double))
        memcpy(lower, &held, sizeof(double))
        upper, lower = upper + sizeof(double), lower + sizeof(double)
