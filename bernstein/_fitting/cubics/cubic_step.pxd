# One Gauss-Newton step of a cubic towards its targets.
#
# The control points move, and every target may slide along the curve. Eliminating the
# slides leaves a linear fit in which a miss along the tangent counts only by the
# damping. Its unknowns are the moves of three control points. All tangents lie in the
# space that the cubic spans, so above three dimensions the fit falls into two: one
# along three axes of that space, and plain least squares across it.

from libc.math cimport fabs, sqrt
from libc.string cimport memcpy, memset

from bernstein._core.toolkit.vectors cimport dot
from bernstein._fitting.cubics.cubic_fit cimport MOST_AXES, CubicFit, Target


cdef enum:
    MOST_UNKNOWNS = 9  # 3 × MOST_AXES


cdef extern from * nogil:
    # Each of the nine unknowns can take five roundings off a pivot, so a smaller share
    # of its diagonal is noise.
    const double LEAST_PIVOT "1e-14"
    # Ten times that, so that a damped slide keeps its pivot.
    const double LEAST_DAMPING "1e-13"
    # What is left of an axis is noise below 1e-12 of it, or some thousand roundings of
    # the coefficients. This is the square.
    const double LEAST_AXIS "1e-24"


cdef inline void _find_basis(double t, double* basis) noexcept nogil:
    """Of the three control points that can move."""
    basis[0], basis[1] = 3 * t * (1 - t) * (1 - t), 3 * t * t * (1 - t)
    basis[2] = t * t * t


cdef inline void _find_axes(CubicFit* fit) noexcept nogil:
    """An orthonormal basis of the space that the cubic spans, filled up with zeros."""
    cdef int found = 0, candidate, other, _
    cdef double* axis
    cdef double before, after, share
    cdef Py_ssize_t dim = fit.dim, x
    for candidate in range(MOST_AXES):
        axis = fit.axes + found * dim
        for x in range(dim):
            axis[x] = fit.powers[3 * x + candidate]
        before = dot(axis, axis, dim)
        for _ in range(2):  # the second pass removes the rounding of the first
            for other in range(found):
                share = dot(axis, fit.axes + other * dim, dim)
                for x in range(dim):
                    axis[x] -= share * fit.axes[other * dim + x]
        after = dot(axis, axis, dim)
        if after > LEAST_AXIS * before:
            share = 1 / sqrt(after)
            for x in range(dim):
                axis[x] *= share
            found += 1
    memset(fit.axes + found * dim, 0, (MOST_AXES - found) * dim * sizeof(double))


cdef inline const double* _along_axes(
    const CubicFit* fit, const double* vector, double* room
) noexcept nogil:
    cdef Py_ssize_t dim = fit.dim
    cdef int axis
    if dim <= MOST_AXES:
        return vector
    for axis in range(MOST_AXES):
        room[axis] = dot(vector, fit.axes + axis * dim, dim)
    return room


cdef inline void _normal_equations(
    const CubicFit* fit, double damping, double* matrix, double* vector, int axes
) noexcept nogil:
    """Unknown c * axes + x moves control point c + 1 along axis x.

    The matrix has its diagonal blocks, and those below them.
    """
    # For each pair of control points, and each pair of axes.
    cdef double sums[6][6]
    cdef double products[6]
    cdef double basis[3]
    cdef double room[2][MOST_AXES]
    cdef const double* velocity
    cdef const double* miss
    cdef const Target* target
    cdef double relief, ahead, metric, pull
    cdef int size = 3 * axes, c, e, x, y, pair
    cdef Py_ssize_t k
    memset(sums, 0, axes * (axes + 1) // 2 * sizeof(sums[0]))
    memset(vector, 0, size * sizeof(double))
    for k in range(fit.count):
        target = &fit.targets[k]
        _find_basis(target.t, basis)
        for c in range(3):
            for e in range(c + 1):
                products[c * (c + 1) // 2 + e] = target.weight * basis[c] * basis[e]
        velocity = _along_axes(fit, target.velocity, room[0])
        miss = _along_axes(fit, target.miss, room[1])
        relief = 0
        if 0 < target.t < 1:
            relief = (1 - damping) / (dot(velocity, velocity, axes) + 1e-200)
        ahead = relief * dot(miss, velocity, axes)
        for x in range(axes):
            pull = target.weight * (miss[x] - ahead * velocity[x])
            for c in range(3):
                vector[c * axes + x] += basis[c] * pull
            for y in range(x + 1):
                metric = (x == y) - relief * velocity[x] * velocity[y]
                for pair in range(6):
                    sums[x * (x + 1) // 2 + y][pair] += metric * products[pair]
    for c in range(3):
        for e in range(c + 1):
            for x in range(axes):
                for y in range(x + 1):
                    metric = sums[x * (x + 1) // 2 + y][c * (c + 1) // 2 + e]
                    matrix[(c * axes + x) * size + e * axes + y] = metric
                    matrix[(c * axes + y) * size + e * axes + x] = metric


cdef inline void _confine(
    double* matrix, double* vector, int control, const double* direction, int axes
) noexcept nogil:
    """Let a control point move only along `direction`, by the first of its unknowns."""
    cdef int size = 3 * axes, first = control * axes, i, x
    cdef double diagonal = 0, total
    cdef double* entry
    for x in range(axes):
        entry = matrix + (first + x) * size + first
        diagonal += direction[x] * dot(entry, direction, axes)
    for i in range(size):
        total = 0
        for x in range(axes):
            entry = matrix + max(i, first + x) * size + min(i, first + x)
            total += direction[x] * entry[0]
            entry[0] = 0
        if not first <= i < first + axes:
            matrix[max(i, first) * size + min(i, first)] = total
    matrix[first * size + first] = diagonal
    vector[first] = dot(vector + first, direction, axes)


cdef inline void _solve(double* matrix, double* vector, int size) noexcept nogil:
    """Solve in place by L D Lᵀ, from the lower triangle.

    An unknown that the others leave undetermined stays at zero.
    """
    cdef double inverse[MOST_UNKNOWNS]
    cdef double scaled[MOST_UNKNOWNS]
    cdef double* row
    cdef double pivot
    cdef int i, j, k
    for i in range(size):
        row = matrix + i * size
        pivot = row[i]
        for j in range(i):
            scaled[j] = row[j]
            for k in range(j):
                scaled[j] -= scaled[k] * matrix[j * size + k]
            row[j] = scaled[j] * inverse[j]
            pivot -= scaled[j] * row[j]
            vector[i] -= row[j] * vector[j]
        inverse[i] = 1 / pivot if pivot > LEAST_PIVOT * fabs(row[i]) else 0
    for i in range(size - 1, -1, -1):
        vector[i] *= inverse[i]
        for k in range(i + 1, size):
            vector[i] -= matrix[k * size + i] * vector[k]


cdef inline double _step_across(CubicFit* fit) noexcept nogil:
    """The part of a step at right angles to the axes. Returns its share of the fall."""
    cdef double basis[3]
    cdef double gram[9]
    cdef double factors[9]
    cdef double inverse[3][3]
    cdef double* gradient
    cdef double share, move, fall = 0
    cdef int c, e
    cdef Py_ssize_t dim = fit.dim, k, x
    memset(gram, 0, sizeof(gram))
    memset(fit.gradients, 0, 3 * dim * sizeof(double))
    for k in range(fit.count):
        _find_basis(fit.targets[k].t, basis)
        for c in range(3):
            if fit.end_is_fixed if c == 2 else fit.tangents[c] != NULL:
                continue  # with no pivot, this control point stays
            share, gradient = fit.targets[k].weight * basis[c], fit.gradients + c * dim
            for e in range(c + 1):
                gram[3 * c + e] += share * basis[e]
            for x in range(dim):
                gradient[x] += share * fit.targets[k].miss[x]
    for c in range(3):
        gradient = fit.gradients + c * dim
        for e in range(MOST_AXES):
            share = dot(gradient, fit.axes + e * dim, dim)
            for x in range(dim):
                gradient[x] -= share * fit.axes[e * dim + x]
        for e in range(3):
            inverse[c][e] = c == e
        memcpy(factors, gram, sizeof(gram))
        _solve(factors, inverse[c], 3)
    for c in range(3):
        for x in range(dim):
            move = 0
            for e in range(3):
                move += inverse[c][e] * fit.gradients[e * dim + x]
            fit.net[(c + 1) * dim + x] += move
            fall += move * fit.gradients[c * dim + x]
    return fall


cdef inline double step_cubic(CubicFit* fit, double damping, int held) noexcept nogil:
    """Move the control points, but for the handles whose bits are set in `held`.

    Returns by how much the weighted sum of squares falls in the linear model.
    """
    cdef double matrix[MOST_UNKNOWNS * MOST_UNKNOWNS]
    cdef double change[MOST_UNKNOWNS]
    cdef double pulls[MOST_UNKNOWNS]
    cdef double room[MOST_AXES]
    cdef double direction[MOST_AXES]
    cdef int axes = <int>min(fit.dim, MOST_AXES), c, axis
    cdef const double* tangent
    cdef double* point
    cdef double fall
    cdef Py_ssize_t dim = fit.dim, x
    if dim > MOST_AXES:
        _find_axes(fit)
    _normal_equations(fit, damping, matrix, change, axes)
    for c in range(2):
        if fit.tangents[c] != NULL:
            tangent = _along_axes(fit, fit.tangents[c], room)
            for axis in range(axes):
                direction[axis] = 0 if held >> c & 1 else tangent[axis]
            _confine(matrix, change, c, direction, axes)
    if fit.end_is_fixed:  # an unknown with no pivot stays at zero
        for axis in range(2 * axes, 3 * axes):
            matrix[axis * 3 * axes + axis] = 0
    for axis in range(3 * axes):
        pulls[axis] = change[axis]
    _solve(matrix, change, 3 * axes)
    fall = dot(pulls, change, 3 * axes)
    if dim > MOST_AXES:
        fall += _step_across(fit)
    for c in range(3):
        point = fit.net + (c + 1) * dim
        if c < 2 and fit.tangents[c] != NULL:
            for x in range(dim):
                point[x] += change[c * axes] * fit.tangents[c][x]
        elif dim <= MOST_AXES:
            for x in range(dim):
                point[x] += change[c * axes + x]
        else:
            for axis in range(axes):
                for x in range(dim):
                    point[x] += change[c * axes + axis] * fit.axes[axis * dim + x]
    return fall
