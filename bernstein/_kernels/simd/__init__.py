"""Evaluation kernels, each compiled once per instruction set."""
