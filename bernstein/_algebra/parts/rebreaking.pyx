"""Curves on new breakpoints: parts, and the common segments of two splines.

A segment only a few roundings wide has control points that differ by their rounding
errors, and so derivatives that are noise. None is made here. A breakpoint within
rounding of a cut gives way to the cut, and its segment continues across the gap.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport fabs
from libc.string cimport memcmp, memcpy

from bernstein._algebra.parts.restriction cimport (
    Interval, PreciseRow, cut_precisely, part_of, read_column, unscale,
)
from bernstein._core.arrays cimport new_floats
from bernstein._core.pieces cimport Pieces, empty_pieces, pieces_from
from bernstein._core.toolkit.curves cimport segment_at
from bernstein._core.toolkit.subdivision cimport split, split_net
from bernstein._core.toolkit.vectors cimport are_finite, are_positive
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)

from bernstein._algebra.parts.true_degree import in_true_degree
from bernstein._algebra.products.product import elevate_columns

cnp.import_array()

cdef enum:
    # Columns are scaled to this size, which leaves most room for tiny coefficients.
    COLUMN_BITS = 900
    # Breakpoints may come from a running sum of up to this many steps.
    SUMMED_BREAKS = 64
    # Continued across a gap of one part in 64 (degree + 1), a segment magnifies its
    # errors by (1 + 2 gap / width)^degree < 1.04.
    SLIVER_PARTS = 64


cdef struct StoredSegment:
    # One segment of one curve inside the arrays of `Pieces`.
    double* points
    double* weights  # NULL for a polynomial
    Py_ssize_t degree, dim
    Py_ssize_t count  # of segments times members: the step from a weight to the next


cdef list split_at(Pieces pieces, list cuts):
    """The parts between the floats in `cuts`, and before and after them. The result
    is None unless the cuts increase and are strictly inside the domain."""
    cdef double start = pieces.curves.breaks[0]
    cdef double end = pieces.curves.breaks[pieces.segments]
    cdef double previous = start, t = start
    for t in cuts:
        if not min(t - previous, end - t) >= DBL_MIN:
            return None
        previous = t
    if len(cuts) == 1 and pieces.segments == 1:
        return both_parts(pieces, t)
    cdef list parts = []
    for t in cuts:
        parts.append(restrict(pieces, start, t))
        start = t
    parts.append(restrict(pieces, start, end))
    return parts


cdef list both_parts(Pieces pieces, double t):
    """One run of de Casteljau's algorithm gives both parts of a segment."""
    cdef Interval whole = Interval(pieces.curves.breaks[0], pieces.curves.breaks[1])
    cdef Pieces left = empty_segment(pieces, whole.start, t)
    cdef Pieces right = empty_segment(pieces, t, whole.end)
    cdef Workspace work
    open_workspace(&work)
    try:
        cut_members(
            &work, first_segment(left), first_segment(right), first_segment(pieces),
            whole, t,
        )
    finally:
        close_workspace(&work)
    return [left, right]


cdef inline int cut_members(
    Workspace* work, StoredSegment before, StoredSegment after, StoredSegment source,
    Interval whole, double t,
) except -1 nogil:
    cdef Py_ssize_t n = source.degree, columns = source.count * source.dim, c
    cdef Py_ssize_t size = (n + 1) * (source.dim + 1)
    cdef double* left = take_doubles(work, size)
    cdef double* right = take_doubles(work, size)
    cdef int shift
    if source.weights != NULL:
        for c in range(source.count):
            spend(work, (n + 2.0) * (size + 20))
            gather_net(right, moved(source, c))
            cut_rational(left, right, n, source.dim, whole, t)
            scatter_net(moved(before, c), left)
            scatter_net(moved(after, c), right)
        return 0
    for c in range(columns):
        spend(work, 10.0 * (n + 2) * (n + 2))
        shift = read_column(right, source.points + c, columns, n, COLUMN_BITS)
        cut_polynomial(left, right, n, 1, whole, t)
        unscale(before.points + c, columns, left, n, shift)
        unscale(after.points + c, columns, right, n, shift)
        before.points[c] = source.points[c]
        point_of(after, n)[c] = point_of(source, n)[c]
    return 0


cdef Pieces empty_segment(Pieces model, double start, double end):
    cdef bint is_rational = model.curves.weights != NULL
    cdef cnp.ndarray breaks = new_floats(1, 2)
    (<double*>breaks.data)[0], (<double*>breaks.data)[1] = start, end
    return empty_pieces(model.degree, model.members, model.dim, is_rational, breaks)


cpdef Pieces restrict(Pieces pieces, double a, double b):
    """The part on [a, b], with a < b. Outside the domain the end segments continue."""
    cdef const double* old = pieces.curves.breaks
    cdef double rounding = rounding_of_breaks(pieces), room
    # The breaks first + 1, ..., last lie between a and b.
    cdef Py_ssize_t first = segment_at(old, pieces.segments, a)
    cdef Py_ssize_t last = segment_at(old, pieces.segments, b)
    if last > first and old[last] == b:
        last -= 1
    if last > first:
        room = min(old[first + 1] - old[first], min(old[first + 2], b) - old[first + 1])
        first += is_sliver(old[first + 1] - a, rounding, room, pieces.degree)
    if last > first:
        room = min(old[last + 1] - old[last], old[last] - max(old[last - 1], a))
        last -= is_sliver(b - old[last], rounding, room, pieces.degree)
    cdef cnp.ndarray breaks = new_floats(1, last - first + 2)
    cdef double* new = <double*>breaks.data
    memcpy(new, old + first, (last - first + 1) * sizeof(double))
    new[0], new[last - first + 1] = a, b
    return rebreak(pieces, breaks)


cpdef bint covers(Pieces pieces, double a, double b):
    """Whether [a, b] is in the domain, or leaves it only by rounding."""
    cdef const double* old = pieces.curves.breaks
    cdef Py_ssize_t last = pieces.segments, n = pieces.degree
    cdef double rounding = rounding_of_breaks(pieces)
    return is_sliver(old[0] - a, rounding, old[1] - old[0], n) and is_sliver(
        b - old[last], rounding, old[last] - old[last - 1], n
    )


def common_breaks(Pieces a not None, Pieces b not None):
    """The breaks of both, with one for a pair that differs only by rounding.

    None if the domains differ by more than that.
    """
    cdef const double* x = a.curves.breaks
    cdef const double* y = b.curves.breaks
    cdef Py_ssize_t m = a.segments, n = b.segments, i = 1, j = 1, count = 1
    if m == n and memcmp(x, y, (m + 1) * sizeof(double)) == 0:
        return a.breaks
    if not (covers(a, y[0], y[n]) and covers(b, x[0], x[m])):
        return None
    cdef double rounding = max(rounding_of_breaks(a), rounding_of_breaks(b)), room, t
    cdef cnp.ndarray breaks = new_floats(1, m + n)
    cdef double* new = <double*>breaks.data
    new[0] = min(x[0], y[0])
    while i < m or j < n:
        if i < m and j < n:
            t = min(x[i], y[j])
            room = min(t - new[count - 1], min(x[i + 1], y[j + 1]) - t)
            if x[i] == y[j] or is_sliver(
                fabs(x[i] - y[j]), rounding, room, max(a.degree, b.degree)
            ):
                new[count], i, j, count = t, i + 1, j + 1, count + 1
                continue
        if j == n or (i < m and x[i] < y[j]):
            new[count], i = x[i], i + 1
        else:
            new[count], j = y[j], j + 1
        count += 1
    new[count] = max(x[m], y[n])
    return breaks[: count + 1].copy()


cdef double rounding_of_breaks(Pieces pieces) noexcept:
    """How far apart two calculations of one breakpoint may come out.

    A product such as start + i * step is off by a few units of the largest parameter.
    A running sum gains an error with each step.
    """
    cdef double start = pieces.curves.breaks[0]
    cdef double end = pieces.curves.breaks[pieces.segments]
    return 4 * DBL_EPSILON * max(fabs(start), fabs(end)) + (
        min(pieces.segments, SUMMED_BREAKS) * DBL_EPSILON * (end - start)
    )


cdef inline bint is_sliver(
    double gap, double rounding, double room, Py_ssize_t degree
) noexcept:
    """Whether a gap is rounding, and small beside the segments of width `room` next to
    it."""
    return gap <= rounding and gap * SLIVER_PARTS * (degree + 1) <= room


cpdef Pieces rebreak(Pieces pieces, cnp.ndarray breaks):
    """The same curves on new segments. Each continues the old one that holds most of
    it. What overflows is left not finite."""
    cdef const double* new = <const double*>breaks.data
    cdef const double* old = pieces.curves.breaks
    cdef Pieces lowest, result
    if breaks.shape[0] == pieces.segments + 1 and (
        memcmp(old, new, breaks.shape[0] * sizeof(double)) == 0
    ):
        return pieces
    if pieces.curves.weights != NULL or (
        old[0] <= new[0] and new[breaks.shape[0] - 1] <= old[pieces.segments]
    ):
        return parts_on(pieces, breaks)
    lowest = in_true_degree(pieces)
    result = parts_on(lowest, breaks)
    if lowest is pieces:
        return result
    points = elevate_columns(result.points, pieces.degree - lowest.degree)
    return pieces_from(points, None, breaks)


cdef Pieces parts_on(Pieces pieces, cnp.ndarray breaks):
    cdef Py_ssize_t n = pieces.degree, members = pieces.members, dim = pieces.dim
    cdef bint is_rational = pieces.curves.weights != NULL
    cdef Pieces result = empty_pieces(n, members, dim, is_rational, breaks)
    cdef const double* old = pieces.curves.breaks
    cdef const double* new = result.curves.breaks
    cdef Py_ssize_t size = (n + 1) * (dim + 1), last = pieces.segments - 1
    cdef Py_ssize_t i = 0, member, run
    cdef Py_ssize_t parent = segment_at(old, last + 1, new[0])
    cdef StoredSegment source = first_segment(pieces), target = first_segment(result)
    cdef StoredSegment own, out, spare
    cdef Interval whole, part
    cdef double* rooms[3]
    cdef Workspace work
    open_workspace(&work)
    try:
        for run in range(3):
            rooms[run] = take_doubles(&work, size)
        spare = StoredSegment(
            take_doubles(&work, (n + 1) * dim), take_doubles(&work, n + 1), n, dim, 1
        )
        while i < result.segments:
            part = Interval(new[i], new[i + 1])
            while parent < last and (
                old[parent + 1] - part.start < part.end - old[parent + 1]
            ):
                parent += 1
            whole = Interval(old[parent], old[parent + 1])
            if part.start == whole.start and part.end == whole.end:
                run = 1
                while i + run < result.segments and parent + run <= last and (
                    new[i + run + 1] == old[parent + run + 1]
                ):
                    run += 1
                spend(&work, run * members * size)
                copy_segments(
                    moved(target, i * members), moved(source, parent * members),
                    run * members,
                )
                i, parent = i + run, parent + run - 1
                continue
            for member in range(members):
                own = moved(source, parent * members + member)
                out = moved(target, i * members + member)
                write_part(&work, out, own, whole, part, rooms)
                # Across a gap, the joint is the neighbour's own point, as it is in the
                # part on the other side.
                if part.start < whole.start and parent > 0:
                    write_part(
                        &work, spare, moved(own, -members),
                        Interval(old[parent - 1], whole.start),
                        Interval(old[parent - 1], part.start), rooms,
                    )
                    take_joint(out, own, 0, spare, moved(own, -members))
                if part.end > whole.end and parent < last:
                    write_part(
                        &work, spare, moved(own, members),
                        Interval(whole.end, old[parent + 2]),
                        Interval(part.end, old[parent + 2]), rooms,
                    )
                    take_joint(out, own, n, spare, moved(own, members))
            i += 1
    finally:
        close_workspace(&work)
    return result


cdef inline StoredSegment first_segment(Pieces p) noexcept nogil:
    return StoredSegment(
        <double*>p.curves.points, <double*>p.curves.weights, p.degree, p.dim,
        p.segments * p.members,
    )


cdef inline StoredSegment moved(StoredSegment net, Py_ssize_t curves) noexcept nogil:
    net.points += curves * net.dim
    if net.weights != NULL:
        net.weights += curves
    return net


cdef inline double* point_of(StoredSegment net, Py_ssize_t k) noexcept nogil:
    return net.points + k * net.count * net.dim


cdef void copy_segments(
    StoredSegment out, StoredSegment net, Py_ssize_t curves
) noexcept nogil:
    cdef Py_ssize_t k, size = curves * sizeof(double)
    for k in range(net.degree + 1):
        memcpy(point_of(out, k), point_of(net, k), size * net.dim)
        if net.weights != NULL:
            memcpy(out.weights + k * out.count, net.weights + k * net.count, size)


cdef void gather_net(double* curve, StoredSegment net) noexcept nogil:
    """A rational segment as `part_of` takes it: its points, then its weights."""
    cdef Py_ssize_t k, x
    for k in range(net.degree + 1):
        for x in range(net.dim):
            curve[k * net.dim + x] = point_of(net, k)[x]
        curve[(net.degree + 1) * net.dim + k] = net.weights[k * net.count]


cdef void scatter_net(StoredSegment net, const double* curve) noexcept nogil:
    cdef Py_ssize_t k, x
    for k in range(net.degree + 1):
        for x in range(net.dim):
            point_of(net, k)[x] = curve[k * net.dim + x]
        net.weights[k * net.count] = curve[(net.degree + 1) * net.dim + k]


cdef void take_joint(
    StoredSegment part, StoredSegment whole, Py_ssize_t k,
    StoredSegment neighbours_part, StoredSegment neighbour,
) noexcept nogil:
    """Copy end point k from the neighbour's part, where the two segments meet."""
    cdef Py_ssize_t x, other = whole.degree - k
    for x in range(whole.dim):
        if point_of(whole, k)[x] == point_of(neighbour, other)[x]:
            point_of(part, k)[x] = point_of(neighbours_part, other)[x]


cdef int write_part(
    Workspace* work, StoredSegment out, StoredSegment net, Interval whole,
    Interval part, double** rooms,
) except -1 nogil:
    cdef Py_ssize_t n = net.degree, dim = net.dim, x
    cdef const double* result
    if net.weights == NULL:
        for x in range(dim):
            spend(work, 10.0 * (n + 2) * (n + 2))
            write_column(out, net, x, whole, part, rooms)
        return 0
    spend(work, (n + 2.0) * (n + 2) * (dim + 4))
    gather_net(rooms[0], net)
    result = part_of(cut_rational, rooms, n, dim, whole, part)
    if (part.start < whole.start or part.end > whole.end) and not are_positive(
        result + (n + 1) * dim, n + 1
    ):
        # A pole lies within rounding of the segment, which cannot be continued.
        part = Interval(max(part.start, whole.start), min(part.end, whole.end))
        gather_net(rooms[0], net)
        result = part_of(cut_rational, rooms, n, dim, whole, part)
    scatter_net(out, result)
    return 0


cdef void write_column(
    StoredSegment out, StoredSegment net, Py_ssize_t x, Interval whole, Interval part,
    double** rooms,
) noexcept nogil:
    """One coordinate of a polynomial's part."""
    cdef Py_ssize_t n = net.degree, stride = net.count * net.dim, k
    cdef int attempt, shift
    cdef const double* result
    # Outside the domain the coefficients grow, and may need more room above.
    for attempt in range(2):
        shift = read_column(
            rooms[0], net.points + x, stride, n, 0 if attempt else COLUMN_BITS
        )
        result = part_of(cut_polynomial, rooms, n, 1, whole, part)
        if are_finite(result, n + 1):
            break
    else:
        # An error-free product overflows at 2^996, before a plain one does.
        for k in range(n + 1):
            rooms[0][k] = point_of(net, k)[x]
        result, shift = part_of(cut_in_doubles, rooms, n, 1, whole, part), 0
    unscale(out.points + x, out.count * out.dim, result, n, shift)
    # An end that the scaling took below the range of a double is still kept.
    if part.start == whole.start:
        out.points[x] = net.points[x]
    if part.end == whole.end:
        point_of(out, n)[x] = point_of(net, n)[x]


cdef void cut_polynomial(
    double* left, double* right, Py_ssize_t n, Py_ssize_t dim, Interval whole, double t
) noexcept nogil:
    cut_precisely(
        PreciseRow(left, left + n + 1, n), PreciseRow(right, right + n + 1, n), whole, t
    )


cdef void cut_in_doubles(
    double* left, double* right, Py_ssize_t n, Py_ssize_t dim, Interval whole, double t
) noexcept nogil:
    cdef double width = whole.end - whole.start
    split(right, left, n, dim, (t - whole.start) / width, (whole.end - t) / width)


cdef void cut_rational(
    double* left, double* right, Py_ssize_t n, Py_ssize_t dim, Interval whole, double t
) noexcept nogil:
    cdef double width = whole.end - whole.start
    split_net(
        right, left, n, dim, True, (t - whole.start) / width, (whole.end - t) / width
    )
