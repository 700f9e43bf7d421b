# The layout that the kernels' tables share: [row][point][curve][coordinate].
# A rational curve has its weight as one more coordinate. Row 0 is the plan's first
# order, or order 0 for a rational curve, whose orders depend on all below them.

from libc.math cimport ldexp

from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._evaluation.driver.structs cimport Chunk, Plan


cdef struct Walk:
    # The entries of one column, starting at the end that is nearer to the parameters.
    const double* start
    Py_ssize_t step


cdef inline Py_ssize_t lowest_order(const Plan* plan) noexcept nogil:
    return plan.first if plan.curves.weights == NULL else 0


cdef inline Py_ssize_t highest_order(const Plan* plan) noexcept nogil:
    """Derivatives of a numerator or denominator above this order vanish."""
    return min(plan.top, plan.curves.degree)


cdef inline Py_ssize_t row_size(const Plan* plan) noexcept nogil:
    return (plan.curves.degree + 1) * plan.stride


cdef inline Py_ssize_t size_of_all_rows(const Plan* plan) noexcept nogil:
    return (highest_order(plan) - lowest_order(plan) + 1) * row_size(plan)


cdef inline double* row_of(const Plan* plan, Py_ssize_t order) noexcept nogil:
    """The row of an order. Orders below the lowest pass through row 0 on the way."""
    return plan.table + max(order - lowest_order(plan), 0) * row_size(plan)


cdef inline Py_ssize_t curve_offset(const Plan* plan, Py_ssize_t curve) noexcept nogil:
    return (curve - plan.start) * (plan.curves.dim + (plan.curves.weights != NULL))


cdef inline Py_ssize_t column_offset(
    const Plan* plan, Py_ssize_t column
) noexcept nogil:
    """For polynomial curves only."""
    return column - plan.start * plan.curves.dim


cdef inline Walk walk(
    const Chunk* chunk, const double* entries, Py_ssize_t degree
) noexcept nogil:
    cdef Walk result
    cdef Py_ssize_t stride = chunk.plan.stride
    result.start = entries + degree * stride if chunk.mirrored else entries
    result.step = -stride if chunk.mirrored else stride
    return result


cdef inline double normalised_point(
    const Plan* plan, Py_ssize_t j, Py_ssize_t column
) noexcept nogil:
    cdef const Curves* curves = &plan.curves
    cdef double value = control_point(curves, j, 0, 0)[column]
    if plan.survey.origin != NULL:
        value -= plan.survey.origin[column]
    if plan.survey.exponent != NULL:
        value = ldexp(value, -plan.survey.exponent[column])
    return value


cdef inline double normalised_weight(
    const Plan* plan, Py_ssize_t j, Py_ssize_t curve
) noexcept nogil:
    cdef const Curves* curves = &plan.curves
    cdef double value = curves.weights[j * curves.segments * curves.members + curve]
    cdef int exponent = plan.survey.weight_exponent[curve]
    return ldexp(value, -exponent) if exponent else value


cdef inline void normalise_points(const Plan* plan, double* row) noexcept nogil:
    """Write the normalised control points and weights. No rounding is involved."""
    cdef Py_ssize_t d = plan.curves.dim, j, curve, column
    for j in range(plan.curves.degree + 1):
        for curve in range(plan.start, plan.stop):
            for column in range(curve * d, (curve + 1) * d):
                row[0] = normalised_point(plan, j, column)
                row += 1
            if plan.curves.weights != NULL:
                row[0] = normalised_weight(plan, j, curve)
                row += 1


cdef inline int prepare_points(Plan* plan) except -1 nogil:
    """`Kernel.prepare` for the kernels that need the control points alone."""
    normalise_points(plan, plan.table)
    return 0


cdef inline double gain_of(const Plan* plan, Py_ssize_t order) noexcept nogil:
    return plan.gain[order] if plan.curves.weights == NULL else plan.gain[order] / order
