# Stores a few coordinates of GROUP vectors straight from registers. At low degree a
# store costs as much as the arithmetic, so a detour through rows would double the time.

from bernstein._core.numbers.lane cimport GROUP, WIDTH, lane, save
from bernstein._evaluation.driver.output cimport adjacent_columns, interleave
from bernstein._evaluation.driver.structs cimport Chunk


cdef enum:
    # Three coordinates of GROUP vectors fill the registers.
    WIDEST = 3
    TILE = GROUP * WIDTH


cdef struct Tiling:
    Py_ssize_t whole, offset  # the number of full tiles; the chunk's offset
    const Py_ssize_t* where
    Py_ssize_t last[TILE]  # the indices of a tile that is not full


cdef inline Py_ssize_t tile_width(const Chunk* chunk, Py_ssize_t column) noexcept nogil:
    """How many columns go into a tile, from `column` on."""
    cdef Py_ssize_t left = chunk.stop * chunk.plan.curves.dim - column
    cdef Py_ssize_t width = min(adjacent_columns(chunk, column), left)
    return width if width <= WIDEST else 2


cdef inline void lay_tiles(Tiling* tiling, const Chunk* chunk) noexcept nogil:
    cdef Py_ssize_t i, at
    tiling.whole = chunk.size // TILE
    tiling.offset, tiling.where = chunk.offset, chunk.where
    for i in range(TILE):
        # Past the end, the last parameter is repeated and stored again.
        at = min(tiling.whole * TILE + i, chunk.size - 1)
        tiling.last[i] = chunk.offset + at if chunk.where == NULL else chunk.where[at]


cdef inline void store_tile(
    const Tiling* tiling, double* out, Py_ssize_t stride, Py_ssize_t tile,
    const lane* values, Py_ssize_t width,
) noexcept nogil:
    """`values` is [coordinate][vector], and `width` must be a constant."""
    cdef const Py_ssize_t* where = &tiling.last[0]
    cdef Py_ssize_t g
    if tile < tiling.whole and tiling.where == NULL:
        out += (tiling.offset + tile * TILE) * stride
        for g in range(GROUP):
            if width == 1 and stride == 1:
                save(out, values[g])
            else:
                interleave(out, stride, NULL, values + g, GROUP, width, WIDTH)
            out += WIDTH * stride
        return
    if tile < tiling.whole:
        where = tiling.where + tile * TILE
    for g in range(GROUP):
        interleave(out, stride, where + g * WIDTH, values + g, GROUP, width, WIDTH)
