# Whether a cubic advances along its points, judged from its coefficients.
#
# The points are cut into stretches that are longer than their noise. On each, the
# velocity is a quadratic, and lies in any convex cone that holds its three Bernstein
# coefficients. The cone is about the stretch's chord, and widens as the points turn.

from libc.math cimport sqrt
from libc.string cimport memcpy, memset

from bernstein._core.toolkit.vectors cimport dot, squared_distance
from bernstein._fitting.cubics.cubic_fit cimport CubicFit
from bernstein._fitting.cubics.cubic_to_span cimport Span
from bernstein._fitting.cubics.polyline cimport (
    Polyline, beyond_noise, gap_at, point_of, set_heading,
)
from bernstein._fitting.cubics.tuning cimport (
    FAINTEST_HANDLE, HEADING_REACH, KINK_COSINE, NOISE_REACH,
)


cdef enum:
    # A stretch is at least one part in so many of the cubic's points, by length.
    MOST_STRETCHES = 8


cdef struct Course:
    # Unit vectors along three stretches in a row, or zeros where there is none.
    double* before
    double* own
    double* after


cdef inline bint keeps_course(
    const CubicFit* fit, const Polyline* line, const Span* span, Course course,
    bint ends_run,
) noexcept nogil:
    cdef Py_ssize_t dim = fit.dim, i = span.first - 1, j, k
    cdef double least = (line.along[span.end] - line.along[i]) / MOST_STRETCHES
    cdef double start = 0, length, next_length, cosine
    cdef const double* point = fit.net
    memset(course.before, 0, dim * sizeof(double))
    if fit.tangents[0] != NULL:
        memcpy(course.before, fit.tangents[0], dim * sizeof(double))
    j = end_of_stretch(line, point, i, least, span.end)
    length = set_heading(course.own, point, point_of(line, j), dim)
    while True:
        k = j
        if j < span.end:
            k = end_of_stretch(line, point_of(line, j), j, least, span.end)
        elif not ends_run:
            k = beyond_noise(line, j, 1, HEADING_REACH)
        next_length = set_heading(
            course.after, point_of(line, j), point_of(line, k), dim
        )
        cosine = min(
            cosine_of_turn(course.before, course.own, dim),
            cosine_of_turn(course.after, course.own, dim),
        )
        cosine = cone_for(line, length, cosine)
        if cosine >= 0:
            if not stays_in_cone(fit, course.own, cosine, start, span.parameters[j]):
                return False
        elif retreat(fit, course.own, start, span.parameters[j]) > (
            2 * line.tolerance + FAINTEST_HANDLE * length
            + max(line.along[j] - line.along[i] - length, 0)
        ):
            return False
        if j == span.end:
            break
        start, length, i, j = max(start, span.parameters[j]), next_length, j, k
        course = Course(course.own, course.after, course.before)
    # The next cubic has to start in this one's direction.
    cosine = dot(course.own, course.after, dim)
    cosine = cone_for(line, min(length, next_length), cosine)
    return cosine < 0 or stays_in_cone(fit, course.after, cosine, 1, 1)


cdef inline double cone_for(
    const Polyline* line, double length, double turn
) noexcept nogil:
    """The cosine of the angle by which the cubic may leave a stretch, given that of its
    sharper turn. It is -1 if the stretch does not tell which way is forwards.

    The angle is 45° more than the turn, but a right angle at most. Noise blurs a short
    stretch, so that gets the right angle, or if it zigzags, no cone at all.
    """
    if length <= HEADING_REACH * line.tolerance:
        return 0 if turn > KINK_COSINE else -1
    if turn <= 0:
        return -1
    return max(turn - sqrt(max(1 - turn * turn, 0)), 0) * sqrt(0.5)


cdef inline Py_ssize_t end_of_stretch(
    const Polyline* line, const double* point, Py_ssize_t i, double least,
    Py_ssize_t end,
) noexcept nogil:
    """From `point`, which stands for point i. What is left at the end may be shorter
    than `least`, but not than the noise."""
    cdef double reach2 = (NOISE_REACH * line.tolerance) ** 2
    cdef Py_ssize_t j = gap_at(line, i + 1, end, line.along[i] + least)
    # A long gap is a stretch of its own.
    if j > i + 1 and line.gaps[j] >= least:
        j -= 1
    while j < end and squared_distance(point, point_of(line, j), line.dim) < reach2:
        j = min(j + 1 + (j - i) // 4, end)
    if squared_distance(point_of(line, j), point_of(line, end), line.dim) < reach2:
        return end
    return j


cdef inline double cosine_of_turn(
    const double* other, const double* own, Py_ssize_t dim
) noexcept nogil:
    return dot(other, own, dim) if dot(other, other, dim) > 0 else 1


cdef inline double velocity_along(
    const CubicFit* fit, const double* heading, double a, double b, double* squared
) noexcept nogil:
    """The blossom of the velocity at (a, b) along a heading, and its squared length."""
    cdef double along = 0, own
    cdef const double* c = fit.powers
    cdef Py_ssize_t x
    squared[0] = 0
    for x in range(fit.dim):
        own = c[3 * x] + (a + b) * c[3 * x + 1] + 3 * a * b * c[3 * x + 2]
        along += own * heading[x]
        squared[0] += own * own
    return along


cdef inline bint stays_in_cone(
    const CubicFit* fit, const double* heading, double cosine, double start, double end
) noexcept nogil:
    """Whether the velocity does so from t = start to end."""
    cdef double along, squared
    cdef int k
    for k in range(3):
        along = velocity_along(
            fit, heading, end if k == 2 else start, end if k else start, &squared
        )
        if along < 0 or along * along < cosine * cosine * squared:
            return False
    return True


cdef inline double retreat(
    const CubicFit* fit, const double* heading, double start, double end
) noexcept nogil:
    """A bound on how far the cubic runs against the heading. It may have to, since it
    rounds a sharp turn with a continuous tangent."""
    cdef double total = 0, squared
    cdef int k
    for k in range(3):
        total -= min(0, velocity_along(
            fit, heading, end if k == 2 else start, end if k else start, &squared
        ))
    return total * (end - start) / 3
