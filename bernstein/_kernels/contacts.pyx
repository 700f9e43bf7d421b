"""Where two planar curves come within δ of each other.

Both are halved. A pair of cells is dropped once a box or a strip about one chord keeps
the other cell out. If their directions are well apart, they cross at most once, and
Newton's method finds where. What survives until it is flat and short is a touch.
"""

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memcpy

from bernstein._kernels.split cimport split, split_rational

cnp.import_array()

cdef enum:
    # Halvings of both curves together. Weights 1e100 apart take 333 for each.
    DEEPEST = 900
    NEWTON_STEPS = 12


cdef struct Cell:
    double* points  # (n + 1, 2), and then n + 1 weights
    Py_ssize_t n
    bint rational
    double start, width
    double low[2]
    double high[2]
    double size  # the longer side of the box
    double chord[2]  # a unit vector
    double below, above  # the strip about the chord
    double spread  # the tangent of the widest angle between the chord and an edge


cdef struct Contact:
    double pair
    double s_low, s_high, t_low, t_high
    double sine  # of the angle of a crossing; 0 for a touch


cdef struct Search:
    double delta, shortest
    Py_ssize_t pair, count, room, budget, block
    bint crossings_only  # give up at the first touch
    bint complete
    Contact* found
    double* nets  # a block for each depth


cdef void survey(Cell* cell, double delta) noexcept nogil:
    cdef const double* p = cell.points
    cdef Py_ssize_t n = cell.n, k
    cdef double x = p[2 * n] - p[0], y = p[2 * n + 1] - p[1]
    cdef double length = sqrt(x * x + y * y), across, along, last_across = 0
    cdef double widest = 0, widest_along = 1
    x, y = (x / length if length > 0 else 1), (y / length if length > 0 else 0)
    cell.chord[0], cell.chord[1], cell.below, cell.above = x, y, 0, 0
    cell.low[0] = cell.high[0] = p[0]
    cell.low[1] = cell.high[1] = p[1]
    for k in range(1, n + 1):
        cell.low[0], cell.high[0] = min(cell.low[0], p[2 * k]), max(cell.high[0], p[2 * k])
        cell.low[1] = min(cell.low[1], p[2 * k + 1])
        cell.high[1] = max(cell.high[1], p[2 * k + 1])
        across = x * (p[2 * k + 1] - p[1]) - y * (p[2 * k] - p[0])
        cell.below, cell.above = min(cell.below, across), max(cell.above, across)
        along = x * (p[2 * k] - p[2 * k - 2]) + y * (p[2 * k + 1] - p[2 * k - 1])
        if along < 0 or fabs(across - last_across) * widest_along > widest * along:
            widest, widest_along = max(fabs(across - last_across), 1e-300), max(along, 0)
        last_across = across
    cell.size = max(cell.high[0] - cell.low[0], cell.high[1] - cell.low[1])
    cell.spread = widest / widest_along if length > delta else INFINITY


cdef inline bint outside_strip(const Cell* a, const Cell* b, double delta) noexcept nogil:
    cdef double low = INFINITY, high = -INFINITY, across
    cdef Py_ssize_t k
    for k in range(b.n + 1):
        across = (
            a.chord[0] * (b.points[2 * k + 1] - a.points[1])
            - a.chord[1] * (b.points[2 * k] - a.points[0])
        )
        low, high = min(low, across), max(high, across)
    return low > a.above + delta or high < a.below - delta


cdef inline bint apart(const Cell* a, const Cell* b, double delta) noexcept nogil:
    return (
        a.low[0] > b.high[0] + delta or b.low[0] > a.high[0] + delta
        or a.low[1] > b.high[1] + delta or b.low[1] > a.high[1] + delta
        or outside_strip(a, b, delta) or outside_strip(b, a, delta)
    )


cdef inline Py_ssize_t net_size(const Cell* cell) noexcept nogil:
    return 3 * (cell.n + 1)


cdef void cut(const Cell* cell, double u, double* left, double* right) noexcept nogil:
    cdef Py_ssize_t n = cell.n, weights = 2 * (n + 1)
    memcpy(right, cell.points, (weights + cell.rational * (n + 1)) * sizeof(double))
    if cell.rational:
        split_rational(right, right + weights, left, left + weights, n, 2, u, 1 - u)
    else:
        split(right, left, n, 2, u, 1 - u)


cdef void point_and_velocity(
    const Cell* cell, double u, double* spare, double* out
) noexcept nogil:
    """The neighbours of a cut lie on its tangent, the derivative over n apart."""
    cdef Py_ssize_t n = cell.n, x
    cdef double* left = spare
    cdef double* right = spare + net_size(cell)
    cdef double scale = n
    cut(cell, u, left, right)
    if cell.rational:  # Eq. 3.3, from the neighbours on both sides
        scale /= right[2 * n + 2]
    for x in range(2):
        out[x] = right[x]
        out[2 + x] = scale * (
            (right[2 + x] - right[x]) * (right[2 * n + 3] if cell.rational else 1)
            + (right[x] - left[2 * n - 2 + x]) * (left[3 * n + 1] if cell.rational else 1)
        )


cdef bint newton(
    const Cell* a, const Cell* b, double* spare, Contact* contact
) noexcept nogil:
    cdef double p[4]
    cdef double q[4]
    cdef double u = 0.5, v = 0.5, turn, du, dv, x, y
    for _ in range(NEWTON_STEPS):
        point_and_velocity(a, u, spare, p)
        point_and_velocity(b, v, spare, q)
        x, y, turn = q[0] - p[0], q[1] - p[1], p[2] * q[3] - p[3] * q[2]
        du, dv = (x * q[3] - y * q[2]) / turn, (x * p[3] - y * p[2]) / turn
        u, v = u + du, v + dv
        if not (-0.25 < u < 1.25 and -0.25 < v < 1.25):
            return False
        # Either the next step would be this one's square, or only rounding is left.
        if fabs(du) + fabs(dv) < 1e-9 or fabs(x) + fabs(y) < 4e-16:
            if min(u, v) < -1e-15 or max(u, v) > 1 + 1e-15:
                return False
            contact.s_low = contact.s_high = a.start + a.width * min(max(u, 0), 1)
            contact.t_low = contact.t_high = b.start + b.width * min(max(v, 0), 1)
            contact.sine = fabs(turn) / sqrt(
                (p[2] * p[2] + p[3] * p[3]) * (q[2] * q[2] + q[3] * q[3])
            )
            return True
    return False


cdef int record(Search* s, Contact contact) except -1 nogil:
    """A touch that adjoins one of the last few grows it instead."""
    cdef Py_ssize_t i
    cdef Contact* old
    contact.pair = s.pair
    for i in range(s.count - 1, max(s.count - 9, -1) if contact.sine == 0 else s.count, -1):
        old = s.found + i
        if (
            old.pair == contact.pair and old.sine == 0
            and old.s_low <= contact.s_high and contact.s_low <= old.s_high
            and old.t_low <= contact.t_high and contact.t_low <= old.t_high
        ):
            old.s_low, old.s_high = min(old.s_low, contact.s_low), max(old.s_high, contact.s_high)
            old.t_low, old.t_high = min(old.t_low, contact.t_low), max(old.t_high, contact.t_high)
            return 0
    if s.count == s.room:
        s.room = 2 * s.room + 16
        old = <Contact*>realloc(s.found, s.room * sizeof(Contact))
        if old == NULL:
            with gil:
                raise MemoryError
        s.found = old
    s.found[s.count] = contact
    s.count += 1
    return 0


cdef inline bint is_leaf(const Search* s, const Cell* cell, bint steep) noexcept nogil:
    if steep:  # only where Newton's method fails, as at zero speed
        return cell.size <= s.delta
    return cell.size <= s.shortest and cell.above - cell.below <= s.delta


cdef int search(Search* s, const Cell* a, const Cell* b, Py_ssize_t depth) except -1 nogil:
    if apart(a, b, s.delta):
        return 0
    cdef double* spare = s.nets + depth * s.block
    cdef double sine = fabs(a.chord[0] * b.chord[1] - a.chord[1] * b.chord[0])
    cdef bint steep = sine > 1.5 * (a.spread + b.spread) + 1e-6
    cdef Contact contact = Contact(
        0, a.start, a.start + a.width, b.start, b.start + b.width, 0
    )
    if steep and newton(a, b, spare, &contact):
        return record(s, contact)
    cdef bint a_done = is_leaf(s, a, steep), b_done = is_leaf(s, b, steep)
    s.budget -= 1
    if s.budget % 4096 == 0:
        with gil:
            PyErr_CheckSignals()
    if s.budget < 0 or depth == DEEPEST or a_done and b_done and s.crossings_only:
        s.complete, s.budget = False, -1
        return 0
    if a_done and b_done:
        return record(s, contact)

    cdef bint halve_a = b_done or not a_done and a.size >= b.size
    cdef const Cell* whole = a
    if not halve_a:
        whole = b
    cdef Cell half = whole[0]
    cdef Py_ssize_t side
    cut(whole, 0.5, spare, spare + net_size(whole))
    half.width = 0.5 * whole.width
    for side in range(2):
        half.points = spare + side * net_size(whole)
        half.start = whole.start + side * half.width
        survey(&half, s.delta)
        if halve_a:
            search(s, &half, b, depth + 1)
        else:
            search(s, a, &half, depth + 1)
    return 0


cdef struct Curves:
    const double* points  # (n + 1, count, 2)
    const double* weights  # (n + 1, count), or NULL
    Py_ssize_t n, count


cdef Curves curves_of(cnp.ndarray points, cnp.ndarray weights):
    cdef Curves curves
    curves.points, curves.weights = <const double*>points.data, NULL
    curves.n, curves.count = points.shape[0] - 1, points.shape[1]
    if weights is not None:
        curves.weights = <const double*>weights.data
    return curves


cdef Cell whole_cell(
    const Curves* curves, Py_ssize_t index, const double* frame, double* net, double delta
) noexcept nogil:
    cdef Cell cell
    cdef Py_ssize_t n = curves.n, k, x
    for k in range(n + 1):
        for x in range(2):
            net[2 * k + x] = curves.points[2 * (k * curves.count + index) + x] - frame[x]
            net[2 * k + x] *= frame[2]
        if curves.weights != NULL:
            net[2 * (n + 1) + k] = curves.weights[k * curves.count + index]
    cell.points, cell.n, cell.rational = net, n, curves.weights != NULL
    cell.start, cell.width = 0, 1
    survey(&cell, delta)
    return cell


def contacts(
    cnp.ndarray points_a, cnp.ndarray weights_a, cnp.ndarray points_b,
    cnp.ndarray weights_b, cnp.ndarray pairs, tuple frame, double delta,
    Py_ssize_t budget, bint crossings_only,
):
    """The contacts of the curves named in `pairs`, and whether none was missed.

    Points are (n + 1, count, ..., 2), and `frame` is (x, y, scale): they are used as
    (point - (x, y)) * scale. Each pair may visit `budget` cells. A row of the result
    holds the fields of `Contact`.
    """
    cdef Curves a = curves_of(points_a, weights_a), b = curves_of(points_b, weights_b)
    cdef const Py_ssize_t* indices = <const Py_ssize_t*>pairs.data
    cdef Py_ssize_t pair_count = pairs.shape[0], pair
    cdef double shift[3]
    shift[0], shift[1], shift[2] = frame
    cdef Search s
    s.delta, s.shortest, s.crossings_only = delta, sqrt(delta), crossings_only
    s.count, s.room, s.complete, s.found = 0, 0, True, NULL
    s.block = 6 * (max(a.n, b.n) + 1)
    s.nets = <double*>malloc((DEEPEST + 2) * s.block * sizeof(double))
    if s.nets == NULL:
        raise MemoryError
    cdef Cell first, second
    cdef cnp.npy_intp shape[2]
    try:
        with nogil:
            for pair in range(pair_count):
                s.pair, s.budget = pair, budget
                first = whole_cell(&a, indices[2 * pair], shift, s.nets, delta)
                second = whole_cell(
                    &b, indices[2 * pair + 1], shift, s.nets + s.block // 2, delta
                )
                search(&s, &first, &second, 1)
        shape[0], shape[1] = s.count, sizeof(Contact) // sizeof(double)
        found = cnp.PyArray_SimpleNew(2, shape, cnp.NPY_DOUBLE)
        if s.count:
            memcpy(cnp.PyArray_DATA(found), s.found, s.count * sizeof(Contact))
        return found, s.complete
    finally:
        free(s.nets)
        free(s.found)


def extent(cnp.ndarray points_a, cnp.ndarray points_b):
    """The box (left, bottom, right, top) about two contiguous arrays of points."""
    cdef double low[2]
    cdef double high[2]
    cdef const double* values
    cdef cnp.ndarray points
    cdef Py_ssize_t i
    low[0] = low[1] = INFINITY
    high[0] = high[1] = -INFINITY
    for points in (points_a, points_b):
        values = <const double*>points.data
        for i in range(cnp.PyArray_SIZE(points)):
            low[i % 2], high[i % 2] = min(low[i % 2], values[i]), max(high[i % 2], values[i])
    return low[0], low[1], high[0], high[1]
