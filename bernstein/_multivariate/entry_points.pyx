"""What Python calls: the evaluation of partials, ranges, curvatures and areas."""

cimport cython
cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport fabs
from libc.string cimport memset

from bernstein._core.array_checks cimport is_plain_array
from bernstein._core.workspace cimport (
    Workspace, close_workspace, open_workspace, take_bytes, take_doubles,
)
from bernstein._multivariate.evaluation.net_table cimport (
    NESTED_DE_CASTELJAU, BasisRow, NetKernels, NetMethod, NetTable, PartialNet,
    PointSource, largest_degree, lay_out_nets, net_degree,
)
from bernstein._multivariate.fundamental_forms cimport (
    UNIT_NORMAL, SurfaceQuantity, add_area_element, write_local_shape,
)
from bernstein._multivariate.range_search cimport BoxSearch, RangeBox, enclose

cnp.import_array()

cdef enum:
    # The most doubles that the stack of boxes takes, unless four boxes need more.
    STACK_LIMIT = 1 << 24
    # After this many halvings of a variable, the bend along it is below rounding.
    MOST_HALVINGS = 40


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

    cdef int reserve_tables(self, bint precise) except -1:
        cdef NetTable* table = &self.table
        cdef Py_ssize_t nets = table.blocks * table.block_size, p
        cdef Py_ssize_t columns = table.blocks * table.width
        if table.weights != NULL:
            for p in range(2 * table.partials):
                table.order_step = max(table.order_step, table.nets[0].orders[p] + 1)
        cdef Py_ssize_t square = table.order_step * table.order_step
        table.partial_of = <Py_ssize_t*>self.reserve(square * sizeof(Py_ssize_t))
        table.binomials = <double*>self.reserve(sizeof(double) * (
            square + 2 * table.basis_size + 2 * (1 + table.partials) * columns
            + (1 + precise) * nets
        ))
        table.multinomials = table.binomials + square
        table.scales = table.multinomials + 2 * table.basis_size
        table.origins = table.scales + columns
        table.factors = table.origins + columns
        table.offsets = table.factors + table.partials * columns
        table.high = table.offsets + table.partials * columns
        table.low = table.high + nets if precise else NULL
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
        if shared:
            work.work_left = 0
        try:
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
    if table.width != table.point_step:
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


def enclose_ranges(cnp.ndarray nets, double rtol, double budget, cnp.ndarray out):
    """Bounds, (2, count), of polynomials of shape (count, ...), each with this budget.

    Returns how many of them missed `rtol`.
    """
    cdef RangeBox whole
    cdef BoxSearch search
    cdef Workspace work
    cdef Py_ssize_t i, missed = 0, count = nets.shape[0]
    cdef double* first = <double*>nets.data
    cdef double* bounds = <double*>out.data
    search.variables, whole.size, whole.error = nets.ndim - 1, 1, 0
    for i in range(search.variables):
        whole.lengths[i] = nets.shape[i + 1]
        whole.size *= whole.lengths[i]
    search.depth = min(MOST_HALVINGS * search.variables, STACK_LIMIT // whole.size)
    search.depth = max(search.depth, 4)
    open_workspace(&work)
    try:
        search.stack = <RangeBox*>take_bytes(&work, search.depth * sizeof(RangeBox))
        search.stack.coefficients = take_doubles(&work, search.depth * whole.size)
        for i in range(search.depth):
            search.stack[i].coefficients = search.stack.coefficients + i * whole.size
        for i in range(count):
            whole.coefficients, search.budget = first + i * whole.size, budget
            missed += enclose(&work, &search, &whole, rtol, bounds + i, count)
    finally:
        close_workspace(&work)
    return missed


def apply_fundamental_forms(
    SurfaceQuantity quantity, cnp.ndarray partials, double threshold, cnp.ndarray out
):
    """The quantity from partials (3 or 6, points, members, 3), to `out`.

    Returns the flat indices at which |S_u × S_v| is below `threshold`.
    """
    cdef Py_ssize_t count = partials.shape[1] * partials.shape[2], i
    cdef Py_ssize_t size = 3 if quantity == UNIT_NORMAL else 1
    cdef const double* u = <double*>partials.data + 3 * count
    cdef double* result = <double*>out.data
    cdef list doubtful = []
    for i in range(count):
        length = write_local_shape(result + size * i, quantity, u + 3 * i, 3 * count)
        if length <= threshold:
            doubtful.append(i)
    return doubtful


def sum_area_elements(
    cnp.ndarray partials, cnp.ndarray jacobians, cnp.ndarray rules, cnp.ndarray out
):
    """Apply three rules, (nodes, 3), to the area element on each cell.

    `partials` is (3, cells, nodes, members, dim) and `jacobians` is (cells, nodes).
    `out`, (cells, members, 4), gets the sums of `add_area_element`.
    """
    cdef Py_ssize_t nodes = rules.shape[0], members = out.shape[1]
    cdef Py_ssize_t dim = partials.shape[4], step = cnp.PyArray_SIZE(partials) // 3
    cdef Py_ssize_t cell, node, member
    cdef const double* u = <double*>partials.data + step
    memset(out.data, 0, cnp.PyArray_NBYTES(out))
    for cell in range(out.shape[0]):
        for node in range(nodes):
            for member in range(members):
                add_area_element(
                    <double*>out.data + 4 * (cell * members + member), u, u + step, dim,
                    (<double*>jacobians.data)[cell * nodes + node],
                    <double*>rules.data + 3 * node,
                )
                u += dim
