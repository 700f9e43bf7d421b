# The curve at a fixed distance to the left of a planar curve.
#
# Each segment is cut into cells (cells.pxd). A halt is a place where the curve's
# velocity vanishes, and the cells between two halts form a run. A run that is straight
# or circular has an exact offset, and any other is covered with cubics
# (cover.pxd). Arcs join the runs at corners (joins.pxd).

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from bernstein._core.stack cimport stack_of
from bernstein._core.toolkit.curves cimport Curves
from bernstein._core.toolkit.plane cimport (
    PlaneVector, angle_between, cross, dot, modulus, normalised, plane_vector,
)
from bernstein._core.toolkit.rounding cimport (
    Extent, extent_of, is_one_point, rounding_near, rounding_of,
)
from bernstein._core.workspace cimport Workspace, spend
from bernstein._geometry.closure cimport gap_after, gap_between
from bernstein._geometry.offset.cells cimport (
    HALTED, CellRun, CellTable, OffsetSample, blur_at, cell_at, cell_of, cut_into_cells,
    direction_rows, load_rows, reserve_cells, row_vector, sample_cell, sample_run,
)
from bernstein._geometry.offset.cover cimport cover_with_cubics
from bernstein._geometry.offset.cubic cimport OffsetStretch
from bernstein._geometry.offset.halts cimport HaltSearch, find_halts
from bernstein._geometry.offset.joins cimport (
    OffsetEnd, OffsetPath, add_arc, add_line, begin_part, close_stroke,
)
from bernstein._geometry.offset.tuning cimport FITTED_SHARE, NUDGE_SHARE
from bernstein._geometry.paths.path cimport PathSegment


cdef enum:
    # Two ends that should meet each carry the 16 roundings of the least tolerance, in
    # coordinates below 2.
    END_ROUNDINGS = 64


cdef inline int trace_offset(
    Workspace* work, OffsetPath* path, const Curves* curves, double distance,
    double tolerance, double scale,
) except -1 nogil:
    """Fill `path`, in coordinates times `scale`, which brings all of them below 2.

    It stays empty if the curve never moves.
    """
    cdef CellTable table
    cdef OffsetStretch stretch
    cdef HaltSearch halts = HaltSearch(NULL, NULL, NULL, NULL)
    cdef Extent whole = extent_of(curves, 0)
    cdef double widest = rounding_of(whole), rounding
    cdef Py_ssize_t first = 0, segment
    reserve_cells(work, &table, curves)
    table.tolerance = FITTED_SHARE * tolerance * scale
    path.nudge = NUDGE_SHARE * tolerance * scale
    table.scale, table.distance = scale, distance * scale
    path.distance = table.distance
    path.rounding = min(END_ROUNDINGS * DBL_EPSILON, path.nudge)
    path.segments = stack_of(work, sizeof(PathSegment))
    path.is_drawing, path.pen = False, 0
    for segment in range(curves.segments):
        rounding = rounding_near(curves, 0, segment, whole)
        if not is_one_point(curves, 0, segment, rounding):
            load_rows(&table, curves, segment, rounding)
            offset_segment(work, path, &table, &halts, &stretch)
        if segment + 1 == curves.segments or gap_after(curves, segment, 0) > widest:
            if path.is_drawing and gap_between(curves, segment, first, 0) <= widest:
                close_stroke(path)
            lift_pen(path)
            first = segment + 1
    path.doubt = table.doubt
    return 0


cdef inline int offset_segment(
    Workspace* work, OffsetPath* path, CellTable* table, HaltSearch* halts,
    OffsetStretch* stretch,
) except -1 nogil:
    cdef Py_ssize_t count, i
    cdef double low = 0, high
    if not cut_into_cells(work, table, 0, 1):
        return offset_runs(work, path, table, stretch, False)
    count = find_halts(work, halts, table)
    for i in range(count + 1):
        high = halts.places[i] if i < count else 1
        cut_into_cells(work, table, low, high)
        offset_runs(work, path, table, stretch, i > 0)
        low = high
    return 0


cdef inline int lift_pen(OffsetPath* path) except -1 nogil:
    """An offset that has shrunk to a point, as a circle's can, keeps that point."""
    if path.is_drawing and path.segments.count == path.stroke:
        add_line(path, path.pen)
    path.is_drawing = False
    return 0


cdef inline int offset_runs(
    Workspace* work, OffsetPath* path, const CellTable* table, OffsetStretch* stretch,
    bint follows_halt,
) except -1 nogil:
    cdef CellRun run
    run.table, run.first = table, 0
    while run.first < table.cells.count:
        run.last = run.first
        if cell_at(table, run.first).kind != HALTED:
            while run.last + 1 < table.cells.count and (
                cell_at(table, run.last + 1).kind != HALTED
            ):
                run.last += 1
            offset_run(work, path, &run, stretch, follows_halt or run.first > 0)
        run.first = run.last + 1
    return 0


cdef inline int offset_run(
    Workspace* work, OffsetPath* path, CellRun* run, OffsetStretch* stretch,
    bint follows_halt,
) except -1 nogil:
    cdef const CellTable* table = run.table
    cdef OffsetEnd start, end
    cdef PlaneVector direction
    cdef double curvature, sweep
    run.start = sample_cell(table, cell_at(table, run.first), 0)
    run.end = sample_cell(table, cell_at(table, run.last), 1)
    start.point, start.tangent = table.origin + run.start.point, run.start.tangent
    end.point, end.tangent = table.origin + run.end.point, run.end.tangent
    # Inside a segment a halt is either no corner or a cusp, and has no side.
    start.blur = 1 if follows_halt else blur_at(table, cell_at(table, 0), 0)
    end.blur = blur_at(table, cell_at(table, run.last), 1)

    direction = normalised(run.end.source - run.start.source)
    if is_straight_run(run, direction):
        start.tangent = end.tangent = direction
        direction *= plane_vector(0, table.distance)
        start.point = table.origin + run.start.source + direction
        end.point = table.origin + run.end.source + direction
        begin_part(path, &start, False)
        add_line(path, end.point)
    elif table.loaded.weights != NULL and is_circular(run, &curvature, &sweep):
        begin_part(path, &start, False)
        add_arc(
            path, start.tangent, 1 / curvature - table.distance, sweep, end.point
        )
    else:
        begin_part(path, &start, True)
        cover_with_cubics(work, path, run, stretch)
    path.last = end
    return spend(work, 200)


cdef inline bint is_straight_run(
    const CellRun* run, PlaneVector direction
) noexcept nogil:
    """Whether the hodograph has no more than its noise across this direction, and that
    moves the offset by less than the tolerance."""
    cdef const double* rows
    cdef double across, distance = fabs(run.table.distance)
    cdef Py_ssize_t i, j
    for i in range(run.first, run.last + 1):
        rows = direction_rows(run.table, cell_at(run.table, i))
        for j in range(run.table.direction_degree + 1):
            across = fabs(cross(direction, row_vector(rows, j)))
            if not across <= 2 * rows[3 * j + 2] or across * distance > (
                run.table.tolerance * modulus(row_vector(rows, j))
            ):
                return False
    return True


cdef inline bint is_circular(
    const CellRun* run, double* curvature, double* sweep
) noexcept nogil:
    """On a circle of curvature κ the tangent changes by i κ times the chord.

    A curve of degree n that shares 2n + 1 points with a circle lies on it.
    """
    cdef const CellTable* table = run.table
    cdef Py_ssize_t count = 2 * table.loaded.degree + 2, i
    cdef double length = run.end.progress - run.start.progress, miss, blur
    # Halfway along, a run that goes round once is not yet back at its start.
    cdef OffsetSample sample = sample_run(run, run.start.progress + 0.5 * length)
    cdef PlaneVector chord = sample.source - run.start.source
    cdef PlaneVector before = run.start.tangent
    curvature[0] = cross(chord, sample.tangent - before) / dot(chord, chord)
    sweep[0] = 0
    for i in range(1, count + 1):
        sample = run.end
        if i < count:
            sample = sample_run(run, run.start.progress + length * i / count)
        chord = sample.source - run.start.source
        miss = modulus(
            sample.tangent - run.start.tangent - plane_vector(0, curvature[0]) * chord
        )
        blur = blur_at(table, cell_at(table, run.first), 0) + blur_at(
            table, cell_at(table, cell_of(run, sample.progress)), 0.5
        )
        if not (
            miss <= 2 * blur
            and miss * (length + fabs(table.distance)) <= 0.5 * table.tolerance
        ):
            return False
        sweep[0] += angle_between(before, sample.tangent)
        before = sample.tangent
    return True
