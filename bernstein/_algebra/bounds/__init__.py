"""Bounds that hold in spite of rounding, by ball arithmetic of any precision."""
