# The speed |H| / w² of one segment at the nodes of a quadrature rule, one node a lane.

from libc.math cimport NAN, sqrt

from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, fill, flush, fma, lane, larger, less, smaller, splat, square_root,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.quadrature cimport RULE_LANES, Quadrature
from bernstein._core.toolkit.segment cimport (
    CROSS_PRODUCT, UnitSegment, find_hodograph, reserve_segment, sum_over_pairs,
)
from bernstein._core.toolkit.steep_weights cimport STEEP_WEIGHTS
from bernstein._core.toolkit.vectors cimport largest_entry, weight_ratio
from bernstein._core.workspace cimport Workspace, take_doubles


cdef enum:
    # Up to this degree the binomials go into the coefficients, for Horner's rule.
    NESTED_DEGREE = 64


cdef struct CoefficientRun:
    const double* start  # the coefficient at the end from which u is measured
    Py_ssize_t degree, step


cdef struct Integrand:
    Quadrature quadrature
    UnitSegment segment  # whose hodograph and weights get the binomials
    double* h_binomials
    double* w_binomials
    CoefficientRun h, w  # w.start is NULL for a polynomial curve
    # For area, the integrand is N × N' / w² with the numerator N, and not the speed.
    bint is_area
    Py_ssize_t columns  # of h
    # H is h u^a (1 - u)^b with these powers, which come from doubled end points. Taken
    # out of h, they cannot be mistaken for a kink in the speed.
    Py_ssize_t near_zeros, far_zeros
    double halt  # the u at which the speed was last found to vanish, or NaN
    # A range is first cut into this many parts, so that no detail falls between nodes.
    Py_ssize_t parts
    # Steep weights can make the curve rush between two rests at any distance from an
    # end down to this one. It is 1 for other segments.
    double finest
    double bound  # on the integral of the integrand's magnitude over [0, 1]


cdef inline int reserve_integrand(
    Workspace* work, Integrand* f, const Curves* curves, bint is_area
) except -1 nogil:
    reserve_segment(work, &f.segment, curves)
    cdef Py_ssize_t n = curves.degree, m = f.segment.hodograph_degree
    f.is_area, f.h_binomials, f.w_binomials = is_area, NULL, NULL
    f.columns = 1 if is_area else curves.dim
    if m <= NESTED_DEGREE:
        f.h_binomials = take_doubles(work, m + 1)
        fill_binomials(f.h_binomials, m)
    if curves.weights == NULL:
        # A polynomial's detail is 1 / √n wide, away from the ends.
        f.parts = 1 + <Py_ssize_t>sqrt(m) // 4
    else:
        # Between two heavy weights a curve can cross in 1 / n.
        f.parts = 1 + m // 16
        if n <= NESTED_DEGREE:
            f.w_binomials = take_doubles(work, n + 1)
            fill_binomials(f.w_binomials, n)
    return 0


cdef inline void prepare_integrand(Integrand* f) noexcept nogil:
    """Get ready to sample the segment that has just been loaded."""
    cdef UnitSegment* s = &f.segment
    cdef Py_ssize_t n = s.degree, m = s.hodograph_degree, j, x
    cdef double ratio = weight_ratio(s.weights, 1, n + 1)
    f.finest = 1 / ratio if ratio > STEEP_WEIGHTS else 1
    # The control polygon in the 1-norm is quick, and no shorter than the curve.
    f.bound = 0
    for j in range(n * s.dim):
        f.bound += abs(s.points[j + s.dim] - s.points[j])
    if f.is_area:
        sum_over_pairs(s, CROSS_PRODUCT, s.hodograph)
        f.bound *= 2  # points are within the unit square
    else:
        find_hodograph(s)
    if f.h_binomials != NULL:
        for j in range(1, m):
            for x in range(f.columns):
                s.hodograph[j * f.columns + x] *= f.h_binomials[j]
    if f.w_binomials != NULL:
        for j in range(1, n):
            s.weights[j] *= f.w_binomials[j]
    f.h = CoefficientRun(s.hodograph, m, f.columns)
    f.w = CoefficientRun(s.weights, n, 1)
    f.near_zeros = f.far_zeros = 0
    f.halt = NAN
    if f.is_area or m > NESTED_DEGREE:
        return
    while f.h.degree and largest_entry(f.h.start, s.dim) == 0:
        f.h.start, f.h.degree = f.h.start + s.dim, f.h.degree - 1
        f.near_zeros += 1
    while f.h.degree and largest_entry(f.h.start + f.h.degree * s.dim, s.dim) == 0:
        f.h.degree -= 1
        f.far_zeros += 1


cdef inline void sum_at_nodes(
    lane* result, CoefficientRun p, const lane* s
) noexcept nogil:
    """The polynomial at s = u / (1 - u), less the factor that `missing_power` gives."""
    cdef Py_ssize_t j, v
    cdef lane h[RULE_LANES]
    cdef lane part
    if p.degree <= NESTED_DEGREE:
        fill(result, p.start[p.degree * p.step], RULE_LANES)
        for j in range(p.degree - 1, -1, -1):
            for v in range(RULE_LANES):
                result[v] = fma(result[v], s[v], splat(p.start[j * p.step]))
        return
    fill(h, 1, RULE_LANES)
    fill(result, p.start[0], RULE_LANES)
    for j in range(1, p.degree + 1):  # Eq. 1.9
        for v in range(RULE_LANES):
            part = flush(s[v] * splat(p.degree - j + 1) * h[v])
            h[v] = part / (part + splat(j))
            result[v] = fma(
                splat(j) / (part + splat(j)), result[v], h[v] * p.start[j * p.step]
            )


cdef inline void missing_power(
    lane* result, Py_ssize_t degree, const lane* far
) noexcept nogil:
    cdef Py_ssize_t v
    fill(result, 1, RULE_LANES)
    if degree <= NESTED_DEGREE:
        for _ in range(degree):
            for v in range(RULE_LANES):
                result[v] = result[v] * far[v]


cdef inline bint sample_integrand(
    const Integrand* f, const lane* near, lane* values
) noexcept nogil:
    """The integrand at the nodes. Returns whether the speed may vanish between them.

    Nodes are at most a tenth of their span apart. So beside a zero, or a dip that
    crosses zero twice, one of them has less than an eighth of the greatest speed.
    """
    cdef lane s[RULE_LANES]
    cdef lane far[RULE_LANES]
    cdef lane scale[RULE_LANES]
    cdef lane x[RULE_LANES]
    cdef lane least, most
    cdef CoefficientRun h = f.h
    cdef Py_ssize_t v
    cdef double greatest = 0
    for v in range(RULE_LANES):
        far[v] = 1.0 - near[v]
        s[v] = near[v] / far[v]
    missing_power(scale, h.degree, far)
    if f.w.start != NULL:
        sum_at_nodes(x, f.w, s)
        missing_power(values, f.w.degree, far)
        for v in range(RULE_LANES):
            x[v] = x[v] * values[v]
            scale[v] = scale[v] / (x[v] * x[v])
    fill(values, 0, RULE_LANES)
    for _ in range(f.columns):
        sum_at_nodes(x, h, s)
        h.start += 1
        for v in range(RULE_LANES):
            x[v] = x[v] * scale[v]
        for v in range(RULE_LANES):
            values[v] = x[v] if f.is_area else fma(x[v], x[v], values[v])
    if f.is_area:
        return False
    least = most = values[0]
    for v in range(RULE_LANES):
        least, most = smaller(least, values[v]), larger(most, values[v])
        values[v] = square_root(values[v])
    for _ in range(f.near_zeros):
        for v in range(RULE_LANES):
            values[v] = values[v] * near[v]
    for _ in range(f.far_zeros):
        for v in range(RULE_LANES):
            values[v] = values[v] * far[v]
    for v in range(WIDTH):
        greatest = max(greatest, (<double*>&most)[v])
    return any_set(less(least, splat(greatest / 64)))


cdef inline void turn_round(Integrand* f) noexcept nogil:
    """Measure u from the other end."""
    f.h.start += f.h.degree * f.h.step
    f.h.step, f.halt = -f.h.step, NAN
    f.near_zeros, f.far_zeros = f.far_zeros, f.near_zeros
    if f.w.start != NULL:
        f.w.start += f.w.degree * f.w.step
        f.w.step = -f.w.step
