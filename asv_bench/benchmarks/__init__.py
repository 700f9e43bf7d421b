"""Benchmarks for asv, one topic a file."""
