# The weights of the blocks around the centres of a lane of windows. Each follows from
# its inner neighbour, so it does not depend on how far the other windows reach.

from bernstein._core.numbers.lane cimport WIDTH, entry_of, lane, pick
from bernstein._evaluation.auto.window.blocks cimport BLOCK, BLOCK_BITS, BlockScales
from bernstein._evaluation.auto.window.placement cimport Positions
from bernstein._evaluation.auto.window.tails cimport WIDEST_BITS, furthest_reach


cdef struct Weights:
    BlockScales scales
    lane* centre  # those of the centre blocks, with room for `most_steps` on each side
    Py_ssize_t below, above  # how many are known on each side
    Py_ssize_t blocks[WIDTH]  # the centre ones


cdef inline Py_ssize_t most_steps(Py_ssize_t n) noexcept nogil:
    """From the centre of a window to either end."""
    return <Py_ssize_t>furthest_reach(WIDEST_BITS, n) // BLOCK + 2


cdef inline void start_weights(Weights* weights, const Positions* lanes) noexcept nogil:
    cdef Py_ssize_t i
    weights.centre[0], weights.below, weights.above = lanes.weight, 0, 0
    for i in range(<Py_ssize_t>WIDTH):
        weights.blocks[i] = <Py_ssize_t>entry_of(&lanes.centre, i)


cdef inline void extend_weights(
    Weights* weights, const Positions* lanes, Py_ssize_t below, Py_ssize_t above
) noexcept nogil:
    """Those of blocks that do not exist are made from other scales, and never read."""
    cdef Weights w = weights[0]
    cdef lane weight = w.centre[w.above], step = lanes.powers[BLOCK_BITS]
    cdef Py_ssize_t i
    for i in range(w.above, above):
        weight = weight * (pick(w.scales.up + i, w.blocks) * step)
        w.centre[i + 1] = weight
    weight, step = w.centre[-w.below], lanes.inverse
    for i in range(w.below, below):
        weight = weight * (pick(w.scales.down - i, w.blocks) * step)
        w.centre[-i - 1] = weight
    weights.below, weights.above = max(w.below, below), max(w.above, above)
