# A large batch of rational curves, of which only a few cancel too much for doubles.
# All are evaluated in doubles, and the results of the few are then overwritten. A flag
# for each curve follows the table of the kernel in doubles.
#
# Derivatives of 10,000 rational cubics take 2.6 times as long without it.

from bernstein._core.numbers.lane cimport WIDTH, lane, splat
from bernstein._evaluation.driver.structs cimport Chunk


ctypedef int (*VectorEvaluation)(Chunk* chunk) except -1 nogil


cdef inline int _redo_gathered(
    Chunk* chunk, const char* flags, VectorEvaluation evaluate
) except -1 nogil:
    """Each parameter has a curve of its own, and may lie on either side."""
    cdef Chunk one = chunk[0]
    cdef lane t
    cdef Py_ssize_t i, curve
    one.t, one.size, one.vectors, one.curve, one.both_sides = &t, 1, 1, NULL, False
    for i in range(chunk.size):
        curve = chunk.curve[i]
        if flags[curve - chunk.plan.start]:
            t = splat((<double*>chunk.t)[i])
            one.mirrored = (<double*>chunk.t)[i] > chunk.middle
            one.near_end = chunk.far_end if one.mirrored else chunk.near_end
            one.far_end = chunk.near_end if one.mirrored else chunk.far_end
            one.start, one.stop, one.offset = curve, curve + 1, chunk.offset + i
            one.origin_column = curve * chunk.plan.curves.dim
            evaluate(&one)
    chunk.work = one.work
    return 0


cdef inline int redo_hard_curves(
    Chunk* chunk, const char* flags, VectorEvaluation evaluate
) except -1 nogil:
    """Overwrite their results by `evaluate`, which takes one vector at a time."""
    if chunk.curve != NULL:
        return _redo_gathered(chunk, flags, evaluate)
    cdef Chunk one = chunk[0]
    cdef Py_ssize_t curve, v
    one.vectors = 1
    for curve in range(chunk.start, chunk.stop):
        if flags[curve - chunk.plan.start]:
            one.start, one.stop = curve, curve + 1
            for v in range((chunk.size + WIDTH - 1) // WIDTH):
                one.t, one.size = chunk.t + v, min(WIDTH, chunk.size - v * WIDTH)
                if chunk.where == NULL:
                    one.offset = chunk.offset + v * WIDTH
                else:
                    one.where = chunk.where + v * WIDTH
                evaluate(&one)
    chunk.work = one.work
    return 0
