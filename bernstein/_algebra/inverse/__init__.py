"""Whether a scalar function is monotone, and its inverse if so."""
