# A polynomial on a grid, summed over one variable at a time. All points of a grid line
# share the sums over the other variables, so a point costs about one curve's work.

from bernstein._core.numbers.lane cimport (
    GROUP, WIDTH, fetch_ahead, fma, lane, load, save, splat,
)
from bernstein._multivariate.evaluation.basis_sums cimport fill_powers
from bernstein._multivariate.evaluation.point_chunk cimport chunk_capacity


cdef struct GridStep:
    Py_ssize_t degree, count  # of the variable that is summed over
    Py_ssize_t length  # the numbers that follow it: later grid points and coordinates
    double* basis
    double* offsets  # `length` numbers that are added to each result, or NULL


cdef inline void fill_axis_basis(
    double* basis, lane* powers, const double* x, Py_ssize_t count, double start,
    double end, Py_ssize_t n, const double* binomials,
) noexcept nogil:
    """Rows of `count` values, with room for a last chunk to overhang."""
    cdef lane u[GROUP]
    cdef lane rest[GROUP]
    cdef lane width = splat(end - start)
    cdef Py_ssize_t first = 0, i, g, step = count + chunk_capacity()
    cdef lane* rest_powers = powers + (n + 1) * GROUP
    while first < count:
        if first + chunk_capacity() <= count:
            for g in range(GROUP):
                u[g] = load(x + first + g * WIDTH)
        else:
            for i in range(chunk_capacity()):
                (<double*>u)[i] = x[min(first + i, count - 1)]
        for g in range(GROUP):
            u[g], rest[g] = (u[g] - start) / width, (end - u[g]) / width
        fill_powers(powers, &u[0], n, GROUP)
        fill_powers(rest_powers, &rest[0], n, GROUP)
        for i in range(n + 1):
            for g in range(GROUP):
                save(
                    basis + i * step + first + g * WIDTH,
                    powers[i * GROUP + g] * binomials[i]
                    * rest_powers[(n - i) * GROUP + g],
                )
        first += chunk_capacity()


cdef inline void sum_tile(
    double* out, const GridStep* step, const double* rows, Py_ssize_t point,
    Py_ssize_t first, Py_ssize_t points, Py_ssize_t vectors,
) noexcept nogil:
    """Some lanes of the results at some points, from entry `first` on."""
    cdef lane totals[3 * GROUP]
    cdef const double* basis = step.basis + point
    cdef Py_ssize_t _i, k, g, length = step.length
    rows += first
    for k in range(points):
        for g in range(vectors):
            totals[k * GROUP + g] = basis[k] * load(rows + g * WIDTH)
    for _i in range(step.degree):
        rows += length
        basis += step.count + chunk_capacity()
        for g in range(vectors):
            for k in range(points):
                totals[k * GROUP + g] = fma(
                    splat(basis[k]), load(rows + g * WIDTH), totals[k * GROUP + g]
                )
    if step.offsets != NULL:
        for k in range(points):
            for g in range(vectors):
                totals[k * GROUP + g] += load(step.offsets + first + g * WIDTH)
    out += point * length + first
    for k in range(points):
        for g in range(vectors):
            if g % 2 == 0:  # the same place in the next rows, once for a cache line
                fetch_ahead(out + g * WIDTH, points * length)
            save(out + g * WIDTH, totals[k * GROUP + g])
        out += length


cdef inline void sum_rows(
    double* out, const GridStep* step, const double* rows, Py_ssize_t point,
    Py_ssize_t points,
) noexcept nogil:
    """Rows shorter than a lane are read and written as a whole one, so they need that
    much room behind them."""
    cdef Py_ssize_t first = 0, last = max(step.length - WIDTH, 0), excess
    cdef size_t start = <size_t>(out + point * step.length) // sizeof(double)
    while first < step.length:
        # A store across two cache lines is slow. Single lanes, which may overlap their
        # neighbours, lead up to an aligned address and finish the row.
        excess = (start + first) % WIDTH
        if excess == 0 and first + chunk_capacity() <= step.length:
            sum_tile(out, step, rows, point, first, points, GROUP)
            first += chunk_capacity()
        else:
            sum_tile(out, step, rows, point, min(first, last), points, 1)
            first = step.length if first >= last else first + WIDTH - excess


cdef inline void sum_over_axis(
    double* out, const GridStep* step, const double* rows
) noexcept nogil:
    """From (degree + 1, length) to (count, length). Three points share each load."""
    cdef Py_ssize_t point = 0
    while point + 3 <= step.count:
        sum_rows(out, step, rows, point, 3)
        point += 3
    while point < step.count:
        sum_rows(out, step, rows, point, 1)
        point += 1
