# The cubic of which a run of points are samples, at even steps of its parameter.
#
# The general fit seldom finds it to many digits: a cubic can be parametrised in many
# ways that differ very little in shape, and Gauss-Newton steps creep along those.

from libc.math cimport NAN, sqrt

from bernstein._core.toolkit.vectors cimport dot, squared_distance
from bernstein._fitting.cubics.cubic_fit cimport CubicFit, find_powers, miss_at
from bernstein._fitting.cubics.polyline cimport Polyline, point_of, set_heading


cdef extern from * nogil:
    # Points that miss their places on a cubic by less than this share of their mean gap
    # were taken from it. It is then the path between them, wherever that leads.
    const double SAMPLED_SHARE "0.001"
    # A loop that is narrower than this in the parameter is a cusp in effect. It is a
    # millionth of the cubic in size, and a joint there would have no direction.
    const double NARROWEST_LOOP "0.001"


cdef inline bint find_sampled_cubic(
    CubicFit* fit, const Polyline* line, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Interpolate four of the points, and check all the others."""
    cdef Py_ssize_t dim = line.dim, count = stop - start, third = count // 3, i, x
    cdef double u = <double>third / count, v = 1 - u, first, last, ahead, behind
    cdef double* net = fit.net
    for x in range(dim):
        first, last = point_of(line, start)[x], point_of(line, stop)[x]
        ahead = point_of(line, start + third)[x] - v**3 * first - u**3 * last
        behind = point_of(line, stop - third)[x] - u**3 * first - v**3 * last
        net[x], net[3 * dim + x] = first, last
        net[dim + x] = (v * ahead - u * behind) / (3 * u * v * (v - u))
        net[2 * dim + x] = (v * behind - u * ahead) / (3 * u * v * (v - u))
    find_powers(fit)
    cdef double gap = (line.along[stop] - line.along[start]) / count
    cdef double allowed = min(line.tolerance / 2, SAMPLED_SHARE * gap)
    for i in range(1, count):
        if not miss_at(
            fit, point_of(line, start + i), <double>i / count, fit.gradients, fit.axes
        ) <= allowed * allowed:
            return False
    cdef bint leaves = heads_for(fit, 0, point_of(line, start + 1), allowed / 2)
    cdef bint arrives = heads_for(fit, 1, point_of(line, stop - 1), allowed / 2)
    # Where another run joins, a hook would overshoot the corner.
    return (leaves or not line.closed and start == 0) and (
        arrives or not line.closed and stop == line.last
    )


cdef inline bint heads_for(
    CubicFit* fit, int end, const double* point, double shortest
) noexcept nogil:
    """Whether the handle at an end leans towards the next point. One that is only noise
    is aimed at it."""
    cdef Py_ssize_t dim = fit.dim, x
    cdef const double* anchor = fit.net + 3 * end * dim
    cdef double* handle = fit.net + (1 + end) * dim
    cdef double* heading = fit.axes
    set_heading(heading, anchor, point, dim)
    if squared_distance(anchor, handle, dim) < shortest * shortest:
        for x in range(dim):
            handle[x] = anchor[x] + shortest * heading[x]
    return dot(handle, heading, dim) > dot(anchor, heading, dim)


cdef inline double middle_of_loop(CubicFit* fit) noexcept nogil:
    """Halfway between the parameters of the cubic's double point, or NaN.

    For a t + b t² + c t³ these are m ± w, where the velocity at m is -w² c.
    """
    cdef double products[3][3]
    cdef Py_ssize_t i, j, x
    find_powers(fit)
    for i in range(3):
        for j in range(3):
            products[i][j] = 0
            for x in range(fit.dim):
                products[i][j] += fit.powers[3 * x + i] * fit.powers[3 * x + j]
    cdef double ac = products[0][2], bc = products[1][2], cc = products[2][2]
    cdef double ab = products[0][1], bb = products[1][1]
    cdef double m = (ac * bc - ab * cc) / (2 * (bb * cc - bc * bc))
    cdef double w = sqrt(-(ac + 2 * m * bc) / cc - 3 * m * m)
    return m if NARROWEST_LOOP < w <= min(m, 1 - m) else NAN
