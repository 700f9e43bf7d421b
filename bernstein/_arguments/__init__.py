"""Readers of what the public classes are given: points, data, splines and batches."""
