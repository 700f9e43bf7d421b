# The nested form above LONGEST_CHAIN, where binomials and powers leave the range of a
# double. Horner's rule sums each block; the block's weight, far^n s^j 2^shift for its
# first index j, is carried as a scaled number and is moderate wherever it matters.

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.lane cimport (
    GROUP, any_set, fill, fma, lane, less, power_of_two, select, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._evaluation.auto.horner cimport CHAINS, chains
from bernstein._evaluation.auto.nested_table cimport BLOCK, after_rows, block_count
from bernstein._evaluation.driver.structs cimport Chunk
from bernstein._evaluation.driver.table cimport Walk


cdef inline Py_ssize_t _block_size(const Chunk* chunk, Py_ssize_t b) noexcept nogil:
    """The length of the b-th block from the nearer end. The table's last is short."""
    cdef Py_ssize_t short = 0 if chunk.mirrored else block_count(chunk.plan) - 1
    return chunk.plan.curves.degree % BLOCK + 1 if b == short else BLOCK


cdef inline void block_weights(
    const Chunk* chunk, const lane* s, lane* weights
) noexcept nogil:
    cdef Py_ssize_t blocks = block_count(chunk.plan), vectors = chunk.vectors
    cdef Py_ssize_t v, b, g, group
    cdef const double* shifts = after_rows(chunk.plan)
    cdef Scaled weight[GROUP]
    cdef Scaled step[GROUP]
    cdef Scaled far
    cdef lane exponent
    cdef double shift
    for group in range(vectors // GROUP):
        v = group * GROUP
        for g in range(GROUP):
            # 1 / (1 + s) matches the rounded s, which 1 - t would not.
            far = scaled.normalised(
                dd.divide(dd.exactly(1), dd.two_sum(splat(1), s[v + g])), splat(0)
            )
            weight[g] = scaled.power(far, chunk.plan.curves.degree)
        for b in range(blocks):
            shift = shifts[blocks - 1 - b if chunk.mirrored else b]
            for g in range(GROUP):
                if b == 0 or b == 1 and chunk.mirrored:
                    step[g] = scaled.power(scaled.of(s[v + g]), _block_size(chunk, b))
                # Entries are below 2^630, so a weight below 2^-900 is negligible.
                exponent = weight[g].exponent + shift
                exponent = select(less(exponent, splat(-900)), splat(-1023), exponent)
                weights[b * vectors + v + g] = (
                    weight[g].mantissa.high * power_of_two(exponent)
                )
                weight[g] = scaled.multiply(weight[g], step[g])


cdef inline void _add_block(
    lane* result, Walk entries, Py_ssize_t size, const lane* s, const lane* weights,
    Py_ssize_t count,
) noexcept nogil:
    cdef lane sums[CHAINS]
    cdef lane total = splat(0)
    cdef Py_ssize_t g
    for g in range(count):
        total = total + weights[g]
    if any_set(less(splat(0), total)):
        chains(sums, entries, size - 1, s, count)
        for g in range(count):
            result[g] = fma(sums[g], weights[g], result[g])


cdef inline void blocked_horner(
    const Chunk* chunk, lane* result, Walk entries, const lane* s, const lane* weights
) noexcept nogil:
    cdef Py_ssize_t blocks = block_count(chunk.plan), vectors = chunk.vectors
    cdef Py_ssize_t b, v, size = 0
    fill(result, 0, vectors)
    for b in range(blocks):
        entries.start += size * entries.step
        size = _block_size(chunk, b)
        v = 0
        while v < vectors:
            if vectors - v >= CHAINS:
                _add_block(result + v, entries, size, s + v, weights + v, CHAINS)
                v += CHAINS
            else:
                _add_block(result + v, entries, size, s + v, weights + v, GROUP)
                v += GROUP
        weights += vectors
