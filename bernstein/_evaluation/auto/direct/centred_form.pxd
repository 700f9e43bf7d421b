# Evaluates the centred form of centred_table.pxd, from the parameters to the result in
# one pass through registers.

from bernstein._core.numbers.lane cimport (
    GROUP, LINE, WIDTH, any_sign, either, fetch_ahead, fma, lane, load, save,
    save_first, splat,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.auto.direct.centred_table cimport (
    LEFT, LEFT_ZEROS, ORIGIN, POWERS, RIGHT, RIGHT_ZEROS, centred_row,
)
from bernstein._evaluation.driver.output cimport column_start, interleave
from bernstein._evaluation.driver.structs cimport Chunk
from bernstein._evaluation.driver.tiles cimport TILE, WIDEST, tile_width


cdef enum:
    # Parameters at a time, where lanes run across the columns.
    ROWS = 3
    # In doubles: how far ahead parameters and results are asked for.
    # The processor's own prefetching does not keep up with so short a loop.
    AHEAD = 16 * LINE


cdef enum Variant:
    PLAIN
    WITH_ZEROS  # a factor t^a u^b was taken out of some column
    QUOTIENT  # the value of a rational curve
    SLOPE  # its first derivative


cdef struct CentredColumns:
    # A few adjacent columns of one order.
    const double* entries
    Py_ssize_t stride
    Py_ssize_t highest  # the degree of q
    Py_ssize_t weight  # how many columns further on w is, in a rational curve
    Py_ssize_t weight_degree
    double* inverses  # 1 / w for each parameter, which the value leaves to the slope
    bint has_inverses


cdef struct ChordLanes:
    # Spread over lanes once for all tiles.
    lane origin[WIDEST]
    lane left[WIDEST]
    lane right[WIDEST]


cdef inline void _store(
    double* out, Py_ssize_t out_stride, const lane* sums, Py_ssize_t width
) noexcept nogil:
    if width == 1 and out_stride == 1:
        save(out, sums[0])
    else:
        interleave(out, out_stride, NULL, sums, GROUP, width, WIDTH)


cdef inline void _invert_denominator(
    lane* w, const lane* centred, CentredColumns columns, Py_ssize_t vectors
) noexcept nogil:
    """1 / w, for a constant number of vectors."""
    cdef const double* lowest = columns.entries + POWERS * columns.stride
    cdef const double* entry = lowest + columns.weight_degree * columns.stride
    cdef Py_ssize_t g
    for g in range(vectors):
        w[g] = splat(entry[columns.weight])
    while entry != lowest:
        entry -= columns.stride
        for g in range(vectors):
            w[g] = fma(w[g], centred[g], splat(entry[columns.weight]))
    for g in range(vectors):
        w[g] = splat(1) / w[g]


cdef inline lane _tile(
    double* out, Py_ssize_t out_stride, const double* t, double* inverses,
    CentredColumns columns, const ChordLanes* chord, lane signs, Py_ssize_t width,
    Py_ssize_t vectors, Variant variant,
) noexcept nogil:
    """The last three must be constants. Adds the sign bits of t and 1 - t."""
    cdef lane sums[WIDEST * GROUP]
    cdef lane centred[GROUP]
    cdef lane w[GROUP]
    cdef lane own, rest, share
    cdef bint rational = variant == QUOTIENT
    cdef const double* ends = columns.entries
    cdef Py_ssize_t stride = columns.stride, g, x
    cdef const double* lowest = ends + POWERS * stride
    cdef const double* entry = lowest + columns.highest * stride
    for g in range(vectors):
        centred[g] = load(t + g * WIDTH) - 0.5
        for x in range(width):
            sums[x * GROUP + g] = splat(entry[x])
        if rational:
            w[g] = fma(
                splat(entry[stride + columns.weight]), centred[g],
                splat(entry[columns.weight]),
            )
    while entry != lowest:
        entry -= stride
        if rational:
            for g in range(vectors):
                w[g] = fma(w[g], centred[g], splat(entry[columns.weight]))
        for x in range(width):
            for g in range(vectors):
                sums[x * GROUP + g] = fma(
                    sums[x * GROUP + g], centred[g], splat(entry[x])
                )
    if variant == SLOPE and columns.has_inverses:
        for g in range(vectors):
            w[g] = load(inverses + g * WIDTH)
    elif variant == SLOPE:
        _invert_denominator(w, centred, columns, vectors)
    for g in range(vectors):
        own = load(t + g * WIDTH)
        rest = 1.0 - own
        if rational:
            w[g] = splat(1) / w[g]
            save(inverses + g * WIDTH, w[g])
        share = rest * w[g] if rational else rest
        signs = either(signs, either(own, rest))
        for x in range(width):
            sums[x * GROUP + g] = fma(
                own, fma(share, sums[x * GROUP + g], chord.right[x]),
                fma(rest, chord.left[x], chord.origin[x]),
            )
            if variant == SLOPE:
                sums[x * GROUP + g] = sums[x * GROUP + g] * (w[g] * w[g])
        if variant != WITH_ZEROS:  # at once, which frees the registers
            _store(out + g * WIDTH * out_stride, out_stride, sums + g, width)
    if variant == WITH_ZEROS:
        for x in range(width):
            for _ in range(<int>ends[LEFT_ZEROS * stride + x]):
                for g in range(vectors):
                    own = load(t + g * WIDTH)
                    sums[x * GROUP + g] = fma(sums[x * GROUP + g], own, splat(0))
            for _ in range(<int>ends[RIGHT_ZEROS * stride + x]):
                for g in range(vectors):
                    rest = 1.0 - load(t + g * WIDTH)
                    sums[x * GROUP + g] = fma(sums[x * GROUP + g], rest, splat(0))
        for g in range(vectors):
            _store(out + g * WIDTH * out_stride, out_stride, sums + g, width)
    return signs


cdef inline Py_ssize_t _first_aligned(
    const double* out, Py_ssize_t stride, Py_ssize_t step
) noexcept nogil:
    """The last parameter up to `step` whose results start at a multiple of a lane's
    size, if there is one. From there on no store straddles two cache lines."""
    cdef Py_ssize_t excess = <size_t>out // sizeof(double) % WIDTH
    # An odd stride is its own inverse modulo 8.
    return step - (excess * stride % WIDTH if stride % 2 else excess // 2)


cdef inline lane _tiles(
    double* out, Py_ssize_t out_stride, const double* t, Py_ssize_t size,
    CentredColumns columns, Py_ssize_t width, Variant variant,
) noexcept nogil:
    """At least TILE parameters. The first and the last tile may overlap others."""
    # As many as the registers hold, of which AVX-512 has twice the usual number.
    cdef Py_ssize_t fitting = max(GROUP + 1 - width - (variant == QUOTIENT), 2)
    cdef Py_ssize_t vectors = GROUP if WIDTH == 8 else fitting
    cdef Py_ssize_t step = vectors * WIDTH, last = size - step, at = 0, x
    cdef Py_ssize_t following = _first_aligned(out, out_stride, step)
    cdef lane signs = splat(0)
    cdef ChordLanes chord
    for x in range(width):
        chord.origin[x] = splat(columns.entries[ORIGIN * columns.stride + x])
        chord.left[x] = splat(columns.entries[LEFT * columns.stride + x])
        chord.right[x] = splat(columns.entries[RIGHT * columns.stride + x])
    while True:
        for x in range(step // LINE):
            fetch_ahead(t + at, AHEAD + x * LINE)
        for x in range(step * width // LINE):
            fetch_ahead(out + at * out_stride, AHEAD + x * LINE)
        signs = _tile(
            out + at * out_stride, out_stride, t + at, columns.inverses + at, columns,
            &chord, signs, width, vectors, variant,
        )
        if at == last:
            break
        at = min(following, last)
        following += step
    return signs


cdef inline lane _any_width(
    double* out, Py_ssize_t out_stride, const double* t, Py_ssize_t size,
    CentredColumns columns, Py_ssize_t width, Variant variant,
) noexcept nogil:
    if out_stride == 1:
        return _tiles(out, 1, t, size, columns, 1, variant)
    if out_stride == width == 2:
        return _tiles(out, 2, t, size, columns, 2, variant)
    if out_stride == width == 3:
        return _tiles(out, 3, t, size, columns, 3, variant)
    if variant >= QUOTIENT:  # one curve in up to three dimensions is one of the above
        return splat(0)
    if width == 2:  # longer rows are cut into twos and threes
        return _tiles(out, out_stride, t, size, columns, 2, variant)
    return _tiles(out, out_stride, t, size, columns, 3, variant)


cdef inline void _across_columns(
    double* out, const double* t, Py_ssize_t size, const double* rest,
    CentredColumns columns, Py_ssize_t first, Py_ssize_t lanes,
) noexcept nogil:
    """`_tiles` with a constant number of `lanes` that run across the columns."""
    cdef const double* centred = rest + size
    cdef const double* ends = columns.entries
    cdef const double* entry
    cdef Py_ssize_t stride = columns.stride, group, at, g, x
    cdef Py_ssize_t column[WIDEST]
    cdef lane sums[WIDEST][ROWS]
    cdef lane origin, left, right
    for x in range(lanes):
        column[x] = max(min(first + x * WIDTH, stride - WIDTH), 0)
    for group in range((size + ROWS - 1) // ROWS):
        at = min(group * ROWS, size - ROWS)
        entry = ends + (POWERS + columns.highest) * stride
        for x in range(lanes):
            for g in range(ROWS):
                sums[x][g] = load(entry + column[x])
        while entry != ends + POWERS * stride:
            entry -= stride
            for x in range(lanes):
                for g in range(ROWS):
                    sums[x][g] = fma(
                        sums[x][g], splat(centred[at + g]), load(entry + column[x])
                    )
        for x in range(lanes):
            origin = load(ends + ORIGIN * stride + column[x])
            left = load(ends + LEFT * stride + column[x])
            right = load(ends + RIGHT * stride + column[x])
            for g in range(ROWS):
                sums[x][g] = fma(
                    splat(t[at + g]), fma(splat(rest[at + g]), sums[x][g], right),
                    fma(splat(rest[at + g]), left, origin),
                )
        for g in range(ROWS):
            for x in range((lanes * WIDTH + LINE - 1) // LINE):
                fetch_ahead(out + (at + g) * stride + first, AHEAD + x * LINE)
            if WIDTH > WIDEST + 1 and lanes == 1 and stride < WIDTH:
                save_first(out + (at + g) * stride, sums[0][g], stride)
                continue
            for x in range(lanes):
                save(out + (at + g) * stride + column[x], sums[x][g])


cdef inline lane _wide_rows(
    double* out, const double* t, Py_ssize_t size, CentredColumns columns, double* rest
) noexcept nogil:
    """All columns of one order, side by side in the result, so that no store needs
    shuffling. `rest` has room for twice `size`. Last lanes overlap earlier ones."""
    cdef double* centred = rest + size
    cdef lane own, signs = splat(0)
    cdef Py_ssize_t first = 0, group, at
    for group in range((size + WIDTH - 1) // WIDTH):
        at = min(group * WIDTH, size - WIDTH)
        own = load(t + at)
        save(rest + at, 1.0 - own)
        save(centred + at, own - 0.5)
        signs = either(signs, either(own, 1.0 - own))
    while columns.stride - first > 2 * WIDTH:
        _across_columns(out, t, size, rest, columns, first, 3)
        first += 3 * WIDTH
    if columns.stride - first > WIDTH:
        _across_columns(out, t, size, rest, columns, first, 2)
    elif columns.stride > first:
        _across_columns(out, t, size, rest, columns, first, 1)
    return signs


cdef inline bint _has_zeros(CentredColumns columns, Py_ssize_t width) noexcept nogil:
    cdef double zeros = 0
    cdef Py_ssize_t x
    for x in range(width):
        zeros += columns.entries[LEFT_ZEROS * columns.stride + x]
        zeros += columns.entries[RIGHT_ZEROS * columns.stride + x]
    return zeros != 0


cdef inline bint takes_one_pass(const Chunk* chunk) noexcept nogil:
    """Whether `evaluate_centred` reads each parameter once, and uses no `room`."""
    return (
        chunk.plan.first == chunk.job.last and chunk.plan.curves.weights == NULL
        and chunk.plan.stride == chunk.job.inner <= WIDEST
    )


cdef inline bint evaluate_centred(
    const Chunk* chunk, const double* t, double* room
) noexcept nogil:
    """All orders at t on [0, 1], at least a tile long. True if some t is outside.

    A NaN gives NaN by itself, and may go unreported. `room` holds two doubles
    for each parameter.
    """
    cdef Py_ssize_t inner = chunk.job.inner, size = chunk.size, k, column, width, i, x
    cdef bint few = size < TILE
    cdef double spare[TILE * WIDEST]
    cdef Py_ssize_t padded = max(size, TILE), stride, degree
    cdef double* out
    cdef double* target
    cdef lane signs = splat(0)
    cdef const Curves* curves = &chunk.plan.curves
    cdef bint rational = curves.weights != NULL
    cdef bint wide = WIDEST < inner == chunk.plan.stride and not few
    cdef CentredColumns columns
    columns.stride, columns.weight_degree = chunk.plan.stride, curves.degree
    columns.inverses, columns.has_inverses = room, chunk.plan.first == 0
    for k in range(chunk.plan.first, chunk.job.last + 1):
        degree = curves.degree + rational - k
        if rational and k == 1:
            degree = 2 * curves.degree - 2
        columns.highest, column = max(degree - 2, 0), 0
        columns.entries = centred_row(chunk.plan, k)
        if wide and not _has_zeros(columns, inner):
            out = column_start(chunk, k, 0) + chunk.offset * inner
            signs = _wide_rows(out, t, size, columns, room)
            continue
        while column < curves.members * curves.dim:
            width = tile_width(chunk, column)
            columns.entries = centred_row(chunk.plan, k) + column
            columns.weight = curves.dim - column
            out = column_start(chunk, k, column) + chunk.offset * inner
            target, stride = &spare[0] if few else out, width if few else inner
            if rational and k == 1:
                signs = _any_width(target, stride, t, padded, columns, width, SLOPE)
            elif rational:
                signs = _any_width(target, stride, t, padded, columns, width, QUOTIENT)
            elif _has_zeros(columns, width):
                signs = _any_width(
                    target, stride, t, padded, columns, width, WITH_ZEROS
                )
            else:
                signs = _any_width(target, stride, t, padded, columns, width, PLAIN)
            if few:
                for i in range(size):
                    for x in range(width):
                        out[i * inner + x] = spare[i * width + x]
            column += width
    return any_sign(signs)
