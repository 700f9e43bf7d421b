"""Floor 1: compiled loops over contiguous float64 that run without the GIL."""
