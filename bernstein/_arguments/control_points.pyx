"""Reads a constructor's control points, and the weights and domain that go with them.

It is compiled, since many curves are built to be evaluated once.
"""

cimport numpy as cnp
from libc.float cimport DBL_MAX, DBL_MIN
from libc.string cimport memcpy

from bernstein._core.arrays cimport is_plain_array
from bernstein._core.entry.checks cimport from_builtins
from bernstein._core.entry.layout cimport Layout
from bernstein._core.toolkit.vectors cimport are_finite

from bernstein._core.entry import checks
import numpy as np

cnp.import_array()

cdef Py_ssize_t MAX_DEGREE = checks.MAX_DEGREE
# Those of one curve in up to three dimensions, which need not be made each time.
cdef tuple LONE_LAYOUTS = tuple([Layout((), s, 0) for s in [(), (1,), (2,), (3,)]])

UNIT_DOMAIN = (0.0, 1.0)
cdef object unit_breaks = read_domain(list(UNIT_DOMAIN))


cpdef cnp.ndarray read_domain(domain):
    """The two ends, checked and read-only."""
    if domain is UNIT_DOMAIN:
        return unit_breaks
    cdef cnp.ndarray ends = from_builtins(domain)
    if ends is None or ends.ndim != 1 or ends.shape[0] != 2 or not (
        DBL_MIN <= (<double*>ends.data)[1] - (<double*>ends.data)[0] <= DBL_MAX
    ):
        ends = checks.domain(domain)
    cnp.PyArray_CLEARFLAGS(ends, cnp.NPY_ARRAY_WRITEABLE)
    # A view cannot be made writeable again.
    return ends.view()


cpdef tuple read_points(value, str name, axis, bint spatial):
    """A checked, read-only copy in the shape that `Pieces` holds, and its `Layout`."""
    cdef cnp.ndarray array
    if type(value) is cnp.ndarray and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE:
        array = value
    else:
        array = from_builtins(value)
        if array is None:
            array = checks.real_array(value, name)
    cdef int ndim = array.ndim, along = checked_axis(array, name, axis), i
    cdef cnp.npy_intp shape[4]
    shape[0], shape[1], shape[2], shape[3] = array.shape[along], 1, 1, 1
    if not 0 < shape[0] <= MAX_DEGREE + 1:
        checks.degree_of(shape[0], name)
    cdef tuple batch = (), space = ()
    cdef int last = ndim - 1 - (along == ndim - 1)
    for i in range(ndim):
        if i == last and spatial:
            space, shape[3] = (array.shape[i],), array.shape[i]
        elif i != along:
            batch += (array.shape[i],)
            shape[2] *= array.shape[i]
    if shape[3] == 0:
        raise ValueError(
            f"{name} of shape {(<object>array).shape} has no coordinates; at least one "
            "is needed"
        )

    cdef cnp.ndarray points = cnp.PyArray_SimpleNew(4, shape, cnp.NPY_DOUBLE)
    if along == 0 and is_plain_array(array):
        memcpy(points.data, array.data, cnp.PyArray_NBYTES(points))
    else:
        ordered = np.moveaxis(array, along, 0) if along else array
        cnp.PyArray_CopyInto(points.reshape(ordered.shape), ordered)
    if not are_finite(<double*>points.data, cnp.PyArray_SIZE(points)):
        checks.finite_array(array, name)  # says where, in the user's layout
    cnp.PyArray_CLEARFLAGS(points, cnp.NPY_ARRAY_WRITEABLE)
    if along == 0 and not batch and shape[3] < len(LONE_LAYOUTS):
        return points, LONE_LAYOUTS[shape[3] if space else 0]
    return points, Layout(batch, space, along)


cdef cnp.ndarray spread_weights(cnp.ndarray weights, cnp.ndarray points, layout):
    """Checked `weights` in the shape that `Pieces` holds beside `points`."""
    cdef Py_ssize_t count = points.shape[0], members = points.shape[2], k, member
    cdef cnp.ndarray each
    if weights.ndim == 1 and weights.shape[0] == count:
        each = cnp.PyArray_SimpleNew(3, points.shape, cnp.NPY_DOUBLE)
        for k in range(count):
            for member in range(members):
                (<double*>each.data)[k * members + member] = (<double*>weights.data)[k]
        return each
    batch, shared, given = layout.batch, (count,), (<object>weights).shape
    axis = min(layout.axis, len(batch))
    separate = batch[:axis] + shared + batch[axis:]
    if given != separate:
        allowed = f"{shared} or {separate}" if batch else f"{shared}"
        raise ValueError(f"weights must have shape {allowed}, got {given}")
    each = np.ascontiguousarray(np.moveaxis(weights, axis, 0))
    return each.reshape(count, 1, members)


cdef int checked_axis(cnp.ndarray array, str name, axis) except -1:
    cdef int ndim = array.ndim
    if ndim == 0:
        raise ValueError(f"{name} must have at least one axis, got the number {array}")
    if type(axis) is not int:
        axis = checks.integer(axis, "axis")
    if not -ndim <= axis < ndim:
        raise ValueError(
            f"axis must be in {-ndim}..{ndim - 1} for {name} of shape "
            f"{(<object>array).shape}, got {axis}"
        )
    return axis + ndim if axis < 0 else axis
