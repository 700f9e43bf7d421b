# Derivatives of the Bernstein basis without cancellation, in O(n) for any order.
#
# Up to a constant, the k-th derivatives b_j of B^n_j are the coefficients of
# (z - 1)^k (1 - t + t z)^(n - k). Its logarithmic derivative in z gives, with
# s = t / (1 - t),
#
#     (j + 1) b_(j+1) = (j - k + s (n - k - j)) b_j - s (n - j + 1) b_(j-1).
#
# The b_j grow from both ends towards an oscillating stretch centred on
# k (1 - t) + (n - k) t, so the recurrence is stable when run inwards from each end.

from bernstein._core.numbers cimport double_double as dd, scaled
from bernstein._core.numbers.lane cimport (
    any_set, equal, lane, less, magnitude, select, smaller, splat,
)
from bernstein._core.numbers.scaled cimport Scaled
from bernstein._evaluation.driver.structs cimport Chunk


cdef struct UnitPosition:
    Scaled near, far, s
    Scaled width  # negative in a mirrored chunk, which gives the sign (-1)^k


cdef inline UnitPosition unit_position(const Chunk* chunk, lane t) noexcept nogil:
    cdef UnitPosition point
    cdef Scaled near_end = scaled.exactly(chunk.near_end)
    point.width = scaled.subtract(scaled.exactly(chunk.far_end), near_end)
    point.near = scaled.divide(scaled.subtract(scaled.of(t), near_end), point.width)
    # The backward recurrence divides by s. At an end, 2^-1e8 stands in for zero: no
    # factor of a result can bring it back into the range of a double.
    point.near = scaled.choose(
        equal(point.near.mantissa.high, splat(0)),
        scaled.normalised(dd.exactly(1), splat(-1e8)),
        point.near,
    )
    point.far = scaled.subtract(scaled.exactly(1), point.near)
    point.s = scaled.divide(point.near, point.far)
    return point


cdef inline Scaled _middle_factor(
    const UnitPosition* point, Py_ssize_t n, Py_ssize_t k, Py_ssize_t j
) noexcept nogil:
    return scaled.multiply_add(
        point.s, scaled.exactly(n - k - j), scaled.exactly(j - k)
    )


cdef inline void basis_derivatives(
    Scaled* b, const UnitPosition* point, Py_ssize_t n, Py_ssize_t k
) noexcept nogil:
    """The k-th derivatives of all B^n_j over n! / (n - k)!, from the nearer end."""
    cdef lane size = smaller(magnitude(scaled.rounded(point.s)), splat(1))
    cdef lane centre = (splat(k) + size * splat(n - k)) / (1.0 + size)
    cdef Scaled current = scaled.power(point.far, n - k), previous = scaled.exactly(0)
    cdef Scaled outer
    cdef Py_ssize_t j = 0
    if k % 2:
        current = scaled.negated(current)
    while j <= n and any_set(less(splat(j - 0.5), centre)):
        b[j] = current
        outer = scaled.multiply(point.s, scaled.exactly(j - n - 1))
        current = scaled.divide(
            scaled.multiply_add(
                _middle_factor(point, n, k, j), current, scaled.multiply(
                    outer, previous
                )
            ),
            scaled.exactly(j + 1),
        )
        previous = b[j]
        j += 1

    cdef Py_ssize_t reached = j
    cdef lane from_left
    current, previous = scaled.power(point.near, n - k), scaled.exactly(0)
    for j in range(n, 0, -1):
        from_left = less(splat(j - 0.5), centre)
        if not any_set(equal(select(from_left, splat(1), splat(0)), splat(0))):
            break
        b[j] = scaled.choose(from_left, b[j], current) if j < reached else current
        outer = scaled.multiply(scaled.exactly(-j - 1), previous)
        previous = current
        current = scaled.divide(
            scaled.multiply_add(_middle_factor(point, n, k, j), current, outer),
            scaled.multiply(point.s, scaled.exactly(n - j + 1)),
        )
