"""The door to evaluation: checks a call's arguments and shapes its result.

It is compiled, and tests for the usual types first, to cost about 100 ns.
"""

cimport cython
cimport numpy as cnp
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.string cimport memset

from bernstein._core.arrays cimport is_plain_array
from bernstein._core.entry.layout cimport Layout
from bernstein._core.toolkit.curves cimport extrapolation_of
from bernstein._evaluation.driver.structs cimport INACCURATE, NOT_FINITE

from functools import partial

import numpy as np

from bernstein._core.entry import checks
from bernstein._arguments.lazy import evaluate_lazily, is_dask_array
from bernstein._core.entry.warning import warn_caller

cnp.import_array()

cdef enum:
    # Parameters that need converting, or pairing with curves, go this many at a time.
    PIECE = 131072
    # Those of the control points and of t, with one for the orders.
    MOST_AXES = 2 * 64 + 1

cdef Py_ssize_t MAX_ORDER = checks.MAX_ORDER


@cython.final
@cython.no_gc
cdef class Caller:
    def __init__(
        self, Evaluator evaluator, Layout layout, extrapolate, bint allow_periodic
    ):
        self.evaluator, self.curves = evaluator, &evaluator.curves
        self.layout, self.extrapolate = layout, extrapolate
        self.allow_periodic = allow_periodic
        self.batch, self.space, self.axis = layout.batch, layout.space, layout.axis
        self.others = self.batch + self.space
        self.inner = 1
        for i in range(self.axis, len(self.others)):
            self.inner *= <Py_ssize_t>self.others[i]

    def __reduce__(self):
        settings = (self.layout, self.extrapolate, self.allow_periodic)
        return Caller, (self.evaluator, *settings)

    cpdef value(self, t, nu, extrapolate, method, paired, workers, out):
        cdef Py_ssize_t order = small_count(nu)
        if order < 0:
            if self.curves.weights != NULL:
                order = checks.count(nu, "nu of a rational curve", MAX_ORDER)
            else:
                order = min(checks.count(nu, "nu"), self.curves.degree + 1)
        return self.call(
            t, Request(order, order, False, False), extrapolate, method, paired,
            workers, out,
        )

    cpdef derivatives(
        self, t, order, bint taylor, extrapolate, method, paired, workers, out
    ):
        cdef Py_ssize_t last = small_count(order)
        if last < 0:
            last = checks.count(order, "order", MAX_ORDER)
        return self.call(
            t, Request(0, last, True, taylor), extrapolate, method, paired, workers, out
        )

    def _block(self, Request request, extrapolate, method, workers, t):
        return self.call(t, request, extrapolate, method, False, workers, None)

    cdef call(self, t, Request request, extrapolate, method, paired, workers, out):
        cdef PreparedStage stage = self.evaluator.route(
            method, request.first, request.last, request.taylor
        )
        cdef Py_ssize_t threads = small_count(workers)
        cdef Job job
        cdef double scalar
        cdef cnp.ndarray parameters = None, result
        if threads < 1:
            threads = checks.thread_count(workers)
        if extrapolate is None:
            extrapolate = self.extrapolate
        elif extrapolate is not True and extrapolate is not False:
            extrapolate = checks.extrapolation(
                extrapolate, allow_periodic=self.allow_periodic
            )
        memset(&job, 0, sizeof(Job))
        job.extrapolation = extrapolation_of(extrapolate)
        job.paired = paired is not False and checks.flag(paired, "paired")

        if PyFloat_Check(t) and not job.paired:
            scalar = PyFloat_AS_DOUBLE(t)
            job.t, job.count = &scalar, 1
        elif is_plain_array(t):
            parameters = t
        elif is_dask_array(t):
            if job.paired or out is not None:
                raise ValueError(
                    "paired and out do not apply to a Dask array as t; compute t first"
                )
            return self.lazily(t, request, extrapolate, method, threads)
        else:
            parameters = checks.real_array(t, "t")

        members = None
        if job.paired:
            parameters, members = self.pair(parameters)
        result = self.result_for(parameters, &request, job.paired, out)
        if parameters is not None:
            job.count = cnp.PyArray_SIZE(parameters)
            if result is out and may_overlap(parameters, result):
                parameters = parameters.copy()
        job.out = <double*>result.data
        job.inner = self.curves.dim if job.paired else self.inner
        job.outer_stride = job.count * job.inner
        job.order_stride = job.count * self.curves.dim
        if not job.paired:
            job.order_stride *= self.curves.members

        if parameters is None or members is None and is_plain_array(parameters):
            if parameters is not None:
                job.t = <const double*>parameters.data
            self.evaluator.run(stage, &job, threads)
        else:
            self.run_in_pieces(stage, &job, threads, parameters, members)
        if out is not None and result is not out:
            out[...] = result
        if job.status:
            warn_about(job.status, request.taylor)
        return result if out is None else out

    cdef tuple pair(self, cnp.ndarray t):
        """t broadcast against the batch, and each entry's curve unless they cycle."""
        own = (<object>t).shape
        if own[max(len(own) - len(self.batch), 0):] == self.batch or not self.batch:
            return t, None
        try:
            shape = np.broadcast_shapes(own, self.batch)
        except ValueError:
            raise ValueError(
                f"with paired=True, t must broadcast against the batch shape "
                f"{self.batch}, got shape {own}"
            ) from None
        members = None
        if shape[len(shape) - len(self.batch):] != self.batch:
            members = np.arange(self.curves.members).reshape(self.batch)
            members = np.broadcast_to(members, shape)
        return np.broadcast_to(t, shape), members

    cdef cnp.ndarray result_for(
        self, cnp.ndarray t, Request* request, bint paired, out
    ):
        """`out` if the kernels can write to it, or else a new array."""
        cdef cnp.npy_intp shape[MOST_AXES]
        cdef int ndim = 0, i
        cdef tuple others = self.space if paired else self.others
        cdef int axis = 0 if paired else self.axis
        if request.stacked:
            shape[0], ndim = request.last + 1, 1
        for i in range(axis):
            shape[ndim + i] = others[i]
        ndim += axis
        if t is not None:
            for i in range(t.ndim):
                shape[ndim + i] = t.shape[i]
            ndim += t.ndim
        for i in range(axis, len(others)):
            shape[ndim] = others[i]
            ndim += 1
        if out is not None:
            if (
                is_plain_array(out) and cnp.PyArray_ISWRITEABLE(out)
                and cnp.PyArray_NDIM(out) == ndim
                and cnp.PyArray_CompareLists(cnp.PyArray_DIMS(out), shape, ndim)
            ):
                return out
            checks.output(out, tuple([shape[i] for i in range(ndim)]))
        return cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)

    cdef int run_in_pieces(
        self, PreparedStage stage, Job* job, Py_ssize_t threads, t, members
    ) except -1:
        """Convert t a piece at a time, so that memory does not grow with its size."""
        cdef Py_ssize_t count = job.count, start, number
        cdef double* out = job.out
        cdef cnp.ndarray piece, owners
        flat = t.reshape(-1) if t.ndim < 2 or t.flags.c_contiguous else t.flat
        for number in range((count + PIECE - 1) // PIECE):
            start = number * PIECE
            piece = np.array(flat[start : start + PIECE], np.float64)
            job.t, job.count = <const double*>piece.data, piece.shape[0]
            job.out, job.cycle = out + start * job.inner, start
            if members is not None:
                owners = members.flat[start : start + PIECE]
                job.member = <const Py_ssize_t*>owners.data
            self.evaluator.run(stage, job, threads)
        return 0

    cdef lazily(self, t, Request request, extrapolate, method, threads):
        return evaluate_lazily(
            partial(Caller._block, self, request, extrapolate, method, threads), t,
            (request.last + 1,) if request.stacked else (),
            self.others[:self.axis], self.others[self.axis:],
        )


cdef inline Py_ssize_t small_count(value) noexcept:
    """An int in 0..MAX_ORDER, or -1 for anything that needs a closer look."""
    cdef int overflow
    if type(value) is not int:
        return -1
    cdef long long number = PyLong_AsLongLongAndOverflow(value, &overflow)
    return number if 0 <= number <= MAX_ORDER else -1


cdef bint may_overlap(cnp.ndarray t, cnp.ndarray out) except -1:
    if not cnp.PyArray_IS_C_CONTIGUOUS(t):
        return np.may_share_memory(t, out)
    return (
        t.data < out.data + cnp.PyArray_NBYTES(out)
        and out.data < t.data + cnp.PyArray_NBYTES(t)
    )


cdef int warn_about(int status, bint taylor) except -1:
    """At most one warning a call."""
    messages = []
    if status & NOT_FINITE:
        messages.append("some results are too large for a double and are not finite")
        messages.append(
            "taylor has already divided them by k!, so scale the curve or its domain"
            if taylor
            else "for derivatives of high order k, taylor gives them divided by k!"
        )
    if status & INACCURATE:
        messages.append(
            "some derivatives of this rational curve are too ill-conditioned to reach "
            "a scaled error of 1e-10"
        )
    if messages:
        warn_caller("; ".join(messages))
    return 0
