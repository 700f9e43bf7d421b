"""Every h_i and Q_i of Eq. 1.9, as printed, for those who want to see the scheme.

The h_i have exponents of their own: one far below the range of a double can return to
it at the next heavy weight.
"""

cimport numpy as cnp

from bernstein._core.numbers.lane cimport first_entry
from bernstein._core.numbers.scaled cimport (
    Scaled, add, divide, exactly, multiply, rounded, subtract,
)
from bernstein._core.pieces cimport Pieces
from bernstein._core.toolkit.curves cimport Curves, segment_at
from bernstein._core.toolkit.subdivision cimport blend
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace, spend

import numpy as np

cnp.import_array()


cdef void run_scheme(
    const Curves* curves, Py_ssize_t member, double parameter, double* fractions,
    double* q, Py_ssize_t step,
) noexcept nogil:
    """h_i goes to fractions[i * step], and Q_i to q[i * step * dim]."""
    cdef Py_ssize_t n = curves.degree, d = curves.dim, i, x
    cdef Py_ssize_t segment = segment_at(curves.breaks, curves.segments, parameter)
    cdef Py_ssize_t count = curves.segments * curves.members
    cdef Py_ssize_t curve = segment * curves.members + member
    # t and 1 - t, both times the segment's width, which cancels in h_i.
    cdef Scaled t = subtract(exactly(parameter), exactly(curves.breaks[segment]))
    cdef Scaled u = subtract(exactly(curves.breaks[segment + 1]), exactly(parameter))
    cdef Scaled h = exactly(1), ahead, behind, total
    cdef double rest
    fractions[0] = 1
    for x in range(d):
        q[x] = curves.points[curve * d + x]
    for i in range(1, n + 1):
        ahead = multiply(multiply(h, t), exactly(n - i + 1))
        behind = multiply(u, exactly(i))
        if curves.weights != NULL:
            ahead = multiply(ahead, exactly(curves.weights[i * count + curve]))
            behind = multiply(behind, exactly(curves.weights[(i - 1) * count + curve]))
        total = add(behind, ahead)
        h, rest = divide(ahead, total), first_entry(rounded(divide(behind, total)))
        fractions[i * step] = first_entry(rounded(h))
        for x in range(d):
            q[i * step * d + x] = blend(
                q[(i - 1) * step * d + x], curves.points[(i * count + curve) * d + x],
                fractions[i * step], rest,
            )


def scheme_steps(Pieces pieces not None, cnp.ndarray t not None):
    """h, (degree + 1, t.size, members), and Q, with a further axis for the coordinates.

    `t` is contiguous and in the domain, or NaN.
    """
    cdef Curves curves = pieces.curves
    cdef Py_ssize_t count = cnp.PyArray_SIZE(t) * curves.members, i
    shape = curves.degree + 1, cnp.PyArray_SIZE(t), curves.members
    cdef cnp.ndarray h = np.full(shape, np.nan)
    cdef cnp.ndarray q = np.full((*shape, curves.dim), np.nan)
    cdef double parameter
    cdef Workspace work
    open_workspace(&work)
    try:
        for i in range(count):
            parameter = (<double*>t.data)[i // curves.members]
            if parameter == parameter:
                run_scheme(
                    &curves, i % curves.members, parameter, <double*>h.data + i,
                    <double*>q.data + i * curves.dim, count,
                )
            spend(&work, (200.0 + curves.dim) * (curves.degree + 1))
    finally:
        close_workspace(&work)
    return h, q
