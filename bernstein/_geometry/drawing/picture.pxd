# A polyline that looks like a curve, on linear and on logarithmic axes.
#
# A chord is cut in three until, on each axis by itself, the curve at its thirds is near
# the chord at its thirds. Then the chord is right however the axes are stretched. A
# curve in one dimension gets its parameter as a first coordinate.

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, NAN, fabs, log

from bernstein._core.toolkit.scalar_value cimport value_at
from bernstein._core.toolkit.segment cimport (
    CurveArrays, control_point, exponent_above, power_of_two,
)
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, empty_array, extend, spend, take_doubles,
)
from bernstein._geometry.closure cimport gap_after, widest_joint


cdef enum:
    # Parts of an axis: a quarter of a dot, on a drawing of 15 cm at 600 dots an inch.
    RESOLVED_PARTS = 15_000
    # On axes that bend straight lines in other ways, chords are simply kept short.
    SHORT_CHORDS = 2_000
    MOST_CUTS = 34  # 3^-34 is rounding
    # A logarithmic axis never reaches zero. The curve is followed towards it for 3^-8
    # of a first chord, which is about the resolution.
    CUTS_TOWARDS_ZERO = 8


cdef struct PictureVertex:
    double u, rest  # rest is 1 - u, so that both ends of a segment are resolved alike
    double coordinates[3]  # times the scale of their axis


cdef struct PictureAxis:
    double scale  # a power of two that brings the coordinate below 4
    double low, high, least_size  # of the first samples; the last is above zero
    double slack, log_slack  # the latter is 0 if the axis need not suit logarithms
    double longest


cdef struct Picture:
    const CurveArrays* curves
    Py_ssize_t dim, segment
    PictureAxis axes[3]
    # The loaded segment, as rows of each coordinate times the weight, the sizes of
    # those, and the weight.
    double* rows
    GrowingArray vertices


cdef inline int draw_picture(
    Workspace* work, Picture* picture, const CurveArrays* curves, const double* seeds,
    Py_ssize_t seed_count, bint is_warped,
) except -1 nogil:
    """Fill `vertices`, with a row of NaN at each gap. `seeds` are rows (u, 1 - u)."""
    cdef double widest = widest_joint(curves, 0)
    cdef PictureVertex start, end
    cdef Py_ssize_t segment, i, x
    picture.curves, picture.dim = curves, max(curves.dim, 2)
    picture.rows = take_doubles(work, (curves.degree + 1) * (2 * curves.dim + 1))
    picture.vertices = empty_array()
    set_scales(picture)
    find_ranges(work, picture, seeds, seed_count)
    for x in range(picture.dim):
        set_slack(&picture.axes[x], is_warped)
    for segment in range(curves.segments):
        load_rows(picture, segment)
        end = vertex_at(picture, 0, 1)
        if segment == 0:
            add_vertex(work, picture, &end)
        elif gap_after(curves, segment - 1, 0) > widest:
            for _ in range(picture.dim):
                extend(work, &picture.vertices, 1)[0] = NAN
            add_vertex(work, picture, &end)
        for i in range(1, seed_count):
            start, end = end, vertex_at(picture, seeds[2 * i], seeds[2 * i + 1])
            add_chords(work, picture, &start, &end, 0)
    return 0


cdef inline void set_scales(Picture* picture) noexcept nogil:
    cdef const CurveArrays* curves = picture.curves
    cdef Py_ssize_t first = picture.dim - curves.dim, i, x
    cdef double size = max(fabs(curves.breaks[0]), fabs(curves.breaks[curves.segments]))
    for x in range(picture.dim):
        if x >= first:
            size = 0
            for i in range((curves.degree + 1) * curves.segments):
                size = max(size, fabs(curves.points[i * curves.dim + x - first]))
        picture.axes[x].scale = power_of_two(-exponent_above(size))


cdef inline int find_ranges(
    Workspace* work, Picture* picture, const double* seeds, Py_ssize_t seed_count
) except -1 nogil:
    """The range of each axis. Too small a range would only make the picture finer."""
    cdef PictureVertex vertex
    cdef PictureAxis* axis
    cdef Py_ssize_t segment, i, x
    cdef double u, rest, value
    for x in range(picture.dim):
        axis = &picture.axes[x]
        axis.low, axis.high, axis.least_size = INFINITY, -INFINITY, INFINITY
    for segment in range(picture.curves.segments):
        load_rows(picture, segment)
        # Few seeds alone could all miss the bulge of a segment.
        for i in range(seed_count + 2):
            u = seeds[2 * i] if i < seed_count else (i - seed_count + 1) / 3.0
            rest = seeds[2 * i + 1] if i < seed_count else 1 - u
            vertex = vertex_at(picture, u, rest)
            spend(work, 10 * (picture.curves.degree + 1))
            for x in range(picture.dim):
                axis, value = &picture.axes[x], vertex.coordinates[x]
                axis.low, axis.high = min(axis.low, value), max(axis.high, value)
                if value != 0:
                    axis.least_size = min(axis.least_size, fabs(value))
    return 0


cdef inline void set_slack(PictureAxis* axis, bint is_warped) noexcept nogil:
    """An axis without negative values may be made logarithmic later."""
    cdef double width = axis.high - axis.low, size = max(-axis.low, axis.high)
    axis.slack = width / RESOLVED_PARTS
    axis.longest = width / SHORT_CHORDS if is_warped else INFINITY
    axis.log_slack = 0
    if size > 0 and (is_warped or axis.low >= 0):
        # A curve that reaches zero spans at least a few decades.
        width = max(log(size) - log(axis.least_size), 5 if axis.low <= 0 else 0)
        axis.log_slack = width / RESOLVED_PARTS + 64 * DBL_EPSILON


cdef inline void load_rows(Picture* picture, Py_ssize_t segment) noexcept nogil:
    cdef const CurveArrays* curves = picture.curves
    cdef Py_ssize_t d = curves.dim, j, x
    cdef double weight = 1, scale = 1
    cdef double* row
    picture.segment = segment
    if curves.weights != NULL:
        scale = power_of_two(-exponent_above(curves.weights[segment]))
    for j in range(curves.degree + 1):
        row = picture.rows + j * (2 * d + 1)
        if curves.weights != NULL:
            weight = curves.weights[j * curves.segments + segment] * scale
        for x in range(d):
            row[x] = weight * (
                control_point(curves, j, segment, 0)[x]
                * picture.axes[picture.dim - d + x].scale
            )
            row[d + x] = fabs(row[x])
        row[2 * d] = weight


cdef inline double column_at(
    const Picture* picture, Py_ssize_t column, double u, double rest
) noexcept nogil:
    cdef Py_ssize_t n = picture.curves.degree, step = 2 * picture.curves.dim + 1
    cdef const double* first = picture.rows + column
    if rest < u:
        first, step, u = first + n * step, -step, rest
    return value_at(first, step, n, u)


cdef inline PictureVertex vertex_at(
    Picture* picture, double u, double rest
) noexcept nogil:
    cdef const CurveArrays* curves = picture.curves
    cdef const double* ends = curves.breaks + picture.segment
    cdef PictureVertex vertex
    cdef double weight = 1
    cdef Py_ssize_t x
    vertex.u, vertex.rest = u, rest
    vertex.coordinates[0] = (rest * ends[0] + u * ends[1]) * picture.axes[0].scale
    if curves.weights != NULL:
        weight = column_at(picture, 2 * curves.dim, u, rest)
    for x in range(curves.dim):
        vertex.coordinates[picture.dim - curves.dim + x] = (
            column_at(picture, x, u, rest) / weight
        )
    return vertex


cdef inline int add_vertex(
    Workspace* work, Picture* picture, PictureVertex* vertex
) except -1 nogil:
    cdef double* row = extend(work, &picture.vertices, picture.dim)
    cdef Py_ssize_t x
    for x in range(picture.dim):
        row[x] = vertex.coordinates[x] / picture.axes[x].scale
    return 0


cdef inline int add_chords(
    Workspace* work, Picture* picture, PictureVertex* start, PictureVertex* end,
    int cuts,
) except -1 nogil:
    """Add the vertices after `start`, up to `end`."""
    cdef PictureVertex four[4]
    cdef bint strays = False
    cdef Py_ssize_t i, x
    four[0], four[3] = start[0], end[0]
    for i in range(1, 3):
        four[i] = vertex_at(
            picture, ((3 - i) * start.u + i * end.u) / 3,
            ((3 - i) * start.rest + i * end.rest) / 3,
        )
    spend(work, 100 + 20 * picture.curves.degree)
    for x in range(picture.dim):
        strays = strays or strays_on_axis(picture, four, x, cuts)
    if not strays or cuts == MOST_CUTS:
        return add_vertex(work, picture, end)
    for i in range(3):
        add_chords(work, picture, &four[i], &four[i + 1], cuts + 1)
    return 0


cdef inline bint strays_on_axis(
    Picture* picture, PictureVertex* four, Py_ssize_t x, int cuts
) noexcept nogil:
    cdef const PictureAxis* axis = &picture.axes[x]
    cdef double v[4]
    cdef Py_ssize_t i
    for i in range(4):
        v[i] = four[i].coordinates[x]
    cdef double low = min(v[0], v[1], v[2], v[3]), high = max(v[0], v[1], v[2], v[3])
    cdef double miss = miss_at_thirds(v), seen = high - low
    if not (miss > axis.slack or seen > axis.longest):
        if axis.log_slack == 0:
            return False
        if low <= 0 <= high:
            return cuts < CUTS_TOWARDS_ZERO and low < high
        for i in range(4):
            v[i] = log(fabs(v[i]))
        if not miss_at_thirds(v) > axis.log_slack:
            return False
    elif miss > axis.slack:
        seen = miss
    return seen > noise_of(picture, &four[1], x)


cdef inline double miss_at_thirds(const double* v) noexcept nogil:
    return max(fabs(3 * v[1] - 2 * v[0] - v[3]), fabs(3 * v[2] - v[0] - 2 * v[3])) / 3


cdef inline double noise_of(
    Picture* picture, PictureVertex* vertex, Py_ssize_t x
) noexcept nogil:
    """The rounding of a coordinate there, which no number of chords would resolve."""
    cdef Py_ssize_t d = picture.curves.dim, column = x - (picture.dim - d)
    cdef double size = fabs(vertex.coordinates[x])
    if column >= 0:
        size = fabs(column_at(picture, d + column, vertex.u, vertex.rest))
        size /= column_at(picture, 2 * d, vertex.u, vertex.rest)
    return 8 * (picture.curves.degree + 1) * DBL_EPSILON * size + DBL_MIN
