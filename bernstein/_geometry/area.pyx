# build: once for each instruction set
"""The signed area of a planar curve: half the integral of x dy - y dx."""

cimport numpy as cnp
from libc.math cimport isnan
from libc.string cimport memset

from bernstein._algebra.products.product cimport add_product
from bernstein._core.arrays cimport floats_of, new_floats
from bernstein._core.entry.requirements cimport layout_of, pieces_for, warn_unless
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.vectors cimport planar_cross
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, spend, take_doubles,
)
from bernstein._geometry.length.integrand cimport Integrand, prepare_integrand
from bernstein._geometry.length.ranges cimport (
    finest_rtol, integrate_range, reserve_quadrature,
)

cnp.import_array()


def area(curve):
    cdef Pieces pieces = pieces_for(curve, "area", 2, 2)
    cdef cnp.ndarray out = new_floats(1, pieces.members)
    cdef bint is_sound
    cdef Workspace work
    open_workspace(&work)
    try:
        is_sound = sum_areas(&work, &pieces.curves, floats_of(out))
    finally:
        close_workspace(&work)
    warn_unless(is_sound, out, "area")
    return layout_of(curve).float_or_scalars(out, ())


cdef bint sum_areas(Workspace* work, const Curves* curves, double* out) except -1 nogil:
    """Returns whether all are accurate.

    A segment from P to Q adds P × Q to twice its own area. Taken about the first point
    O, what is left is O × Σ (Q - P), and that is exactly zero for a closed contour.
    """
    cdef Py_ssize_t n = curves.degree, member, segment
    cdef const double* first
    cdef const double* start
    cdef const double* stop
    cdef const double* following
    cdef double total, own, unit, travel_x, travel_y
    cdef bint needs_quadrature = curves.weights != NULL and n > 1, is_sound = True
    cdef Integrand f
    cdef UnitSegment s
    if needs_quadrature:
        reserve_quadrature(work, &f, curves, True)
    reserve_segment(work, &s, curves)
    s.dim = 2  # as a constant, so that the loops over it unroll
    cdef double* room = take_doubles(work, 2 * n)
    for member in range(curves.members):
        first = start = control_point(curves, 0, 0, member)
        total = travel_x = travel_y = 0
        for segment in range(curves.segments):
            if needs_quadrature:
                load_segment(&f.segment, curves, segment, member)
                prepare_integrand(&f)
                integrate_range(&f, 0, 1, finest_rtol(), &own, NULL)
                unit, is_sound = f.segment.unit, is_sound and f.quadrature.converged
            else:
                load_segment(&s, curves, segment, member)
                unit, own = s.unit, twice_polynomial_area(&s, room)
            stop, following = control_point(curves, n, segment, member), first
            if segment + 1 < curves.segments:
                following = control_point(curves, 0, segment + 1, member)
            total += own * unit * unit + (
                (start[0] - first[0]) * (stop[1] - start[1])
                - (start[1] - first[1]) * (stop[0] - start[0])
            )
            travel_x += stop[0] - following[0]
            travel_y += stop[1] - following[1]
            start = following
            spend(work, 2 * (n + 1) * (n + 1))
        out[member] = 0.5 * (total + (first[0] * travel_y - first[1] * travel_x))
        is_sound &= not isnan(out[member])
    return is_sound


cdef inline double twice_polynomial_area(UnitSegment* s, double* room) noexcept nogil:
    """The integral of P × P' for a planar segment that starts at the origin.

    `room` holds twice as many doubles as the degree.
    """
    cdef Py_ssize_t n = s.degree, k
    cdef const double* p = s.points
    cdef double total = 0
    if n < 2:
        return 0
    if n == 2:
        return 2 * planar_cross(p + 2, p + 4) / 3
    if n == 3:
        total = planar_cross(p + 2, p + 4) + planar_cross(p + 2, p + 6)
        return 3 * (total + 2 * planar_cross(p + 4, p + 6)) / 10
    find_hodograph(s)
    memset(room, 0, 2 * n * sizeof(double))
    add_product(room, p, 2, n, s.hodograph + 1, 2, n - 1, 1)
    add_product(room, p + 1, 2, n, s.hodograph, 2, n - 1, -1)
    for k in range(2 * n):
        total += room[k]
    return total / (2 * n)
