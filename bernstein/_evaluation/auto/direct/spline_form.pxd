# Evaluates a spline straight from its control points. Each lane fetches the segment of
# its own parameter and expands it about the nearer end, so nothing is prepared or
# sorted, and the cost does not grow with the number of segments.

from bernstein._core.numbers.binomials cimport fill_binomials
from bernstein._core.numbers.lane cimport (
    WIDTH, any_set, either, equal, fma, gather, lane, less, load, magnitude, outside,
    select, splat,
)
from bernstein._core.toolkit.curves cimport Curves
from bernstein._evaluation.auto.direct.limits cimport HIGHEST_IN_POWERS, HIGHEST_SPLINE
from bernstein._evaluation.driver.output cimport (
    STORED_TOGETHER, group_width, report, spoil, store,
)
from bernstein._evaluation.driver.segment_search cimport find_segments
from bernstein._evaluation.driver.structs cimport Chunk, Plan


cdef enum:
    SPLINE_BLOCK = 256  # parameters
    VECTORS = SPLINE_BLOCK // WIDTH
    # No power of a width within 2^±60 that is needed here leaves the range of a double.
    SAFE_WIDTH_BITS = 60


cdef struct Stretch:
    # Consecutive vectors of parameters in which each lane keeps its segment and its
    # side. Sorted parameters make long stretches, and shuffled ones a stretch each.
    lane mirrored  # a mask: whether the right end is the nearer one
    lane scale  # 1 / (far end - near end)
    Py_ssize_t start  # the first vector


cdef struct SplineBlock:
    lane near[VECTORS]  # the distance from the nearer end, in widths
    lane rows[STORED_TOGETHER * VECTORS]
    Stretch stretches[VECTORS + 1]  # and one that starts at the end
    Py_ssize_t segment[SPLINE_BLOCK]
    Py_ssize_t stretch_count


cdef inline Py_ssize_t spline_table_size(const Plan* plan) noexcept nogil:
    return (plan.top + 1) * (plan.curves.degree + 1)


cdef inline void write_spline_table(Plan* plan) noexcept nogil:
    """Row k holds n! / (n - k)! C(n - k, i), over k! for Taylor coefficients."""
    cdef Py_ssize_t n = plan.curves.degree, k, i
    cdef double growth = 1
    cdef double* row
    for k in range(plan.top + 1):
        row = plan.table + k * (n + 1)
        fill_binomials(row, n - k)
        for i in range(n - k + 1):
            row[i] *= growth
        growth = growth * (n - k) / (k + 1 if plan.taylor else 1)


cdef inline lane _fetch(
    const double* values, const Py_ssize_t* segment, Py_ssize_t stride
) noexcept nogil:
    cdef const double* sources[WIDTH]
    cdef Py_ssize_t i
    for i in range(WIDTH):
        sources[i] = values + segment[i] * stride
    return gather(sources)


cdef inline void _find_stretches(
    SplineBlock* block, const Curves* curves, const double* t, Py_ssize_t vectors
) noexcept nogil:
    """A segment that is too long or too short gets a scale of NaN."""
    cdef const Py_ssize_t* segment = block.segment
    cdef const double* breaks = curves.breaks
    cdef Stretch* stretch = block.stretches
    cdef lane left, right, near_end, mirrored, scale, own, unsafe
    cdef Py_ssize_t v = 0, i, moved
    while v < vectors:
        own = load(t + v * WIDTH)
        left, right = _fetch(breaks, segment, 1), _fetch(breaks + 1, segment, 1)
        mirrored = less(right - own, own - left)
        near_end = select(mirrored, right, left)
        scale = splat(1) / (select(mirrored, left, right) - near_end)
        unsafe = outside(
            magnitude(scale), splat(0.5**SAFE_WIDTH_BITS), splat(2.0**SAFE_WIDTH_BITS)
        )
        scale = either(scale, unsafe)  # a mask's bits are those of a NaN
        stretch.mirrored, stretch.scale, stretch.start = mirrored, scale, v
        stretch += 1
        while True:
            block.near[v] = (own - near_end) * scale
            v, segment, moved = v + 1, segment + WIDTH, 0
            if v == vectors:
                break
            for i in range(WIDTH):
                moved |= segment[i] ^ segment[i - WIDTH]
            if moved:
                break
            own = load(t + v * WIDTH)
            if any_set(select(
                mirrored, equal(less(right - own, own - left), splat(0)),
                less(right - own, own - left),
            )):
                break
    stretch.start = vectors
    block.stretch_count = stretch - block.stretches


cdef inline lane _column(
    lane* row, const SplineBlock* block, const Plan* plan, Py_ssize_t column,
    Py_ssize_t k, Py_ssize_t n,
) noexcept nogil:
    """Order k of one column. Gives NaN if a result is not finite, and else zero.

    The terms are C(m, i) Δ^(k+i) W_0 t^i (Eq. 2.4), with m = n - k. At higher degrees
    they are C(m, i) (Δ^k W_i - Δ^k W_0) t^i (1 - t)^(m-i), added to Δ^k W_0.
    """
    cdef Py_ssize_t columns = plan.curves.members * plan.curves.dim
    cdef Py_ssize_t stride = plan.curves.segments * columns, index, i, j, v
    cdef const double* points = plan.curves.points + column
    cdef const double* multiples = plan.table + k * (n + 1) - k
    cdef const Py_ssize_t* segment
    cdef const Stretch* stretch
    cdef bint nested = n > HIGHEST_IN_POWERS
    cdef lane terms[HIGHEST_SPLINE + 1]  # those from k on
    cdef lane first, last, factor, total, near, far, power, spoilt = splat(0)
    for index in range(block.stretch_count):
        stretch = &block.stretches[index]
        segment = &block.segment[stretch.start * WIDTH]
        factor = splat(1)
        for j in range(n // 2 + 1):
            first = _fetch(points + j * stride, segment, columns)
            last = _fetch(points + (n - j) * stride, segment, columns)
            terms[j] = select(stretch.mirrored, last, first)
            terms[n - j] = select(stretch.mirrored, first, last)
        for i in range(k if nested else n):
            for j in range(n, i, -1):
                terms[j] = terms[j] - terms[j - 1]
        for _ in range(k):
            factor = factor * stretch.scale
        for j in range(n, -1, -1):
            if nested and j > k:
                terms[j] = terms[j] - terms[k]
            if j >= k:
                terms[j] = fma(terms[j], factor * multiples[j], splat(0))  # never -0.0

        for v in range(stretch.start, stretch[1].start):
            total, near = terms[n], block.near[v]
            if nested and k < n:
                far = power = 1.0 - near
                for j in range(n - 1, k, -1):
                    total = fma(total, near, terms[j] * power)
                    power = power * far
                total = fma(total, near, terms[k])
            elif not nested:
                for j in range(n - 1, -1, -1):
                    if j >= k:
                        total = fma(total, near, terms[j])
            row[v], spoilt = total, spoil(spoilt, total)
    return spoilt


cdef inline lane _any_degree(
    lane* row, const SplineBlock* block, const Plan* plan, Py_ssize_t column,
    Py_ssize_t k,
) noexcept nogil:
    """With a constant degree, the terms stay in registers."""
    cdef Py_ssize_t n = plan.curves.degree
    if n > HIGHEST_IN_POWERS:
        return _column(row, block, plan, column, k, n)
    if n == 5:
        return _column(row, block, plan, column, k, 5)
    if n == 4:
        return _column(row, block, plan, column, k, 4)
    if n == 3:
        return _column(row, block, plan, column, k, 3)
    if n == 2:
        return _column(row, block, plan, column, k, 2)
    if n == 1:
        return _column(row, block, plan, column, k, 1)
    return _column(row, block, plan, column, k, 0)


cdef inline int evaluate_spline(Chunk* chunk, const double* t) except -1 nogil:
    """All orders at t, which fills the chunk's vectors and is within reach.

    Nothing is scaled here. Where that fails, the result is not finite and is reported.
    """
    cdef const Plan* plan = chunk.plan
    cdef Py_ssize_t columns = plan.curves.members * plan.curves.dim
    cdef Py_ssize_t vectors = chunk.vectors, k, column, width, x, v
    cdef SplineBlock block
    cdef lane spoilt = splat(0)
    find_segments(&plan.curves, t, chunk.size, block.segment)
    for v in range(chunk.size, vectors * WIDTH):
        block.segment[v] = block.segment[chunk.size - 1]
    _find_stretches(&block, &plan.curves, t, vectors)
    for k in range(plan.first, chunk.job.last + 1):
        column = 0
        while column < columns:
            width = group_width(chunk, column)
            if k <= plan.top:
                for x in range(width):
                    spoilt = either(spoilt, _any_degree(
                        &block.rows[x * vectors], &block, plan, column + x, k
                    ))
            else:
                for v in range(width * vectors):
                    block.rows[v] = splat(0)
            store(chunk, k, column, width, block.rows)
            column += width
    report(chunk, spoilt)
    return 0
