# Vectors of the plane, as complex numbers: a product with 1j turns one to the left.

from libc.math cimport atan2, fabs, sqrt

ctypedef double complex PlaneVector


cdef inline PlaneVector plane_vector(double x, double y) noexcept nogil:
    cdef PlaneVector z = 0
    z.real, z.imag = x, y
    return z


cdef inline double dot(PlaneVector a, PlaneVector b) noexcept nogil:
    return a.real * b.real + a.imag * b.imag


cdef inline double cross(PlaneVector a, PlaneVector b) noexcept nogil:
    return a.real * b.imag - a.imag * b.real


cdef inline double modulus(PlaneVector z) noexcept nogil:
    """For vectors whose squares stay in range."""
    return sqrt(dot(z, z))


cdef inline double largest_coordinate(PlaneVector z) noexcept nogil:
    return max(fabs(z.real), fabs(z.imag))


cdef inline PlaneVector normalised(PlaneVector z) noexcept nogil:
    """Exact along an axis."""
    cdef double length = modulus(z)
    return plane_vector(z.real / length, z.imag / length)


cdef inline double angle_between(PlaneVector a, PlaneVector b) noexcept nogil:
    """From a to b, counter-clockwise, in [-π, π]."""
    return atan2(cross(a, b), dot(a, b))
