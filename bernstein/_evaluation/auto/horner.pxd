# Horner's rule in s over one column of the nested table. Every form here does the
# same operations in the same order, so that a result never depends on which one ran.

from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, fill, fma, gather, lane, save, splat,
)
from bernstein._evaluation.driver.structs cimport Chunk
from bernstein._evaluation.driver.table cimport Walk, curve_offset


cdef enum:
    # Two FMA units with a latency of five cycles need ten independent chains.
    CHAINS = 3 * GROUP


cdef inline void chains(
    lane* sums, Walk entries, Py_ssize_t m, const lane* s, Py_ssize_t count
) noexcept nogil:
    """sums = the sum of entries[j] s^j for j = 0..m; `count` must be a constant."""
    cdef const double* entry = entries.start + m * entries.step
    cdef lane coefficient
    cdef Py_ssize_t g
    fill(sums, entry[0], count)
    while entry != entries.start:
        entry -= entries.step
        coefficient = splat(entry[0])
        for g in range(count):
            sums[g] = fma(sums[g], s[g], coefficient)


cdef inline void _scaled_chains(
    double* out, Py_ssize_t size, Walk entries, Py_ssize_t m, const lane* s,
    const lane* scale, double origin, Py_ssize_t v, Py_ssize_t count,
) noexcept nogil:
    cdef lane sums[CHAINS]
    cdef lane spare[CHAINS]
    cdef Py_ssize_t g
    out, size = out + v * WIDTH, size - v * WIDTH
    cdef double* target = out if size >= count * WIDTH else <double*>spare
    chains(sums, entries, m, s + v, count)
    if scale != NULL:
        for g in range(count):
            sums[g] = sums[g] * scale[v + g] + origin
    for g in range(count):
        save(target + g * WIDTH, sums[g])
    if target != out:
        memcpy(out, spare, size * sizeof(double))


cdef inline void horner(
    double* out, Py_ssize_t size, Walk entries, Py_ssize_t m, const lane* s,
    const lane* scale, double origin,
) noexcept nogil:
    """origin + scale * the sum of entries[j] s^j at `size` parameters; with a NULL
    scale, the sum alone."""
    cdef Py_ssize_t v = 0
    while size - v * WIDTH > 2 * GROUP * WIDTH:
        _scaled_chains(out, size, entries, m, s, scale, origin, v, CHAINS)
        v += CHAINS
    if size - v * WIDTH > GROUP * WIDTH:
        _scaled_chains(out, size, entries, m, s, scale, origin, v, 2 * GROUP)
    elif size > v * WIDTH:
        _scaled_chains(out, size, entries, m, s, scale, origin, v, GROUP)


cdef inline void gathered_horner(
    const Chunk* chunk, lane* result, const double* row, Py_ssize_t width,
    Py_ssize_t m, const lane* s, const lane* scale,
) noexcept nogil:
    """`horner` for `width` coordinates, where each parameter has a curve of its own."""
    cdef const double* t = <const double*>chunk.t
    cdef Py_ssize_t stride = chunk.plan.stride, vectors = chunk.vectors, v, x, i
    cdef const double* far_entry[WIDTH]
    cdef const double* entry[WIDTH]
    cdef Py_ssize_t step[WIDTH]
    cdef Py_ssize_t left
    cdef lane total
    for v in range(vectors):
        for i in range(WIDTH):
            # Arithmetic, because a branch on the side would often be mispredicted.
            left = t[v * WIDTH + i] <= chunk.middle
            far_entry[i] = row + curve_offset(chunk.plan, chunk.curve[v * WIDTH + i])
            far_entry[i] += left * m * stride
            step[i] = (1 - 2 * left) * stride
        for x in range(width):
            for i in range(WIDTH):
                entry[i] = far_entry[i] + x
            total = gather(entry)
            for _ in range(m):
                for i in range(WIDTH):
                    entry[i] += step[i]
                total = fma(total, s[v], gather(entry))
            result[x * vectors + v] = total if scale == NULL else total * scale[v] + 0.0
