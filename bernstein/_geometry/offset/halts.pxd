# The places inside a segment where it halts.
#
# There both coordinates of H are within their noise. Each has its roots found on its
# own, to the last place even if they are multiple, and the other is looked at there.

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from bernstein._algebra.roots.isolation cimport root_room_size, unit_roots
from bernstein._core.toolkit.rounding cimport POINT_ROUNDINGS
from bernstein._core.toolkit.values cimport rounded_value, value_at
from bernstein._core.toolkit.vectors cimport sort_few
from bernstein._core.workspace cimport Workspace, spend, take_doubles
from bernstein._geometry.offset.cells cimport CellTable


cdef struct HaltSearch:
    double* places  # NULL until a segment needs the room
    double* column
    double* noise
    double* root_room


cdef inline Py_ssize_t find_halts(
    Workspace* work, HaltSearch* search, CellTable* table
) except -1 nogil:
    """Write them in order, and return their number."""
    cdef Py_ssize_t m = table.loaded.hodograph_degree, count = 0, found, i, x
    cdef const double* rows = table.whole + 3 * (table.loaded.degree + 1)
    cdef double* roots
    if search.places == NULL:
        search.places = take_doubles(work, 2 * m + 1)
        search.column = take_doubles(work, m + 1)
        search.noise = take_doubles(work, m + 1)
        search.root_room = take_doubles(work, root_room_size(m))
    for x in range(2):
        for i in range(m + 1):
            search.column[i], search.noise[i] = rows[3 * i + x], rows[3 * i + 2]
        roots = search.places + count
        spend(work, 50.0 * (m + 2) * (m + 2))
        found = unit_roots(search.column, search.noise, m, roots, search.root_room)
        for i in range(found):
            # A line that passes through a square meets one of its axes within twice
            # the distance of the square's sides.
            if 0 < roots[i] < 1 and share_of_noise(rows, m, roots[i]) <= 2:
                search.places[count] = roots[i]
                count += 1
    sort_few(search.places, count)
    count = keep_best(search.places, count, rows, m)
    for i in range(count):
        include_error(table, share_of_noise(rows, m, search.places[i]))
    return count


cdef inline void include_error(CellTable* table, double left) noexcept nogil:
    """What is left of H at a halt, as a share of its noise, shows whether the control
    points have been rounded. If not, only the arithmetic here has errors."""
    cdef double share = 1.0 / POINT_ROUNDINGS, arithmetic = DBL_EPSILON / table.grain
    if left <= 2 * arithmetic:
        share = min(share, arithmetic)
    table.error_share = max(table.error_share, share, left)


cdef inline Py_ssize_t keep_best(
    double* places, Py_ssize_t count, const double* rows, Py_ssize_t m
) noexcept nogil:
    """Of two places with nothing but noise between them, keep the slower one."""
    cdef Py_ssize_t kept = 0, i
    for i in range(count):
        if kept and share_of_noise(rows, m, 0.5 * (places[kept - 1] + places[i])) <= 2:
            kept -= 1
            if share_of_noise(rows, m, places[kept]) < (
                share_of_noise(rows, m, places[i])
            ):
                places[i] = places[kept]
        places[kept] = places[i]
        kept += 1
    return kept


cdef inline double share_of_noise(
    const double* rows, Py_ssize_t m, double u
) noexcept nogil:
    """The larger coordinate of H, over its noise."""
    return max(
        fabs(rounded_value(rows, 3, NULL, m, u)),
        fabs(rounded_value(rows + 1, 3, NULL, m, u)),
    ) / value_at(rows + 2, 3, m, u)
