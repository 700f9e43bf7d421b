"""Normals, curvatures and area elements from the partials of a surface."""

cimport numpy as cnp
from libc.math cimport sqrt
from libc.string cimport memset

cnp.import_array()

cdef enum SurfaceQuantity:
    UNIT_NORMAL
    GAUSSIAN_CURVATURE
    MEAN_CURVATURE


cdef inline double dot3(const double* a, const double* b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef inline double write_local_shape(
    double* out, SurfaceQuantity quantity, const double* u, Py_ssize_t step
) noexcept nogil:
    """From S_u, S_v, S_uu, S_uv and S_vv, `step` apart. Returns |S_u × S_v|."""
    cdef const double* v = u + step
    cdef double normal[3]
    cdef Py_ssize_t c
    normal[0] = u[1] * v[2] - u[2] * v[1]
    normal[1] = u[2] * v[0] - u[0] * v[2]
    normal[2] = u[0] * v[1] - u[1] * v[0]
    cdef double square = dot3(normal, normal), length = sqrt(square)
    if quantity == UNIT_NORMAL:
        for c in range(3):
            out[c] = normal[c] / length
        return length
    # The second fundamental form.
    cdef double uu = dot3(v + step, normal) / length
    cdef double uv = dot3(v + 2 * step, normal) / length
    cdef double vv = dot3(v + 3 * step, normal) / length
    if quantity == GAUSSIAN_CURVATURE:
        out[0] = (uu * vv - uv * uv) / square
    else:
        out[0] = dot3(u, u) * vv - 2 * dot3(u, v) * uv + dot3(v, v) * uu
        out[0] /= 2 * square
    return length


cdef inline void add_area_element(
    double* sums, const double* u, const double* v, Py_ssize_t dim, double jacobian,
    const double* weights,
) noexcept nogil:
    """Add one node's terms to three rules' sums of the area element, and to the first
    rule's sum of |S_u| |S_v|. In the plane the element is signed."""
    cdef double element = 0, minor = 0, uu = 0, vv = 0
    cdef Py_ssize_t i, j
    # The squares of the minors sum to EG - F², without its cancellation.
    for i in range(dim):
        uu += u[i] * u[i]
        vv += v[i] * v[i]
        for j in range(i):
            minor = jacobian * (u[j] * v[i] - u[i] * v[j])
            element += minor * minor
    element = minor if dim == 2 else sqrt(element)
    for i in range(3):
        sums[i] += weights[i] * element
    if weights[0]:
        sums[3] += weights[0] * jacobian * sqrt(uu) * sqrt(vv)


def apply_fundamental_forms(
    SurfaceQuantity quantity, cnp.ndarray partials, double threshold, cnp.ndarray out
):
    """The quantity from partials (3 or 6, points, members, 3), to `out`.

    Returns the flat indices at which |S_u × S_v| is below `threshold`.
    """
    cdef Py_ssize_t count = partials.shape[1] * partials.shape[2], i
    cdef Py_ssize_t size = 3 if quantity == UNIT_NORMAL else 1
    cdef const double* u = <double*>partials.data + 3 * count
    cdef double* result = <double*>out.data
    cdef list doubtful = []
    for i in range(count):
        length = write_local_shape(result + size * i, quantity, u + 3 * i, 3 * count)
        if length <= threshold:
            doubtful.append(i)
    return doubtful


def sum_area_elements(
    cnp.ndarray partials, cnp.ndarray jacobians, cnp.ndarray rules, cnp.ndarray out
):
    """Apply three rules, (nodes, 3), to the area element on each cell.

    `partials` is (3, cells, nodes, members, dim) and `jacobians` is (cells, nodes).
    `out`, (cells, members, 4), gets the sums of `add_area_element`.
    """
    cdef Py_ssize_t nodes = rules.shape[0], members = out.shape[1]
    cdef Py_ssize_t dim = partials.shape[4], step = cnp.PyArray_SIZE(partials) // 3
    cdef Py_ssize_t cell, node, member
    cdef const double* u = <double*>partials.data + step
    memset(out.data, 0, cnp.PyArray_NBYTES(out))
    for cell in range(out.shape[0]):
        for node in range(nodes):
            for member in range(members):
                add_area_element(
                    <double*>out.data + 4 * (cell * members + member), u, u + step, dim,
                    (<double*>jacobians.data)[cell * nodes + node],
                    <double*>rules.data + 3 * node,
                )
                u += dim
