# The points to be fitted: their corners, and the shape they suggest between them.
#
# Gap i runs from point i - 1 to point i. An angle θ is held as 2 sin(θ / 2), the
# distance between two unit vectors, which is θ itself where precision matters.

from libc.math cimport sqrt

from bernstein._core.numbers.exponents cimport scaled_difference
from bernstein._core.toolkit.vectors cimport squared_distance
from bernstein._core.workspace cimport (
    Workspace, spend, take, take_doubles, take_indices,
)
from bernstein._fitting.cubics.tuning cimport (
    ARCH_ALLOWANCE, ARCH_IMBALANCE, FAINTEST_HANDLE, NOISE_REACH, SHARP_TURN,
    SLIGHT_TURN,
)


cdef struct Polyline:
    # Point i is (given point source[i] - origin) * scale. A closed polyline ends with a
    # copy of its first point.
    double* points
    Py_ssize_t* source
    const double* origin
    double scale
    Py_ssize_t last, dim
    bint closed
    double tolerance
    double* gaps  # their lengths
    double* along  # the length up to each point
    double* turns  # the angle between the two gaps at each point
    char* is_corner


cdef struct Arch:
    # The angles between a gap and the path that its neighbours suggest, at its ends.
    double start, end


cdef inline const double* point_of(const Polyline* line, Py_ssize_t i) noexcept nogil:
    return line.points + i * line.dim


cdef inline Py_ssize_t neighbour(
    const Polyline* line, Py_ssize_t i, int side
) noexcept nogil:
    """The point before i (side -1) or after it (side 1); i itself at an open end."""
    if side < 0 and i == 0:
        return line.last - 1 if line.closed else 0
    if side > 0 and i == line.last:
        return 1 if line.closed else i
    return i + side


cdef inline double gap_beside(
    const Polyline* line, Py_ssize_t i, int side
) noexcept nogil:
    if side > 0:
        return line.gaps[neighbour(line, i, 1)]
    return line.gaps[i if i else line.last]


cdef inline int reserve_polyline(
    Workspace* work, Polyline* line, Py_ssize_t count
) except -1 nogil:
    cdef Py_ssize_t room = count + 1
    line.points = take_doubles(work, room * line.dim)
    line.gaps, line.along = take_doubles(work, room), take_doubles(work, room)
    line.turns, line.source = take_doubles(work, room), take_indices(work, room)
    line.is_corner = <char*>take(work, room, sizeof(char))
    return 0


cdef inline int load_polyline(
    Workspace* work, Polyline* line, const double* given, Py_ssize_t count,
    Py_ssize_t first, double repeat,
) except -1 nogil:
    """Take the points from `first` on, but for those within `repeat` of the one before.

    The last point is kept in any case, and replaces those that it repeats.
    """
    cdef Py_ssize_t dim = line.dim, size = 0, steps = count + line.closed, step, i, x
    cdef double* point
    cdef double gap = 0
    for step in range(steps):
        i = first + step - (count if first + step >= count else 0)
        while True:
            point = line.points + size * dim
            for x in range(dim):
                point[x] = scaled_difference(
                    given[i * dim + x], line.origin[x], line.scale
                )
            if size:
                gap = sqrt(squared_distance(point, point - dim, dim))
            if gap > repeat or step < steps - 1 or size <= 1:
                break
            size -= 1
        if size == 0 or gap > repeat:
            line.source[size], line.gaps[size] = i, gap
            line.along[size] = line.along[size - 1] + gap if size else 0
            size += 1
        spend(work, 4 * dim + 10)
    line.last = size - 1
    return 0


cdef inline double angle_at(
    const Polyline* line, Py_ssize_t before, Py_ssize_t i, Py_ssize_t after,
    double before_length, double after_length,
) noexcept nogil:
    cdef const double* a = point_of(line, before)
    cdef const double* b = point_of(line, i)
    cdef const double* c = point_of(line, after)
    cdef double total = 0, change
    cdef Py_ssize_t x
    for x in range(line.dim):
        change = (c[x] - b[x]) * before_length - (b[x] - a[x]) * after_length
        total += change * change
    return sqrt(total) / (before_length * after_length)


cdef inline Py_ssize_t beyond_noise(
    const Polyline* line, Py_ssize_t i, int side, double tolerances
) noexcept nogil:
    """The first point to this side that is so many tolerances away from point i.

    The steps grow, so that a crowd of points costs only its logarithm.
    """
    cdef double reach = tolerances * line.tolerance
    cdef Py_ssize_t steps = 1, j
    while True:
        j = i + side * steps
        if line.closed:
            j = (j + line.last) % line.last
        elif not 0 < j < line.last:
            return 0 if side < 0 else line.last
        if squared_distance(point_of(line, i), point_of(line, j), line.dim) >= reach**2:
            return j
        steps += 1 + steps // 4
        if line.closed and 2 * steps >= line.last:
            return j


cdef inline int find_corners(
    Workspace* work, Polyline* line, double angle
) except -1 nogil:
    """Fill in the turns, and mark those above `angle` that are not noise.

    Noise within the tolerance turns sharply too. So the turn must also show between
    points three tolerances away, and be the sharpest of those that are as near.
    """
    cdef Py_ssize_t last = line.last, dim = line.dim, latest = -1, i, before, after
    cdef double wide, sharpest = 0, reach = NOISE_REACH * line.tolerance, back, ahead
    for i in range(last + 1):
        line.is_corner[i], line.turns[i] = False, 0
        if not line.closed and (i == 0 or i == last):
            line.is_corner[i] = True
            continue
        line.turns[i] = angle_at(
            line, neighbour(line, i, -1), i, neighbour(line, i, 1),
            gap_beside(line, i, -1), gap_beside(line, i, 1),
        )
        spend(work, 4 * dim + 10)
        if line.turns[i] <= angle or i == last:
            continue
        before = beyond_noise(line, i, -1, NOISE_REACH)
        after = beyond_noise(line, i, 1, NOISE_REACH)
        back = sqrt(squared_distance(point_of(line, before), point_of(line, i), dim))
        ahead = sqrt(squared_distance(point_of(line, after), point_of(line, i), dim))
        spend(work, 100 * dim)
        if min(back, ahead) <= line.tolerance:
            continue
        wide = angle_at(line, before, i, after, back, ahead)
        if wide <= angle:
            continue
        if before < latest < i and reach**2 > squared_distance(
            point_of(line, latest), point_of(line, i), dim
        ):
            if wide <= sharpest:
                continue
            line.is_corner[latest] = False
        line.is_corner[i], latest, sharpest = True, i, wide
    line.is_corner[last] = line.is_corner[0]
    return 0


cdef inline bint turns_sharply(const Polyline* line, Py_ssize_t i) noexcept nogil:
    return line.is_corner[i] or line.turns[i] > SHARP_TURN


cdef inline double _share_of_turn(
    const Polyline* line, Py_ssize_t i, int side
) noexcept nogil:
    """How much of the turn at point i belongs to the gap on this side, or -1.

    On a circle, two gaps share it by their lengths. But where a long straight gap meets
    a finely sampled bend, the bend's own curvature accounts for all of it. A sharp turn
    says nothing about the path beside it.
    """
    cdef double turn = line.turns[i]
    if turns_sharply(line, i):
        return -1
    cdef double own = gap_beside(line, i, side), other = gap_beside(line, i, -side)
    cdef double share = turn * own / (own + other), claimed
    cdef Py_ssize_t j = neighbour(line, i, -side)
    if own > 2 * other and not line.is_corner[j]:
        claimed = line.turns[j] * other / (other + gap_beside(line, j, -side))
        share = min(share, 2 * max(turn - claimed, 0))
    return share


cdef inline Arch arch_of(const Polyline* line, Py_ssize_t gap) noexcept nogil:
    cdef double start = _share_of_turn(line, gap - 1, 1)
    cdef double end = _share_of_turn(line, gap, -1)
    if start < 0 or end < 0:  # both ends then go by the one that is known
        return Arch(max(start, end, 0), max(start, end, 0))
    return Arch(
        min(start, ARCH_IMBALANCE * end + SLIGHT_TURN),
        min(end, ARCH_IMBALANCE * start + SLIGHT_TURN),
    )


cdef inline double leeway_of(
    const Polyline* line, Py_ssize_t gap, Arch arch
) noexcept nogil:
    """How far the curve may be from this gap's chord.

    The arch is (start + end) / 8 of the chord high. The last term leaves room for the
    handle of a kink.
    """
    return line.tolerance + line.gaps[gap] * (
        ARCH_ALLOWANCE * (arch.start + arch.end) / 8 + FAINTEST_HANDLE
    )


cdef inline void arch_point(
    const Polyline* line, Py_ssize_t gap, Arch arch, double s, double* out
) noexcept nogil:
    """The point of the suggested path, a Hermite cubic, at the share s of a gap."""
    cdef const double* a = point_of(line, gap - 1)
    cdef const double* b = point_of(line, gap)
    cdef const double* far
    cdef const double* near
    cdef double length = line.gaps[gap], projection, across, height
    cdef double[2] shares = [(1 - s) * arch.start, s * arch.end]
    cdef Py_ssize_t dim = line.dim, x, i
    cdef int end
    for x in range(dim):
        out[x] = a[x] + s * (b[x] - a[x])
    for end in range(2):
        # The path leans away from the next point beyond a smooth end.
        i = gap - 1 + end
        if turns_sharply(line, i):
            i = gap - end
        near = point_of(line, i)
        far = point_of(line, neighbour(line, i, 1 if i == gap else -1))
        projection = 0
        for x in range(dim):
            projection += (far[x] - near[x]) * (b[x] - a[x])
        projection /= length * length
        across = 0
        for x in range(dim):
            across += (far[x] - near[x] - projection * (b[x] - a[x])) ** 2
        if across > 0 and shares[end] > 0:
            height = s * (1 - s) * shares[end] * length / sqrt(across)
            for x in range(dim):
                out[x] -= height * (far[x] - near[x] - projection * (b[x] - a[x]))


cdef inline Py_ssize_t gap_at(
    const Polyline* line, Py_ssize_t low, Py_ssize_t high, double along
) noexcept nogil:
    """The first of the points low..high that is at least this far along, or high."""
    cdef Py_ssize_t middle
    while low < high:
        middle = (low + high) // 2
        if line.along[middle] < along:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline double set_heading(
    double* unit, const double* start, const double* end, Py_ssize_t dim
) noexcept nogil:
    """The direction from one point to another, or zeros. Returns their distance."""
    cdef double length = sqrt(squared_distance(start, end, dim))
    cdef Py_ssize_t x
    for x in range(dim):
        unit[x] = (end[x] - start[x]) / length if length > 0 else 0
    return length
