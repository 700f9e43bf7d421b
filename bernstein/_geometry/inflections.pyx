"""Where the curvature of a planar curve changes sign.

It has the sign of H × H'. A straight segment leaves only rounding in that product, so
each coefficient comes with a bound on its error, and a sign within it does not count.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport fabs
from libc.string cimport memset

from bernstein._algebra.products.product cimport add_product
from bernstein._algebra.roots.isolation cimport root_room_size, unit_roots
from bernstein._core.entry.requirements cimport one_to_search
from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, push_double, stack_of_rows, to_ndarray
from bernstein._core.toolkit.curves cimport Curves, parameter_of
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.segment_sizes cimport (
    find_hodograph_sizes, grain_in_curve, largest_unit,
)
from bernstein._core.toolkit.values cimport value_at
from bernstein._core.toolkit.vectors cimport dot, largest_entry, norm, planar_cross
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)
from bernstein._geometry.closure cimport gap_after, widest_joint


# A joint that turns by more than this angle is a corner. The tangents of a smooth
# spline that has been rounded to single precision agree ten times better.

cnp.import_array()


cdef double CORNER_ANGLE = 1e-6


cdef struct Turning:
    # A multiple of H × H', and bounds on the errors of its coefficients.
    double* coefficients
    double* doubt
    # The size and the error of each coefficient of H, the same for H', and H' itself.
    double* sizes
    double* noise
    double* change_sizes
    double* change_noise
    double* change


cdef inline int reserve_turning(
    Workspace* work, Turning* turning, Py_ssize_t m
) except -1 nogil:
    turning.coefficients = take_doubles(work, 2 * m)
    turning.doubt = take_doubles(work, 2 * m)
    turning.sizes = take_doubles(work, 2 * (m + 1))
    turning.noise = take_doubles(work, m + 1)
    turning.change_sizes = take_doubles(work, m)
    turning.change_noise = take_doubles(work, m)
    turning.change = take_doubles(work, 2 * (m + 1))
    return 0


cdef inline int add_inflections(
    Workspace* work, const Curves* curves, Stack* found
) except -1 nogil:
    """Append the sorted t of the first curve of the batch."""
    cdef UnitSegment s
    if curves.degree < 2:
        return 0
    reserve_segment(work, &s, curves)
    cdef Py_ssize_t m = s.hodograph_degree, degree = 2 * m - 1, segment, count, i
    cdef Turning turning
    reserve_turning(work, &turning, m)
    cdef double* roots = take_doubles(work, degree + 1)
    cdef double* room = take_doubles(work, root_room_size(degree))
    cdef double curve_unit = largest_unit(curves, 0), start, middle, value, doubt
    cdef double widest = widest_joint(curves, 0)
    cdef double[2] arriving = [0, 0]
    cdef double[2] leaving = [0, 0]
    cdef bint is_straight
    cdef int sign, previous_sign = 0
    for segment in range(curves.segments):
        load_segment(&s, curves, segment, 0)
        if segment and gap_after(curves, segment - 1, 0) > widest:
            previous_sign = 0
        if not find_heading(&s, 0, widest, leaving):
            continue  # a repeated point
        if fabs(planar_cross(leaving, arriving)) > CORNER_ANGLE * dot(
            leaving, arriving, 2
        ):
            previous_sign = 0
        find_heading(&s, 1, widest, arriving)
        find_hodograph(&s)
        find_turning(&turning, &s, grain_in_curve(&s, curve_unit))
        count = unit_roots(turning.coefficients, turning.doubt, degree, roots, room)
        roots[count], start, is_straight = 1, 0, True
        for i in range(count + 1):
            middle = 0.5 * (start + roots[i])
            value = value_at(turning.coefficients, 1, degree, middle)
            doubt = value_at(turning.doubt, 1, degree, middle)
            if start < roots[i] and fabs(value) > doubt:
                sign = 1 if value > 0 else -1
                if sign == -previous_sign:
                    push_double(found, parameter_of(curves.breaks, segment, start))
                previous_sign, is_straight = sign, False
            start = roots[i]
        if is_straight:
            previous_sign = 0
        spend(work, 100 * (m + 2) * (m + 2))
    return 0


cdef inline void find_turning(
    Turning* turning, UnitSegment* s, double grain
) noexcept nogil:
    """H is scaled to size 1 on the way."""
    cdef Py_ssize_t m = s.hodograph_degree, k
    cdef double* h = s.hodograph
    cdef double* sizes = turning.sizes
    cdef double* noise = turning.noise
    cdef double* change = turning.change
    cdef double scale = two_to(-exponent_above(largest_entry(h, 2 * m + 2)))
    find_hodograph_sizes(s, sizes)
    for k in range(m + 1):
        h[2 * k], h[2 * k + 1] = h[2 * k] * scale, h[2 * k + 1] * scale
        sizes[k] = min(sizes[k] * scale, 1e100)
    # Rounding moves each point by a grain, so it changes H by no more than the
    # hodograph of a coordinate that rises by a grain from each point to the next.
    cdef UnitSegment ramp = s[0]
    ramp.dim, ramp.points, ramp.hodograph = 1, change, noise
    for k in range(s.degree + 1):
        ramp.points[k] = k * grain
    find_hodograph(&ramp)
    for k in range(m + 1):
        noise[k] = min(noise[k] * scale, 1e100) if sizes[k] > 0 else 0
        noise[k] += 4 * DBL_EPSILON * sizes[k]
    for k in range(2 * m):
        change[k] = h[k + 2] - h[k]
    for k in range(m):
        turning.change_sizes[k] = norm(change + 2 * k, 2)
        turning.change_noise[k] = noise[k] + noise[k + 1]
    memset(turning.coefficients, 0, 2 * m * sizeof(double))
    memset(turning.doubt, 0, 2 * m * sizeof(double))
    add_product(turning.coefficients, h, 2, m, change + 1, 2, m - 1, 1)
    add_product(turning.coefficients, h + 1, 2, m, change, 2, m - 1, -1)
    add_product(turning.doubt, noise, 1, m, turning.change_sizes, 1, m - 1, 1)
    add_product(turning.doubt, sizes, 1, m, turning.change_noise, 1, m - 1, 1)


cdef inline bint find_heading(
    const UnitSegment* s, bint at_end, double rounding, double* heading
) noexcept nogil:
    """The direction of travel at an end, from the first control point that is further
    from it than `rounding`. False if there is none."""
    cdef const double* end = s.points + 2 * s.degree * at_end
    cdef Py_ssize_t inwards = 1 - 2 * at_end, k, x
    for k in range(1, s.degree + 1):
        for x in range(2):
            heading[x] = inwards * (end[2 * k * inwards + x] - end[x])
        if largest_entry(heading, 2) * s.unit > rounding:
            return True
    return False


def find_inflections(curve):
    cdef Pieces pieces = one_to_search(curve, "inflections", 2, 2)
    cdef Workspace work
    cdef Stack found = stack_of_rows(&work, 1)
    open_workspace(&work)
    try:
        add_inflections(&work, &pieces.curves, &found)
        return to_ndarray(&found, 1)
    finally:
        close_workspace(&work)
