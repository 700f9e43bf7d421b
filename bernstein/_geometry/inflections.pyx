"""Where the curvature of a planar curve changes sign.

It has the sign of H × H'. A straight segment leaves only rounding in that product, so
each coefficient comes with a bound on its error, and a sign within it does not count.
"""

cimport numpy as cnp
from libc.float cimport DBL_EPSILON
from libc.math cimport NAN, fabs, isnan
from libc.string cimport memset

from bernstein._algebra.products.product cimport add_product
from bernstein._algebra.roots.isolation cimport root_room_size, unit_roots
from bernstein._core.entry.requirements cimport layout_of, pieces_for
from bernstein._core.numbers.exponents cimport exponent_above, two_to
from bernstein._core.pieces cimport Pieces
from bernstein._core.stack cimport Stack, push_double, stack_of_rows, to_ragged
from bernstein._core.toolkit.curves cimport Curves, parameter_of
from bernstein._core.toolkit.rounding cimport (
    Extent, extent_of, find_hodograph_noise, find_hodograph_sizes, is_one_point,
    rounding_across, rounding_near, rounding_of, settle_halts,
)
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.values cimport value_at
from bernstein._core.toolkit.vectors cimport (
    dot, largest_entry, norm, planar_cross, same_point,
)
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles, take_indices,
)
from bernstein._geometry.closure cimport gap_after

cnp.import_array()

# A joint that turns by more than this angle is a corner. The tangents of a smooth
# spline that has been rounded to single precision agree ten times better.
cdef double CORNER_ANGLE = 1e-6


cdef enum:
    # Where a curvature that changes at an even rate is hidden by rounding on one
    # segment, it reaches at most three times its doubt on the next.
    FAINT_DOUBTS = 4


cdef struct Bend:
    # The sign of the latest bend, or 0 after a corner. If it was faint, it may have
    # faded into segments that only seem straight, from `faded_at` on.
    int sign
    bint is_faint
    double faded_at


cdef struct Turning:
    # A multiple of H × H', and bounds on the errors of its coefficients.
    double* coefficients
    double* doubt
    Py_ssize_t degree
    double* roots
    double* root_room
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
    turning.degree, turning.roots = 2 * m - 1, take_doubles(work, 2 * m)
    turning.root_room = take_doubles(work, root_room_size(turning.degree))
    turning.sizes = take_doubles(work, 2 * (m + 1))
    turning.noise = take_doubles(work, m + 1)
    turning.change_sizes = take_doubles(work, m)
    turning.change_noise = take_doubles(work, m)
    turning.change = take_doubles(work, 2 * (m + 1))
    return 0


cdef int search_batch(
    Workspace* work, const Curves* curves, Stack* found, Py_ssize_t* ends
) except -1 nogil:
    cdef UnitSegment s
    cdef Turning turning
    cdef Py_ssize_t member
    if curves.degree < 2:
        memset(ends, 0, curves.members * sizeof(Py_ssize_t))
        return 0
    reserve_segment(work, &s, curves)
    reserve_turning(work, &turning, s.hodograph_degree)
    for member in range(curves.members):
        add_inflections(found, curves, member, &s, &turning)
        ends[member] = found.count
    return 0


cdef inline int add_inflections(
    Stack* found, const Curves* curves, Py_ssize_t member, UnitSegment* s,
    Turning* turning,
) except -1 nogil:
    """Append the sorted t of one curve."""
    cdef Py_ssize_t m = s.hodograph_degree, segment
    cdef Extent whole = extent_of(curves, member)
    cdef double widest = rounding_of(whole), rounding
    cdef double[2] arriving = [0, 0]
    cdef double[2] leaving = [0, 0]
    cdef bint arrived_at_rest = False
    cdef Bend bend = Bend(0, False, NAN)
    for segment in range(curves.segments):
        spend(found.work, 100 * (m + 2) * (m + 2))
        if segment and gap_after(curves, segment - 1, member) > widest:
            bend.sign = 0
        rounding = rounding_near(curves, member, segment, whole)
        if is_one_point(curves, member, segment, rounding):
            continue
        load_segment(s, curves, segment, member)
        settle_halts(s, curves, segment, rounding)
        if is_corner(arriving, leaving, find_heading(s, 0, leaving) & arrived_at_rest):
            bend.sign = 0
        arrived_at_rest = find_heading(s, 1, arriving)
        find_hodograph(s)
        find_turning(turning, s, rounding_across(s, rounding, whole))
        follow_bends(&bend, turning, curves.breaks + segment, found)
    return 0


cdef inline bint is_corner(
    const double* arriving, const double* leaving, bint is_at_rest
) noexcept nogil:
    """A cusp is none, just as inside a segment."""
    cdef double along = dot(leaving, arriving, 2)
    if is_at_rest:
        along = fabs(along)
    return fabs(planar_cross(leaving, arriving)) > CORNER_ANGLE * along


cdef inline int follow_bends(
    Bend* bend, Turning* turning, const double* breaks, Stack* found
) except -1 nogil:
    """Append the changes of sign up to the end of one segment."""
    cdef Py_ssize_t n = turning.degree, i
    cdef double* roots = turning.roots
    cdef Py_ssize_t count = unit_roots(
        turning.coefficients, turning.doubt, n, roots, turning.root_room
    )
    cdef double start = 0, middle, value, t
    cdef bint is_straight = True, is_faint = True
    cdef int sign
    for i in range(n + 1):
        is_faint &= fabs(turning.coefficients[i]) <= FAINT_DOUBTS * turning.doubt[i]
    roots[count] = 1
    for i in range(count + 1):
        middle = 0.5 * (start + roots[i])
        value = value_at(turning.coefficients, 1, n, middle)
        if start < roots[i] and fabs(value) > value_at(turning.doubt, 1, n, middle):
            sign, t = 1 if value > 0 else -1, parameter_of(breaks, 0, start)
            if sign == -bend.sign and isnan(bend.faded_at):
                push_double(found, t)
            elif sign == -bend.sign and is_faint and bend.is_faint:
                push_double(found, 0.5 * bend.faded_at + 0.5 * t)
            bend[0], is_straight = Bend(sign, is_faint, NAN), False
        start = roots[i]
    if is_straight and isnan(bend.faded_at):
        bend.faded_at = breaks[0]
    return 0


cdef inline void find_turning(
    Turning* turning, UnitSegment* s, double rounding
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
    find_hodograph_noise(s, rounding, change, noise)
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
    const UnitSegment* s, bint at_end, double* heading
) noexcept nogil:
    """Set the direction of travel at an end, and return whether it halts there."""
    cdef const double* end = s.points + 2 * s.degree * at_end
    cdef Py_ssize_t inwards = 1 - 2 * at_end, k = 1, x
    while k < s.degree and same_point(end, end + 2 * k * inwards, 2):
        k += 1
    for x in range(2):
        heading[x] = inwards * (end[2 * k * inwards + x] - end[x])
    return k > 1


def find_inflections(curve):
    cdef Pieces pieces = pieces_for(curve, "inflections", 2, 2)
    cdef Workspace work
    cdef Stack found = stack_of_rows(&work, 1)
    cdef tuple batch = layout_of(curve).batch
    cdef Py_ssize_t* ends
    open_workspace(&work)
    try:
        ends = take_indices(&work, pieces.members)
        search_batch(&work, &pieces.curves, &found, ends)
        return to_ragged(&found, ends, batch)
    finally:
        close_workspace(&work)
