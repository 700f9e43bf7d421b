# A segment cut into cells on which its offset holds no surprises, and samples of it.
#
# The offset at the distance d is Q = P + d N. It is only as smooth as the direction of
# the hodograph H, which swings round wherever H comes near zero. So the segment is
# halved until H is nearly constant on each cell. The cells crowd round tight bends, and
# a few samples of each then see all that the offset does. Each cell keeps its own
# control points, so that samples are accurate however narrow it is.
#
# Where H vanishes, the curve halts. A halt at an end, as a doubled control point makes,
# is divided out of H. At one inside, the segment is cut in two, so that each part has
# the exact limit of the tangent there.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy

from bernstein._core.stack cimport Stack, item_at, peek, pop, push, stack_of
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.plane cimport (
    PlaneVector, cross, dot, largest_coordinate, modulus, normalised, plane_vector,
)
from bernstein._core.toolkit.rounding cimport (
    POINT_ROUNDINGS, find_hodograph_noise, settle_halts,
)
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.subdivision cimport split
from bernstein._core.toolkit.values cimport value_and_slope, value_at
from bernstein._core.workspace cimport Workspace, spend, take_doubles
from bernstein._geometry.offset.tuning cimport FAINT_SHARE


cdef enum CellKind:
    UNRULY  # to be halved
    MOVING
    HALTED  # so slow that rounding has taken all the digits of its direction


cdef struct OffsetCell:
    # In memory, its rows (w x, w y, w) follow it, and then its rows (H_x, H_y, noise),
    # where the noise bounds what rounding the control points does to H.
    double before, width, after  # three parts of the segment's parameter interval
    double gain  # the factor that the rows of H have been divided by
    # Progress is the length of the curve plus |d| times the angle it has turned by. It
    # bounds the length of the offset, and does not stop at the offset's cusps.
    double progress, extent  # at the cell's start, and within the cell
    CellKind kind


cdef struct CellTable:
    double distance, tolerance, scale  # lengths are the user's times `scale`
    UnitSegment loaded
    double shrink, grain  # its unit, scaled, and its rounding in that unit
    double* whole  # its rows, laid out as those of a cell
    double* room
    PlaneVector origin
    # The errors of the rows of H as a share of their noise, as far as it is known, and
    # the most that they move the offset at a halt.
    double error_share, doubt
    # On the part between two halts, H is t^leading (1 - t)^trailing times a polynomial
    # of `direction_degree`.
    Py_ssize_t leading, trailing, direction_degree
    Stack cells, waiting  # of OffsetCell


cdef struct OffsetSample:
    PlaneVector source, point  # P and Q, from the table's origin
    PlaneVector tangent  # of P, of unit length
    double progress, t
    # dQ/dt = speed * tangent. It changes sign at a cusp of the offset.
    double speed
    double progress_rate  # per unit of t


cdef inline int reserve_cells(
    Workspace* work, CellTable* table, const Curves* curves
) except -1 nogil:
    reserve_segment(work, &table.loaded, curves)
    cdef Py_ssize_t rows = curves.degree + table.loaded.hodograph_degree + 2
    table.whole = take_doubles(work, 3 * rows)
    table.room, table.doubt = take_doubles(work, 3 * rows), 0
    table.cells = stack_of(work, sizeof(OffsetCell) + 3 * rows * sizeof(double))
    table.waiting = table.cells
    return 0


cdef inline OffsetCell* cell_at(const CellTable* table, Py_ssize_t i) noexcept nogil:
    return <OffsetCell*>item_at(&table.cells, i)


cdef inline double* position_rows(const OffsetCell* cell) noexcept nogil:
    return <double*>(cell + 1)


cdef inline double* direction_rows(
    const CellTable* table, const OffsetCell* cell
) noexcept nogil:
    return position_rows(cell) + 3 * (table.loaded.degree + 1)


cdef inline PlaneVector row_vector(const double* rows, Py_ssize_t j) noexcept nogil:
    return plane_vector(rows[3 * j], rows[3 * j + 1])


cdef inline int cut_into_cells(
    Workspace* work, CellTable* table, double low, double high
) except -1 nogil:
    """Fill the table with a part of the loaded segment, and return whether a cell has
    halted. A part that is only a point has no cells."""
    cdef Py_ssize_t n = table.loaded.degree
    cdef bint has_halted = False
    cdef OffsetCell* cell
    cdef OffsetCell* left
    cdef double progress = 0
    table.cells.count = 0
    if not load_first_cell(table, low, high, <OffsetCell*>push(&table.waiting)):
        pop(&table.waiting)
    while table.waiting.count:
        cell = <OffsetCell*>peek(&table.waiting, 0)
        classify_cell(table, cell)
        spend(work, 50 * (n + 2) * (n + 2))
        if cell.kind != UNRULY:
            cell.progress, cell.extent = progress, chord_length(table, cell)
            cell.extent += fabs(table.distance) * turn_within(table, cell)
            progress += cell.extent
            has_halted |= cell.kind == HALTED
            memcpy(push(&table.cells), pop(&table.waiting), table.cells.item_size)
            continue
        left = <OffsetCell*>push(&table.waiting)
        cell = <OffsetCell*>peek(&table.waiting, 1)
        cell.width /= 2
        left[0] = cell[0]
        left.after += cell.width
        cell.before += cell.width
        split(position_rows(cell), position_rows(left), n, 3, 0.5, 0.5)
        split(
            direction_rows(table, cell), direction_rows(table, left),
            table.direction_degree, 3, 0.5, 0.5,
        )
    return has_halted


cdef inline void load_rows(
    CellTable* table, const Curves* curves, Py_ssize_t segment, double rounding
) noexcept nogil:
    cdef UnitSegment* s = &table.loaded
    cdef Py_ssize_t n = s.degree, j, x
    cdef double* rows = table.whole
    cdef double* noise = table.room + n + 1
    load_segment(s, curves, segment, 0)
    table.origin = plane_vector(s.origin[0] * table.scale, s.origin[1] * table.scale)
    table.shrink, table.grain = s.unit * table.scale, rounding * s.inverse_unit
    cdef double moved = settle_halts(s, curves, segment, rounding)
    table.error_share = max(moved / table.grain, 1.0 / POINT_ROUNDINGS) if moved else 0
    table.doubt = max(table.doubt, moved * table.shrink)
    find_hodograph(s)
    find_hodograph_noise(s, rounding, table.room, noise)
    for j in range(n + 1):
        rows[3 * j + 2] = 1 if s.weights == NULL else s.weights[j]
        for x in range(2):
            rows[3 * j + x] = s.points[2 * j + x] * table.shrink * rows[3 * j + 2]
    rows += 3 * (n + 1)
    for j in range(s.hodograph_degree + 1):
        rows[3 * j], rows[3 * j + 1] = s.hodograph[2 * j], s.hodograph[2 * j + 1]
        rows[3 * j + 2] = noise[j]


cdef inline void keep_part(
    double* rows, Py_ssize_t degree, double low, double high, double* room
) noexcept nogil:
    if high < 1:
        memcpy(room, rows, 3 * (degree + 1) * sizeof(double))
        split(room, rows, degree, 3, high, 1 - high)
    if low > 0:
        split(rows, room, degree, 3, low / high, (high - low) / high)


cdef inline bint load_first_cell(
    CellTable* table, double low, double high, OffsetCell* cell
) noexcept nogil:
    """The part between two halts or ends. False if it is only a point."""
    cdef Py_ssize_t n = table.loaded.degree, m = table.loaded.hodograph_degree, j, x
    cdef double* rows = direction_rows(table, cell)
    memcpy(position_rows(cell), table.whole, 3 * (n + m + 2) * sizeof(double))
    keep_part(position_rows(cell), n, low, high, table.room)
    keep_part(rows, m, low, high, table.room)
    table.leading = table.trailing = 0
    while m >= 0 and (is_noise(rows, 0) or (low > 0 and not table.leading)):
        for j in range(m):
            for x in range(3):
                rows[3 * j + x] = rows[3 * j + 3 + x] * m / (j + 1)
        m, table.leading = m - 1, table.leading + 1
    while m > 0 and (is_noise(rows, m) or (high < 1 and not table.trailing)):
        for j in range(m):
            for x in range(3):
                rows[3 * j + x] *= <double>m / (m - j)
        m, table.trailing = m - 1, table.trailing + 1
    table.direction_degree = m
    cell.before, cell.width, cell.after = 0, 1, 0
    cell.gain = table.shrink * (high - low)
    if m >= 0 and table.leading:
        include_doubt(table, rows, 0)
    if m >= 0 and table.trailing:
        include_doubt(table, rows, m)
    return m >= 0


cdef inline void include_doubt(
    CellTable* table, const double* rows, Py_ssize_t j
) noexcept nogil:
    """That of the limit of the tangent at a halt, which is row j."""
    cdef double angle = table.error_share * rows[3 * j + 2]
    angle /= modulus(row_vector(rows, j))
    table.doubt = max(table.doubt, fabs(table.distance) * min(angle, 1))


cdef inline bint is_noise(const double* rows, Py_ssize_t j) noexcept nogil:
    return largest_coordinate(row_vector(rows, j)) <= rows[3 * j + 2]


cdef inline void classify_cell(const CellTable* table, OffsetCell* cell) noexcept nogil:
    """Set its kind, and scale its rows of H to a size of 1."""
    cdef Py_ssize_t m = table.direction_degree, j
    cdef double* rows = direction_rows(table, cell)
    cdef double size = 0, signal = 0, length
    for j in range(m + 1):
        length = largest_coordinate(row_vector(rows, j))
        size, signal = max(size, length), max(signal, length / rows[3 * j + 2])
    if not signal > 1:
        cell.kind = HALTED
        return
    cell.gain *= size
    for j in range(3 * (m + 1)):
        rows[j] /= size
    cell.kind = UNRULY
    if has_even_weights(table, cell) and has_even_direction(table, rows):
        cell.kind = UNRULY if hides_bend(table, cell) else MOVING


cdef inline bint hides_bend(
    const CellTable* table, const OffsetCell* cell
) noexcept nogil:
    """At a halt the curvature has no bound, although the rows of H look tame. So cells
    crowd there too, until the last one is too faint or moves mostly by turning."""
    if not (table.leading and cell.before == 0 or table.trailing and cell.after == 0):
        return False
    cdef double length = chord_length(table, cell), angle = turn_within(table, cell)
    return length > fabs(table.distance) * angle and (
        length * angle > FAINT_SHARE * table.tolerance
    )


cdef inline bint has_even_weights(
    const CellTable* table, const OffsetCell* cell
) noexcept nogil:
    cdef double least = INFINITY, most = 0
    cdef Py_ssize_t j
    for j in range(table.loaded.degree + 1):
        least = min(least, position_rows(cell)[3 * j + 2])
        most = max(most, position_rows(cell)[3 * j + 2])
    return most <= 2 * least


cdef inline bint has_even_direction(
    const CellTable* table, const double* rows
) noexcept nogil:
    """Whether H stays within half its length of its mean, and has no ripples.

    A ripple shows as a second derivative above the first. One too faint to move the
    offset visibly does not count, and a quadratic H has none.
    """
    cdef Py_ssize_t m = table.direction_degree, j
    cdef PlaneVector mean = 0.5 * (row_vector(rows, 0) + row_vector(rows, m)), step
    cdef double first = 0, second = 0, noise = 0
    for j in range(m + 1):
        step = row_vector(rows, j) - mean
        if 4 * dot(step, step) > dot(mean, mean):
            return False
        noise = max(noise, rows[3 * j + 2])
    if m <= 2:
        return True
    for j in range(1, m):
        step = row_vector(rows, j) - row_vector(rows, j - 1)
        first = max(first, largest_coordinate(step))
        step -= row_vector(rows, j + 1) - row_vector(rows, j)
        second = max(second, largest_coordinate(step))
    cdef double reach = table.shrink + fabs(table.distance)
    cdef double faint = FAINT_SHARE * table.tolerance / reach
    return (m - 1) * second <= 2 * first + faint / m + m * (noise + 4 * DBL_EPSILON)


cdef inline double turn_within(
    const CellTable* table, const OffsetCell* cell
) noexcept nogil:
    """The angle, estimated from the control points."""
    cdef const double* rows = direction_rows(table, cell)
    cdef PlaneVector a, b
    cdef double angle = 0
    cdef Py_ssize_t j
    if cell.kind != HALTED:
        for j in range(table.direction_degree):
            a, b = row_vector(rows, j), row_vector(rows, j + 1)
            angle += fabs(cross(a, b)) / sqrt(dot(a, a) * dot(b, b))
    return angle


cdef inline double chord_length(
    const CellTable* table, const OffsetCell* cell
) noexcept nogil:
    cdef const double* first = position_rows(cell)
    cdef const double* last = first + 3 * table.loaded.degree
    return modulus(
        row_vector(last, 0) * (1 / last[2]) - row_vector(first, 0) * (1 / first[2])
    )


cdef inline double pace(
    const CellTable* table, const OffsetCell* cell, double u
) noexcept nogil:
    """The factors of dP/dt that the rows of H and the gain leave out."""
    cdef double factor = 1
    if table.loaded.weights != NULL:
        factor = 1 / value_at(position_rows(cell) + 2, 3, table.loaded.degree, u)
        factor *= factor
    for _ in range(table.leading):
        factor *= cell.before + u * cell.width
    for _ in range(table.trailing):
        factor *= cell.after + (1 - u) * cell.width
    return factor


cdef inline OffsetSample sample_cell(
    const CellTable* table, const OffsetCell* cell, double u
) noexcept nogil:
    """At u in [0, 1] of the cell."""
    cdef Py_ssize_t n = table.loaded.degree, m = table.direction_degree
    cdef const double* rows = position_rows(cell)
    cdef OffsetSample sample
    cdef double x = value_at(rows, 3, n, u), y = value_at(rows + 1, 3, n, u)
    cdef double weight, x_slope, y_slope
    if table.loaded.weights != NULL:
        weight = value_at(rows + 2, 3, n, u)
        x, y = x / weight, y / weight
    sample.source = plane_vector(x, y)
    rows = direction_rows(table, cell)
    cdef PlaneVector direction = plane_vector(
        value_and_slope(rows, 3, m, u, &x_slope),
        value_and_slope(rows + 1, 3, m, u, &y_slope),
    )
    cdef double length = modulus(direction)
    sample.tangent = normalised(direction)
    sample.point = sample.source + plane_vector(
        -table.distance * sample.tangent.imag, table.distance * sample.tangent.real
    )
    # With the angle θ of the tangent, dQ/dt = (|dP/dt| - d dθ/dt) * tangent.
    cdef double own = cell.gain * length * pace(table, cell, u)
    cdef double swing = table.distance * cross(
        sample.tangent, plane_vector(x_slope, y_slope)
    ) / (length * cell.width)
    sample.speed, sample.progress_rate = own - swing, own + fabs(swing)
    sample.progress = cell.progress + u * cell.extent
    sample.t = cell.before + u * cell.width
    return sample


cdef inline double blur_at(
    const CellTable* table, const OffsetCell* cell, double u
) noexcept nogil:
    """The angle by which rounding may have turned the tangent."""
    return 4 * value_at(direction_rows(table, cell) + 2, 3, table.direction_degree, u)


cdef struct CellRun:
    # Consecutive cells between two halts, on which the tangent is continuous.
    const CellTable* table
    Py_ssize_t first, last
    OffsetSample start, end


cdef inline Py_ssize_t cell_of(const CellRun* run, double progress) noexcept nogil:
    cdef Py_ssize_t low = run.first, high = run.last, middle
    while low < high:
        middle = (low + high + 1) >> 1
        if cell_at(run.table, middle).progress <= progress:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline OffsetSample sample_run(const CellRun* run, double progress) noexcept nogil:
    cdef const OffsetCell* cell = cell_at(run.table, cell_of(run, progress))
    cdef double u = progress - cell.progress
    return sample_cell(run.table, cell, u / cell.extent if u < cell.extent else 1)
