# The nearest point of one segment: the global minimum.
#
# With numerator N, denominator w and hodograph H, the distance to q falls and rises
# with the polynomial (N - q w) · H. The nearest point is at an end, or where that
# turns from negative to positive.

from libc.math cimport INFINITY
from libc.string cimport memset

from bernstein._algebra.products.product cimport add_product
from bernstein._algebra.roots.isolation cimport root_room_size
from bernstein._algebra.roots.sign_changes cimport isolated_sign_changes
from bernstein._core.toolkit.segment cimport UnitSegment
from bernstein._core.toolkit.values cimport value_at
from bernstein._core.toolkit.vectors cimport squared_distance
from bernstein._core.workspace cimport Workspace, take_doubles


cdef struct NearestSearch:
    Py_ssize_t degree, dim
    Py_ssize_t slope_degree  # that of (N - q w) · H
    bint is_rational
    # What does not depend on q: the rows N (dim of them) and w, each of degree + 1
    # coefficients, and then w H (dim of them) and N · H, each of slope_degree + 1.
    double* table
    Py_ssize_t table_size
    double* candidates  # their u
    double* point  # (dim,), the latest that `point_at` has found
    double* slope  # (N - q w) · H
    double* root_room
cdef inline int reserve_nearest(
    Workspace* work, NearestSearch* search, const UnitSegment* s
) except -1 nogil:
    """Make room to search any segment of the same degree and kind as `s`."""
    cdef Py_ssize_t m = s.degree + s.hodograph_degree
    search.degree, search.dim, search.slope_degree = s.degree, s.dim, m
    search.is_rational = s.weights != NULL
    search.table_size = (s.dim + 1) * (s.degree + m + 2)
    search.table = take_doubles(work, search.table_size)
    search.candidates = take_doubles(work, m + 2)
    search.point, search.slope = take_doubles(work, s.dim), take_doubles(work, m + 1)
    search.root_room = take_doubles(work, root_room_size(m))
    return 0


cdef inline void prepare_nearest(
    NearestSearch* search, const UnitSegment* s
) noexcept nogil:
    """Fill the table from a segment whose hodograph has been found."""
    cdef Py_ssize_t n = s.degree, d = s.dim, h = s.hodograph_degree, m = n + h, j, x
    cdef double* numerator = search.table
    cdef double* weights = numerator + d * (n + 1)
    cdef double* slopes = weights + n + 1
    for j in range(n + 1):
        weights[j] = 1 if s.weights == NULL else s.weights[j]
    memset(slopes, 0, (d + 1) * (m + 1) * sizeof(double))
    for x in range(d):
        for j in range(n + 1):
            numerator[j] = s.points[j * d + x] * weights[j]
        add_product(slopes + x * (m + 1), weights, 1, n, s.hodograph + x, d, h, 1)
        add_product(slopes + d * (m + 1), numerator, 1, n, s.hodograph + x, d, h, 1)
        numerator += n + 1


cdef inline Py_ssize_t find_candidates(
    NearestSearch* search, const double* query
) noexcept nogil:
    """Fill `candidates` with one u or more, among them the nearest; return how many.

    The query is in the segment's coordinates, and below 1e100.
    """
    cdef Py_ssize_t d = search.dim, m = search.slope_degree, count = 0, j, x
    cdef const double* slopes = search.table + (d + 1) * (search.degree + 1)
    cdef double* c = search.slope
    for j in range(m + 1):
        c[j] = slopes[d * (m + 1) + j]
        for x in range(d):
            c[j] -= query[x] * slopes[x * (m + 1) + j]
    if c[0] >= 0:
        search.candidates[0], count = 0, 1
    count += isolated_sign_changes(
        c, m, search.candidates + count, search.root_room, True
    )
    if c[m] <= 0 or count == 0:
        search.candidates[count] = 1
        count += 1
    return count


cdef inline const double* point_at(NearestSearch* search, double u) noexcept nogil:
    cdef Py_ssize_t n = search.degree, x
    cdef double weight = 1
    if search.is_rational:
        weight = value_at(search.table + search.dim * (n + 1), 1, n, u)
    for x in range(search.dim):
        search.point[x] = value_at(search.table + x * (n + 1), 1, n, u) / weight
    return search.point


cdef inline double nearest_parameter(
    NearestSearch* search, const double* query, double* least_squared
) noexcept nogil:
    """The nearest u. Its squared distance goes to `least_squared`."""
    cdef const double* point
    cdef double best = 0, squared
    cdef Py_ssize_t i
    least_squared[0] = INFINITY
    for i in range(find_candidates(search, query)):
        point = point_at(search, search.candidates[i])
        squared = squared_distance(point, query, search.dim)
        if squared < least_squared[0]:
            best, least_squared[0] = search.candidates[i], squared
    return best
