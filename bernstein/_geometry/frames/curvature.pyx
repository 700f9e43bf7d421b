# build: once for each instruction set
"""Curvature from two derivatives, wherever the speed is safely away from zero."""

cimport numpy as cnp
from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, either, fma, gather, lane, outside, save, splat,
    square_root,
)

cnp.import_array()


cdef inline lane coordinate(const double** rows, Py_ssize_t x) noexcept nogil:
    cdef const double* sources[WIDTH]
    cdef Py_ssize_t i
    for i in range(WIDTH):
        sources[i] = rows[i] + x
    return gather(sources)


cdef inline lane curvature(
    const double* derivatives, Py_ssize_t second, Py_ssize_t d, Py_ssize_t size,
    double slowest,
) noexcept nogil:
    """At `size` consecutive places, with NaN where the formula is in doubt."""
    cdef const double* rows[WIDTH]
    cdef lane squared = splat(0), along = splat(0), turn = splat(0), across, inverse
    cdef Py_ssize_t i, x
    for i in range(WIDTH):
        rows[i] = derivatives + min(i, size - 1) * d
    for x in range(d):
        squared = fma(coordinate(rows, x), coordinate(rows, x), squared)
        along = fma(coordinate(rows, x), coordinate(rows, second + x), along)
    if d == 2:
        turn = (
            coordinate(rows, 0) * coordinate(rows, second + 1)
            - coordinate(rows, 1) * coordinate(rows, second)
        ) / (squared * square_root(squared))
    else:  # the acceleration across the velocity, over the speed squared
        inverse = splat(1) / squared
        along = along * inverse
        for x in range(d):
            across = coordinate(rows, second + x) - along * coordinate(rows, x)
            turn = fma(across, across, turn)
        turn = square_root(turn) * inverse
    # A mask's bits are those of a NaN.
    return either(turn, outside(squared, splat(slowest * slowest), splat(1e180)))


cdef inline bint fill_curvatures(
    double* out, const double* derivatives, Py_ssize_t count, Py_ssize_t d,
    double slowest,
) noexcept nogil:
    cdef Py_ssize_t rest = count % WIDTH, v
    cdef lane values, doubt = splat(0)
    for v in range(count // WIDTH):
        values = curvature(derivatives + v * WIDTH * d, count * d, d, WIDTH, slowest)
        save(out + v * WIDTH, values + 0.0)
        doubt = either(doubt, values * 0.0)
    if rest:
        derivatives += (count - rest) * d
        values = curvature(derivatives, count * d, d, rest, slowest) + 0.0
        memcpy(out + count - rest, &values, rest * sizeof(double))
        doubt = either(doubt, values * 0.0)
    return any_set(outside(doubt, splat(0), splat(0)))


def regular_curvatures(cnp.ndarray derivatives, cnp.ndarray out, double slowest):
    """From the first two derivatives, (2, T, members, dim), into (T, members).

    Returns whether any is in doubt, and so not finite.
    """
    cdef Py_ssize_t count = cnp.PyArray_SIZE(out), d = derivatives.shape[3]
    cdef double* results = <double*>out.data
    cdef const double* values = <const double*>derivatives.data
    if d == 2:
        return fill_curvatures(results, values, count, 2, slowest)
    if d == 3:
        return fill_curvatures(results, values, count, 3, slowest)
    return fill_curvatures(results, values, count, d, slowest)
