# Whether a piecewise function is monotone, to within the rounding of its values.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY

from bernstein._algebra.products.product cimport add_product
from bernstein._algebra.roots.isolation cimport sign_changes, workspace_size
from bernstein._core.numbers.exponents cimport (
    binary_exponent, copy_around_one, largest_magnitude, times_two_to,
)
from bernstein._core.toolkit.scalar_value cimport value_at
from bernstein._core.toolkit.segment cimport parameter_of
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef struct ScalarSpline:
    # Coefficient k of a segment is points[(k * segments + segment) * step].
    const double* points
    const double* weights  # NULL for a polynomial
    const double* breaks
    Py_ssize_t degree, segments, step


cdef struct Ascent:
    # A walk along the function times `unit`, which should rise.
    double unit, tolerance
    double peak, peak_t  # the highest value so far
    double fall_t  # where it has fallen from the peak
    bint has_fallen
    double* room  # for the search for turning points; NULL until one is needed


cdef inline int ascend(
    Workspace* work, Ascent* walk, const ScalarSpline* f
) except -1 nogil:
    """Visit the ends and turning points of all segments, until the function falls."""
    cdef Py_ssize_t n = f.degree, stride = f.segments * f.step, segment, k
    cdef Py_ssize_t count = (n + 1) * f.segments
    cdef const double* c
    cdef bint is_sorted
    cdef int exponent = binary_exponent(largest_magnitude(f.points, f.step, count))
    cdef double sign = 1 if f.points[0] <= f.points[(count - 1) * f.step] else -1
    walk.unit = times_two_to(sign, min(-exponent, 1022))
    walk.tolerance = (n + 4) * DBL_EPSILON
    walk.peak, walk.has_fallen = -INFINITY, False
    walk.peak_t = walk.fall_t = f.breaks[0]
    for segment in range(f.segments):
        spend(work, 2 * n + 10)
        c, is_sorted = f.points + segment * f.step, True
        for k in range(n):
            is_sorted &= sign * c[k * stride] <= sign * c[(k + 1) * stride]
        _visit(walk, f.breaks[segment], c[0] * walk.unit)
        # Sorted coefficients are enough, with any weights, but are not necessary.
        if not is_sorted:
            spend(work, 20.0 * (n + 2) * (n + 2))
            if walk.room == NULL:
                walk.room = take_doubles(work, 7 * (n + 1) + workspace_size(2 * n))
            _visit_turning_points(walk, f, segment, walk.room)
        _visit(walk, f.breaks[segment + 1], c[n * stride] * walk.unit)
        if walk.has_fallen:
            break
    return 0


cdef inline void _visit(Ascent* walk, double t, double value) noexcept nogil:
    if walk.has_fallen:
        return
    if value >= walk.peak:
        walk.peak, walk.peak_t = value, t
    elif walk.peak - value > walk.tolerance:
        walk.fall_t, walk.has_fallen = t, True


cdef inline void _visit_turning_points(
    Ascent* walk, const ScalarSpline* f, Py_ssize_t segment, double* room
) noexcept nogil:
    cdef Py_ssize_t n = f.degree, stride = f.segments * f.step, degree = n - 1, k
    cdef const double* c = f.points + segment * f.step
    cdef double* heights = room
    cdef double* weights = room + (n + 1)
    cdef double* steps = room + 2 * (n + 1)
    cdef double* slope = steps
    cdef double* turns = room + 5 * (n + 1)
    cdef double origin = c[0] * walk.unit, value
    for k in range(n + 1):
        heights[k] = c[k * stride] * walk.unit - origin
    if f.weights != NULL:
        copy_around_one(weights, f.weights + segment * f.step, stride, n + 1)
        for k in range(n + 1):
            heights[k] *= weights[k]
    for k in range(n):
        steps[k] = heights[k + 1] - heights[k]
    if f.weights != NULL:  # the slope has the sign of N'w - Nw'
        slope, degree = room + 3 * (n + 1), 2 * n - 1
        for k in range(degree + 1):
            slope[k] = 0
        add_product(slope, steps, 1, n - 1, weights, 1, n, 1)
        for k in range(n):
            steps[k] = weights[k + 1] - weights[k]
        add_product(slope, steps, 1, n - 1, heights, 1, n, -1)
    for k in range(sign_changes(slope, degree, turns, room + 7 * (n + 1))):
        value = value_at(heights, 1, n, turns[k])
        if f.weights != NULL:
            value /= value_at(weights, 1, n, turns[k])
        _visit(walk, parameter_of(f.breaks, segment, turns[k]), origin + value)
