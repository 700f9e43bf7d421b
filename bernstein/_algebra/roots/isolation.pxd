# The real roots of a Bernstein polynomial in [0, 1]; the .pyx has the contracts.

# How many doubles the room of either function needs, up to this degree.
cdef Py_ssize_t root_room_size(Py_ssize_t degree) noexcept nogil

# Every root, each once, however multiple; the ends included.
cdef Py_ssize_t unit_roots(
    const double* coefficients,  # degree + 1 of them, finite
    const double* uncertainty,  # degree + 1 bounds on their absolute errors, or NULL
    Py_ssize_t degree,
    double* roots,  # room for `degree` of them; their number is returned
    double* room,
) noexcept nogil

# Only the changes of sign inside the interval, in plain doubles: the quick search for
# extrema. Up to degree 2 it needs no room.
cdef Py_ssize_t sign_changes(
    const double* coefficients,  # degree + 1 of them, below 1e270
    Py_ssize_t degree,
    double* roots,  # room for `degree` of them; their number is returned
    double* room,
) noexcept nogil
