# What the kernels know of a function of several variables.
#
# Each partial derivative of a polynomial is a polynomial of lower degree, whose control
# net holds differences of the original one. A `NetTable` holds one such net for each
# partial of a call, so that a kernel only ever evaluates values. The coordinates of a
# batch are cut into blocks of equal width; with weights, a block is one surface and has
# the denominator as one more column.

from bernstein._core.workspace cimport Workspace

cdef enum:
    MAX_VARIABLES = 24

cdef enum NetMethod:
    BASIS_SUMS
    NESTED_DE_CASTELJAU
    NESTED_GEOMETRIC


cdef struct BasisRow:
    # The basis functions of one degree, among all those of a table.
    Py_ssize_t start, length


cdef struct PartialNet:
    const Py_ssize_t* orders  # one for each variable
    BasisRow* rows  # one for each variable, or one in all for a triangle
    Py_ssize_t size  # its number of control points; 0 if the partial vanishes
    Py_ssize_t offset  # where it starts within a block


cdef struct NetTable:
    NetMethod method
    bint triangular, extrapolate
    double cost  # in multiply-adds for one point
    Py_ssize_t variables
    Py_ssize_t degree[MAX_VARIABLES]  # a triangle's stands twice
    double start[MAX_VARIABLES]
    double end[MAX_VARIABLES]

    # The caller's arrays, from the first block on, and their steps between points.
    const double* points
    const double* weights  # NULL for a polynomial
    Py_ssize_t point_step, weight_step
    Py_ssize_t blocks, width, columns

    # The first `hidden` partials only serve the quotient rule and are not written.
    Py_ssize_t partials, hidden
    PartialNet* nets
    Py_ssize_t block_size
    double* high  # (blocks, nets, control points, columns)
    double* low  # what `high` has rounded off; NULL unless in double-double

    # A net holds points * scale - origin, and a result is sum * factor + offset.
    double* scales  # (blocks, width)
    double* origins  # (blocks, width)
    double* factors  # (blocks, partials, width)
    double* offsets  # likewise; zero for a derivative

    # Each variable has one row of basis functions for each order from `lowest` to
    # `highest`. A triangle has them only for variable 0, by total order.
    Py_ssize_t lowest[MAX_VARIABLES]
    Py_ssize_t highest[MAX_VARIABLES]
    Py_ssize_t first_row[MAX_VARIABLES]
    Py_ssize_t row_size[MAX_VARIABLES]
    Py_ssize_t basis_size
    double* multinomials  # (2, basis_size): high and low parts

    # For the quotient rule, as square tables with rows of `order_step` entries.
    Py_ssize_t order_step
    Py_ssize_t* partial_of  # the number of the partial of orders (i, j)
    double* binomials


cdef struct PointSource:
    # Either rows of coordinates, or the axes of a grid that is walked in C order.
    const double* rows  # NULL for a grid
    const double* axes[MAX_VARIABLES]
    Py_ssize_t lengths[MAX_VARIABLES]


cdef struct NetKernels:
    # What partials.pyx offers, in the build for the active instruction set.
    int (*fill_table)(Workspace*, NetTable*) except -1 nogil
    int (*at_points)(
        Workspace*, const NetTable*, const PointSource*, Py_ssize_t, double*, Py_ssize_t
    ) except -1 nogil
    int (*by_axes)(
        Workspace*, const NetTable*, const PointSource*, double*
    ) except -1 nogil


cdef inline Py_ssize_t triangle_size(Py_ssize_t degree) noexcept nogil:
    return (degree + 1) * (degree + 2) // 2


cdef inline Py_ssize_t net_degree(
    const NetTable* table, const PartialNet* net, Py_ssize_t axis
) noexcept nogil:
    if table.triangular:
        return table.degree[0] - net.orders[0] - net.orders[1]
    return table.degree[axis] - net.orders[axis]


cdef inline Py_ssize_t basis_row(
    const NetTable* table, Py_ssize_t axis, Py_ssize_t degree
) noexcept nogil:
    """Where the basis functions of this degree start."""
    cdef Py_ssize_t row = table.degree[axis] - degree - table.lowest[axis]
    return table.first_row[axis] + row * table.row_size[axis]


cdef inline Py_ssize_t largest_degree(const NetTable* table) noexcept nogil:
    cdef Py_ssize_t axis, degree = 0
    for axis in range(table.variables):
        degree = max(degree, table.degree[axis])
    return degree


cdef inline bint is_value(const NetTable* table, Py_ssize_t partial) noexcept nogil:
    cdef Py_ssize_t axis
    for axis in range(table.variables):
        if table.nets[partial].orders[axis]:
            return False
    return True


cdef inline void lay_out_nets(
    NetTable* table, const Py_ssize_t* orders, BasisRow* rows
) noexcept nogil:
    """Find the size and place of each net, and of each row of basis functions.

    `orders` and the room in `rows` have the shape (partials, variables).
    """
    cdef Py_ssize_t p, axis, order, n
    cdef Py_ssize_t axes = 1 if table.triangular else table.variables
    cdef PartialNet* net
    for axis in range(axes):
        table.lowest[axis], table.highest[axis] = table.degree[axis] + 1, -1
    table.block_size = table.basis_size = 0
    for p in range(table.partials):
        net = table.nets + p
        net.orders, net.offset = orders + p * table.variables, table.block_size
        net.size = 1
        for axis in range(axes):
            net.size *= max(net_degree(table, net, axis) + 1, 0)
        if net.size == 0:
            continue
        if table.triangular:
            net.size = triangle_size(net.size - 1)
        table.block_size += net.size * table.columns
        for axis in range(axes):
            order = table.degree[axis] - net_degree(table, net, axis)
            table.lowest[axis] = min(table.lowest[axis], order)
            table.highest[axis] = max(table.highest[axis], order)
    for axis in range(axes):
        table.first_row[axis] = table.basis_size
        table.row_size[axis] = table.degree[axis] + 1
        if table.triangular:
            table.row_size[axis] = triangle_size(table.degree[axis])
        order = max(table.highest[axis] - table.lowest[axis] + 1, 0)
        table.basis_size += order * table.row_size[axis]
    for p in range(table.partials):
        net = table.nets + p
        net.rows = rows + p * table.variables
        if net.size:
            for axis in range(axes):
                n = net_degree(table, net, axis)
                net.rows[axis].start = basis_row(table, axis, n)
                net.rows[axis].length = net.size if table.triangular else n + 1
