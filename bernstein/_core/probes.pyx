"""Python's view of a few C functions: the processor, plain arrays, the allocator."""

cimport numpy as cnp

from bernstein._core.arrays cimport is_plain_array
from bernstein._core.numbers.lane cimport cpu_has_avx2, cpu_has_avx512
from bernstein._core.toolkit.vectors cimport are_finite
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace, take

cnp.import_array()


def supports_avx2():
    return cpu_has_avx2()


def supports_avx512():
    return cpu_has_avx512()


def is_plain(value):
    return is_plain_array(value)


def all_finite(cnp.ndarray array):
    """Whether a contiguous float64 array holds no NaN and no infinity."""
    return are_finite(<const double*>array.data, cnp.PyArray_SIZE(array))


def try_to_take(Py_ssize_t count, size_t size):
    """For tests of the allocator, with sizes that no checked input leads to."""
    cdef Workspace work
    open_workspace(&work)
    try:
        take(&work, count, size)
    finally:
        close_workspace(&work)
