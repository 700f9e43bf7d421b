# Where the curvature of a planar curve changes sign.
#
# It has the sign of H × H'. A straight segment leaves only rounding in that product, so
# each coefficient comes with a bound on its error, and a sign within it does not count.

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs
from libc.string cimport memset

from bernstein._algebra.products.product cimport add_product
from bernstein._algebra.roots.isolation cimport unit_roots, workspace_size
from bernstein._core.toolkit.scalar_value cimport value_at
from bernstein._core.toolkit.segment cimport (
    CurveArrays, UnitSegment, exponent_above, find_hodograph, load_segment,
    parameter_of, power_of_two, reserve_segment,
)
from bernstein._core.toolkit.segment_sizes cimport (
    find_hodograph_sizes, grain_in_curve, largest_unit,
)
from bernstein._core.toolkit.vectors cimport dot, largest_magnitude, norm, planar_cross
from bernstein._core.workspace cimport (
    GrowingArray, Workspace, extend, spend, take_doubles,
)
from bernstein._geometry.closure cimport gap_after, widest_joint


cdef inline int find_inflections(
    Workspace* work, const CurveArrays* curves, GrowingArray* found
) except -1 nogil:
    """Append the sorted t of the first curve of the batch."""
    cdef UnitSegment s
    if curves.degree < 2:
        return 0
    reserve_segment(work, &s, curves)
    cdef Py_ssize_t m = s.hodograph_degree, degree = 2 * m - 1, segment, count, i
    cdef double* turning = take_doubles(work, 6 * m + 1)
    cdef double* doubt = turning + 2 * m
    cdef double* roots = doubt + 2 * m
    cdef double* room = take_doubles(work, max(workspace_size(degree), 7 * (m + 1)))
    cdef double curve_unit = largest_unit(curves, 0), start, middle, value, t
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
        # A joint that turns by more than 1e-6 is a corner.
        if fabs(planar_cross(leaving, arriving)) > 1e-6 * dot(leaving, arriving, 2):
            previous_sign = 0
        find_heading(&s, 1, widest, arriving)
        find_hodograph(&s)
        find_turning(&s, grain_in_curve(&s, curve_unit), turning, doubt, room)
        count = unit_roots(turning, doubt, degree, roots, room)
        roots[count], start, is_straight = 1, 0, True
        for i in range(count + 1):
            middle = 0.5 * (start + roots[i])
            value = value_at(turning, 1, degree, middle)
            if start < roots[i] and fabs(value) > value_at(doubt, 1, degree, middle):
                sign = 1 if value > 0 else -1
                if sign == -previous_sign:
                    t = parameter_of(curves.breaks, segment, start)
                    extend(work, found, 1)[0] = t
                previous_sign, is_straight = sign, False
            start = roots[i]
        if is_straight:
            previous_sign = 0
        spend(work, 100 * (m + 2) * (m + 2))
    return 0


cdef inline void find_turning(
    UnitSegment* s, double grain, double* turning, double* doubt, double* room
) noexcept nogil:
    """A multiple of H × H', and bounds on its errors. H is scaled to size 1."""
    cdef Py_ssize_t m = s.hodograph_degree, k
    cdef double* h = s.hodograph
    cdef double* sizes = room
    cdef double* change = sizes + 2 * (m + 1)
    cdef double* noise = change + 2 * (m + 1)
    cdef double* change_sizes = noise + m + 1
    cdef double* change_noise = change_sizes + m
    cdef double scale = power_of_two(-exponent_above(largest_magnitude(h, 2 * m + 2)))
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
        change_sizes[k] = norm(change + 2 * k, 2)
        change_noise[k] = noise[k] + noise[k + 1]
    memset(turning, 0, 2 * m * sizeof(double))
    memset(doubt, 0, 2 * m * sizeof(double))
    add_product(turning, h, 2, m, change + 1, 2, m - 1, 1)
    add_product(turning, h + 1, 2, m, change, 2, m - 1, -1)
    add_product(doubt, noise, 1, m, change_sizes, 1, m - 1, 1)
    add_product(doubt, sizes, 1, m, change_noise, 1, m - 1, 1)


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
        if largest_magnitude(heading, 2) * s.unit > rounding:
            return True
    return False
