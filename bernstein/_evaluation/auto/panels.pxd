# The nested form for many columns that lie side by side in the output. Lanes run across
# the columns here, so results are stored as they are, as in a matrix product.
# A large batch of sums at shared parameters takes 6 times as long without it.

from libc.string cimport memcpy

from bernstein._core.numbers.lane cimport GROUP, WIDTH, fill, fma, lane, save, splat
from bernstein._evaluation.auto.direct.limits cimport PANEL_WIDE
from bernstein._evaluation.driver.chunk cimport count_work
from bernstein._evaluation.driver.output cimport (
    adjacent_columns, column_start, position,
)
from bernstein._evaluation.driver.structs cimport Chunk, Plan
from bernstein._evaluation.driver.table cimport Walk, column_offset, row_of, walk


cdef enum:
    # A tile of GROUP parameters by PANEL lanes fills sixteen registers.
    PANEL = 3
    PANEL_COLUMNS = PANEL * WIDTH
    # Lanes of coefficients packed at a time; they stay in the second-level cache.
    PACKED = 4096


cdef inline Py_ssize_t fewest_columns() noexcept nogil:
    """With fewer, too much of the work goes into a panel that is not full. The widest
    panels still take over where the direct kernel stops."""
    return min(2 * PANEL_COLUMNS, <int>PANEL_WIDE)


cdef inline Py_ssize_t panel_scratch(const Plan* plan) noexcept nogil:
    cdef Py_ssize_t columns = plan.curves.members * plan.curves.dim
    cdef Py_ssize_t one = PANEL * (plan.curves.degree + 2)
    if columns < fewest_columns():
        return 0
    return one * max(min(PACKED // one, columns // PANEL_COLUMNS + 1), 1)


cdef inline bint suits_panels(const Chunk* chunk) noexcept nogil:
    return chunk.job.inner >= fewest_columns() and chunk.curve == NULL


cdef inline void _pack(
    lane* panel, Walk entries, const double* origin, Py_ssize_t m, Py_ssize_t columns
) noexcept nogil:
    """Coefficients from the far end to the near one, and then the origins."""
    cdef const double* source
    cdef Py_ssize_t j
    for j in range(m + 2):
        source = entries.start + (m - j) * entries.step if j <= m else origin
        if source != NULL and columns >= PANEL_COLUMNS:
            memcpy(panel, source, PANEL * sizeof(lane))
        else:
            fill(panel, 0, PANEL)
            if source != NULL:
                memcpy(panel, source, columns * sizeof(double))
        panel += PANEL


cdef inline void _tile(
    double** out, Py_ssize_t at, const lane* panel, Py_ssize_t m, const double* s,
    const double* scale,
) noexcept nogil:
    cdef lane sums[GROUP][PANEL]
    cdef lane factor
    cdef Py_ssize_t g, p
    for g in range(GROUP):
        for p in range(PANEL):
            sums[g][p] = panel[p]
    for _ in range(m):
        panel += PANEL
        for g in range(GROUP):
            factor = splat(s[g])
            for p in range(PANEL):
                sums[g][p] = fma(sums[g][p], factor, panel[p])
    for g in range(GROUP):
        factor = splat(scale[g])
        for p in range(PANEL):
            save(out[g] + at + p * WIDTH, sums[g][p] * factor + panel[PANEL + p])


cdef inline void _strip(
    const Chunk* chunk, double* out, const lane* packed, Py_ssize_t m,
    Py_ssize_t columns, const double* s, const double* scale,
) noexcept nogil:
    """All of the chunk's parameters for the packed columns."""
    cdef double partial[GROUP][PANEL_COLUMNS]
    cdef double* partial_rows[GROUP]
    cdef double* rows[GROUP]
    cdef const lane* panel
    cdef Py_ssize_t size = chunk.size, i, g, at, group
    for group in range((size + GROUP - 1) // GROUP):
        i = group * GROUP
        for g in range(GROUP):
            # Past the end, the last parameter is repeated and stored again.
            rows[g] = out + position(chunk, min(i + g, size - 1))
            partial_rows[g] = partial[g]
        panel, at = packed, 0
        while at + PANEL_COLUMNS <= columns:
            _tile(rows, at, panel, m, s + i, scale + i)
            panel += PANEL * (m + 2)
            at += PANEL_COLUMNS
        if at < columns:
            _tile(partial_rows, 0, panel, m, s + i, scale + i)
            for g in range(GROUP):
                memcpy(rows[g] + at, partial[g], (columns - at) * sizeof(double))


cdef inline int evaluate_panels(
    Chunk* chunk, Py_ssize_t order, Py_ssize_t m, const lane* s, const lane* scale,
    lane* packed,
) except -1 nogil:
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t column = chunk.start * plan.curves.dim
    cdef Py_ssize_t stop = chunk.stop * plan.curves.dim, one = PANEL * (m + 2)
    cdef Py_ssize_t most = panel_scratch(plan) // one * PANEL_COLUMNS
    cdef Py_ssize_t columns, at, group
    cdef bint shifted = order == 0 and plan.survey.origin != NULL
    cdef const double* entries
    while column < stop:
        columns = min(adjacent_columns(chunk, column), most, stop - column)
        entries = row_of(plan, order) + column_offset(plan, column)
        for group in range((columns + PANEL_COLUMNS - 1) // PANEL_COLUMNS):
            at = group * PANEL_COLUMNS
            _pack(
                packed + at // PANEL_COLUMNS * one, walk(chunk, entries + at, m),
                plan.survey.origin + column + at if shifted else NULL, m, columns - at,
            )
        _strip(
            chunk, column_start(chunk, order, column), packed, m, columns,
            <const double*>s, <const double*>scale,
        )
        count_work(chunk, columns * chunk.vectors * (m + 8.0))
        column += columns
    return 0
