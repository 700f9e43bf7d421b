"""A lower bound of a polynomial on a box, by branch and bound.

A polynomial is nowhere below its least Bernstein coefficient, and at a corner it
equals the coefficient there. Halving a box brings the two together quadratically. The
search is depth first, so that its memory is a short stack of boxes.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, nextafter
from libc.string cimport memcpy, memmove

from bernstein._core.toolkit.subdivision cimport halve
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take, take_doubles,
)
from bernstein._multivariate.evaluation.net_table cimport MAX_VARIABLES

cnp.import_array()

cdef enum:
    # The most doubles that the stack of boxes takes, unless four boxes need more.
    STACK_LIMIT = 1 << 24
    # After this many halvings of a variable, the bend along it is below rounding.
    MOST_HALVINGS = 40


cdef struct RangeBox:
    Py_ssize_t size
    Py_ssize_t lengths[MAX_VARIABLES]
    double error  # the most by which rounding has moved a coefficient
    double* coefficients


cdef struct BoxSearch:
    Py_ssize_t variables, depth  # the stack has room for `depth` boxes
    RangeBox* stack
    double budget  # operations left
    double attained  # the polynomial takes a value that is at most this
    double magnitude  # and one whose absolute value is at least this


cdef inline double least_of(const RangeBox* box, double* largest) noexcept nogil:
    """The least coefficient; `largest` gets the largest absolute value."""
    cdef double low = box.coefficients[0], high = low
    cdef Py_ssize_t i
    for i in range(box.size):
        low, high = min(low, box.coefficients[i]), max(high, box.coefficients[i])
    largest[0] = max(fabs(low), fabs(high))
    return low


cdef inline void visit_corners(BoxSearch* search, const RangeBox* box) noexcept nogil:
    cdef Py_ssize_t jumps[MAX_VARIABLES]
    cdef Py_ssize_t axis, count = 0, step = 1, corner = 0, place = 0
    cdef double value
    for axis in range(search.variables - 1, -1, -1):
        if box.lengths[axis] > 1:
            jumps[count], count = step * (box.lengths[axis] - 1), count + 1
        step *= box.lengths[axis]
    while True:
        value = box.coefficients[place]
        search.attained = min(search.attained, value + box.error)
        search.magnitude = max(search.magnitude, fabs(value) - box.error)
        corner += 1
        if corner >> count:
            return
        axis = 0
        while not corner >> axis & 1:  # in Gray's order, one variable changes a step
            axis += 1
        place += jumps[axis]
        jumps[axis] = -jumps[axis]


cdef inline Py_ssize_t simplify(RangeBox* box, Py_ssize_t variables) noexcept nogil:
    """Where the box is monotone in a variable, keep only its lower face.

    Returns the variable with the largest second differences, which keep the
    coefficients from the polynomial; or -1 if a face was taken.
    """
    cdef Py_ssize_t axis, n, line, lines, i, step = box.size, best = -1
    cdef double bend, most = -1
    cdef bint rises, falls, reduced = False
    cdef const double* c
    for axis in range(variables):
        n = box.lengths[axis] - 1
        step //= n + 1
        if n == 0:
            continue
        lines, bend, rises, falls = box.size // (step * (n + 1)), 0, False, False
        for line in range(lines):
            c = box.coefficients + line * (n + 1) * step
            for i in range(n * step):
                rises |= c[i + step] > c[i]
                falls |= c[i + step] < c[i]
            for i in range((n - 1) * step):
                bend = max(bend, fabs(c[i] - 2 * c[i + step] + c[i + 2 * step]))
        if not (rises and falls):
            for line in range(lines):
                c = box.coefficients + (line * (n + 1) + (n if falls else 0)) * step
                memmove(box.coefficients + line * step, c, step * sizeof(double))
            box.size, box.lengths[axis], reduced = lines * step, 1, True
        elif n * bend > most:
            most, best = n * bend, axis
    return -1 if reduced else best


cdef inline void halve_box(
    RangeBox* right, RangeBox* left, Py_ssize_t axis, Py_ssize_t variables,
    double largest,
) noexcept nogil:
    cdef Py_ssize_t n = right.lengths[axis] - 1, step = 1, start, line, i
    cdef double* c = left.coefficients
    # Each of n rounds of averages rounds once, by at most 2^-53 of the largest number;
    # 1.2e-16 leaves room for the rounding of this bound. The last term is underflow.
    right.error += n * (1.2e-16 * largest + 1e-323)
    left[0] = right[0]
    left.coefficients = c
    for i in range(axis + 1, variables):
        step *= right.lengths[i]
    for line in range(right.size // (step * (n + 1))):
        start = line * (n + 1) * step
        halve(right.coefficients + start, left.coefficients + start, n, step)


cdef inline int search_least(
    Workspace* work, BoxSearch* search, const RangeBox* whole, double sign,
    double tolerance, double* bound,
) except -1 nogil:
    """Raise `bound`, a lower bound of sign * whole, to within about `tolerance` of the
    minimum. If the budget ends first, it is left as it was."""
    cdef RangeBox* box = search.stack
    cdef double* room = box.coefficients
    cdef double least, largest, cost, found = INFINITY
    cdef Py_ssize_t i, axis
    memcpy(box, whole, sizeof(RangeBox))
    box.coefficients = room
    for i in range(whole.size):
        room[i] = sign * whole.coefficients[i]
    while box >= search.stack:
        least = least_of(box, &largest)
        visit_corners(search, box)
        cost = 2 * box.size + 40
        if (
            least >= search.attained - tolerance - box.error or box.size == 1
            or box + 1 == search.stack + search.depth
        ):
            if box.error:
                least = nextafter(least - box.error, -INFINITY)
            found = min(found, least)
            if box == search.stack:
                break
            box -= 1
        elif search.budget < 0:
            return 0
        else:
            axis = simplify(box, search.variables)
            cost += 2 * box.size * search.variables
            if axis >= 0:
                halve_box(box, box + 1, axis, search.variables, largest)
                cost += box.size * (2 + box.lengths[axis] // 2)
                # The lower half goes first, since it may rule out the other.
                if least_of(box, &largest) < least_of(box + 1, &largest):
                    room = box.coefficients
                    box.coefficients, box[1].coefficients = box[1].coefficients, room
                box += 1
        search.budget -= cost
        spend(work, cost)
    bound[0] = max(bound[0], found)
    return 0


cdef inline int enclose(
    Workspace* work, BoxSearch* search, const RangeBox* whole, double rtol,
    double* out, Py_ssize_t step,
) except -1 nogil:
    """Search for both ends with ever finer tolerances, so that the bounds are those of
    the last finished search if the budget ends. Returns 1 if they miss `rtol`."""
    cdef double bounds[2]
    cdef double attained[2]
    cdef double largest, needed, tolerance = INFINITY
    cdef int side
    cdef bint missed = True
    least_of(whole, &largest)
    search.magnitude = 0
    for side in range(2):
        bounds[side], attained[side] = -INFINITY, INFINITY
    while missed:
        for side in range(2):
            if attained[side] - bounds[side] > rtol * search.magnitude:
                search.attained = attained[side]
                search_least(
                    work, search, whole, 1 - 2 * side, tolerance, bounds + side
                )
                attained[side] = search.attained
        missed = (
            max(attained[0] - bounds[0], attained[1] - bounds[1])
            > rtol * search.magnitude
        )
        if search.budget < 0 or tolerance <= DBL_EPSILON * search.magnitude:
            break
        if tolerance <= DBL_EPSILON * DBL_EPSILON * largest:
            break
        # Go no finer than `rtol` needs, unless that has been tried and fell short.
        tolerance = min(tolerance, largest)
        needed = min(tolerance / 2, 0.9 * rtol * search.magnitude)
        tolerance = max(tolerance / 16, needed)
    out[0], out[step] = bounds[0], -bounds[1]
    return missed


def enclose_ranges(cnp.ndarray nets, double rtol, double budget, cnp.ndarray out):
    """Bounds, (2, count), of polynomials of shape (count, ...), each with this budget.

    Returns how many of them missed `rtol`.
    """
    cdef RangeBox whole
    cdef BoxSearch search
    cdef Workspace work
    cdef Py_ssize_t i, missed = 0, count = nets.shape[0]
    cdef double* first = <double*>nets.data
    cdef double* bounds = <double*>out.data
    search.variables, whole.size, whole.error = nets.ndim - 1, 1, 0
    for i in range(search.variables):
        whole.lengths[i] = nets.shape[i + 1]
        whole.size *= whole.lengths[i]
    search.depth = min(MOST_HALVINGS * search.variables, STACK_LIMIT // whole.size)
    search.depth = max(search.depth, 4)
    open_workspace(&work)
    try:
        search.stack = <RangeBox*>take(&work, search.depth, sizeof(RangeBox))
        for i in range(search.depth):
            search.stack[i].coefficients = take_doubles(&work, whole.size)
        for i in range(count):
            whole.coefficients, search.budget = first + i * whole.size, budget
            missed += enclose(&work, &search, &whole, rtol, bounds + i, count)
    finally:
        close_workspace(&work)
    return missed
