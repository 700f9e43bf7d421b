# A lane holds WIDTH doubles, one for each of WIDTH parameters. Cython takes it for a
# double; the C compiler applies + - * / to every entry, and spreads a double operand.

from bernstein._core.workspace cimport Workspace, take_aligned


cdef extern from "lane.h" nogil:
    ctypedef double lane

    enum:
        WIDTH "LANE_WIDTH"
        FUSED "LANE_FUSED"  # whether fma rounds once

    lane splat "lane_splat"(double x)
    lane load "lane_load"(const double* source)
    void save "lane_save"(double* target, lane x)
    void save_first "lane_save_first"(double* target, lane x, Py_ssize_t count)
    lane gather "lane_gather"(const double** sources)
    lane rotated "lane_rotate"(lane x, int by)  # entry `by` comes first
    void scatter_pairs "lane_scatter_pairs"(double** targets, lane a, lane b)
    void save_pairs "lane_save_pairs"(double* target, lane a, lane b)
    void save_triples "lane_save_triples"(double* target, lane a, lane b, lane c)

    lane fma "lane_fma"(lane a, lane b, lane c)  # a * b + c
    lane magnitude "lane_abs"(lane x)
    lane square_root "lane_sqrt"(lane x)
    lane power_of_two "lane_power_of_two"(lane e)  # e in -1023..1023; -1023 gives 0
    lane exponent_of "lane_exponent"(lane x)  # -1023 for zero and subnormal numbers

    lane less "lane_less"(lane a, lane b)
    lane equal "lane_equal"(lane a, lane b)
    lane outside "lane_outside"(lane x, lane low, lane high)  # true for NaN
    lane select "lane_select"(lane mask, lane if_set, lane if_clear)
    lane either "lane_either"(lane a, lane b)  # bitwise or
    bint any_set "lane_any"(lane mask)
    bint any_sign "lane_any_sign"(lane x)  # whether a sign bit is set

    void fetch_ahead(const double* place, size_t doubles)
    bint cpu_has_avx2()
    bint cpu_has_avx512()


cdef enum:
    # Kernels that keep their lanes in registers take this many at a time.
    GROUP = 4
    LINE = 8  # doubles in a cache line


cdef inline lane larger(lane a, lane b) noexcept nogil:
    return select(less(a, b), b, a)


cdef inline lane smaller(lane a, lane b) noexcept nogil:
    return select(less(a, b), a, b)


cdef inline lane nearest_whole(lane x) noexcept nogil:
    """For |x| below 2^51. The sum has no bits for a fraction."""
    return (x + 1.5 * 2.0 ** 52) - 1.5 * 2.0 ** 52


cdef inline lane counting_from(Py_ssize_t j) noexcept nogil:
    """j, j + 1, and so on."""
    cdef double[WIDTH] offsets
    cdef Py_ssize_t i
    for i in range(<Py_ssize_t>WIDTH):
        offsets[i] = i
    return load(offsets) + splat(j)


cdef inline double first_entry(lane x) noexcept nogil:
    return (<double*>&x)[0]


cdef inline double entry_of(const lane* x, Py_ssize_t i) noexcept nogil:
    return (<const double*>x)[i]


cdef inline void fill(lane* row, double value, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t v
    for v in range(count):
        row[v] = splat(value)


cdef inline void repeat_last(
    double* values, Py_ssize_t size, Py_ssize_t vectors
) noexcept nogil:
    """Fill so many lanes with the last of `size` values."""
    cdef Py_ssize_t begun = (size + WIDTH - 1) // WIDTH, i
    cdef double last = values[size - 1]
    for i in range(size, begun * WIDTH):
        values[i] = last
    for i in range(begun, vectors):
        save(values + i * WIDTH, splat(last))


cdef inline lane times_power_of_two(lane x, lane e) noexcept nogil:
    """x * 2^e for any whole e. Three steps span the range of a double."""
    cdef lane step
    for _ in range(3):
        step = larger(smaller(e, splat(1000)), splat(-1000))
        x = x * power_of_two(step)
        e = e - step
    return x


cdef inline lane flush(lane x) noexcept nogil:
    """Zero in place of x below 2^-1000: subnormal numbers stall many processors."""
    return select(less(magnitude(x), splat(9.4e-302)), splat(0), x)


cdef inline lane* take_lanes(Workspace* work, Py_ssize_t count) except NULL nogil:
    return <lane*>take_aligned(work, count, sizeof(lane), sizeof(lane))


cdef inline lane pick(const double* values, const Py_ssize_t* places) noexcept nogil:
    cdef const double* sources[WIDTH]
    cdef Py_ssize_t i
    for i in range(<Py_ssize_t>WIDTH):
        sources[i] = values + places[i]
    return gather(sources)
