"""A stage of a call with its kernel's coefficients. Once prepared, it is read-only."""

cimport cython
cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport frexp, ldexp

from bernstein._evaluation.driver.structs cimport Factor, FactorFunction

from bernstein._core import instruction_set as dispatch

cnp.import_array()

cdef enum:
    CACHE_LINE = 64


cdef dict LOADED = {}


@cython.final
@cython.no_gc
cdef class PreparedStage:
    """The evaluator fills in the fields. The kernel is imported on first use."""

    cdef PreparedStage blank_copy(self):
        """The same stage with no table, for one call to prepare as it goes."""
        cdef PreparedStage copy = PreparedStage.__new__(PreparedStage)
        copy.plan, copy.owner, copy.step = self.plan, self.owner, self.step
        copy.kernel_name = self.kernel_name
        return copy

    cdef Py_ssize_t bytes_for(self, Py_ssize_t curves) except -1:
        """The memory that preparing this many curves takes."""
        cdef LoadedKernel found
        if self.kernel == NULL:
            found = loaded(self.kernel_name)
            self.kernel, self.sweep = found.kernel, found.sweep
        cdef Plan plan = self.plan
        cdef Py_ssize_t size = (plan.top + 1) * (sizeof(double) + sizeof(Factor))
        plan.stride = curves * (plan.curves.dim + (plan.curves.weights != NULL))
        if self.kernel.table_size != NULL and plan.first <= plan.top:
            size += self.kernel.table_size(&plan) * sizeof(double)
        return size

    cdef int prepare(self, Py_ssize_t start, Py_ssize_t stop) except -1:
        """Make the table of these curves. Gives what the kernel's `prepare` gives."""
        cdef Plan* plan = &self.plan
        cdef int answer = 0
        cdef FactorFunction factors = loaded(self.kernel_name).factors
        cdef cnp.npy_intp size = self.bytes_for(stop - start) + CACHE_LINE
        self.memory = None
        # An array, because numpy asks for huge pages when it is large.
        memory = cnp.PyArray_SimpleNew(1, &size, cnp.NPY_UINT8)
        plan.gain = <double*>cnp.PyArray_DATA(memory)
        plan.factors = <Factor*>(plan.gain + plan.top + 1)
        cdef char* table = <char*>(plan.factors + plan.top + 1)
        plan.table = <double*>(table + (-<size_t>table) % CACHE_LINE)
        plan.start, plan.stop, plan.turning_point = start, stop, 0.5
        plan.terms = plan.curves.degree + 1
        plan.stride = (stop - start) * (plan.curves.dim + (plan.curves.weights != NULL))
        set_gains(plan, self.step)
        factors(plan, 0, plan.factors)
        if self.kernel.prepare != NULL and plan.first <= plan.top:
            answer = self.kernel.prepare(plan)
        self.memory = memory
        return answer

    cdef int run(self, Job* job) except -1 nogil:
        return self.sweep(self.kernel, &self.plan, job)


@cython.final
cdef class LoadedKernel:
    """The functions behind "folder.module", or "folder.module:NAME" for one of several.

    A module whose kernels do not work on chunks has a sweep of its own.
    """

    cdef const Kernel* kernel
    cdef SweepFunction sweep
    cdef FactorFunction factors
    cdef object instruction_set

    def __init__(self, str name):
        module_name, _, own_name = name.partition(":")
        self.instruction_set = dispatch.ACTIVE
        module_name = f"_evaluation.{module_name}"
        module = dispatch.kernel(module_name)
        chunked = dispatch.kernel("_evaluation.driver.sweep")
        self.kernel = <const Kernel*>PyCapsule_GetPointer(
            getattr(module, own_name or "KERNEL"), "Kernel"
        )
        self.sweep = <SweepFunction>PyCapsule_GetPointer(
            getattr(module, "SWEEP", chunked.SWEEP), "SweepFunction"
        )
        self.factors = <FactorFunction>PyCapsule_GetPointer(
            chunked.FACTORS, "FactorFunction"
        )


cdef LoadedKernel loaded(name):
    cdef LoadedKernel found = LOADED.get(name)
    if found is None or found.instruction_set is not dispatch.ACTIVE:
        found = LOADED[name] = LoadedKernel(name)
    return found


cdef void set_gains(Plan* plan, double step) noexcept:
    """A polynomial's k-th derivative is below 2^k n! / (n - k)!; undo that growth."""
    cdef double bound = 0.5
    cdef int exponent
    cdef Py_ssize_t k
    for k in range(plan.top + 1):
        plan.gain[k] = step
        if k and plan.curves.weights == NULL:
            bound = frexp(bound * 2 * (plan.curves.degree - k + 1), &exponent)
            plan.gain[k] = ldexp(1, -exponent)
