"""Holds the nets of a plan, and runs the kernels of partials.pyx on them."""

cimport cython
cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport fabs

from bernstein._core.arrays cimport is_plain_array
from bernstein._core.workspace cimport Workspace, close_workspace, open_workspace
from bernstein._multivariate.evaluation.net_table cimport (
    NESTED_DE_CASTELJAU, BasisRow, NetKernels, NetMethod, NetTable, PartialNet,
    PointSource, largest_degree, lay_out_nets, net_degree,
)

cnp.import_array()


@cython.final
cdef class PartialNets:
    """The nets of some partials of one function, or of a run of blocks of a batch.

    `kernels` is the capsule of partials.pyx, and `net` is a `ControlNet`. `NetTable`
    and `PartialsPlan` explain the other arguments.
    """

    cdef NetTable table
    cdef list arrays  # all that the table points to
    cdef const NetKernels* kernels
    cdef tuple lead, values
    cdef readonly Py_ssize_t nbytes

    def __init__(
        self, kernels, net, cnp.ndarray orders, Py_ssize_t hidden, int method,
        bint precise, Py_ssize_t width, bint extrapolate, tuple lead, tuple values,
        Py_ssize_t first_block, Py_ssize_t blocks,
    ):
        cdef NetTable* table = &self.table
        cdef cnp.ndarray points = net.points, domain = net.domain
        cdef Py_ssize_t axis
        self.kernels = <const NetKernels*>PyCapsule_GetPointer(kernels, NULL)
        self.arrays = [net, orders]
        table.extrapolate, self.lead, self.values = extrapolate, lead, values
        table.method, table.triangular = <NetMethod>method, net.triangular
        table.variables = domain.shape[0]
        for axis in range(table.variables):
            table.degree[axis] = points.shape[axis] - 1
            if table.triangular:
                table.degree[axis] = net.degree[0]
            table.start[axis] = (<double*>domain.data)[2 * axis]
            table.end[axis] = (<double*>domain.data)[2 * axis + 1]
        table.weight_step = points.shape[points.ndim - 2]
        table.point_step = table.weight_step * points.shape[points.ndim - 1]
        table.points = <double*>points.data + first_block * width
        if net.weights is not None:
            table.weights = <double*>cnp.PyArray_DATA(net.weights) + first_block
        table.blocks, table.width = blocks, width
        table.columns = width + (table.weights != NULL)
        table.partials, table.hidden = orders.shape[0], hidden
        table.nets = <PartialNet*>self.reserve(table.partials * sizeof(PartialNet))
        cdef void* rows = self.reserve(cnp.PyArray_SIZE(orders) * sizeof(BasisRow))
        lay_out_nets(table, <Py_ssize_t*>orders.data, <BasisRow*>rows)
        self.reserve_tables(precise)
        table.cost = (table.block_size + table.partials * table.columns) * blocks
        if table.weights != NULL:
            table.cost += <double>table.partials ** 2 * width * blocks / 4
        if method == NESTED_DE_CASTELJAU:
            table.cost *= largest_degree(table) + 1
        if precise:
            table.cost *= 10

        cdef Workspace work
        open_workspace(&work)
        try:
            self.kernels.fill_table(&work, table)
        finally:
            close_workspace(&work)

    @property
    def cost(self):
        """The multiply-adds for one point."""
        return self.table.cost

    cdef void* reserve(self, cnp.npy_intp size) except NULL:
        size += sizeof(double)
        cdef cnp.ndarray array = cnp.PyArray_SimpleNew(1, &size, cnp.NPY_BYTE)
        self.arrays.append(array)
        self.nbytes += size
        return array.data

    cdef double* reserve_doubles(self, Py_ssize_t count) except NULL:
        return <double*>self.reserve(count * sizeof(double))

    cdef int reserve_tables(self, bint precise) except -1:
        cdef NetTable* table = &self.table
        cdef Py_ssize_t nets = table.blocks * table.block_size, p
        cdef Py_ssize_t columns = table.blocks * table.width
        if table.weights != NULL:
            for p in range(2 * table.partials):
                table.order_step = max(table.order_step, table.nets[0].orders[p] + 1)
        cdef Py_ssize_t square = table.order_step * table.order_step
        table.partial_of = <Py_ssize_t*>self.reserve(square * sizeof(Py_ssize_t))
        table.binomials = self.reserve_doubles(square)
        table.multinomials = self.reserve_doubles(2 * table.basis_size)
        table.scales = self.reserve_doubles(columns)
        table.origins = self.reserve_doubles(columns)
        table.factors = self.reserve_doubles(table.partials * columns)
        table.offsets = self.reserve_doubles(table.partials * columns)
        table.high = self.reserve_doubles(nets)
        table.low = self.reserve_doubles(nets) if precise else NULL
        return 0

    def at_usual_points(self, x):
        """The result at unchecked points, or None if they are not a plain array of the
        right shape, or if a result overflowed."""
        cdef PointSource source
        cdef cnp.npy_intp shape[64]
        cdef int ndim = 0, axes, i
        if not is_plain_array(x):
            return None
        axes = cnp.PyArray_NDIM(x) - 1
        if axes < 0 or cnp.PyArray_DIM(x, axes) != self.table.variables:
            return None
        if len(self.lead) + axes + len(self.values) > 64:
            return None
        for size in self.lead:
            shape[ndim], ndim = size, ndim + 1
        for i in range(axes):
            shape[ndim], ndim = cnp.PyArray_DIM(x, i), ndim + 1
        for size in self.values:
            shape[ndim], ndim = size, ndim + 1
        out = cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)
        source.rows = <double*>cnp.PyArray_DATA(x)
        cdef Py_ssize_t count = cnp.PyArray_SIZE(x) // self.table.variables
        return None if self.run(&source, count, out, 0, False) else out

    def at_points(
        self, cnp.ndarray x, cnp.ndarray out, Py_ssize_t offset=0, bint shared=False
    ):
        """Write the results at the rows of `x` from entry `offset` of `out` on.

        `out` has the shape (written partials, all points, all coordinates). Returns
        whether a result overflowed. A `shared` call gives up the GIL at once.
        """
        cdef PointSource source
        source.rows = <double*>x.data
        cdef Py_ssize_t count = cnp.PyArray_SIZE(x) // self.table.variables
        return self.run(&source, count, out, offset, shared)

    def on_grid(self, tuple axes, cnp.ndarray out, Py_ssize_t offset, double scratch):
        """`at_points` for the product of plain 1-D arrays, none of them empty.

        Returns -1, and writes nothing, if that needs more doubles than `scratch`.
        """
        cdef PointSource grid
        cdef Py_ssize_t count = read_grid(&grid, axes, self.table.variables)
        if not is_separable(&self.table, &grid):
            return self.run(&grid, count, out, offset, False)
        if count > 1 and not fits_scratch(&self.table, &grid, scratch):
            return -1
        return self.run_by_axes(&grid, out)

    def on_usual_grid(self, tuple axes, double scratch):
        """The result on unchecked axes if `run_by_axes` serves as they are, or None."""
        cdef PointSource grid
        cdef cnp.npy_intp shape[64]
        cdef int ndim = self.table.variables, axis
        if not read_grid(&grid, axes, ndim) or ndim + len(self.values) > 64:
            return None
        if not is_separable(&self.table, &grid):
            return None
        if not fits_scratch(&self.table, &grid, scratch):
            return None
        for axis in range(ndim):
            shape[axis] = grid.lengths[axis]
        for size in self.values:
            shape[ndim], ndim = size, ndim + 1
        out = cnp.PyArray_SimpleNew(ndim, shape, cnp.NPY_DOUBLE)
        self.run_by_axes(&grid, out)
        return out

    cdef int run_by_axes(self, const PointSource* grid, cnp.ndarray out) except -1:
        cdef Workspace work
        open_workspace(&work)
        try:
            return self.kernels.by_axes(&work, &self.table, grid, <double*>out.data)
        finally:
            close_workspace(&work)

    cdef int run(
        self, const PointSource* source, Py_ssize_t count, cnp.ndarray out,
        Py_ssize_t offset, bint shared,
    ) except -1:
        cdef NetTable* table = &self.table
        cdef double* target = <double*>out.data + offset
        cdef Py_ssize_t step = cnp.PyArray_SIZE(out) // (table.partials - table.hidden)
        cdef Workspace work
        open_workspace(&work)
        try:
            if shared:  # other threads wait for the GIL, so the first `spend` frees it
                work.work_left = 0
            return self.kernels.at_points(&work, table, source, count, target, step)
        finally:
            close_workspace(&work)


cdef size_t read_grid(PointSource* grid, tuple axes, Py_ssize_t variables) noexcept:
    """The number of points; 0 unless there is a plain 1-D array for each variable."""
    cdef size_t count = 1
    cdef Py_ssize_t axis
    if len(axes) != variables:
        return 0
    grid.rows = NULL
    for axis in range(variables):
        line = axes[axis]
        if not is_plain_array(line) or cnp.PyArray_NDIM(line) != 1:
            return 0
        grid.axes[axis] = <double*>cnp.PyArray_DATA(line)
        grid.lengths[axis] = cnp.PyArray_DIM(line, 0)
        count *= grid.lengths[axis]
    return count


cdef bint is_separable(const NetTable* table, const PointSource* grid) noexcept nogil:
    """Whether `run_by_axes` serves: it takes convex combinations of plain doubles."""
    cdef Py_ssize_t axis, i, c
    if table.weights != NULL or table.low != NULL or table.nets[0].size == 0:
        return False
    for i in range(table.nets[0].size):
        for c in range(table.width):
            if not fabs(table.high[i * table.width + c] * table.factors[c]) < 1e307:
                return False
    for axis in range(table.variables):
        for i in range(grid.lengths[axis]):
            if not table.start[axis] <= grid.axes[axis][i] <= table.end[axis]:
                return False
    return True


cdef bint fits_scratch(
    const NetTable* table, const PointSource* grid, double limit
) noexcept nogil:
    """Whether the bases, and the sums over all variables but the first, are small."""
    cdef double size = table.block_size
    cdef Py_ssize_t axis, length
    limit = max(limit, 4 * size)
    for axis in range(table.variables - 1, -1, -1):
        length = net_degree(table, table.nets, axis) + 1
        size = size / length * grid.lengths[axis]
        if grid.lengths[axis] * length > limit or axis and size > limit:
            return False
    return True
