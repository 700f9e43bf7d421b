"""All real roots in [0, 1] of a polynomial in the Bernstein basis.

Each coefficient c_k is in doubt by a few units in its last place, plus whatever
uncertainty the caller states. With E = Σ doubt_k B_k, the polynomials that fit the
data vanish exactly where |p| <= E, and each connected stretch of that set is reported
as one root. So roots that the data tells apart stay apart, and a multiple root comes
once, whether rounding has split it or lifted it off the axis.

The stretches are isolated by halving, in twice the precision, until Descartes' rule of
signs allows p - E and p + E one crossing each. A simple root is then found to the last
place. A root of multiplicity m is found as the simple root of derivative m - 1.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, sqrt
from libc.string cimport memcpy, memset

from bernstein._algebra.roots.sign_changes cimport (
    isolated_sign_changes, only_root, polygon_crossings, quadratic_sign_changes,
)
from bernstein._algebra.roots.uncertain_polynomial cimport (
    SCALE_BITS, Polynomial, Sample, coefficient, sample,
)
from bernstein._core.numbers.double_double cimport DoubleDouble, subtract, two_sum
from bernstein._core.numbers.exponents cimport binary_exponent, times_two_to
from bernstein._core.numbers.lane cimport WIDTH, first_entry, load, save
from bernstein._core.toolkit.newton cimport NewtonSearch, newton_step, start_newton


cdef enum:
    # Cells are taken from the right, so one waits for each 1 in the binary expansion
    # of the current cell's start: at most 53, however near to 0 the halving goes.
    MOST_CELLS = 56
    # The room holds the polynomial, a spare one, and the cells.
    SPARE = 1
    FIRST_CELL = 2
    # Up to this degree, sums of coefficients of 2^SCALE_BITS fit a double.
    HIGHEST_UNSCALED_DEGREE = 64


cdef struct Bracket:
    double start, end


cdef struct Edge:
    # A cell in which |p| crosses E, and the sign of p outside the stretch. The sign is
    # zero where the stretch reaches an end of [0, 1].
    Bracket cell
    int sign


cdef Py_ssize_t root_room_size(Py_ssize_t degree) noexcept nogil:
    return (FIRST_CELL + MOST_CELLS) * 3 * (degree + 1 + WIDTH)


cdef Py_ssize_t sign_changes(
    const double* c, Py_ssize_t degree, double* roots, double* room
) noexcept nogil:
    """Write the changes of sign in increasing order and return their number."""
    if degree > 2:
        return isolated_sign_changes(c, degree, roots, room, False)
    if degree == 2:
        return quadratic_sign_changes(c[0], c[1], c[2], roots)
    if degree == 1 and (c[0] < 0 < c[1] or c[1] < 0 < c[0]):
        roots[0] = c[0] / (c[0] - c[1])
        return 1
    return 0


cdef Py_ssize_t unit_roots(
    const double* coefficients, const double* uncertainty, Py_ssize_t degree,
    double* roots, double* room,
) noexcept nogil:
    """Write the roots in increasing order and return their number.

    A stretch that reaches an end gives exactly 0 or 1. A polynomial that is zero to
    within its doubt on all of [0, 1] has no roots. Any finite scale will do; values
    below 1e-590 times the largest coefficient count as zero.
    """
    cdef Polynomial p = slot(room, degree, 0), local
    cdef Polynomial spare = slot(room, degree, SPARE)
    cdef Bracket[MOST_CELLS] cells
    cdef Bracket cell
    cdef Edge left, right
    cdef Py_ssize_t top = 0, count = 0, k
    cdef double middle
    read(&p, coefficients, uncertainty)
    if degree == 0 or (most_crossings(&p) == 0 and sign_at(&p, 0) != 0):
        return 0
    local = slot(room, degree, FIRST_CELL)
    copy(&local, &p)
    cell = Bracket(0, 1)
    cells[0] = cell
    right.cell, right.sign = cell, 0
    while top >= 0 and count < degree:
        cell, local = cells[top], slot(room, degree, FIRST_CELL + top)
        middle = centre(cell)
        if most_crossings(&local) > 1 and cell.start < middle < cell.end:
            halve_precisely(&local, slot(room, degree, FIRST_CELL + top + 1), &spare)
            cells[top].end = middle
            top += 1
            cells[top] = Bracket(middle, cell.end)
            continue
        top -= 1
        left.cell, left.sign = cell, sign_at(&local, 0)
        if left.sign != sign_at(&local, degree):
            if sign_at(&local, degree) != 0:
                right.cell, right.sign = cell, sign_at(&local, degree)
            if left.sign != 0:
                roots[count] = root_in_stretch(&p, left, right, &local, &spare)
                count += 1
    if sign_at(&p, 0) == 0 and right.sign != 0 and count < degree:
        roots[count] = 0
        count += 1
    for k in range(count // 2):
        roots[k], roots[count - 1 - k] = roots[count - 1 - k], roots[k]
    return count


cdef inline Polynomial slot(
    double* room, Py_ssize_t degree, Py_ssize_t index
) noexcept nogil:
    cdef Py_ssize_t row = degree + 1 + WIDTH
    cdef double* first = room + 3 * row * index
    return Polynomial(first, first + row, first + 2 * row, degree)


cdef inline void copy(Polynomial* target, const Polynomial* source) noexcept nogil:
    """Copy the three rows of a whole slot."""
    memcpy(target.high, source.high, 3 * (source.low - source.high) * sizeof(double))


cdef void read(
    Polynomial* p, const double* coefficients, const double* uncertainty
) noexcept nogil:
    """Scale the coefficients by a power of two, and set their doubt."""
    cdef Py_ssize_t k, n = p.degree
    # A coefficient of degree n tends to come from n roundings, which add up as √n.
    cdef double relative = (1 + sqrt(0.5 * n)) * DBL_EPSILON, largest = 0
    memset(p.high, 0, 3 * (p.low - p.high) * sizeof(double))
    if uncertainty != NULL:
        memcpy(p.doubt, uncertainty, (n + 1) * sizeof(double))
    for k in range(n + 1):
        largest = max(largest, fabs(coefficients[k]), p.doubt[k])
    cdef int shift = SCALE_BITS + 1 - binary_exponent(largest)
    for k in range(n + 1):
        p.high[k] = times_two_to(coefficients[k], shift)
        p.doubt[k] = times_two_to(p.doubt[k], shift) + relative * fabs(p.high[k])


cdef inline int sign_at(const Polynomial* p, Py_ssize_t k) noexcept nogil:
    """The sign of coefficient k, or 0 if it is in doubt."""
    cdef double value = p.high[k] + p.low[k]
    return (value > p.doubt[k]) - (value < -p.doubt[k])


cdef inline Py_ssize_t most_crossings(const Polynomial* p) noexcept nogil:
    """The larger of Descartes' bounds on the roots of p - E and of p + E."""
    cdef Py_ssize_t k, of_lower = 0, of_upper = 0
    cdef int sign, previous = sign_at(p, 0)
    for k in range(1, p.degree + 1):
        if p.high[k] != 0 or p.doubt[k] != 0 or k == p.degree:
            sign = sign_at(p, k)
            of_lower += (sign > 0) != (previous > 0)
            of_upper += (sign < 0) != (previous < 0)
            previous = sign
    return max(of_lower, of_upper)


cdef void halve_precisely(
    Polynomial* left, Polynomial right, Polynomial* spare
) noexcept nogil:
    """De Casteljau's algorithm at 1/2. `left` holds the whole cell on entry."""
    cdef double* high = spare.high
    cdef double* low = spare.low
    cdef double* doubt = spare.doubt
    cdef Py_ssize_t n = left.degree, level, last, v, i
    cdef DoubleDouble total
    copy(spare, left)
    for level in range(n + 1):
        last = n - level
        left.high[level], right.high[last] = high[0], high[last]
        left.low[level], right.low[last] = low[0], low[last]
        left.doubt[level], right.doubt[last] = doubt[0], doubt[last]
        for v in range((last + WIDTH - 1) // WIDTH):
            i = v * WIDTH
            total = two_sum(load(high + i), load(high + i + 1))
            save(high + i, total.high * 0.5)
            save(low + i, (total.low + (load(low + i) + load(low + i + 1))) * 0.5)
            save(doubt + i, (load(doubt + i) + load(doubt + i + 1)) * 0.5)


cdef double root_in_stretch(
    const Polynomial* p, Edge left, Edge right, const Polynomial* local,
    Polynomial* spare,
) noexcept nogil:
    """The root in the stretch between two edges. `local` is p on the left cell."""
    cdef Bracket bracket = Bracket(left.cell.start, right.cell.end)
    cdef Sample there
    cdef double root = 0
    if right.sign == 0:
        return 1
    if left.sign != right.sign:
        root = left.cell.start + (left.cell.end - left.cell.start) * estimate(local)
        root = solve_in(p, 0, bracket, right.sign, root, &there)
        # Around a multiple root the stretch is wider than √eps; this one is narrow.
        if there.doubt <= 1e-11 * min(root, 1 - root) * fabs(there.slope):
            return root
    bracket.start = solve_in(
        p, left.sign, left.cell, -left.sign, centre(left.cell), &there
    )
    bracket.end = solve_in(
        p, right.sign, right.cell, right.sign, centre(right.cell), &there
    )
    if left.sign == right.sign:
        root = centre(bracket)
    # The left cell is finished with, so its rows are free.
    copy(spare, p)
    return sharpen(spare[0], local[0], bracket, root, left.sign != right.sign)


cdef double sharpen(
    Polynomial even, Polynomial odd, Bracket stretch, double root, bint changes_sign
) noexcept nogil:
    """Move `root` to the root of the highest derivative that shares it.

    Across a root of multiplicity m, derivatives m - 1, m - 3, ... change sign, and
    those between them touch the axis. `odd` holds the first kind in turn and `even`
    the second; on entry `even` holds p.
    """
    cdef Sample there
    cdef double candidate, before, after
    if changes_sign:
        differentiate(&even, &even)
    while even.degree > 1:
        differentiate(&odd, &even)
        before = sample(&odd, stretch.start).value
        after = sample(&odd, stretch.end).value
        if not (before < 0 < after or after < 0 < before):
            break
        candidate = solve_in(&odd, 0, stretch, 1 if after > 0 else -1, root, &there)
        there = sample(&even, candidate)
        if fabs(there.value) > there.doubt:
            break
        root = candidate
        differentiate(&even, &odd)
    return root


cdef void differentiate(Polynomial* target, const Polynomial* source) noexcept nogil:
    """The derivative over twice the degree, a factor that keeps it in range."""
    cdef Py_ssize_t k, n = source.degree
    cdef DoubleDouble step
    for k in range(n):
        step = subtract(coefficient(source, k + 1, 0.5), coefficient(source, k, 0.5))
        target.high[k], target.low[k] = first_entry(step.high), first_entry(step.low)
        target.doubt[k] = 0.5 * (source.doubt[k] + source.doubt[k + 1])
    target.degree = n - 1


cdef inline double centre(Bracket cell) noexcept nogil:
    return 0.5 * (cell.start + cell.end)


cdef double solve_in(
    const Polynomial* p, int side, Bracket cell, int direction, double guess,
    Sample* last,
) noexcept nogil:
    """Where p = side * E, in a cell where p rises (direction 1) or falls (-1) through
    that level. `last` gets the sample from which the last step was taken."""
    if direction < 0:
        cell.start, cell.end = cell.end, cell.start
    cdef NewtonSearch search = start_newton(cell.start, cell.end, guess, 0)
    while True:
        last[0] = sample(p, search.t)
        if not newton_step(&search, last.value - side * last.doubt, last.slope):
            return search.t


cdef inline double estimate(const Polynomial* p) noexcept nogil:
    """A place in [0, 1] near the root: in plain doubles at low degrees, and otherwise
    where the control polygon crosses the axis. It is 1 if the polygon does not."""
    cdef double place = 1
    cdef bint rises = False
    cdef double[2] roots
    if polygon_crossings(p.high, p.degree, &place, &rises) != 1:
        return place
    if p.degree == 2 and quadratic_sign_changes(p.high[0], p.high[1], p.high[2], roots):
        return roots[0]
    if 1 < p.degree <= HIGHEST_UNSCALED_DEGREE:
        return only_root(p.high, p.degree, place, rises)
    return place
