# Tangents, normals, curvature and torsion where the curve halts or runs straight.
#
# About a parameter, the hodograph is a series Σ c_k x^k. Let c_p be its first term that
# is not zero, c_q the first that leaves that line, and c_r the first that leaves their
# plane, with m_1, m_2 and m_3 the sizes of what is new in each. To leading order,
#
#     curvature = w² (q - p) m_2 / m_1² x^(q - 2p - 1)
#     torsion   = w² (r - p) (r - q) / (q - p) m_3 / (m_1 m_2) x^(r - p - q - 1)
#
# A regular point has (p, q, r) = (0, 1, 2), and no power of x is left.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, copysign
from libc.string cimport memcpy, memset

from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.rounding cimport (
    VISIBLE_SHARE, find_hodograph_noise, find_hodograph_sizes, settle_halts,
)
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.values cimport rounded_value, value_at
from bernstein._core.toolkit.vectors cimport (
    dot, norm, planar_cross, remove_component, spatial_cross,
)
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef enum:
    # Derivatives of the hodograph beyond this could overflow.
    HIGHEST_TERM = 60


cdef struct Osculation:
    UnitSegment segment
    # What rounding may have left of a zero in each coefficient of the hodograph.
    double* noise
    bint halts_at_start
    # The same for one derivative of the hodograph, and that derivative.
    double* series_noise
    double* series
    # The `found` leading terms: p, q and r, the m, and unit vectors.
    Py_ssize_t found
    Py_ssize_t orders[3]
    double sizes[3]
    double* directions  # (3, dim)
    double squared_weight
    bint from_left


cdef inline int reserve_osculation(
    Workspace* work, Osculation* o, const Curves* curves
) except -1 nogil:
    memset(o, 0, sizeof(Osculation))
    reserve_segment(work, &o.segment, curves)
    cdef Py_ssize_t rows = o.segment.hodograph_degree + 1
    o.noise, o.series_noise = take_doubles(work, rows), take_doubles(work, rows + 1)
    o.series = take_doubles(work, rows * curves.dim)
    o.directions = take_doubles(work, 3 * curves.dim)
    return 0


cdef inline void load_osculation(
    Osculation* o, const Curves* curves, Py_ssize_t segment, Py_ssize_t member,
    double rounding,
) noexcept nogil:
    """Load a segment and find its noise.

    Once the halts are settled, an end edge is taken at its word, and so is a zero.
    """
    cdef UnitSegment* s = &o.segment
    cdef Py_ssize_t m = s.hodograph_degree, k
    cdef double* sizes = o.series
    load_segment(s, curves, segment, member)
    settle_halts(s, curves, segment, rounding)
    find_hodograph(s)
    find_hodograph_sizes(s, sizes)
    find_hodograph_noise(s, rounding, o.series_noise, o.noise)
    for k in range(m + 1):
        if k == 0 or k == m or sizes[k] == 0:
            o.noise[k] = 0
        o.noise[k] += 8 * DBL_EPSILON * sizes[k]
    o.halts_at_start = sizes[0] == 0


cdef inline int osculate(
    Workspace* work, Osculation* o, double u, Py_ssize_t wanted, bint exact
) except -1 nogil:
    """Gram-Schmidt on the series, skipping what rounding alone could have produced.

    With `exact`, the hodograph is taken at its word and summed in twice the precision.
    """
    cdef Py_ssize_t d = o.segment.dim, m = o.segment.hodograph_degree, k, i, x
    cdef double* noise = o.series_noise
    cdef double* series = o.series  # derivative k of H, over k!
    cdef double* term
    cdef double blur = 0  # the angle by which the directions so far may be off
    cdef double doubt, size, factor
    if o.halts_at_start and 0 < u < 32 * DBL_EPSILON:
        u = 0  # so near to a halt, only its limits can be told
    o.found, o.from_left, o.squared_weight = 0, u == 1, 1
    if o.segment.weights != NULL:
        o.squared_weight = value_at(o.segment.weights, 1, o.segment.degree, u) ** 2
    memcpy(noise, o.noise, (m + 1) * sizeof(double))
    memcpy(series, o.segment.hodograph, (m + 1) * d * sizeof(double))
    for k in range(min(m, HIGHEST_TERM) + 1):
        term = o.directions + o.found * d
        for x in range(d):
            if exact:
                term[x] = rounded_value(series + x, d, NULL, m - k, u)
            else:
                term[x] = value_at(series + x, d, m - k, u)
        doubt = (blur + exact * 2 * DBL_EPSILON) * norm(term, d)
        if not exact:
            doubt += value_at(noise, 1, m - k, min(max(u, 0), 1))
        if k == 2 and o.found == 2:
            doubt = 0  # where the curve bends, the torsion is taken as it comes
        for i in range(2 * o.found):  # twice is enough to stay orthogonal
            remove_component(term, o.directions + (i % o.found) * d, d)
        size = norm(term, d)
        if size > doubt:
            for x in range(d):
                term[x] /= size
            o.orders[o.found], o.sizes[o.found] = k, size
            o.found += 1
            blur = min(doubt / size, VISIBLE_SHARE)
        spend(work, 8 * (m + 4) * (d + 1))
        if o.found == wanted:
            break
        factor = (m - k) / (k + 1.0)
        for i in range(m - k):
            noise[i] = factor * (noise[i] + noise[i + 1])
        for i in range((m - k) * d):
            series[i] = factor * (series[i + d] - series[i])
    return 0


cdef inline double side_sign(const Osculation* o, Py_ssize_t power) noexcept nogil:
    """The sign of x^power, on the side from which the limit is taken."""
    return -1 if o.from_left and power & 1 else 1


cdef inline void limit_direction(
    const Osculation* o, Py_ssize_t level, double* out
) noexcept nogil:
    """The tangent at level 0, and the principal normal at level 1."""
    cdef Py_ssize_t d = o.segment.dim, x
    for x in range(d):
        out[x] = NAN
        if level < o.found:
            out[x] = side_sign(o, o.orders[level] - level) * o.directions[level * d + x]
            out[x] += 0.0


cdef inline double limit_of_power(double factor, Py_ssize_t power) noexcept nogil:
    """That of factor |x|^power."""
    return copysign(INFINITY, factor) if power < 0 else factor if power == 0 else 0


cdef inline double limit_curvature(const Osculation* o) noexcept nogil:
    if o.found < 2:
        return 0 if o.found else NAN
    cdef Py_ssize_t p = o.orders[0], q = o.orders[1]
    cdef double factor = (q - p) * (o.sizes[1] / o.sizes[0])
    factor = factor * (o.squared_weight / o.sizes[0]) * o.segment.inverse_unit
    if o.segment.dim == 2:
        factor = copysign(factor, planar_cross(o.directions, o.directions + 2))
        factor *= side_sign(o, p + q - 1)
    return limit_of_power(factor, q - 2 * p - 1)


cdef inline double limit_torsion(const Osculation* o) noexcept nogil:
    if o.found < 3:
        return 0 if o.found else NAN
    cdef Py_ssize_t p = o.orders[0], q = o.orders[1], r = o.orders[2]
    cdef double binormal[3]
    cdef double factor = (o.sizes[2] / o.sizes[1]) * ((r - p) * (r - q)) / (q - p)
    factor = factor * (o.squared_weight / o.sizes[0]) * o.segment.inverse_unit
    spatial_cross(binormal, o.directions, o.directions + 3)
    factor = copysign(factor, dot(binormal, o.directions + 6, 3))
    return limit_of_power(factor * side_sign(o, p + q + r - 3), r - p - q - 1)
