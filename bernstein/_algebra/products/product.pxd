# The product of two Bernstein polynomials, for the inner loops of other kernels.
# Coefficient i of the first is a[i * a_stride], and its degree is m; likewise b and n.

# Adds factor * a * b to the m + n + 1 contiguous coefficients in `out`, in doubles.
cdef void add_product(
    double* out, const double* a, Py_ssize_t a_stride, Py_ssize_t m,
    const double* b, Py_ssize_t b_stride, Py_ssize_t n, double factor,
) noexcept nogil
