# The mean of half a rational segment over an interval, by adaptive Gauss quadrature.
#
# The toolkit's quadrature integrates one number, from samples that fit a double. Here
# every coordinate keeps its own digits, also beside a pole, and the weights may span
# more than the range of a double.

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport NAN, fabs, isfinite, sqrt
from libc.string cimport memcpy

from bernstein._algebra.integrals.half_segment cimport (
    HalfSegment, find_factors, gauss_rule, widest_cell,
)
from bernstein._algebra.roots.isolation cimport root_room_size, unit_roots
from bernstein._core.numbers.exponents cimport copy_around_one, largest_magnitude
from bernstein._core.toolkit.sums cimport compensated_sum
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef enum:
    # Weights that span the range of a double take some 1,000 cells at low degrees, and
    # 25,000 at the highest.
    MOST_GAUSS_CELLS = 200_000


cdef inline double common_part(
    const double* values, Py_ssize_t stride, Py_ssize_t count
) noexcept nogil:
    """The first value if all are near it, and otherwise 0. Taking it off keeps a large
    constant out of a sum that cancels."""
    cdef Py_ssize_t k
    for k in range(1, count):
        if fabs(values[k * stride] - values[0]) > 0.5 * fabs(values[0]):
            return 0
    return values[0]


cdef inline int find_mean(
    Workspace* work, HalfSegment* h, double low, double high
) except -1 nogil:
    """Write the mean over [low, high] to `h.mean`: NaN if there is a pole, or if the
    denominator is lost in its rounding errors."""
    cdef Py_ssize_t n = h.degree, c
    cdef bint is_sound = isfinite(low) and not (
        low < 0 and _has_pole(work, h, low, min(high, 0))
    )
    for c in range(h.dim):
        h.origins[c] = common_part(h.points + c, h.stride * h.dim, n + 1)
        h.mean[c] = h.excess[c] = 0
    is_sound = is_sound and _add_cells(work, h, low, high)
    for c in range(h.dim):
        h.mean[c] = h.origins[c] + h.mean[c] if is_sound else NAN
    return 0


cdef inline bint _has_pole(
    Workspace* work, HalfSegment* h, double low, double high
) except -1 nogil:
    """For x <= 0, the denominator is a positive multiple of Σ (-1)^k w_k B_k(v), where
    v = x / (2x - 1) is in [0, 1/2)."""
    cdef Py_ssize_t n = h.degree, k
    cdef double* roots = h.shares
    if h.pole_room == NULL:
        h.pole_room = take_doubles(work, root_room_size(n))
    spend(work, 50.0 * (n + 2) * (n + 2))
    copy_around_one(h.terms, h.weights, h.stride, n + 1)
    for k in range(1, n + 1, 2):
        h.terms[k] = -h.terms[k]
    for k in range(unit_roots(h.terms, NULL, n, roots, h.pole_room)):
        if roots[k] < 0.5 and low <= roots[k] / (2 * roots[k] - 1) <= high:
            return True
    return False


cdef inline bint _add_cells(
    Workspace* work, HalfSegment* h, double low, double high
) except -1 nogil:
    """Walk from `low` to `high`. A cell counts once halving it changes its mean by no
    more than rounding, and the next may be wider again."""
    cdef Py_ssize_t n = h.degree, dim = h.dim, i, c
    cdef int spread_bits = find_factors(h)
    # With weights up to r times that of the end, the curve can move within 1 / (r n) of
    # it. Further out, a term takes over from one up to `skip` places before it, within
    # x / skip. No cell may be so wide that all of its nodes miss such a move.
    cdef double largest = largest_magnitude(h.weights, h.stride, n + 1)
    cdef double finest = max(h.weights[0] / largest * 16 / (n + 1), DBL_MIN)
    cdef double skip = min(<double>n, sqrt(<double>n * spread_bits))
    cdef double growth = 1 + 64 / max(skip, 21.0)
    cdef double x = low, width = high - low, end, tolerance, share, change
    cdef double[3] starts, widths
    cdef double* whole = h.estimates
    cdef double* left = whole + 2 * dim
    cdef double* right = whole + 4 * dim
    cdef bint is_smooth, has_whole = False
    for _ in range(<Py_ssize_t>MOST_GAUSS_CELLS):
        spend(work, (n + 2.0) * (200 + 6 * dim) * (1 if x >= 0 else 100))
        end = x * growth if x >= 0 else x / growth
        end = min(end, x + widest_cell(n, x, spread_bits))
        if x >= -finest:
            end = max(end, finest) if x >= 0 else 0
        end = min(end, x + width, high)
        width = end - x
        starts, widths = [x, x, x + width / 2], [width, width / 2, width / 2]
        for i in range(has_whole, 3):
            if not gauss_rule(h, starts[i], widths[i], h.estimates + 2 * dim * i):
                return False
        # The sums are rounded, and so are the nodes. The latter shows in the narrow
        # cells beside a pole, and ends the halving at the latest.
        tolerance = 8 * DBL_EPSILON * (n + 64 + 8 * max(fabs(x), DBL_MIN) / width)
        is_smooth = True
        for c in range(dim):
            change = fabs(left[c] / 2 + right[c] / 2 - whole[c])
            is_smooth &= not change > tolerance * (left[dim + c] + right[dim + c])
        has_whole = not is_smooth
        if has_whole:
            memcpy(whole, left, 2 * dim * sizeof(double))
            width /= 2
            continue
        share = width / (high - low) if high > low else 1
        for c in range(dim):
            h.mean[c] = compensated_sum(
                h.mean[c], share * (left[c] / 2 + right[c] / 2), h.excess + c
            )
        if end == high:
            return True
        x, width = end, 3 * width if end else high
    return False
