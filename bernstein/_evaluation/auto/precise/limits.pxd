# The limits, in bits, of the kernels in doubles and of the test of cancellation. The
# test needs them to know which peaks matter, and error_model.py to choose a kernel.

from libc.math cimport log2

from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.driver.structs cimport Survey


cdef enum:
    # A measured constant: 2^9 roundings are 5.7e-14. The worst errors that
    # `python -m tests.error_search` finds are within a tenth of the promised 1e-12.
    DOUBLE_BITS = 9
    # head_tail_sums.pxd gains the length of a head. Two heads together fill 52 bits.
    HEAD_BITS = 26
    # The test samples t finely enough for weights within 2^8, as the paper's are.
    SAMPLED_SPREAD_BITS = 8
    # Taylor coefficients within 2^±740 leave room for the data and for their factors.
    SERIES_BITS = 740
    # The test may lose this many of a double's 53 bits to its own rounding.
    SPARE_BITS = 50
    # The sums of the nested form reach 2^degree. Up to this degree that leaves room for
    # the normalised data, below 2^111, and for the split of an error-free product. It
    # is also about where summing a window becomes the quicker.
    LONGEST_CHAIN = 768

# `search_curves` of worst_cancellation.pxd, in the active instruction set.
ctypedef Py_ssize_t (*CancellationSearch)(
    const Curves*, const Survey*, Py_ssize_t, Py_ssize_t, Py_ssize_t, int, double*,
    char*,
) except -1 nogil


cdef inline bint can_measure(
    Py_ssize_t n, Py_ssize_t top, int spread_bits, int closeness_bits
) noexcept nogil:
    """Whether the series fit doubles, and the test keeps a digit of Φ_k."""
    # The nearest pole is between 1 / (2n spread) and n / closeness away.
    if top * (max(spread_bits, closeness_bits) + log2(2 * n + 1)) > SERIES_BITS:
        return False
    # On rounded values, k steps of Eq. 2.8 lose 2^k near an end and √((n / 4)^k / k!)
    # in the middle.
    cdef double squared_loss = 1
    cdef Py_ssize_t k
    for k in range(1, min(top, n) + 1):
        squared_loss *= 0.25 * n / k
        if k > SPARE_BITS or squared_loss > 4.0 ** SPARE_BITS:
            return False
    return True
