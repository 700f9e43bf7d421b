# Where a Bernstein polynomial changes sign in (0, 1), in plain doubles.
#
# This is the search for extrema: it is several times quicker than `unit_roots`, and a
# pair of sign changes that rounding hides would not change an extreme value. It does
# not find roots that only touch the axis.

from libc.float cimport DBL_EPSILON
from libc.math cimport copysign, fabs, sqrt

from bernstein._core.toolkit.newton cimport (
    LAST_STEP, NewtonSearch, newton_step, start_newton,
)
from bernstein._core.toolkit.subdivision cimport halve
from bernstein._core.toolkit.values cimport value_and_slope


cdef enum:
    # A part is halved until it is as narrow as the doubles near 1 are apart.
    MOST_HALVINGS = 53


cdef inline Py_ssize_t quadratic_sign_changes(
    double c0, double c1, double c2, double* roots
) noexcept nogil:
    """In closed form: c0 + 2 c1 s + c2 s² = 0 for s = t / (1 - t) > 0."""
    cdef double largest = max(fabs(c0), fabs(c1), fabs(c2)), discriminant, q
    cdef Py_ssize_t count = 0
    if not 1e-100 < largest < 1e100:
        if largest == 0:
            return 0
        c0, c1, c2 = c0 / largest, c1 / largest, c2 / largest
    discriminant = c1 * c1 - c0 * c2
    if not discriminant > 0:
        return 0
    # The two values of s are c0 / q and q / c2, neither of which cancels.
    q = -(c1 + copysign(sqrt(discriminant), c1))
    if c0 != 0 and (c0 > 0) == (q > 0):
        roots[count] = c0 / (c0 + q)
        count += 1
    if c2 != 0 and (c2 > 0) == (q > 0):
        roots[count] = q / (q + c2)
        count += 1
    if count == 2 and roots[0] > roots[1]:
        roots[0], roots[1] = roots[1], roots[0]
    return count


cdef inline Py_ssize_t polygon_crossings(
    const double* c, Py_ssize_t degree, double* place, bint* rises
) noexcept nogil:
    """How often the control polygon crosses the axis, which by Descartes' rule bounds
    the roots; if that is odd, where it last does, and whether upwards."""
    cdef Py_ssize_t k, count = 0, before, after = 0
    cdef double last = 0
    cdef bint crosses
    for k in range(degree + 1):
        if c[k] != 0:
            # Without a branch, which would often be mispredicted.
            crosses = (last != 0) & ((c[k] > 0) != (last > 0))
            count, after, last = count + crosses, max(after, k * crosses), c[k]
    if count % 2:
        before = after - 1
        while c[before] == 0:
            before -= 1
        place[0] = (
            before + (after - before) * (c[before] / (c[before] - c[after]))
        ) / degree
        rises[0] = c[after] > 0
    return count


cdef inline double only_root(
    const double* c, Py_ssize_t degree, double guess, bint rises
) noexcept nogil:
    """The root of a polynomial whose control polygon crosses the axis once."""
    cdef NewtonSearch search = start_newton(
        not rises, rises, guess, LAST_STEP * min(guess, 1 - guess)
    )
    cdef double value, slope
    while True:
        value = value_and_slope(c, 1, degree, search.t, &slope)
        if not newton_step(&search, value, slope):
            return search.t


cdef inline Py_ssize_t isolated_sign_changes(
    const double* c, Py_ssize_t degree, double* roots, double* stack, bint rising_only
) noexcept nogil:
    """By halving until a part holds one root. `stack` has room for MOST_HALVINGS + 1
    polynomials; the top one is the leftmost part that has not been searched.

    With `rising_only`, it skips the changes from positive to negative.
    """
    cdef double[MOST_HALVINGS + 1] starts, widths
    cdef Py_ssize_t top = 0, count = 0, crossings, k
    cdef double* part
    cdef double place = 0
    cdef bint rises = False
    # The sign of the polynomial just before the top part; 0 while it is not known.
    cdef int sign = 0
    for k in range(degree + 1):
        stack[k] = c[k]
    starts[0], widths[0] = 0, 1
    while top >= 0 and count < degree:
        part = stack + top * (degree + 1)
        crossings = polygon_crossings(part, degree, &place, &rises)
        if crossings > 1 and widths[top] > 0.5 * DBL_EPSILON:
            halve(part, part + degree + 1, degree, 1)
            widths[top] = widths[top + 1] = 0.5 * widths[top]
            starts[top + 1] = starts[top]
            starts[top] += widths[top]
            top += 1
            continue
        k = 0
        while k < degree and part[k] == 0:
            k += 1
        if part[k] != 0:
            # A root may lie exactly where two parts meet.
            if part[k] * sign < 0 and not (rising_only and sign > 0):
                roots[count] = starts[top]
                count += 1
            sign = 1 if part[k] > 0 else -1
        if crossings % 2:
            sign = -sign
            if count < degree and (rises or not rising_only):
                place = only_root(part, degree, place, rises)
                roots[count] = starts[top] + widths[top] * place
                count += 1
        top -= 1
    return count
