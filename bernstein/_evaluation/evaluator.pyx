"""Evaluates `Pieces`: picks the kernels, keeps their coefficients, shares out the work.

It is compiled because a cubic at 501 parameters takes less than a microsecond.
"""

cimport cython
cimport numpy as cnp
from libc.string cimport memcpy, memset

from bernstein._core.arrays cimport contiguous, floats_of, new_floats, view_of
from bernstein._core.toolkit.curves cimport EXTRAPOLATION, extrapolation_of
from bernstein._core.toolkit.vectors cimport are_finite
from bernstein._evaluation.auto.direct.limits cimport direct_reach, suits_direct
from bernstein._evaluation.driver.normalise cimport NormalisedCurves
from bernstein._evaluation.driver.structs cimport DECLINED, NOT_FINITE, OUT_OF_REACH

from bernstein._evaluation.method_choice import check_applies, choose_kernels
from bernstein._evaluation.threads import run_together

cnp.import_array()

cdef enum:
    # A curve keeps the coefficients of this many kinds of call,
    MOST_KINDS = 16
    # in this many bytes, and eight times the size of its control points.
    CACHE_BYTES = 16 * 1024 * 1024
    # Work is counted in multiply-adds, of which a core does ten million a millisecond.
    # Getting the GIL back from a busy thread takes 5 ms, so less work keeps it.
    RELEASE_WORK = 10_000_000
    # Less than this does not pay for starting a thread.
    THREAD_WORK = 3_000_000
    MOST_THREADS = 256
    # Several shares a thread even out cores that start late or run slowly.
    SHARES_EACH = 8
    # Finding and fetching a segment costs several times its evaluation.
    SPLINE_COST = 5

cdef str DIRECT = "auto.direct.blocks"


@cython.final
@cython.no_gc
cdef class Evaluator:
    """Takes the arrays of `Pieces`, and looks at their values only when it must.

    It is safe to share between threads: the cache changes only while the GIL is held,
    and a call owns a reference to whatever it reads.
    """

    def __init__(self, points, weights, breaks):
        self.budget = CACHE_BYTES
        # From a pickle's out-of-band buffers, they can arrive at any address.
        cdef cnp.ndarray array = contiguous(points, cnp.NPY_DOUBLE)
        self.points, self.breaks = array, contiguous(breaks, cnp.NPY_DOUBLE)
        if weights is not None:
            self.weights = contiguous(weights, cnp.NPY_DOUBLE)
        self.curves = view_of(array, self.weights, self.breaks)
        self.budget += 8 * cnp.PyArray_NBYTES(array)

    def __reduce__(self):
        if self.points is None:
            return basis_evaluator, (self.curves.degree, self.breaks)
        return Evaluator, (self.points, self.weights, self.breaks)

    @property
    def true_degree(self):
        return normalised_of(self).survey.true_degree

    @property
    def cached_bytes(self):
        return self.cached

    cdef PreparedStage route(
        self, method, Py_ssize_t first, Py_ssize_t last, bint taylor
    ):
        """The first stage for this kind of call."""
        cdef PreparedStage stage = self.latest
        if stage is not None and stage.method is method and stage.plan.first == first:
            if stage.last == last and stage.plan.taylor == taylor:
                return stage
        if method is not "auto" and self.points is not None:
            check_applies(method, self.weights is not None, last)
        # The latest stage is filed only now, since many curves see one call alone.
        if stage is not None:
            if self.first_stages is None or len(self.first_stages) > MOST_KINDS:
                self.first_stages, self.cached = {}, kept_bytes(stage)
            self.first_stages[kind_of(stage)] = stage
            stage = self.first_stages.get((method, first, last, taylor))
        if stage is None and method == "auto":
            stage = direct_stage(self, method, first, last, taylor)
        if stage is None:
            stage = chosen_stages(self, method, first, last, taylor)
        self.latest = stage
        return stage

    cdef int run(self, PreparedStage first, Job* job, Py_ssize_t workers) except -1:
        """Fill in the job's orders, curves and reach, and run it."""
        if job.count == 0 or self.curves.members == 0:
            return 0
        job.last, job.done = first.last, -1
        if first.kernel_name is DIRECT:
            return run_direct(self, first, job, workers)
        return run_in_turn(self, first, job, workers)


cpdef Evaluator evaluator_of(Pieces pieces):
    # Two threads may each build one; they are equal, and either may stay.
    if pieces.evaluator is None:
        pieces.evaluator = Evaluator(pieces.points, pieces.weights, pieces.breaks)
    return <Evaluator>pieces.evaluator


cpdef cnp.ndarray evaluate(
    Pieces pieces, t, Py_ssize_t first=0, last=None, extrapolate=True, segment=None,
    member=None,
):
    """Derivatives of orders ``first..last`` at the 1-D parameters `t`.

    The result has shape (orders, len(t), members, dim). With `member`, each
    parameter belongs to one curve of the batch and the members axis is absent.
    With `segment`, each parameter is evaluated on that segment, which gives
    one-sided limits at a break. Overflow is not warned about here.
    """
    cdef Py_ssize_t final = first if last is None else last
    cdef cnp.ndarray parameters = contiguous(t, cnp.NPY_DOUBLE)
    cdef cnp.npy_intp shape[4]
    cdef Job job
    memset(&job, 0, sizeof(Job))
    job.t, job.count = <const double*>parameters.data, cnp.PyArray_SIZE(parameters)
    job.extrapolation = extrapolation_of(extrapolate)
    if segment is not None:
        segment = contiguous(segment, cnp.NPY_INTP)
        job.segment = <const Py_ssize_t*>cnp.PyArray_DATA(segment)
    if member is not None:
        member = contiguous(member, cnp.NPY_INTP)
        job.member, job.paired = <const Py_ssize_t*>cnp.PyArray_DATA(member), True
    shape[0], shape[1], shape[3] = final - first + 1, job.count, pieces.dim
    shape[2] = pieces.dim if job.paired else pieces.members
    out = cnp.PyArray_SimpleNew(4 - job.paired, shape, cnp.NPY_DOUBLE)
    job.out = <double*>cnp.PyArray_DATA(out)
    job.inner = pieces.dim * (1 if job.paired else pieces.members)
    job.order_stride = job.count * job.inner
    cdef Evaluator evaluator = evaluator_of(pieces)
    evaluator.run(evaluator.route("auto", first, final, False), &job, 1)
    return out


def basis_values(Py_ssize_t degree, t, Py_ssize_t order=0):
    """(len(t), degree + 1): a derivative of the basis on [0, 1], at the 1-D `t`."""
    cdef cnp.ndarray parameters = contiguous(t, cnp.NPY_DOUBLE)
    cdef cnp.ndarray out = new_floats(2, cnp.PyArray_SIZE(parameters), degree + 1)
    cdef Evaluator evaluator = basis_evaluator(degree, (0.0, 1.0))
    cdef Job job
    memset(&job, 0, sizeof(Job))
    job.t, job.count = floats_of(parameters), out.shape[0]
    job.out, job.inner, job.extrapolation = floats_of(out), degree + 1, EXTRAPOLATION
    evaluator.run(evaluator.route("basis", order, order, False), &job, 1)
    return out


def basis_evaluator(Py_ssize_t degree, breaks):
    """For the curve whose coordinates are the basis. Its one method is "basis"."""
    cdef Evaluator evaluator = Evaluator.__new__(Evaluator)
    cdef NormalisedCurves basis = NormalisedCurves.basis(degree)
    evaluator.normalised, evaluator.curves = basis, basis.curves
    evaluator.budget = CACHE_BYTES
    evaluator.breaks = contiguous(breaks, cnp.NPY_DOUBLE)
    evaluator.curves.breaks = <const double*>cnp.PyArray_DATA(evaluator.breaks)
    return evaluator


cdef NormalisedCurves normalised_of(Evaluator evaluator):
    if evaluator.normalised is None:
        normalised = NormalisedCurves(
            evaluator.points, evaluator.weights, evaluator.breaks
        )
        evaluator.normalised = normalised
    return evaluator.normalised


cdef PreparedStage direct_stage(
    Evaluator evaluator, method, Py_ssize_t first, Py_ssize_t last, bint taylor
):
    """The direct kernel, prepared, or None if the curves do not suit it.

    It judges the points for itself, so the survey that method_choice.py needs can wait
    until it leaves something undone.
    """
    cdef const Curves* curves = &evaluator.curves
    if not suits_direct(curves, first, last):
        return None
    cdef PreparedStage stage = PreparedStage.__new__(PreparedStage)
    stage.kernel_name, stage.method, stage.last = DIRECT, method, last
    stage.owner = evaluator.points, evaluator.weights, evaluator.breaks
    stage.plan.curves, stage.plan.survey.true_degree = curves[0], curves.degree
    stage.plan.first, stage.plan.top = first, min(last, curves.degree)
    stage.plan.taylor, stage.step = taylor, 1
    stage.cost = SPLINE_COST if curves.segments > 1 else 1
    stage.reach = direct_reach(curves)
    return None if stage.prepare(0, curves.members) == DECLINED else stage


cdef PreparedStage chosen_stages(
    Evaluator evaluator, method, Py_ssize_t first, Py_ssize_t last, bint taylor
):
    """The stages that method_choice.py picks, each linked to the following one."""
    cdef NormalisedCurves source = normalised_of(evaluator)
    cdef PreparedStage stage = None, following
    cdef Py_ssize_t top = last
    if source.vanishing_order >= 0:
        top = min(last, source.vanishing_order)
    if first > top:
        top = -1  # there is nothing to compute
    cdef tuple choices = choose_kernels(
        method, first, top, last, taylor, source.traits(top)
    )
    for choice in reversed(choices):
        following, stage = stage, PreparedStage.__new__(PreparedStage)
        stage.following, stage.method, stage.last = following, method, last
        stage.owner, stage.plan.curves = (source, evaluator.breaks), source.curves
        stage.plan.survey = source.survey
        stage.plan.curves.breaks = evaluator.curves.breaks  # a basis has a domain too
        stage.plan.first, stage.plan.top, stage.plan.taylor = first, top, taylor
        stage.kernel_name, stage.reach = choice.kernel, choice.reach
        stage.cost, stage.step = choice.cost, choice.step
        stage.plan.keep_degree = choice.keep_degree
        if choice.orders is not None:
            stage.plan.first = choice.orders.start
            stage.plan.top = choice.orders.stop - 1
            stage.leaves_orders = stage.plan.top < top
    return stage


cdef inline double work_of(PreparedStage stage, const Job* job) noexcept:
    cdef const Curves* curves = &stage.plan.curves
    cdef double columns = curves.dim * (1 if job.paired else curves.members)
    cdef double orders = job.last - stage.plan.first + 1
    return stage.cost * job.count * (curves.degree + 8.0) * columns * orders


cdef int run_direct(
    Evaluator evaluator, PreparedStage direct, Job* job, Py_ssize_t workers
) except -1:
    cdef int earlier = job.status
    if job.segment == NULL and not (job.paired and evaluator.curves.members > 1):
        # An empty range of curves, so that threads share out the parameters.
        job.start, job.stop, job.reach, job.status = 0, 0, direct.reach, 0
        run_job(direct, job, work_of(direct, job), workers)
        if job.status == 0:
            job.status = earlier
            return 0
        job.done = job.reach
    if direct.following is None:
        direct.following = chosen_stages(
            evaluator, direct.method, direct.plan.first, direct.last, direct.plan.taylor
        )
    if job.done >= 0 and job.status & NOT_FINITE:
        earlier |= redo_failures(evaluator, direct, job, workers)
    cdef bint unfinished = job.done < 0 or job.status & OUT_OF_REACH != 0
    job.status = earlier
    return run_in_turn(evaluator, direct, job, workers) if unfinished else 0


cdef int redo_failures(
    Evaluator evaluator, PreparedStage direct, const Job* job, Py_ssize_t workers
) except -1:
    """Give the other stages those parameters of a spline that have a result that is not
    finite, and no others, whose last bits would change. Returns the status."""
    cdef Py_ssize_t orders = direct.last - direct.plan.first + 1, width = job.inner
    cdef Py_ssize_t i, k, at
    cdef cnp.npy_intp count = job.count
    cdef cnp.ndarray failed = cnp.PyArray_SimpleNew(1, &count, cnp.NPY_INTP)
    cdef cnp.ndarray t = new_floats(1, job.count)
    cdef Py_ssize_t* index = <Py_ssize_t*>failed.data
    cdef Job again = job[0]
    again.t, again.count, again.done, again.status = <double*>t.data, 0, -1, 0
    for i in range(job.count):
        for k in range(orders):
            if not are_finite(job.out + k * job.order_stride + i * width, width):
                index[again.count], (<double*>t.data)[again.count] = i, job.t[i]
                again.count += 1
                break
    if again.count == 0:
        return 0
    cdef cnp.ndarray results = new_floats(1, orders * again.count * width)
    again.out, again.order_stride = <double*>results.data, again.count * width
    run_in_turn(evaluator, direct, &again, workers)
    for k in range(orders):
        for i in range(again.count):
            at = k * job.order_stride + index[i] * width
            memcpy(
                job.out + at, again.out + k * again.order_stride + i * width,
                width * sizeof(double),
            )
    return again.status


cdef int run_in_turn(
    Evaluator evaluator, PreparedStage first, Job* job, Py_ssize_t workers
) except -1:
    """Each chosen stage takes the parameters that the one before it did not reach, or
    the orders that it left."""
    cdef PreparedStage stage = first.following if first.kernel_name is DIRECT else first
    cdef Job own
    while stage is not None:
        if stage.reach > job.done:
            job.status &= ~OUT_OF_REACH
            job.reach = stage.reach
            own = job[0]
            own.out += (stage.plan.first - first.plan.first) * job.order_stride
            if stage.leaves_orders:
                own.last = stage.plan.top
            run_stage(evaluator, first, stage, &own, workers)
            job.status = own.status
            if not stage.leaves_orders:
                if not job.status & OUT_OF_REACH:
                    break
                job.done = job.reach
        stage = stage.following
    return 0


cdef int run_stage(
    Evaluator evaluator, PreparedStage first, PreparedStage stage, Job* job,
    Py_ssize_t workers,
) except -1:
    cdef const Curves* curves = &evaluator.curves
    cdef Py_ssize_t count = curves.segments * curves.members, together
    cdef double work = work_of(stage, job)
    if stage.memory is not None or prepare_to_keep(evaluator, first, stage):
        job.start, job.stop = 0, count
        return run_job(stage, job, work, workers)
    # The table is too large to keep, so it is made for a few curves at a time.
    stage = stage.blank_copy()
    together = max(CACHE_BYTES // stage.bytes_for(1), 1)
    job.stop = 0
    while job.stop < count:
        job.start, job.stop = job.stop, min(job.stop + together, count)
        stage.prepare(job.start, job.stop)
        run_job(stage, job, work * (job.stop - job.start) / count, workers)
    return 0


cdef inline tuple kind_of(PreparedStage stage):
    return stage.method, stage.plan.first, stage.last, stage.plan.taylor


cdef Py_ssize_t kept_bytes(PreparedStage stage) except -1:
    """The size of the tables of this stage and of those that follow it."""
    cdef Py_ssize_t total = 0
    while stage is not None:
        if stage.memory is not None:
            total += cnp.PyArray_NBYTES(stage.memory)
        stage = stage.following
    return total


cdef bint prepare_to_keep(
    Evaluator evaluator, PreparedStage first, PreparedStage stage
) except -1:
    """Prepare all curves if the budget allows, at the cost of other kinds of call."""
    cdef Py_ssize_t count = evaluator.curves.segments * evaluator.curves.members
    cdef Py_ssize_t size = stage.bytes_for(count), kept
    if stage.memory is not None:  # by another thread, while the kernel was imported
        return True
    if evaluator.cached + size > evaluator.budget:
        kept = kept_bytes(first)
        if kept + size > evaluator.budget:
            return False
        evaluator.first_stages, evaluator.cached = {}, kept
    stage.prepare(0, count)
    evaluator.cached += size
    return True


@cython.final
cdef class Share:
    """A part of a job, for whichever thread is free."""

    cdef PreparedStage prepared
    cdef Job job

    def __call__(self):
        with nogil:
            self.prepared.run(&self.job)


cdef int run_job(
    PreparedStage prepared, Job* job, double work, Py_ssize_t workers
) except -1:
    workers = min(workers, MOST_THREADS)
    cdef Py_ssize_t parts = <Py_ssize_t>min(work / THREAD_WORK, SHARES_EACH * workers)
    if workers > 1 and parts > 1:
        return run_in_threads(prepared, job, workers, parts)
    if work < RELEASE_WORK:
        return prepared.run(job)
    with nogil:
        prepared.run(job)
    return 0


cdef int run_in_threads(
    PreparedStage prepared, Job* job, Py_ssize_t workers, Py_ssize_t parts
) except -1:
    cdef Py_ssize_t curves = job.stop - job.start, i, start, stop
    # A chunk needs some dozens of parameters; with fewer, share out the curves.
    cdef bint by_curve = job.count < 64 * workers and curves > job.count
    cdef Py_ssize_t total = curves if by_curve else job.count
    cdef Share share
    if not by_curve:
        parts = min(parts, max(workers, job.count // 256))
    parts = min(parts, total)
    cancelled = bytearray(1)
    shares = []
    for i in range(parts):
        share = Share.__new__(Share)
        share.prepared, share.job = prepared, job[0]
        share.job.cancelled = cancelled
        start, stop = total * i // parts, total * (i + 1) // parts
        if by_curve:
            share.job.start, share.job.stop = job.start + start, job.start + stop
        else:
            share.job.count = stop - start
            share.job.t += start
            share.job.out += start * job.inner
            share.job.cycle += start
            if job.member != NULL:
                share.job.member += start
            if job.segment != NULL:
                share.job.segment += start
        shares.append(share)
    run_together(shares, min(workers, parts), lambda: cancelled.__setitem__(0, 1))
    for share in shares:
        job.status |= share.job.status
    return 0
