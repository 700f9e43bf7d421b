# What the sweep and the kernels pass to each other.
#
# A column is one coordinate of one curve. Kernels work on normalised columns,
# (W - origin) / 2^exponent, and give raw results: raw order k is gain_k times the
# derivative of raw order k - 1 on [0, 1]. The gains keep raw results in the range of a
# double; a Factor turns them into what was asked for.

from bernstein._core.numbers.lane cimport lane
from bernstein._core.toolkit.curves cimport (
    EXTRAPOLATION, PERIODIC, Curves, Extrapolation,
)


cdef enum:
    # The highest true degree that is looked for. Above it, the points of an elevated
    # curve are hardly ever exact as doubles.
    ELEVATED_FROM = 16


cdef struct Survey:
    # What normalise.pyx has found out about the curves.
    const double* origin  # for each column; NULL if all are zero
    const int* exponent  # for each column; NULL if all are zero
    const int* weight_exponent  # for each curve
    # Less than the degree if all points are exactly those of elevated polynomials.
    Py_ssize_t true_degree


cdef struct Factor:
    # (high + low) * 2^exponent; the exponent is zero unless it is far from it.
    double high, low, exponent


cdef struct Plan:
    # What one kernel needs that does not depend on the parameters.
    Curves curves  # whose points are NULL for the basis
    Survey survey
    Py_ssize_t start, stop  # the curves that the table holds
    Py_ssize_t first, top  # the orders to compute; those above top are zero
    bint taylor
    bint keep_degree  # derivatives are written in the curve's degree (Eq. 2.8)
    double* gain  # powers of two, by order; a rational curve's gain_k is gain[k] / k
    Factor* factors  # by order, for the first segment
    double* table  # the kernel's own coefficients, `stride` for each point
    Py_ssize_t stride
    Py_ssize_t terms  # of one sum, for counting work; `prepare` may lower it
    # Parameters further than this many widths from the left end are measured from the
    # right end. It is 1/2 unless the kernel's `prepare` moves it.
    double turning_point


cdef enum:
    # Bits of Job.status.
    OUT_OF_REACH = 1  # some parameters are left for the next kernel
    NOT_FINITE = 2
    INACCURATE = 4


cdef struct Job:
    # The parameters of a call, or one thread's share of them, and where results go.
    const double* t
    Py_ssize_t count
    Extrapolation extrapolation
    # The job covers parameters further than `done` outside their interval, up to
    # `reach`, both in widths. A negative `done` takes in the interval itself.
    double done, reach
    Py_ssize_t start, stop  # the curves to evaluate
    Py_ssize_t last  # the last order to store
    const Py_ssize_t* segment  # of each parameter; NULL to search the breaks
    # A paired parameter i belongs to member[i] or, without that, to member
    # (cycle + i) mod members.
    bint paired
    const Py_ssize_t* member
    Py_ssize_t cycle
    # Parameter i of column c goes to out[c // inner * outer_stride + i * inner
    # + c % inner], and each further order order_stride later.
    double* out
    Py_ssize_t inner, outer_stride, order_stride
    const char* cancelled  # set by another thread to end the job
    int status


cdef inline bint extrapolates(const Job* job) noexcept nogil:
    """Whether the kernels are given parameters outside their interval."""
    return job.extrapolation == EXTRAPOLATION or job.extrapolation == PERIODIC


cdef struct Chunk:
    # Parameters that lie nearer to the same end of the same interval.
    const Plan* plan
    Job* job
    lane* t
    Py_ssize_t size, vectors  # t repeats its last entry to fill the vectors
    double near_end, far_end
    bint mirrored  # whether near_end is the right end
    const Factor* factors
    Py_ssize_t start, stop  # the curves
    Py_ssize_t origin_column  # the column that is the output's column 0
    Py_ssize_t offset  # the index in the job of the first parameter, if consecutive
    const Py_ssize_t* where  # or else the index of each
    # For a kernel that mixes: parameters on both sides of `middle`, with near_end the
    # left end, and perhaps each with a curve of its own.
    bint both_sides
    double middle
    const Py_ssize_t* curve
    lane* scratch
    double work  # since the last look for Ctrl-C


cdef enum Mixture:
    SIDES  # Chunk.both_sides
    CURVES  # that, and Chunk.curve


cdef enum:
    DECLINED = 1


cdef struct Kernel:
    # One way to evaluate, such as Eq. 1.9. A `method` argument picks one or several.
    Py_ssize_t (*table_size)(const Plan* plan) noexcept nogil
    # Gives 0, or DECLINED if the curves do not suit the kernel.
    int (*prepare)(Plan* plan) except -1 nogil
    Py_ssize_t (*scratch_size)(const Plan* plan, Py_ssize_t vectors) noexcept nogil
    int (*evaluate)(Chunk* chunk) except -1 nogil
    Py_ssize_t group  # Chunk.vectors is a multiple of this
    Py_ssize_t fewest  # vectors that hide the kernel's latency; 0 for one at a time
    # Whether evaluate takes chunks with this mixture; NULL if it takes neither kind.
    bint (*mixes)(const Plan* plan, Mixture mixture) noexcept nogil


# Runs a kernel over a whole job.
ctypedef int (*SweepFunction)(const Kernel*, const Plan*, Job*) except -1 nogil
# Writes the factors of all orders for one segment.
ctypedef void (*FactorFunction)(const Plan*, Py_ssize_t, Factor*) noexcept nogil
