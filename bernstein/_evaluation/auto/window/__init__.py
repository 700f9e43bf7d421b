"""Sums of high degree, over only those terms that matter at each parameter.

- tails: how far from n t the basis can matter
- blocks: the coefficients, in blocks that each have their own power of two
- placement: the window of each parameter, and the weight of its middle block
- weights: the weights of the other blocks
- sums: the kernel
"""
