from bernstein._evaluation.driver.structs cimport Job, Kernel, Plan, SweepFunction


cdef class PreparedStage:
    cdef Plan plan
    cdef object owner  # keeps alive what the plan's curves point to
    cdef object memory  # holds the plan's table; None until it is prepared
    cdef object kernel_name
    cdef const Kernel* kernel
    cdef SweepFunction sweep
    cdef double reach, cost, step
    cdef bint leaves_orders  # whether the following stage computes those above its top
    cdef PreparedStage following  # takes the parameters that this stage leaves
    # With the plan's `first` and `taylor`, the kind of call that the stage serves.
    cdef object method
    cdef Py_ssize_t last

    cdef PreparedStage blank_copy(self)
    cdef Py_ssize_t bytes_for(self, Py_ssize_t curves) except -1
    cdef int prepare(self, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef int run(self, Job* job) except -1 nogil
