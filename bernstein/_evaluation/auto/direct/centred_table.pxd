# The layout of the table that centred_table.pyx derives and writes.

from libc.math cimport fabs

from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.driver.structs cimport Plan


cdef enum:
    # The table is [order][entry][column], with w last. These are its entries.
    ORIGIN = 0
    LEFT = 1
    RIGHT = 2
    LEFT_ZEROS = 3
    RIGHT_ZEROS = 4
    POWERS = 5
    # The widest lanes read this far past the last of four columns.
    OVERHANG = 4


cdef int write_centred_table(Plan* plan) noexcept nogil


cdef inline bint runs_backwards(const Curves* curves) noexcept nogil:
    """Whether t is measured from the right end of the domain.

    The distance from the other end is taken as 1 - t, which is too coarse if doubles
    lie much closer together there, as they do at the right end of (-1, 0).
    """
    return curves.breaks[1] - curves.breaks[0] > 4 * fabs(curves.breaks[1])


cdef inline Py_ssize_t entry_count(const Plan* plan) noexcept nogil:
    cdef Py_ssize_t n = plan.curves.degree
    return POWERS + 1 + (n if plan.curves.weights == NULL else 2 * n)


cdef inline Py_ssize_t centred_table_size(const Plan* plan) noexcept nogil:
    """One more row, of zeros, serves the orders above the degree."""
    return (plan.top - plan.first + 2) * entry_count(plan) * plan.stride + OVERHANG


cdef inline double* centred_row(const Plan* plan, Py_ssize_t order) noexcept nogil:
    cdef Py_ssize_t row = min(order, plan.top + 1) - plan.first
    return plan.table + row * entry_count(plan) * plan.stride
