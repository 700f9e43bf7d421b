"""A polyline that looks like a curve, on linear and on logarithmic axes.

A chord is cut in three until, on each axis by itself, the curve at its thirds is near
the chord at its thirds. Then the chord is right however the axes are stretched. A
curve in one dimension gets its parameter as a first coordinate.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, NAN, fabs, log

from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, pop, push, stack_of, stack_of_rows, to_ndarray
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.values cimport value_at
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)
from bernstein._geometry.closure cimport gap_after, widest_joint

cnp.import_array()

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


cdef struct Chord:
    PictureVertex start, end
    int cuts  # that have made it


cdef struct PictureAxis:
    double scale  # a power of two that brings the coordinate below 4
    double low, high, least_size  # of the first samples; the last is above zero
    double slack, log_slack  # the latter is 0 if the axis need not suit logarithms
    double longest


cdef struct Picture:
    const Curves* curves
    Py_ssize_t dim, segment
    PictureAxis axes[3]
    # The loaded segment, as rows of each coordinate times the weight, the sizes of
    # those, and the weight.
    double* rows
    Stack vertices  # of rows
    Stack waiting  # of Chord


cdef inline int draw_picture(
    Workspace* work, Picture* picture, const Curves* curves, const double* seeds,
    Py_ssize_t seed_count, bint is_warped,
) except -1 nogil:
    """Fill `vertices`, with a row of NaN at each gap. `seeds` are rows (u, 1 - u)."""
    cdef double widest = widest_joint(curves, 0)
    cdef Chord chord
    cdef double* row
    cdef Py_ssize_t segment, i, x
    picture.curves, picture.dim = curves, max(curves.dim, 2)
    picture.rows = take_doubles(work, (curves.degree + 1) * (2 * curves.dim + 1))
    picture.vertices = stack_of_rows(work, picture.dim)
    picture.waiting = stack_of(work, sizeof(Chord))
    set_scales(picture)
    find_ranges(work, picture, seeds, seed_count)
    for x in range(picture.dim):
        set_slack(&picture.axes[x], is_warped)
    for segment in range(curves.segments):
        load_rows(picture, segment)
        chord.end, chord.cuts = vertex_at(picture, 0, 1), 0
        if segment == 0:
            add_vertex(picture, &chord.end)
        elif gap_after(curves, segment - 1, 0) > widest:
            row = <double*>push(&picture.vertices)
            for x in range(picture.dim):
                row[x] = NAN
            add_vertex(picture, &chord.end)
        for i in range(1, seed_count):
            chord.start = chord.end
            chord.end = vertex_at(picture, seeds[2 * i], seeds[2 * i + 1])
            add_chords(work, picture, chord)
    return 0


cdef inline void set_scales(Picture* picture) noexcept nogil:
    cdef const Curves* curves = picture.curves
    cdef Py_ssize_t first = picture.dim - curves.dim, i, x
    cdef double size = max(fabs(curves.breaks[0]), fabs(curves.breaks[curves.segments]))
    for x in range(picture.dim):
        if x >= first:
            size = 0
            for i in range((curves.degree + 1) * curves.segments):
                size = max(size, fabs(curves.points[i * curves.dim + x - first]))
        picture.axes[x].scale = two_to(-exponent_above(size))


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
    cdef const Curves* curves = picture.curves
    cdef Py_ssize_t d = curves.dim, j, x
    cdef double weight = 1, scale = 1
    cdef double* row
    picture.segment = segment
    if curves.weights != NULL:
        scale = two_to(-exponent_above(curves.weights[segment]))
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
    cdef const Curves* curves = picture.curves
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


cdef inline int add_vertex(Picture* picture, PictureVertex* vertex) except -1 nogil:
    cdef double* row = <double*>push(&picture.vertices)
    cdef Py_ssize_t x
    for x in range(picture.dim):
        row[x] = vertex.coordinates[x] / picture.axes[x].scale
    return 0


cdef inline int add_chords(
    Workspace* work, Picture* picture, Chord chord
) except -1 nogil:
    """Add the vertices after the start of a chord, up to its end."""
    cdef PictureVertex four[4]
    cdef Chord* third
    cdef bint strays
    cdef Py_ssize_t i, x
    (<Chord*>push(&picture.waiting))[0] = chord
    while picture.waiting.count:
        chord, strays = (<Chord*>pop(&picture.waiting))[0], False
        four[0], four[3] = chord.start, chord.end
        for i in range(1, 3):
            four[i] = vertex_at(
                picture, ((3 - i) * chord.start.u + i * chord.end.u) / 3,
                ((3 - i) * chord.start.rest + i * chord.end.rest) / 3,
            )
        spend(work, 100 + 20 * picture.curves.degree)
        for x in range(picture.dim):
            strays = strays or strays_on_axis(picture, four, x, chord.cuts)
        if not strays or chord.cuts == MOST_CUTS:
            add_vertex(picture, &chord.end)
            continue
        for i in range(2, -1, -1):
            third = <Chord*>push(&picture.waiting)
            third.start, third.end, third.cuts = four[i], four[i + 1], chord.cuts + 1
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


def vertices_of(Pieces pieces not None, cnp.ndarray seeds not None, bint is_warped):
    """The vertices of a drawing of one curve, refined from contiguous rows (u, 1 - u).

    `is_warped` says that the axes are not linear.
    """
    cdef Curves curves = pieces.curves
    cdef Picture drawn
    cdef Workspace work
    open_workspace(&work)
    try:
        draw_picture(
            &work, &drawn, &curves, <const double*>seeds.data, seeds.shape[0], is_warped
        )
        return to_ndarray(&drawn.vertices, 2)
    finally:
        close_workspace(&work)
