# The places where the norm of a derivative may be greatest.
#
# Derivative k is A / w^(k+1) and the next is B / w^(k+2), with B = A' w - (k + 1) A w'.
# So the norm rises and falls with the polynomial A · B.

from libc.string cimport memcpy, memset

from bernstein._algebra.products.product cimport add_product
from bernstein._algebra.roots.isolation cimport root_room_size, sign_changes
from bernstein._core.stack cimport Stack, peek, pop, push, stack_of
from bernstein._core.toolkit.curves cimport Curves, control_point
from bernstein._core.toolkit.segment cimport (
    UnitSegment, find_hodograph, load_segment, reserve_segment,
)
from bernstein._core.toolkit.steep_weights cimport STEEP_WEIGHTS
from bernstein._core.toolkit.subdivision cimport split
from bernstein._core.toolkit.vectors cimport (
    largest_entry, scale_to_exponent, weight_ratio,
)
from bernstein._core.workspace cimport Workspace, spend, take_doubles


cdef enum:
    # A and B are scaled to 2^400: their product fits, with much room below it.
    PEAK_BITS = 400
    # A product squares the ratio of coefficients to values. Up to this ratio in A, the
    # place of a peak is good to about √eps, and so its height to eps.
    WELL_CONDITIONED = 4096
    # Where a derivative is much smaller than the last, cancellation magnifies rounding
    # errors. Up to this factor, they stay far below √eps in A.
    MOST_MAGNIFICATION = 1 << 20


cdef struct PeakPart:
    # Room for A and for B follows it in memory.
    double start, width


cdef struct PeakSearch:
    const Curves* curves
    UnitSegment segment
    Py_ssize_t order, a_degree, b_degree
    double* a  # (a_degree + 1, dim)
    double* b  # (b_degree + 1, dim)
    # One coordinate of B, or else A · B; and its roots.
    double* product
    double* roots
    double* root_room
    # The differences of one coordinate of A, and those of w.
    double* a_steps
    double* w_steps
    Stack waiting  # of PeakPart


cdef inline int reserve_peaks(
    Workspace* work, PeakSearch* search, const Curves* curves, Py_ssize_t order
) except -1 nogil:
    """`curves` is a batch of single segments."""
    cdef Py_ssize_t n = curves.degree, d = curves.dim
    cdef Py_ssize_t top = n if curves.weights == NULL else (order + 2) * n
    reserve_segment(work, &search.segment, curves)
    search.curves, search.order = curves, order
    search.a = take_doubles(work, (top + 1) * d)
    search.b = take_doubles(work, (top + 1) * d)
    search.product = take_doubles(work, 2 * top + 1)
    search.roots = take_doubles(work, 2 * top)
    search.root_room = take_doubles(work, root_room_size(2 * top))
    search.a_steps, search.w_steps = take_doubles(work, top), take_doubles(work, n)
    cdef size_t rows = 2 * (top + 1) * d * sizeof(double)
    search.waiting = stack_of(work, sizeof(PeakPart) + rows)
    return 0


cdef inline int find_peaks(
    Workspace* work, PeakSearch* search, Py_ssize_t member, Stack* found
) except -1 nogil:
    """Append pairs of the member and u, in order, the ends included.

    Returns 0, with only the ends, if A has lost too many digits to cancellation.
    """
    cdef Py_ssize_t n = search.curves.degree
    cdef bint is_sound = True
    add_place(found, member, 0)
    # The norm of a linear function is greatest at an end.
    if n > 0 and (search.order < n - 1 or search.curves.weights != NULL):
        is_sound = find_numerators(work, search, member)
        if is_sound:
            add_turns(work, search, member, found)
    add_place(found, member, 1)
    spend(work, 10)
    return is_sound


cdef inline int find_peaks_of(
    Workspace* work, PeakSearch* search, Py_ssize_t member, const double* a,
    Py_ssize_t a_degree, Stack* found,
) except -1 nogil:
    """Append the inner places that `find_peaks` left out, given an accurate A."""
    cdef Py_ssize_t size = (a_degree + 1) * search.curves.dim
    if a_degree == 0:
        return 0
    load_segment(&search.segment, search.curves, 0, member)
    memcpy(search.a, a, size * sizeof(double))
    search.a_degree = a_degree
    scale_to_exponent(search.a, size, PEAK_BITS)
    differentiate_numerator(search, search.order)
    scale_to_exponent(search.b, (search.b_degree + 1) * search.curves.dim, PEAK_BITS)
    return add_turns(work, search, member, found)


cdef inline int add_place(Stack* found, Py_ssize_t member, double u) except -1 nogil:
    cdef double* pair = <double*>push(found)
    pair[0], pair[1] = member, u
    return 0


cdef inline int find_numerators(
    Workspace* work, PeakSearch* search, Py_ssize_t member
) except -1 nogil:
    """Set A and B, each up to a positive factor. Returns 0 if too much cancels in A."""
    cdef const Curves* curves = search.curves
    cdef double magnification = 1, terms, size
    cdef UnitSegment* s = &search.segment
    cdef Py_ssize_t n = s.degree, d = s.dim, j, k, x
    load_segment(s, curves, 0, member)
    find_hodograph(s)
    search.a_degree, search.b_degree = n, s.hodograph_degree
    memcpy(search.b, s.hodograph, (s.hodograph_degree + 1) * d * sizeof(double))
    scale_to_exponent(search.b, (search.b_degree + 1) * d, PEAK_BITS)
    if search.order == 0:
        for j in range(n + 1):
            memcpy(
                search.a + j * d, control_point(curves, j, 0, member),
                d * sizeof(double),
            )
        scale_to_exponent(search.a, (n + 1) * d, 0)
        if s.weights != NULL:
            for j in range(n + 1):
                for x in range(d):
                    search.a[j * d + x] *= s.weights[j]
        scale_to_exponent(search.a, (n + 1) * d, PEAK_BITS)
    for k in range(1, search.order + 1):
        search.a, search.b, search.a_degree = search.b, search.a, search.b_degree
        terms = differentiate_numerator(search, k)
        if k < search.order:
            terms *= largest_entry(search.a, (search.a_degree + 1) * d)
            size = largest_entry(search.b, (search.b_degree + 1) * d)
            if not magnification * terms < MOST_MAGNIFICATION * size:
                return 0
            magnification *= terms / size
        scale_to_exponent(search.b, (search.b_degree + 1) * d, PEAK_BITS)
        spend(work, 4 * d * (search.a_degree + 1) * (1 if s.weights == NULL else n))
    return 1


cdef inline double differentiate_numerator(
    PeakSearch* search, Py_ssize_t k
) noexcept nogil:
    """B from A, which belongs to derivative k. Returns how much an error can grow."""
    cdef Py_ssize_t n = search.segment.degree, d = search.segment.dim, j, x
    cdef Py_ssize_t m = search.a_degree
    cdef const double* w = search.segment.weights
    cdef const double* a = search.a
    if w == NULL:
        search.b_degree = m - 1
        for j in range(m * d):
            search.b[j] = a[j + d] - a[j]
        return 2
    search.b_degree = m + n - 1
    cdef double* column = search.product
    cdef double* a_steps = search.a_steps
    cdef double* w_steps = search.w_steps
    for j in range(n):
        w_steps[j] = w[j + 1] - w[j]
    for x in range(d):
        for j in range(m):
            a_steps[j] = a[(j + 1) * d + x] - a[j * d + x]
        memset(column, 0, (m + n) * sizeof(double))
        if m > 0:
            add_product(column, a_steps, 1, m - 1, w, 1, n, m)
        add_product(column, a + x, d, m, w_steps, 1, n - 1, -(k + 1) * n)
        for j in range(m + n):
            search.b[j * d + x] = column[j]
    return (
        2 * m * largest_entry(w, n + 1)
        + (k + 1) * n * largest_entry(w_steps, n)
    )


cdef inline int add_turns(
    Workspace* work, PeakSearch* search, Py_ssize_t member, Stack* found
) except -1 nogil:
    """Append where A · B changes sign, halving first where A is ill-conditioned."""
    cdef Py_ssize_t d = search.segment.dim, m = search.a_degree, n = search.b_degree
    cdef Py_ssize_t a_size = (m + 1) * d, i, x
    cdef double* product = search.product
    cdef PeakPart* part = <PeakPart*>push(&search.waiting)
    cdef PeakPart* left
    cdef double* a
    # Steep weights put detail as near to the start as the inverse of their ratio.
    cdef double at_ends, finest = STEEP_WEIGHTS / weight_ratio(
        search.segment.weights, 1, search.segment.degree + 1
    )
    part[0], a = PeakPart(0, 1), <double*>(part + 1)
    memcpy(a, search.a, a_size * sizeof(double))
    memcpy(a + a_size, search.b, (n + 1) * d * sizeof(double))
    while search.waiting.count:
        part = <PeakPart*>peek(&search.waiting, 0)
        a = <double*>(part + 1)
        spend(work, 4 * d * (m + n + 4) * (m + n + 4))
        at_ends = max(largest_entry(a, d), largest_entry(a + m * d, d))
        if (part.start == 0 and part.width > finest) or (
            part.width * m > 1
            and largest_entry(a, a_size) > WELL_CONDITIONED * at_ends
        ):
            left = <PeakPart*>push(&search.waiting)
            part = <PeakPart*>peek(&search.waiting, 1)
            a = <double*>(part + 1)
            split(a, <double*>(left + 1), m, d, 0.5, 0.5)
            split(a + a_size, <double*>(left + 1) + a_size, n, d, 0.5, 0.5)
            left[0] = PeakPart(part.start, 0.5 * part.width)
            part[0] = PeakPart(part.start + left.width, left.width)
            continue
        if part.start > 0:
            add_place(found, member, part.start)
        memset(product, 0, (m + n + 1) * sizeof(double))
        for x in range(d):
            add_product(product, a + x, d, m, a + a_size + x, d, n, 1)
        for i in range(sign_changes(product, m + n, search.roots, search.root_room)):
            add_place(found, member, part.start + part.width * search.roots[i])
        pop(&search.waiting)
    return 0
