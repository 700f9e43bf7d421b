"""Binomial coefficients as exact integers. Kernels have `numbers/binomials.pxd`."""


def binomial_row(n: int) -> list[int]:
    """C(n, 0), ..., C(n, n). Each comes from the last, which `math.comb` cannot use."""
    row = [1]
    for k in range(n):
        row.append(row[-1] * (n - k) // (k + 1))
    return row
